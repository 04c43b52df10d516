"""Find what each side of a comparison stands for, and work both out."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from moveout.data import PickSet
from moveout.display.comparison_settings import (
    DEMO,
    MIGRATION_PICKS,
    MODEL,
    PICK_SET,
    ComparisonSettings,
)
from moveout.errors import InputError
from moveout.geometry.thinning import thinned_survey
from moveout.io.output import scratch_folder
from moveout.migration.build import build_cubes
from moveout.migration.cubes import Cubes
from moveout.migration.plan import check_line, plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.runtime import Progress, note, silent, stage
from moveout.settings import LengthUnit
from moveout.spectra import MEASURE_LABELS, MIGRATION_MEASURES
from moveout.velocity.settings import PickSettings
from moveout.workflows.comparison.models import compare_models
from moveout.workflows.comparison.result import Comparison
from moveout.workflows.comparison.sides import (
    Side,
    migrated_side,
    stacked_side,
)
from moveout.workflows.demo_truth import demo_velocities
from moveout.workflows.image import (
    MIGRATION_ONLY,
    cached_cubes,
    choose_migration,
    continue_velocities,
)
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.picks import PicksSource, VelocityPicks, picks_for
from moveout.workflows.tomography import VelocityModel
from moveout.workflows.workflow import FilePath, workflow

Source = str | PickSet | VelocityModel | Path
"""A measure, picks, a depth model, or the folder of one."""


@workflow("Comparing", ComparisonSettings, MigrationSettings, PickSettings, *LINE_OPTIONS)
def compare_velocities(
    survey: LineSource,
    first: PicksSource | VelocityModel | None = None,
    second: PicksSource | VelocityModel | None = None,
    *,
    truth: PicksSource | None = None,
    scratch: FilePath | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Comparison:
    """Give each side its own picks, field, image and uncertainty, and set them side by side.

    A side is a measure's name, picks, a depth model or its folder, or the name of a project's
    pick set or model. On a demo line, "demo" is its true velocities. By default the sides are a
    project's own two, or else semblance and SVD. Errors are measured from the velocities `truth`,
    or else from the first side. The cubes take much disk for a while, in the folder `scratch` or
    else the system's own.
    """
    ComparisonSettings().with_options(options)  # Refused before the long work.
    stacked = options.get("stacked")
    shared = {key: value for key, value in options.items() if stacked or key not in MIGRATION_ONLY}
    line = open_line(survey, shared, stage(progress, 0, 0.1))
    settings = line.state.comparison.with_options(options)
    given = [
        settings.first if first is None else first,
        settings.second if second is None else second,
    ]
    names, sources = zip(*(_source(line, each, options) for each in given), strict=True)
    line = line.protecting(*(each for each in (*given, truth) if _is_file(each)))
    models = [isinstance(each, VelocityModel | Path) for each in sources]
    if all(models):
        return compare_models(line, names, sources, stage(progress, 0.1, 1))
    if any(models):
        raise InputError(
            "One side is a depth model and the other is not.",
            "Give two depth models, or two of the measures and pick sets.",
        )
    true = _source(line, truth or settings.truth, options)[1] if truth or settings.truth else None
    if not isinstance(true, PickSet | None):
        raise InputError("The truth is not a set of picks.", "Give a file of picks, or a pick set.")
    if not settings.stacked:
        _check_migration(line, sources)
        migration = choose_migration(line, options, stage(progress, 0.1, 0.15))
        line = line.changed(chosen_migration=migration)
    sides = _of_velocities(line, names, sources, settings, scratch, stage(progress, 0.15, 1))
    return Comparison(*sides, truth=true)


def side_choices(line: Line) -> dict[str, str]:
    """All that a side can be in this project, with their labels."""
    state = line.state
    return {
        **MEASURE_LABELS,
        **{PICK_SET + name: name for name in state.sets.names if state.sets.named[name].cdps},
        **({MIGRATION_PICKS: "Migration picks"} if state.migration_picks.cdps else {}),
        **({DEMO: "The demo's own"} if demo_velocities(line.survey) else {}),
        **{MODEL + name: name for name in state.models},
    }


def _source(line: Line, given: Any, options: Mapping[str, Any]) -> tuple[str, Source]:
    """A side's name, and what it stands for."""
    state, choices = line.state, side_choices(line)
    if isinstance(given, VelocityModel):
        return "Depth model", given
    if isinstance(given, VelocityPicks):
        return "Picks", picks_for(line.survey, given, options)
    keys = (given, PICK_SET + given, MODEL + given) if isinstance(given, str) else ()
    if key := next((key for key in keys if key in choices), ""):
        name = choices[key]
        if key.startswith(MODEL):
            return name, VelocityModel.of(state.models[name], line)
        if key == DEMO and (true := demo_velocities(line.survey)):
            return name, picks_for(line.survey, true, options)
        if key.startswith(PICK_SET):
            return name, state.sets.named[name]
        return name, state.migration_picks if key == MIGRATION_PICKS else key
    if (path := Path(given)).is_dir():
        return path.name, path
    if not path.exists():
        known = ", ".join(key.removeprefix(PICK_SET).removeprefix(MODEL) for key in choices)
        raise InputError(
            f"“{str(given).removeprefix(PICK_SET).removeprefix(MODEL)}” is not a measure, a pick "
            "set that has picks, a depth model or a file.",
            f"Give one of {known}, a file of picks, or the folder of a depth model.",
        )
    return path.name, picks_for(line.survey, path, options)


