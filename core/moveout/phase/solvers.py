"""Solve (diag(w) + λ² RᵀR) u = f, where R takes first differences."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel, scipy
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store

# Keeps a dead trace's matrix from being singular.
TINY = 1e-9


def solve_section(weights: Floats, sides: Floats, down: float, across: float) -> Floats:
    """For `weights[midpoint, time]` and `sides[side, midpoint, time]`, by banded Cholesky.

    `down` and `across` are λ² in time and along the line. The band is one trace wide, so the cost
    is linear in the length of the line.
    """
    count, size = weights.shape
    band = np.zeros((size + 1 if across and count > 1 else 2, count, size))
    band[0] = weights + TINY
    band[0, :, 1:] += down
    band[0, :, :-1] += down
    band[1, :, :-1] = -down
    if across and count > 1:
        band[0, 1:] += across
        band[0, :-1] += across
        band[size, :-1] = -across
    if weights.size == 1:
        return np.asarray(sides / band[0])
    columns = sides.reshape(len(sides), -1).T
    solved = scipy.linalg.solveh_banded(
        band.reshape(len(band), -1), columns, lower=True, check_finite=False
    )
    return np.asarray(solved.T.reshape(sides.shape))


def iterate_section(weights: Floats, side: Floats, down: float, across: float) -> Floats:
    """As `solve_section`, for traces too long for a band: by conjugate gradients.

    The preconditioner has constant weights, which the cosine transform makes diagonal.
    """
    shape = weights.shape
    x, t = (2 - 2 * np.cos(np.pi * np.arange(count) / count) for count in shape)
    roughness = across * x[:, None] + down * t
    inverse = (1 / (roughness + weights.mean() + TINY)).astype(np.float32)

    def matrix(flat: Floats) -> Floats:
        u = flat.reshape(shape)
        product = (weights + TINY) * u
        for stiffness, values, out in ((across, u, product), (down, u.T, product.T)):
            pull = stiffness * np.diff(values, axis=0)
            out[1:] += pull
            out[:-1] -= pull
        return product

    def nearly(flat: Floats) -> Floats:
        return np.asarray(
            scipy.fft.idctn(inverse * scipy.fft.dctn(flat.reshape(shape).astype(np.float32))),
            np.float64,
        )

    a, m = (
        scipy.sparse.linalg.LinearOperator((side.size,) * 2, each, dtype=float)
        for each in (matrix, nearly)
    )
    return np.asarray(
        scipy.sparse.linalg.cg(a, side.ravel(), rtol=1e-5, maxiter=200, M=m)[0]
    ).reshape(shape)


@kernel
def one_system(
    x: Samples, h: Samples, live: Samples, turns: Samples, stiffness: float, out: Samples
) -> None:
    """out[time, angle] = b d - 3 along one trace, with an angle in each lane.

    Elimination is written as springs in series, so that no subtraction costs precision.
    """
    count, spring = len(x), splat(stiffness)
    saved = np.empty((3, count, LANES), np.float32)
    for lane in range(0, turns.shape[1], LANES):
        cosine, sine = load(turns, (0, lane)), load(turns, (1, lane))
        held = first = second = splat(0)
        for k in range(count):
            y = splat(x[k]) * cosine + splat(h[k]) * sine
            square = y * y
            held += square + splat(TINY)
            first, second = first + splat(live[k]), second + square * square
            inverse = splat(1) / (held + spring if k < count - 1 else held)
            store(saved, (0, k, 0), spring * inverse)
            store(saved, (1, k, 0), first * inverse)
            store(saved, (2, k, 0), second * inverse)
            share = spring * inverse
            held, first, second = held * share, first * share, second * share
        b = d = splat(0)
        for k in range(count - 1, -1, -1):
            share = load(saved, (0, k, 0))
            b, d = load(saved, (1, k, 0)) + share * b, load(saved, (2, k, 0)) + share * d
            store(out, (k, lane), b * d - splat(3))


@kernel
def two_systems(
    x: Samples, h: Samples, live: Samples, turns: Samples, stiffness: float, out: Samples
) -> None:
    """out[time, angle] = 1 / (p q) - 3. The matrix for p is eliminated once for all angles."""
    count, spring = len(x), splat(stiffness)
    saved, plain = np.empty((3, count, LANES), np.float32), np.empty(count, np.float32)
    carried = 0.0
    for k in range(count):
        carried += live[k] + TINY
        plain[k] = 1 / (carried + stiffness if k < count - 1 else carried)
        carried *= stiffness * plain[k]
    for lane in range(0, turns.shape[1], LANES):
        cosine, sine = load(turns, (0, lane)), load(turns, (1, lane))
        held = first = second = splat(0)
        for k in range(count):
            y = splat(x[k]) * cosine + splat(h[k]) * sine
            square = y * y
            held += square * square + splat(TINY)
            first, second = first + square, second + square
            inverse = splat(1) / (held + spring if k < count - 1 else held)
            store(saved, (0, k, 0), spring * inverse)
            store(saved, (1, k, 0), first * splat(plain[k]))
            store(saved, (2, k, 0), second * inverse)
            share = spring * inverse
            held, first, second = held * share, first * splat(stiffness * plain[k]), second * share
        p = q = splat(0)
        for k in range(count - 1, -1, -1):
            p = load(saved, (1, k, 0)) + splat(stiffness * plain[k]) * p
            q = load(saved, (2, k, 0)) + load(saved, (0, k, 0)) * q
            store(out, (k, lane), splat(1) / (p * q + splat(TINY)) - splat(3))
