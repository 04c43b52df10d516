"""The maps of one quantity by conventional and weighted semblance, and of their ratio."""

from enum import Enum
from functools import partial

from moveout.display import MapComparison, MapPanel
from moveout.spectra import MEASURE_LABELS
from moveout_app.document import Session
from moveout_app.plots import RED_BLUE, ColourBar, Legend, PanelImage, PlotPainter
from moveout_app.workspaces.image.cube_plot import TOO_UNCERTAIN, CubeSectionPlot, quantity_text
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_COLOURS, _NO_SIGNAL = "viridis", "#b9bfc8"


class MapKind(Enum):
    CONVENTIONAL, WEIGHTED, RATIO = range(3)


class MapPane(CubeSectionPlot):
    def __init__(self, session: Session, kind: MapKind) -> None:
        super().__init__(session, MigrationAnalysis.of(session).maps)
        self._kind, self.marks_picks = kind, False
        self._values, self._blank, self._excess = PanelImage(), PanelImage(), PanelImage()

    def placeholder_text(self) -> str:
        return super().placeholder_text() or self.migration.maps_placeholder_text

    def caption(self) -> str:
        if self._kind != MapKind.CONVENTIONAL and not self.map_display.quantity.is_width:
            return "Weighting does not change the standard error."
        return "" if self._kind == MapKind.RATIO else super().caption()

    def legend(self) -> Legend:
        if (uncertainty := self.migration.maps.value) is None:
            return None
        both = uncertainty.comparison
        if self._kind == MapKind.RATIO:
            return ColourBar(RED_BLUE, f"{MEASURE_LABELS[both.measure]} ÷ semblance   0", "2")
        return ColourBar(
            _COLOURS,
            f"{both.quantity.short_text}   0",
            quantity_text(both.top, both.quantity, self.session),
        )

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (uncertainty := self.migration.maps.value) is None:
            return []
        both = uncertainty.comparison
        if both.no_signal.value_at(cdp, time) != 0:
            return ["no signal"]
        plain, weighted, ratio = (each.panel.value_at(cdp, time) or 0.0 for each in _maps(both))
        text = partial(quantity_text, quantity=both.quantity, session=self.session)
        return [
            f"{both.quantity.title_text}: {text(plain)}",
            f"{MEASURE_LABELS[both.measure]} {text(weighted)}",
            f"ratio {ratio:.2f}",
        ]

    def draw_data(self, painter: PlotPainter) -> None:
        if (uncertainty := self.migration.maps.value) is None:
            return
        both, ratio = uncertainty.comparison, self._kind == MapKind.RATIO
        top, colours = (2.0, RED_BLUE) if ratio else (both.top, _COLOURS)
        self._values.density(painter, _maps(both)[self._kind.value].panel, 0, top, colours)
        self._blank.overlay(painter, both.no_signal, _NO_SIGNAL)
        if uncertainty.excess and not ratio:
            self._excess.overlay(painter, uncertainty.excess[self._kind.value], TOO_UNCERTAIN)


def _maps(both: MapComparison) -> tuple[MapPanel, MapPanel, MapPanel]:
    return both.conventional, both.weighted, both.ratio
