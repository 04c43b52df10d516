"""What can be done to the horizons, from any pane."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from moveout.data import Horizon, Samples
from moveout.data.pick_set import checked_name
from moveout.errors import InputError
from moveout.workflows.conversion import free_name
from moveout.workflows.horizon import tracked_from
from moveout.workflows.pick import horizons_on

if TYPE_CHECKING:
    from moveout_app.document.session import Session

# In windows. A click farther than the first from the current horizon starts another, and so does
# one farther than the second from where that was lost.
_SAME_EVENT, _SAME_BEYOND = 1.0, 4.0


class HorizonTool(Enum):
    TRACK = "track"


class HorizonEditor(QObject):
    """Turns gestures into undoable edits of the `current` horizon.

    While a stroke is drawn, `draft` stands in for the horizon of its name.
    """

    changed = Signal()

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._session, self._document = session, session.document
        self._name, self._wants_new = "", False
        self.draft: Horizon | None = None
        self._moved: dict[bool, tuple[object, Sequence[Horizon]]] = {}
        self._document.changed.connect(self.changed)

    @property
    def current(self) -> Horizon | None:
        horizons = self._document.state.horizons
        chosen = (each for each in horizons if each.name == self._name)
        return next(chosen, horizons[-1] if horizons else None)

    def on(self, migrated: bool) -> Sequence[Horizon]:
        """As they lie on the image if `migrated`, or else on the stack."""
        state = self._document.state
        horizons: Sequence[Horizon] = state.horizons
        if any(each.migrated != migrated for each in horizons):
            if self._moved.get(migrated, (None,))[0] is not state:
                self._moved[migrated] = state, horizons_on(self._document.line, migrated, horizons)
            horizons = self._moved[migrated][1]
        if self.draft and self.draft.migrated == migrated:
            return _with(horizons, self.draft)
        return horizons

    def select(self, name: str) -> None:
        self._name, self._wants_new = name, False
        self.changed.emit()

    def start_new(self) -> None:
        self._wants_new = True
        self._session.set_tool(HorizonTool.TRACK)

    def meant_by(self, cdp: int, time: float, migrated: bool) -> Horizon:
        """The horizon that a click there goes on with, or else a new and empty one."""
        state, current = self._document.state, self.current
        window, own = state.scan.window, [h for h in state.horizons if h.migrated == migrated]
        if not self._wants_new:
            misses = np.nan_to_num([abs(each.at(cdp) - time) for each in own], nan=np.inf)
            if misses.min(initial=np.inf) < _SAME_EVENT * window:
                return own[int(misses.argmin())]
            if current and current.migrated == migrated and np.isnan(current.at(cdp)):
                nearest = np.interp(cdp, current.cdps, current.times)
                if abs(nearest - time) < _SAME_BEYOND * window:
                    return current
        return Horizon(free_name(state.horizons), migrated=migrated)

    def track(
        self, section: Callable[[], Samples], cdp: int, time: float, reach: float, migrated: bool
    ) -> None:
        """From a seed on the `section`, which gives [CMP, time] on the survey's axes."""
        survey, start = self._document.survey, self.meant_by(cdp, time, migrated)

        def work() -> Horizon:
            return tracked_from(start, section(), survey, cdp, time, reach)

        def store(found: Horizon) -> None:
            if survey is self._document.survey:
                self.store("track", found)
                share = len(found.cdps) / len(survey.cdps)
                advice = " Click beyond an end to go on." * (share < 0.9)
                self._say(f"{found.name} covers {share:.0%} of the line.{advice}")

        self._session.tasks.start("Tracking", work, store, self._refuse)

    def set_draft(self, draft: Horizon | None) -> None:
        self.draft = draft
        self.changed.emit()

    def store(self, verb: str, horizon: Horizon) -> None:
        """One that has no times left is deleted."""
        self._name, self._wants_new, self.draft = horizon.name, False, None
        horizons = _with(self._document.state.horizons, horizon)
        self.set_horizons(f"{verb} {horizon.name}", [each for each in horizons if each.data])

    def rename(self, old: Horizon, name: str) -> None:
        """Or raise InputError."""
        horizons = self._document.state.horizons
        self._name = checked_name(name, {each.name for each in horizons} - {old.name}, "horizon")
        renamed = [replace(h, name=self._name) if h.name == old.name else h for h in horizons]
        self.set_horizons(f"rename {old.name}", renamed)

    def delete(self) -> None:
        if current := self.current:
            self.store("delete", current.through([], []))

    def set_horizons(self, text: str, horizons: Sequence[Horizon]) -> None:
        """A field is solved again when its boundaries have changed."""
        before = self._document.state
        self._document.edit(text, after := replace(before, horizons=tuple(horizons)))
        self.changed.emit()
        shapes = [[each.data for each in state.boundaries] for state in (before, after)]
        if shapes[0] != shapes[1] and after.picks.is_inverted:
            self._session.stacking.pick_line()

    def _refuse(self, error: InputError) -> None:
        self._say(f"{error.cause} {error.remedy}")

    def _say(self, text: str) -> None:
        self._document.status_message.emit(text)


def _with(horizons: Sequence[Horizon], new: Horizon) -> list[Horizon]:
    return [*({each.name: each for each in horizons} | {new.name: new}).values()]
