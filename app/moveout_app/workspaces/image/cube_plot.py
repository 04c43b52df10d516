"""What the panes that read the migration's cubes have in common."""

from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.data import significant
from moveout.display import UncertaintyDisplay
from moveout.migration.uncertainty import Quantity
from moveout_app.document import Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots import SectionPlot
from moveout_app.workspaces.image.view_model import MigrationAnalysis

TOO_UNCERTAIN = "#b0ff1f1f"


def unit_of(quantity: Quantity, session: Session) -> tuple[str, float]:
    """The name and size of the unit that `quantity` is shown in."""
    if quantity.unit == "s":
        return "ms", 0.001
    return quantity.unit.replace("m", session.unit), session.unit.metres


def quantity_text(value: float, quantity: Quantity, session: Session) -> str:
    name, size = unit_of(quantity, session)
    return f"{significant(value / size, 3):g} {name}"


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
