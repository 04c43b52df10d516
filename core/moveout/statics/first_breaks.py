"""The onset of the first arrival on each trace of a shot.

The geometry is not used, since it may be wrong. Every length is a share of the shot's dominant
period and every level a ratio, so that a hammer and an air gun are picked alike.
"""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples, dominant_frequency
from moveout.runtime import kernel

_MUTED = 1e-7  # Of a trace's peak. Some programs leave tiny numbers in a mute, not zeros.
_FLOOR = 0.004  # Of a trace's peak. Anything weaker may be a footstep or a filter's precursor.
_CLEAR = 6.0  # The least energy after an onset, over that before it.
_PLAIN = 60.0  # From this ratio on an onset is beyond doubt, and a louder one is no better.
_CHANCE = 5.0  # Noise alone seldom passes this ratio.
_STEP_COST, _JUMP_COST = 0.5, 3.0  # In log ratio: for each window between neighbours, and at most.
_LASTING, _FADING = 0.5, 4.0  # An onset counts against later ones: for good, and for some windows.
_CLIP = 0.3  # Of a trace's peak, so that a loud second lobe does not hide a weak first one.
_QUIET = 0.003  # Of the energy round an onset. Less is as good as none.
_TRIALS = 6  # Trial times in a window.
_LEAST_WINDOW, _LEAST_QUIET = 5, 3  # Samples.
_SPECTRA = 12  # So many traces give the period.


@dataclass(frozen=True, eq=False)
class FirstBreaks:
    """[trace]: `times` in s, NaN where no onset is clear, and rms `amplitudes`."""

    times: Floats
    amplitudes: Floats
    period: float
    muted: bool = False


