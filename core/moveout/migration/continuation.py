"""Continue a migration to any velocity, and form the image gathers there.

Migration at v0 is NMO, DMO and zero-offset migration. In the Fourier domain of t² and midpoint the
last is exp(-i k² v0² / 16Ω), and Fomel's continuation to v multiplies that by

    exp(i [k² (v0² - v²) / 16Ω - 4Ω h² (1/v0² - 1/v²)])

So each section is kept as it stands after DMO, and one operator does both. The term in h is a shift
in t², which comes free with resampling back to time.
"""

import math
from threading import get_ident

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.migration import continuation_kernels as kernels
from moveout.migration.kernels import resample
from moveout.migration.plan import PADDING, MigrationPlan
from moveout.migration.transform import SectionSpectra
from moveout.nmo import stretch_limit
from moveout.nmo.kernels import live_outputs
from moveout.runtime import Progress, run_chunks, scipy
from moveout.runtime.simd import LANES, whole_vectors, zeros
from moveout.runtime.simd_fft import plan_fft
from moveout.spectra.coherence import FlatGathers, offset_trend

_VELOCITIES_AT_ONCE = 12  # Their operators stay in the cache while every offset uses them.
_SUMMED_AT_ONCE = 64  # Midpoints: few calls, against the memory of their sums.


