"""Interval velocities beside the picked ones: the field's, or else Dix's. They can be dragged."""

import numpy as np
from PySide6.QtCore import QPointF, Qt

from moveout.data import Pick, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    KeyLegend,
    Legend,
    PlotPainter,
    Readout,
    TimePlot,
    draw_band,
    faded,
)
from moveout_app.theme import GUIDE, SELECTED, WELL

# Interval velocities run well above the stacking velocities they come from.
_HEADROOM = 1.4
_GRAB_PIXELS = 6


class DixPane(TimePlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, (0, 1))
        self._update_limits()
        session.document.changed.connect(self._update_limits)
        session.picks_changed.connect(self.refresh)
        session.depths.wells.changed.connect(self.refresh)
        session.errors_changed.connect(self.redraw)

    @property
    def migrated(self) -> bool:
        return self.session.active.editor.migrated

    @property
    def layers(self) -> VelocityFunction:
        """The picks between which velocity can be dragged.

        Where there is a field, boundaries stand in for the automatic ones, and any CMP has some.
        """
        editor, cdp = self.session.active.editor, self.session.cursor.cdp
        picks, own = editor.picks, editor.function
        if editor.dragging or not picks.is_inverted:
            return own
        horizons = self.session.horizons.on(editor.migrated)
        times = np.array([each.at(cdp) for each in horizons if each.boundary], float)
        if not (times := times[times > 0]).size:
            if own:
                return own
            times = picks[min(picks.cdps, key=lambda at: abs(at - cdp))].times
        layers, gap = own.manual, self.session.state.scan.window / 2
        columns = times, picks.velocity_at(cdp, times), picks.eta_at(cdp, times)
        for time, velocity, eta in np.transpose(columns).round(5).tolist():
            if np.abs(layers.times - time).min(initial=np.inf) > gap:
                layers = layers.adding(Pick(time, velocity, eta, automatic=True))
        return layers

    def hovered(self, pixel: QPointF | None) -> None:
        held, shapes = None if pixel is None else self._interval_near(pixel), Qt.CursorShape
        self.viewport().setCursor(shapes.CrossCursor if held is None else shapes.SizeHorCursor)
        super().hovered(pixel)

    def drag_started(self, pixel: QPointF) -> bool:
        if (n := self._interval_near(pixel)) is not None:
            self.session.active.editor.start_interval_drag(self.layers, n)
        return n is not None

    def drag_moved(self, pixel: QPointF) -> None:
        velocity, time = self.frame.clamped(pixel)
        self.session.active.editor.drag_interval_to(round(velocity, 1))
        text = f"interval velocity {self.session.velocity_text(velocity)}"
        self.show_readout((Crosshair(time), [text]))

    def drag_finished(self) -> None:
        self.session.active.editor.finish_drag()

    def _interval_near(self, pixel: QPointF) -> int | None:
        frame = self.frame
        for n, each in enumerate(dix_intervals(self.layers)):
            if each.velocity and each.top <= frame.to_data(pixel)[1] < each.bottom:
                miss = frame.pixel_x(min(each.velocity, frame.right)) - pixel.x()
                return n if abs(miss) <= _GRAB_PIXELS else None
        return None

    def x_label(self) -> AxisLabel:
        return AxisLabel.velocity(self.session.unit)

    def legend(self) -> Legend:
        name = "Interval" if self.session.active.curves else "Dix"
        here = self.session.depths.well_here
        well = [(here[0].name, WELL)] if here else []
        return KeyLegend([(name, self.theme.accent), *well, ("RMS", self.theme.faint)])

    def placeholder_text(self) -> str:
        picked = self.session.active.editor.function or self.session.active.curves
        return "" if picked else "Pick this CMP to see its interval velocities."

    def draw_data(self, painter: PlotPainter) -> None:
        analysis, colours = self.session.active, self.theme
        editor, function = analysis.editor, analysis.editor.function
        self._draw_guide(painter)
        if here := self.session.depths.well_here:
            times = np.linspace(0, here[1].times[-1], int(painter.frame.height) // 2 + 2)
            painter.thin_curve(here[1].sampled(times, False).repeat(2), times.repeat(2)[1:-1], WELL)
        if curves := analysis.curves:
            times, interval = curves.times, curves.interval
            if self.display.error_bars:
                draw_band(
                    painter, times, interval, curves.sigma_interval, faded(colours.accent, 0.25)
                )
            painter.thin_curve(interval, times, colours.accent)
            painter.thin_curve(curves.rms, times, colours.faint)
            for each in dix_intervals(self.layers):
                if speed := each.velocity:
                    painter.curve(
                        [speed] * 2, [each.top, each.bottom], faded(colours.text, 0.6), 1.6
                    )
        elif function:
            self._draw_dix(painter)
            painter.curve(function.velocities, function.times, colours.faint, 1.2)
        for pick in function:
            fill = SELECTED if pick == editor.selected else colours.faint
            painter.dot(pick.velocity, pick.time, 3.2, fill, colours.base)

    def _draw_dix(self, painter: PlotPainter) -> None:
        function, colours, frame = self.session.active.editor.function, self.theme, painter.frame
        edge = frame.right - 2 * (frame.right - frame.left) / frame.width
        above = None
        errors = self.session.active.sigmas if self.display.error_bars else {}
        for interval in dix_intervals(function, errors):
            top, bottom, velocity = interval.top, interval.bottom, interval.velocity
            if velocity is None:
                painter.band(top, bottom, faded(colours.warning, 0.3))
                painter.right_label("Impossible", (top + bottom) / 2, colours.warning)
            else:
                # One that is off the scale stays in view, dashed along the edge.
                shown, times = min(velocity, edge), [top, top, bottom, bottom]
                painter.area(
                    [frame.left, shown, shown, frame.left], times, faded(colours.accent, 0.13)
                )
                if sigma := interval.sigma:
                    ends = [velocity - sigma, velocity + sigma]
                    painter.area([*ends, *ends[::-1]], times, faded(colours.accent, 0.3))
                painter.curve([above or shown, shown], [top, top], colours.accent, 1)
                painter.curve([shown] * 2, [top, bottom], colours.accent, 2, dashed=velocity > edge)
            above = velocity and min(velocity, edge)

    def _draw_guide(self, painter: PlotPainter) -> None:
        steps = dix_intervals(self.session.active.references.guide)
        corners = [(s.velocity, time) for s in steps for time in (s.top, s.bottom) if s.velocity]
        if corners:
            painter.curve([v for v, _ in corners], [time for _, time in corners], GUIDE, 1.0)

    def readout_at(self, x: float, time: float) -> Readout:
        if curves := self.session.active.curves:
            pair = (
                np.interp(time, curves.times, v) for v in (curves.interval, curves.sigma_interval)
            )
            text = " ± ".join(self.session.velocity_text(float(each)) for each in pair)
            return Crosshair(time), [f"interval velocity {text}"]
        values = [
            f"interval velocity {self.session.velocity_text(interval.velocity)}"
            + (f" ± {self.session.velocity_text(interval.sigma)}" if interval.sigma else "")
            if interval.velocity
            else "no real interval velocity fits: the velocity falls too fast between these picks"
            for interval in dix_intervals(
                self.session.active.editor.function, self.session.active.sigmas
            )
            if interval.top <= time < interval.bottom
        ]
        return Crosshair(time), values

    def _update_limits(self) -> None:
        scan = self.session.state.scan
        self.x_range.set_limits(0.8 * scan.vmin, _HEADROOM * scan.vmax)
