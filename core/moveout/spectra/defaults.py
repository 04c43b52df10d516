"""Scan settings estimated from the data, so that an unknown file gives a readable spectrum."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from moveout.data import Gather, dominant_frequency, round_step
from moveout.data.near_surface import SHORT_SPREAD
from moveout.nmo import live_after_nmo
from moveout.preprocess import Flow
from moveout.runtime import Progress, silent, stage
from moveout.spectra.events import find_events
from moveout.spectra.measures import MEASURES, SEMBLANCE
from moveout.spectra.scan import scan_velocities, sweep
from moveout.spectra.settings import MAX_WINDOW_SAMPLES, ScanSettings

PERIODS_PER_WINDOW = 1.2  # Longer windows average more noise, and resolve less in time.
_TRIAL_VELOCITIES = 160  # Resolution against the time of a scan.
_FALLBACK_RANGE = (1400.0, 5000.0)  # m/s, from water to hard rock, for when no event is found.
_SHORT_RANGE = (150.0, 2500.0)  # The same under a short spread, from dry soil to weathered rock.
_END_FOLD = 0.6  # Gathers near the line's ends are sampled only where fold is this near full.
_QUANTILES = 0.03, 0.95  # Of the events' velocities, so that a few false ones set no limit.
# From dry soil to the fastest rock in a file that is in feet and does not say so.
_SEARCHED = np.geomspace(150, 24000, 420)
# Under a short spread, shear waves in soft soil are sought too.
_SLOW = np.geomspace(60, 150, 75, endpoint=False)
_SEARCHED_SAMPLES = 40_000  # Bounds the memory of that search.
# Ground roll and chance alignments lie below this share of the median event's velocity.
_SLOWEST_REFLECTION = 0.3
# Room on either side of the events found, for those that were missed and for the peaks' flanks.
_BELOW, _ABOVE = 0.75, 1.35
# Under a short spread velocity can double from one event to the next, and late peaks are broad.
_SHORT_BELOW, _SHORT_ABOVE = 0.55, 1.7
# An event is clear at this many times the semblance of noise, and this share of the best one's.
_MIN_OVER_NOISE, _MIN_STRENGTH = 5, 0.4


def estimate_scan(
    flow: Flow,
    given: Mapping[str, Any],
    measures: Collection[str] = MEASURES,
    cdp: int | None = None,
    progress: Progress = silent,
) -> ScanSettings:
    """The settings `given`, by field, with the rest estimated.

    The range suits the whole line. The window, and the constants of `measures`, suit `cdp`, which
    by default is the middle one of full fold.
    """
    index = flow.survey.index
    gather = flow.signal(index.central if cdp is None else cdp)
    scan = ScanSettings(*_FALLBACK_RANGE, 100, estimate_window(gather))
    # Before anything is allocated. Without a step, the estimate has about as many velocities.
    if "dv" not in given or {"vmin", "vmax"} <= given.keys():
        with_given(_rounded(scan, *_FALLBACK_RANGE), given).check_against(flow.survey.time)
    if not {"vmin", "vmax"} <= given.keys():
        covered = index.cdps[index.folds >= _END_FOLD * index.folds.max()]
        ends = {int(covered[int(len(covered) * part)]) for part in (0.1, 0.9)} - {gather.cdp}
        gathers = [gather, *map(flow.signal, ends)]
        scan = _with_events(scan, gathers, flow.survey.metres, stage(progress, 0, 0.7))
    scan = with_given(scan, given)
    adaptive = [name for name in measures if MEASURES[name].estimate]
    if adaptive and None in vars(scan).values():
        scan = scan_velocities(gather, scan, adaptive, stage(progress, 0.7, 1)).scan
    return scan


def with_given(scan: ScanSettings, given: Mapping[str, Any]) -> ScanSettings:
    """One limit may be given outside the range, and moves the other. The step follows them."""
    values = {name: scan.declared()[name].checked(value) for name, value in given.items()}
    vmin, vmax = values.get("vmin"), values.get("vmax")
    low = vmin or min(scan.vmin, (vmax or math.inf) / 1.5)
    high = vmax or max(scan.vmax, 1.5 * (vmin or 0))
    step = round_step(high - low, _TRIAL_VELOCITIES) if high > low and (vmin or vmax) else scan.dv
    values = {"vmin": low, "vmax": high, "dv": step} | values
    return replace(scan, **values)


def estimate_window(gather: Gather) -> float:
    """In s: an odd number of samples that spans about PERIODS_PER_WINDOW dominant periods."""
    time = gather.time
    samples = time.odd_samples(PERIODS_PER_WINDOW / dominant_frequency(gather.samples, time.step))
    longest = min(MAX_WINDOW_SAMPLES, time.size // 4 | 1)
    return round(min(max(samples, 3), longest) * time.step, 9)


def _with_events(
    scan: ScanSettings, gathers: Sequence[Gather], metres: float, progress: Progress
) -> ScanSettings:
    """With a range that holds the events of all `gathers`, if they have any."""
    found: list[float] = []
    for done, gather in enumerate(gathers):
        part = stage(progress, done / len(gathers), (done + 1) / len(gathers))
        found += _event_velocities(gather, scan, part)
    is_short = max(np.abs(gather.offsets).max() for gather in gathers) < SHORT_SPREAD
    low, high = _SHORT_RANGE if is_short else (scan.vmin, scan.vmax)
    below, above = (_SHORT_BELOW, _SHORT_ABOVE) if is_short else (_BELOW, _ABOVE)
    if found:
        reflections = [v for v in found if v > _SLOWEST_REFLECTION * np.median(found)]
        slowest, fastest = np.quantile(reflections, _QUANTILES, method="nearest")
        low, high = below * slowest, max(above * fastest, 2 * slowest)
    return _rounded(scan, low, high, metres)


def _rounded(scan: ScanSettings, low: float, high: float, metres: float = 1.0) -> ScanSettings:
    """To round numbers in the line's own unit, which is so many `metres`."""
    low, high = low / metres, high / metres
    decade = 10 ** math.floor(math.log10(low) - 0.5)
    low, high = math.floor(low / decade) * decade, math.ceil(high / decade) * decade
    step = round_step(high - low, _TRIAL_VELOCITIES)
    return with_given(scan, {"vmin": low * metres, "vmax": high * metres, "dv": step * metres})


def _event_velocities(gather: Gather, scan: ScanSettings, progress: Progress) -> list[float]:
    """The velocities of the events that are clear of the noise and that the offsets resolve."""
    if gather.time.size > _SEARCHED_SAMPLES:
        early = replace(gather.time, size=_SEARCHED_SAMPLES)
        gather = Gather(gather.samples[:, : early.size], gather.offsets, early)
    searched = np.append(_SLOW if np.abs(gather.offsets).max() < SHORT_SPREAD else [], _SEARCHED)
    power, computed = sweep(gather, scan, searched, [], progress)
    semblance = computed[SEMBLANCE]
    rows, columns = find_events(semblance, power, gather.time.odd_samples(scan.window))
    peaks = semblance[rows, columns]
    times, velocities = gather.time.values[rows], searched[columns]
    # An event that stays coherent at any higher velocity tells nothing of the range.
    resolved = semblance[rows, -1] < 0.5 * peaks
    # Noise has a semblance near 1 / fold.
    fold = live_after_nmo(gather, times, velocities, scan.stretch_mute).sum(axis=1)
    clear = resolved & (peaks * fold > _MIN_OVER_NOISE) & (fold >= gather.fold / 5)
    clear &= peaks > _MIN_STRENGTH * peaks[clear].max(initial=0)
    return [float(velocity) for velocity in velocities[clear]]
