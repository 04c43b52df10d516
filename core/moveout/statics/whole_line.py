"""Faults that all shots share, or a long run of them, so that none stands out."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Mask
from moveout.statics.apex import Apexes, find_apexes
from moveout.statics.break_lines import zero_offset_time
from moveout.statics.medians import neighbours
from moveout.statics.shot_trials import ShotTrials
from moveout.statics.shot_verdicts import LEAST_SHOTS, Verdict
from moveout.statics.spreads import Spreads

_MOST = 0.8  # The share of the shots that speaks for the whole line.
_MANY = 0.25  # So large a share of the shots could be the sound ones.
_CLOSE = 0.7  # Stations.
_RUN = 6  # Shots.
_BETTER_REVERSED = 0.7  # The product of the times' and the amplitudes' misfits must fall so far.
_LEAST_DELAY = 2.0  # Periods. A vibrator's side lobes or a shot hole can explain less.


def mend_whole_line(spreads: Spreads) -> tuple[Spreads, Apexes, Verdict]:
    """The line without its common reversal or move, its apexes then, and what was mended."""
    apexes = find_apexes(spreads)
    if len(spreads.sources) < LEAST_SHOTS:
        return spreads, apexes, Verdict()
    if move := _common_move(apexes.tips[0], spreads.spacing):
        spreads = spreads.mended(False, move)
        apexes = find_apexes(spreads)
    apexes = _with_reversed_runs(spreads, apexes)
    telling = apexes.turned | ~apexes.symmetric
    if turned := bool(apexes.turned.mean() > 0.5 and apexes.turned[telling].mean() > _MOST):
        spreads = spreads.mended(True, 0.0)
        apexes = _with_reversed_runs(spreads, find_apexes(spreads))
    return spreads, apexes, Verdict(turned, move)


def from_time_zero(
    spreads: Spreads, distances: Floats, delays: Floats
) -> tuple[float, Floats, Mask]:
    """The `delays` (s) make the shots agree, but the breaks must also start from time zero.

    Gives the whole line's delay, each shot's with that in it, and the shots that are in doubt.
    """
    times = spreads.times + delays[:, None]
    start = zero_offset_time(distances, times, spreads.spacing)
    # A deep source delays its breaks too, but by little against their moveout.
    moveout, least = np.ptp(np.nanquantile(times, [0.05, 0.95])), _LEAST_DELAY * spreads.period
    # Breaks before time zero must be seen, not extrapolated.
    late = start < -least and np.median(np.nanmin(times, axis=1)) < -least / 2
    if late or start > max(least, moveout / 2):
        totals = delays - start
        totals[np.abs(totals) < spreads.period / 2] = 0
        return -start, totals, np.zeros(len(delays), bool)
    # If many start nearer to zero than the rest, or might, it may be the rest that are wrong.
    if np.isnan(start):
        unsure = (delays != 0) & (max(np.mean(delays > 0), np.mean(delays < 0)) > _MANY)
    else:
        unsure = np.abs(start - delays) < abs(start) / 2
        unsure &= unsure.sum() > max(1, _MANY / 2 * len(delays))
    return 0.0, np.where(unsure, 0.0, delays), unsure


def _common_move(tips: Floats, spacing: float) -> float:
    """In m. A line's numbering can be out by less than one shot's apex would prove."""
    steps = tips[np.isfinite(tips)] / spacing
    if len(steps) < max(LEAST_SHOTS, _MANY * len(tips)):
        return 0.0
    step = float(np.median(steps))
    agreed = np.mean(np.abs(steps - step) < _CLOSE) > _MOST
    return round(step) * spacing if agreed and abs(step) > _CLOSE else 0.0


def _with_reversed_runs(spreads: Spreads, apexes: Apexes) -> Apexes:
    """Only the right way round do symmetric spreads agree on each receiver's delay and strength."""
    if apexes.symmetric.sum() < LEAST_SHOTS:
        return apexes
    stated, other = (
        ShotTrials.of(spreads, turned, apexes.moves)
        for turned in (apexes.turned, apexes.turned | apexes.symmetric)
    )
    ratios = other.times.misfits() / stated.times.misfits()
    ratios *= other.levels.misfits() / stated.levels.misfits()
    runs = np.median(ratios[neighbours(stated.sources.real, _RUN)], axis=1) < _BETTER_REVERSED
    return replace(apexes, turned=apexes.turned | (runs & (ratios < 1) & apexes.symmetric))
