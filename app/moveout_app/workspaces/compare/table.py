"""The figures of every side that has been tried, so that a trend with fold can be read."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from moveout.migration.uncertainty import Quantity
from moveout_app.document import Session
from moveout_app.plots import quantity_text
from moveout_app.widgets import RowTable, TextTableModel, label, stack_vertically
from moveout_app.workspaces.compare.view_model import CompareViewModel

_HEADINGS = {
    "fold": "Fold",
    "offset": "Offsets to",
    "picks": "Picks",
    **{str(quantity): quantity.short_text for quantity in Quantity},
    "velocity": "Mean velocity",
    "covered": "Has rays",
    "within_1": "In 1σ",
    "within_2": "In 2σ",
}


class ComparisonTable(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._view_model = session, CompareViewModel.of(session)
        self._model, self._shown = TextTableModel(self), (object(), session.unit)
        self.table, self.note = RowTable(self._model), label(role="faint", wrap=True)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.note.setMargin(3)
        stack_vertically(self, self.table, self.note)
        self._view_model.changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        model, comparison = self._view_model, self._view_model.comparison
        self.table.setEnabled(not model.outdated)
        if comparison is None:
            self.note.setText("Press Ctrl+K. Each side that you try adds a row here.")
            return
        where = "where rays pass" if model.in_depth else "on reflectors"
        self.note.setText(model.outdated or f"Sizes are medians {where}.")
        if self._shown == (comparison, self._session.unit):
            return
        self._shown = comparison, self._session.unit
        rows = {
            name: figures | comparison.errors_of(reflectors)
            for name, (figures, reflectors) in model.tried.items()
        }
        headings = _HEADINGS | {"error": "True error" if comparison.truth else "From first"}
        self._model.set_table(
            ["Side", *(headings[key] for key in rows[comparison.first.name])],
            [[name, *map(self._text, row, row.values())] for name, row in rows.items()],
        )

    def _text(self, key: str, value: float) -> str:
        if key in ("covered", "within_1", "within_2"):
            return f"{100 * value:.0f} %"
        if key in ("fold", "picks"):
            return f"{value:,.0f}"
        if key == "offset":
            return self._session.length_text(value)
        quantity = Quantity(key) if key in list(Quantity) else Quantity.SIGMA_V
        return quantity_text(value, quantity, self._session, 4 if key == "velocity" else 3)
