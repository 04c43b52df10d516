"""What can be done to the picks of the current CMP, from any pane."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from moveout.data import Pick, PickSet, VelocityFunction
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document


class PickEditor(QObject):
    """`picks` are the document's, with a pick that is being dragged where the pointer has it."""

    changed = Signal()

    def __init__(self, document: Document, cursor: Cursor, migrated: bool = False) -> None:
        super().__init__(document)
        self._document, self._cursor, self.migrated = document, cursor, migrated
        self.picks: PickSet = self.stored
        self.selected: Pick | None = None
        self.hovered: Pick | None = None
        self._held: Pick | None = None
        document.changed.connect(self._follow_document)
        cursor.cdp_changed.connect(self._leave_cmp)

    @property
    def function(self) -> VelocityFunction:
        return self.picks[self._cursor.cdp]

    @property
    def dragging(self) -> bool:
        return self._held is not None

    @property
    def stored(self) -> PickSet:
        return self._document.state.picks_of(self.migrated)

    @property
    def _committed(self) -> VelocityFunction:
        return self.stored[self._cursor.cdp]

    def add(self, pick: Pick, within: float = 0.0) -> None:
        """`pick` takes the place of one that is at most `within` s away."""
        if self.picks.cdps:  # The spectrum was scanned with this η, so the velocity goes with it.
            eta = self.picks.eta_at(self._cursor.cdp, np.array([pick.time]))[0]
            pick = replace(pick, eta=round(float(eta), 4) + 0.0)
        self._commit("add pick", self._committed.adding(pick, within), pick)

    def move(self, old: Pick, new: Pick) -> None:
        self._commit("move pick", self._committed.replacing(old, new), new)

    def delete(self, pick: Pick | None = None) -> None:
        """Delete `pick`, or else the one under the pointer, or else the selected one."""
        if pick := self._held or pick or self.hovered or self.selected:
            self._commit("delete pick", self._committed.removing(pick), None)

    def clear(self) -> None:
        self._commit("delete all picks", VelocityFunction(), None)

    def copy_neighbour(self, heading: int) -> None:
        source = self.picks.neighbours(self._cursor.cdp)[heading > 0]
        if source is None:
            side = "after" if heading > 0 else "before"
            self._document.told.emit(f"No CMP {side} this one has picks.")
        else:
            self._commit(f"copy the picks of CDP {source}", self.picks[source].accepted(), None)

    def accept(self) -> None:
        self._commit("accept automatic picks", self._committed.accepted(), None)

    def select(self, pick: Pick | None) -> None:
        if pick != self.selected and not self.dragging:
            self.selected = pick
            self.changed.emit()
            if pick:
                self._cursor.rest_at(pick.time)

    def select_next(self, heading: int) -> None:
        picks = self.function.picks[::heading]
        after = picks.index(self.selected) + 1 if self.selected in picks else 0
        if after < len(picks):
            self.hovered = None
            self.select(picks[after])
            self._cursor.times.reveal(picks[after].time)

    def hover(self, pick: Pick | None) -> None:
        if pick != self.hovered:
            self.hovered = pick
            self.changed.emit()

    def grab(self, pick: Pick) -> None:
        self.select(pick)
        self._held, self.hovered = pick, None

    def drag_to(self, time: float, velocity: float) -> None:
        """The pick stops short of its neighbours, so a drag never reorders or swallows one."""
        if self._held is None:
            return
        axis = self._document.survey.time
        earliest, latest = self._committed.room_for(self._held, axis.step)
        self.selected = self._held.moved(round(min(max(time, earliest), latest), 9), velocity)
        function = self._committed.replacing(self._held, self.selected)
        self.picks = self.stored.updated({self._cursor.cdp: function})
        self.changed.emit()

    def drop(self) -> None:
        if self._held and self.selected:
            self.move(self._held, self.selected)

    def cancel_drag(self) -> None:
        if self._held:
            self.selected = self._held
            self._follow_document()

    def _commit(self, text: str, function: VelocityFunction, selected: Pick | None) -> None:
        self.selected = selected
        text = text.replace("pick", "migration pick") if self.migrated else text
        self._document.set_function(text, self._cursor.cdp, function, self.migrated)
        if self.dragging:  # Dropped where it was taken, which the document does not notice.
            self._follow_document()

    def _leave_cmp(self) -> None:
        self.selected = self.hovered = None
        self._follow_document()

    def _follow_document(self) -> None:
        self._held, self.picks = None, self.stored
        present = self.function.picks
        self.selected = self.selected if self.selected in present else None
        self.hovered = self.hovered if self.hovered in present else None
        self.changed.emit()
