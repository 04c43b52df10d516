"""Quality control of picks, by Moveout's own rules."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations_with_replacement, pairwise

import numpy as np

from moveout.data import Pick, PickSet, TimeUnit, VelocityFunction
from moveout.data.near_surface import SHORT_SPREAD
from moveout.preprocess import Flow
from moveout.preprocess.ground_roll import GroundRoll
from moveout.velocity.dix import dix_intervals
from moveout.velocity.doubts import Rival, rivals_of
from moveout.velocity.errors import PickError

# The sizes at which a finding's severity is 1, and it is listed. Lower ones give more false alarms.
_MAX_INVERSION = 0.2  # Interval velocity below the rms velocity above, as a fraction.
_MAX_OUTLIER = 0.05  # Velocity against the neighbouring CMPs', as a fraction.
_MAX_ERROR = 0.03  # Standard error over velocity.
_MAX_RESIDUAL = 0.25  # Residual moveout at the far offset, in windows.
# Severities that rank the findings which have no size.
_IMPOSSIBLE, _RIVAL, _GROUND_ROLL, _NO_PEAK, _MULTIPLE = 10.0, 8.0, 5.0, 4.0, 3.0
_MIN_MOVEOUT = 0.4  # Windows, at the longest offset.
# A pick may be on ground roll if it is under so many times that which is removed, or with none
# removed, under this share of the median pick and under so many m/s.
_OVER_ROLL, _SLOW_SHARE, _FASTEST_ROLL = 1.2, 0.5, 1100.0
_SAME_VELOCITY = 0.03  # Velocities within this fraction count as equal.


class FindingKind(StrEnum):
    INVERSION = "Inversion"
    OUTLIER = "Outlier"
    MULTIPLE = "Multiple?"
    ERROR = "Large error"
    RESIDUAL = "Not flat"
    RIVAL = "Two answers"
    GROUND_ROLL = "Ground roll?"
    SHORT_SPREAD = "Short spread"


@dataclass(frozen=True)
class Finding:
    cdp: int
    pick: Pick
    kind: FindingKind
    severity: float
    detail: str
    rival: Rival | None = None


_Findings = Iterator[tuple[Pick, FindingKind, float, str]]


def check_picks(
    flow: Flow, picks: PickSet, pick_errors: Mapping[int, Mapping[Pick, PickError]], window: float
) -> list[Finding]:
    """The findings, worst first. `window` is the scan's, in s.

    `pick_errors` are for the picks of `picks.standing_alone`, at the CMPs that the line has.
    """
    roll, own = flow.preprocessing.find(GroundRoll), picks.standing_alone
    cdps = [cdp for cdp in picks.cdps if cdp in flow.survey.index]
    # In soil, the first reflection is itself a fraction as fast as the rest.
    count = 1 if flow.survey.index.longest < SHORT_SPREAD else None
    usual = float(
        np.median([p.velocity for at in picks.cdps for p in picks[at].picks[:count]] or 0)
    )
    slow = _OVER_ROLL * roll.fastest if roll else min(_SLOW_SHARE * usual, _FASTEST_ROLL)
    unit = TimeUnit.of(flow.survey.time)
    findings = [
        Finding(cdp, *found)
        for cdp in cdps
        for check in (
            _inversions(picks[cdp]),
            (found for found in _outliers(picks, cdp) if found[0] in own[cdp].picks)
            if own[cdp]
            else (),
            _multiples(picks[cdp], window, unit),
            _ground_roll(picks[cdp], slow),
            _misfits(pick_errors.get(cdp, {}), window, unit),
            _unsure(picks, cdp),
        )
        for found in check
        if found[2] >= 1
    ]
    rivals = [_two_answers(rival, picks, unit) for rival in rivals_of(picks.field)]
    # A rival is the reason for the large errors along it.
    findings = [found for found in findings if not any(_explains(r, found) for r in rivals)]
    findings += rivals + _short_spread(picks, cdps, flow.survey.index.longest, window, unit)
    return sorted(findings, key=lambda found: (-found.severity, found.cdp, found.pick.time))


def _two_answers(rival: Rival, picks: PickSet, unit: TimeUnit) -> Finding:
    worst, own, other = rival.choices[0]
    apart = other.velocity / own.velocity - 1
    where = f"CDP {rival.first} to {rival.last}, " * (rival.first != rival.last)
    by_hand = rival.hand_picks(picks)
    cdp, pick = min(by_hand or [(worst, own)], key=lambda each: abs(each[0] - worst))
    detail = (
        f"A trend {abs(apart):.0%} {'faster' if apart > 0 else 'slower'} fits "
        f"{'better than this hand pick' if by_hand else 'too'}: "
        f"{where}{unit.number(rival.top, rough=True)} to {unit.text(rival.bottom, rough=True)}"
    )
    return Finding(cdp, pick, FindingKind.RIVAL, _RIVAL + abs(apart), detail, rival)


def _explains(finding: Finding, other: Finding) -> bool:
    rival = finding.rival
    return bool(
        rival and other.kind == FindingKind.ERROR and other.pick.automatic
        and rival.top <= other.pick.time <= rival.bottom
    )  # fmt: skip


def _ground_roll(function: VelocityFunction, slow: float) -> _Findings:
    for pick in function:
        if pick.velocity < slow:
            yield pick, FindingKind.GROUND_ROLL, _GROUND_ROLL, "It is as slow as ground roll"


def _unsure(picks: PickSet, cdp: int) -> _Findings:
    """The one automatic pick of a CMP at which the field's error is largest."""
    sigmas = picks.sigmas(cdp).items()
    if shares := [(sigma / pick.velocity, pick) for pick, sigma in sigmas if pick.automatic]:
        yield _large_error(*max(shares))


