"""Picks that deserve a second look."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations_with_replacement, pairwise

import numpy as np

from moveout.data import Pick, PickSet, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout.velocity.errors import PickError

# Each is the size at which a finding's severity is 1, and it is listed.
_SLOWING, _OUTLIER, _ERROR, _RESIDUAL_WINDOWS = 0.2, 0.05, 0.03, 0.25
_IMPOSSIBLE, _ASTRAY, _MULTIPLE = 10.0, 4.0, 3.0
_SAME_VELOCITY = 0.03


class FindingKind(StrEnum):
    INVERSION = "Inversion"
    OUTLIER = "Outlier"
    MULTIPLE = "Multiple?"
    ERROR = "Large error"
    RESIDUAL = "Not flat"


@dataclass(frozen=True)
class Finding:
    cdp: int
    pick: Pick
    kind: FindingKind
    severity: float
    detail: str


_Found = Iterator[tuple[Pick, FindingKind, float, str]]


def check_picks(
    picks: PickSet, pick_errors: Mapping[int, Mapping[Pick, PickError]], window: float
) -> list[Finding]:
    """The findings at the CMPs that have `pick_errors`, worst first. `window` is the scan's."""
    findings = [
        Finding(cdp, *found)
        for cdp, errors in pick_errors.items()
        for check in (
            _inversions(picks[cdp]),
            _outliers(picks, cdp),
            _multiples(picks[cdp], window),
            _misfits(errors, window),
        )
        for found in check
        if found[2] >= 1
    ]
    return sorted(findings, key=lambda found: (-found.severity, found.cdp, found.pick.time))


def _inversions(function: VelocityFunction) -> _Found:
    for (above, pick), interval in zip(
        pairwise(function), dix_intervals(function)[1:], strict=True
    ):
        if interval.velocity is None:
            yield (
                pick,
                FindingKind.INVERSION,
                _IMPOSSIBLE,
                "No real interval velocity fits above it",
            )
        else:
            drop = 1 - interval.velocity / above.velocity
            detail = f"Interval velocity is {drop:.0%} below the RMS velocity above"
            yield pick, FindingKind.INVERSION, drop / _SLOWING, detail


def _outliers(picks: PickSet, cdp: int) -> _Found:
    """A pick is blamed only as far as it differs from every estimate that its neighbours give.

    So a bad pick does not put its good neighbours on the list, nor does a steady trend.
    """
    place = picks.cdps.index(cdp)
    before, after = picks.cdps[max(place - 2, 0) : place], picks.cdps[place + 1 : place + 3]
    for pick in picks[cdp]:
        votes = {
            at: picks[at].velocity(pick.time)
            for at in (*before, *after)
            if 0.85 * picks[at].picks[0].time <= pick.time <= 1.05 * picks[at].picks[-1].time
        }
        if len(votes) < 2:
            continue
        left, right = ([at for at in side if at in votes] for side in (before, after))
        pairs = [(a, b) for a in left for b in right]
        estimates = [float(np.interp(cdp, pair, [votes[at] for at in pair])) for pair in pairs]
        for side, other in ((left, right), (right, left)):
            if (
                len(side) == 2 > len(other)
            ):  # Near the end of the line, the trend may go on or stop.
                (a, b), (u, v) = side, (votes[at] for at in side)
                estimates += [u, v, max(u + (v - u) * (cdp - a) / (b - a), 1.0)]
        misfits = pick.velocity / np.array(estimates) - 1
        if misfits.min() * misfits.max() > 0:
            misfit = float(min(misfits, key=abs))
            detail = f"{abs(misfit):.0%} {'faster' if misfit > 0 else 'slower'} than its neighbours"
            yield pick, FindingKind.OUTLIER, abs(misfit) / _OUTLIER, detail


def _multiples(function: VelocityFunction, window: float) -> _Found:
    """A bounce at the surface adds the times of two events, and their v² t."""
    for place, pick in enumerate(function):
        above = function.picks[:place]
        # Where velocity does not rise, primaries fit the same sums.
        if not any(other.velocity > (1 + _SAME_VELOCITY) * pick.velocity for other in above):
            continue
        for first, second in combinations_with_replacement(above, 2):
            time = first.time + second.time
            if abs(time - pick.time) > window or not first.time:
                continue
            moment = first.velocity**2 * first.time + second.velocity**2 * second.time
            if abs(math.sqrt(moment / time) / pick.velocity - 1) < _SAME_VELOCITY:
                sources = " and ".join(dict.fromkeys(f"{p.time:.2f}" for p in (first, second)))
                yield (
                    pick,
                    FindingKind.MULTIPLE,
                    _MULTIPLE,
                    f"Fits a multiple of the picks at {sources} s",
                )
                break


def _misfits(errors: Mapping[Pick, PickError], window: float) -> _Found:
    for pick, error in errors.items():
        if math.isinf(error.sigma):
            if error.residual:
                yield pick, FindingKind.RESIDUAL, _ASTRAY, "No peak lies near it"
            else:
                yield pick, FindingKind.ERROR, 1.0, "Too few live traces to check it"
            continue
        share, residual = error.sigma / pick.velocity, error.residual
        yield (
            pick,
            FindingKind.ERROR,
            share / _ERROR,
            f"Standard error is {share:.1%} of its velocity",
        )
        side = "under" if residual > 0 else "over"
        detail = f"{1000 * abs(residual):.0f} ms {side}corrected at the far offset"
        yield pick, FindingKind.RESIDUAL, abs(residual) / (_RESIDUAL_WINDOWS * window), detail
