"""A compact table whose rows are selected whole."""

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QPersistentModelIndex
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QTableView

ModelIndex = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class RowTable(QTableView):
    def __init__(self, model: QAbstractItemModel) -> None:
        super().__init__()
        self.setModel(model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Qt would select the first row, and so put its pick under Delete.
        if self.currentIndex().isValid():
            super().focusInEvent(event)