def _large_error(relative: float, pick: Pick) -> tuple[Pick, FindingKind, float, str]:
    detail = f"Standard error is {relative:.1%} of its velocity"
    return pick, FindingKind.ERROR, relative / _MAX_ERROR, detail


def _short_spread(
    picks: PickSet, cdps: list[int], longest: float, window: float, unit: TimeUnit
) -> list[Finding]:
    """One for the whole line, at the earliest pick that has too little moveout."""
    short = [
        (pick.time, cdp, pick)
        for cdp in cdps
        for pick in picks[cdp]
        if math.hypot(pick.time, longest / pick.velocity) - pick.time < _MIN_MOVEOUT * window
    ]
    if not short:
        return []
    time, cdp, pick = min(short)
    detail = (
        f"From {unit.text(time, rough=True)} down the spread gives under "
        f"{unit.shift(_MIN_MOVEOUT * window)} of moveout, too little to fix a velocity"
    )
    return [Finding(cdp, pick, FindingKind.SHORT_SPREAD, _NO_PEAK, detail)]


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


def _multiples(function: VelocityFunction, window: float, unit: TimeUnit) -> _Findings:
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
                times = dict.fromkeys(unit.number(p.time, rough=True) for p in (first, second))
                detail = f"Fits a multiple of the picks at {' and '.join(times)} {unit.symbol}"
                yield pick, FindingKind.MULTIPLE, _MULTIPLE, detail
                break


def _misfits(errors: Mapping[Pick, PickError], window: float, unit: TimeUnit) -> _Findings:
    for pick, error in errors.items():
        if math.isinf(error.sigma):
            if error.residual:
                yield pick, FindingKind.RESIDUAL, _NO_PEAK, "No peak lies near it"
            else:
                yield pick, FindingKind.ERROR, 1.0, "Too few live traces to check it"
            continue
        residual = error.residual
        yield _large_error(error.sigma / pick.velocity, pick)
        side = "under" if residual > 0 else "over"
        detail = f"{unit.shift(abs(residual))} {side}corrected at the far offset"
        yield pick, FindingKind.RESIDUAL, abs(residual) / (_MAX_RESIDUAL * window), detail
