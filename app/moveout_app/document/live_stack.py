"""The stack of the whole line, in which only the CMPs that an edit touches are stacked again."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moveout.data import Ints, Samples
from moveout.display import Panel, survey_panel
from moveout.errors import InputError
from moveout.runtime import Progress
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout.workflows.stack import stack_recipe
from moveout_app.document.view_model import ViewModel
from moveout_app.jobs import CancelledError, Worker

if TYPE_CHECKING:
    from moveout_app.document.session import Session

_BATCH = 64
_PREFETCHED_CMPS = 100


class LiveStack(ViewModel):
    """The stack, redone in batches, nearest the current CMP first, while a pane shows it.

    `stale` marks the CMPs of `panel` that an edit has outdated.
    """

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.panel: Panel | None = None
        self.stale = np.zeros(len(session.survey.cdps), bool)
        self.error = ""
        self._recipe: StackRecipe | None = None
        self._prefetched: object = None
        self._worker = Worker(self)
        self.document.survey_changed.connect(self._forget)
        self.document.changed.connect(self.refresh)
        self.cursor.cdp_changed.connect(self.refresh)

    @property
    def restacking(self) -> bool:
        """Whether a short stretch is being stacked, which other work should not hold up."""
        return self.panes.any_visible and not self.error and 0 < self.stale.sum() <= 2 * _BATCH

    def refresh(self) -> None:
        if not self.panes.any_visible:
            return
        line, before = self.document.line, self._recipe
        recipe = stack_recipe(line) if line.state.picks.cdps else None
        if recipe != before or self.error:
            self._worker.cancel()
            self._recipe, self.error = recipe, ""
            if recipe is None or before is None:
                self.panel, self.stale = None, np.full(len(self.stale), recipe is not None)
            else:
                self.stale |= recipe.affected_since(before)
            self.changed.emit()
        self._start_next()

    def _forget(self) -> None:
        self._worker.cancel()
        self._recipe, self.panel = None, None
        self.stale = np.zeros(len(self.document.survey.cdps), bool)
        self.changed.emit()

    def _start_next(self) -> None:
        recipe, cdps, here = self._recipe, self.document.survey.cdps, self.cursor.cdp
        if not self._worker.idle or not self.panes.any_visible or recipe is None or self.error:
            return
        if len(rows := np.flatnonzero(self.stale)):
            rows = rows[np.argsort(np.abs(cdps[rows] - here), kind="stable")[:_BATCH]]
            work = partial(stack_cmps, recipe, cdps[rows])
        elif self._prefetched != (recipe.flow, here):
            self._prefetched = (recipe.flow, here)
            work = partial(_prefetch, recipe, here)
        else:
            return
        self._worker.start(work, partial(self._finish, recipe, rows))

    def _finish(self, recipe: StackRecipe, rows: Ints, outcome: Samples | Exception) -> None:
        if isinstance(outcome, Exception) and not isinstance(outcome, CancelledError):
            self.error = str(outcome) or type(outcome).__name__
            self.changed.emit()
            if not isinstance(outcome, InputError):
                raise outcome
        elif not isinstance(outcome, Exception) and recipe is self._recipe and len(rows):
            survey = self.document.survey
            shape = len(survey.cdps), survey.time.size
            section = self.panel.samples if self.panel else np.zeros(shape, np.float32)
            section[rows], self.stale[rows] = outcome, False
            self.panel = survey_panel(section, survey)
            self.changed.emit()
        self._start_next()


def _prefetch(recipe: StackRecipe, cdp: int, progress: Progress) -> Samples:
    """Bring the gathers that an edit at `cdp` would need into the flow's cache. Stacks nothing."""
    before, after = recipe.picks.neighbours(cdp)
    for at in recipe.flow.survey.index.around(cdp, _PREFETCHED_CMPS).tolist():
        if (before is None or before < at) and (after is None or at < after):
            progress(0.0)
            recipe.flow.gather(at)
    return np.zeros((0, 0), np.float32)
