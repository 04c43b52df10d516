"""The measures against velocity, at the cursor's time."""

from moveout.data import significant
from moveout.display import Panel
from moveout.spectra import MEASURE_LABELS, MEASURES
from moveout_app.document import Crosshair, Session
from moveout_app.plots import AxisLabel, KeyLegend, Legend, Plot, PlotPainter, Readout, faded
from moveout_app.theme import HOVER, SELECTED, theme_colours


class SlicePane(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.cursor.velocities, (0, 1), downward=False)
        session.stacking.spectra.changed.connect(self._on_spectra_changed)
        session.document.changed.connect(self.refresh)
        session.cursor.moved.connect(self.refresh)
        session.stacking.editor.changed.connect(self.redraw)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel.velocity(self.session.unit), AxisLabel("Coherence")

    def legend(self) -> Legend:
        time = self.session.cursor.time
        names = [(_name(*each), _colour(each[0])) for each in self._panels.items()]
        when = [] if time is None else [(f"at {self.session.time_text(time)}", None)]
        return KeyLegend([*names, *when])

    def draw(self, painter: PlotPainter) -> None:
        cursor = self.session.cursor
        if cursor.time is None:
            painter.placeholder("Point at a spectrum to compare the measures at that time.")
            return
        if function := self.session.stacking.editor.function:
            painter.vertical_line(function.velocity(cursor.time), SELECTED)
        if cursor.crosshair.velocity is not None:
            painter.vertical_line(cursor.crosshair.velocity, HOVER)
        opacity = 0.3 if self.session.stacking.spectra.pending else 1.0
        for measure, panel in self._panels.items():
            values = panel.samples[:, panel.time.nearest(cursor.time)] / _divisor(measure, panel)
            painter.thin_curve(panel.positions, values, faded(_colour(measure), opacity))

    def readout_at(self, velocity: float, _coherence: float) -> Readout | None:
        if (time := self.session.cursor.time) is None:
            return None
        return Crosshair(time, velocity), self.session.stacking.readout(velocity, time)

    @property
    def _panels(self) -> dict[str, Panel]:
        result = self.session.stacking.spectra.value
        return result.panels if result else {}

    def _on_spectra_changed(self) -> None:
        if self._panels:
            peak = max(panel.percentile(100) for panel in self._panels.values())
            self.y_range.set_limits(0, 1.04 * next((s for s in (0.1, 0.2, 0.5) if s >= peak), 1))
        self.refresh()


def _colour(measure: str) -> str:
    series = theme_colours().series
    return series[list(MEASURES).index(measure) % len(series)]


def _divisor(measure: str, panel: Panel) -> float:
    """What brings a measure that can pass 1 on to the scale of the others."""
    return significant(panel.percentile(100)) if MEASURES[measure].limits[1] > 1 else 1


def _name(measure: str, panel: Panel) -> str:
    divisor = _divisor(measure, panel)
    return MEASURE_LABELS[measure] + f" ÷ {divisor:g}" * (divisor != 1)
