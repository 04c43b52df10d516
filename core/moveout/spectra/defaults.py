"""Parameters estimated from the data, so that an unknown file gives a readable spectrum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from moveout.data import Gather, Survey, significant
from moveout.errors import require_positive
from moveout.preprocess.conditioning import Conditioning, condition, conditioned_gather
from moveout.runtime import Progress, silent, stage
from moveout.spectra.events import find_events
from moveout.spectra.scan import scan_velocities, sweep
from moveout.spectra.settings import MAX_WINDOW_SAMPLES, Measure, ScanSettings

PERIODS_A_WINDOW = 1.2
_TRIAL_VELOCITIES = 160
_USUAL_RANGE = (1400.0, 5000.0)
# From dry soil to the fastest rock in a file that is in feet and does not say so.
_SEARCHED = np.geomspace(150, 24000, 420)
_PROCESSED_FOLD, _RAW_FOLD = 20, 100
_WIDEST_SUPERGATHER = 9
_RAW_DECAY, _RAW_SPREAD = 3.0, 6.0


def estimate_parameters(
    survey: Survey, progress: Progress = silent
) -> tuple[Conditioning, ScanSettings]:
    """What the window starts a new project with."""
    conditioning = estimate_conditioning(survey)
    read = partial(conditioned_gather, survey, conditioning=conditioning)
    return conditioning, estimate_line_scan(survey, survey.index.central, read, progress)


def estimate_line_scan(
    survey: Survey, cdp: int, read: Callable[[int], Gather], progress: Progress = silent
) -> ScanSettings:
    """A window and SVD weight that suit `cdp`, and a range that suits the whole line."""
    gathers = [read(at) for at in _sample_cdps(survey, cdp)]
    scan = estimate_scan(gathers, stage(progress, 0, 0.7))
    weight = scan_velocities(gathers[0], scan, [Measure.SVD], stage(progress, 0.7, 1)).svd_weight
    assert weight is not None
    return replace(scan, svd_slope=weight.slope, svd_threshold=weight.threshold)


def _sample_cdps(survey: Survey, first: int) -> list[int]:
    """`first`, and one CMP towards each end of the well-covered part of the line."""
    index = survey.index
    covered = index.cdps[index.folds >= 0.6 * index.folds.max()]
    ends = (int(covered[int(len(covered) * share)]) for share in (0.1, 0.9))
    return list(dict.fromkeys([first, *ends]))


def estimate_conditioning(survey: Survey) -> Conditioning:
    """A supergather where fold is low; AGC and a band-pass where the traces look raw."""
    cdp = survey.index.central
    gather = conditioned_gather(survey, cdp, Conditioning(_supergather(survey, _RAW_FOLD)))
    # The bursts of blended records would pass for raw amplitudes, and are about to be removed.
    if survey.options.schedule or not _looks_raw(gather):
        return Conditioning(_supergather(survey, _PROCESSED_FOLD))
    agc = significant(survey.time.size * survey.time.step / 6, 1)
    frequency = dominant_frequency(condition(gather, Conditioning(agc=agc)))
    # Ground roll lies below the reflections' band, and ambient noise above it.
    band = (significant(0.6 * frequency), significant(2.4 * frequency))
    return Conditioning(_supergather(survey, _RAW_FOLD), band, agc=agc)


def _supergather(survey: Survey, wanted_fold: int) -> int:
    """The fewest CMPs, an odd number, that reach the fold without smearing the geology."""
    index = survey.index
    if survey.cdp_spacing:
        widest = int(0.15 * np.abs(index.offsets).max() / survey.cdp_spacing)
    else:
        # Numbers far apart mean analysis locations, not neighbours.
        widest = _WIDEST_SUPERGATHER if index.step <= 2 else 1
    most = max(min(widest, len(index.cdps), _WIDEST_SUPERGATHER) - 1, 0) | 1
    return min(math.ceil(wanted_fold / index.folds.max()) | 1, most)


def _looks_raw(gather: Gather) -> bool:
    """Whether amplitudes fall steeply with time, or differ widely between traces."""
    size = np.abs(gather.samples)
    spans = [row[first:stop] for row, (first, stop) in zip(size, gather.live, strict=True)]
    levels = [[np.median(part) for part in np.array_split(s, 3)] for s in spans if len(s) >= 3]
    if not levels:
        return False
    early, _, late = np.transpose(levels)
    # Only modelled data are this silent between events, and gain would only lift their rounding.
    if np.median(early) < 5e-3 * np.median(size.max(axis=1)):
        return False
    quiet, loud = np.quantile(early, [0.1, 0.9])
    return bool(np.median(early) > _RAW_DECAY * np.median(late) or loud > _RAW_SPREAD * quiet)


def dominant_frequency(gather: Gather) -> float:
    """The centre, in Hz, of the power that stands above the noise floor."""
    samples = gather.samples.astype(np.float64)
    samples -= samples.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(samples)) ** 2
    power = (power / np.maximum(power.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
    frequency = np.fft.rfftfreq(gather.time.size, gather.time.step)
    signal = np.maximum(power - 1.5 * np.median(power), 0)
    if not signal.any():
        return 0.125 / gather.time.step
    return float(np.average(frequency, weights=signal))


def complete_scan(
    gather: Gather,
    vmin: float | None = None,
    vmax: float | None = None,
    dv: float | None = None,
    window: float | None = None,
    **others: Any,
) -> ScanSettings:
    """A scan of the parameters given, with the rest estimated from the gather."""
    if vmin is None or vmax is None:
        found = estimate_scan([gather])
    else:
        found = ScanSettings(*_USUAL_RANGE, 100, estimate_window(gather))
    found = with_range(found, vmin, vmax, dv)
    return replace(found, window=found.window if window is None else window, **others)


def with_range(
    scan: ScanSettings, vmin: float | None, vmax: float | None, dv: float | None
) -> ScanSettings:
    """`scan` with the values given. One limit may lie outside its range, and moves the other."""
    require_positive("lowest velocity", vmin)
    require_positive("highest velocity", vmax)
    low = vmin or min(scan.vmin, (vmax or math.inf) / 1.5)
    high = vmax or max(scan.vmax, 1.5 * (vmin or 0))
    if dv is None:
        dv = velocity_step(low, high) if high > low and (vmin or vmax) else scan.dv
    return replace(scan, vmin=low, vmax=high, dv=dv)


def estimate_window(gather: Gather) -> float:
    time = gather.time
    samples = time.odd_samples(PERIODS_A_WINDOW / dominant_frequency(gather))
    longest = min(MAX_WINDOW_SAMPLES, time.size // 4 | 1)
    return round(min(max(samples, 3), longest) * time.step, 9)


def estimate_scan(gathers: Sequence[Gather], progress: Progress = silent) -> ScanSettings:
    """A window from the first gather, and a range that holds the events of all with a margin."""
    window = estimate_window(gathers[0])
    found: list[float] = []
    for done, gather in enumerate(gathers):
        share = stage(progress, done / len(gathers), (done + 1) / len(gathers))
        found += _event_velocities(gather, window, share)
    low, high = _USUAL_RANGE
    if found:
        # Ground roll and chance alignments lie far below the reflections.
        reflections = [velocity for velocity in found if velocity > 0.3 * np.median(found)]
        slowest, fastest = np.quantile(reflections, [0.03, 0.95], method="nearest")
        low, high = 0.75 * slowest, max(1.35 * fastest, 2 * slowest)
    grain = 10 ** math.floor(math.log10(low) - 0.5)
    low, high = math.floor(low / grain) * grain, math.ceil(high / grain) * grain
    return ScanSettings(float(low), float(high), velocity_step(low, high), window)


def velocity_step(vmin: float, vmax: float, trials: int = _TRIAL_VELOCITIES) -> float:
    """A round step that gives about so many trial velocities."""
    exact = (vmax - vmin) / trials
    decade = 10.0 ** math.floor(math.log10(exact))
    return decade * min((1, 2, 2.5, 5, 10), key=lambda step: abs(math.log(step * decade / exact)))


def _event_velocities(gather: Gather, window: float, progress: Progress) -> list[float]:
    """The velocities of the events that are clear of the noise and that the offsets resolve."""
    result = sweep(gather, ScanSettings(*_USUAL_RANGE, 100, window), _SEARCHED, [], progress)
    semblance = result.semblance
    times, columns = find_events(semblance, result.power, gather.time.odd_samples(window))
    peaks = semblance[times, columns]
    # An event that stays coherent at any higher velocity tells nothing of the range.
    resolved = semblance[times, -1] < 0.5 * peaks
    # Noise has a semblance near 1 / fold.
    t0 = gather.time.values[times, np.newaxis]
    arrival = np.hypot(t0, gather.offsets / _SEARCHED[columns, np.newaxis])
    fold = (gather.is_live_at(arrival) & (arrival < 1.5 * t0)).sum(axis=1)
    clear = resolved & (peaks * fold > 5) & (fold >= gather.fold / 5)
    if not clear.any():
        return []
    clear &= peaks > 0.4 * peaks[clear].max()
    return [float(velocity) for velocity in _SEARCHED[columns[clear]]]
