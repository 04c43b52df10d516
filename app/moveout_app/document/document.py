"""The open project. Every change to it is an undo step, and is on disk when it returns."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from moveout.data import PickSet, PickSets, Profile, Survey, VelocityFunction
from moveout.errors import InputError
from moveout.preprocess import Preprocessing, Step
from moveout.project.rebinning import with_survey
from moveout.project.state import ProjectState
from moveout.project.store import Project
from moveout.runtime.cache import DiskCache
from moveout.workflows.line import Line
from moveout_app.document.opening import OpenedProject

_MERGE_SECONDS = 1.5
_RETRY_MS = 5000
_STORED_AS = {"migration": "chosen_migration"}


class Document(QObject):
    """The project's state and its undo stack. All changes go through `edit`.

    `state` is immutable: an edit replaces it, saves it and emits `changed`. `save_error` is set
    for as long as the project file lags behind.
    """

    changed = Signal()
    survey_changed = Signal()
    """Its CMPs, offsets or time zero may be others. `changed` follows."""
    save_changed = Signal()
    status_message = Signal(str)
    """Something for the status bar to say."""
    restoring_cmp = Signal(int)
    """Undo or redo is about to change this CMP alone."""

    def __init__(self, parent: QObject, opened: OpenedProject) -> None:
        super().__init__(parent)
        self.survey, self.project, self.state = opened.survey, opened.project, opened.state
        self.save_error: InputError | None = None
        self._gathers, self._disk_cache = opened.gathers, DiskCache.of_user()
        self.history = QUndoStack(self)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self.save)
        self.save()

    @property
    def line(self) -> Line:
        """The project as it stands, for a workflow. Later edits do not change it."""
        return Line(self.survey, self.state, (self.project.path,), self._gathers, self._disk_cache)

    def edit(
        self,
        text: str,
        state: ProjectState,
        survey: Survey | None = None,
        merge: bool = False,
        cdp: int | None = None,
    ) -> None:
        """With `merge`, a quick run of edits with one `text` is undone as one.

        An edit at one `cdp` goes back there when it is undone.
        """
        if state != self.state:
            command = _EditCommand(self, *self._diffs(state, survey), merge, cdp)
            command.setText(text if cdp is None else f"{text} at CDP {cdp}")
            self.history.push(command)

    def amend(self, state: ProjectState) -> None:
        """Apply what follows from the last edit, as a part of that undo step."""
        if state != self.state:
            before, after = self._diffs(state, None)
            if isinstance(last := self.history.command(self.history.index() - 1), _EditCommand):
                last.extend(before, after)
            self._apply([after])

    def start_from(self, state: ProjectState) -> None:
        """Take defaults that were found after the project opened. It is no step to undo."""
        self._apply([self._diffs(state, None)[1]])

    def _diffs(
        self, state: ProjectState, survey: Survey | None
    ) -> tuple["_StateDiff", "_StateDiff"]:
        """What leads back from `state`, and what leads to it."""
        before = _StateDiff.of(self.survey, self.state, state)
        return before, _StateDiff.of(survey or self.survey, state, self.state)

    def set_survey(self, text: str, survey: Survey) -> None:
        """The same traces under another geometry. Or raise InputError, and change nothing."""
        state = with_survey(self.survey, survey, self.state)
        Line(survey, state).check()
        self.edit(text, state, survey)

    def set_function(self, text: str, cdp: int, function: VelocityFunction, migrated: bool) -> None:
        picks = self.state.picks_of(migrated).updated({cdp: function})
        self.edit(text, self.state.with_picks(picks, migrated), cdp=cdp)

    def set_sets(self, text: str, sets: PickSets) -> None:
        self.edit(text, replace(self.state, sets=sets))

    def add_set(self, name: str, picks: PickSet) -> None:
        self.set_sets("add a pick set", self.state.sets.adding(name, picks))

    def choose_set(self, name: str) -> None:
        self.set_sets("change pick set", self.state.sets.choosing(name))

    def set_step(self, text: str, step: Step, cdp: int | None = None) -> None:
        """Mutes, kills and the like. One that does nothing leaves the list."""
        before = self.state.preprocessing
        after = before.with_step(step) if str(step) else before.without(type(step))
        self.edit(text, replace(self.state, preprocessing=after), cdp=cdp)

    def set_steps(self, text: str, steps: Preprocessing, merge: bool = False) -> None:
        """Or raise InputError, and change nothing."""
        self.edit(text, self._checked(replace(self.state, preprocessing=steps)), merge=merge)

    def set_parameters(self, text: str, group: str, **values: Any) -> None:
        """Change fields of the state's `group`, or raise InputError and change nothing."""
        changed = replace(getattr(self.state, group), **values)
        state = replace(self.state, **{_STORED_AS.get(group, group): changed})
        self.edit(text, self._checked(state), merge=True)

    def _checked(self, state: ProjectState) -> ProjectState:
        Line(self.survey, state).check()
        return state

    def move_to(self, project: Project) -> None:
        self.project = project
        self.save()
        self.save_changed.emit()

    def save(self) -> None:
        before, self.save_error = self.save_error, None
        try:
            self.project.save(self.state)
        except InputError as error:
            self.save_error = error
            self._retry.start()
        if str(before) != str(self.save_error):
            self.save_changed.emit()

    def _apply(self, diffs: Sequence["_StateDiff"]) -> None:
        before = self.survey
        for diff in diffs:
            state = replace(self.state, **diff.groups)
            for migrated, changes in diff.picks.items():
                state = state.with_picks(state.picks_of(migrated).updated(*changes), migrated)
            self.survey, self.state = diff.survey, state
        self.save()
        if self.survey is not before:
            self.survey_changed.emit()
        self.changed.emit()


