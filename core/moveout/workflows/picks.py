"""Picks as a result, and from a file in any format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import FlatDatum, Floats, Ints, Mask, PickSet, Survey
from moveout.data.survey import IN_MEMORY
from moveout.errors import InputError
from moveout.geometry.surface import topography_of
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.listing import PickExport
from moveout.io.picks.reading import PickFile, read_pick_file
from moveout.io.picks.writing import write_picks
from moveout.preprocess import Flow
from moveout.project.store import Project, is_project
from moveout.runtime import Progress, counted, silent, warn
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.pick_options import PickOptions
from moveout.statics.datum import datum_of, flat_datum, moved_picks
from moveout.workflows.opening import open_source
from moveout.workflows.plotting import new_axes
from moveout.workflows.workflow import FilePath, workflow


@dataclass(frozen=True, eq=False, repr=False)
class VelocityPicks:
    """Each array has a value for every pick, in order of CDP and time."""

    pick_set: PickSet
    sigmas: Sequence[float] = ()
    inputs: Sequence[Path] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    """It says which line of a 3-D survey they are on."""
    flat: FlatDatum | None = None

    @classmethod
    def on_datum(
        cls, picks: PickSet, sigmas: Sequence[float], flow: Flow, inputs: Sequence[Path]
    ) -> "VelocityPicks":
        """From picks on the floating datum, moved to the flow's flat one if it has that."""
        datum = datum_of(flow)
        moved, errors = moved_picks(picks, datum, flow.survey, sigmas)
        if lost := picks.count - moved.count:
            warn(flow.survey.path, f"Picks at or above the datum are left out: {lost}.")
        return cls(moved, errors, inputs, flow.survey.options, datum.flat)

    @property
    def datum(self) -> float | None:
        """The elevation in m that they are counted from, if that is a flat datum."""
        return self.flat.elevation if self.flat else None

    @property
    def cdp(self) -> Ints:
        return self._column(0, np.int64)

    @property
    def time(self) -> Floats:
        """Two-way, at zero offset, in s."""
        return self._column(1, np.float64)

    @property
    def velocity(self) -> Floats:
        """In m/s."""
        return self._column(2, np.float64)

    @property
    def sigma(self) -> Floats:
        """The velocity's standard error in m/s, and NaN where that is not known."""
        sigmas = np.array(self.sigmas or [np.nan] * len(self))
        return np.where(np.isfinite(sigmas), sigmas, np.nan)

    @property
    def eta(self) -> Floats:
        return self._column(3, np.float64)

    @property
    def automatic(self) -> Mask:
        return self._column(4, np.bool_)

    def __len__(self) -> int:
        return self.pick_set.count

    def __repr__(self) -> str:
        if not len(self):
            return "<No picks>"
        digits = 3 + (self.time.min() < 0.05)
        return (
            f"<{counted(len(self), 'pick')} at CDP {self.cdp[0]} to {self.cdp[-1]}: "
            f"{self.time.min():.{digits}f} to {self.time.max():.{digits}f} s, "
            f"{self.velocity.min():.0f} to {self.velocity.max():.0f} m/s>"
        )

    def save(self, path: FilePath, format: str | None = None, units: str = "m") -> None:
        """The `format` defaults to the suffix if that names one, and otherwise to CSV."""
        suffix = Path(path).suffix.lower()[1:]
        format = format or (suffix if suffix in WRITTEN_FORMATS else "csv")
        if format not in WRITTEN_FORMATS:
            remedy = f"Give one of {', '.join(WRITTEN_FORMATS)}."
            raise InputError(f"{format!r} is not a known format.", remedy)
        unit = PickOptions.declared()["pick_units"].checked(units)
        line = self.reading.inline, self.reading.crossline
        write_picks(
            Path(path),
            PickExport(self.pick_set, unit, self.sigmas, *line, self.flat),
            format,
            self.inputs,
        )

    def plot(self, ax: Any = None) -> Any:
        """Each CMP's function, with its standard errors, on Matplotlib's axes `ax` or new ones."""
        axes = new_axes(ax, "Picks", "Velocity (m/s)", "Time (s)")
        cdps, velocity, time, sigma = self.cdp, self.velocity, self.time, self.sigma
        for here in (cdps == cdp for cdp in self.pick_set.cdps):
            axes.errorbar(velocity[here], time[here], xerr=sigma[here], color="0.7", linewidth=0.6)
        dots = axes.scatter(velocity, time, c=cdps, s=12, zorder=3)
        axes.figure.colorbar(dots, ax=axes, label="CDP")
        axes.yaxis.set_inverted(True)
        return axes

    def _column(self, number: int, kind: type[Any]) -> NDArray[Any]:
        return np.array([row[number] for row in self.pick_set.to_plain()], kind)


