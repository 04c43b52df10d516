"""Local kurtosis against angle, at the nodes of a grid over a section."""

import math
from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.phase import solvers
from moveout.phase.settings import Estimator
from moveout.runtime import Progress, run_chunks, scipy, silent

ANGLES = Axis(-90.0, 180 / 32, 32)  # Degrees: one period of kurtosis, in whole SIMD vectors.
_RADIANS = np.radians(ANGLES.values)
ROTATIONS = np.array([np.cos(_RADIANS), np.sin(_RADIANS)], np.float32)
_CELLS_PER_LENGTH = 6  # Grid cells in a smoothing length: resolution against the cost of a solve.
_TWO_SYSTEM_CELLS = 1.5  # Times as many, since weights of y⁴ smooth less around strong events.
_MAX_ROWS = 128  # The banded solve costs the cube of the rows.
_HALF_WINDOW = 2.5  # In smoothing lengths, to take in about as many samples as the smoothing does.


@dataclass(frozen=True)
class KurtosisGrid:
    """Smoothing lengths λ in samples (`down`) and traces (`across`; 0 for trace by trace).

    A cell is `rows` samples by `columns` traces.
    """

    down: float
    across: float
    rows: int
    columns: int

    @classmethod
    def of(cls, down: float, across: float, samples: int, estimator: Estimator) -> "KurtosisGrid":
        rows = max(int(down / _CELLS_PER_LENGTH), math.ceil(samples / _MAX_ROWS), 1)
        cells = _CELLS_PER_LENGTH * (_TWO_SYSTEM_CELLS if estimator == Estimator.TWO_SYSTEM else 1)
        return cls(down, across, min(rows, samples), max(int(across / cells), 1))

    def sums(self, values: Samples) -> Floats:
        """`values[trace, time]` summed over each cell, as [column, row]."""
        down = np.add.reduceat(values, np.arange(0, values.shape[1], self.rows), 1, np.float64)
        return np.add.reduceat(down, np.arange(0, len(values), self.columns), 0)

    def centres(self, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
        """The trace and sample at the middle of each cell."""
        starts = (
            np.arange(0, n, size) for n, size in zip(shape, (self.columns, self.rows), strict=True)
        )
        x, t = (
            (first + np.append(first[1:], n) - 1) / 2
            for first, n in zip(starts, shape, strict=True)
        )
        return x, t

    @property
    def lambda2(self) -> tuple[float, float]:
        """λ² between cells, down and across."""
        return self.down**2 * self.columns / self.rows, self.across**2 * self.rows / self.columns


def local_kurtosis(
    x: Samples,
    h: Samples,
    live: Samples,
    grid: KurtosisGrid,
    estimator: Estimator,
    progress: Progress = silent,
) -> Samples:
    """k[column, row, angle] of y = x cos φ + h sin φ, where h is the Hilbert transform of x.

    `x[trace, time]` has unit rms, `live` is 1 or 0, and R takes first differences.

        one-system (Shiravani Shiri and Gholami)    k = b d - 3
            [b d] = (diag(y²) + λ² RᵀR)⁻¹ [live y⁴]
        two-system (van der Baan and Fomel)         k = 1 / (p q) - 3
            p = (diag(live) + λ² RᵀR)⁻¹ y²,  q = (diag(y⁴) + λ² RᵀR)⁻¹ y²
        windowed (van der Baan), and constant       k = Σlive Σy⁴ / (Σy²)² - 3
    """
    if not grid.across and estimator in (Estimator.ONE_SYSTEM, Estimator.TWO_SYSTEM):
        return _along_traces(x, h, live, grid, estimator, progress)
    columns, rows = grid.centres(x.shape)
    out, kept = np.empty((len(columns), len(rows), ANGLES.size), np.float32), np.arange(len(rows))
    if estimator == Estimator.TWO_SYSTEM:  # It depends on y⁴ within a wavelet: keep every sample.
        grid, kept = replace(grid, rows=1), rows.round().astype(int)
    counts = grid.sums(live)
    # Every angle's y² and y⁴ are mixtures of these few sums.
    moments = {n: [grid.sums(x ** (n - j) * h**j) for j in range(n + 1)] for n in (2, 4)}

    def work(angle: slice) -> None:
        cosine, sine = ROTATIONS[:, angle.start].astype(np.float64)
        second, fourth = (
            np.abs(
                sum(math.comb(n, j) * cosine ** (n - j) * sine**j * m for j, m in enumerate(sums))
            )
            for n, sums in moments.items()
        )
        out[..., angle.start] = _kurtosis(counts, second, fourth, grid, estimator)[:, kept]

    run_chunks(work, ANGLES.size, 1, progress)
    return out


def _kurtosis(
    counts: Floats, second: Floats, fourth: Floats, grid: KurtosisGrid, estimator: Estimator
) -> Floats:
    """k[column, row] at one angle, from each cell's live samples, Σy² and Σy⁴."""
    if estimator == Estimator.ONE_SYSTEM:
        b, d = solvers.solve_section(second, np.array([counts, fourth]), *grid.lambda2)
        return np.asarray(b * d - 3)
    if estimator == Estimator.TWO_SYSTEM:
        p, q = (solvers.iterate_section(w, second, *grid.lambda2) for w in (counts, fourth))
        return np.asarray(1 / (p * q + solvers.TINY) - 3)
    sums = np.array([counts, second, fourth])
    for axis, length in ((1, grid.across / grid.columns), (2, grid.down / grid.rows)):
        if length and estimator == Estimator.CONSTANT:
            sums = np.broadcast_to(sums.sum(axis, keepdims=True), sums.shape)
        elif length:
            half = min(round(_HALF_WINDOW * length), sums.shape[axis])
            sums = scipy.ndimage.convolve1d(sums, np.hanning(2 * half + 3), axis, mode="constant")
    return np.asarray(sums[0] * sums[2] / (sums[1] ** 2 + solvers.TINY) - 3)


def _along_traces(
    x: Samples,
    h: Samples,
    live: Samples,
    grid: KurtosisGrid,
    estimator: Estimator,
    progress: Progress,
) -> Samples:
    rows = grid.centres(x.shape)[1].round().astype(int)
    out = np.empty((len(x), len(rows), ANGLES.size), np.float32)
    solve = solvers.one_system if estimator == Estimator.ONE_SYSTEM else solvers.two_systems

    def work(traces: slice) -> None:
        whole = np.empty((x.shape[1], ANGLES.size), np.float32)
        for i in range(traces.start, traces.stop):
            solve(x[i], h[i], live[i], ROTATIONS, grid.down**2, whole)
            out[i] = whole[rows]

    run_chunks(work, len(x), 64, progress)
    return out