class ImageGathers:
    """Those of the midpoints of a piece, at one velocity at a time.

    `live[midpoint, offset]` are the first and last live times, and the midpoints start at `first`
    in the sections whose `spectra` these are.
    """

    def __init__(
        self, plan: MigrationPlan, spectra: SectionSpectra, live: Floats, first: int
    ) -> None:
        self._plan, self._spectra, self._count = plan, spectra, len(live)
        count = whole_vectors(len(live))
        self._live = np.pad(_live_samples(plan, live), [(0, count - len(live)), (0, 0), (0, 0)])
        self._shape = offset_trend(plan.offsets), plan.time.size, plan.window
        self._flat = FlatGathers.empty(1, *self._shape)
        self._padded = zeros(count, *self._flat.padded.shape[1:])
        self._spans = np.zeros_like(self._live)
        self._operator = zeros(spectra.scales.shape[1], plan.wavenumbers // 2 + 1, 2, LANES)
        self._grids = _grids(plan, np.arange(first, first + count) % plan.wavenumbers)
        self._rooms: dict[int, kernels.Room] = {}

    @property
    def parts(self) -> list[slice]:
        """Runs of midpoints, for `summable`. Each is whole groups."""
        size = -(-_SUMMED_AT_ONCE // self._plan.group) * self._plan.group
        return [slice(n, min(n + size, self._count)) for n in range(0, self._count, size)]

    def continue_to(self, velocity: float) -> None:
        plan, (codes, scales) = self._plan, self._spectra
        kernels.fill_operator(_operator(plan, velocity), self._operator)
        positions, spans = _positions(plan, velocity), _spans(plan, self._live, velocity)
        np.add(spans, self._flat.margin, self._spans)
        limits = np.ascontiguousarray(spans.transpose(1, 2, 0), np.float32)

        def work(columns: slice) -> None:
            if get_ident() not in self._rooms:
                self._rooms[get_ident()] = kernels.Room.empty(self._grids, len(self._operator))
            room, n, margin = self._rooms[get_ident()], columns.start, self._flat.margin
            kernels.migrate(codes[n], scales[n], self._operator, self._grids, room)
            kernels.to_time(self._grids, room, positions[n], limits[n], n, margin, self._padded)

        run_chunks(work, len(plan.offsets), 1)

    def summable(self, part: slice) -> FlatGathers:
        """These midpoints, with room for their sums."""
        count, flat = part.stop - part.start, self._flat
        return flat._replace(
            padded=self._padded[part],
            spans=self._spans[part],
            by_column=zeros(count, *flat.by_column.shape[1:]),
            by_window=zeros(count, *flat.by_window.shape[1:]),
        )


def gathers_at(
    plan: MigrationPlan, spectra: SectionSpectra, place: int, live: Floats, progress: Progress
) -> Samples:
    """[velocity, offset, time] at midpoint `place` of the sections, with its `live` times."""
    shift = np.exp(2j * np.pi * place * scipy.fft.fftfreq(plan.wavenumbers)) * 2 * plan.frequencies
    turns = shift.astype(np.complex64).view(np.float32).reshape(-1, 2)
    velocities, samples = plan.velocity.values, _live_samples(plan, live)
    gathers = np.empty((len(velocities), len(plan.offsets), plan.time.size), np.float32)
    times = np.arange(plan.time.size)

    def work(part: slice) -> None:
        operators = np.array([_operator(plan, velocity) for velocity in velocities[part]])
        sums = zeros(len(operators), len(plan.offsets), 2, spectra.scales.shape[1] * LANES)
        kernels.sum_wavenumbers(*spectra, turns, operators, sums)
        for gather, parts, velocity in zip(gathers[part], sums, velocities[part], strict=True):
            spectrum = parts[:, 0, : plan.frequencies] + 1j * parts[:, 1, : plan.frequencies]
            rows = scipy.fft.irfft(spectrum, 2 * plan.frequencies)
            for trace, row, positions in zip(gather, rows, _positions(plan, velocity), strict=True):
                resample(row[None], positions[: len(trace)], trace[None])
            low, high = _spans(plan, samples, velocity).T[:, :, None]
            gather[(times < low) | (times >= high)] = 0

    run_chunks(work, len(velocities), _VELOCITIES_AT_ONCE, progress)
    return gathers


def _operator(plan: MigrationPlan, velocity: float) -> Floats:
    """What `continuation_kernels` know an operator by."""
    # Energy that moves x sideways moves 4x²/v² up in t², and must not wrap round either way.
    aperture = min(plan.aperture, velocity / 2 * math.sqrt(PADDING) * plan.time.end)
    step = 2 * np.pi / (plan.wavenumbers * plan.spacing)
    move = step * velocity**2 * plan.period / (16 * np.pi)
    gain = 1 / (2 * plan.frequencies * plan.wavenumbers)
    return np.array([move / aperture, -step * move / (4 * np.pi), gain])


def _grids(plan: MigrationPlan, midpoints: Ints) -> kernels.Grids:
    across, down = plan_fft(plan.wavenumbers), plan_fft(plan.frequencies)
    parts = LANES * np.arange(2)
    columns = (parts[:, None] + 2 * LANES * across.inverse[midpoints]).ravel()
    samples = (2 * LANES * down.inverse[:, None] + parts).ravel()
    turns = np.exp(1j * np.pi * np.arange(plan.frequencies // 2 + 1) / plan.frequencies)
    halves = turns.astype(np.complex64).view(np.float32).reshape(-1, 2)
    return kernels.Grids(across, down, columns, samples, halves, LANES * np.arange(LANES))


def _positions(plan: MigrationPlan, velocity: float) -> Floats:
    """[offset, time], in whole vectors: the sample of t² that each time is read from."""
    times = plan.time.start + plan.time.step * np.arange(whole_vectors(plan.time.size))
    shifts = plan.offsets[:, None] ** 2 * (1 / velocity**2 - 1 / plan.migration.v0**2)
    return np.asarray((times**2 + shifts) * (2 * plan.frequencies / plan.period))


def _live_samples(plan: MigrationPlan, live: Floats) -> Ints:
    """From the first and last times, or NaN, to the first sample and one past the last."""
    samples = (live - plan.time.start) / plan.time.step
    ends = np.ceil(samples[..., 0] - 1e-6), np.floor(samples[..., 1] + 1e-6) + 1
    return np.asarray(np.nan_to_num(np.stack(ends, -1)), np.int64)


def _spans(plan: MigrationPlan, live: Ints, velocity: float) -> Ints:
    time, stretch = plan.time, stretch_limit(plan.migration.stretch_mute)
    spans = live_outputs(live, time.start / time.step, plan.offsets / velocity / time.step, stretch)
    return np.minimum(spans, time.size)
