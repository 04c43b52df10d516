"""One velocity spectrum."""

import numpy as np

from moveout.data import Pick
from moveout.display import Panel
from moveout.spectra import MEASURES
from moveout.velocity.snap import snap_to_peak
from moveout_app.document import Session, VelocityAnalysis
from moveout_app.plots.colour_maps import colour_table
from moveout_app.plots.legend import ColourBar, Legend
from moveout_app.plots.painter import PlotPainter
from moveout_app.plots.panel_image import PanelImage
from moveout_app.plots.pick_plot import PickPlot
from moveout_app.plots.velocity_functions import LegendEntry, draw_references
from moveout_app.theme import WIDTH


class SpectrumPane(PickPlot):
    """The spectrum of one coherence measure, for any kind of velocity analysis."""

    def __init__(self, session: Session, kind: type[VelocityAnalysis], measure: str) -> None:
        analysis = kind.of(session)
        super().__init__(session, analysis.spectra, analysis)
        self.measure = measure
        self._image = PanelImage()
        self.attach(analysis, measure)

    @property
    def panel(self) -> Panel | None:
        result = self.analysis.spectra.value
        return result.panels.get(self.measure) if result else None

    def legend(self) -> Legend:
        if self.analysis.placeholder_text:
            return None
        return ColourBar(
            self.display.spectrum_colours,
            "0",
            f"{self._top(self.panel):.2f}" if self.panel else "    ",
        )

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(
                painter, panel, 0.0, self._top(panel), self.display.spectrum_colours
            )
        elif not self.analysis.placeholder_text:
            painter.fill(f"#{colour_table(self.display.spectrum_colours)[0]:08x}")

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        result = self.analysis.spectra.value
        if result is None or self.measure not in result.panels:
            return click
        return snap_to_peak(result.spectra, self.measure, click, time_reach, velocity_reach)

    def draw_behind_picks(self, painter: PlotPainter) -> list[LegendEntry]:
        key = [*self._draw_width(painter), *draw_references(painter, self.session, self.analysis)]
        # One key serves all the spectra.
        first = next(filter(self.analysis.panes.showing, MEASURES), None)
        return key if first == self.measure else []

    def _draw_width(self, painter: PlotPainter) -> list[LegendEntry]:
        result, picks = self.analysis.spectra.value, self.analysis.editor.picks
        if result is None or self.measure not in result.moments or not picks.cdps:
            return []
        times = result.spectra.time.values
        middle = picks.velocity_at(self.session.cursor.cdp, times)
        width = np.nan_to_num(result.moments[self.measure].width(middle))
        pixels_per_sample = painter.frame.pixel_y(painter.frame.top + times[1] - times[0])
        rows = slice(None, None, max(int(2 / pixels_per_sample), 1))
        for side in (-width, width):
            painter.curve((middle + side)[rows], times[rows], WIDTH, 1.0)
        return [("Spectral width", WIDTH, False)]

    def _top(self, panel: Panel) -> float:
        return panel.percentile(self.display.spectrum_clip)
