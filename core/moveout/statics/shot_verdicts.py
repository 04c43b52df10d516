"""Decides what is wrong with each shot.

A shot is tried at every station, both ways round, with and without a wrong trigger. A trial costs
its misfit, and a price for each fault that it assumes, all as negative log probabilities. A fault
is believed only if every trial without it costs more by a wide margin.
"""

from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Mask
from moveout.runtime import Progress, run_chunks, stage
from moveout.statics.apex import Apexes
from moveout.statics.medians import neighbours
from moveout.statics.shot_trials import ShotTrials
from moveout.statics.spreads import Spreads

LEAST_SHOTS = 5
"""Fewer cannot outvote a faulty one."""
_MARGIN = 10.0
_MIRROR_LEEWAY = 7.0  # So much less is needed to keep a spread the way round that it is stated.
_REVERSAL_PRICE, _TRIGGER_PRICE, _STATION_PRICE = 4.0, 8.0, 8.0
_LONG_MOVE_PRICE = 2.0  # For each factor of e in the number of stations.
_HALF_STATION_PRICE = 12.0  # A wrong number moves a source by whole stations.
_LEAST_MOVE, _SAME = 0.7, 0.3  # Stations: to be a fault, and to be no difference.
_SHORT_MOVE = 3.5  # Stations.
_BEYOND, _MOST_TRIALS = 12, 1000  # Stations past the usual gap, and trials in all.
_QUARTERS = np.arange(-3, 4) / 4
_POOR_FIT = 3.0  # Times the usual misfit. That is no explanation.
_NEAR_SHARE = 0.5  # Of a lag, that the nearest traces must show too.
_ROUNDS = 3
_RUN = 6  # Shots.


class Verdict(NamedTuple):
    """`move` (m) and `delay` (s) mend the shot. If `doubtful`, it is wrong in no clear way."""

    turned: bool = False
    move: float = 0.0
    delay: float = 0.0
    doubtful: bool = False


def judge_alone(apexes: Apexes, spacing: float) -> list[Verdict]:
    """With no others to compare, the apexes of the times and the amplitudes must agree."""
    moves = np.rint(apexes.moves / spacing) * spacing
    return [
        Verdict(bool(turn), float(move)) if sure else Verdict(doubtful=bool(turn or move))
        for turn, move, sure in zip(apexes.turned, moves, apexes.confirmed, strict=True)
    ]


def judge_together(trials: ShotTrials, apexes: Apexes, progress: Progress) -> list[Verdict]:
    """`trials` is the line as the apexes would mend it. Each round's mending sharpens the next."""
    spreads, turned, moves = trials.spreads, apexes.turned, apexes.moves
    verdicts, (habits, slips) = [Verdict()] * len(turned), _habits(spreads)

    def judge(part: slice) -> None:
        for shot in range(part.start, part.stop):
            verdicts[shot] = _judge(trials, shot, apexes.tips[:, shot], habits[shot], slips[shot])

    for done in range(_ROUNDS):
        if done:
            trials = ShotTrials.of(spreads, turned, moves)
        run_chunks(judge, len(verdicts), 16, stage(progress, done / _ROUNDS, (done + 1) / _ROUNDS))
        turns, shifts, _, doubtful = (np.array(column) for column in zip(*verdicts, strict=True))
        if ((turns == turned) & (shifts == moves) | doubtful).all():
            break
        turned, moves = np.where(doubtful, turned, turns), np.where(doubtful, moves, shifts)
    return verdicts


