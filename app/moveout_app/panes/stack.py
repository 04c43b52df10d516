"""The stacked section, which follows the picks."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtGui import QColor

from moveout.display.field import FieldPanel
from moveout.display.settings import TraceStyle
from moveout_app.state.desk import Desk
from moveout_app.theme import inks
from moveout_app.views import field_picture
from moveout_app.views.legend import Legend
from moveout_app.views.phased import Phased
from moveout_app.views.picture import Picture
from moveout_app.views.result_plot import PATIENCE_MS
from moveout_app.views.section_plot import SectionPlot
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_picture import TracePicture
from moveout_app.views.watch import Watch


class StackPane(SectionPlot):
    def __init__(self, desk: Desk) -> None:
        self._field = Watch[FieldPanel](desk)
        super().__init__(desk, self._field)
        self._traces, self._tint = TracePicture(), Picture()
        self._grace = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._grace.timeout.connect(self.redraw)
        self._was_stale = False
        self._phased = Phased(
            self, desk, lambda: None if desk.stack.stale.any() else desk.stack.panel
        )
        desk.stack.changed.connect(self._phased.refresh)
        self._field.serve(
            self,
            lambda: field_picture.ask_field(desk) if desk.state.display.field_over_stack else None,
        )
        self.shown.connect(desk.stack.set_watched)
        desk.stack.changed.connect(self._follow_stack)

    def legend(self) -> Legend:
        if field := self._field.value:
            return field_picture.legend_of(field, self.desk)
        return self._traces.legend(self.desk.stack.panel, self.desk.state.display)

    def error(self) -> str:
        return self.desk.stack.error

    def remark(self) -> str:
        if (stale := self.desk.stack.stale).any() and not self._grace.isActive():
            return f"Stacking… {1 - stale.mean():.0%}"
        over = self.desk.state.display.field_over_stack
        return (
            field_picture.remark_on(self._field.value, self.desk) if over else self._phased.remark
        )

    def values_at(self, cdp: int, time: float) -> list[str]:
        values, panel, field = [], self.desk.stack.panel, self._field.value
        if panel and (amplitude := panel.value_at(cdp, time)) is not None:
            values.append(f"amplitude {amplitude:.4g}")
        if field and (value := field.panel.value_at(cdp, time)) is not None:
            values.append(field_picture.value_text(field, value, self.desk))
        return values

    def draw_data(self, sketch: Sketch) -> None:
        display, field, panel = (
            self.desk.state.display,
            self._field.value,
            self._phased.panel or self.desk.stack.panel,
        )
        self._traces.traces(
            sketch, panel, replace(display, style=TraceStyle.GREY) if field else display
        )
        if field and panel:
            colours = field_picture.colours_of(field)
            self._tint.tint(sketch, field.panel, field.low, field.high, colours)
        if not self._grace.isActive():
            self._veil_stale(sketch)

    def _veil_stale(self, sketch: Sketch) -> None:
        index, frame = self.desk.survey.index, sketch.frame
        ends = np.flatnonzero(np.diff(self.desk.stack.stale, prepend=False, append=False))
        for first, stop in ends.reshape(-1, 2):
            left = frame.across(index.cdps[first] - index.step / 2)
            right = frame.across(index.cdps[stop - 1] + index.step / 2)
            veil = QColor(faded(inks().paper, 0.65))
            sketch.painter.fillRect(QRectF(left, 0, right - left, frame.height), veil)

    def _follow_stack(self) -> None:
        stale = bool(self.desk.stack.stale.any())
        if stale and not self._was_stale:
            self._grace.start()
        self._was_stale = stale
        self.refresh()
