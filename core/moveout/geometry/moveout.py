"""The reflections of a gather at any scale of offset, to tell how its headers are to be read.

This is a coarse semblance in plain NumPy, so that opening a file loads no kernel.
"""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Mask, Samples, dominant_frequency

# The slowest believable stacking velocity in m/s, against time in s. It is that of shear waves in
# soft soil at first, and rises since such soil is thin.
_SLOWEST = [0.0, 0.5, 1.0, 2.0], [60, 100, 280, 650]
_FASTEST = 7500  # m/s: crystalline rock, with some dip.
_SAMPLES_PER_PERIOD, _MAX_PERIODS = 6, 120  # These bound the work.
_TRIALS_PER_PERIOD = 3  # Of the far trace's moveout.
_WINDOW_PERIODS, _GAIN_PERIODS = 2, 12
_GAIN_FLOOR = 1e-3  # Of a trace's peak, so that silence is not gained into signal.
_MAX_STRETCH = 2.0
# Noise alone reaches a semblance of about 2.2 / fold^0.6 somewhere in a scan.
_MIN_OVER_NOISE, _FOLD_POWER = 2.7, 0.6
_MIN_SEMBLANCE, _MIN_ENERGY = 0.5, 0.05  # Against the best event's, and the strongest's.
_MAX_FLAT = 1 / 3  # With more flat events, NMO has been applied, and the rest are residuals.
_BEST = 3  # Events whose semblance stands for the gather's.


@dataclass(frozen=True, eq=False)
class Reflections:
    """Each has its zero-offset time in s, its semblance, and x / v of the far trace in s."""

    times: Floats
    semblance: Floats
    far_times: Floats
    flat: Mask

    @property
    def coherence(self) -> float:
        best = np.sort(self.semblance)[-_BEST:]
        return float(best.mean()) if len(best) else 0.0

    @property
    def has_moveout(self) -> bool:
        return bool(len(self.flat) and np.average(self.flat, weights=self.semblance) < _MAX_FLAT)

    def velocities(self, far_offset: float) -> Floats:
        return far_offset / self.far_times[~self.flat]

    def plausible_share(self, far_offset: float, may_be_feet: bool, standard: bool) -> float:
        """The share of the events whose velocity a rock or soil can have. `far_offset` is in m.

        The `standard` reading gets the benefit of the doubt, and may be slow at any time.
        """
        if not self.has_moveout:
            return 0.0
        velocity = self.velocities(far_offset)
        slowest = np.interp(0 if standard else self.times[~self.flat], *_SLOWEST)
        plausible = (velocity >= slowest) & (velocity <= _FASTEST / (0.3048 if may_be_feet else 1))
        return float(np.average(plausible, weights=self.semblance[~self.flat]))


def find_reflections(samples: Samples, offsets: Floats, time: Axis) -> Reflections:
    """Peaks of the semblance of `samples[trace, time]` along t² = t0² + (p x / x_max)²."""
    traces, time, period = _levelled(samples, time)
    reach = np.abs(offsets) / (np.abs(offsets).max() or 1)
    trials = np.arange(0, abs(time.end), period / _TRIALS_PER_PERIOD)[: 2 * time.size]
    t0, window = time.values.astype(np.float32), time.odd_samples(_WINDOW_PERIODS * period)
    padded, rows = np.pad(traces, ((0, 0), (0, 1))), np.arange(len(traces))[:, None]
    sums = np.zeros((3, max(len(trials), 1), time.size))
    for n, trial in enumerate(trials):
        times = np.sqrt(t0**2 + ((trial * reach[:, None]) ** 2).astype(np.float32))
        index = np.minimum((times - time.start) / time.step + 0.5, time.size).astype(np.int32)
        flat = padded[rows, index] * (times <= _MAX_STRETCH * t0)
        sums[:, n] = flat.sum(axis=0) ** 2, (flat**2).sum(axis=0), np.count_nonzero(flat, axis=0)
    power, energy = _running_mean(sums[0], window), _running_mean(sums[1] * sums[2], window)
    semblance = power / (energy + 1e-9)

    columns, best = np.arange(time.size), (semblance * power).argmax(axis=0)
    ridge, fold, strength = (each[best, columns] for each in (semblance, sums[2], power))
    around = np.lib.stride_tricks.sliding_window_view(np.pad(strength, window), 2 * window + 1)
    peak = (strength == around.max(axis=1)) & (ridge * fold**_FOLD_POWER > _MIN_OVER_NOISE)
    peak &= ridge > _MIN_SEMBLANCE * ridge[peak].max(initial=0)
    peak &= strength > _MIN_ENERGY * strength[peak].max(initial=0)
    flat = semblance[0, peak] > 0.5 * ridge[peak]
    return Reflections(
        time.values[peak], ridge[peak], period / _TRIALS_PER_PERIOD * best[peak], flat
    )


def _levelled(samples: Samples, time: Axis) -> tuple[Samples, Axis, float]:
    """The traces after gain and decimation, with their axis and their dominant period in s."""
    traces = np.where(np.isfinite(samples).all(axis=1, keepdims=True), samples, 0).astype(float)
    traces /= np.abs(traces).max(axis=1, keepdims=True) + 1e-300

    def gained(length: int) -> Samples:
        level = np.sqrt(_running_mean(traces**2, length).clip(_GAIN_FLOOR**2))
        return np.asarray(traces / level, np.float32)

    frequency = dominant_frequency(gained(time.size // 3 | 1), time.step)
    period = 1 / max(frequency, 2 / (time.size * time.step))
    step = max(int(period / time.step / _SAMPLES_PER_PERIOD), 1)
    live = traces != 0
    traces = (traces - _running_mean(traces, time.odd_samples(1.5 * period))) * live
    traces = _running_mean(traces, time.odd_samples(period / 4)) * live
    kept = gained(time.odd_samples(_GAIN_PERIODS * period))[:, ::step]
    kept = kept[:, : int(_MAX_PERIODS * period / (step * time.step)) + 1]
    return kept, Axis(time.start, step * time.step, kept.shape[1]), period


def _running_mean(values: Floats, length: int) -> Floats:
    sums = np.cumsum(np.pad(values, ((0, 0), (length // 2 + 1, length // 2))), axis=1)
    return np.asarray((sums[:, length:] - sums[:, :-length]) / length)
