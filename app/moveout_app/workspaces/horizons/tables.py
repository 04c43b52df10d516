"""The list of horizons, and the table of the wells' misties."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QWidget

from moveout.data import Horizon
from moveout.display.horizons import DepthView
from moveout.errors import InputError
from moveout_app.document import Session
from moveout_app.plots import horizon_colour
from moveout_app.theme import theme_colours
from moveout_app.widgets import ModelIndex, RowTable, TextTableModel, label, stack_vertically

_Role = Qt.ItemDataRole
_TIPS = (
    "Double-click to rename it. A well's top of the same name is tied to it.",
    "At the current CMP, with its standard error.",
)
_FAR_OUT = 2  # Standard errors.


class _HorizonModel(TextTableModel):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags if index.column() else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        name = self.rows[index.row()][0]
        if role == _Role.DecorationRole and not index.column():
            return QColor(horizon_colour(self._session, name))
        if role == _Role.ToolTipRole:
            return _TIPS[index.column()]
        if role == _Role.ForegroundRole and index.column() and self._session.depths.view.pending:
            return QColor(theme_colours().faint)
        return name if role == _Role.EditRole else super().data(index, role)

    def setData(self, index: ModelIndex, value: Any, role: int = 0) -> bool:
        session = self._session
        try:
            session.horizons.rename(session.state.horizons[index.row()], str(value))
        except InputError as error:
            session.document.status_message.emit(str(error))
            return False
        return True


class HorizonListPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model = session, _HorizonModel(self, session)
        self.table = RowTable(self._model)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.pressed.connect(
            lambda at: session.horizons.select(self._model.rows[at.row()][0])
        )
        stack_vertically(self, self.table)
        session.depths.panes.add(self)
        for changed in (
            session.horizons.changed,
            session.depths.changed,
            session.cursor.cdp_changed,
        ):
            changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        session, model, header = self._session, self._model, self.table.horizontalHeader()
        rows = [(each.name, self._depth(each)) for each in session.state.horizons]
        headings = "Name", f"Depth ({session.unit})"
        if (len(rows), headings) != (len(model.rows), model.headings):
            model.set_table(headings, rows)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        else:  # A reset would close a name that is being typed.
            model.rows = rows
            self.table.viewport().update()
        if current := session.horizons.current:
            self.table.selectRow(session.state.horizons.index(current))

    def _depth(self, horizon: Horizon) -> str:
        session, view = self._session, self._session.depths.view.value
        each = view.depths.get(horizon.name) if view else None
        if not each or not (rows := np.flatnonzero(each.horizon.cdps == session.cursor.cdp)).size:
            return ""
        depth, sigma = (v[rows[0]] / session.unit.metres for v in (each.depth, each.sigma))
        digits = session.scale.length_decimals
        return f"{depth:.{digits}f}" + f" ± {sigma:.{digits}f}" * bool(np.isfinite(sigma))


class _MistieModel(TextTableModel):
    far_out: frozenset[int] = frozenset()

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        if role == _Role.ForegroundRole and index.row() in self.far_out and index.column() == 4:
            return QColor(theme_colours().warning)
        return super().data(index, role)


class MistiePane(QWidget):
    """An interval's δ stands in the row of its base."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model, self._cdps = session, _MistieModel(self), list[int]()
        self.table, self.summary = RowTable(self._model), label(role="faint", wrap=True)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setMinimumSectionSize(20)
        self.table.pressed.connect(lambda at: session.cursor.go_to(self._cdps[at.row()]))
        self.summary.setIndent(4)
        stack_vertically(self, self.table, self.summary, spacing=1)
        session.depths.panes.add(self)
        session.depths.changed.connect(self._update)
        session.document.changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        view, unit = self._session.depths.view.value, self._session.unit
        misties, place = view.misties if view else [], self.table.verticalScrollBar().value()
        self._cdps = [each.cdp for each in misties]
        self._model.far_out = frozenset(
            n for n, m in enumerate(misties) if abs(m.mistie) > _FAR_OUT * m.sigma
        )
        headings = "Well", "Top", f"Depth ({unit})", "Mistie", "In σ", "δ above"
        self._model.set_table(headings, self._rows(view) if view else [])
        self.table.resizeColumnsToContents()
        self.table.verticalScrollBar().setValue(place)
        self.summary.setText(
            "Seismic depth before tying, less the well's."
            if misties
            else "See Depth › Import wells."
        )

    def _rows(self, view: DepthView) -> list[tuple[str, ...]]:
        size, digits = self._session.unit.metres, self._session.scale.length_decimals
        deltas = {
            (each.well, each.base): f"{each.delta:z.2f} ± {each.sigma:.2f}" for each in view.deltas
        }
        return [
            (
                each.well,
                each.top,
                f"{each.depth / size:.{digits}f}",
                f"{each.mistie / size:+z.{digits}f}",
                f"{each.mistie / each.sigma:+z.1f}" * bool(np.isfinite(each.sigma)),
                deltas.get((each.well, each.depth), ""),
            )
            for each in view.misties
        ]
