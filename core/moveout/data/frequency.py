"""The dominant frequency of traces, from which windows and filters are sized."""

import numpy as np

from moveout.data.arrays import Samples

_NOISE_FLOOR = 1.5  # Against the median of the spectrum, most of which is noise.


def dominant_frequency(traces: Samples, dt: float) -> float:
    """The centroid Σ f P / Σ P, in Hz, of the power P that stands above the noise floor.

    `traces` is [trace, time] at `dt` s. Each trace has the same weight, whatever its amplitude.
    """
    samples = traces.astype(np.float64)
    samples -= samples.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(samples)) ** 2
    power = (power / np.maximum(power.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
    signal = np.maximum(power - _NOISE_FLOOR * np.median(power), 0)
    if not signal.any():
        return 0.125 / dt
    return float(np.average(np.fft.rfftfreq(traces.shape[1], dt), weights=signal))
