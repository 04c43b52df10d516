"""Constant-velocity prestack time migration, and its continuation to other velocities.

Migration at v0 is NMO, DMO and zero-offset migration. In the Fourier domain of t² and midpoint the
last is exp(-i k² v0² / 16Ω), and Fomel's continuation to v multiplies that by

    exp(i [k² (v0² - v²) / 16Ω - 4Ω h² (1/v0² - 1/v²)])

So each section is kept as it stands after DMO, and one operator does both. The term in h is a shift
in t², which comes free with resampling back to time.
"""

import math

import numpy as np

from moveout.data import ComplexSamples, Floats, Samples
from moveout.migration import kernels
from moveout.migration.plan import PADDING, MigrationPlan
from moveout.nmo import stretch_limit, traveltime
from moveout.runtime import Progress, scipy
from moveout.spectra.coherence import FlatGathers, offset_trend

# Against what the band needs: for cubic interpolation, and to keep shallow events from aliasing.
_LOG_OVERSAMPLING, _SQUARE_OVERSAMPLING = 2.5, 3
TOP_TAPER = 1.3  # Data fade in from `top_time` to this times it, since a cut would ring.
_BAND_TAPER = 0.85  # They fade out above this fraction of the highest Ω, for the same reason.
_DMO_PADDING = 0.6  # In ln t: room for what DMO moves up, so that it does not wrap round.


def top_time(plan: MigrationPlan) -> float:
    """The time, after NMO at v0, above which nothing is kept."""
    return plan.earliest / _SQUARE_OVERSAMPLING


def transform_section(plan: MigrationPlan, section: Samples, offset: float) -> ComplexSamples:
    """[k, Ω] of a common-offset section [midpoint, time] after NMO at v0 and DMO."""
    time, top = plan.time, top_time(plan)
    step = 1 / (2 * _LOG_OVERSAMPLING * min(plan.migration.highest, 0.5 / time.step) * time.end)
    count = math.ceil(math.log(time.end / top) / step) + 4
    corrected = top * np.exp(step * np.arange(count))
    recorded = traveltime(corrected, plan.migration.v0, offset)
    log_time = _resampled(section, (recorded - time.start) / time.step)
    log_time *= np.interp(corrected, [top, TOP_TAPER * top], [0, 1]).astype(np.float32)
    if offset:
        log_time = _dip_moveout(log_time, step, _wavenumbers(plan) * offset / 2)
    length = 2 * _SQUARE_OVERSAMPLING * plan.frequencies
    squares = plan.period / length * np.arange(int(length / (1 + PADDING)) + 1)
    stretched = _resampled(log_time, 0.5 * np.log(np.maximum(squares, 1e-30) / top**2) / step)
    spectrum = scipy.fft.rfft(stretched, length)[:, : plan.frequencies]
    fade = np.interp(np.arange(plan.frequencies) / plan.frequencies, [_BAND_TAPER, 1], [1, 0])
    spectrum *= (fade / _SQUARE_OVERSAMPLING).astype(np.float32)
    return np.ascontiguousarray(scipy.fft.fft(spectrum, plan.wavenumbers, axis=0))


