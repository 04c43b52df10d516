"""Interval velocities beside the picked ones: the field's, or else Dix's."""

import numpy as np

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
from moveout_app.theme import GUIDE, SELECTED

# Interval velocities run well above the stacking velocities they come from.
_HEADROOM = 1.4


class DixPane(TimePlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, (0, 1))
        self._update_limits()
        session.document.changed.connect(self._update_limits)
        session.picks_changed.connect(self.redraw)
        session.errors_changed.connect(self.redraw)

    def x_label(self) -> AxisLabel:
        return AxisLabel.velocity(self.session.unit)

    def legend(self) -> Legend:
        name = "Interval" if self.session.active.curves else "Dix"
        return KeyLegend([(name, self.theme.accent), ("RMS", self.theme.faint)])

    def placeholder_text(self) -> str:
        picked = self.session.active.editor.function or self.session.active.curves
        return "" if picked else "Pick this CMP to see its interval velocities."

    def draw_data(self, painter: PlotPainter) -> None:
        analysis, colours = self.session.active, self.theme
        editor, function = analysis.editor, analysis.editor.function
        self._draw_guide(painter)
        if curves := analysis.curves:
            times, interval = curves.times, curves.interval
            if self.display.error_bars:
                draw_band(
                    painter, times, interval, curves.sigma_interval, faded(colours.accent, 0.25)
                )
            painter.thin_curve(interval, times, colours.accent)
            painter.thin_curve(curves.rms, times, colours.faint)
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
