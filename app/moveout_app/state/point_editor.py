"""Add, select and delete the data points of the tomography."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from moveout.depth.tomography.points import DataPoint, point_near
from moveout_app.state.depth import Depth
from moveout_app.state.document import Document
from moveout_app.state.words import counted


class PointEditor(QObject):
    changed = Signal()

    def __init__(self, document: Document, depth: Depth) -> None:
        super().__init__(document)
        self._document, self._depth = document, depth
        self.selected = frozenset[DataPoint]()
        document.changed.connect(lambda: self.select(self.selected))

    def select(self, points: Iterable[DataPoint]) -> None:
        selected = frozenset(points)
        selected = selected and selected.intersection(self._document.state.points)
        if selected != self.selected:
            self.selected = selected
            self.changed.emit()

    def add(self, cdp: float, time: float) -> None:
        """It replaces one on the same wavelet."""
        if self._depth.stacked is None or self._depth.outdated:
            self._document.told.emit("Make the CRS stack first (Ctrl+T).")
        elif point := point_near(sections := self._depth.stacked.sections, cdp, time):
            others = (
                n
                for n in self._document.state.points
                if n.cdp != point.cdp or abs(n.time - point.time) > sections.period / 2
            )
            self._store("add a point", [*others, point])
        else:
            self._document.told.emit("Nothing is coherent there, so it gives no point.")

    def delete(self, points: Iterable[DataPoint] | None = None) -> None:
        """Those selected, unless others are given."""
        gone = self.selected if points is None else frozenset(points)
        left = (point for point in self._document.state.points if point not in gone)
        self._store(f"delete {counted(len(gone), 'point')}", left)

    def _store(self, text: str, points: Iterable[DataPoint]) -> None:
        self._document.edit(text, replace(self._document.state, points=tuple(sorted(points))))
