"""Sections of uncertainty: by conventional and by weighted semblance, and their ratio."""

from enum import Enum
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.display import MapComparison, MapPanel, UncertaintyDisplay
from moveout.spectra import MEASURE_LABELS
from moveout_app.document import Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots import (
    NO_SIGNAL,
    RED_BLUE,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    SectionPlot,
    quantity_text,
)
from moveout_app.workspaces.image.view_model import MigrationAnalysis

TOO_UNCERTAIN = "#b0ff1f1f"
_COLOURS = "viridis"


class CubeSectionPlot(SectionPlot):
    """A click goes to the spectra behind that spot."""

    def __init__(self, session: Session, source: AsyncResult[Any]) -> None:
        self.migration = MigrationAnalysis.of(session)
        super().__init__(session, source, self.migration)
        self.attach(self.migration)

    @property
    def map_display(self) -> UncertaintyDisplay:
        return self.session.state.uncertainty_display

    def caption(self) -> str:
        uncertainty, shown = self.migration.maps.value, self.map_display
        if uncertainty is None or not shown.limit:
            return uncertainty.comparison.maps.warning if uncertainty else ""
        limit = quantity_text(shown.limit, shown.quantity, self.session)
        warning = uncertainty.comparison.maps.warning
        return f"Red: {shown.quantity.title_text.lower()} over {limit}. {warning}"

    def placeholder_text(self) -> str:
        return self.migration.long_placeholder_text

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        super().clicked(pixel, event)
        self.migration.mark_time(self.frame.to_data(pixel)[1])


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
            quantity_text(both.top, both.quantity, self.session, 2),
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
        self._blank.overlay(painter, both.no_signal, NO_SIGNAL)
        if uncertainty.excess and not ratio:
            self._excess.overlay(painter, uncertainty.excess[self._kind.value], TOO_UNCERTAIN)


def _maps(both: MapComparison) -> tuple[MapPanel, MapPanel, MapPanel]:
    return both.conventional, both.weighted, both.ratio
