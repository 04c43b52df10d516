"""Semblance against velocity and η at the selected pick."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick
from moveout.display import Panel, panel_of
from moveout.preprocess import Flow
from moveout.spectra import ScanSettings
from moveout.velocity.eta import ETAS, EtaSpectrum, scan_eta
from moveout_app.document import Crosshair, PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import (
    MARKER_RADIUS,
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    Plot,
    PlotPainter,
    Readout,
)
from moveout_app.theme import SELECTED

# Offset over depth, below which η bends the curve too little to be measured.
_MIN_OFFSET_TO_DEPTH = 1.3


@dataclass(frozen=True)
class _EtaPanel:
    pick: Pick
    spectrum: EtaSpectrum
    panel: Panel


class EtaPane(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.cursor.velocities.limits, (ETAS.start, ETAS.end), True)
        self._image = PanelImage()
        self._scan = PaneResult[_EtaPanel](session, self._request)
        self._scan.panes.add(self)
        self._scan.changed.connect(self._on_scanned)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        session.document.changed.connect(self.refresh)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel.velocity(self.session.unit), AxisLabel("η")

    def legend(self) -> Legend:
        if result := self._scan.value:
            colours = self.display.spectrum_colours
            return ColourBar(colours, "0", f"{result.panel.percentile(100):.2f}")
        return None

    def draw(self, painter: PlotPainter) -> None:
        if (result := self._scan.value) is None:
            prompt = "" if self._scan.pending else "Select a pick to scan its η."
            painter.placeholder(self._scan.error or prompt)
            return
        pick = result.pick
        ratio = result.spectrum.offset_to_depth
        top = result.panel.percentile(100)
        self._image.density(painter, result.panel, 0, top, self.display.spectrum_colours)
        if self._scan.pending:
            painter.dim(0.4)
        painter.marker(pick.velocity, pick.eta, MARKER_RADIUS, SELECTED)
        text = f"At {self.session.time_text(pick.time)}, offsets reach {ratio:.1f} × depth"
        text += ": too short to fix η" * (ratio < _MIN_OFFSET_TO_DEPTH)
        painter.note(text, self.theme.text, at_bottom=True)

    def readout_at(self, velocity: float, eta: float) -> Readout | None:
        if (result := self._scan.value) is None:
            return None
        semblance = result.panel.value_at(velocity, eta) or 0
        values = [
            self.session.velocity_text(velocity),
            f"η {eta:.3f}",
            f"Semblance {semblance:.2f}",
        ]
        return Crosshair(result.pick.time, velocity, eta=eta), values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, result = self.session.stacking.editor, self._scan.value
        if result is None or result.pick not in editor.function.picks:
            return
        velocity, eta = self.frame.to_data(pixel)
        if event.button() == Qt.MouseButton.RightButton:
            editor.move(result.pick, Pick(result.pick.time, result.pick.velocity))
        elif self.snaps(event):
            editor.move(result.pick, result.spectrum.peak_near(velocity, eta))
        else:
            editor.move(result.pick, Pick(result.pick.time, round(velocity, 1), round(eta, 3)))

    def _request(self) -> Request | None:
        session, pick = self.session, self.session.stacking.editor.selected
        if pick is None:
            return None
        arguments = session.line.flow, session.cursor.cdp, pick, session.state.scan
        return Request((session.survey, session.cursor.cdp, pick.time), _compute, *arguments)

    def _on_scanned(self) -> None:
        if result := self._scan.value:
            self.x_range.set_limits(result.spectrum.velocity.start, result.spectrum.velocity.end)
        self.refresh()


def _compute(flow: Flow, cdp: int, pick: Pick, scan: ScanSettings) -> _EtaPanel:
    spectrum = scan_eta(flow.gather(cdp), pick, scan)
    velocity = spectrum.velocity
    return _EtaPanel(
        pick, spectrum, panel_of(spectrum.semblance, velocity.values, ETAS, velocity.step)
    )
