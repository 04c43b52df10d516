"""The stack of the whole line, in which only the CMPs that an edit touches are stacked again."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from moveout.data import Ints, Samples
from moveout.display.panel import Panel, panel_of
from moveout.errors import InputError
from moveout.runtime import Progress
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout_app.jobs.worker import CancelledError, Worker
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document

_BATCH = 64
_READ_AHEAD = 100


class LiveStack(QObject):
    """`stale` marks the CMPs of `panel` that are outdated. Nothing is done while none watches."""

    changed = Signal()

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._document, self._cursor = document, cursor
        self.panel: Panel | None = None
        self.stale = np.zeros(len(document.survey.cdps), bool)
        self.error = ""
        self.idle, self._watched = True, False
        self._recipe: StackRecipe | None = None
        self._read_for: object = None
        self._worker = Worker(self)
        document.changed.connect(self._refresh)
        cursor.cdp_changed.connect(self._refresh)

    @property
    def catching_up(self) -> bool:
        """Whether a short stretch is being stacked, which other work should not hold up."""
        return self._watched and not self.error and 0 < self.stale.sum() <= 2 * _BATCH

    def set_watched(self, watched: bool) -> None:
        self._watched = watched
        self._refresh()

    def close(self) -> None:
        self._watched = False
        self._worker.close()

    def _refresh(self) -> None:
        if not self._watched:
            return
        state, before = self._document.state, self._recipe
        recipe = state.stack_recipe(self._document.flow) if state.picks.cdps else None
        if recipe != before or self.error:
            self._worker.cancel()
            self._recipe, self.error = recipe, ""
            if recipe is None or before is None:
                self.panel, self.stale = None, np.full(len(self.stale), recipe is not None)
            else:
                self.stale |= recipe.affected_since(before)
            self.changed.emit()
        self._advance()

    def _advance(self) -> None:
        recipe, cdps, here = self._recipe, self._document.survey.cdps, self._cursor.cdp
        if not self.idle or not self._watched or recipe is None or self.error:
            return
        if len(rows := np.flatnonzero(self.stale)):
            rows = rows[np.argsort(np.abs(cdps[rows] - here), kind="stable")[:_BATCH]]
            work = partial(stack_cmps, recipe, cdps[rows])
        elif self._read_for != (recipe.flow, here):
            self._read_for = (recipe.flow, here)
            work = partial(_read_ahead, recipe, here)
        else:
            return
        self.idle = False
        self._worker.start(work, partial(self._finish, recipe, rows))

    def _finish(self, recipe: StackRecipe, rows: Ints, outcome: Samples | Exception) -> None:
        self.idle = True
        if isinstance(outcome, Exception) and not isinstance(outcome, CancelledError):
            self.error = str(outcome) or type(outcome).__name__
            self.changed.emit()
            if not isinstance(outcome, InputError):
                raise outcome
        elif not isinstance(outcome, Exception) and recipe is self._recipe and len(rows):
            survey = self._document.survey
            shape = len(survey.cdps), survey.time.size
            section = self.panel.samples if self.panel else np.zeros(shape, np.float32)
            section[rows], self.stale[rows] = outcome, False
            self.panel = panel_of(
                section, survey.cdps.astype(float), survey.time, survey.index.step
            )
            self.changed.emit()
        self._advance()


def _read_ahead(recipe: StackRecipe, cdp: int, progress: Progress) -> Samples:
    """Bring the gathers that an edit at `cdp` would need into the flow's cache. Stacks nothing."""
    before, after = recipe.picks.neighbours(cdp)
    for at in recipe.flow.survey.index.around(cdp, _READ_AHEAD).tolist():
        if (before is None or before < at) and (after is None or at < after):
            progress(0.0)
            recipe.flow.gather(at)
    return np.zeros((0, 0), np.float32)
