"""Give a project another geometry, and keep all that was picked at its place on the line."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from moveout.data import Horizon, PickSet, Survey
from moveout.errors import InputError
from moveout.geometry.shots import geometry_of
from moveout.preprocess import Demultiple, Muting, RemoveNmo, Statics, Step
from moveout.project.state import ProjectState
from moveout.settings.geometry import LineGeometry, Repeats

Renumber = Callable[[Iterable[float]], dict[float, int]]


def with_survey(old: Survey, new: Survey, state: ProjectState) -> ProjectState:
    """`new` has the traces of `old`, placed or binned in another way."""
    before, after = _numbering(geometry_of(old)), _numbering(geometry_of(new))
    state = replace(state, source=replace(state.source, options=new.options))
    if before == after:
        return state
    if state.models:
        raise InputError(
            "The depth models are tied to the CMPs as they are now.",
            "Delete them first, or choose File › Start afresh on this file.",
        )
    renumber, steps = _renumbering(old, new), state.preprocessing
    if before.unbinned != after.unbinned:  # Statics belong to the stations' old places.
        steps = steps.without(Statics)

    def picks(before: PickSet) -> PickSet:
        return PickSet({cdp: before[int(old)] for old, cdp in renumber(before.cdps).items()})

    listed: list[Step] = []
    for step in steps.steps:
        if isinstance(step, RemoveNmo | Demultiple):
            listed.append(replace(step, picks=picks(step.picks)))
        elif isinstance(step, Muting):
            top, inner = (
                {cdp: mutes[int(old)] for old, cdp in renumber(mutes.cdps).items()}
                for mutes in (step.top, step.inner)
            )
            listed.append(Muting(type(step.top)(top), type(step.inner)(inner)))
        else:
            listed.append(step)
    at = renumber(point.cdp for point in state.points)
    way = -1 if len(at) > 1 and at[min(at)] > at[max(at)] else 1
    points = sorted(point._replace(cdp=at[point.cdp], p=way * point.p) for point in state.points)
    at = renumber(cdp for cdp, _, _ in state.phase.picks)
    phases = tuple((at[cdp], time, angle) for cdp, time, angle in state.phase.picks)
    return replace(
        state,
        preprocessing=replace(steps, steps=tuple(listed)),
        sets=replace(state.sets, named={n: picks(each) for n, each in state.sets.named.items()}),
        migration_picks=picks(state.migration_picks),
        points=tuple(points),
        horizons=tuple(_horizon(each, old, new) for each in state.horizons),
        wells=tuple(replace(w, cdp=renumber([w.cdp or 0])[w.cdp or 0]) for w in state.wells),
        phase=replace(state.phase, picks=phases),
    )


def _horizon(horizon: Horizon, old: Survey, new: Survey) -> Horizon:
    """Each new CMP takes the time at the mean old CDP number of its traces."""
    traces = new.index.traces[old.index.has(new.index.traces)]
    numbers, shared = np.zeros((2, new.index.traces.max() + 1))
    numbers[traces], shared[traces] = old.index.place_of(traces)[0], 1
    counts = new.index.mean_by_cmp(shared)
    places = new.index.mean_by_cmp(numbers) / np.where(counts, counts, np.nan)
    times = np.interp(places, old.cdps, horizon.at(old.cdps))
    seeds = sorted(_renumbering(old, new)(horizon.seeds).values())
    return replace(horizon.through(new.cdps, times), seeds=tuple(seeds))


def _numbering(geometry: LineGeometry) -> LineGeometry:
    """Without what leaves each CDP number at its place."""
    return replace(
        geometry, edits=(), repeats=Repeats.KEEP, crossline_limit=None, first_sample=None
    )


def _renumbering(old: Survey, new: Survey) -> Renumber:
    """A CMP goes where most of its traces go. No two come to share a number, so none is lost."""
    traces = old.index.traces[new.index.has(old.index.traces)]
    if not len(traces):
        raise InputError("That would leave none of the traces in use.", "Undo the change.")
    before, after = old.index.place_of(traces)[0], new.index.place_of(traces)[0]
    known, starts = np.unique(before, return_index=True)
    middles = [np.median(part) for part in np.split(after, starts[1:])]

    def renumber(cdps: Iterable[float]) -> dict[float, int]:
        wanted = sorted({*cdps})
        places, found, last = np.interp(wanted, known, middles), {}, -np.inf
        for row in np.argsort(places, kind="stable").tolist():
            last = found[wanted[row]] = int(
                max(new.index.nearest(places[row]), last + new.index.step)
            )
        return found

    return renumber
