"""The stacked section, which follows the picks."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor

from moveout.display.field import FieldPanel
from moveout.display.panel import Panel
from moveout.display.settings import TraceStyle
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import STALE_DELAY_MS, Legend, PanelImage, PlotPainter, SectionPlot, faded
from moveout_app.shell import filtered_section
from moveout_app.theme import theme_colours
from moveout_app.workspaces.picking.velocity_field import (
    field_caption,
    field_colours,
    field_legend,
    field_request,
    field_text,
)


class StackPane(SectionPlot):
    def __init__(self, session: Session) -> None:
        self._field = PaneResult[FieldPanel](session, self._request)
        super().__init__(session, self._field)
        self._tint = PanelImage()
        self._stale_timer = QTimer(self, singleShot=True, interval=STALE_DELAY_MS)
        self._stale_timer.timeout.connect(self.redraw)
        self._was_stale = False
        self._filtered = filtered_section(self, self._whole_stack)
        session.stack.panes.add(self)
        session.stack.changed.connect(self._filtered.refresh)
        session.stack.changed.connect(self._on_stack_changed)

    @property
    def panel(self) -> Panel | None:
        return self.session.stack.panel

    def legend(self) -> Legend:
        if field := self._field.value:
            return field_legend(field, self.session)
        return super().legend()

    def error(self) -> str:
        return self.session.stack.error

    def caption(self) -> str:
        if (stale := self.session.stack.stale).any() and not self._stale_timer.isActive():
            return f"Stacking… {1 - stale.mean():.0%}"
        over = self.display.field_over_stack
        return field_caption(self._field.value, self.session) if over else self._filtered.caption

    def values_at(self, cdp: int, time: float) -> list[str]:
        values, field = self.amplitude_at(cdp, time), self._field.value
        if field and (value := field.panel.value_at(cdp, time)) is not None:
            values.append(field_text(field, value, self.session))
        return values

    def draw_data(self, painter: PlotPainter) -> None:
        display, field = self.display, self._field.value
        panel = self._filtered.panel or self.panel
        self.traces.draw(
            painter, panel, replace(display, style=TraceStyle.GREY) if field else display
        )
        if field and panel:
            colours = field_colours(field)
            self._tint.tint(painter, field.panel, field.low, field.high, colours)
        if not self._stale_timer.isActive():
            self._dim_stale(painter)

    def _request(self) -> Request | None:
        return field_request(self.session) if self.display.field_over_stack else None

    def _whole_stack(self) -> Panel | None:
        return None if self.session.stack.stale.any() else self.panel

    def _dim_stale(self, painter: PlotPainter) -> None:
        index, frame = self.session.survey.index, painter.frame
        ends = np.flatnonzero(np.diff(self.session.stack.stale, prepend=False, append=False))
        for first, stop in ends.reshape(-1, 2):
            left = frame.pixel_x(index.cdps[first] - index.step / 2)
            right = frame.pixel_x(index.cdps[stop - 1] + index.step / 2)
            dimmed = QColor(faded(theme_colours().base, 0.65))
            painter.qpainter.fillRect(QRectF(left, 0, right - left, frame.height), dimmed)

    def _on_stack_changed(self) -> None:
        stale = bool(self.session.stack.stale.any())
        if stale and not self._was_stale:
            self._stale_timer.start()
        self._was_stale = stale
        self.refresh()