def _is_file(given: object) -> bool:
    return isinstance(given, str | PathLike) and Path(given).is_file()


def _check_migration(line: Line, sources: Iterable[Source]) -> None:
    remedy = "Compare before migration, with --stacked."
    for source in sources:
        if isinstance(source, str) and source not in MIGRATION_MEASURES:
            raise InputError(f"Migration makes no {MEASURE_LABELS[source]} spectrum.", remedy)
    try:
        check_line(line.survey)
    except InputError as error:
        raise InputError(error.cause, remedy, line.survey.path) from None


def _of_velocities(
    line: Line,
    names: Iterable[str],
    sources: Iterable[Any],
    settings: ComparisonSettings,
    scratch: FilePath | None,
    progress: Progress,
) -> tuple[Side, Side]:
    kept = [
        (settings.first_keep, settings.first_offset),
        (settings.second_keep, settings.second_offset),
    ]
    lines = {each: _with_fewer_traces(line, *each, settings.seed) for each in kept}
    sides, cubes = list[Side](), dict[object, Cubes]()
    measures = {line.state.migration.measure, *(s for s in sources if isinstance(s, str))}
    with ExitStack() as folders:
        for number, (label, source, each) in enumerate(zip(names, sources, kept, strict=True)):
            own, part = lines[each], stage(progress, number / 2, (number + 1) / 2)
            name = _with_thinning(label, *each, line.state.display.unit)
            note(f"{('First', 'Second')[number]} side: {name}")
            if settings.stacked:
                sides.append(stacked_side(name, own, source, part))
                continue
            if each not in cubes and own.disk_cache and own.survey is line.survey:
                cubes[each] = cached_cubes(own) or continue_velocities(own, stage(part, 0, 0.7))
            elif each not in cubes:  # Those of a trial would crowd the line's own out of the cache.
                parent = Path(scratch) if scratch else None
                folder = folders.enter_context(scratch_folder(parent, ".cubes-"))
                plan = plan_migration(own.survey, own.state.migration)
                cubes[each] = build_cubes(own.flow, plan, measures, folder, stage(part, 0, 0.7))
            sides.append(migrated_side(name, own, cubes[each], source, stage(part, 0.7, 1)))
    return sides[0], sides[1]


def _with_fewer_traces(line: Line, percent: float, longest: float | None, seed: int) -> Line:
    """Without the stacking picks too, by which the dropped traces would guide the migration's."""
    survey = thinned_survey(line.survey, percent, longest, seed)
    return line if survey is line.survey else replace(line, survey=survey).with_picks(PickSet())


def _with_thinning(name: str, percent: float, longest: float | None, unit: LengthUnit) -> str:
    share = [f"{percent:g} %"] if percent < 100 else []
    reach = [f"to {longest / unit.metres:.5g} {unit}"] if longest else []
    return ", ".join([name, *share, *reach])
