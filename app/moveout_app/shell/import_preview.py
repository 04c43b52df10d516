"""The import dialog's view of a file: traces, fold, offsets and both kinds of header."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QTabWidget, QWidget

from moveout.io.seismic.preview import FileInspection, FilePreview
from moveout_app.plots import AxisItem
from moveout_app.theme import theme_colours
from moveout_app.widgets import ModelIndex, RowTable, TextTableModel


class _HeaderModel(TextTableModel):
    def data(self, index: ModelIndex, role: int = 0) -> Any:
        aligning = role == Qt.ItemDataRole.TextAlignmentRole
        return Qt.AlignmentFlag.AlignCenter if aligning else super().data(index, role)


class ImportPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.preview, self.fold, self.offsets = (still_plot(self) for _ in range(3))
        self.preview.invertY()
        self._headers = _HeaderModel(self)
        self.table, self.text = RowTable(self._headers), QPlainTextEdit(readOnly=True)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setPlaceholderText("It has no text header.")
        tabs, grid = QTabWidget(), QGridLayout(self)
        tabs.addTab(self.table, "Trace headers, with their first bytes")
        tabs.addTab(self.text, "Text header")
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.preview, 0, 0, 2, 1)
        grid.addWidget(self.fold, 0, 1)
        grid.addWidget(self.offsets, 1, 1)
        grid.addWidget(tabs, 2, 0, 1, 2)
        for row, share in enumerate((2, 3, 4)):
            grid.setRowStretch(row, share)

    def show_file(self, found: FileInspection) -> None:
        self.text.setPlainText(found.text)
        columns = found.preview.columns if found.preview else {}
        rows = zip(*columns.values(), strict=True)
        self._headers.set_table(list(columns), [[f"{value:.10g}" for value in row] for row in rows])
        self.table.resizeColumnsToContents()
        for plot in (self.preview, self.fold, self.offsets):
            plot.clear()
        if found.preview:
            self._draw(found.preview)

    def _draw(self, preview: FilePreview) -> None:
        (count, size), cdps = preview.preview.shape, (preview.cdps[0] - 1, preview.cdps[-1] + 1)
        top, bottom = preview.times or (0, size)
        image = pg.ImageItem(-preview.preview, axisOrder="col-major", levels=(-1, 1))
        image.setRect(QRectF(0.5, top, count, bottom - top))
        image.setAutoDownsample(True)
        self.preview.addItem(image)
        down = "Time (s)" if preview.times else "Sample"
        label_axes(self.preview, "The first traces, each scaled alone", down, (0.5, count + 0.5))
        self.preview.setYRange(top, bottom, 0)
        dots = {"pen": None, "brush": theme_colours().accent, "size": 3}
        self.fold.addItem(pg.ScatterPlotItem(preview.cdps, preview.folds, **dots))
        label_axes(self.fold, "CDP", "Fold", cdps)
        self.fold.setYRange(0, 1.1 * preview.folds.max(), 0)
        self.offsets.addItem(pg.ScatterPlotItem(*preview.offsets, **dots))
        label_axes(self.offsets, "CDP", f"Offset ({preview.unit or 'm or ft'})", cdps)


def still_plot(owner: QWidget, whole_x: bool = True) -> pg.PlotWidget:
    """One that neither zooms nor pans."""
    axes = {
        side: AxisItem(side, owner.font(), whole_x and side == "bottom")
        for side in ("left", "bottom")
    }
    plot = pg.PlotWidget(background=theme_colours().base, axisItems=axes, enableMenu=False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setMinimumSize(200, 90)
    plot.sizeHint = plot.minimumSize
    plot.getPlotItem().layout.setContentsMargins(2, 8, 10, 2)
    for axis in axes.values():
        axis.apply_theme()
    axes["left"].setWidth(axes["left"].thickness + 8)
    axes["bottom"].setHeight(axes["bottom"].thickness)
    return plot


def label_axes(plot: pg.PlotWidget, across: str, down: str, span: tuple[float, float]) -> None:
    for side, title in (("bottom", across), ("left", down)):
        plot.setLabel(side, title)
        plot.getAxis(side).resizeEvent()  # Centres it.
    plot.setXRange(*map(float, span), 0)
