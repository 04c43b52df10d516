"""One velocity spectrum."""

import numpy as np

from moveout.data import Pick
from moveout.display.panel import Panel
from moveout.spectra.settings import Measure
from moveout.velocity.snap import snap_to_peak
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.theme import WIDTH
from moveout_app.views.colours import spectrum_map, table
from moveout_app.views.functions import KeyEntry, draw_references
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.measures import read_out
from moveout_app.views.pick_plot import PickPlot
from moveout_app.views.picture import Picture
from moveout_app.views.sketch import Sketch


class SpectrumPane(PickPlot):
    def __init__(self, desk: Desk, measure: Measure, migrated: bool = False) -> None:
        bench = desk.imaging if migrated else desk.analysis
        super().__init__(desk, bench.spectra, bench)
        desk.imaging.changed.connect(self.refresh)
        self.measure = measure
        self._picture = Picture()
        self.shown.connect(self._follow_showing)

    @property
    def panel(self) -> Panel | None:
        result = self.bench.spectra.value
        return result.panels.get(self.measure) if result else None

    def legend(self) -> Legend:
        if self.bench.lack:
            return Key(())
        return ColourBar(
            self._colours, "0", f"{self._top(self.panel):.2f}" if self.panel else "    "
        )

    def draw_data(self, sketch: Sketch) -> None:
        if panel := self.panel:
            self._picture.density(sketch, panel, 0.0, self._top(panel), self._colours)
        elif not self.bench.lack:
            sketch.fill(f"#{table(self._colours)[0]:08x}")

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        return Crosshair(time, velocity=x), read_out(self.desk, self.bench, x, time)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        result = self.bench.spectra.value
        if result is None or self.measure not in result.panels:
            return click
        return snap_to_peak(result.spectra, self.measure, click, time_reach, velocity_reach)

    def draw_behind_picks(self, sketch: Sketch) -> list[KeyEntry]:
        key = [*self._draw_width(sketch), *draw_references(sketch, self.desk, self.bench)]
        # One key serves all the spectra.
        first = next((m for m in Measure if m in self.bench.measures), None)
        return key if first == self.measure else []

    def _draw_width(self, sketch: Sketch) -> list[KeyEntry]:
        result, picks = self.bench.spectra.value, self.bench.editor.picks
        if result is None or self.measure not in result.moments or not picks.cdps:
            return []
        times = result.spectra.time.values
        middle = picks.velocity_at(self.desk.cursor.cdp, times)
        width = np.nan_to_num(result.moments[self.measure].width(middle))
        rows = slice(
            None, None, max(int(2 / sketch.frame.down(sketch.frame.top + times[1] - times[0])), 1)
        )
        for side in (-width, width):
            sketch.curve((middle + side)[rows], times[rows], WIDTH, 1.0)
        return [("Spectral width", WIDTH, False)]

    def _follow_showing(self, shown: bool) -> None:
        self.bench.set_shown(self.measure, shown)

    @property
    def _colours(self) -> str:
        return spectrum_map(self.desk.state.display)

    def _top(self, panel: Panel) -> float:
        return panel.size_at(self.desk.state.display.spectrum_clip)
