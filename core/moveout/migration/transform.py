"""Common-offset sections after NMO at v0 and DMO, in the Fourier domain of midpoint and t²."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moveout.data import ComplexSamples, Floats, Samples
from moveout.migration.kernels import resample
from moveout.migration.plan import PADDING, MigrationPlan
from moveout.nmo import traveltime
from moveout.runtime import Progress, kernel, run_chunks, scipy
from moveout.runtime.simd import LANES

# Against what the band needs: for cubic interpolation, and to keep shallow events from aliasing.
_LOG_OVERSAMPLING, _SQUARE_OVERSAMPLING = 2.5, 3
TOP_TAPER = 1.3  # Data fade in from `top_time` to this times it, since a cut would ring.
_BAND_TAPER = 0.85  # They fade out above this fraction of the highest Ω, for the same reason.
_DMO_PADDING = 0.6  # In ln t: room for what DMO moves up, so that it does not wrap round.
_BLOCK_CELLS = 120_000  # Of what is transformed at once, which then stays in the cache.


class SectionSpectra(NamedTuple):
    """`codes[offset, block, k, real or imaginary, lane]` times `scales[offset, block, k]`.

    A block is one vector of Ω. Integers halve the memory, and leave noise at -90 dB.
    """

    codes: NDArray[np.int16]
    scales: Samples


def top_time(plan: MigrationPlan) -> float:
    """The time, after NMO at v0, above which nothing is kept."""
    return plan.earliest / _SQUARE_OVERSAMPLING


def transform_sections(
    plan: MigrationPlan, section: Callable[[int], Samples], progress: Progress
) -> SectionSpectra:
    """`section` gives [midpoint, time] of an offset class."""
    shape = len(plan.offsets), -(-plan.frequencies // LANES), plan.wavenumbers
    spectra = SectionSpectra(np.zeros((*shape, 2, LANES), np.int16), np.zeros(shape, np.float32))

    def work(part: slice) -> None:
        n = part.start
        parts = _transformed(plan, section(n), plan.offsets[n]).view(np.float32)
        _encode(parts, spectra.codes[n], spectra.scales[n])

    run_chunks(work, len(plan.offsets), 1, progress)
    return spectra


def _transformed(plan: MigrationPlan, section: Samples, offset: float) -> ComplexSamples:
    """[k, Ω], in whole vectors of Ω. DMO is by Zhou, Mason and Greenhalgh's phase in ln t."""
    time, top = plan.time, top_time(plan)
    step = 1 / (2 * _LOG_OVERSAMPLING * min(plan.migration.highest, 0.5 / time.step) * time.end)
    corrected = top * np.exp(step * np.arange(math.ceil(math.log(time.end / top) / step) + 4))
    recorded = (traveltime(corrected, plan.migration.v0, offset) - time.start) / time.step
    rise = np.interp(corrected, [top, TOP_TAPER * top], [0, 1]).astype(np.float32)
    padded = scipy.fft.next_fast_len(len(corrected) + round(_DMO_PADDING / step), real=True)
    length = 2 * _SQUARE_OVERSAMPLING * plan.frequencies
    squares = plan.period / length * np.arange(int(length / (1 + PADDING)) + 1)
    places = 0.5 * np.log(np.maximum(squares, 1e-30) / top**2) / step
    fade = np.interp(np.arange(plan.frequencies) / plan.frequencies, [_BAND_TAPER, 1], [1, 0])
    fade = (fade / _SQUARE_OVERSAMPLING).astype(np.float32)
    places[places >= len(corrected) - 2] = -1
    log_spectra = np.zeros((plan.wavenumbers, padded // 2 + 1), np.complex64)
    for rows in _blocks(len(section), padded):
        log_time = _resampled(section[rows], recorded) * rise
        log_spectra[rows] = scipy.fft.rfft(log_time, padded)
    if offset:
        _dip_moveout(log_spectra, 2 * np.pi / (padded * step), offset / 2 / plan.spacing)
    spectra = np.zeros((plan.wavenumbers, -(-plan.frequencies // LANES) * LANES), np.complex64)
    for rows in _blocks(plan.wavenumbers if offset else len(section), length):
        stretched = _resampled(scipy.fft.irfft(log_spectra[rows], padded), places)
        spectrum = scipy.fft.rfft(stretched, length)[:, : plan.frequencies]
        np.multiply(spectrum, fade, spectra[rows, : plan.frequencies])
    return np.ascontiguousarray(scipy.fft.fft(spectra, axis=0, overwrite_x=True))


def _dip_moveout(spectra: ComplexSamples, step: float, half_offset: float) -> None:
    """In place on [midpoint, ω], where ω belongs to ln t. `half_offset` h is in midpoints.

    With r = sqrt(1 + (2 k h / ω)²), the phase is -ω (r - 1 - ln((r + 1) / 2)) / 2.
    """
    count = len(spectra)
    kh = (2 * np.pi * half_offset * scipy.fft.rfftfreq(count)).astype(np.float32)[:, None]
    for columns in _blocks(spectra.shape[1], count):
        omega = (step * np.arange(columns.start, columns.stop).clip(1)).astype(np.float32)
        root = np.sqrt(1 + np.square(2 * kh / omega))
        phase = omega / -2 * (root - 1 - np.log((root + 1) / 2))
        operator = np.empty(phase.shape, np.complex64)
        operator.real, operator.imag = np.cos(phase), np.sin(phase)
        part = scipy.fft.fft(spectra[:, columns], axis=0)
        part[: len(kh)] *= operator
        part[len(kh) :] *= operator[count - len(kh) : 0 : -1]
        spectra[:, columns] = scipy.fft.ifft(part, axis=0, overwrite_x=True)


def _blocks(count: int, width: int) -> list[slice]:
    size = max(_BLOCK_CELLS // width // 8, 1) * 8
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def _resampled(rows: Samples, positions: Floats) -> Samples:
    out = np.empty((len(rows), len(positions)), np.float32)
    resample(np.ascontiguousarray(rows), positions, out)
    return out


@kernel
def _encode(parts: Samples, codes: NDArray[np.int16], scales: Samples) -> None:
    """One of `SectionSpectra`, from `parts[k, 2Ω + 0 or 1]`, which are real and imaginary."""
    sizes = parts.view(np.uint32)  # Floats are ordered as their bits are, and integers vectorise.
    peaks = scales.view(np.uint32)
    for k in range(len(parts)):
        for block in range(len(codes)):
            first, peak = np.uint64(2 * LANES * block), np.uint32(1 << 28)
            for n in range(np.uint64(2 * LANES)):
                peak = max(peak, np.uint32(sizes[k, first + n] & 0x7FFFFFFF))
            peaks[block, k] = peak
            scales[block, k] /= 32767
            gain = np.float32(1) / scales[block, k]
            for part in range(np.uint64(2)):
                for n in range(np.uint64(LANES)):
                    codes[block, k, part, n] = np.int32(
                        np.rint(parts[k, first + n + n + part] * gain)
                    )
