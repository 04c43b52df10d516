"""Shots that were fired again with the same source and receivers."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from moveout.data import Ints, Mask, Positions, Samples
from moveout.geometry.records import Records
from moveout.settings.geometry import Repeats

_SAME_PLACE = 0.01  # m
_SHARED = 0.8  # Of its receivers, for a shot to repeat another. A dead channel makes no new spread.
_COMPARED = 8  # Traces, nearest first.
_ALIKE = 0.7  # The mean correlation of those, at zero lag.


@dataclass(frozen=True, eq=False)
class RepeatedShots:
    """`used` marks the rows of the records that stay. `summed` has the traces of each stack, by
    its first. `into` gives the shot that each one has been stacked into, or passed over for.
    """

    used: Mask
    summed: dict[int, list[int]] = field(default_factory=dict)
    into: dict[int, int] = field(default_factory=dict)
    unlike: dict[int, int] = field(default_factory=dict)
    """Shots that are kept apart from an earlier one, which they repeat and do not resemble."""


def repeated_shots(
    records: Records, ends: Positions, used: Mask, choice: Repeats, read: Callable[[Ints], Samples]
) -> RepeatedShots:
    """`ends` are [source or receiver, row], in m. Only the rows that are `used` count."""
    found, keys = RepeatedShots(used.copy()), (ends / _SAME_PLACE).round()
    shots = [n for n in range(len(records)) if used[records.rows(n)].any()]
    earlier: dict[complex, list[int]] = {}
    for shot in shots[:: -1 if choice == Repeats.LAST else 1] if choice != Repeats.KEEP else ():
        rows = _rows(records, shot, used)
        others = earlier.setdefault(complex(keys[0, rows[0]]), [])
        for other in others:
            theirs = _rows(records, other, used)
            _, at, to = np.intersect1d(keys[1, rows], keys[1, theirs], return_indices=True)
            if len(at) < _SHARED * len(rows):
                continue
            near = np.argsort(np.abs(ends[1] - ends[0])[rows[at]])[:_COMPARED]
            traces, twins = records.traces[rows[at]], records.traces[theirs[to]]
            if choice == Repeats.AUTO and likeness(read(traces[near]), read(twins[near])) < _ALIKE:
                found.unlike.setdefault(shot, other)
                break
            found.used[rows], found.into[shot] = False, other
            if choice in (Repeats.AUTO, Repeats.STACK):
                for trace, twin in zip(traces.tolist(), twins.tolist(), strict=True):
                    found.summed.setdefault(twin, [twin]).append(trace)
            break
        if shot not in found.into:
            others.insert(0, shot)
    return found


def likeness(first: Samples, second: Samples) -> float:
    """The mean over traces of Σ a b / sqrt(Σ a² Σ b²), with each trace's mean taken off."""
    a, b = (np.nan_to_num(each.astype(np.float64), posinf=0, neginf=0) for each in (first, second))
    a, b = a - a.mean(axis=1, keepdims=True), b - b.mean(axis=1, keepdims=True)
    sizes = np.sqrt((a * a).sum(axis=1) * (b * b).sum(axis=1))
    return float(((a * b).sum(axis=1)[sizes > 0] / sizes[sizes > 0]).mean()) if sizes.any() else 0.0


def stacked(
    read: Callable[[Ints], Samples], summed: dict[int, list[int]], blows: Ints | None, traces: Ints
) -> Samples:
    """The mean of each trace's repeats, weighted by the `blows` that each is itself the mean of."""
    groups = [summed.get(trace, [trace]) for trace in traces.tolist()]
    counts = np.array([*map(len, groups)], np.int64)
    members = np.array([trace for group in groups for trace in group], np.int64)
    samples = read(members)
    if len(samples) == len(traces):
        return samples
    sound = np.asarray(np.isfinite(samples).all(axis=1) & samples.any(axis=1))
    samples[~sound] = 0
    starts, weights = (
        counts.cumsum() - counts,
        sound * (1 if blows is None else blows[members].clip(1)),
    )
    totals = np.add.reduceat(samples * weights[:, None], starts)
    return np.asarray(totals / np.add.reduceat(weights, starts).clip(1)[:, None], np.float32)


def _rows(records: Records, shot: int, used: Mask) -> Ints:
    return np.asarray(records.starts[shot] + np.flatnonzero(used[records.rows(shot)]))
