"""A plot down the shared time axis, with the shared crosshair."""

from typing import Any

from PySide6.QtCore import QPointF

from moveout_app.jobs.supplier import Supplier
from moveout_app.state.bench import Bench
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import HOVER
from moveout_app.views.plot import Scale
from moveout_app.views.result_plot import ResultPlot
from moveout_app.views.sketch import Sketch, faded


class TimePlot(ResultPlot):
    def __init__(
        self,
        desk: Desk,
        x: Span,
        source: Supplier[Any] | None = None,
        whole_x: bool = False,
        bench: Bench | None = None,
    ) -> None:
        super().__init__(desk, x, desk.cursor.times, source, whole_x)
        self.bench = bench or desk.analysis
        self.bench.editor.changed.connect(self.redraw)

    def x_scale(self) -> Scale:
        raise NotImplementedError

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        """The crosshair for this place, and what the status bar says of it."""
        raise NotImplementedError

    def outdated(self) -> str:
        return self.bench.outdated

    def scales(self) -> tuple[Scale, Scale]:
        return self.x_scale(), Scale("Time (s)")

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is None:
            self.desk.cursor.point(Crosshair())
        else:
            self.point(*self.frame.data(pixel))

    def point(self, x: float, time: float) -> None:
        self.desk.cursor.point(*self.point_at(x, time))

    def draw_crosshair(self, sketch: Sketch) -> None:
        if (time := self.desk.cursor.crosshair.time) is not None:
            sketch.level(time, faded(HOVER, 0.75))
