"""The measures against velocity, at the cursor's time."""

from PySide6.QtCore import QPointF

from moveout.display.panel import Panel
from moveout.spectra.settings import Measure
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import HOVER, SELECTED, inks
from moveout_app.views.legend import Key, Legend
from moveout_app.views.measures import NAMES, read_out
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.sketch import Sketch, faded


class SlicePane(Plot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.cursor.velocities, Span(desk.document), downward=False)
        self.desk = desk
        desk.analysis.spectra.changed.connect(self._follow_spectra)
        desk.document.changed.connect(self.refresh)
        desk.cursor.moved.connect(self.refresh)
        desk.editor.changed.connect(self.redraw)

    def scales(self) -> tuple[Scale, Scale]:
        return Scale.velocity(self.desk.unit), Scale("Coherence")

    def legend(self) -> Legend:
        time = self.desk.cursor.time
        names = [(NAMES[measure], _colour(measure)) for measure in self._panels]
        return Key(names if time is None else [*names, (f"at {time:.3f} s", None)])

    def draw(self, sketch: Sketch) -> None:
        cursor = self.desk.cursor
        if cursor.time is None:
            sketch.hint("Point at a spectrum to compare the measures at that time.")
            return
        if function := self.desk.editor.function:
            sketch.upright(function.velocity(cursor.time), SELECTED)
        if cursor.crosshair.velocity is not None:
            sketch.upright(cursor.crosshair.velocity, HOVER)
        opacity = 0.3 if self.desk.analysis.spectra.pending else 1.0
        for measure, panel in self._panels.items():
            values = panel.samples[:, panel.time.nearest(cursor.time)]
            sketch.trace(panel.positions, values, faded(_colour(measure), opacity))

    def hovered(self, pixel: QPointF | None) -> None:
        cursor = self.desk.cursor
        if pixel is None or cursor.time is None:
            cursor.point(Crosshair())
            return
        velocity = self.frame.data(pixel)[0]
        cursor.point(
            Crosshair(cursor.time, velocity),
            read_out(self.desk, self.desk.analysis, velocity, cursor.time),
        )

    @property
    def _panels(self) -> dict[Measure, Panel]:
        result = self.desk.analysis.spectra.value
        return result.panels if result else {}

    def _follow_spectra(self) -> None:
        if self._panels:
            peak = max(panel.size_at(100) for panel in self._panels.values())
            self.y_span.set_limits(0, 1.04 * next((s for s in (0.1, 0.2, 0.5) if s >= peak), 1))
        self.refresh()


def _colour(measure: Measure) -> str:
    return inks().series[list(Measure).index(measure)]
