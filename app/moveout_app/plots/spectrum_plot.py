"""One velocity spectrum."""

import numpy as np

from moveout.data import Pick
from moveout.display import Panel
from moveout.display.settings import OWN_CONTOURS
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

# A colour that the map does not have.
_CONTOURS, _CONTOURS_ON = "#ff3d71", {"inferno": "#4de1ff", "turbo": "#ffffff"}


class SpectrumPane(PickPlot):
    """The spectrum of one coherence measure, for any kind of velocity analysis."""

    def __init__(self, session: Session, kind: type[VelocityAnalysis], measure: str) -> None:
        analysis = kind.of(session)
        super().__init__(session, analysis.spectra, analysis)
        self.measure = measure
        self._image, self._contours = PanelImage(), PanelImage()
        self.attach(analysis, measure)

    @property
    def panel(self) -> Panel | None:
        return self._panels.get(self.measure)

    @property
    def _panels(self) -> dict[str, Panel]:
        result = self.analysis.spectra.value
        return result.panels if result else {}

    def legend(self) -> Legend:
        if self.analysis.placeholder_text:
            return None
        low, top = self._scale(self.measure) if self.panel else (0, 0)
        high = f"{top:.{2 if top < 10 else 0}f}" if top else "    "
        return ColourBar(self.display.spectrum_colours, f"{low:g}", high)

    def draw_data(self, painter: PlotPainter) -> None:
        colours = self.display.spectrum_colours
        if panel := self.panel:
            self._image.density(painter, panel, *self._scale(self.measure), colours)
            if other := self._contoured:
                ink = self._contour_colour
                self._contours.contours(painter, self._panels[other], *self._scale(other), ink)
        elif not self.analysis.placeholder_text:
            painter.fill(f"#{colour_table(colours)[0]:08x}")

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        result = self.analysis.spectra.value
        if result is None or self.measure not in result.panels:
            return click
        return snap_to_peak(result.spectra, self.measure, click, time_reach, velocity_reach)

    def draw_behind_picks(self, painter: PlotPainter) -> list[LegendEntry]:
        key = [*self._draw_width(painter), *draw_references(painter, self.session, self.analysis)]
        # One key serves all the spectra.
        first = next(filter(self.analysis.panes.showing, MEASURES), None)
        if self._contoured and (measure := self.display.contours) in MEASURES:
            key.append((MEASURES[measure].label, self._contour_colour, False))
        return key if first == self.measure else []

    @property
    def _contoured(self) -> str | None:
        measure = self.measure if self.display.contours == OWN_CONTOURS else self.display.contours
        return measure if measure in self._panels else None

    @property
    def _contour_colour(self) -> str:
        return _CONTOURS_ON.get(self.display.spectrum_colours, _CONTOURS)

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

    def _scale(self, measure: str) -> tuple[float, float]:
        low = MEASURES[measure].limits[0]
        return low, max(self._panels[measure].percentile(self.display.spectrum_clip), 1.1 * low)
