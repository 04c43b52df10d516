"""The gather after NMO with the picks as they stand."""

from moveout.display.panel import Panel
from moveout_app.state.desk import Desk
from moveout_app.theme import SELECTED
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_plot import TracePlot


class NmoPane(TracePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.analysis.corrected)

    @property
    def panel(self) -> Panel | None:
        return self.desk.analysis.corrected.value

    def hint(self) -> str:
        if self.desk.editor.picks.cdps:
            return ""
        return "Click a peak in a spectrum. Well-picked events lie flat here."

    def remark(self) -> str:
        return "" if self.desk.editor.function else "Velocities from other CMPs"

    def draw_overlay(self, sketch: Sketch) -> None:
        super().draw_overlay(sketch)
        editor, frame = self.desk.editor, sketch.frame
        # Ticks at the edges, since a line along the event would hide how flat it is.
        tick = 7 * (frame.right - frame.left) / frame.width
        for pick in editor.function:
            for edge in ([frame.left, frame.left + tick], [frame.right - tick, frame.right]):
                sketch.curve(edge, [pick.time] * 2, SELECTED, 2)
        if editor.selected:
            sketch.level(editor.selected.time, faded(SELECTED, 0.6))
