"""Solve (diag(w) + λ² RᵀR) u = f, where R takes first differences."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel, scipy
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store

# Keeps a dead trace's matrix from being singular.
TINY = 1e-9
_CG_TOLERANCE, _CG_ITERATIONS = 1e-5, 200  # Accuracy against time: there are two solves an angle.


def solve_section(weights: Floats, rhs: Floats, down: float, across: float) -> Floats:
    """u for `weights[midpoint, time]` and each of `rhs[n, midpoint, time]`, by banded Cholesky.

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
        return np.asarray(rhs / band[0])
    columns = rhs.reshape(len(rhs), -1).T
    solved = scipy.linalg.solveh_banded(
        band.reshape(len(band), -1), columns, lower=True, check_finite=False
    )
    return np.asarray(solved.T.reshape(rhs.shape))


def iterate_section(weights: Floats, rhs: Floats, down: float, across: float) -> Floats:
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
        for lambda2, values, out in ((across, u, product), (down, u.T, product.T)):
            flux = lambda2 * np.diff(values, axis=0)
            out[1:] += flux
            out[:-1] -= flux
        return product

    def precondition(flat: Floats) -> Floats:
        return np.asarray(
            scipy.fft.idctn(inverse * scipy.fft.dctn(flat.reshape(shape).astype(np.float32))),
            np.float64,
        )

    a, m = (
        scipy.sparse.linalg.LinearOperator((rhs.size,) * 2, each, dtype=float)
        for each in (matrix, precondition)
    )
    u, _ = scipy.sparse.linalg.cg(a, rhs.ravel(), rtol=_CG_TOLERANCE, maxiter=_CG_ITERATIONS, M=m)
    return np.asarray(u).reshape(shape)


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
    x: Samples, h: Samples, live: Samples, rotations: Samples, lambda2: float, out: Samples
) -> None:
    """As `one_system`, for 1 / (p q) - 3. The matrix for p is eliminated once for all angles."""
    count, coupling = len(x), splat(lambda2)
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
