"""Kurtosis against angle at the current CMP, with the path that the user may bend by picking."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display import Panel
from moveout.display.kurtosis import kurtosis_panel, path_segments
from moveout.phase.settings import PhasePick
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    MARKER_RADIUS,
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    TimePlot,
)
from moveout_app.theme import PICK, SELECTED
from moveout_app.workspaces.phase.view_model import PhaseViewModel

_GRAB_PIXELS = 10


class KurtosisPane(TimePlot):
    def __init__(self, session: Session) -> None:
        self.view_model = PhaseViewModel.of(session)
        super().__init__(session, (-90, 90), self.view_model.result)
        self._image = PanelImage()
        self._cached: tuple[object, int, Panel] | None = None
        self._dragged: PhasePick | None = None
        self._draft: PhasePick | None = None
        self.attach(self.view_model)
        session.stacking.editor.changed.connect(self._cancel_drag)

    @property
    def panel(self) -> Panel | None:
        if (result := self.view_model.result.value) is None:
            return None
        estimate, trace, cached = result.corrected.estimate, self.view_model.trace, self._cached
        if cached is None or cached[0] is not estimate or cached[1] != trace:
            panel = kurtosis_panel(estimate, trace, self.session.survey.time)
            cached = self._cached = estimate, trace, panel
        return cached[2]

    def x_label(self) -> AxisLabel:
        return AxisLabel("Angle (°)")

    def placeholder_text(self) -> str:
        return self.view_model.placeholder_text

    def legend(self) -> Legend:
        return ColourBar(self.display.spectrum_colours, "Low", "High")

    def readout_at(self, x: float, time: float) -> Readout:
        advice = "Click to bend the path here; right-click a pick to delete"
        return Crosshair(time), [f"{x:z.0f}°", advice]

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(painter, panel, 0, 1, self.display.spectrum_colours)

    def draw_overlay(self, painter: PlotPainter) -> None:
        if (result := self.view_model.result.value) is None:
            return
        phase, time = self.session.state.phase, self.session.survey.time
        path = result.degrees.samples[self.view_model.trace] - np.float64(phase.rotation)
        untrusted = self.view_model.untrusted
        for angles, times in path_segments(path, time):
            painter.curve(angles, times, PICK, 1.2, dashed=untrusted is result.degrees, halo=True)
        if untrusted and untrusted is not result.degrees:
            path = untrusted.samples[self.view_model.trace].astype(np.float64)
            for angles, times in path_segments(path, time):
                painter.curve(angles, times, PICK, 1.2, dashed=True, halo=True)
        for pick in self._picks:
            _, at, angle = self._draft if self._draft and pick is self._dragged else pick
            painter.marker(angle, at, MARKER_RADIUS, SELECTED)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        phase, new = self.view_model, self._pick_at(pixel)
        if event.button() == Qt.MouseButton.LeftButton and self.panel:
            same_time = (
                p for p in self._picks if abs(self.frame.pixel_y(p[1]) - pixel.y()) <= _GRAB_PIXELS
            )
            phase.set_pick("add a phase pick", next(same_time, None), new)
        elif old := self._near(pixel):
            phase.set_pick("delete a phase pick", old, None)

    def drag_started(self, pixel: QPointF) -> bool:
        self._dragged = self._near(pixel)
        return self._dragged is not None

    def drag_moved(self, pixel: QPointF) -> None:
        self._draft = self._pick_at(pixel)
        self.redraw()

    def drag_finished(self) -> None:
        if self._dragged and self._draft:
            self.view_model.set_pick("move a phase pick", self._dragged, self._draft)
        self._cancel_drag()

    @property
    def _picks(self) -> list[PhasePick]:
        return [
            pick for pick in self.session.state.phase.picks if pick[0] == self.session.cursor.cdp
        ]

    def _cancel_drag(self) -> None:
        self._dragged = self._draft = None

    def _pick_at(self, pixel: QPointF) -> PhasePick:
        (angle, time), axis = self.frame.to_data(pixel), self.session.survey.time
        time = min(max(time, axis.start), axis.end)
        time = self.session.scale.rounded_time(time)
        return self.session.cursor.cdp, time, round((angle + 90) % 180 - 90, 1)

    def _near(self, pixel: QPointF) -> PhasePick | None:
        close = (
            pick
            for pick in self._picks
            if (self.frame.to_pixel(pick[2], pick[1]) - pixel).manhattanLength() <= _GRAB_PIXELS
        )
        return next(close, None)
