"""A plot of the whole line, on which a click goes to that CMP."""

from bisect import bisect
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Samples
from moveout.display import Panel
from moveout_app.document import Crosshair, Session, VelocityAnalysis
from moveout_app.jobs import AsyncResult
from moveout_app.plots.horizon_gestures import HINT, HorizonGestures
from moveout_app.plots.horizons import draw_horizon, draw_well
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.plots.plot import AxisLabel, Plot, Readout
from moveout_app.plots.time_plot import TimePlot
from moveout_app.theme import HALO, HOVER, SELECTED

_SNAP_PIXELS = 4
_MIN_MARK_SPACING = 16


class SectionPlot(TimePlot):
    """CDP against time, with a line at the current CMP."""

    whole_x = True
    marks_picks = True

    def __init__(
        self,
        session: Session,
        source: AsyncResult[Any] | None = None,
        analysis: VelocityAnalysis | None = None,
    ) -> None:
        super().__init__(session, session.cursor.cdps, source, analysis)
        self._gestures: HorizonGestures | None = None

    def allow_tracking(self, section: Callable[[], Callable[[], Samples] | None]) -> None:
        self._gestures = HorizonGestures(self.session, self.migrated, section)
        self.session.tool_changed.connect(self.redraw)

    @property
    def tracking(self) -> HorizonGestures | None:
        return self._gestures if self._gestures and self._gestures.active else None

    def values_at(self, cdp: int, time: float) -> list[str]:
        return self.amplitude_at(cdp, time)

    def x_label(self) -> AxisLabel:
        return AxisLabel("CDP")

    def placeholder_text(self) -> str:
        if self.session.state.picks.cdps:
            return ""
        return "Pick a CMP, or press Shift+A to pick the whole line automatically."

    def readout_at(self, x: float, time: float) -> Readout:
        cdp = self.session.survey.index.nearest(x)
        return Crosshair(time, cdp=cdp), self.values_at(cdp, time)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.session.cursor.go_to(cdp_under(self, self.frame.to_data(pixel)[0]))
        elif self.tracking:
            self.tracking.cut_off(self.frame, pixel)

    def drag_started(self, pixel: QPointF) -> bool:
        if self.tracking:
            self.tracking.start(pixel)
        return bool(self.tracking)

    def drag_moved(self, pixel: QPointF) -> None:
        if self._gestures:
            self._gestures.extend(self.frame, pixel)

    def drag_finished(self) -> None:
        if self._gestures:
            self._gestures.finish(self.frame)

    def draw_horizons(self, painter: PlotPainter) -> None:
        session = self.session
        for horizon in session.horizons.on(self.migrated):
            draw_horizon(painter, session, horizon, horizon.times)
        ends = {well.name: found.times[-1] for well, found in session.depths.wells.value or ()}
        for well in session.state.wells:
            draw_well(painter, well.name, well.cdp or 0, ends.get(well.name, painter.frame.bottom))

    def draw_overlay(self, painter: PlotPainter) -> None:
        session, frame, picks = self.session, painter.frame, self.analysis.editor.stored
        draw_cmp_lines(self, painter)
        shown = bisect(picks.cdps, frame.right) - bisect(picks.cdps, frame.left)
        cdps, times = picks.places
        if shown * _MIN_MARK_SPACING > frame.width:  # So many marks would hide the section.
            few = picks.standing_alone
            kept = few.cdps if len(few.cdps) * _MIN_MARK_SPACING < frame.width else ()
            marked = np.isin(cdps, [session.cursor.cdp, *kept])
            cdps, times = cdps[marked], times[marked]
        if self.tracking:
            painter.note(HINT, self.theme.text, at_bottom=True)
        elif self.marks_picks:
            painter.points(cdps, times, 3, SELECTED, HALO)


def draw_cmp_lines(plot: Plot, painter: PlotPainter) -> None:
    cursor = plot.session.cursor
    if not plot.property("printing"):
        painter.vertical_line(cursor.cdp, faded(SELECTED, 0.9))
    if cursor.crosshair.cdp is not None:
        painter.vertical_line(cursor.crosshair.cdp, faded(HOVER, 0.75))


def cdp_under(plot: Plot, x: float) -> int:
    """On a long line a pixel holds many CMPs, so a picked one draws the pointer to it."""
    picked = min(plot.session.active.editor.stored.cdps, key=lambda cdp: abs(cdp - x), default=x)
    near = abs(plot.frame.pixel_x(picked) - plot.frame.pixel_x(x)) <= _SNAP_PIXELS
    return plot.session.survey.index.nearest(picked if near else x)


class FilteredSection:
    """A pane's section as it is to be shown. This one leaves it as it is.

    A plugin that filters sections names a subclass as its `section_filter`.
    """

    def __init__(self, pane: Plot, source: Callable[[], Panel | None]) -> None:
        self.source = source

    @property
    def panel(self) -> Panel | None:
        return self.source()

    @property
    def caption(self) -> str:
        return ""

    def refresh(self) -> None:
        """The pane calls this when what `source` gives has changed."""
