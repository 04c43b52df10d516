"""Find first breaks and ground roll, from a sample of the line's traces."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Gather, Ints, Mask, dominant_frequency, significant
from moveout.data.near_surface import SHORT_SPREAD
from moveout.preprocess.agc import Agc
from moveout.preprocess.filtering import peak
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.flow import Flow
from moveout.preprocess.ground_roll import GroundRoll
from moveout.runtime import scipy

_SAMPLED_CMPS, _SAMPLED_TRACES, _MIN_TRACES = 12, 400, 9
# In dominant periods: how long first breaks ring, and how late they can start at zero offset.
_RINGING, _LATEST_START = 2.0, 3.0
# Under a short spread the shallowest reflection follows so closely that only so many are muted.
_MAIN_LOBES = 1.0
_DROWNED = 2  # Of the five ranges of offset that onsets are timed in.
_SOIL_DELAY = 0.45  # The most of its time that the farthest first break can spend in the soil.
_LOUDER = 3.0  # First breaks have this many times the power of what follows, at all offsets.
_SILENT = 1e-5  # Of a trace's peak. Only modelled data are so quiet.
_WINDOWS = 80
_BANDS_AN_OCTAVE, _VELOCITY_STEP = 3, 0.08
# In those steps: how far the usual level is sought, and the widest gap between two modes.
_SIDE, _GAP = 18, 5
_WIDEST = 2.5  # The cone's fast edge, over its loudest velocity.
_FASTEST_ROLL = 2500.0  # m/s
# Over the reflections' power at the same time and frequency: at the cone's middle, and its edges.
_ROLL, _ROLL_EDGE = 9.0, 2.2


def sampled_traces(flow: Flow) -> Gather:
    """Live traces from all along the line, in order of distance, each at a peak of 1."""
    gathers = [flow.single.signal(cdp) for cdp in flow.survey.index.spread_evenly(_SAMPLED_CMPS)]
    samples = np.concatenate([gather.samples for gather in gathers])
    distances = np.abs(np.concatenate([gather.offsets for gather in gathers]))
    rows = np.flatnonzero(samples.any(axis=1))
    rows = rows[np.argsort(distances[rows], kind="stable")][:: len(rows) // _SAMPLED_TRACES + 1]
    scaled = [samples[row] / peak(samples[row]) for row in rows]
    return Gather(np.reshape(scaled, (-1, samples.shape[1])), distances[rows], gathers[0].time)


def find_first_breaks(traces: Gather, metres: float = 1.0) -> FirstBreaks | None:
    """The mute under a loud onset that moves out from near time zero, no later than a line.

    Its velocity is round in the unit that is so many `metres`, as those of ground roll are.
    """
    time, x = traces.time, traces.offsets
    if traces.fold < _MIN_TRACES or np.ptp(x) < 0.5 * x.max():
        return None
    period = 1 / dominant_frequency(Agc.default_for(time).apply(traces).samples, time.step)
    is_short = x.max() < SHORT_SPREAD
    width = max(round(_RINGING * period / time.step), 2)
    # Sizes and not squares, so that a loud late event does not outweigh the onset.
    sums = np.pad(
        np.abs(traces.samples).cumsum(axis=1, dtype=np.float64), ((0, 0), (1, 5 * width)), "edge"
    )
    sums[:, 0] = 0
    steps, rows = np.arange(time.size), np.arange(traces.fold)
    after = (sums[:, width:][:, steps] - sums[:, steps]) / width
    before = sums[:, steps.clip(width // 4 + 1)] / steps.clip(width // 4 + 1)
    onsets = (after / (before + 0.02 * after.max(axis=1, keepdims=True) + 1e-30)).argmax(axis=1)
    later = (sums[rows, onsets + 5 * width] - sums[rows, onsets + width]) / (4 * width)
    later = np.maximum(later, np.median(after, axis=1))
    louder, times = (after[rows, onsets] / (later + 1e-30)) ** 2, time.values[onsets]
    parts = np.array_split(rows, 6)[1:]  # The nearest traces have the source's own noise.
    if min(np.median(louder[part]) for part in parts) < _LOUDER:
        return None
    xs, ts = (np.array([np.median(values[part]) for part in parts]) for values in (x, times))
    if is_short:  # Near the source, ground roll can drown the onset, and then it comes too late.
        late = np.flatnonzero(ts[:_DROWNED] > ts[_DROWNED])
        xs, ts = (values[late.max(initial=-1) + 1 :] for values in (xs, ts))
    if ts[-1] <= ts[0] + period or xs[-1] <= xs[0]:
        return None
    slowness = (ts[-1] - ts[0]) / (xs[-1] - xs[0])
    intercepts = ts - slowness * xs
    # Dry soil delays a refraction by several periods, but the farthest onset is far later still.
    latest = max(_LATEST_START * period, _SOIL_DELAY * ts[-1] * is_short)
    # A reflection would sag below that line, or start late.
    if intercepts.min() < intercepts[0] - period / 2 or not -period < intercepts[0] < latest:
        return None
    ringing = _MAIN_LOBES if is_short else _RINGING
    delay = min(intercepts.max(), intercepts[0] + period) + ringing * period
    return FirstBreaks(significant(1 / slowness / metres, 3) * metres, significant(max(delay, 0)))


def find_ground_roll(traces: Gather, metres: float = 1.0) -> tuple[GroundRoll, float] | None:
    """The cone of slow arrivals that stand above all else, with their amplitude over the rest.

    In each band, ln power is split by medians into a part for each time and a part for each
    apparent velocity x / t. Ground roll is a bump in the latter.
    """
    time, x = traces.time, traces.offsets
    width = max(time.size // _WINDOWS, 2)
    if traces.fold < _MIN_TRACES or time.size < 8 * width or time.end <= 0:
        return None
    hertz, power = _band_power(traces, width)
    times = time.start + time.step * width * (np.arange(power.shape[2]) + 0.5)
    live = traces.live_mask()[:, width // 2 :: width][:, : len(times)]
    live &= (times > 0.1 * time.end) & (x[:, None] > 0.05 * x.max())
    rows, columns = np.nonzero(live)
    if len(rows) < 100:
        return None
    logs = np.log(x[rows] / times[columns])
    bins = ((logs - logs.min()) / _VELOCITY_STEP).astype(np.int64)
    velocities = np.exp(logs.min() + _VELOCITY_STEP * (np.arange(bins.max() + 1) + 0.5))
    levels = np.log(power[:, rows, columns] + 1e-4 * power.mean(axis=(1, 2))[:, None] + 1e-30)
    by_time = _medians(levels, columns)
    for _ in range(3):
        by_velocity = _medians(levels - by_time[:, columns], bins)
        by_time = _medians(levels - by_velocity[:, bins], columns)
    # Bands that hold next to nothing say nothing, however great their ratios.
    strengths = by_velocity + np.median(by_time[:, columns], axis=1)[:, None]
    bump = _highest_bump(by_velocity, strengths, velocities < _FASTEST_ROLL)
    if bump is None:
        return None
    band, middle, excess = bump
    # Shallow reflections crowd along the first arrivals too, but at higher frequencies.
    if band >= (strengths - excess)[:, middle].argmax() or excess[band, middle] < np.log(_ROLL):
        return None
    bands = _run_about(excess[:, middle] > np.log(_ROLL), band)
    loud = (excess[bands] > np.log(_ROLL_EDGE)).any(axis=0)
    loud |= scipy.ndimage.binary_closing((excess[bands] > np.log(_ROLL)).any(axis=0), np.ones(_GAP))
    inside = _run_about(loud & (velocities < _WIDEST * velocities[middle]), middle)
    slowest, fastest = velocities[inside][[0, -1]] * np.exp(
        [-_VELOCITY_STEP / 2, _VELOCITY_STEP / 2]
    )
    slowest, fastest = (significant(v / metres) * metres for v in (slowest, fastest))
    step = GroundRoll(slowest, fastest, significant(1.25 / hertz[band]))
    step = replace(step, decay=decay_power(replace(step, decay=2).apply(traces)))
    return step, float(np.exp(excess[band, middle] / 2))


def decay_power(traces: Gather) -> float:
    """The power of time by which the quieter traces' amplitudes fall, to the nearest half."""
    time, count = traces.time, 12
    if (width := time.size // count) < 2 or time.end <= 0 or not traces.fold:
        return 0.0
    sizes = (
        np.abs(traces.samples[:, : count * width]).reshape(traces.fold, count, width).mean(axis=2)
    )
    levels = np.quantile(sizes / (np.median(sizes, axis=1, keepdims=True) + 1e-30), 0.35, axis=0)
    times = time.start + time.step * width * (np.arange(count) + 0.5)
    late = (times > 0.35 * time.end) & (levels > 0)
    if late.sum() < 4 or np.median(sizes) < _SILENT:
        return 0.0
    slope = -np.polyfit(np.log(times[late]), np.log(levels[late]), 1)[0]
    return float(np.clip(round(2 * slope - 0.3) / 2, 0, 3))


def _band_power(traces: Gather, width: int) -> tuple[Floats, Floats]:
    """The bands' middles in Hz, and power[band, trace, window], in windows of `width` samples."""
    time, count = traces.time, traces.time.size // width
    length = scipy.fft.next_fast_len(time.size + time.size // 4, real=True)
    octaves = np.log2(scipy.fft.rfftfreq(length, time.step).clip(1e-3))
    middles = np.arange(
        np.log2(12 / (time.size * time.step)), octaves[-1] - 0.5, 1 / _BANDS_AN_OCTAVE
    )
    spectra, power = scipy.fft.rfft(traces.samples, length), []
    for middle in middles:
        response = np.cos(np.pi / 2 * (1.5 * (octaves - middle)).clip(-1, 1)) ** 2
        band = scipy.fft.irfft(spectra * response.astype(np.float32), length)[:, : count * width]
        power.append((band.reshape(len(band), count, width) ** 2).mean(axis=2, dtype=np.float64))
    # Traces are levelled by their quieter parts, where the ground roll is not.
    quiet = np.quantile(np.sum(power, axis=0)[:, count // 4 :], 0.3, axis=1, keepdims=True)
    return 2**middles, np.array(power) / (quiet + 1e-4 * np.mean(power))


def _medians(values: Floats, groups: Ints) -> Floats:
    """[band, group], of `values[band, cell]`. A group with too few cells takes its neighbours'."""
    counts = np.bincount(groups)
    parts = np.split(values[:, np.argsort(groups, kind="stable")], counts.cumsum()[:-1], axis=1)
    known = np.flatnonzero(counts >= min(5, counts.max()))
    medians = np.array([np.median(parts[group], axis=1) for group in known]).T
    return np.array([np.interp(np.arange(len(counts)), known, row) for row in medians])


def _highest_bump(
    levels: Floats, strengths: Floats, allowed: Mask
) -> tuple[int, int, Floats] | None:
    """Its band and velocity, and the `levels[band, velocity]` over those of the slower cells."""
    best, found = -np.inf, None
    for band, row in enumerate(levels):
        for place in _prominent(row, np.log(_ROLL)):
            if allowed[place] and strengths[band, place] > best:
                best, found = strengths[band, place], (band, place)
    if found is None or best < strengths[:, allowed].max() - np.log(_ROLL):
        return None
    band, place = found
    slow = levels[:, : place + 1][:, -_SIDE:]
    # Another mode may lie beside it, so each side's level is that of its quietest part.
    base = np.max(
        [np.quantile(side, 0.25, axis=1) for side in (slow, levels[:, place:][:, :_SIDE])], axis=0
    )
    return band, int(place), levels - base[:, None]


def _prominent(values: Floats, height: float) -> list[int]:
    """The maxima that stand so high on both sides. SciPy's version takes a second to import."""

    def falls(side: Floats) -> bool:
        below = np.logical_and.accumulate(side <= side[0])
        return bool(side[0] - side[below].min() >= height)

    rising = np.flatnonzero(np.diff(values) > 0) + 1
    return [n for n in rising.tolist() if falls(values[n:]) and falls(values[n::-1])]


def _run_about(mask: Mask, place: int) -> Mask:
    """The unbroken run of `mask` that holds `place`, and that place itself."""
    mask = mask | (np.arange(len(mask)) == place)
    runs = np.cumsum(~mask)
    return np.asarray(mask & (runs == runs[place]))
