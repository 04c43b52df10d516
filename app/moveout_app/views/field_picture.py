"""The velocity field as a pane shows it, alone or over the stack."""

from typing import Any

from moveout.display.field import FieldPanel, field_panel
from moveout.display.settings import FieldKind
from moveout_app.jobs.supplier import Call
from moveout_app.state.desk import Desk
from moveout_app.views.colours import RED_BLUE
from moveout_app.views.legend import ColourBar

NAMES = {
    FieldKind.RMS: "RMS velocity",
    FieldKind.INTERVAL: "Interval velocity",
    FieldKind.DIFFERENCE: "RMS against guide",
}


def ask_field(desk: Desk) -> Call | None:
    state = desk.state
    kind, guide, smooth = state.display.field, state.sets.guide_picks, state.stacking
    if not state.picks.cdps or (kind == FieldKind.DIFFERENCE and not guide.cdps):
        return None
    arguments = desk.survey, state.picks, guide, smooth.smooth_seconds, smooth.smooth_cmps, kind
    return Call((desk.survey, kind), _compute, arguments)


def colours_of(field: FieldPanel) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return RED_BLUE
    return "CET-R2 from black" if field.impossible else "CET-R2"


def legend_of(field: FieldPanel, desk: Desk) -> ColourBar:
    ends = (field.low, field.high)
    low, high = (value_text(field, value, desk) for value in ends)
    return ColourBar(colours_of(field), f"{NAMES[field.kind]}   {low}", high)


def value_text(field: FieldPanel, value: float, desk: Desk) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return f"{value:+.1f} %".replace("-", "−")
    return desk.velocity_text(value) if value else "impossible"


def remark_on(field: FieldPanel | None, desk: Desk) -> str:
    if desk.state.display.field == FieldKind.DIFFERENCE and not desk.state.sets.guide_picks.cdps:
        return "Choose a set to compare with, under Picks › Guide."
    return "Black: no real interval velocity fits." if field and field.impossible else ""


def _compute(*arguments: Any) -> FieldPanel:
    return field_panel(*arguments[:-1])
