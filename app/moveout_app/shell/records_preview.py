"""The records dialog's view of a line: its map, its fold, and a row for each file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QWidget

from moveout.display.geometry import LinePlan, map_origin
from moveout.settings import LengthUnit
from moveout.workflows.records_preview import RecordsInspection
from moveout_app.shell.import_preview import label_axes, still_plot
from moveout_app.theme import theme_colours
from moveout_app.widgets import ModelIndex, RowTable, TextTableModel

_HEADINGS = "File", "Record", "Traces", "Source station", "Remark"
_MOST_DOTS = 5000


class _FilesModel(TextTableModel):
    """Each file has a tick, unless the list is `fixed`. One that is `bad` cannot be ticked."""

    ticked = Signal()

    def __init__(self, parent: QWidget, fixed: bool) -> None:
        super().__init__(parent)
        self._fixed, self.bad, self.unticked = fixed, set[str](), set[str]()

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        free = not (index.column() or self._fixed or self.rows[index.row()][0] in self.bad)
        return super().flags(index) | (Qt.ItemFlag.ItemIsUserCheckable if free else Qt.ItemFlag(0))

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        name = self.rows[index.row()][0]
        if role == Qt.ItemDataRole.CheckStateRole and not (index.column() or self._fixed):
            out = name in self.bad or name in self.unticked
            return Qt.CheckState.Unchecked if out else Qt.CheckState.Checked
        if role == Qt.ItemDataRole.ForegroundRole and name in self.bad:
            return QColor(theme_colours().warning)
        if role == Qt.ItemDataRole.ToolTipRole:
            return self.rows[index.row()][-1]
        return super().data(index, role)

    def setData(self, index: ModelIndex, _value: Any, role: int = 0) -> bool:
        if role == Qt.ItemDataRole.CheckStateRole:
            self.unticked ^= {self.rows[index.row()][0]}
            self.dataChanged.emit(index, index)
            self.ticked.emit()
        return role == Qt.ItemDataRole.CheckStateRole


class RecordsPreview(QWidget):
    def __init__(self, path: Path, names: Sequence[str], fixed: bool) -> None:
        super().__init__()
        self._files = {name: path / name for name in names} or {path.name: path}
        self.files = _FilesModel(self, fixed or not names)
        self.map, self.fold = still_plot(self, whole_x=False), still_plot(self)
        self.map.setAspectLocked()
        self.map.addLegend(offset=(4, 2), labelTextColor=theme_colours().faint, verSpacing=-6)
        self.table = RowTable(self.files)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.map, 0, 0)
        grid.addWidget(self.fold, 0, 1)
        grid.addWidget(self.table, 1, 0, 1, 2)
        for place, share in enumerate((3, 2)):
            grid.setColumnStretch(place, share)
            grid.setRowStretch(place, 1)

    def show_records(self, found: RecordsInspection) -> None:
        bad, rows = found.files.bad, []
        for name, file in self._files.items():
            numbers, traces, station = found.shots.get(file, ("", 0, np.nan))
            remark = bad[name].cause if name in bad else ""
            where = "" if np.isnan(station) else f"{station:.10g}"
            rows.append((name, numbers, str(traces or ""), where, remark))
        scroll, fresh = self.table.verticalScrollBar().value(), bad.keys() - self.files.bad
        self.files.bad = {*bad}
        self.files.set_table(_HEADINGS, rows)
        self.table.resizeColumnsToContents()
        self.table.verticalScrollBar().setValue(scroll)
        if fresh:
            self.table.scrollTo(self.files.index([*self._files].index(next(iter(bad))), 0))
        self.map.clear()
        self.fold.clear()
        for plot in (self.map, self.fold):
            plot.getPlotItem().setVisible(bool(found.plan))
        if found.plan and found.survey:
            self._draw(found.plan, found.survey.unit or LengthUnit.METRES)

    def _draw(self, plan: LinePlan, unit: LengthUnit) -> None:
        colours, (origin, titles) = theme_colours(), map_origin(plan, unit)
        kinds = {
            "Midpoints": (plan.midpoints[plan.used], colours.border, 3),
            "Receivers": (plan.receivers, colours.series[0], 3),
            "Sources": (plan.sources, colours.series[1], 5),
        }
        for name, (places, colour, size) in kinds.items():
            some = (places[:: len(places) // _MOST_DOTS + 1] - origin) / unit.metres
            dots = pg.ScatterPlotItem(
                some.real, some.imag, pen=None, brush=colour, size=size, name=name
            )
            self.map.addItem(dots)
        label_axes(self.map, *titles, (0, 1))
        self.map.autoRange(0.05)
        dots = pg.ScatterPlotItem(plan.cdps, plan.folds, pen=None, brush=colours.accent, size=3)
        self.fold.addItem(dots)
        label_axes(self.fold, "CDP", "Fold", (plan.cdps[0] - 1, plan.cdps[-1] + 1))
        self.fold.setYRange(0, 1.1 * plan.folds.max(), 0)
