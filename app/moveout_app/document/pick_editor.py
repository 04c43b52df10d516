"""What can be done to the picks of the current CMP, from any pane."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from moveout.data import Pick, PickSet, VelocityFunction
from moveout.velocity.dix import with_interval_velocity
from moveout_app.document.cursor import Cursor
from moveout_app.document.document import Document


class PickEditor(QObject):
    """Turns gestures on the current CMP's picks into undoable edits, and holds their selection.

    `picks` are the document's, but with a pick that is being dragged where the pointer has it.
    """

    changed = Signal()

    def __init__(self, document: Document, cursor: Cursor, migrated: bool = False) -> None:
        super().__init__(document)
        self._document, self._cursor, self.migrated = document, cursor, migrated
        self.picks: PickSet = self.stored
        self.selected: Pick | None = None
        self.hovered: Pick | None = None
        self._dragged: Pick | None = None
        self._layers: tuple[VelocityFunction, int] | None = None
        document.changed.connect(self._reload)
        cursor.cdp_changed.connect(self._leave_cmp)

    @property
    def function(self) -> VelocityFunction:
        return self.picks[self._cursor.cdp]

    @property
    def dragging(self) -> bool:
        return self._dragged is not None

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
        if pick := self._dragged or pick or self.hovered or self.selected:
            self._commit("delete pick", self._committed.removing(pick), None)
            if pick.automatic and self.stored.is_inverted:
                self._document.status_message.emit("To move the field, pick where it should go.")

    def clear(self) -> None:
        self._commit("delete all picks", VelocityFunction(), None)

    def copy_neighbour(self, direction: int) -> None:
        source = self.picks.neighbours(self._cursor.cdp)[direction > 0]
        if source is None:
            side = "after" if direction > 0 else "before"
            self._document.status_message.emit(f"No CMP {side} this one has picks.")
        else:
            self._commit(f"copy the picks of CDP {source}", self.picks[source].accepted(), None)

    def delete_automatic(self) -> None:
        """Along the whole line."""
        picks = self.stored.mapped(lambda function: function.manual)
        state = self._document.state.with_picks(picks, self.migrated)
        self._document.edit("delete all automatic picks", state)

    def drop_field(self) -> None:
        """From now on the picks are plainly interpolated."""
        state = self._document.state.with_picks(self.stored.plain, self.migrated)
        self._document.edit("interpolate the picks plainly", state)

    def accept(self) -> None:
        self._commit("accept automatic picks", self._committed.accepted(), None)

    def select(self, pick: Pick | None) -> None:
        if pick != self.selected and not self.dragging:
            self.selected = pick
            self.changed.emit()
            if pick:
                self._cursor.set_time(pick.time)

    def select_next(self, direction: int) -> None:
        picks = self.function.picks[::direction]
        after = picks.index(self.selected) + 1 if self.selected in picks else 0
        if after < len(picks):
            self.hovered = None
            self.select(picks[after])
            self._cursor.times.ensure_visible(picks[after].time)

    def hover(self, pick: Pick | None) -> None:
        if pick != self.hovered:
            self.hovered = pick
            self.changed.emit()

    def start_drag(self, pick: Pick) -> None:
        self.select(pick)
        self._dragged, self.hovered = pick, None

    def drag_to(self, time: float, velocity: float) -> None:
        """The pick stops short of its neighbours, so a drag never reorders or swallows one."""
        if self._dragged is None:
            return
        axis = self._document.survey.time
        earliest, latest = self._committed.room_for(self._dragged, axis.step)
        self.selected = self._dragged.moved(round(min(max(time, earliest), latest), 9), velocity)
        function = self._committed.replacing(self._dragged, self.selected)
        self.picks = self.stored.updated({self._cursor.cdp: function})
        self.changed.emit()

    def start_interval_drag(self, layers: VelocityFunction, n: int) -> None:
        """Of the velocity above pick `n` of these `layers`, which will become the CMP's picks."""
        self._layers, self._dragged, self.hovered = (layers, n), layers.picks[n], None

    def drag_interval_to(self, velocity: float) -> None:
        if self._layers:
            function = with_interval_velocity(*self._layers, velocity)
            self.picks = self.stored.updated({self._cursor.cdp: function})
            self.selected = function.picks[self._layers[1]]
            self.changed.emit()

    def finish_drag(self) -> None:
        if self._layers:
            self._commit("drag an interval velocity", self.function, self.selected)
        elif self._dragged and self.selected:
            self.move(self._dragged, self.selected)

    def cancel_drag(self) -> None:
        if self._dragged:
            self.selected = self._dragged
            self._reload()

    def _commit(self, text: str, function: VelocityFunction, selected: Pick | None) -> None:
        self.selected = selected
        text = text.replace("pick", "migration pick") if self.migrated else text
        self._document.set_function(text, self._cursor.cdp, function, self.migrated)
        if self.dragging:  # Dropped where it was taken, which the document does not notice.
            self._reload()

    def _leave_cmp(self) -> None:
        self.selected = self.hovered = None
        self._reload()

    def _reload(self) -> None:
        self._dragged, self._layers, self.picks = None, None, self.stored
        present = self.function.picks
        self.selected = self.selected if self.selected in present else None
        self.hovered = self.hovered if self.hovered in present else None
        self.changed.emit()
