"""Complex vectors, as pairs of `simd`'s. Arrays are [row, real or imaginary, column]."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.runtime.jit import kernel
from moveout.runtime.simd import load, nearest_whole, splat, store


@kernel
def get(array: NDArray[np.float32], row: int, column: int) -> Any:
    return load(array, (row, 0, column)), load(array, (row, 1, column))


@kernel
def put(array: NDArray[np.float32], row: int, column: int, value: Any) -> None:
    store(array, (row, 0, column), value[0])
    store(array, (row, 1, column), value[1])


@kernel
def times(a: Any, b: Any) -> Any:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


@kernel
def times_conjugate(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1], a[1] * b[0] - a[0] * b[1]


@kernel
def plus(a: Any, b: Any) -> Any:
    return a[0] + b[0], a[1] + b[1]


@kernel
def minus(a: Any, b: Any) -> Any:
    return a[0] - b[0], a[1] - b[1]


@kernel
def scaled(a: Any, factor: float) -> Any:
    return a[0] * splat(factor), a[1] * splat(factor)


@kernel
def rotation(turns: Any) -> Any:
    """exp(2πi turns), for up to a million turns, from Taylor's series at half the angle."""
    x = (turns - nearest_whole(turns)) * splat(np.pi)
    sine = cosine = one = splat(1)
    for n in range(12, 0, -2):
        cosine = one - cosine * (x * x) * splat(1 / (n * (n - 1)))
        sine = one - sine * (x * x) * splat(1 / (n * (n + 1)))
    return times((cosine, x * sine), (cosine, x * sine))
