"""Change the length unit or CMP spacing of a project, and keep its picks on their events."""

from dataclasses import replace

from moveout.data import Survey
from moveout.depth.tomography.points import rescaled
from moveout.errors import require_positive
from moveout.project.state import ProjectState
from moveout.settings import LengthUnit


def with_file_unit(
    survey: Survey, state: ProjectState, unit: LengthUnit
) -> tuple[Survey, ProjectState]:
    """Take the file's lengths to be in `unit`. Picks, mutes and scan stay on the same events."""
    factor = unit.metres / (survey.unit or LengthUnit.METRES).metres
    before, survey = survey.cdp_spacing, survey.in_unit(unit)
    if factor != 1:
        named = {name: picks.scaled(factor) for name, picks in state.sets.named.items()}
        state = replace(
            state,
            preprocessing=state.preprocessing.scaled(factor),
            scan=state.scan.scaled(factor),
            sets=replace(state.sets, named=named),
            chosen_migration=state.chosen_migration and state.chosen_migration.scaled(factor),
            migration_picks=state.migration_picks.scaled(factor),
            points=rescaled(state.points, (survey.cdp_spacing or 1) / (before or 1), factor),
        )
    return survey, replace(state, source=replace(state.source, options=survey.options))


def with_cdp_spacing(
    survey: Survey, state: ProjectState, metres: float
) -> tuple[Survey, ProjectState]:
    require_positive("CMP spacing", metres)
    options = replace(survey.options, cdp_spacing=metres)
    source = replace(state.source, options=options)
    points = rescaled(state.points, metres / (survey.cdp_spacing or metres), 1)
    state = replace(state, source=source, points=points)
    return replace(survey, options=options, cdp_spacing=metres), state
