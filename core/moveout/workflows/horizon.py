"""Track a reflector, and give its depth with a standard error."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moveout.data import FlatDatum, Horizon, Samples, Survey, TimeUnit, dominant_frequency
from moveout.data.pick_set import checked_name
from moveout.depth.horizons.conversion import DepthConversion
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.horizons.editing import with_track
from moveout.depth.horizons.settings import HorizonSettings
from moveout.depth.horizons.tracking import track_event
from moveout.errors import InputError
from moveout.io.seismic.text_header import text_header
from moveout.project.store import is_project
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.settings import ReadOptions
from moveout.statics.datum import moved_horizon, moved_traces
from moveout.workflows.conversion import (
    conversion_of,
    free_name,
    horizons_for,
    with_horizons,
    with_wells,
)
from moveout.workflows.depth_field import read_depth_field
from moveout.workflows.horizon_depths import HorizonDepths
from moveout.workflows.image import IMAGE_TITLE, TimeImage, image_section
from moveout.workflows.line import Line, open_any, paths_among
from moveout.workflows.opening import read_section
from moveout.workflows.results import Section
from moveout.workflows.stack import stack_section
from moveout.workflows.velocity import LineVelocities
from moveout.workflows.wells import read_wells, well_paths
from moveout.workflows.workflow import FilePath, FilePaths, workflow

_SAMPLED_TRACES = 50


@workflow("Tracking", HorizonSettings, ReadOptions)
def track_horizon(
    section: Section | Line | FilePath,
    seed: ArrayLike | None = None,
    *,
    velocity: LineVelocities | TimeImage | FilePath | None = None,
    wells: FilePaths | None = None,
    horizons: FilePath | None = None,
    name: str | None = None,
    migrated: bool = False,
    progress: Progress = silent,
    **options: Any,
) -> HorizonDepths:
    """Follow the reflector at a `seed` (CDP, time), or at several, and give its depth.

    `velocity` is what `find_velocities` or `migrate_line` gave, or its folder. `wells` are tables
    and LAS files to tie to, and `horizons` a file of others. A project brings its own of all three.
    A section that Moveout did not write is taken for a stack, unless it is said to be `migrated`.
    """
    seeds, settings = _seeds(seed), HorizonSettings().with_options(options)
    if isinstance(section, Line) or (
        not isinstance(section, Section) and is_project(Path(section))
    ):
        if velocity is not None:
            raise InputError("A project has its own velocities.", "Leave out --velocity.")
        line = open_any(section, options, stage(progress, 0, 0.2))
        assert isinstance(line, Line)
        line = line.changed(depth_conversion=line.state.depth_conversion.with_options(options))
        line = with_horizons(line, horizons)
        if seeds:
            shown = line_section(line, migrated, stage(progress, 0.2, 0.9))
            new = _tracked(shown, seeds, _new(line.state.horizons, name, migrated))
            new = moved_horizon(new, line.datum, line.survey, back=True)
            line = line.changed(horizons=(*line.state.horizons, new))
        return _said(horizon_depths(with_wells(line, wells)))
    shown = read_section(section, ReadOptions().with_options(options), stage(progress, 0, 0.6))
    if shown.depth_axis:
        raise InputError("It is a depth section.", "Give one against time.")
    survey, known = shown.survey, _given_horizons(shown, horizons)
    if seeds:
        known.append(_tracked(shown, seeds, _new(known, name, migrated or _is_image(shown))))
    paths, conversion = well_paths(wells), None
    if velocity is not None:
        field = _field_for(shown, velocity)
        conversion = DepthConversion(field, survey.cdps, known, (), settings.untied)
        conversion = replace(conversion, given_wells=read_wells(paths, survey, (), conversion))
    elif paths:
        raise InputError("Wells are tied to depths, and there are none.", "Give --velocity too.")
    inputs = [*survey.paths, *shown.inputs, *paths, *paths_among([horizons])]
    for folder in paths_among([velocity]):
        inputs += [*folder.glob("*.sgy"), *folder.glob("realisations.*"), folder / "picks.csv"]
    return _said(HorizonDepths(known, conversion, survey, shown.datum, lambda: shown, inputs))


def horizon_depths(line: Line) -> HorizonDepths:
    """Those of a project, as it stands."""
    state, datum = line.state, line.datum
    conversion = conversion_of(line) if state.picks.cdps or state.migration_picks.cdps else None
    horizons = [moved_horizon(each, datum, line.survey) for each in state.horizons]
    section = cache(
        partial(section_to_stretch, line, bool(conversion and conversion.field.migrated))
    )
    return HorizonDepths(horizons, conversion, line.survey, datum.text, section, line.protected)


def line_section(line: Line, migrated: bool, progress: Progress = silent) -> Section:
    """A project's stack or image, on the datum of its outputs."""
    if not migrated:
        return stack_section(line, progress)
    image, datum = image_section(line), line.datum
    samples = moved_traces(image.samples, datum.shifts, line.survey.time)
    return replace(image, samples=samples, reference=datum, inputs=line.protected)


def section_to_stretch(line: Line, migrated: bool) -> Section:
    """The image goes with migration velocities, for as long as its cubes are kept."""
    with suppress(InputError):
        if migrated:
            return line_section(line, True)
    return line_section(line, False)


