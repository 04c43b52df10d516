"""Sections of many kinds, each with its own wavelet and phase, to try the confidence on."""

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from moveout.data import Axis

KINDS = (
    "sparse",
    "dense",
    "noisy",
    "muted",
    "narrow band",
    "Gaussian",
    "Gaussian bursts",
    "sparse layers",
    "dense layers",
    "Gaussian layers",
    "thin beds",
    "few events, clean",
    "few events, noisy",
)


def trial(kind, seed, traces=60, samples=750, degrees=None):
    """The data, their time axis, and the degrees at each sample that make them zero phase.

    Layers, thin beds and few events run along the line, with dips and folds. The other kinds have
    independent traces. A third of the seeds have a constant phase, a third a ramp of up to 100° in
    time, and the rest vary along the line too.
    """
    random, time = np.random.default_rng([seed, KINDS.index(kind)]), Axis(0, 0.002, samples)
    x, t = np.linspace(-0.5, 0.5, traces)[:, None], np.linspace(-0.5, 0.5, samples)
    size, peak = 2 * fft.next_fast_len(samples), random.uniform(22, 45)
    f = fft.rfftfreq(size, time.step)
    wavelet = (f / peak) ** 2 * np.exp(-((f / peak) ** 2))
    if kind == "narrow band":
        wavelet = np.exp(-0.5 * ((f / peak - 1) / random.uniform(0.1, 0.3)) ** 2)
    elif random.random() < 0.5:
        wavelet = 1 / (1 + (0.3 * peak / (f + 1e-9)) ** 8) / (1 + (f / (1.8 * peak)) ** 8)

    series = _reflectivity(kind, random, traces, samples, 1 / peak / time.step)
    spectra = fft.rfft(series, size) * wavelet
    if len(series) == 1:
        relief = random.uniform(-1, 1) * x + 0.2 * np.sin(6 * x + random.uniform(0, 6))
        delays = random.choice([0, 0.3, 1]) * traces * time.step * relief
        spectra = spectra * np.exp(-2j * np.pi * f * delays)
    analytic = fft.ifft(2 * spectra, size)[:, :samples]

    ramp, swing = random.uniform(-100, 100), random.uniform(-25, 25)
    if degrees is None:
        degrees = random.uniform(-90, 90) + ramp * t * (seed % 3 > 0)
        degrees = degrees + swing * np.sin(5 * x) * (seed % 3 > 1)
    data = (analytic * np.exp(1j * np.radians(degrees))).real

    levels = {"noisy": (0.4, 1.5), "few events, noisy": (0.2, 1), "few events, clean": (0, 0)}
    noise = random.standard_normal(data.shape)
    if random.random() < 0.5:
        noise = fft.irfft(fft.rfft(noise, size) * wavelet)[:, :samples]
    data += random.uniform(*levels.get(kind, (0.02, 0.2))) * data.std() / noise.std() * noise
    if kind == "muted":
        data *= t > random.uniform(-0.4, 0) + random.uniform(-0.5, 0.5) * x
        data[random.random(traces) < 0.15] = 0
    return np.float32(data), time, np.broadcast_to(degrees, data.shape)


def _reflectivity(kind, random, traces, samples, period):
    """[trace, time], or one trace for layers. `period` is in samples."""
    layered = any(word in kind for word in ("layers", "beds", "events"))
    shape = (1 if layered else traces, samples)
    series = random.standard_normal(shape)
    if kind == "Gaussian bursts":
        level = gaussian_filter1d(random.standard_normal(samples), 2 * period, mode="wrap")
        return series * np.exp(level / level.std())
    if "Gaussian" in kind:
        return series
    if "dense" in kind:
        return random.laplace(size=shape)
    if "events" in kind:
        places = np.linspace(0, samples, random.integers(2, 7) + 2)[1:-1]
        places += random.uniform(-0.25, 0.25, len(places)) * places[0]
        spikes = np.zeros(shape)
        spikes[0, places.astype(int)] = random.uniform(0.4, 1, len(places))
        return spikes * np.sign(series)
    series *= random.random(shape) < random.uniform(0.01, 0.05) / (1 + (kind == "thin beds"))
    if kind == "thin beds":  # Each top has a base within half a period, of either sign.
        for top in np.flatnonzero(series[0]):
            base = min(top + round(random.uniform(0.15, 0.5) * period), samples - 1)
            series[0, base] += series[0, top] * random.choice([-1, 1]) * random.uniform(0.6, 1)
    return series
