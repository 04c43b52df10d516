"""The maps of one quantity by conventional and weighted semblance, and of their ratio."""

from enum import Enum

from moveout.display.uncertainty import MapComparison, MapPanel
from moveout_app.state.desk import Desk
from moveout_app.views.colours import RED_BLUE
from moveout_app.views.cube_plot import TOO_UNCERTAIN, CubeSection, amount
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.measures import NAMES
from moveout_app.views.picture import Picture
from moveout_app.views.sketch import Sketch

_COLOURS, _NO_SIGNAL = "viridis", "#b9bfc8"


class Shows(Enum):
    CONVENTIONAL, WEIGHTED, RATIO = range(3)


class UncertaintyPane(CubeSection):
    def __init__(self, desk: Desk, shows: Shows) -> None:
        super().__init__(desk, desk.imaging.maps)
        self._shows, self.marks_picks = shows, False
        self._values, self._blank, self._excess = Picture(), Picture(), Picture()

    def hint(self) -> str:
        return super().hint() or self.desk.imaging.lack_of_maps

    def remark(self) -> str:
        if (
            self._shows != Shows.CONVENTIONAL
            and not self.desk.state.uncertainty_display.quantity.is_width
        ):
            return "Weighting does not change the standard error."
        return "" if self._shows == Shows.RATIO else super().remark()

    def legend(self) -> Legend:
        if (appraised := self.desk.imaging.maps.value) is None:
            return Key(())
        both = appraised.comparison
        if self._shows == Shows.RATIO:
            return ColourBar(RED_BLUE, f"{NAMES[both.measure]} ÷ semblance   0", "2")
        return ColourBar(
            _COLOURS, f"{both.quantity.short_text}   0", amount(both.top, both.quantity, self.desk)
        )

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (appraised := self.desk.imaging.maps.value) is None:
            return []
        both = appraised.comparison
        if both.blank.value_at(cdp, time) != 0:
            return ["no signal"]
        plain, weighted, ratio = (each.panel.value_at(cdp, time) or 0.0 for each in _maps(both))
        return [
            f"{both.quantity.title_text}: {amount(plain, both.quantity, self.desk)}",
            f"{NAMES[both.measure]} {amount(weighted, both.quantity, self.desk)}",
            f"ratio {ratio:.2f}",
        ]

    def draw_data(self, sketch: Sketch) -> None:
        if (appraised := self.desk.imaging.maps.value) is None:
            return
        both, ratio = appraised.comparison, self._shows == Shows.RATIO
        top, colours = (2.0, RED_BLUE) if ratio else (both.top, _COLOURS)
        self._values.density(sketch, _maps(both)[self._shows.value].panel, 0, top, colours)
        self._blank.veil(sketch, both.blank, _NO_SIGNAL)
        if appraised.excess and not ratio:
            self._excess.veil(sketch, appraised.excess[self._shows.value], TOO_UNCERTAIN)


def _maps(both: MapComparison) -> tuple[MapPanel, MapPanel, MapPanel]:
    return both.conventional, both.weighted, both.ratio
