"""A plot of the whole line, on which a click goes to that CMP."""

from bisect import bisect
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout_app.jobs.supplier import Supplier
from moveout_app.state.bench import Bench
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.theme import HALO, HOVER, SELECTED
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Frame, Sketch, faded
from moveout_app.views.time_plot import TimePlot

_MAGNET_PIXELS = 4
_LEAST_PITCH = 9


class SectionPlot(TimePlot):
    def __init__(
        self, desk: Desk, source: Supplier[Any] | None = None, bench: Bench | None = None
    ) -> None:
        super().__init__(desk, desk.cursor.cdps, source, whole_x=True, bench=bench)
        self.marks_picks = True

    def values_at(self, cdp: int, time: float) -> list[str]:
        raise NotImplementedError

    def x_scale(self) -> Scale:
        return Scale("CDP")

    def hint(self) -> str:
        if self.desk.state.picks.cdps:
            return ""
        return "Pick a CMP, or press Shift+A to pick the whole line automatically."

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        cdp = self.desk.survey.index.nearest(x)
        return Crosshair(time, cdp=cdp), self.values_at(cdp, time)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.desk.cursor.go_to(cdp_at(self.desk, self.frame, pixel))

    def draw_overlay(self, sketch: Sketch) -> None:
        desk, frame, picks = self.desk, sketch.frame, self.bench.editor.stored
        if not self.property("printing"):
            sketch.upright(desk.cursor.cdp, faded(SELECTED, 0.9))
        if (cdp := desk.cursor.crosshair.cdp) is not None:
            sketch.upright(cdp, faded(HOVER, 0.75))
        cdps, times = picks.places
        shown = bisect(picks.cdps, frame.right) - bisect(picks.cdps, frame.left)
        if shown * _LEAST_PITCH > frame.width:  # So many marks would hide the section.
            cdps, times = cdps[cdps == desk.cursor.cdp], times[cdps == desk.cursor.cdp]
        if self.marks_picks:
            sketch.points(cdps, times, 3, SELECTED, HALO)


def cdp_at(desk: Desk, frame: Frame, pixel: QPointF) -> int:
    """On a long line a pixel holds many CMPs, so a picked one draws the pointer to it."""
    at = frame.data(pixel)[0]
    picked = min(desk.focus.editor.stored.cdps, key=lambda cdp: abs(cdp - at), default=None)
    near = picked is not None and abs(frame.across(picked) - pixel.x()) <= _MAGNET_PIXELS
    return desk.survey.index.nearest(picked if near and picked is not None else at)
