"""Quality control of picks, by Moveout's own rules."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations_with_replacement, pairwise

import numpy as np

from moveout.data import Pick, PickSet, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout.velocity.errors import PickError

# The sizes at which a finding's severity is 1, and it is listed. Lower ones give more false alarms.
_MAX_INVERSION = 0.2  # Interval velocity below the rms velocity above, as a fraction.
_MAX_OUTLIER = 0.05  # Velocity against the neighbouring CMPs', as a fraction.
_MAX_ERROR = 0.03  # Standard error over velocity.
_MAX_RESIDUAL = 0.25  # Residual moveout at the far offset, in windows.
# Severities that rank the findings which have no size.
_IMPOSSIBLE, _NO_PEAK, _MULTIPLE = 10.0, 4.0, 3.0
_SAME_VELOCITY = 0.03  # Velocities within this fraction count as equal.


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


_Findings = Iterator[tuple[Pick, FindingKind, float, str]]


def check_picks(
    picks: PickSet, pick_errors: Mapping[int, Mapping[Pick, PickError]], window: float
) -> list[Finding]:
    """The findings at the CMPs with `pick_errors`, worst first. `window` is the scan's, in s."""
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


def _inversions(function: VelocityFunction) -> _Findings:
    for (above, pick), interval in zip(
        pairwise(function), dix_intervals(function)[1:], strict=True
    ):
        if interval.velocity is None:
            detail = "No real interval velocity fits above it"
            yield pick, FindingKind.INVERSION, _IMPOSSIBLE, detail
        else:
            drop = 1 - interval.velocity / above.velocity
            detail = f"Interval velocity is {drop:.0%} below the RMS velocity above"
            yield pick, FindingKind.INVERSION, drop / _MAX_INVERSION, detail


def _outliers(picks: PickSet, cdp: int) -> _Findings:
    """A pick is an outlier only as far as it differs from every estimate that its neighbours give.

    So a bad pick does not put its good neighbours on the list, nor does a steady trend.
    """
    index = picks.cdps.index(cdp)
    before, after = picks.cdps[max(index - 2, 0) : index], picks.cdps[index + 1 : index + 3]
    for pick in picks[cdp]:
        covering = (at for at in (*before, *after) if picks[at].covers(pick.time))
        nearby = {at: picks[at].velocity(pick.time) for at in covering}
        if len(nearby) < 2:
            continue
        left, right = ([at for at in side if at in nearby] for side in (before, after))
        pairs = [(a, b) for a in left for b in right]
        estimates = [float(np.interp(cdp, pair, [nearby[at] for at in pair])) for pair in pairs]
        for side, other in ((left, right), (right, left)):
            # Near the end of the line, the trend may go on or stop.
            if len(side) == 2 > len(other):
                (a, b), (u, v) = side, (nearby[at] for at in side)
                estimates += [u, v, max(u + (v - u) * (cdp - a) / (b - a), 1.0)]
        misfits = pick.velocity / np.array(estimates) - 1
        if misfits.min() * misfits.max() > 0:
            misfit = float(min(misfits, key=abs))
            detail = f"{abs(misfit):.0%} {'faster' if misfit > 0 else 'slower'} than its neighbours"
            yield pick, FindingKind.OUTLIER, abs(misfit) / _MAX_OUTLIER, detail


def _multiples(function: VelocityFunction, window: float) -> _Findings:
    """A surface multiple of two events has t = t1 + t2 and v² t = v1² t1 + v2² t2."""
    for index, pick in enumerate(function):
        above = function.picks[:index]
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
                detail = f"Fits a multiple of the picks at {sources} s"
                yield pick, FindingKind.MULTIPLE, _MULTIPLE, detail
                break


def _misfits(errors: Mapping[Pick, PickError], window: float) -> _Findings:
    for pick, error in errors.items():
        if math.isinf(error.sigma):
            if error.residual:
                yield pick, FindingKind.RESIDUAL, _NO_PEAK, "No peak lies near it"
            else:
                yield pick, FindingKind.ERROR, 1.0, "Too few live traces to check it"
            continue
        relative, residual = error.sigma / pick.velocity, error.residual
        detail = f"Standard error is {relative:.1%} of its velocity"
        yield pick, FindingKind.ERROR, relative / _MAX_ERROR, detail
        side = "under" if residual > 0 else "over"
        detail = f"{1000 * abs(residual):.0f} ms {side}corrected at the far offset"
        yield pick, FindingKind.RESIDUAL, abs(residual) / (_MAX_RESIDUAL * window), detail
