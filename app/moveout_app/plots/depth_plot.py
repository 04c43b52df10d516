"""A plot of the whole line against depth, on which a click goes to that CMP."""

from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout_app.document import Crosshair, Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.plots.plot import AxisLabel, Range, Readout
from moveout_app.plots.result_plot import ResultPlot
from moveout_app.plots.section_plot import draw_cmp_lines
from moveout_app.theme import HOVER


class DepthPlot(ResultPlot):
    whole_x = True

    def __init__(self, session: Session, depths: Range, source: AsyncResult[Any]) -> None:
        super().__init__(session, session.cursor.cdps, depths, source)
        session.cursor.cdp_changed.connect(self.redraw)
        session.depths.panes.add(self)
        session.depths.changed.connect(self.redraw)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        return self.amplitude_at(cdp, depth)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel.length("Depth", self.session.unit)

    def readout_at(self, x: float, depth: float) -> Readout:
        cdp = self.session.survey.index.nearest(x)
        values = [f"CDP {cdp}", self.session.length_text(depth), *self.values_at(cdp, depth)]
        return Crosshair(cdp=cdp, depth=depth), values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.session.cursor.go_to(self.frame.to_data(pixel)[0])

    def draw_crosshair(self, painter: PlotPainter) -> None:
        draw_cmp_lines(self, painter)
        if (depth := self.session.cursor.crosshair.depth) is not None:
            painter.horizontal_line(depth, faded(HOVER, 0.75))
