"""Add, select and delete the data points of the tomography."""

from collections.abc import Iterable
from dataclasses import replace

from moveout.depth.tomography.points import DataPoint, point_near
from moveout_app.document import Session, ViewModel
from moveout_app.text import counted
from moveout_app.workspaces.depth.view_model import DepthViewModel


class PointEditor(ViewModel):
    """It is the session's selection while any point is selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._depth = DepthViewModel.of(session)
        self.selected = frozenset[DataPoint]()
        self.document.changed.connect(lambda: self.select(self.selected))
        self.panes.changed.connect(self.deselect)  # Delete must not act unseen.

    def select(self, points: Iterable[DataPoint]) -> None:
        selected = frozenset(points)
        selected = selected and selected.intersection(self.document.state.points)
        if selected != self.selected:
            self.selected = selected
            self.session.set_selection(self if selected else None)
            self.changed.emit()

    def deselect(self) -> None:
        self.select(())

    def add(self, cdp: float, time: float) -> None:
        """It replaces one on the same wavelet."""
        if self._depth.crs is None or self._depth.outdated:
            self.document.status_message.emit("Make the CRS stack first (Ctrl+T).")
        elif point := point_near(sections := self._depth.crs.result.sections, cdp, time):
            others = (
                n
                for n in self.document.state.points
                if n.cdp != point.cdp or abs(n.time - point.time) > sections.period / 2
            )
            self._store("add a point", [*others, point])
        else:
            self.document.status_message.emit("Nothing is coherent there, so it gives no point.")

    def delete(self, points: Iterable[DataPoint] | None = None) -> None:
        """Those selected, unless others are given."""
        gone = self.selected if points is None else frozenset(points)
        left = (point for point in self.document.state.points if point not in gone)
        self._store(f"delete {counted(len(gone), 'point')}", left)

    def _store(self, text: str, points: Iterable[DataPoint]) -> None:
        self.document.edit(text, replace(self.document.state, points=tuple(sorted(points))))
