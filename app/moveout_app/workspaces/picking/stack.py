"""The stacked section and the velocity field, each alone or one over the other."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor

from moveout.data import Samples
from moveout.depth.wells.velocities import WellVelocities
from moveout.display import FIELD_LABELS, FieldKind, FieldPanel, Panel, TraceStyle, field_panel
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import (
    RED_BLUE,
    STALE_DELAY_MS,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    SectionPlot,
    colour_table,
    faded,
)
from moveout_app.shell import filtered_section
from moveout_app.theme import HALO

_LOG_WIDTH, _LOG_PIXELS = 10, 2


class StackPane(SectionPlot):
    def __init__(self, session: Session) -> None:
        self._field = PaneResult[FieldPanel](session, self._request)
        super().__init__(session, self._field)
        self._tint = PanelImage()
        self._stale_timer = QTimer(self, singleShot=True, interval=STALE_DELAY_MS)
        self._stale_timer.timeout.connect(self.redraw)
        self._was_stale = False
        self._filtered = filtered_section(self, self._whole_stack)
        self.allow_tracking(self._to_track)
        session.stack.panes.add(self)
        session.stack.changed.connect(self._filtered.refresh)
        session.stack.changed.connect(self._on_stack_changed)

    @property
    def panel(self) -> Panel | None:
        return self.session.stack.panel

    def legend(self) -> Legend:
        if field := self._field.value:
            return _field_legend(field, self.session)
        return super().legend()

    def error(self) -> str:
        return self.session.stack.error

    def caption(self) -> str:
        if (stale := self.session.stack.stale).any() and not self._stale_timer.isActive():
            return f"Stacking… {1 - stale.mean():.0%}"
        over = self.display.field_over_stack
        return _field_caption(self._field.value, self.session) if over else self._filtered.caption

    def values_at(self, cdp: int, time: float) -> list[str]:
        values, field = self.amplitude_at(cdp, time), self._field.value
        if field and (value := field.panel.value_at(cdp, time)) is not None:
            values.append(_field_text(field, value, self.session))
        return values

    def draw_data(self, painter: PlotPainter) -> None:
        display, field = self.display, self._field.value
        panel = self._filtered.panel or self.panel
        self.traces.draw(
            painter, panel, replace(display, style=TraceStyle.GREY) if field else display
        )
        if field and panel:
            colours = _field_colours(field)
            self._tint.tint(painter, field.panel, field.low, field.high, colours)
        if not self._stale_timer.isActive():
            self._dim_stale(painter)

    def _request(self) -> Request | None:
        return _field_request(self.session) if self.display.field_over_stack else None

    def _to_track(self) -> Callable[[], Samples] | None:
        whole = self._whole_stack()
        return (self._filtered.panel or whole).samples.copy if whole else None

    def _whole_stack(self) -> Panel | None:
        return None if self.session.stack.stale.any() else self.panel

    def _dim_stale(self, painter: PlotPainter) -> None:
        index, frame = self.session.survey.index, painter.frame
        ends = np.flatnonzero(np.diff(self.session.stack.stale, prepend=False, append=False))
        for first, stop in ends.reshape(-1, 2):
            left = frame.pixel_x(index.cdps[first] - index.step / 2)
            right = frame.pixel_x(index.cdps[stop - 1] + index.step / 2)
            dimmed = QColor(faded(self.theme.base, 0.65))
            painter.qpainter.fillRect(QRectF(left, 0, right - left, frame.height), dimmed)

    def _on_stack_changed(self) -> None:
        stale = bool(self.session.stack.stale.any())
        if stale and not self._was_stale:
            self._stale_timer.start()
        self._was_stale = stale
        self.refresh()


def _field_request(session: Session) -> Request | None:
    state = session.state
    kind, guide, smooth = state.display.field, state.sets.guide_picks, state.stacking
    if not state.picks.cdps or (kind == FieldKind.DIFFERENCE and not guide.cdps):
        return None
    if kind == FieldKind.ERROR and not state.picks.is_inverted:
        return None
    arguments = session.survey, state.picks, guide, smooth.smooth_seconds, smooth.smooth_cmps, kind
    return Request((session.survey, kind), field_panel, *arguments)


def _field_colours(field: FieldPanel) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return RED_BLUE
    if field.kind == FieldKind.ERROR:
        return "CET-L17"
    return "CET-R2 from black" if field.impossible else "CET-R2"


def _field_legend(field: FieldPanel, session: Session) -> ColourBar:
    ends = (field.low, field.high)
    low, high = (_field_text(field, value, session) for value in ends)
    return ColourBar(_field_colours(field), f"{FIELD_LABELS[field.kind]}   {low}", high)


def _field_text(field: FieldPanel, value: float, session: Session) -> str:
    if field.kind == FieldKind.DIFFERENCE:
        return f"{value:+.1f} %".replace("-", "−")
    if field.kind == FieldKind.ERROR:
        return f"{value:.2g} %"
    return session.velocity_text(value) if value else "impossible"


def _field_caption(field: FieldPanel | None, session: Session) -> str:
    state = session.state
    if state.display.field == FieldKind.DIFFERENCE and not state.sets.guide_picks.cdps:
        return "Choose a set to compare with, under Picks › Guide."
    if state.display.field == FieldKind.ERROR and state.picks.cdps and not state.picks.is_inverted:
        return "Plainly interpolated picks have no field of errors. Press Shift+A for one."
    return "Black: no real interval velocity fits." if field and field.impossible else ""


class VelocityPane(SectionPlot):
    def __init__(self, session: Session) -> None:
        self._field = PaneResult[FieldPanel](session, lambda: _field_request(session))
        super().__init__(session, self._field)
        self._image = PanelImage()

    def legend(self) -> Legend:
        field = self._field.value
        return _field_legend(field, self.session) if field else None

    def caption(self) -> str:
        return _field_caption(self._field.value, self.session)

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (field := self._field.value) and (value := field.panel.value_at(cdp, time)) is not None:
            return [_field_text(field, value, self.session)]
        return []

    def draw_data(self, painter: PlotPainter) -> None:
        if field := self._field.value:
            colours = _field_colours(field)
            self._image.density(painter, field.panel, field.low, field.high, colours)

    def draw_horizons(self, painter: PlotPainter) -> None:
        super().draw_horizons(painter)
        if (field := self._field.value) and field.kind in (FieldKind.RMS, FieldKind.INTERVAL):
            for well, velocities in self.session.depths.wells.value or ():
                _draw_log(painter, well.cdp or 0, velocities, field)


def _draw_log(painter: PlotPainter, cdp: int, well: WellVelocities, field: FieldPanel) -> None:
    """The well's own velocities, as a strip in the field's colours."""
    frame, table = painter.frame, colour_table(_field_colours(field))
    rows = np.arange(0, min(frame.pixel_y(well.times[-1]), frame.height), _LOG_PIXELS)
    times = (
        frame.top + (frame.bottom - frame.top) * np.r_[rows, rows[-1:] + _LOG_PIXELS] / frame.height
    )
    values = well.sampled(times.clip(0, well.times[-1]), field.kind == FieldKind.RMS)
    shades = (255 * (values - field.low) / (field.high - field.low)).clip(0, 255).astype(int)
    left = frame.pixel_x(cdp) - _LOG_WIDTH / 2
    painter.qpainter.fillRect(
        QRectF(left - 1, 0, _LOG_WIDTH + 2, len(rows) * _LOG_PIXELS), QColor(HALO)
    )
    for row, colour in zip(rows.tolist(), table[shades].tolist(), strict=True):
        painter.qpainter.fillRect(QRectF(left, row, _LOG_WIDTH, _LOG_PIXELS), QColor(colour))
