"""What a click or a stroke does to a horizon."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Horizon, Ints

_SPARSE = 3  # A gap of up to so many of a file's usual steps is filled in.


def with_track(horizon: Horizon, line: Ints, track: Floats, seed: int, step: float) -> Horizon:
    """With the times that were tracked from CDP `seed`, which are NaN beyond where it was lost.

    Towards an earlier seed, the track is taken only if it comes back to the horizon within a time
    `step`, or as far as there is a gap. So mending one end never spoils the other.
    """
    times, row = horizon.at(line), int(np.searchsorted(line, seed))
    for side in (slice(row, None), slice(row, None, -1)):
        cdps, old, new = line[side], times[side], track[side]
        stop = len(cdps)
        if (seeds := np.flatnonzero(np.isin(cdps[1:], horizon.seeds))).size:
            stop = int(seeds[0]) + 2
            met, known = np.abs(new - old)[1:stop] <= step, np.isfinite(old[1:stop])
            stop = 1 + int(met.argmax() if met.any() else known.argmax())
        old[:stop] = np.where(np.isnan(new[:stop]), old[:stop], new[:stop])
    return replace(horizon.through(line, times), seeds=tuple(sorted({*horizon.seeds, seed})))


def with_stroke(horizon: Horizon, line: Ints, cdps: Floats, times: Floats) -> Horizon:
    """Through the points of a stroke by hand, between its ends."""
    order, found = np.argsort(cdps, kind="stable"), horizon.at(line)
    covered = (line >= cdps.min()) & (line <= cdps.max())
    found[covered] = np.interp(line[covered], cdps[order], times[order])
    return horizon.through(line, found)


def erased(horizon: Horizon, first: float, last: float) -> Horizon:
    """Without the CDPs between these."""
    first, last = sorted((first, last))
    kept = (horizon.cdps < first) | (horizon.cdps > last)
    seeds = tuple(seed for seed in horizon.seeds if not first <= seed <= last)
    return replace(horizon.through(horizon.cdps[kept], horizon.times[kept]), seeds=seeds)


def cut_off(horizon: Horizon, line: Ints, cdp: int) -> Horizon:
    """Without the part of its run that lies from `cdp` away from the seeds, or else its middle."""
    for cdps in (horizon.cdps[run] for run in horizon.runs(line)):
        if cdps[0] <= cdp <= cdps[-1]:
            seeds = [seed for seed in horizon.seeds if cdps[0] <= seed <= cdps[-1]]
            start = min(seeds or [cdps.mean()], key=lambda seed: abs(seed - cdp))
            return erased(horizon, cdp, cdps[-1] if cdp > start else cdps[0])
    return horizon


def filled(horizon: Horizon, line: Ints) -> Horizon:
    """At the `line`'s CDPs, for one that was given at every so many. Wider gaps stay."""
    cdps, steps = horizon.cdps, np.diff(horizon.cdps)
    if not len(steps):
        return horizon.through(line, horizon.at(line))
    after = np.searchsorted(cdps, line).clip(1, len(steps))
    known = (steps[after - 1] <= _SPARSE * np.median(steps)) | np.isin(line, cdps)
    times = np.interp(line, cdps, horizon.times, np.nan, np.nan)
    return horizon.through(line[known], times[known])
