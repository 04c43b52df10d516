"""Migrate by velocity continuation, and map the image's uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from moveout.data import (
    Datum,
    InvertedField,
    Mask,
    PickSet,
    Samples,
    Survey,
    VelocityField,
)
from moveout.depth.horizons.depth_field import DepthField
from moveout.errors import InputError
from moveout.io.output import scratch_folder
from moveout.migration.build import build_cubes
from moveout.migration.cubes import Cubes
from moveout.migration.image import slice_image, upsample
from moveout.migration.plan import MigrationPlan, check_line, plan_migration
from moveout.migration.scanning import CubeScanner
from moveout.migration.settings import MigrationSettings
from moveout.migration.uncertainty import Quantity, UncertaintyMaps, uncertainty_maps
from moveout.runtime import Progress, cached_property, counted, note, silent, stage, warn
from moveout.spectra import MEASURES, MIGRATION_MEASURES
from moveout.spectra.defaults import with_given
from moveout.statics.datum import moved_rms, moved_traces, moved_values
from moveout.velocity.inversion import Inversion
from moveout.velocity.picking import invert_line
from moveout.velocity.priors import Priors
from moveout.velocity.settings import PickSettings
from moveout.workflows.depth_field import depth_field, write_depth_field
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.pick import cdps_to_pick, horizons_on, inversion_of, residual_statics
from moveout.workflows.picks import PicksSource, VelocityPicks, picks_for
from moveout.workflows.results import Section, SectionFolder
from moveout.workflows.workflow import FilePath, workflow

IMAGE_TITLE = "Time-migrated image"
# These options are the migration's alone, and must not bound the stacking picks that suggest them.
MIGRATION_ONLY = ("vmin", "vmax", "dv", "svd_slope", "svd_threshold", "svd_weight")
_BLOCK = 64
_automatic = WeakKeyDictionary[Survey, dict[object, PickSet]]()


@dataclass(frozen=True, eq=False, repr=False)
class TimeImage(SectionFolder):
    """The migrated `image`, its `velocity`, the `mask` of signal, and maps of uncertainty.

    `width_*` is spectral width and `sigma_*` standard error, in velocity (m/s), time (s) and
    position (m). `picks` are the migration velocities.
    """

    names = ("image", "velocity", "mask", *map(str, Quantity))
    other_files = ("picks.csv",)

    survey: Survey
    picks: VelocityPicks
    floating: PickSet
    """The picks on the floating datum, which the line was migrated from."""
    datum: Datum
    sliced: Samples
    """The image on the cubes' own grid, as the maps are."""
    maps: UncertaintyMaps
    measure: str
    remarks: Sequence[str]
    inputs: Sequence[Path]
    _line: Line
    _saves_realisations: bool = False

    @cached_property
    def _depths(self) -> DepthField:
        return depth_field(self._line, migrated=True)

    def _section(self, name: str) -> Section:
        survey, plan, datum, time = self.survey, self.maps.plan, self.datum, self.survey.time
        if name == "image":
            title, unit = IMAGE_TITLE, ""
            samples = moved_traces(on_survey(self.sliced, plan, survey), datum.shifts, time)
        elif name == "velocity":
            title = "Migration velocity in m/s"
            unit = "m/s"
            samples = moved_rms(self._field, datum, time)
        elif name == "mask":
            title, unit, samples = "1 where there is signal", "Signal", self._near(self.maps.signal)
        else:
            quantity = Quantity(name)
            title = f"{quantity.title_text} in {quantity.unit}; zero where there is no signal"
            unit, samples = quantity.unit, self._near(self.maps.of(quantity, self.measure))
            if unit == "m/s" and datum.shifts is not None:  # δ(v² t) is the same on either datum.
                before = moved_values(
                    np.asarray(self._field * time.values, np.float32), datum.shifts, time
                )
                samples *= before / (
                    moved_rms(self._field, datum, time) * time.values.clip(time.step)
                )
        return Section(title, samples, survey, unit, self.remarks, self.inputs, reference=datum)

    @cached_property
    def _field(self) -> Samples:
        scanned, field = self.maps.plan.velocity, VelocityField(self.floating, self.survey.time)
        return field.rms_section(self.survey.cdps).clip(scanned.start, scanned.end)

    def _near(self, values: Samples | Mask) -> Samples:
        """At the survey's CMPs and times, from the nearest cells."""
        plan, survey = self.maps.plan, self.survey
        nearest = np.rint((survey.time.values - plan.time.start) / plan.time.step).astype(int)
        rows = np.array([plan.midpoint_index(cdp) for cdp in survey.cdps])
        covered = nearest.clip(0, plan.time.size - 1)
        near = np.asarray(np.nan_to_num(values)[np.ix_(rows, covered)], np.float32)
        near[:, covered != nearest] = 0
        return moved_values(near, self.datum.shifts, survey.time)

    def _write_other_files(self, folder: Path) -> None:
        self.picks.save(folder / "picks.csv")
        if self._saves_realisations:
            write_depth_field(folder, self._depths, ["velocity.sgy"])


