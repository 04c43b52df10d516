"""Traces against offset, as density or wiggles."""

from typing import Any

from moveout.display.panel import Panel
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.bench import Bench
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import HOVER
from moveout_app.views.legend import Legend
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.time_plot import TimePlot
from moveout_app.views.trace_picture import TracePicture


class TracePlot(TimePlot):
    def __init__(
        self,
        desk: Desk,
        source: Supplier[Any],
        offsets: Span | None = None,
        bench: Bench | None = None,
    ) -> None:
        super().__init__(desk, offsets or desk.cursor.offsets, source, bench=bench)
        self._picture = TracePicture()

    @property
    def panel(self) -> Panel | None:
        raise NotImplementedError

    def x_scale(self) -> Scale:
        name = "|Offset|" if self.desk.state.display.absolute_offsets else "Offset"
        return Scale.length(name, self.desk.unit)

    def legend(self) -> Legend:
        return self._picture.legend(self.panel, self.desk.state.display)

    def draw_data(self, sketch: Sketch) -> None:
        self._picture.traces(sketch, self.panel, self.desk.state.display)

    def draw_overlay(self, sketch: Sketch) -> None:
        if (offset := self.desk.cursor.crosshair.offset) is not None:
            sketch.upright(offset, faded(HOVER, 0.75))

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        values = [f"offset {self.desk.length_text(x)}"]
        if self.panel and (amplitude := self.panel.value_at(x, time)) is not None:
            values.append(f"amplitude {amplitude:.4g}")
        return Crosshair(time, offset=x), values
