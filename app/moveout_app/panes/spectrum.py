"""One velocity spectrum."""

from PySide6.QtCore import QEvent

from moveout.display.panel import Panel
from moveout.picking.function import Pick
from moveout.picking.snap import snap_to_peak
from moveout.spectra.parameters import Measure
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.views.colours import SPECTRUM_MAPS, table
from moveout_app.views.legend import ColourBar, Legend
from moveout_app.views.measures import read_out
from moveout_app.views.pick_plot import PickPlot
from moveout_app.views.picture import Picture
from moveout_app.views.sketch import Sketch


class SpectrumPane(PickPlot):
    def __init__(self, desk: Desk, measure: Measure) -> None:
        super().__init__(desk, desk.analysis.spectra)
        self.measure = measure
        self._picture = Picture()

    @property
    def panel(self) -> Panel | None:
        result = self.desk.analysis.spectra.value
        return result.panels.get(self.measure) if result else None

    def legend(self) -> Legend:
        return ColourBar(
            self._colours, "0", f"{self._top(self.panel):.2f}" if self.panel else "    "
        )

    def draw_data(self, sketch: Sketch) -> None:
        if panel := self.panel:
            self._picture.density(sketch, panel, 0.0, self._top(panel), self._colours)
        else:
            sketch.fill(f"#{table(self._colours)[0]:08x}")

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        return Crosshair(time, velocity=x), read_out(self.desk, x, time)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        result = self.desk.analysis.spectra.value
        if result is None or self.measure not in result.panels:
            return click
        return snap_to_peak(result.spectra, self.measure, click, time_reach, velocity_reach)

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        self.desk.analysis.set_shown(self.measure, True)

    def hideEvent(self, event: QEvent) -> None:
        super().hideEvent(event)
        if not event.spontaneous():  # A minimised window keeps its spectra.
            self.desk.analysis.set_shown(self.measure, False)

    @property
    def _colours(self) -> str:
        chosen = self.desk.contents.display.spectrum_colours
        return chosen if chosen in SPECTRUM_MAPS else "viridis"

    def _top(self, panel: Panel) -> float:
        return panel.size_at(self.desk.contents.display.spectrum_clip)
