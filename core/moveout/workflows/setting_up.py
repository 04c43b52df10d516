"""Set up one step, or the whole list, for a line that the user is working on."""

from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from moveout.data import signal_time, significant
from moveout.data.near_surface import SHORT_SPREAD
from moveout.errors import InputError
from moveout.geometry.sorts import Sort, sorted_by
from moveout.preprocess import Demultiple, Flow, Preprocessing, Statics, Step
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.decon import Decon
from moveout.preprocess.defaults import estimate_decon
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.fk import Fk
from moveout.preprocess.ground_roll import GroundRoll
from moveout.runtime import Progress, silent
from moveout.spectra.defaults import PERIODS_PER_WINDOW
from moveout.statics.estimate import choose_statics
from moveout.workflows.choosing import Choice, choose_steps, found_from_data, guided_demultiple
from moveout.workflows.line import Line

Kind = TypeVar("Kind", bound=Step)


def choose_again(line: Line, progress: Progress = silent) -> Choice:
    """What the data suggest. What the user has picked, killed or imported stays."""
    steps = line.state.preprocessing
    own = steps.without(*(type(step) for step in steps.steps if step.has_option), Statics)
    return choose_steps(replace(line.flow, preprocessing=own), {}, True, None, progress)


def set_up(line: Line, kind: type[Step], progress: Progress = silent) -> Choice:
    """With a step of that kind, whose settings come from the data where they can."""
    flow, notes = line.flow, list[str]()
    if kind is Statics:
        return set_up_statics(line, "auto", progress=progress)
    step: Step = offered_step(line, kind)
    if kind in (GroundRoll, FirstBreaks):
        found, why = found_from_data(flow, kind)
        step = found or step
        notes = [why if found else f"{why.partition(',')[0]}. Drag it into place."]
    elif kind is Decon:
        step = estimate_decon(
            flow.before(Decon), predictive=bool(flow.preprocessing.get(Decon).gap)
        )
    elif kind is Demultiple:
        step = guided_demultiple(flow, line.picks, estimate=True)
        notes = [f"It is guided by “{line.state.sets.active}” as that is now."]
    elif isinstance(step, Fk):
        step = replace(step, sort=natural_sort(flow))
    return Choice(flow.preprocessing.with_step(step), notes)


def offered_step(line: Line, kind: type[Kind]) -> Kind:
    """What a step starts as when it is switched on. Under a short spread, it follows the scan."""
    usual, scan = kind.default_for(signal_time(line.survey)), line.state.scan
    if line.survey.index.longest >= SHORT_SPREAD:
        return _in_round_lengths(usual, line.state.display.unit.metres)
    slowest, period = scan.vmin, scan.window / PERIODS_PER_WINDOW
    sizes: dict[type[Step], dict[str, float]] = {
        Bandpass: {"low": 0.4 / period, "high": 2.5 / period},
        FirstBreaks: {"velocity": 3 * slowest, "delay": 2 * period},
        GroundRoll: {"slowest": 0.4 * slowest, "fastest": slowest, "length": 3 * period},
        Fk: {"reject": slowest, "keep": 1.5 * slowest},
        Demultiple: {"cut": 0.8 * period, "most": 6 * period},
    }
    values: dict[str, Any] = {name: significant(size) for name, size in sizes.get(kind, {}).items()}
    return _in_round_lengths(replace(usual, **values), line.state.display.unit.metres)


def _in_round_lengths(step: Kind, metres: float) -> Kind:
    """Round in the unit that is so many `metres`."""
    lengths = {
        name: getattr(step, name) for name, s in step.declared().items() if s.unit.has_length
    }
    return replace(step, **{n: v and significant(v / metres) * metres for n, v in lengths.items()})


def set_up_statics(
    line: Line, how: str | Path, with_picks: bool = False, progress: Progress = silent
) -> Choice:
    """As the option `statics` would. `with_picks`, residual statics use the line's velocities."""
    found = choose_statics(line.flow, how, None, line.picks if with_picks else None, progress)
    return Choice(found.preprocessing, found.notes)


def natural_sort(flow: Flow) -> Sort:
    """Shots, if the line has them."""
    try:
        shots = sorted_by(flow.survey, Sort.SHOT)
    except InputError:
        return Sort.CMP
    return Sort.SHOT if len(shots) <= len(flow.survey.cdps) else Sort.CMP


def merged(now: Preprocessing, start: Preprocessing, chosen: Preprocessing) -> Preprocessing:
    """`now`, with what a job that began from `start` has changed. Other edits meanwhile stand."""
    for kind in now.kinds:
        if (step := chosen.running(kind)) != start.running(kind):
            now = now.with_step(step) if step else now.without(kind)
    names = (name for name in now.declared() if getattr(chosen, name) != getattr(start, name))
    return replace(now, **{name: getattr(chosen, name) for name in names})
