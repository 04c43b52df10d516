"""Traces moved in time, by any fraction of a sample."""

import numpy as np

from moveout.data.arrays import Floats, Samples


def shifted(samples: Samples, shifts: Floats, length: int) -> Samples:
    """Each trace later by its shift, in samples, on an axis of this `length`. Mutes stay zero."""
    out, count = np.zeros((len(samples), length), np.float32), samples.shape[1]
    for row, trace, shift in zip(out, samples, shifts.tolist(), strict=True):
        whole = round(shift)
        if abs(shift - whole) > 1e-3 and np.isfinite(trace).all():
            phase_shift = np.exp(-2j * np.pi * np.fft.rfftfreq(2 * count) * (shift - whole))
            moved = np.fft.irfft(np.fft.rfft(trace.astype(np.float64), 2 * count) * phase_shift)
            trace = moved[:count].clip(-3e38, 3e38) * (trace != 0)
        first, stop = max(whole, 0), min(whole + count, length)
        if first < stop:
            row[first:stop] = trace[first - whole : stop - whole]
    return out
