"""Semblance against CMP and velocity along the current horizon, where picks can be made."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Horizon, Pick, PickSet
from moveout.display import Panel
from moveout.display.horizons import HorizonVelocities, horizon_scan_panel, peak_near
from moveout_app.document import Crosshair, PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    ResultPlot,
    draw_cmp_lines,
    faded,
)
from moveout_app.theme import PICK

_SNAP_PIXELS, _GRAB_PIXELS = 12, 8
_NO_ETAS = PickSet()


class HorizonScanPane(ResultPlot):
    whole_x = True

    def __init__(self, session: Session) -> None:
        self._along: tuple[Horizon, PickSet, HorizonVelocities] | None = None
        self._scan = PaneResult[Panel](session, self._request)
        super().__init__(session, session.cursor.cdps, (1000, 3000), self._scan)
        self._image = PanelImage()
        session.horizons.changed.connect(self._scan.refresh)
        session.stacking.editor.changed.connect(self.redraw)
        session.cursor.zoom_reset.connect(self.y_range.reset)

    @property
    def horizon(self) -> Horizon | None:
        """The current one, as it lies on the stack."""
        editor = self.session.horizons
        name = editor.current.name if editor.current else ""
        return next((each for each in editor.on(migrated=False) if each.name == name), None)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel.velocity(self.session.unit)

    def legend(self) -> Legend:
        if not self.panel:
            return None
        return ColourBar(
            self.display.spectrum_colours, "Semblance 0", f"{self._top(self.panel):.2f}"
        )

    def placeholder_text(self) -> str:
        return (
            "" if self.horizon else "Press H to track a horizon. Its velocities are scanned here."
        )

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(painter, panel, 0, self._top(panel), self.display.spectrum_colours)

    def draw_crosshair(self, painter: PlotPainter) -> None:
        draw_cmp_lines(self, painter)

    def draw_overlay(self, painter: PlotPainter) -> None:
        if not (self.panel and (horizon := self.horizon)):
            return
        along = self._velocities(horizon)
        cdps, middle, size = along.cdps, along.velocities, 2 * along.sigmas
        if len(cdps):
            edges = np.r_[middle - size, (middle + size)[::-1]]
            painter.area(np.r_[cdps, cdps[::-1]], edges, faded(PICK, 0.25))
            painter.thin_curve(cdps, middle, PICK)
        for cdp, pick in self._picks_on(horizon):
            painter.marker(cdp, pick.velocity, 5, PICK, pick.automatic)

    def readout_at(self, x: float, velocity: float) -> Readout | None:
        cdp, horizon = self.session.survey.index.nearest(x), self.horizon
        if not (horizon and self.panel) or np.isnan(time := float(horizon.at(cdp))):
            return None
        values = [self.session.velocity_text(velocity)]
        if (semblance := self.panel.value_at(cdp, velocity)) is not None:
            values.append(f"Semblance {semblance:.2f}")
        return Crosshair(time, velocity, cdp=cdp), values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        session, frame, horizon, panel = self.session, self.frame, self.horizon, self.panel
        if not (horizon and panel) or self._scan.pending:
            return
        (x, velocity), editor = frame.clamped(pixel), session.stacking.editor
        session.activate(session.stacking)
        if event.button() == Qt.MouseButton.RightButton:
            for cdp, pick in self._picks_on(horizon):
                if (frame.to_pixel(cdp, pick.velocity) - pixel).manhattanLength() <= _GRAB_PIXELS:
                    session.cursor.go_to(cdp)
                    editor.delete(pick)
                    return
        elif (column := panel.trace_at(x)) is not None:
            session.cursor.go_to(panel.positions[column])
            if np.isfinite(time := float(horizon.at(session.cursor.cdp))):
                if self.snaps(event):
                    reach = _SNAP_PIXELS * (frame.bottom - frame.top) / frame.height
                    velocity = peak_near(panel, column, velocity, reach)
                pick = Pick(session.scale.rounded_time(time), round(velocity, 1))
                editor.add(pick, within=session.state.scan.window / 2)

    def _picks_on(self, horizon: Horizon) -> list[tuple[int, Pick]]:
        """Those that the velocities rest on. A field's automatic ones would only hide its curve."""
        picks = self.session.stacking.editor.picks.standing_alone
        reach = self.session.state.scan.window / 2
        pairs = zip(picks.cdps, horizon.at(picks.cdps).tolist(), strict=True)
        return [(cdp, p) for cdp, time in pairs for p in picks[cdp] if abs(p.time - time) <= reach]

    def _velocities(self, horizon: Horizon) -> HorizonVelocities:
        picks, known = self.session.stacking.editor.stored, self._along
        if not (known and known[0] is horizon and known[1] is picks):
            known = self._along = horizon, picks, HorizonVelocities.along(horizon, picks)
        return known[2]

    def _request(self) -> Request | None:
        session, horizon = self.session, self.horizon
        if not horizon:
            return None
        state, stored = session.state, session.horizons.current
        horizon = stored if stored and not stored.migrated else horizon  # And not its draft.
        axis = self._velocities(horizon).scanned(state.scan)
        self.y_range.set_limits(axis.start, axis.end)
        etas = state.picks if state.picks.has_eta else _NO_ETAS
        arguments = session.line.flow, horizon, axis, state.scan, etas
        return Request((session.survey, horizon.name), horizon_scan_panel, *arguments)

    def _top(self, panel: Panel) -> float:
        return panel.percentile(self.display.spectrum_clip)
