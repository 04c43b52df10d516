"""A line's statics as a table of stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, StationStatics, Survey
from moveout.errors import InputError
from moveout.geometry.stations import Stations, stations_of
from moveout.geometry.surface import NO_COORDINATES, Topography, topography_of
from moveout.io.tables.statics import StaticsFile, write_statics
from moveout.preprocess import Statics
from moveout.preprocess.statics import FieldStatics, at_stations, trace_delays
from moveout.preprocess.steps import is_off
from moveout.runtime import Progress, note, silent, stage
from moveout.statics.estimate import choose_statics
from moveout.statics.finder import StaticsFinder
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.picks import PicksSource, picks_for
from moveout.workflows.plotting import new_axes
from moveout.workflows.results import Result
from moveout.workflows.workflow import workflow


@dataclass(frozen=True, eq=False, repr=False)
class StaticsTable(Result):
    """Each array has a value for every station. Delays are in s, and are to be taken off."""

    table: StationStatics
    replacement_velocity: float
    datum: str
    """Where the elevation delays lead."""
    inputs: Sequence[Path] = ()

    @property
    def kind(self) -> NDArray[np.str_]:
        """Each is "source" or "receiver"."""
        return np.where(self.table.column("is_source"), "source", "receiver")

    @property
    def x(self) -> Floats:
        return self.table.column("x")

    @property
    def y(self) -> Floats:
        return self.table.column("y")

    @property
    def elevation(self) -> Floats:
        """The delay that comes from the elevations, or from the headers' statics."""
        return self.table.column("elevation")

    @property
    def residual(self) -> Floats:
        return self.table.column("residual")

    @property
    def as_read(self) -> StaticsFile:
        """For the `statics` option of other jobs."""
        known = self.table.rows[0].datum is not None
        return StaticsFile(self.table, self.replacement_velocity if known else None, True)

    def __repr__(self) -> str:
        sizes = (1000 * self.elevation.std(), 1000 * self.residual.std())
        return "<Statics of {:,} stations: elevation {:.2g} ms rms, residual {:.2g} ms rms>".format(
            len(self.table), *sizes
        )

    def plot(self, ax: Any = None) -> Any:
        """Each station's total delay, on Matplotlib's axes `ax` or new ones."""
        along = "x" if np.ptp(self.x) >= np.ptp(self.y) else "y"
        axes = new_axes(ax, "Statics", f"{along} (m)", "Delay (ms)")
        for kind in ("receiver", "source"):
            own = self.kind == kind
            delays = 1000 * (self.elevation + self.residual)[own]
            axes.plot(getattr(self, along)[own], delays, ".", label=kind.capitalize())
        axes.legend()
        return axes

    def _write(self, path: Path, _progress: Progress) -> None:
        write_statics(path, self.table, self.replacement_velocity, self.inputs)


@workflow("Finding statics", *LINE_OPTIONS)
def find_statics(
    survey: LineSource,
    picks: PicksSource | None = None,
    *,
    progress: Progress = silent,
    **options: Any,
) -> StaticsTable:
    """Elevation and residual statics for each station, or those that a project has.

    With `picks`, residual statics are found with those velocities.
    """
    if is_off(options.get("statics", "auto")):
        raise InputError("With statics off, there is nothing to write.", "Leave that option out.")
    line = open_line(
        survey,
        options,
        stage(progress, 0, 0.9 if picks is None else 0.5),
        _stations,
        picks=picks,
        scanned=False,
    )
    is_project = isinstance(survey, Line) or line.disk_cache is not None
    if picks is not None or (
        is_project and "statics" not in options and not line.state.preprocessing.running(Statics)
    ):
        guide = None if picks is None else picks_for(line.survey, picks, options)
        how, velocity = options.get("statics", "auto"), options.get("replacement_velocity")
        found = choose_statics(line.flow, how, velocity, guide, stage(progress, 0.5, 1))
        line = line.changed(preprocessing=found.preprocessing).protecting(picks)
        for text in found.notes:
            note(text)
    if not line.state.preprocessing.running(Statics) and (
        why := StaticsFinder(line.flow).why_no_residuals()
    ):
        raise _no_statics(why)
    return statics_table(line)


def statics_table(line: Line) -> StaticsTable:
    """The line's statics as they stand. Those of the headers are averaged over each station."""
    survey, datum = line.survey, line.datum
    stations, ground = _stations(survey), topography_of(survey)
    statics = line.state.preprocessing.running(Statics) or Statics()
    elevation, residual, levels = at_stations(stations, statics.table)
    velocity = statics.replacement_velocity
    if (
        statics.origin == FieldStatics.ELEVATIONS
        and isinstance(ground, Topography)
        and not ground.applied
    ):
        levels = ground.surface - ground.depth
    elif not statics.has_datum:
        elevation = stations.mean(trace_delays(survey, statics)) - residual
    if isinstance(ground, Topography) and (
        datum.flat or (statics.floating or np.isfinite(levels).any())
    ):
        floating = ground.floating_at(stations.distances)
        target = np.full(len(stations), datum.flat.elevation) if datum.flat else floating
        elevation = (
            elevation + (np.where(np.isfinite(levels), levels, floating) - target) / velocity
        )
        table = StationStatics.of(stations.is_source, stations.places, elevation, residual, target)
    else:
        table = StationStatics.of(stations.is_source, stations.places, elevation, residual)
    return StaticsTable(table, velocity, datum.text, line.protected)


def _stations(survey: Survey) -> Stations:
    if not (stations := stations_of(survey)):
        raise _no_statics(NO_COORDINATES)
    return stations


def _no_statics(why: str) -> InputError:
    remedy = "They need a land line with coordinates, in which several shots share each receiver."
    return InputError(f"No statics can be found: {why}.", remedy)