@dataclass(frozen=True)
class _StateDiff:
    """One side of an edit. Only what differs is kept, so a day's steps stay small."""

    survey: Survey
    groups: dict[str, Any]
    picks: dict[bool, tuple[dict[int, VelocityFunction], dict[int, Profile]]]
    """Of the migration picks, and of the stacking picks."""

    @classmethod
    def of(cls, survey: Survey, state: ProjectState, other: ProjectState) -> "_StateDiff":
        changes = {}
        for migrated in (True, False)[: 1 + (state.sets.active == other.sets.active)]:
            picks, others = state.picks_of(migrated), other.picks_of(migrated)
            changes[migrated] = (
                picks.differing_from(others),
                picks.field.differing_from(others.field),
            )
            other = other.with_picks(picks, migrated)
        names = (field.name for field in fields(state))
        groups = {n: getattr(state, n) for n in names if getattr(state, n) != getattr(other, n)}
        return cls(survey, groups, changes)


class _EditCommand(QUndoCommand):
    def __init__(
        self,
        document: Document,
        before: _StateDiff,
        after: _StateDiff,
        merge: bool,
        cdp: int | None,
    ) -> None:
        super().__init__()
        self._document, self._before, self._after = document, [before], [after]
        self._merge, self._cdp, self._time = merge, cdp, time.monotonic()

    def extend(self, before: _StateDiff, after: _StateDiff) -> None:
        self._before, self._after, self._merge = (
            [before, *self._before],
            [*self._after, after],
            False,
        )

    def redo(self) -> None:
        self._restore(self._after)

    def undo(self) -> None:
        self._restore(self._before)
        self._document.status_message.emit(f"Undone: {self.text()}")

    def id(self) -> int:
        return 1 if self._merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _EditCommand)
        if other.text() != self.text() or other._time - self._time > _MERGE_SECONDS:
            return False
        self._after, self._time = other._after, other._time
        self.setObsolete(self._after == self._before)
        return True

    def _restore(self, diffs: Sequence[_StateDiff]) -> None:
        if self._cdp is not None:
            self._document.restoring_cmp.emit(self._cdp)
        self._document._apply(diffs)
