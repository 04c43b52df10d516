"""One event of a stacked section, tracked both ways from a seed.

Every length is a share of the period at the seed and every level a ratio. In doubt the track
ends, since a wrong horizon is far worse than a short one.
"""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.depth.horizons.breaks import sums, unbroken
from moveout.depth.horizons.following import HALF, NARROW, POINTS, WIDE, crest, follow, read_window
from moveout.errors import InputError, require_within
from moveout.runtime import scipy

_SIDE = 6  # Traces on either side of the seed that tell its period, dip and wavelet.
_FIRST_WINDOW, _LEAST_PERIOD = 256, 2.5  # Samples.
_DIPS = np.arange(-14, 15) / 2  # Points a trace.
# Middle, half width and weight of each slant stack. In a tight fold only a few traces line up, and
# beside a fault only those on one side.
_APERTURES = (0, _SIDE, 1.0), (0, _SIDE // 2, 0.9), (-_SIDE, _SIDE, 0.8), (_SIDE, _SIDE, 0.8)
_COHERENT = 0.33  # The least semblance at a seed, once what noise would give is taken off.
_STRONGER = 1.25  # A lobe must be so much higher than the one clicked to be taken instead.
_TAIL, _DUST = 0.015, 2e-4  # The least height of a lobe: over any near it, and any in its trace.
_NEAR, _TRACE = 6 * POINTS, 2048  # How far those are sought: in points, and in samples.
_LEAST_TRACES = 5
_MIX = 3  # Traces on either side that help to find a trace's peak.
_STIFFNESS = np.geomspace(0.01, 1000, 11)
_LEEWAY = 3.0  # Smoothing moves no time by more standard errors than this.


@dataclass(frozen=True, eq=False)
class _Lobe:
    """A peak (`sign` 1) or trough at `place` samples, which dips by `dip` samples a trace."""

    place: float
    dip: float
    sign: float
    height: float
    wavelet: Floats


def track_event(samples: Samples, time: Axis, row: int, seed: float, reach: float = 0.0) -> Floats:
    """[CMP]: the time in s of the peak or trough of samples[CMP, time] that is near `seed` s.

    It is sought at `row`, within half a period or `reach` s, and is NaN where it is lost. Each
    trace a is timed by the lag with the most Σ w p a / sqrt(Σ w p² Σ w a²), where w is a taper
    and the pilot p is a running mean of the wavelets behind it.
    """
    require_within("reach", reach, 0, np.inf)
    refusal = InputError(
        f"No event is near {seed:.4g} s." if seed < 0.1 else f"No event is near {seed:.3f} s.",
        "Choose a peak or trough that runs across several CMPs.",
    )
    if not (0 <= row < len(samples) and time.start <= seed <= time.end):
        raise refusal
    row, place = int(row), float((seed - time.start) / time.step)
    samples = np.asarray(samples, np.float32)
    span = float(min(reach / time.step, time.size))
    step = _period(samples[max(row - _SIDE, 0) : row + _SIDE + 1], place, span) / POINTS
    lobe = _lobe(samples, row, place, step, span) if step else None
    if lobe is None:
        raise refusal
    places, windows = np.full(len(samples), -1.0), np.zeros((len(samples), 2 * HALF + 1))
    for way in (-1, 1):
        start = row, way, lobe.place, way * lobe.dip, step, lobe.sign
        follow(samples, *start, lobe.wavelet.copy(), lobe.height, places, windows)
    rows = np.flatnonzero(places >= 0)
    if len(rows) >= _LEAST_TRACES:
        rows = rows[unbroken(rows, places[rows] / step / POINTS, windows[rows], row)]
    if len(rows) < _LEAST_TRACES or not rows[0] <= row <= rows[-1]:
        raise refusal
    smooth = _smoothed(rows - rows[0], places[rows] + step * _peaks(windows[rows]))
    times = np.full(len(samples), np.nan)
    times[rows[0] : rows[-1] + 1] = time.start + time.step * smooth.clip(0, time.size - 1)
    return times


def _period(traces: Samples, place: float, reach: float) -> float:
    """Σ P² / Σ f P² for the power P round `place`, or 0 if there is none. All are in samples.

    P is what stands above the floor of white noise.
    """
    period = _FIRST_WINDOW / 3
    for _ in range(3):
        half = 3 * period + reach
        k = np.arange(max(int(place - half), 0), min(int(place + half) + 1, traces.shape[1]))
        taper = np.cos(np.pi / 2 * (k - place) / half) ** 2
        part = np.nan_to_num(traces[:, k], posinf=0, neginf=0).astype(np.float64)
        part -= part[:, :1].copy()  # A constant trace must come to zeros, not to rounding errors.
        part = (part - (part @ taper / taper.sum())[:, None]) * taper
        part /= np.linalg.norm(part, axis=1, keepdims=True) + 1e-300
        power = (np.abs(np.fft.rfft(part, 2 * len(k))) ** 2).sum(axis=0)
        weights = (power - min(2 * np.median(power), 0.7 * power.max())).clip(0) ** 2
        if not weights[1:].any():
            return 0.0
        frequency = np.average(np.fft.rfftfreq(2 * len(k)), weights=weights)
        period = float(np.clip(1 / frequency, _LEAST_PERIOD, _FIRST_WINDOW))
    return period


def _lobe(samples: Samples, row: int, place: float, step: float, reach: float) -> _Lobe | None:
    """The lobe meant by a click, from slant stacks round it. `reach` is in samples."""
    within = int(max(POINTS / 2, reach / step)) + 1
    half = within + HALF + 1
    rows = np.arange(max(row - 2 * _SIDE, 0), min(row + 2 * _SIDE + 1, len(samples)))
    traces = np.empty((len(rows), 2 * (half + int(2 * _SIDE * _DIPS[-1])) + 1))
    for each, trace in zip(rows.tolist(), traces, strict=True):
        read_window(samples, each, place, step, trace)
    points = np.arange(-half, half + 1)
    shifts = np.rint(_DIPS[:, None] * (rows - row)).astype(np.int64) + traces.shape[1] // 2
    slanted = traces[np.arange(len(rows))[:, None], shifts[..., None] + points]
    taper = np.interp(np.abs(points) - within + POINTS / 2, np.arange(HALF + 1), NARROW[HALF:])
    sizes = np.sqrt(slanted**2 @ taper)
    slanted /= sizes[..., None] + 1e-300
    best, chosen = _COHERENT, None
    for aside, width, trust in _APERTURES:
        middle = min(max(row + aside, width), len(samples) - 1 - width)
        side = np.abs(rows - middle) <= width
        stacks, live = slanted[:, side].sum(axis=1), (sizes[:, side] > 0).sum(axis=1)
        semblance = (stacks**2 @ taper - live) / (live * (live - 1)).clip(1)
        # Noise lines up more easily on few traces.
        scores = trust * semblance * np.sqrt(live / (2 * _SIDE + 1)) * (live >= _LEAST_TRACES)
        if scores[k := int(scores.argmax())] > best:
            size = np.median(sizes[k, side & (sizes[k] > 0)])
            best, chosen = scores[k], (stacks[k] * size / live[k], _DIPS[k])
    if chosen is None:
        return None
    stack, dip = chosen
    heights, rises = np.abs(stack), np.diff(stack)
    turns = 1 + np.flatnonzero((rises[:-1] * stack[1:-1] > 0) & (rises[1:] * stack[1:-1] <= 0))
    turns = turns[np.abs(turns - half) <= within]
    if not len(turns):
        return None
    nearest, highest = turns[np.abs(turns - half).argmin()], turns[heights[turns].argmax()]
    k = int(highest if heights[highest] > _STRONGER * heights[nearest] else nearest)
    around = samples[rows, max(int(place) - _TRACE, 0) : int(place) + _TRACE]
    loudest = np.median(np.nan_to_num(np.abs(around)).max(axis=1))
    centre = traces.shape[1] // 2 + k - half
    near = np.median(np.abs(traces[:, centre - _NEAR : centre + _NEAR + 1]).max(axis=1))
    if heights[k] < max(_TAIL * near, _DUST * loudest):
        return None
    sign = float(np.sign(stack[k]))
    top = k - half + crest(sign * stack, k, 0)
    wavelet = sign * np.interp(top + np.arange(-HALF, HALF + 1), points, stack)
    wavelet /= np.sqrt(wavelet**2 @ WIDE)
    return _Lobe(float(place + top * step), float(dip * step), sign, float(heights[k]), wavelet)


def _peaks(windows: Floats) -> Floats:
    """Points from the middle of each of windows[trace, point] to the peak of a mix round it."""
    k = np.arange(len(windows))
    near = windows[:, HALF - 3 : HALF + 4]
    mixed = sums(near, (k - _MIX).clip(0), (k + _MIX + 1).clip(max=len(k)))
    top = 1 + mixed[:, 1:-1].argmax(axis=1)
    a, b, c = mixed[k, top - 1], mixed[k, top], mixed[k, top + 1]
    # A flat top or a shoulder has no time of its own, and takes its neighbours' correction.
    clear = (b > a) & (b > c)
    shifts = top[clear] - 3 + 0.5 * (c - a)[clear] / (2 * b - a - c)[clear]
    return np.interp(k, k[clear], shifts) if clear.any() else np.zeros(len(k))


def _smoothed(rows: Ints, places: Floats) -> Floats:
    """[row]: the z with the least Σ (z - place)² + λ Σ (Δ² z)², which also fills missing rows.

    λ has the least of Mallows's Σ (z - place)² + 2 σ² (degrees of freedom). The noise σ comes from
    the median third difference, to which smooth structure adds little.
    """
    size = rows[-1] + 1
    sigma = np.median(np.abs(np.diff(places, 3))) / 0.6745 / np.sqrt(20)
    known, filled = np.zeros(size), np.interp(np.arange(size), rows, places)
    known[rows] = 1
    bands = np.zeros((3, size))
    for band, products in enumerate(([1, 4, 1], [-2, -2], [1])):
        bands[band, : size - band] = np.convolve(np.ones(size - 2), products)
    roughness = (2 * np.sin(np.linspace(0, np.pi / 2, 200))) ** 4
    least, best = np.inf, filled
    for stiffness in _STIFFNESS:
        matrix = stiffness * bands + np.outer([1, 0, 0], known)
        z = scipy.linalg.solveh_banded(matrix, known * filled, lower=True, check_finite=False)
        freedom = np.mean(1 / (1 + stiffness * roughness))
        if (risk := np.mean((z[rows] - places) ** 2) + 2 * sigma**2 * freedom) < least:
            least, best = risk, z
    best[rows] = best[rows].clip(places - _LEEWAY * sigma, places + _LEEWAY * sigma)
    return best
