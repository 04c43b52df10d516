"""Finds shots at a wrong station, with a reversed spread or with a wrong trigger.

Each shot's first breaks and amplitudes are tried against what the other shots predict.
Mending a sound shot spoils it, so a shot in doubt gets no flag.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Ints, Mask, Samples
from moveout.data.shots import Shot, ShotFault, ShotFlag
from moveout.runtime import Progress, run_chunks, silent, stage
from moveout.statics.apex import Apexes
from moveout.statics.break_lines import best_line, is_reflection
from moveout.statics.first_breaks import FirstBreaks, pick_first_breaks
from moveout.statics.shot_trials import ShotTrials
from moveout.statics.shot_verdicts import LEAST_SHOTS, Verdict, judge_alone, judge_together
from moveout.statics.spreads import Spreads
from moveout.statics.whole_line import from_time_zero, mend_whole_line

_LEAST_PICKS, _LEAST_PICKED = 8, 0.4  # In a shot that is judged: their number, and their share.
_LEAST_MOVEOUT = 5.0  # The range of a shot's breaks, over their scatter from trace to trace.
_LEAST_USABLE = 0.25  # If a smaller share of the shots has breaks, those may be chance.
_MOST_SCATTER = 0.25  # Periods. Picks that agree no better are not of one arrival.
_PICKING = 0.5  # Its share of the work.
_NAMED = 5
_UNCLEAR = "since they have no clear first breaks"
_WHOLE_LINE_NOTES = {
    ShotFault.REVERSED: "The spread seems reversed all along the line: check the channels' order.",
    ShotFault.STATION: "The sources seem misplaced all along the line: check the station numbers.",
    ShotFault.TRIGGER: "Time zero seems wrong all along the line: check the recording delay.",
}


@dataclass(frozen=True, eq=False)
class ShotCheck:
    """`breaks` are by shot number, in s as recorded, and NaN where a trace has no clear onset.

    t = `intercept` + |offset| / `velocity` lies best over the breaks of the mended line, in s and
    m/s. `checked` shots had breaks good enough to judge.
    """

    flags: tuple[ShotFlag, ...]
    breaks: Mapping[int, Floats]
    velocity: float = np.nan
    intercept: float = np.nan
    checked: int = 0
    note: str = ""


def check_shots(
    shots: Sequence[Shot], read: Callable[[Ints], Samples], time: Axis, progress: Progress = silent
) -> ShotCheck:
    """`read(shot.traces)` gives raw samples[trace, time], and is called from several threads."""
    picks: dict[int, FirstBreaks] = {}

    def pick(part: slice) -> None:
        for shot in shots[part]:
            samples = read(shot.traces) if len(shot.traces) else np.zeros((0, 1), np.float32)
            picks[shot.number] = pick_first_breaks(samples, time)

    def unchecked(reason: str) -> ShotCheck:
        progress(1.0)
        return ShotCheck((), breaks, note=f"The shots were not checked, {reason}.")

    run_chunks(pick, len(shots), 4, stage(progress, 0, _PICKING))
    breaks = {shot.number: picks[shot.number].times for shot in shots}
    usable = [shot for shot in shots if _is_usable(shot, breaks[shot.number], time)]
    if len(usable) < max(_LEAST_USABLE * len(shots), 1):
        return unchecked(_reason(shots, picks))
    stated = Spreads.of(usable, [picks[shot.number] for shot in usable], time.start)
    spreads, apexes, common = mend_whole_line(stated)
    few = len(usable) < LEAST_SHOTS
    trials = None if few else ShotTrials.of(spreads, apexes.turned, apexes.moves)
    if reason := _hindrance(spreads, apexes, trials):
        return unchecked(reason)
    if trials is None:
        verdicts = judge_alone(apexes, spreads.spacing)
    else:
        verdicts = judge_together(trials, apexes, stage(progress, _PICKING, 1))
    turned, moves, delays, doubtful = (np.array(column) for column in zip(*verdicts, strict=True))
    distances = np.abs(spreads.geometry(turned, moves)[1])
    distances[doubtful & ~doubtful.all()] = np.nan
    delay, delays, unsure = from_time_zero(spreads, distances, delays)
    # What is wrong with the whole line is wrong with the shots that could not be judged, too.
    mends = dict.fromkeys(breaks, (common.move, common.turned, delay))
    own = zip(moves + common.move, turned ^ common.turned, delays, strict=True)
    mends.update(zip((shot.number for shot in usable), own, strict=True))
    flags = tuple(
        ShotFlag(number, fault, float(amount) * (fault is not ShotFault.REVERSED))
        for number, amounts in mends.items()
        for fault, amount in zip(ShotFault, amounts, strict=True)
        if amount
    )
    line = best_line(distances, spreads.times + delays[:, None])
    note = _note(usable, common._replace(delay=delay), doubtful | unsure)
    progress(1.0)
    return ShotCheck(flags, breaks, *line, len(usable), note)


def _hindrance(spreads: Spreads, apexes: Apexes, trials: ShotTrials | None) -> str:
    if trials and trials.times.scatter > _MOST_SCATTER * spreads.period:
        return _UNCLEAR
    if apexes.lost.mean() > 0.5:
        return "since their first breaks are not earliest near their sources: check the geometry"
    if is_reflection(np.abs(spreads.geometry(apexes.turned, apexes.moves)[1]), spreads.times):
        return "since their first arrivals look like reflections, not first breaks"
    return ""


def _has_geometry(shot: Shot) -> bool:
    steps = np.diff(shot.receivers.real)
    placed = np.isfinite(shot.source) and np.isfinite(shot.receivers).all()
    return bool(placed and np.count_nonzero(steps) > len(steps) / 2)


def _is_usable(shot: Shot, times: Floats, time: Axis) -> bool:
    picked = times[np.isfinite(times)]
    if len(picked) < max(_LEAST_PICKS, _LEAST_PICKED * len(times)) or not _has_geometry(shot):
        return False
    scatter = max(float(np.median(np.abs(np.diff(picked, 2)))), time.step)
    return bool(np.ptp(np.sort(picked)[1:-1]) > _LEAST_MOVEOUT * scatter)


def _reason(shots: Sequence[Shot], picks: Mapping[int, FirstBreaks]) -> str:
    half = len(shots) / 2
    if sum(len(shot.traces) >= _LEAST_PICKS for shot in shots) <= half:
        return f"since that needs shots of {_LEAST_PICKS} traces or more"
    if sum(map(_has_geometry, shots)) <= half:
        return "since their receivers have no places along the line"
    if sum(pick.muted for pick in picks.values()) > half:
        return "since they are muted"
    return _UNCLEAR


def _note(shots: Sequence[Shot], common: Verdict, doubtful: Mask) -> str:
    amounts = common.move, common.turned, common.delay
    sentences = [
        _WHOLE_LINE_NOTES[fault] for fault, amount in zip(ShotFault, amounts, strict=True) if amount
    ]
    if len(shots) < LEAST_SHOTS:
        sentences.append("With so few shots to compare, only gross faults can be found.")
    if names := [shot.name for shot, doubt in zip(shots, doubtful, strict=True) if doubt]:
        more = f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)
        listed = ", ".join(names[:_NAMED]) + more
        sentences.append(f"These shots' breaks are unlike the rest, for no clear cause: {listed}.")
    return " ".join(sentences)
