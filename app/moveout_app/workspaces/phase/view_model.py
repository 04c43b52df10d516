"""The residual phase of the project's section, and its correction."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.display import Panel, survey_panel
from moveout.errors import InputError
from moveout.phase.settings import PhasePick
from moveout.runtime import Progress
from moveout.workflows.line import Line
from moveout.workflows.phase import CorrectedSection, PhaseCorrector, section_recipe
from moveout_app.document import Session, ViewModel, VisiblePanes
from moveout_app.jobs import AsyncResult, Request

_NO_IMAGE = "Migrate and pick the line first (Ctrl+R), or take the stack."
_NO_STACK = "Pick velocities first (Shift+A), so that there is a stack."


@dataclass(frozen=True, eq=False)
class PhasePanels:
    """`degrees` are unwrapped, and `uncertainty` is 1 less the confidence.

    `untrusted` is the estimate of a section that holds no phase information, and otherwise None.
    """

    corrected: CorrectedSection
    before: Panel
    after: Panel
    degrees: Panel
    uncertainty: Panel
    untrusted: Panel | None


class PhaseViewModel(ViewModel):
    """Keeps the phase estimate and the corrected section up to date.

    `flipped` makes the After pane show the section before. `filtered_panes` belong to other
    workspaces, and need the estimate only while it is applied.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result = AsyncResult[PhasePanels](self, 2)
        self.flipped = False
        self.placeholder_text = ""
        self.filtered_panes = VisiblePanes(self)
        self._corrector = PhaseCorrector()
        self._showing_untrusted = self.document.state.phase.show_untrusted
        for signal in (self.document.changed, self.filtered_panes.changed, session.results_changed):
            signal.connect(self.refresh)

    @property
    def trace(self) -> int:
        """The current CMP's row in the section."""
        return int(np.searchsorted(self.document.survey.cdps, self.cursor.cdp))

    @property
    def untrusted(self) -> Panel | None:
        """The angles to draw with a warning: those applied on request, or those only shown."""
        result, phase = self.result.value, self.document.state.phase
        if result is None or result.untrusted is None:
            return None
        if phase.apply_untrusted:
            return result.degrees
        return result.untrusted if phase.show_untrusted else None

    def set_flipped(self, flipped: bool) -> None:
        self.flipped = flipped
        self.changed.emit()

    def set_pick(self, text: str, old: PhasePick | None, new: PhasePick | None) -> None:
        state = self.document.state
        picks = [pick for pick in (*state.phase.picks, new) if pick and pick is not old]
        phase = replace(state.phase, picks=tuple(sorted(picks)))
        self.document.edit(text, replace(state, phase=phase), cdp=self.cursor.cdp)

    def refresh(self) -> None:
        line, phase = self.document.line, self.document.state.phase
        if phase.show_untrusted != self._showing_untrusted:  # It changes no result.
            self._showing_untrusted = phase.show_untrusted
            self.changed.emit()
        if not (self.panes.any_visible or (phase.applied and self.filtered_panes.any_visible)):
            return
        try:
            key = section_recipe(line), replace(phase, applied=False, show_untrusted=False)
        except InputError:
            self.placeholder_text = _NO_IMAGE if phase.from_image else _NO_STACK
            self.result.request(None)
        else:
            self.placeholder_text = ""
            self.result.request(Request(line.survey, self._compute, line, key=key))

    def _compute(self, line: Line, progress: Progress) -> PhasePanels:
        done = self._corrector.correct(line, progress)
        sections = done.before.samples, done.samples, done.degrees.samples
        before, after, degrees = (survey_panel(samples, line.survey) for samples in sections)
        uncertainty = survey_panel(1 - done.confidence.samples, line.survey)
        informative = done.estimate.informative
        untrusted = None if informative else survey_panel(done.estimated.samples, line.survey)
        # On one scale, so that flipping between them shows the phase alone.
        after = replace(after, sizes=before.sizes)
        return PhasePanels(done, before, after, degrees, uncertainty, untrusted)
