"""Following a wavelet from trace to trace.

Traces are read at POINTS points a period, so that every scale of survey is tracked alike.
A `place` is a time in samples, and `step` is the samples from one point to the next.
"""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel

POINTS = 16
HALF = 3 * POINTS  # A window has so many points on either side of its middle.
_PERIODS = np.arange(-HALF, HALF + 1) / POINTS
# The wavelet alone times an event. Its neighbours tell it from another that looks the same.
NARROW = np.cos(np.pi / 2 * (_PERIODS / 1.25).clip(-1, 1)) ** 2
WIDE = np.cos(np.pi / 2 * _PERIODS / 3) ** 2

_GATE, _LOOK = 5, 2 * POINTS  # Points from the forecast: to the event, and to any rival.
_ALIKE, _AS_BEFORE = 0.36, 0.65  # The least correlation: outright, and over that of late.
_RIVAL, _RIVALS = 0.1, 3  # A match better by so much, on so many traces, lies across a fault.
_CHANCE, _BY_NOISE = 0.6, 0.8  # Noise matches so well at some lag, and widens that margin.
_FADED, _GONE = 0.2, 0.03  # The least amplitude: over that of late, and over that at the seed.
_SWOLLEN = 3.5  # The most amplitude over that of late. More is a stronger event cutting across.
_LOBE = 0.15  # The least height of the lobe followed, over the greatest in its wavelet.
_BRIDGE, _DEAD = 6.0, 0.6  # The most traces to bridge, and what a dead one counts for.
_LANDING = 3  # So many good traces in a row make a bridge safe.
# A track ends only where its correlations have made up all that they fell short of _SURE, and
# _OWED for a bridge, since noise passes for the event on a few traces now and then.
_SURE, _OWED = 0.52, 0.3
_RENEWAL, _MEMORY = 0.15, 0.08  # A trace's share: in the pilot, and in what is "of late".
# Gains of two alpha-beta filters: a steady one for jitter, and a quick one for tight folds.
_ALPHA, _BETA = (0.42, 0.9), (0.1, 0.6)
_QUICKER = (
    0.7  # The quick one is used while its squared errors are below this share of the other's.
)


@kernel
def read_window(samples: Samples, row: int, place: float, step: float, out: Floats) -> None:
    """Fill `out` with the trace round `place`, by cubic convolution, and zeros beyond its ends."""
    parts = max(int(step + 0.5), 1)  # Averaged, or noise in fine sampling would be aliased.
    last = samples.shape[1] - 1
    for point in range(len(out)):
        total = 0.0
        for part in range(parts):
            at = place + step * (point - len(out) // 2 + (part + 0.5) / parts - 0.5)
            k = int(at)
            if at >= 0 and 0 <= k < last:
                a, b = float(samples[row, max(k - 1, 0)]), float(samples[row, k])
                c, d = float(samples[row, k + 1]), float(samples[row, min(k + 2, last)])
                u = at - k
                bend = 2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)
                total += b + 0.5 * u * (c - a + u * bend)
        out[point] = total / parts if abs(total) < np.inf else 0.0
    if parts > 1:  # So finely sampled a trace has only noise at the highest frequencies.
        before = out[0]
        for point in range(1, len(out) - 1):
            before, out[point] = out[point], 0.25 * (before + 2 * out[point] + out[point + 1])


@kernel
def crest(values: Floats, middle: int, most: int) -> float:
    """Points from `middle` to the highest peak within `most` of it, or `most` + 1 if none is."""
    found, height = most + 1.0, -1e300
    for k in range(middle - most, middle + most + 1):
        a, b, c = values[k - 1], values[k], values[k + 1]
        if b > a and b >= c and b > height:
            found, height = k - middle + 0.5 * (a - c) / (a - 2 * b + c), b
    return found


@kernel
def _correlate(pilot: Floats, trace: Floats, taper: Floats, out: Floats) -> None:
    """out[lag] = Σ w p a / sqrt(Σ w p² Σ w a²), with no lag in the middle."""
    own, first = 0.0, (len(trace) - len(pilot) - len(out) + 1) // 2
    energy = np.empty(len(out))
    for lag in range(len(out)):
        out[lag] = energy[lag] = 0.0
    for k in range(len(pilot)):
        if taper[k] > 1e-9:
            weight, weighted, part = taper[k], taper[k] * pilot[k], trace[first + k :]
            own += weighted * pilot[k]
            for lag in range(len(out)):  # Innermost, so that it runs as vectors.
                out[lag] += weighted * part[lag]
                energy[lag] += weight * part[lag] * part[lag]
    for lag in range(len(out)):
        out[lag] /= np.sqrt(own * energy[lag] + 1e-300)


