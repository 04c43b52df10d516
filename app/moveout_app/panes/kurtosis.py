"""Kurtosis against angle at the current CMP, with the path that the user may bend by picking."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display.kurtosis import kurtosis_panel, pieces_of
from moveout.display.panel import Panel
from moveout.phase.settings import PhasePick
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import PICK, SELECTED
from moveout_app.views.colours import spectrum_map
from moveout_app.views.functions import RING
from moveout_app.views.legend import ColourBar, Legend
from moveout_app.views.phase_plot import follow_phase, trace_here
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch
from moveout_app.views.time_plot import TimePlot

_GRAB_PIXELS = 10


class KurtosisPane(TimePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, Span(desk.document, -90, 90), desk.phase.result)
        self._picture = Picture()
        self._known: tuple[object, int, Panel] | None = None
        self._held: PhasePick | None = None
        self._draft: PhasePick | None = None
        follow_phase(self, desk)
        desk.editor.changed.connect(self._let_go)

    @property
    def panel(self) -> Panel | None:
        if (result := self.desk.phase.result.value) is None:
            return None
        estimate, trace, known = result.corrected.estimate, trace_here(self.desk), self._known
        if known is None or known[0] is not estimate or known[1] != trace:
            known = self._known = (
                estimate,
                trace,
                kurtosis_panel(estimate, trace, self.desk.survey.time),
            )
        return known[2]

    def x_scale(self) -> Scale:
        return Scale("Angle (°)")

    def hint(self) -> str:
        return self.desk.phase.lack

    def legend(self) -> Legend:
        return ColourBar(spectrum_map(self.desk.state.display), "Low", "High")

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        return Crosshair(time), [
            f"{x:z.0f}°",
            "Click to bend the path here; right-click a pick to delete",
        ]

    def draw_data(self, sketch: Sketch) -> None:
        if panel := self.panel:
            self._picture.density(sketch, panel, 0, 1, spectrum_map(self.desk.state.display))

    def draw_overlay(self, sketch: Sketch) -> None:
        if (result := self.desk.phase.result.value) is None:
            return
        phase, time = result.corrected.phase, self.desk.survey.time
        path = result.degrees.samples[trace_here(self.desk)] - np.float64(phase.rotation)
        for angles, times in pieces_of(path, time):
            sketch.curve(angles, times, PICK, 1.2, halo=True)
        for pick in self._picks:
            _, at, angle = self._draft if self._draft and pick is self._held else pick
            sketch.ring(angle, at, RING, SELECTED)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        cdp, phase, new = self.desk.cursor.cdp, self.desk.phase, self._pick_at(pixel)
        if event.button() == Qt.MouseButton.LeftButton and self.panel:
            level = (
                p for p in self._picks if abs(self.frame.down(p[1]) - pixel.y()) <= _GRAB_PIXELS
            )
            phase.set_pick("add a phase pick", cdp, next(level, None), new)
        elif old := self._near(pixel):
            phase.set_pick("delete a phase pick", cdp, old, None)

    def grabbed(self, pixel: QPointF) -> bool:
        self._held = self._near(pixel)
        return self._held is not None

    def dragged(self, pixel: QPointF) -> None:
        self._draft = self._pick_at(pixel)
        self.redraw()

    def dropped(self) -> None:
        if self._held and self._draft:
            self.desk.phase.set_pick(
                "move a phase pick", self.desk.cursor.cdp, self._held, self._draft
            )
        self._let_go()

    @property
    def _picks(self) -> list[PhasePick]:
        return [pick for pick in self.desk.state.phase.picks if pick[0] == self.desk.cursor.cdp]

    def _let_go(self) -> None:
        self._held = self._draft = None

    def _pick_at(self, pixel: QPointF) -> PhasePick:
        (angle, time), axis = self.frame.data(pixel), self.desk.survey.time
        time = min(max(time, axis.start), axis.end)
        return self.desk.cursor.cdp, round(time, 4), round((angle + 90) % 180 - 90, 1)

    def _near(self, pixel: QPointF) -> PhasePick | None:
        close = (
            pick
            for pick in self._picks
            if (self.frame.pixel(pick[2], pick[1]) - pixel).manhattanLength() <= _GRAB_PIXELS
        )
        return next(close, None)