def tracked_from(
    horizon: Horizon, samples: Samples, survey: Survey, cdp: float, time: float, reach: float = 0.0
) -> Horizon:
    """With the event nearest to that seed, on `samples`[CMP, time]. Or raise InputError."""
    cdps, axis, unit = survey.cdps, survey.time, TimeUnit.of(survey.time)
    if not cdps[0] <= cdp <= cdps[-1]:
        cause = f"The seed is at CDP {cdp:g}, and the line runs from {cdps[0]} to {cdps[-1]}."
        raise InputError(cause, "Give a CDP number on the line, and then a time.")
    if not axis.start <= time <= axis.end:
        cause = (
            f"The seed is at {time:g} s, and the traces run from {axis.start:g} to {axis.end:g} s."
        )
        raise InputError(cause, "Give its time in seconds.")
    cdp = survey.index.nearest(cdp)
    try:
        track = track_event(samples, axis, int(np.searchsorted(cdps, cdp)), time, reach)
    except InputError as error:
        raise InputError(
            f"No event is near {unit.text(time)} at CDP {cdp}.", error.remedy
        ) from None
    return with_track(horizon, cdps, track, cdp, axis.step)


def _seeds(given: ArrayLike | None) -> list[list[float]]:
    try:
        seeds = np.array([] if given is None else given, np.float64)
    except (TypeError, ValueError):
        seeds = np.zeros(1)
    if seeds.size and (seeds.shape[-1:] != (2,) or seeds.ndim > 2):
        raise InputError("A seed is a CDP and a time.", "Give them as in (200, 1.25).")
    return list(seeds.reshape(-1, 2).tolist())


def _new(known: Sequence[Horizon], name: str | None, migrated: bool) -> Horizon:
    taken = [each.name for each in known]
    return Horizon(checked_name(name or free_name(known), taken, "horizon"), migrated=migrated)


def _tracked(section: Section, seeds: list[list[float]], horizon: Horizon) -> Horizon:
    for cdp, time in seeds:
        try:
            horizon = tracked_from(horizon, section.samples, section.survey, cdp, time)
        except InputError as error:
            error.path = section.survey.path
            raise
    return horizon


def _is_image(section: Section) -> bool:
    with suppress(OSError):
        return IMAGE_TITLE in (
            text_header(section.survey.path) if section.own_headers else section.title
        )
    return False


def _given_horizons(section: Section, path: FilePath | None) -> list[Horizon]:
    if path is None:
        return []
    found = horizons_for(section.survey, Path(path))
    if found.datum and found.datum != FlatDatum.named_in(section.datum):
        cause = f"Its datum is {found.datum}, and the section's is {section.datum}."
        raise InputError(cause, "Give a section on that datum, or the project.", Path(path))
    return [replace(each, migrated=each.migrated or _is_image(section)) for each in found.horizons]


def _field_for(section: Section, velocity: LineVelocities | TimeImage | FilePath) -> DepthField:
    survey, path = section.survey, None
    if isinstance(velocity, LineVelocities | TimeImage):
        field = velocity._depths
    else:
        some = section.samples[:: len(section.samples) // _SAMPLED_TRACES + 1]
        frequency = dominant_frequency(some, survey.time.step) or 1 / (8 * survey.time.step)
        field = read_depth_field(path := Path(velocity), 1 / frequency)
    if FlatDatum.named_in(field.datum) != FlatDatum.named_in(section.datum):
        cause = f"The velocities' datum is {field.datum}, and the section's is {section.datum}."
        if section.reference or "C 1 Moveout" in text_header(survey.path):
            raise InputError(cause, "Make both with the same --datum.", path)
        warn(
            survey.path, f"It names no datum, so it is taken to be the velocities': {field.datum}."
        )
    first, last = field.cdps[[0, -1]]
    if survey.cdps[0] < first - survey.index.step or survey.cdps[-1] > last + survey.index.step:
        raise InputError(
            f"The velocities are of CDP {first:g} to {last:g}, and the section runs from "
            f"{survey.cdps[0]} to {survey.cdps[-1]}.",
            "Give those of this line.",
            path,
        )
    return field


def _said(found: HorizonDepths) -> HorizonDepths:
    survey, conversion = found._survey, found._conversion
    if not found._horizons:
        raise InputError("There is no horizon.", "Give a --seed on a reflector, or --horizons.")
    for horizon in found._horizons:
        ends = " to ".join(map(str, horizon.cdps[[0, -1]])) if horizon.data else "none"
        note(f"{horizon.name}: {len(horizon.cdps):,} of {len(survey.cdps):,} CMPs, CDP {ends}")
        if conversion and horizon.times.max(initial=0) > conversion.field.time.end:
            cause = f"{horizon.name} is later than the velocities, which end at "
            raise InputError(f"{cause}{conversion.field.time.end:g} s.", "Give those of this line.")
    if conversion:
        for each in conversion.misties:
            if each.top or each is [m for m in conversion.misties if m.well == each.well][-1]:
                note(each.text)
        for interval in conversion.deltas:
            note(interval.text)
        note(f"Datum: {conversion.field.datum}")
        warn(survey.path, *conversion.cautions)
    return found
