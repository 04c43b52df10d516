"""What the panes that read the migration's cubes have in common."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.data import significant
from moveout.migration.uncertainty import Quantity
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.desk import Desk
from moveout_app.views.plot import Plot
from moveout_app.views.section_plot import SectionPlot

TOO_UNCERTAIN = "#b0ff1f1f"


def follow_cubes(plot: Plot, desk: Desk, refresh: Callable[[], None] | None = None) -> None:
    plot.shown.connect(partial(desk.imaging.watch, id(plot)))
    desk.imaging.changed.connect(refresh or plot.refresh)


def unit_of(quantity: Quantity, desk: Desk) -> tuple[str, float]:
    """The name and size of the unit that `quantity` is shown in."""
    if quantity.unit == "s":
        return "ms", 0.001
    return quantity.unit.replace("m", desk.unit), desk.unit.metres


def amount(value: float, quantity: Quantity, desk: Desk) -> str:
    name, size = unit_of(quantity, desk)
    return f"{significant(value / size, 3):g} {name}"


class CubeSection(SectionPlot):
    """A click goes to the spectra behind that spot."""

    def __init__(self, desk: Desk, source: Supplier[Any]) -> None:
        super().__init__(desk, source, desk.imaging)
        follow_cubes(self, desk)

    def remark(self) -> str:
        appraised, shown = self.desk.imaging.maps.value, self.desk.state.uncertainty_display
        if appraised is None or not shown.limit:
            return appraised.comparison.maps.warning if appraised else ""
        limit = amount(shown.limit, shown.quantity, self.desk)
        warning = appraised.comparison.maps.warning
        return f"Red: {shown.quantity.title_text.lower()} over {limit}. {warning}"

    def hint(self) -> str:
        return self.desk.imaging.lack_in_full

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        super().clicked(pixel, event)
        self.desk.imaging.mark(self.frame.data(pixel)[1])
