"""A project's horizons and wells, and the conversion that takes them to depth."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from moveout.data import Horizon, Survey, Thomsen, Well
from moveout.data.pick_set import checked_name
from moveout.depth.horizons.conversion import DIPPING, DepthConversion
from moveout.depth.horizons.editing import filled
from moveout.depth.horizons.settings import DepthVelocities
from moveout.depth.wells.misties import mean_delta
from moveout.depth.wells.velocities import WellVelocities, well_velocities
from moveout.display.horizons import DepthView
from moveout.errors import InputError
from moveout.geometry.surface import topography_of
from moveout.io.tables.horizons import HorizonFile, read_horizons
from moveout.runtime import warn
from moveout.statics.datum import flat_datum, moved_horizon
from moveout.workflows.depth_field import depth_field
from moveout.workflows.line import Line
from moveout.workflows.wells import read_wells, well_paths
from moveout.workflows.workflow import FilePath, FilePaths


def conversion_of(line: Line) -> DepthConversion:
    """On the datum of the line's outputs, by the velocities that its settings choose."""
    state, datum, chosen = line.state, line.datum, line.state.depth_conversion.velocities
    horizons = [moved_horizon(each, datum, line.survey) for each in state.horizons]

    def by(migrated: bool) -> DepthConversion:
        field, untied = depth_field(line, migrated), state.depth_conversion.untied
        return DepthConversion(field, line.survey.cdps, horizons, state.wells, untied)

    migration = state.migration_picks
    if chosen == DepthVelocities.MIGRATION and not migration.cdps:
        raise InputError("There are no migration velocities yet.", "Migrate the line first.")
    if chosen == DepthVelocities.MIGRATION or (migration.cdps and not state.picks.cdps):
        return by(True)
    if chosen == DepthVelocities.STACKING or not migration.is_inverted:
        return by(False)
    if any(each.migrated for each in horizons):
        return by(True)
    stacking = by(False)
    return by(True) if stacking.steepest[0] > DIPPING else stacking


def depth_view(line: Line) -> DepthView:
    return DepthView.of(conversion_of(line), line.datum.shifts, line.survey.time.step)


def wells_in_time(line: Line) -> list[tuple[Well, WellVelocities]]:
    """Those that have velocities, on the floating datum, which the spectra are on."""
    field = depth_field(line.on_floating_datum, migrated=not line.state.picks.cdps)
    wells = DepthConversion(field, line.survey.cdps, (), line.state.wells).wells
    found = ((well, well_velocities(well, partial(field.time_of, well.cdp or 0))) for well in wells)
    return [(well, velocities) for well, velocities in found if velocities]


def delta_of_wells(line: Line) -> Thomsen:
    """For the tomography, whose depths are from the floating datum."""
    return mean_delta(conversion_of(line.on_floating_datum).deltas, "the wells' δ")


def with_horizons(line: Line, path: FilePath | None, boundaries: Collection[str] = ()) -> Line:
    """With a file's too, in place of any of the same names. Those named become `boundaries`."""
    horizons = {each.name: each for each in line.state.horizons}
    if path is not None:
        found = horizons_for(line.survey, Path(path))
        flat, ground = found.datum or line.datum.flat, topography_of(line.survey)
        if flat and isinstance(ground, str):
            cause = f"Its datum is {flat}, and it cannot be moved to the line's, since {ground}."
            raise InputError(cause, "Give horizons on the line's own datum.", Path(path))
        for each in found.horizons:
            datum = flat_datum(line.survey, flat) if flat else line.datum
            horizons[each.name] = moved_horizon(each, datum, line.survey, back=True)
    for name in boundaries:
        if name not in horizons:
            known = f"Give one of {', '.join(horizons)}." if horizons else "Give --horizons too."
            raise InputError(f"There is no horizon called “{name}”.", known)
        horizons[name] = replace(horizons[name], boundary=True)
    return line.changed(horizons=tuple(horizons.values())).protecting(path)


def with_wells(line: Line, given: FilePaths | None, cdp: int | None = None) -> Line:
    """With those of these files too. `cdp` is for one that says nothing of its place."""
    if not (paths := well_paths(given)):
        return line
    wells = read_wells(paths, line.survey, line.state.wells, conversion_of(line), cdp)
    return line.changed(wells=wells).protecting(*paths)


def horizons_for(survey: Survey, path: Path) -> HorizonFile:
    """A file's horizons at each of the line's CMPs that they span, on the file's datum."""
    found, time, kept = read_horizons(path), survey.time, []
    warn(path, *found.warnings)
    for given in found.horizons:
        horizon = replace(filled(given, survey.cdps), name=checked_name(given.name, (), "horizon"))
        if not horizon.data:
            first, last = survey.cdps[[0, -1]]
            cause = f"No CDP of {given.name} is on this line, which runs from {first} to {last}."
            raise InputError(cause, "Give this line's horizons.", path)
        if np.median(horizon.times) > time.end:
            cause = f"{given.name} is later than the traces, which end at {time.end:g} s."
            raise InputError(cause, "Check the unit in its heading.", path)
        kept.append(horizon)
    return replace(found, horizons=kept)


def free_name(horizons: Sequence[Horizon]) -> str:
    taken = {each.name for each in horizons}
    return next(name for n in range(1, len(taken) + 2) if (name := f"Horizon {n}") not in taken)
