"""Dix interval velocities beside the picked ones."""

from moveout.velocity.dix import dix_intervals
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import GUIDE, SELECTED, inks
from moveout_app.views.legend import Key, Legend
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.time_plot import TimePlot

# Interval velocities run well above the stacking velocities they come from.
_HEADROOM = 1.4


class DixPane(TimePlot):
    def __init__(self, desk: Desk) -> None:
        velocities = Span(desk.document)
        super().__init__(desk, velocities)
        self._follow_scan()
        desk.document.changed.connect(self._follow_scan)
        desk.focus.changed.connect(self.redraw)
        desk.focus.errors_changed.connect(self.redraw)

    def x_scale(self) -> Scale:
        return Scale.velocity(self.desk.unit)

    def legend(self) -> Legend:
        return Key([("Dix", inks().accent), ("RMS", inks().faint)])

    def hint(self) -> str:
        return (
            ""
            if self.desk.focus.editor.function
            else "Pick this CMP to see its interval velocities."
        )

    def draw_data(self, sketch: Sketch) -> None:
        editor, colours, frame = self.desk.focus.editor, inks(), sketch.frame
        function = editor.function
        edge = frame.right - 2 * (frame.right - frame.left) / frame.width
        above = None
        self._draw_guide(sketch)
        errors = self.desk.focus.bench.sigmas if self.desk.state.display.error_bars else {}
        for interval in dix_intervals(function, errors):
            top, bottom, velocity = interval.top, interval.bottom, interval.velocity
            if velocity is None:
                sketch.band(top, bottom, faded(colours.warning, 0.3))
                sketch.caption("Impossible", (top + bottom) / 2, colours.warning)
            else:
                # One that is off the scale stays in view, dashed along the edge.
                shown, times = min(velocity, edge), [top, top, bottom, bottom]
                sketch.area(
                    [frame.left, shown, shown, frame.left], times, faded(colours.accent, 0.13)
                )
                if sigma := interval.sigma:
                    ends = [velocity - sigma, velocity + sigma]
                    sketch.area([*ends, *ends[::-1]], times, faded(colours.accent, 0.3))
                sketch.curve([above or shown, shown], [top, top], colours.accent, 1)
                sketch.curve([shown] * 2, [top, bottom], colours.accent, 2, dashed=velocity > edge)
            above = velocity and min(velocity, edge)
        if function:
            sketch.curve(function.velocities, function.times, colours.faint, 1.2)
        for pick in function:
            fill = SELECTED if pick == editor.selected else colours.faint
            sketch.dot(pick.velocity, pick.time, 3.2, fill, colours.paper)

    def _draw_guide(self, sketch: Sketch) -> None:
        steps = dix_intervals(self.desk.focus.bench.references.guide)
        corners = [(s.velocity, time) for s in steps for time in (s.top, s.bottom) if s.velocity]
        if corners:
            sketch.curve([v for v, _ in corners], [time for _, time in corners], GUIDE, 1.0)

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        values = [
            f"interval velocity {self.desk.velocity_text(interval.velocity)}"
            + (f" ± {self.desk.velocity_text(interval.sigma)}" if interval.sigma else "")
            if interval.velocity
            else "no real interval velocity fits: the velocity falls too fast between these picks"
            for interval in dix_intervals(
                self.desk.focus.editor.function, self.desk.focus.bench.sigmas
            )
            if interval.top <= time < interval.bottom
        ]
        return Crosshair(time), values

    def _follow_scan(self) -> None:
        scan = self.desk.state.scan
        self.x_span.set_limits(0.8 * scan.vmin, _HEADROOM * scan.vmax)
