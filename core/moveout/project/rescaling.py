"""Change the length unit or CMP spacing of a project, and keep its picks on their events."""

from dataclasses import replace

from moveout.data.survey import Survey
from moveout.data.units import LengthUnit
from moveout.errors import require_positive
from moveout.picking.pick_set import PickSet
from moveout.processing.flow import TraceEdits
from moveout.project.contents import Contents
from moveout.tomography.points import rescaled


def with_file_unit(survey: Survey, contents: Contents, unit: LengthUnit) -> tuple[Survey, Contents]:
    """Take the file's lengths to be in `unit`. Picks, mutes and scan stay on the same events."""
    factor = unit.metres / (survey.unit or LengthUnit.METRES).metres
    before, survey = survey.cdp_spacing, survey.in_unit(unit)
    scan, sets, edits = contents.scan, contents.sets, contents.edits

    def scaled(picks: PickSet) -> PickSet:
        return picks.mapped(lambda function: function.scaled(factor))

    if factor != 1:
        scan = replace(scan, **{n: getattr(scan, n) * factor for n in ("vmin", "vmax", "dv")})
        sets = replace(sets, named={name: scaled(picks) for name, picks in sets.named.items()})
        top, inner = edits.top_mute.scaled(factor), edits.inner_mute.scaled(factor)
        edits = TraceEdits(top, inner, edits.killed, scaled(edits.applied_nmo))
        migration = contents.chosen_migration and contents.chosen_migration.scaled(factor)
        contents = replace(
            contents,
            chosen_migration=migration,
            migration_picks=scaled(contents.migration_picks),
            points=rescaled(contents.points, (survey.cdp_spacing or 1) / (before or 1), factor),
        )
    source = replace(contents.source, options=survey.options)
    return survey, replace(contents, source=source, scan=scan, sets=sets, edits=edits)


def with_cdp_spacing(survey: Survey, contents: Contents, metres: float) -> tuple[Survey, Contents]:
    require_positive("CMP spacing", metres)
    options = replace(survey.options, cdp_spacing=metres)
    source = replace(contents.source, options=options)
    points = rescaled(contents.points, metres / (survey.cdp_spacing or metres), 1)
    contents = replace(contents, source=source, points=points)
    return replace(survey, options=options, cdp_spacing=metres), contents