class ImageGathers:
    """Room for `count` image gathers, as the coherence measures take them."""

    def __init__(self, plan: MigrationPlan, count: int) -> None:
        self._plan, trend = plan, offset_trend(plan.offsets)
        self.flat = FlatGathers.empty(count, trend, plan.time.size, plan.window)

    def continue_to(
        self, velocity: float, spectra: ComplexSamples, live: Floats, first: int
    ) -> None:
        """Fill with the gathers from midpoint `first` of the piece whose `spectra` these are."""
        operator = _operator(self._plan, velocity, _wavenumbers(self._plan))
        count = len(self.flat.padded)
        for column, spectrum in enumerate(spectra):
            moved = scipy.fft.ifft(spectrum * operator, axis=0, overwrite_x=True)
            rows = scipy.fft.irfft(moved[first : first + count], 2 * self._plan.frequencies)
            self._place(rows, live[column], velocity, column, slice(None))

    def scan_at(
        self, place: int, spectra: ComplexSamples, live: Floats, progress: Progress
    ) -> None:
        """Fill with the gathers of one midpoint of a piece, at every velocity."""
        plan, half = self._plan, self._plan.wavenumbers // 2 + 1
        wavenumbers = _wavenumbers(plan)
        shift = np.exp(1j * wavenumbers * place * plan.spacing).astype(np.complex64)
        shift /= len(wavenumbers)
        # The operator is even in k, so k and -k can be added first.
        folded = np.empty((plan.frequencies, half, len(spectra)), np.complex64)
        for column, spectrum in enumerate(spectra):
            shifted = spectrum * shift[:, None]
            shifted[1 : len(shifted) - half + 1] += shifted[: half - 1 : -1]
            folded[:, :, column] = shifted[:half].T
        velocities = plan.velocity.values
        for first in range(0, len(velocities), 8):
            progress(first / len(velocities))
            some = velocities[first : first + 8]
            operators = np.array([_operator(plan, v, wavenumbers[:half]) for v in some])
            summed = np.ascontiguousarray(operators.transpose(2, 0, 1)) @ folded
            rows = scipy.fft.irfft(summed.transpose(1, 2, 0), 2 * plan.frequencies)
            for row, velocity in enumerate(some):
                for column, trace in enumerate(np.ascontiguousarray(rows[row])):
                    part = slice(first + row, first + row + 1)
                    self._place(trace[None], live[column, None], velocity, column, part)

    def _place(
        self, rows: Samples, live: Floats, velocity: float, column: int, part: slice
    ) -> None:
        plan, time, offset = self._plan, self._plan.time, self._plan.offsets[column]
        squares = time.values**2 + offset**2 * (1 / velocity**2 - 1 / plan.migration.v0**2)
        kernels.place_traces(
            rows, squares * (2 * plan.frequencies / plan.period), (live - time.start) / time.step,
            time.start / time.step, offset / velocity / time.step,
            stretch_limit(plan.migration.stretch_mute), column, self.flat.select(part),
        )  # fmt: skip


def _wavenumbers(plan: MigrationPlan) -> Floats:
    return np.asarray(2 * np.pi * scipy.fft.fftfreq(plan.wavenumbers, plan.spacing))


def _operator(plan: MigrationPlan, velocity: float, wavenumbers: Floats) -> ComplexSamples:
    # Energy that moves x sideways moves 4x²/v² up in t², and must not wrap round either way.
    aperture = min(plan.aperture, velocity / 2 * math.sqrt(PADDING) * plan.time.end)
    operator = np.empty((len(wavenumbers), plan.frequencies), np.complex64)
    kernels.migration_operator(wavenumbers, 2 * np.pi / plan.period, velocity, aperture, operator)
    return operator


def _dip_moveout(log_time: Samples, step: float, kh: Floats) -> Samples:
    """DMO of [midpoint, ln t] at `step`, for `kh` = k h, by Zhou, Mason and Greenhalgh's phase.

    With r = sqrt(1 + (2 k h / ω)²), it is -ω (r - 1 - ln((r + 1) / 2)) / 2.
    """
    length = log_time.shape[1]
    padded = scipy.fft.next_fast_len(length + round(_DMO_PADDING / step), real=True)
    omega = (2 * np.pi * scipy.fft.rfftfreq(padded, step)).astype(np.float32)
    omega[0] = omega[1]
    root = np.sqrt(1 + np.square(2 * kh.astype(np.float32)[:, None] / omega))
    phase = omega / -2 * (root - 1 - np.log((root + 1) / 2))
    operator = np.empty(phase.shape, np.complex64)
    operator.real, operator.imag = np.cos(phase), np.sin(phase)
    spectrum = scipy.fft.fft(scipy.fft.rfft(log_time, padded), len(kh), axis=0) * operator
    moved = scipy.fft.irfft(scipy.fft.ifft(spectrum, axis=0, overwrite_x=True), padded)
    return np.ascontiguousarray(moved[:, :length])


def _resampled(rows: Samples, positions: Floats) -> Samples:
    out = np.empty((len(rows), len(positions)), np.float32)
    kernels.resample(np.ascontiguousarray(rows), positions, out)
    return out
