"""Picks as a result, and from a file in any format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Mask, PickSet, Survey
from moveout.data.survey import IN_MEMORY
from moveout.errors import InputError
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.reading import read_listing
from moveout.io.picks.writing import write_picks
from moveout.project.store import Project, is_project
from moveout.runtime import Progress, silent, warn
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.read_options import PickUnits
from moveout.workflows.plotting import new_axes
from moveout.workflows.workflow import FilePath, workflow


@dataclass(frozen=True, eq=False, repr=False)
class VelocityPicks:
    """Each array has a value for every pick, in order of CDP and time."""

    pick_set: PickSet
    sigmas: Sequence[float] = ()
    inputs: Sequence[Path] = ()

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
        return (
            f"<{len(self)} picks at CDP {self.cdp[0]} to {self.cdp[-1]}: {self.time.min():.3f} to "
            f"{self.time.max():.3f} s, {self.velocity.min():.0f} to {self.velocity.max():.0f} m/s>"
        )

    def save(self, path: FilePath, format: str | None = None, units: str = "m") -> None:
        """The `format` defaults to the suffix if that names one, and otherwise to CSV."""
        suffix = Path(path).suffix.lower()[1:]
        format = format or (suffix if suffix in WRITTEN_FORMATS else "csv")
        if format not in WRITTEN_FORMATS:
            remedy = f"Give one of {', '.join(WRITTEN_FORMATS)}."
            raise InputError(f"{format!r} is not a known format.", remedy)
        unit = PickUnits.declared()["pick_units"].checked(units)
        write_picks(Path(path), self.pick_set, format, unit, self.inputs, self.sigmas)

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


@workflow("Reading picks", PickUnits, ReadOptions)
def read_picks(
    path: FilePath, *, cdp: int | None = None, progress: Progress = silent, **options: Any
) -> VelocityPicks:
    """Read picks in any format, a section of RMS velocities, or a project's picks.

    `cdp` places a single function that names no CDP.
    """
    if is_project(path := Path(path)):
        state = Project(path).saved
        return VelocityPicks(state.picks, inputs=[path, *state.files])
    reading = ReadOptions().with_options(options)
    units = PickUnits(reading.units).with_options(options)
    picks = _read_file(path, units, replace(reading, units=None), LengthUnit.METRES, cdp, progress)
    return VelocityPicks(picks, inputs=[path])


def picks_for(survey: Survey, source: PicksSource, options: Mapping[str, Any]) -> PickSet:
    """Picks to use on this line, whose unit serves where a file states none."""
    if isinstance(source, VelocityPicks):
        path, picks = IN_MEMORY, source.pick_set
    else:
        path, units = Path(source), PickUnits().with_options(options)
        line = ReadOptions(inline=survey.options.inline, crossline=survey.options.crossline)
        unit = survey.unit or LengthUnit.METRES
        picks = _read_file(path, units, line, unit, survey.index.central)
    first, last = survey.cdps[[0, -1]]
    if picks.cdps and (picks.cdps[-1] < first or picks.cdps[0] > last):
        warn(path, f"None of its CDPs is on this line, which runs from {first} to {last}.")
    return picks


def _read_file(
    path: Path,
    units: PickUnits,
    reading: ReadOptions,
    usual: LengthUnit,
    cdp: int | None,
    progress: Progress = silent,
) -> PickSet:
    """The `usual` unit and `cdp` serve, with a warning, where neither file nor user gives one."""
    listing, given = read_listing(path, reading, progress), units.pick_units
    notes = [*listing.notes]
    if units.pick_times:
        listing = replace(listing, seconds={"s": 1.0, "ms": 0.001}[units.pick_times])
    if given and listing.metres not in (None, given.metres):
        notes.append(f"It states its own velocity unit, which is used in place of {given}/s.")
    if listing.metres is None and not given:
        notes.append(
            f"It does not say whether its velocities are in metres or feet, so {usual}/s is "
            "assumed. Give --pick-units m or ft."
        )
    if cdp is None and listing.entries[0].cdp is None:
        notes.append("It names no CDP, so its function is put at CDP 1. Give --cdp.")
    picks = listing.pick_set(given or usual, 1 if cdp is None else cdp)
    warn(path, *notes)
    return picks
