"""Solve (diag(w) + λ² RᵀR) u = f, where R takes first or second differences."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel, scipy
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store

# Keeps a dead trace's matrix from being singular.
TINY = 1e-9
_RIDGE = 1e-13  # Of the diagonal. Without it, rounding leaves second differences indefinite there.


def solve_section(
    weights: Floats, rhs: Floats, down: float | Floats, across: float, order: int = 1
) -> Floats:
    """u for `weights[midpoint, time]` and each of `rhs[n, midpoint, time]`, by banded Cholesky.

    `down` and `across` multiply RᵀR in time and along the line, and `down` may be [midpoint, 1].
    The band is `order` traces wide, so the cost is linear in the length of the line.
    """
    count, size = weights.shape
    coupled = bool(across) and count > order
    band = np.zeros((order * (size if coupled else 1) + 1, count, size))
    for lag, diagonal in enumerate(_roughness(size, order)):
        band[lag] += down * diagonal
    for lag, diagonal in enumerate(_roughness(count, order) if coupled else ()):
        band[lag * size] += across * diagonal[:, None]
    band[0] += weights + TINY + _RIDGE * (order - 1) * band[0]
    if weights.size == 1:
        return np.asarray(rhs / band[0])
    columns = rhs.reshape(len(rhs), -1).T
    solved = scipy.linalg.solveh_banded(
        band.reshape(len(band), -1), columns, lower=True, check_finite=False
    )
    return np.asarray(solved.T.reshape(rhs.shape))


def _roughness(count: int, order: int) -> Floats:
    """The diagonals [lag, count] of RᵀR, from the main one down."""
    stencil, rows = np.diff(np.eye(order + 1), order)[:, 0], max(count - order, 0)
    diagonals = np.zeros((order + 1, count))
    for lag in range(order + 1):
        for first in range(order + 1 - lag):
            diagonals[lag, first : first + rows] += stencil[first] * stencil[first + lag]
    return diagonals


@kernel
def one_system(
    x: Samples, h: Samples, live: Samples, rotations: Samples, lambda2: float, out: Samples
) -> None:
    """out[time, angle] = b d - 3 along one trace (see `local_kurtosis`), an angle in each lane.

    `rotations[2, angle]` are cosines and sines. The tridiagonal (Thomas) elimination carries each
    pivot's excess over λ², e[k] = w[k] + e[k-1] λ² / (e[k-1] + λ²), so float32 never subtracts.
    """
    count, coupling = len(x), splat(lambda2)
    saved = np.empty((3, count, LANES), np.float32)
    for lane in range(0, rotations.shape[1], LANES):
        cosine, sine = load(rotations, (0, lane)), load(rotations, (1, lane))
        excess = first = second = splat(0)
        for k in range(count):
            y = splat(x[k]) * cosine + splat(h[k]) * sine
            square = y * y
            excess += square + splat(TINY)
            first, second = first + splat(live[k]), second + square * square
            inverse = splat(1) / (excess + coupling if k < count - 1 else excess)
            store(saved, (0, k, 0), coupling * inverse)
            store(saved, (1, k, 0), first * inverse)
            store(saved, (2, k, 0), second * inverse)
            ratio = coupling * inverse
            excess, first, second = excess * ratio, first * ratio, second * ratio
        b = d = splat(0)
        for k in range(count - 1, -1, -1):
            ratio = load(saved, (0, k, 0))
            b, d = load(saved, (1, k, 0)) + ratio * b, load(saved, (2, k, 0)) + ratio * d
            store(out, (k, lane), b * d - splat(3))


@kernel
def two_systems(
    x: Samples,
    h: Samples,
    live: Samples,
    rotations: Samples,
    lambda2: float,
    q_lambda2: float,
    out: Samples,
) -> None:
    """As `one_system`, for 1 / (p q) - 3. The matrix for p is eliminated once for all angles."""
    count, coupling = len(x), splat(q_lambda2)
    saved, p_inverse = np.empty((3, count, LANES), np.float32), np.empty(count, np.float32)
    p_excess = 0.0
    for k in range(count):
        p_excess += live[k] + TINY
        p_inverse[k] = 1 / (p_excess + lambda2 if k < count - 1 else p_excess)
        p_excess *= lambda2 * p_inverse[k]
    for lane in range(0, rotations.shape[1], LANES):
        cosine, sine = load(rotations, (0, lane)), load(rotations, (1, lane))
        excess = first = second = splat(0)
        for k in range(count):
            y = splat(x[k]) * cosine + splat(h[k]) * sine
            square = y * y
            excess += square * square + splat(TINY)
            first, second = first + square, second + square
            inverse = splat(1) / (excess + coupling if k < count - 1 else excess)
            store(saved, (0, k, 0), coupling * inverse)
            store(saved, (1, k, 0), first * splat(p_inverse[k]))
            store(saved, (2, k, 0), second * inverse)
            ratio = coupling * inverse
            excess, second = excess * ratio, second * ratio
            first = first * splat(lambda2 * p_inverse[k])
        p = q = splat(0)
        for k in range(count - 1, -1, -1):
            p = load(saved, (1, k, 0)) + splat(lambda2 * p_inverse[k]) * p
            q = load(saved, (2, k, 0)) + load(saved, (0, k, 0)) * q
            store(out, (k, lane), splat(1) / (p * q + splat(TINY)) - splat(3))