@kernel
def follow(
    samples: Samples,
    row: int,
    way: int,
    place: float,
    dip: float,
    step: float,
    sign: float,
    pilot: Floats,
    level: float,
    places: Floats,
    windows: Floats,
) -> None:
    """Follow a peak of `sign` × samples from `row`, by `way` (±1) rows and about `dip` samples.

    `pilot` is its wavelet, which is renewed on the way, and `level` its amplitude. Each trace that
    shows it gets its place in `places`, and its wavelet, peak upwards, in windows[row, point].
    Other rows keep a negative place.
    """
    trace, window = np.empty(len(pilot) + 2 * _LOOK), np.empty(len(pilot))
    near, far = np.empty(2 * _GATE + 3), np.empty(2 * _LOOK + 1)
    forecasts, dips, errors = np.empty(2), np.empty(2), np.empty(2)
    for n in range(2):
        forecasts[n], dips[n], errors[n] = place, dip, n * step**2
    floor, usual, missed, surplus = _GONE * level, 0.7, 0.0, 0.0
    rivals, run, safe = 0, _LANDING, row - way
    while 0 <= row < len(samples) and missed <= _BRIDGE and rivals < _RIVALS:
        quick = errors[1] < _QUICKER * errors[0] and run >= _LANDING
        forecast = forecasts[1] if quick else forecasts[0]
        read_window(samples, row, forecast, step, trace)
        for k in range(len(trace)):
            trace[k] *= sign
        _correlate(pilot, trace, NARROW, near)
        _correlate(pilot, trace, WIDE, far)
        lag = crest(near, _GATE + 1, _GATE)
        whole = int(lag + _GATE + 1.5) - _GATE - 1
        alike = min(far[_LOOK + whole], near[_GATE + 1 + whole] + _RIVAL) if lag <= _GATE else 0.0
        least, best = max(_ALIKE, _AS_BEFORE * usual), 0.0
        for k in range(len(far)):
            best = max(best, far[k])
        rival = best > max(alike + _RIVAL + _BY_NOISE * (1 - usual), _CHANCE, usual - 2 * _RIVAL)
        place = forecast + lag * step
        read_window(samples, row, place, step, window)
        energy = cross = own = tallest = 0.0
        for k in range(len(pilot)):
            energy += WIDE[k] * window[k] ** 2
            cross += NARROW[k] * pilot[k] * window[k] * sign
            own += NARROW[k] * pilot[k] ** 2
            tallest = max(tallest, NARROW[k] * abs(pilot[k]))
        amplitude = cross / own * pilot[HALF]
        if (
            alike > least
            and not rival
            and max(_FADED * level, floor) < amplitude < _SWOLLEN * level
        ):
            for k in range(len(pilot)):
                windows[row, k] = sign * window[k]
                pilot[k] += _RENEWAL * (windows[row, k] / np.sqrt(energy) - pilot[k])
            shift = crest(pilot, HALF, 2)
            if shift > 2 or pilot[HALF] < _LOBE * tallest:
                break  # The lobe has merged with another, or died away.
            # Keeping the pilot's peak in the middle stops small errors from adding up.
            for k in range(1, len(pilot) - 1):
                slope, bend = pilot[k + 1] - pilot[k - 1], pilot[k + 1] + pilot[k - 1]
                window[k] = pilot[k] + 0.5 * shift * (slope + shift * (bend - 2 * pilot[k]))
            for k in range(1, len(pilot) - 1):
                pilot[k] = window[k]
            places[row] = place
            usual += _MEMORY * (alike - usual)
            level += _MEMORY * (min(amplitude, 1.5 * level) - level)
            for n in range(2):
                error = place - forecasts[n]
                errors[n] += _RENEWAL * (error**2 - errors[n])
                forecasts[n] += _ALPHA[n] * error + shift * step
                dips[n] += _BETA[n] * error
            run += 1
            surplus = min(surplus + alike - _SURE, 0.0)
            if run >= _LANDING:
                safe, missed, rivals = row if surplus == 0 else safe, 0.0, 0
            else:
                missed = max(missed - 0.5, 0.0)
        else:
            if errors[1] < 0.25 * errors[0]:
                forecasts[0], dips[0] = forecasts[1], dips[1]
            run, rivals, surplus = 0, rivals + rival, min(surplus, -_OWED)
            missed += 1.0 if energy > 0 else _DEAD
        for n in range(2):
            forecasts[n] += dips[n]
        row += way
    for unsafe in range(safe + way, min(max(row + way, -1), len(samples)), way):
        places[unsafe] = -1.0