@workflow("Migrating", MigrationSettings, PickSettings, *LINE_OPTIONS)
def migrate_line(
    survey: LineSource,
    *,
    picks: PicksSource | None = None,
    scratch: FilePath | None = None,
    realisations: bool = False,
    progress: Progress = silent,
    **options: Any,
) -> TimeImage:
    """Migrate along the migration velocities `picks`, or a project's, or else automatic ones.

    The cubes take much disk for a while, in the folder `scratch` or else the system's own.
    With `realisations`, the folder that it is saved as has those of its depths too.
    """
    shared = {name: value for name, value in options.items() if name not in MIGRATION_ONLY}
    line = open_line(survey, shared, stage(progress, 0, 0.15), check_line, picks=picks).protecting(
        picks
    )
    if picks is not None:
        line = line.with_picks(picks_for(line.survey, picks, options), migrated=True)
    line = line.changed(
        chosen_migration=choose_migration(line, options, stage(progress, 0.15, 0.2))
    )
    migration = line.state.migration
    plan, measures = plan_migration(line.survey, migration), [migration.measure]
    note(
        f"Migrating at {migration.v0:g} m/s, and continuing from {migration.vmin:g} to "
        f"{migration.vmax:g} by {migration.dv:g}: {plan.cost(measures)}"
    )
    with scratch_folder(Path(scratch) if scratch else None, ".cubes-") as folder:
        cubes = build_cubes(line.flow, plan, measures, folder, stage(progress, 0.2, 0.9))
        if not line.state.migration_picks.cdps:
            found = invert_line(migration_inversion(line, cubes), cdps_to_pick(line, migrated=True))
            if not found.count:
                raise InputError(
                    "No event stands out of the migrated noise, so there is nothing to pick.",
                    "Try another velocity range, or give velocities with --picks.",
                )
            line = line.with_picks(found.applied_to(PickSet()), migrated=True)
        image = time_image(line, cubes, stage(progress, 0.9, 1))
        return replace(image, _saves_realisations=realisations)


def choose_migration(
    line: Line, options: Mapping[str, Any], progress: Progress = silent
) -> MigrationSettings:
    """`options` over the project's settings, or else over those that suit the stacking picks.

    Where there are none, the line is picked for this purpose alone.
    """
    given = {name: options[name] for name in ("vmin", "vmax", "dv") if name in options}
    limits = given.keys() & {"vmin", "vmax"}
    if len(limits) < 2 and not line.state.chosen_migration:
        line = line.with_picks(stacking_picks(line, progress))
    start = line.state.migration
    scan = with_given(start.scan, given)
    v0 = (scan.vmin + scan.vmax) / 2 if limits else start.v0
    return replace(start, v0=v0, vmin=scan.vmin, vmax=scan.vmax, dv=scan.dv).with_options(options)


def stacking_picks(line: Line, progress: Progress = silent) -> PickSet:
    """The line's own, or else automatic ones, which are none if nothing stands out."""
    if (state := line.state).picks.cdps:
        return state.picks
    known = _automatic.setdefault(line.survey, {})
    if (key := (state.preprocessing, state.scan, state.picking, state.boundaries)) not in known:
        known.clear()
        unbounded = line.changed(picking=replace(state.picking, corridor=None))
        found = invert_line(inversion_of(unbounded, PickSet()), cdps_to_pick(line), progress)
        known[key] = found.applied_to(PickSet())
    return known[key]