def _judge(trials: ShotTrials, shot: int, tips: Floats, habit: float, slip: bool) -> Verdict:
    """`tips` and `habit` are moves, in m, that there is other reason to expect."""
    spreads, usual = trials.spreads, trials.usual_misfit(shot)
    x = (spreads.receivers[0, shot].real - spreads.sources[shot].real) / spreads.spacing
    first, last = np.nanmin(x), np.nanmax(x)
    turns, steps, misfits, lags, lag_errors = _search(trials, shot, first, last)
    size, moves = np.abs(steps), steps * spreads.spacing
    expected = np.abs(moves - tips[turns.astype(int)]) < spreads.spacing / 2
    # A long move to the apex may be a reversal's mirror image, and so may a short one.
    expected &= (size < _SHORT_MOVE) & (not abs(tips[1]) < spreads.spacing / 2)
    expected |= np.abs(moves - habit) < _SAME * spreads.spacing
    prices = _STATION_PRICE + _LONG_MOVE_PRICE * np.log(size.clip(1))
    prices *= (size > _LEAST_MOVE) * np.where(expected, 0, 1)
    prices += _HALF_STATION_PRICE * (2 * (steps - steps.round())) ** 2 + _REVERSAL_PRICE * turns
    # A noisy shot, or one on unusual ground, is the weaker witness.
    costs = misfits / max(misfits.min() / usual, 1) + prices
    costs = np.array([costs + (lags / lag_errors) ** 2 / 2, costs + _TRIGGER_PRICE])
    faults = np.broadcast_arrays(turns > 0, size > _LEAST_MOVE, np.c_[[False, True]])
    timing, best = np.unravel_index(costs.argmin(), costs.shape)
    bar = costs[timing, best] + _MARGIN
    if costs[~np.any(faults, axis=0)].min() < bar:
        return Verdict()
    turned, moved, mistimed = (bool(costs[~fault].min() >= bar) for fault in faults)
    # The amounts rest on each other, so a fault that is in doubt may spoil those that are not.
    others = np.where(
        (turns != turns[best]) & (abs(steps - steps[best]) > _LEAST_MOVE), costs, np.inf
    )
    mirrored = others.min() < (bar if turns[best] else bar - _MIRROR_LEEWAY)
    off_end = not first < steps[best] < last
    poor = misfits[best] > _POOR_FIT * usual
    if (
        mirrored
        or (size[best] > _LEAST_MOVE and not moved and (off_end or not mistimed))
        or (moved and (poor or (off_end and (slip or (timing and not mistimed)))))
    ):
        return Verdict(turned and not poor and off_end, doubtful=True)
    if turned and poor and costs[~faults[0]].min() < bar + _POOR_FIT * _MARGIN:
        return Verdict(doubtful=True)
    nearest = round(steps[best])
    step = moved * (nearest if abs(steps[best] - nearest) < _SAME else steps[best])
    move = float(step * spreads.spacing)
    lag = float(trials.tried(shot, turned, np.array([move]))[1][0])
    # A trigger shifts the direct wave too, which slow ground under the source does not.
    mistimed = mistimed and not poor and trials.near_share(shot, turned, move, lag) > _NEAR_SHARE
    return Verdict(turned, move, -lag * mistimed, not (turned or moved or mistimed))


def _search(trials: ShotTrials, shot: int, first: float, last: float) -> Floats:
    """[5, trial]: the way round, the move in stations, and what `tried` gives for them.

    The spread reaches from `first` to `last` stations from the stated source.
    """
    spacing = trials.spreads.spacing
    beyond = trials.usual_gap / spacing + _BEYOND
    whole = np.unique(np.linspace(first - beyond, last + beyond, _MOST_TRIALS).round())

    def table(turned: bool, steps: Floats) -> Floats:
        found = trials.tried(shot, turned, steps * spacing)
        return np.array([np.full(len(steps), turned), steps, *found])

    tables = []
    for turned in (False, True):
        _, _, misfits, lags, errors = coarse = table(turned, whole)
        best = whole[[misfits.argmin(), (misfits + (lags / errors) ** 2 / 2).argmin()]]
        tables += [coarse, table(turned, np.unique(np.add.outer(np.r_[0, best], _QUARTERS)))]
    return np.hstack(tables)


def _habits(spreads: Spreads) -> tuple[Floats, Mask]:
    """[shot]: the move, in m, that would lay it out like the shots before and after, or NaN.

    Also the shots where one layout gives way to another. If the numbering slipped there, the
    neighbours' curves are of two kinds, and neither tells which is right.
    """
    leads = np.nanmin(spreads.receivers[0].real, axis=1) - spreads.sources.real
    others = leads[neighbours(np.arange(len(leads), dtype=np.float64), _RUN)]
    usual = np.median(others, axis=1)
    regular, own = (
        (np.abs(others - lead[:, None]) < _SAME * spreads.spacing).mean(axis=1)
        for lead in (usual, leads)
    )
    return np.where(regular > 0.5, leads - usual, np.nan), (own > 0.3) & (own < 0.7)
