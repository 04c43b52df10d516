"""Semblance against velocity and η at the selected pick."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick
from moveout.display.panel import Panel, panel_of
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress
from moveout.spectra.settings import ScanSettings
from moveout.velocity.eta import ETAS, EtaSpectrum, scan_eta
from moveout_app.jobs.supplier import Call
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import SELECTED, inks
from moveout_app.views.colours import spectrum_map
from moveout_app.views.functions import RING
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.watch import Watch

# Offset over depth, below which η bends the curve too little to be measured.
_SHORT = 1.3


@dataclass(frozen=True)
class _Scanned:
    pick: Pick
    spectrum: EtaSpectrum
    panel: Panel


class EtaPane(Plot):
    def __init__(self, desk: Desk) -> None:
        velocities = Span(desk.document, *desk.cursor.velocities.limits)
        super().__init__(velocities, Span(desk.document, ETAS.start, ETAS.end), True)
        self.desk, self._picture = desk, Picture()
        self._scanned = Watch[_Scanned](desk)
        self._scanned.serve(self, self._ask)
        self._scanned.changed.connect(self._follow_scan)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        desk.document.changed.connect(self.refresh)

    def scales(self) -> tuple[Scale, Scale]:
        return Scale.velocity(self.desk.unit), Scale("η")

    def legend(self) -> Legend:
        if scanned := self._scanned.value:
            colours = spectrum_map(self.desk.state.display)
            return ColourBar(colours, "0", f"{scanned.panel.size_at(100):.2f}")
        return Key(())

    def draw(self, sketch: Sketch) -> None:
        scanned, colours, where = self._scanned.value, inks(), Qt.AlignmentFlag
        plate = faded(colours.paper, 0.9)
        if scanned is None:
            hint = "" if self._scanned.pending else "Select a pick to scan its η."
            sketch.hint(self._scanned.error or hint)
            return
        pick, reach, top = scanned.pick, scanned.spectrum.reach, scanned.panel.size_at(100)
        self._picture.density(sketch, scanned.panel, 0, top, spectrum_map(self.desk.state.display))
        if self._scanned.pending:
            sketch.fill(faded(colours.paper, 0.4))
        sketch.ring(pick.velocity, pick.eta, RING, SELECTED)
        text = f"At {pick.time:.3f} s, offsets reach {reach:.1f} × depth"
        text += ": too short to fix η" * (reach < _SHORT)
        sketch.note(text, colours.text, plate, where.AlignBottom)

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is None or (scanned := self._scanned.value) is None:
            self.desk.cursor.point(Crosshair())
            return
        velocity, eta = self.frame.data(pixel)
        values = [self.desk.velocity_text(velocity), f"η {eta:.3f}"]
        values += [f"Semblance {scanned.panel.value_at(velocity, eta) or 0:.2f}"]
        self.desk.cursor.point(Crosshair(scanned.pick.time, velocity, eta=eta), values)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, scanned = self.desk.editor, self._scanned.value
        if scanned is None or scanned.pick not in editor.function.picks:
            return
        velocity, eta = self.frame.data(pixel)
        if event.button() == Qt.MouseButton.RightButton:
            editor.move(scanned.pick, Pick(scanned.pick.time, scanned.pick.velocity))
        elif self.desk.tools.snapping and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            editor.move(scanned.pick, scanned.spectrum.peak_near(velocity, eta))
        else:
            editor.move(scanned.pick, Pick(scanned.pick.time, round(velocity, 1), round(eta, 3)))

    def _ask(self) -> Call | None:
        desk, pick = self.desk, self.desk.editor.selected
        if pick is None:
            return None
        arguments = desk.document.flow, desk.cursor.cdp, pick, desk.state.scan
        return Call((desk.survey, desk.cursor.cdp, pick.time), _compute, arguments)

    def _follow_scan(self) -> None:
        if scanned := self._scanned.value:
            self.x_span.set_limits(scanned.spectrum.velocity.start, scanned.spectrum.velocity.end)
        self.refresh()


def _compute(flow: Flow, cdp: int, pick: Pick, scan: ScanSettings, _progress: Progress) -> _Scanned:
    spectrum = scan_eta(flow.gather(cdp), pick, scan)
    velocity = spectrum.velocity
    return _Scanned(
        pick, spectrum, panel_of(spectrum.semblance, velocity.values, ETAS, velocity.step)
    )