def pick_first_breaks(samples: Samples, time: Axis) -> FirstBreaks:
    """Pick samples[trace, time], whose traces are in order of channel.

    Each trial time scores log(E_after / E_before), an energy ratio after Coppens (1985), less the
    best score before it. The Viterbi algorithm finds the path across the traces that has the most
    score and the fewest steps. Near that path, the onset is the least of Maeda's (1985)
    AIC(k) = k log var(a[:k]) + (n - k) log var(a[k:]).
    """
    times, amplitudes = np.full(len(samples), np.nan), np.zeros(len(samples))
    sizes = np.abs(samples)
    peaks = sizes.max(axis=1, initial=0)
    live = np.flatnonzero(np.isfinite(peaks) & (peaks > 0))
    if not len(live):
        return FirstBreaks(times, amplitudes, np.nan)
    starts = (sizes[live] > _MUTED * peaks[live, None]).argmax(axis=1)
    traces = np.asarray(samples[live] / peaks[live, None], np.float32)
    traces -= traces.mean(axis=1, keepdims=True)
    amplitudes[live] = peaks[live] * np.sqrt(np.einsum("ij,ij->i", traces, traces) / time.size)
    frequency = dominant_frequency(traces[:: max(len(live) // _SPECTRA, 1)], time.step)
    period = 1 / max(frequency, 1 / (time.size * time.step))
    window = max(round(period / 2 / time.step), _LEAST_WINDOW)
    # Zeros of one length are a shifted record's padding, but a mute's edge follows the offset.
    if np.ptp(np.quantile(starts, [0.1, 0.6])) > window:
        return FirstBreaks(times, amplitudes, period, muted=True)
    first = int(np.median(starts))
    traces = np.ascontiguousarray(traces[:, first:])
    if traces.shape[1] < 3 * window:
        return FirstBreaks(times, amplitudes, period)
    # Near the source nothing comes before the onset, so the other traces must tell the noise.
    noise = np.median(peaks[live] * traces[:, :window].std(axis=1).astype(np.float64))
    noises = (noise / peaks[live]).clip(0, 1) ** 2
    stride = max(window // _TRIALS, 1)
    scores = _scores(traces, noises, window, stride)
    path = stride * _best_path(scores, _STEP_COST * stride / window)
    onsets = _onsets(traces, noises, path, window)
    times[live] = np.where(onsets < 0, np.nan, time.start + time.step * (first + onsets))
    return FirstBreaks(times, amplitudes, period)


@kernel
def _scores(traces: Samples, noise: Floats, window: int, stride: int) -> Floats:
    count, size = traces.shape
    scores = np.empty((count, (size - window) // stride))
    energy, ratios = np.zeros(size + 1), np.empty(scores.shape[1])
    lag, plain, chance = window // stride + 1, np.log(_PLAIN), np.log(_CHANCE)
    fading = np.exp(-stride / window / _FADING)
    for trace in range(count):
        for k in range(size):
            energy[k + 1] = energy[k] + traces[trace, k] ** 2
        earlier = recent = 0.0
        for trial in range(len(ratios)):
            k = trial * stride
            back = min(k, 4 * window)
            prior = max(window / 2 - back, 0.0)
            before = (energy[k] - energy[k - back] + prior * noise[trace]) / (back + prior)
            after = (energy[k + window] - energy[k]) / window
            ratios[trial] = ratio = np.log((after + _FLOOR**2) / (before + _FLOOR**2))
            if trial >= lag:
                recent = max(fading * recent, min(ratios[trial - lag], plain) - chance)
                earlier = max(earlier, recent)
            score = min(ratio, plain) + 0.1 * ratio - recent - _LASTING * earlier
            scores[trace, trial] = max(score, 0.0)
    return scores


@kernel
def _best_path(scores: Floats, step_cost: float) -> Ints:
    count, size = scores.shape
    totals, reach = scores.copy(), np.empty(size)
    for trace in range(1, count):
        reach[0] = totals[trace - 1, 0]
        best = reach[0]
        for k in range(1, size):
            reach[k] = max(totals[trace - 1, k], reach[k - 1] - step_cost)
            best = max(best, reach[k])
        for k in range(size - 2, -1, -1):
            reach[k] = max(reach[k], reach[k + 1] - step_cost)
        for k in range(size):
            totals[trace, k] += max(reach[k], best - _JUMP_COST)
    path = np.zeros(count, np.int64)
    for trace in range(count - 1, -1, -1):
        best = -1e30
        for k in range(size):
            total = totals[trace, k]
            if trace < count - 1:
                total -= min(step_cost * abs(k - path[trace + 1]), _JUMP_COST)
            if total > best:
                best, path[trace] = total, k
    return path


@kernel
def _onsets(traces: Samples, noise: Floats, path: Ints, window: int) -> Floats:
    """In samples, and negative where there is no clear one."""
    count, size = traces.shape
    onsets = np.full(count, -1.0)
    sums, squares = np.zeros(3 * window + 1), np.zeros(3 * window + 1)
    for trace in range(count):
        low = max(path[trace] - 2 * window, 0)
        n = path[trace] + window - low
        base = traces[trace, low : max(path[trace] - window // 2, low + _LEAST_QUIET)].mean()
        for k in range(n):
            value = min(max(traces[trace, low + k] - base, -_CLIP), _CLIP)
            sums[k + 1], squares[k + 1] = sums[k] + value, squares[k] + value**2
        # Without a floor, the pick would come the earlier the less noise there is.
        floor = _QUIET * squares[n] / n + 1e-12
        least, onset = 1e30, 0
        for k in range(_LEAST_QUIET - 1, n - 1):
            level = sums[k] / k
            before = squares[k] / k - level**2
            after = (squares[n] - squares[k] - 2 * level * (sums[n] - sums[k])) / (n - k) + level**2
            aic = k * np.log(abs(before) + floor) + (n - k) * np.log(abs(after) + floor)
            if aic < least:
                least, onset = aic, low + k
        if onset < _LEAST_QUIET:
            continue
        back, ahead = max(onset - 2 * window, 0), min(onset + window, size)
        before = after = 0.0
        for k in range(back, onset):
            before += (traces[trace, k] - base) ** 2 / (onset - back)
        for k in range(onset, ahead):
            after += (traces[trace, k] - base) ** 2 / (ahead - onset)
        if onset < 2 * window:  # So short a stretch may be quiet by chance.
            before = max(before, noise[trace])
        if after > _CLEAR * before + _FLOOR**2:
            onsets[trace] = onset - 1  # The last quiet sample.
    return onsets
