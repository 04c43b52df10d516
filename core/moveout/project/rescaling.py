"""Change the length unit or CMP spacing of a project, and keep its picks on their events."""

from dataclasses import replace

from moveout.data import PickSet, Survey
from moveout.depth.tomography.points import rescaled
from moveout.errors import require_positive
from moveout.preprocess.flow import TraceEdits
from moveout.project.state import ProjectState
from moveout.settings import LengthUnit


def with_file_unit(
    survey: Survey, state: ProjectState, unit: LengthUnit
) -> tuple[Survey, ProjectState]:
    """Take the file's lengths to be in `unit`. Picks, mutes and scan stay on the same events."""
    factor = unit.metres / (survey.unit or LengthUnit.METRES).metres
    before, survey = survey.cdp_spacing, survey.in_unit(unit)
    scan, sets, edits = state.scan, state.sets, state.edits

    def scaled(picks: PickSet) -> PickSet:
        return picks.mapped(lambda function: function.scaled(factor))

    if factor != 1:
        scan = replace(scan, **{n: getattr(scan, n) * factor for n in ("vmin", "vmax", "dv")})
        sets = replace(sets, named={name: scaled(picks) for name, picks in sets.named.items()})
        top, inner = edits.top_mute.scaled(factor), edits.inner_mute.scaled(factor)
        edits = TraceEdits(top, inner, edits.killed, scaled(edits.applied_nmo))
        migration = state.chosen_migration and state.chosen_migration.scaled(factor)
        state = replace(
            state,
            chosen_migration=migration,
            migration_picks=scaled(state.migration_picks),
            points=rescaled(state.points, (survey.cdp_spacing or 1) / (before or 1), factor),
        )
    source = replace(state.source, options=survey.options)
    return survey, replace(state, source=source, scan=scan, sets=sets, edits=edits)


def with_cdp_spacing(
    survey: Survey, state: ProjectState, metres: float
) -> tuple[Survey, ProjectState]:
    require_positive("CMP spacing", metres)
    options = replace(survey.options, cdp_spacing=metres)
    source = replace(state.source, options=options)
    points = rescaled(state.points, metres / (survey.cdp_spacing or metres), 1)
    state = replace(state, source=source, points=points)
    return replace(survey, options=options, cdp_spacing=metres), state