def cube_key(line: Line) -> str:
    return line.key_for(line.state.migration.for_cubes, MIGRATION_MEASURES)


def cached_cubes(line: Line) -> Cubes | None:
    """Those of the line as it stands, if `continue_velocities` has made them."""
    plan = plan_migration(line.survey, line.state.migration.for_cubes)
    return Cubes.find(line.disk_cache.entry(cube_key(line)), plan) if line.disk_cache else None


def continue_velocities(line: Line, progress: Progress = silent) -> Cubes:
    """Make the cubes of every measure, in the line's disk cache."""
    assert line.disk_cache
    key, plan = cube_key(line), plan_migration(line.survey, line.state.migration.for_cubes)
    with line.disk_cache.filling(key) as folder:
        cubes = build_cubes(line.flow, plan, MIGRATION_MEASURES, folder, progress)
    return replace(cubes, folder=line.disk_cache.entry(key))


def migration_inversion(line: Line, cubes: Cubes) -> Inversion:
    """For migration velocities. The stacking velocities are their guide."""
    state, migration = line.state, line.state.migration
    scanner = CubeScanner(line.survey, cubes, cubes.scan_for(migration), migration.measure)
    guide, boundaries = partial(stacking_picks, line), horizons_on(line, True, state.boundaries)
    priors = Priors(state.picking, state.migration_picks, stacking=guide, boundaries=boundaries)
    return Inversion(line.survey, scanner, priors, residual_statics(line))


def measured_field(line: Line, cubes: Cubes, progress: Progress = silent) -> InvertedField:
    """That of the migration picks, or for plain ones, the field that the data alone give."""
    if (picks := line.state.migration_picks).is_inverted:
        return picks.field
    inversion = migration_inversion(line.with_picks(PickSet(), migrated=True), cubes)
    return InvertedField(inversion.solve(progress=progress).profiles)


def time_image(
    line: Line, cubes: Cubes, progress: Progress = silent, measured: InvertedField | None = None
) -> TimeImage:
    """Its errors are from the `measured` field, by default that of `measured_field`."""
    plan, migration, picks = cubes.plan, line.state.migration, line.state.migration_picks
    if not picks.cdps:
        raise InputError("There are no migration velocities yet.", "Pick some first.")
    scan, measure = cubes.scan_for(migration), migration.measure
    measured = measured or measured_field(line, cubes, stage(progress, 0, 0.4))
    maps = uncertainty_maps(cubes, picks, measured, scan, [measure], stage(progress, 0.4, 1))
    warn(line.survey.path, maps.warning)
    estimates = {
        name: getattr(scan, name) for name in cubes.estimates if MEASURES[measure].estimate
    }
    used = replace(migration, earliest=plan.earliest, aperture=round(plan.aperture), **estimates)
    remarks = [
        replace(used, offset_classes=len(plan.offsets)).describe(),
        line.flow.remark,
        f"Velocities: {counted(picks.count, 'migration pick')} at "
        f"{counted(len(picks.cdps), 'CMP')}",
    ]
    errors = (measured.errors_of(at, picks[at].times, picks[at].velocities) for at in picks.cdps)
    sigmas = np.concatenate([*errors]).tolist()
    found = VelocityPicks.on_datum(picks.plain, sigmas, line.flow, line.protected)
    sliced = slice_image(cubes, picks)
    return TimeImage(
        line.survey, found, picks, line.datum, sliced, maps, measure, remarks, line.protected, line
    )


def image_section(line: Line) -> Section:
    """That of a project that has been migrated in the window, on the floating datum."""
    if not (line.state.migration_picks.cdps and (cubes := cached_cubes(line))):
        raise InputError("There is no current image.", "Migrate and pick it in the window first.")
    samples = on_survey(slice_image(cubes, line.state.migration_picks), cubes.plan, line.survey)
    return Section(IMAGE_TITLE, samples, line.survey)


def on_survey(image: Samples, plan: MigrationPlan, survey: Survey) -> Samples:
    """From the cubes' grid to the survey's CMPs and times."""
    rows = [plan.midpoint_index(cdp) for cdp in survey.cdps]
    blocks = (image[rows[first : first + _BLOCK]] for first in range(0, len(rows), _BLOCK))
    return np.concatenate([upsample(block, plan.time, survey.time) for block in blocks])
