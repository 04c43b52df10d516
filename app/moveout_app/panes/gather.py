"""The CMP gather, with the hyperbolas of the picks and of the pointer."""

import numpy as np

from moveout.display.panel import Panel
from moveout.spectra.nmo import hyperbola
from moveout_app.state.desk import Desk
from moveout_app.theme import HOVER, SELECTED
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_plot import TracePlot


class GatherPane(TracePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.analysis.traces)

    @property
    def panel(self) -> Panel | None:
        traces = self.desk.analysis.traces.value
        return traces.panel if traces else None

    def remark(self) -> str:
        traces = self.desk.analysis.traces.value
        return " ".join(traces.warnings) if traces else ""

    def draw_overlay(self, sketch: Sketch) -> None:
        super().draw_overlay(sketch)
        editor, crosshair = self.desk.editor, self.desk.cursor.crosshair
        offsets = np.linspace(sketch.frame.left, sketch.frame.right, 41)
        if self.desk.contents.display.pick_hyperbolas:
            for pick in editor.function:
                times = hyperbola(pick.time, pick.velocity, offsets)
                if pick == editor.selected:
                    sketch.curve(offsets, times, SELECTED, 1.8)
                else:
                    sketch.curve(offsets, times, faded(SELECTED, 0.85), 1.0)
        if crosshair.time is not None and crosshair.velocity is not None:
            sketch.curve(
                offsets, hyperbola(crosshair.time, crosshair.velocity, offsets), HOVER, 1.8
            )