PicksSource = VelocityPicks | FilePath


@workflow("Reading picks", PickOptions, ReadOptions)
def read_picks(
    path: FilePath, *, cdp: int | None = None, progress: Progress = silent, **options: Any
) -> VelocityPicks:
    """Read picks in any format, a section of velocities, or a project's picks.

    Interval and average velocities, and depths, become RMS velocities against two-way time. `cdp`
    places a single function that names no CDP.
    """
    if is_project(path := Path(path)):
        state = Project(path).saved
        if state.preprocessing.datum is None:
            return VelocityPicks(state.picks, (), [path, *state.files], state.source.options)
        flow = Flow(open_source(state.source, progress), state.preprocessing)
        return VelocityPicks.on_datum(state.picks, (), flow, [path, *state.files])
    reading = ReadOptions().with_options(options)
    given = PickOptions(pick_units=reading.units).with_options(options)
    found = read_pick_file(path, given, replace(reading, units=None), cdp=cdp, progress=progress)
    warn(path, *found.notes)
    return VelocityPicks(found.picks, (), [path], reading, found.datum)


def picks_for(survey: Survey, source: PicksSource, options: Mapping[str, Any]) -> PickSet:
    """Picks to use on this line, on its floating datum."""
    if isinstance(source, VelocityPicks):
        picks, notes = _on_this_line(source.pick_set, source.flat, survey)
        warn(IN_MEMORY, *notes)
        return picks
    given = PickOptions().with_options(options)
    found = import_picks(Path(source), given, survey, survey.index.central)
    warn(Path(source), *found.notes)
    return found.picks


def import_picks(
    path: Path, given: PickOptions, survey: Survey, cdp: int, progress: Progress = silent
) -> PickFile:
    """A file's picks for this line. Its unit, and `cdp`, serve where the file states none."""
    line = ReadOptions(inline=survey.options.inline, crossline=survey.options.crossline)
    found = read_pick_file(path, given, line, survey.unit or LengthUnit.METRES, cdp, progress)
    picks, notes = _on_this_line(found.picks, found.datum, survey)
    return replace(found, picks=picks, notes=[*found.notes, *notes], datum=None)


def _on_this_line(
    picks: PickSet, flat: FlatDatum | None, survey: Survey
) -> tuple[PickSet, list[str]]:
    if flat is None or survey.options.section:
        return picks, _misfits(picks, survey)
    if isinstance(why := topography_of(survey), str):
        return picks, [f"Its datum is {flat}. They are not moved to the line's, since {why}."]
    moved = moved_picks(picks, flat_datum(survey, flat), survey, back=True)[0]
    return moved, _misfits(moved, survey)


def _misfits(picks: PickSet, survey: Survey) -> list[str]:
    (first, last), end = survey.cdps[[0, -1]], survey.time.end
    if picks.cdps and (picks.cdps[-1] < first or picks.cdps[0] > last):
        return [f"None of its CDPs is on this line, which runs from {first} to {last}."]
    if len(times := picks.places[1][picks.places[1] > 0]) and times.min() > end:
        return [f"All of its picks are later than the traces, which end at {end:g} s."]
    return []
