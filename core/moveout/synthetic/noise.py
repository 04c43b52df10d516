"""What a field record holds beside its reflections. Each gives samples[trace, time]."""

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.runtime import scipy
from moveout.synthetic.kirchhoff import ricker_spectrum

_FIRST_BREAK = 12.0  # Its peak, over the reflections' rms.
_MAINS = 50.0  # Hz


def in_band(
    shape: tuple[int, ...], time: Axis, frequency: float, rng: np.random.Generator
) -> Samples:
    """Random noise of unit rms, a little broader than a Ricker wavelet of that `frequency`."""
    band = ricker_spectrum(scipy.fft.rfftfreq(time.size, time.step), frequency) ** 0.6
    white = scipy.fft.rfft(rng.standard_normal(shape, np.float32))
    noise: Samples = scipy.fft.irfft(white * band.astype(np.float32), time.size)
    return np.asarray(noise / noise.std())


def ground_roll(offsets: Floats, time: Axis, rng: np.random.Generator) -> Samples:
    """Two dispersive modes of unit rms together, slow enough to be aliased on any usual spread.

    Each is A(f) exp(-2πi f x / c(f)) / sqrt(x), whose phase velocity c falls with frequency.
    """
    distances, rows = np.unique(np.abs(offsets), return_inverse=True)
    slowest, peak = rng.uniform(280, 480), rng.uniform(9, 14)
    # Long enough that the latest arrival does not wrap round.
    length = scipy.fft.next_fast_len(time.size + int(2 * distances[-1] / slowest / time.step))
    hertz, x = scipy.fft.rfftfreq(length, time.step), distances[:, None]
    spectrum = np.zeros((len(distances), len(hertz)), complex)
    for strength, faster, higher in ((1.0, 1.0, 1.0), (0.5, 1.5, 1.25)):
        velocity = faster * slowest * (1 + 0.5 * np.exp(-hertz / peak))
        delay = x / velocity + 0.6 / peak
        wave = ricker_spectrum(hertz, higher * peak) * np.exp(-2j * np.pi * hertz * delay)
        spectrum += strength * wave / np.sqrt(x + 50)
    waves = scipy.fft.irfft(spectrum, length)[:, : time.size].astype(np.float32)[rows]
    waves *= rng.lognormal(0, 0.2, (len(waves), 1)).astype(np.float32)  # Uneven coupling.
    return np.asarray(waves / waves.std())


def first_breaks(
    offsets: Floats,
    time: Axis,
    velocities: tuple[float, float],
    intercept: Floats | float,
    frequency: float,
) -> Samples:
    """The earlier of a direct wave and a refraction, at their `velocities`. It rings briefly."""
    distance = np.abs(offsets)
    onset = np.minimum(distance / velocities[0], intercept + distance / velocities[1])
    cycles = (frequency * (time.values - onset[:, None])).clip(0).astype(np.float32)
    return np.asarray(
        _FIRST_BREAK * 6.8 * cycles * np.exp(-2.5 * cycles) * np.sin(2 * np.pi * cycles)
    )


def spoil(samples: Samples, rows: Ints, time: Axis, rng: np.random.Generator) -> None:
    """In turn, those traces get loud noise, a burst, mains hum, or next to no signal."""
    for number, row in enumerate(rows):
        trace, kind = samples[row], number % 4
        level, white = float(trace.std()), rng.standard_normal(time.size)
        if kind == 0:
            trace += rng.uniform(10, 30) * level * white
        elif kind == 1:
            middle = rng.uniform(0.2, 0.95) * time.end
            trace += (
                rng.uniform(40, 100)
                * level
                * white
                * np.exp(-(((time.values - middle) / 0.04) ** 2))
            )
        elif kind == 2:
            trace += rng.uniform(15, 40) * level * np.sin(2 * np.pi * _MAINS * time.values)
        else:
            trace[:] = 1e-3 * level * white
