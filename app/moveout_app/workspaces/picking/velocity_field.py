"""The velocity field as a pane shows it, alone or over the stack."""

from typing import Any

from moveout.display.field import FieldPanel, field_panel
from moveout.display.settings import FieldKind
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import RED_BLUE, ColourBar, Legend, PanelImage, PlotPainter, SectionPlot

FIELD_NAMES = {
    FieldKind.RMS: "RMS velocity",
    FieldKind.INTERVAL: "Interval velocity",
    FieldKind.DIFFERENCE: "RMS against guide",
}


def field_request(session: Session) -> Request | None:
    state = session.state
    kind, guide, smooth = state.display.field, state.sets.guide_picks, state.stacking
    if not state.picks.cdps or (kind == FieldKind.DIFFERENCE and not guide.cdps):
        return None
    arguments = session.survey, state.picks, guide, smooth.smooth_seconds, smooth.smooth_cmps, kind
    return Request((session.survey, kind), _compute, arguments)


def field_colours(field: FieldPanel) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return RED_BLUE
    return "CET-R2 from black" if field.impossible else "CET-R2"


def field_legend(field: FieldPanel, session: Session) -> ColourBar:
    ends = (field.low, field.high)
    low, high = (field_text(field, value, session) for value in ends)
    return ColourBar(field_colours(field), f"{FIELD_NAMES[field.kind]}   {low}", high)


def field_text(field: FieldPanel, value: float, session: Session) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return f"{value:+.1f} %".replace("-", "−")
    return session.velocity_text(value) if value else "impossible"


def field_caption(field: FieldPanel | None, session: Session) -> str:
    if (
        session.state.display.field == FieldKind.DIFFERENCE
        and not session.state.sets.guide_picks.cdps
    ):
        return "Choose a set to compare with, under Picks › Guide."
    return "Black: no real interval velocity fits." if field and field.impossible else ""


def _compute(*arguments: Any) -> FieldPanel:
    return field_panel(*arguments[:-1])


class VelocityPane(SectionPlot):
    def __init__(self, session: Session) -> None:
        self._field = PaneResult[FieldPanel](session, lambda: field_request(session))
        super().__init__(session, self._field)
        self._image = PanelImage()

    def legend(self) -> Legend:
        field = self._field.value
        return field_legend(field, self.session) if field else None

    def caption(self) -> str:
        return field_caption(self._field.value, self.session)

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (field := self._field.value) and (value := field.panel.value_at(cdp, time)) is not None:
            return [field_text(field, value, self.session)]
        return []

    def draw_data(self, painter: PlotPainter) -> None:
        if field := self._field.value:
            colours = field_colours(field)
            self._image.density(painter, field.panel, field.low, field.high, colours)
