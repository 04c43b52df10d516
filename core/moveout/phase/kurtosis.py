"""Local kurtosis against angle, at the nodes of a grid over a section."""

import math
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.phase import solvers
from moveout.phase.settings import Estimator
from moveout.runtime import Progress, run_chunks, scipy, silent

ANGLES = Axis(-90.0, 180 / 32, 32)  # Degrees: one period of kurtosis, in whole SIMD vectors.
_RADIANS = np.radians(ANGLES.values)
ROTATIONS = np.array([np.cos(_RADIANS), np.sin(_RADIANS)], np.float32)
_CELLS_PER_LENGTH = 6  # Grid cells in a smoothing length: resolution against the cost of a solve.
_MAX_ROWS = 128  # The banded solve costs the cube of the rows.
_HALF_WINDOW = 2.5  # In smoothing lengths, to take in about as many samples as the smoothing does.


@dataclass(frozen=True)
class KurtosisGrid:
    """Smoothing lengths λ in samples (`down`) and traces (`across`; 0 for trace by trace).

    A cell is `rows` samples by `columns` traces. R takes differences of `order` 1 or 2, and the
    two-system form's second system has lengths `ratio` times these.
    """

    down: float
    across: float
    rows: int
    columns: int
    order: int = 1
    ratio: float = 1.0

    @classmethod
    def of(
        cls, down: float, across: float, samples: int, order: int = 1, ratio: float = 1.0
    ) -> "KurtosisGrid":
        rows = max(int(down / _CELLS_PER_LENGTH), math.ceil(samples / _MAX_ROWS), 1)
        columns = max(int(across / _CELLS_PER_LENGTH), 1)
        return cls(down, across, min(rows, samples), columns, order, ratio)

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
    def stiffness(self) -> tuple[float, float]:
        """What multiplies RᵀR between cells, down and across: λ², or λ⁴ for second differences."""
        area, power = self.rows * self.columns, 2 * self.order
        return area * (self.down / self.rows) ** power, area * (self.across / self.columns) ** power


def local_kurtosis(
    x: Samples,
    h: Samples,
    live: Samples,
    grid: KurtosisGrid,
    estimator: Estimator,
    progress: Progress = silent,
) -> Samples:
    """k[column, row, angle] of y = x cos φ + h sin φ, where h is the Hilbert transform of x.

    `x[trace, time]` has unit rms, and `live` is 1 or 0. Second differences take λ⁴ for λ².

        one-system (Shiravani Shiri and Gholami)    k = b d - 3
            [b d] = (diag(y²) + λ² RᵀR)⁻¹ [live y⁴]
        two-system (van der Baan and Fomel)         k = 1 / (p q) - 3
            p = (diag(live) + λ² RᵀR)⁻¹ y²,  q = (diag(y⁴) + m λq² RᵀR)⁻¹ y²
        windowed (van der Baan), and constant       k = Σlive Σy⁴ / (Σy²)² - 3

    A system with weights w smooths over λ / √w. Unit rms makes the mean of y² 1, but leaves that
    of y⁴ at the kurtosis, so m, the mean of y⁴ over samples and angles, makes λq a length too.
    Without it q follows 1 / y² within a strong wavelet, and k peaks at the instantaneous phase.
    """
    if estimator.solves and not grid.across and grid.order == 1:
        return _along_traces(x, h, live, grid, estimator, progress)
    counts, squares = grid.sums(live), (x * x, x * h, h * h)
    xx, xh, hh = squares
    # Every angle's y² and y⁴ are mixtures of these few sums.
    pairs = (xx, xx), (xx, xh), (xx, hh), (xh, hh), (hh, hh)
    moments = {2: [grid.sums(each) for each in squares], 4: [grid.sums(a * b) for a, b in pairs]}
    envelope = moments[4][0] + 2 * moments[4][2] + moments[4][4]
    q_scale = _q_scale(envelope, counts, grid)
    out = np.empty((*counts.shape, ANGLES.size), np.float32)

    def work(angle: slice) -> None:
        cosine, sine = ROTATIONS[:, angle.start].astype(np.float64)
        second, fourth = (
            np.abs(
                sum(math.comb(n, j) * cosine ** (n - j) * sine**j * m for j, m in enumerate(sums))
            )
            for n, sums in moments.items()
        )
        out[..., angle.start] = _kurtosis(counts, second, fourth, grid, estimator, q_scale)

    run_chunks(work, ANGLES.size, 1, progress)
    if grid.order > 1:
        out[np.isnan(out).any(axis=2)] = 0
    return out


def _q_scale(envelope: Floats | Samples, live: Floats | Samples, grid: KurtosisGrid) -> Floats:
    """m (λq / λ)² as [trace, 1], or [1, 1] in 2-D. The mean of y⁴ is 3/8 of the `envelope`⁴'s."""
    total, count = (
        each.sum(None if grid.across else 1, np.float64, keepdims=True) for each in (envelope, live)
    )
    return np.asarray(np.maximum(0.375 * total / count.clip(1), 1) * grid.ratio ** (2 * grid.order))


def _kurtosis(
    counts: Floats,
    second: Floats,
    fourth: Floats,
    grid: KurtosisGrid,
    estimator: Estimator,
    q_scale: Floats,
) -> Floats:
    """k[column, row] at one angle, from each cell's live samples, Σy² and Σy⁴.

    Second differences overshoot beside strong events. Where that makes a power negative, k is NaN.
    """
    (down, across), order = grid.stiffness, grid.order
    if estimator == Estimator.ONE_SYSTEM:
        b, d = solvers.solve_section(second, np.array([counts, fourth]), down, across, order)
        return np.where((b < 0) | (d < 0), np.nan, b * d - 3) if order > 1 else b * d - 3
    if estimator == Estimator.TWO_SYSTEM:
        (p,) = solvers.solve_section(counts, second[None], down, across, order)
        stiffer = down * q_scale, across * q_scale.max()
        (q,) = solvers.solve_section(fourth, second[None], *stiffer, order)
        k = 1 / (np.abs(p * q) + solvers.TINY) - 3
        return np.where((p < 0) | (q < 0), np.nan, k) if order > 1 else k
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
    lambda2 = grid.down**2

    def work(traces: slice) -> None:
        whole = np.empty((x.shape[1], ANGLES.size), np.float32)
        for i in range(traces.start, traces.stop):
            trace = x[i], h[i], live[i], ROTATIONS
            if estimator == Estimator.ONE_SYSTEM:
                solvers.one_system(*trace, lambda2, whole)
            else:
                scale = _q_scale(np.square(x[i] ** 2 + h[i] ** 2)[None], live[i][None], grid)
                solvers.two_systems(*trace, lambda2, lambda2 * scale.item(), whole)
            out[i] = whole[rows]

    run_chunks(work, len(x), 64, progress)
    return out
