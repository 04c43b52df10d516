"""Kirchhoff modelling in time: each reflector is a row of point scatterers.

Reflections are the envelope of the scatterers' double-square-root traveltimes, so dips, bow ties
and the diffractions off a fault all come about by themselves.
"""

import math
from collections.abc import Sequence

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.runtime import Progress, kernel, run_chunks, scipy, silent
from moveout.synthetic.earth import Reflector

_OVERSAMPLING = 4  # In time, so that linear interpolation keeps the high frequencies.
_APERTURE = 1300.0  # m to each side of a midpoint: the length of diffractions against the cost.
_TAPER_RATE = 3  # The outer 1/3 of the aperture is tapered, against truncation artefacts.


def ricker_spectrum(frequency: Floats, peak: float) -> Floats:
    """A Ricker wavelet's amplitude spectrum, r² exp(1 - r²) with r = `frequency` / `peak`."""
    squared = (frequency / peak) ** 2
    return squared * np.exp(1 - squared)


def model_traces(
    reflectors: Sequence[Reflector],
    x: Floats,
    midpoints: Floats,
    offsets: Floats,
    time: Axis,
    frequency: float,
    progress: Progress = silent,
) -> Samples:
    """Zero-phase traces[trace, time] at `midpoints` and `offsets`, from reflectors at regular `x`.

    A scatterer at distance d from the midpoint arrives, for half offset h, at

        t = sqrt(t0² / 4 + (d + h)² / v²) + sqrt(t0² / 4 + (d - h)² / v²)

    Lengths are in m, and `frequency` is the Ricker wavelet's peak (Hz). A plane's peak is its
    reflection coefficient times cos²(dip): there is no spreading loss.
    """
    times = np.array([reflector.time for reflector in reflectors])
    slowness = np.array([1 / reflector.velocity for reflector in reflectors])
    strengths = np.array([(reflector.intercept, reflector.gradient) for reflector in reflectors])
    length = scipy.fft.next_fast_len(time.size + time.size // 4, real=True)
    hertz = scipy.fft.rfftfreq(length, time.step)
    wavelet = ricker_spectrum(hertz, frequency)
    # Summing along a line half-integrates; the half derivative restores zero phase.
    response = wavelet / scipy.fft.irfft(wavelet, length)[0] * np.sqrt(1j * hertz)
    traces = np.empty((len(midpoints), time.size), np.float32)

    def work(rows: slice) -> None:
        spikes = np.zeros((rows.stop - rows.start, length * _OVERSAMPLING))
        rate = _OVERSAMPLING / time.step
        _scatter(times, slowness, strengths, x, midpoints[rows], offsets[rows], rate, spikes)
        spectrum = scipy.fft.rfft(spikes)[:, : len(hertz)]
        traces[rows] = scipy.fft.irfft(spectrum * response, length)[:, : time.size]

    run_chunks(work, len(midpoints), 128, progress)
    return traces


@kernel
def _scatter(
    times: Floats,
    slowness: Floats,
    strengths: Floats,
    x: Floats,
    midpoints: Floats,
    offsets: Floats,
    rate: float,
    spikes: Floats,
) -> None:
    dx, count = x[1] - x[0], len(x)
    last = spikes.shape[1] - 2
    position, amplitude = np.empty(count), np.empty(count)
    for trace in range(len(midpoints)):
        centre, half = midpoints[trace], offsets[trace] / 2
        first = max(int((centre - _APERTURE - x[0]) / dx) + 1, 0)
        stop = min(int((centre + _APERTURE - x[0]) / dx), count)
        near = x[first:stop]
        for r in range(len(times)):
            vertical, slow = times[r, first:stop], slowness[r, first:stop]
            for j in range(len(near)):
                distance, depth2 = near[j] - centre, (vertical[j] / 2) ** 2
                down = math.sqrt(depth2 + ((distance + half) * slow[j]) ** 2)
                up = math.sqrt(depth2 + ((distance - half) * slow[j]) ** 2)
                # The root of the traveltime's curvature cancels the stationary-phase factor.
                weight = slow[j] * math.sqrt(depth2 * (1 / down**3 + 1 / up**3)) * dx
                sine2 = (half * slow[j]) ** 2 / (down * up)
                edge = min(_TAPER_RATE * (1 - abs(distance) / _APERTURE), 1.0)
                strength = strengths[r, 0] + strengths[r, 1] * min(sine2, 1.0)
                amplitude[j] = strength * weight * edge * edge * (3 - 2 * edge)
                position[j] = (down + up) * rate
            for j in range(len(near)):
                k = int(position[j])
                if k <= last:
                    later = amplitude[j] * (position[j] - k)
                    spikes[trace, k] += amplitude[j] - later
                    spikes[trace, k + 1] += later
