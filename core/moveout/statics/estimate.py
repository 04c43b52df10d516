"""From what the user asks of statics to the step that does it."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from moveout.data import PickSet, StationStatics, Survey
from moveout.errors import InputError
from moveout.geometry.stations import stations_of
from moveout.geometry.surface import NO_COORDINATES, header_statics, topography_of, unapplied_relief
from moveout.io.tables.statics import StaticsFile, read_statics
from moveout.preprocess import Flow, Preprocessing, Statics
from moveout.preprocess.statics import SAME_STATION
from moveout.preprocess.steps import is_off
from moveout.runtime import Progress, silent, warn
from moveout.settings import LengthUnit
from moveout.statics.datum import datum_of, no_datum
from moveout.statics.finder import StaticsFinder

STATICS_WORDS = ("auto", "headers", "elevations")
_MOST_MISSING = 0.5


class ChosenStatics(NamedTuple):
    preprocessing: Preprocessing
    notes: list[str]
    applied: bool
    """Whether what was asked for could be done, or was not needed."""


def choose_statics(
    flow: Flow,
    how: Any,
    velocity: float | None,
    picks: PickSet | None = None,
    progress: Progress = silent,
) -> ChosenStatics:
    """`how` is one of STATICS_WORDS, off, a table or its file, or None to keep the flow's own.

    `velocity` is the replacement velocity. With `picks`, residual statics use those velocities.
    """
    steps, survey = flow.preprocessing, flow.survey
    has_datum, word = steps.datum is not None, str(how).lower().replace("true", "auto")
    if has_datum and isinstance(why := topography_of(survey), str):
        raise no_datum(why, survey)
    if how is not None and is_off(how):
        return _checked(flow, steps.without(Statics), [], True)
    if how is None and ((own := steps.running(Statics)) or not has_datum):
        if own and velocity:
            steps = steps.with_step(replace(own, replacement_velocity=velocity))
        return _checked(flow, steps, [], True)
    finder = StaticsFinder(flow, velocity)
    if word == "auto":
        field = finder.use_headers(asked=False) or finder.use_elevations(asked=False)
        possible = finder.add_residuals(picks, progress) or field or not finder.why_no_residuals()
    elif word == "headers":
        possible = finder.use_headers(asked=True)
    elif word == "elevations" or how is None:
        possible = finder.use_elevations(asked=True)
    else:
        possible, steps = True, _use_table(finder, how, steps)
    if steps.datum is not None:
        finder.reach_floating_datum()
    found = finder.statics
    steps = (
        steps.with_step(found) if str(found) or steps.datum is not None else steps.without(Statics)
    )
    return _checked(flow, steps, finder.summary(), possible)


def unapplied_statics(survey: Survey) -> str:
    """A warning for traces that are used with no statics, if their headers show a need."""
    stated = header_statics(survey)[:, survey.index.traces].sum(axis=0)
    if np.ptp(stated):
        need = f"Its headers hold unapplied statics of up to {1000 * np.abs(stated).max():.3g} ms"
    elif relief := unapplied_relief(survey):
        need = f"Its elevations vary by {relief:.3g} m"
    else:
        return ""
    return f"{need}. Velocities are wrong without statics: see --statics."


def _checked(flow: Flow, steps: Preprocessing, notes: list[str], applied: bool) -> ChosenStatics:
    datum_of(replace(flow, preprocessing=steps))
    return ChosenStatics(steps, notes, applied)


def _use_table(finder: StaticsFinder, source: Any, steps: Preprocessing) -> Preprocessing:
    """A table that leads to a flat datum asks for that datum."""
    if isinstance(source, str | PathLike):
        path = Path(source)
        if not path.suffix and not path.exists():
            remedy = f"Give {', '.join(STATICS_WORDS)}, off, or the name of a table."
            raise InputError(f"“{source}” names no statics.", remedy)
        found = read_statics(path)
    elif hasattr(source, "as_read"):
        found, path = source.as_read, finder.survey.path
    else:
        raise InputError(
            f"{source!r} names no statics.", "Give a word, a file, or a result of find_statics."
        )
    table = _matched(found, finder.survey, path)
    finder.use_table(table, found.replacement_velocity)
    levels, ground = np.unique(table.column("datum")), finder.ground
    if steps.datum is not None or len(levels) > 1 or isinstance(ground, str):
        return steps
    is_flat = np.abs(ground.floating - levels[0]).max() > 0.01  # Not if it is NaN.
    return replace(steps, datum=float(levels[0])) if is_flat else steps


def _matched(found: StaticsFile, survey: Survey, path: Path) -> StationStatics:
    """In metres. Coordinates that have no unit are in the line's."""
    if not (stations := stations_of(survey)):
        cause = f"The table's stations cannot be found on the line, since {NO_COORDINATES}."
        raise InputError(cause, "Say where they are with --header sx=BYTE.", path)
    table = found.table
    if not found.states_unit:
        factor = (survey.unit or LengthUnit.METRES).metres
        table = StationStatics(
            tuple(row._replace(x=row.x * factor, y=row.y * factor) for row in table.rows)
        )
    places, kinds = table.column("x") + 1j * table.column("y"), table.column("is_source") > 0
    missing = stations.nearest(places, kinds)[1] > SAME_STATION * stations.spacing
    listed = np.isin(stations.is_source, kinds)  # It may be of one kind only.
    if missing.any():
        first = int(np.argmax(missing & listed if (missing & listed).any() else missing))
        place, kind = stations.places[first], "source" if stations.is_source[first] else "receiver"
        text = (
            f"It has no row for {missing.sum():,} of the line's {len(stations):,} stations, such "
            f"as the {kind} at x = {place.real:.2f} m, y = {place.imag:.2f} m."
        )
        if missing[listed].mean() > _MOST_MISSING:
            raise InputError(
                text, "Check that it is this line's table, and the unit of x and y.", path
            )
        warn(path, f"{text} Those get no statics.")
    return table
