"""The residual phase of the project's section, and its correction."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from moveout.data import Samples, Survey
from moveout.display.panel import Panel, panel_of
from moveout.io.seismic.section import file_section
from moveout.phase.estimate import PhaseEstimate, estimate_phase
from moveout.phase.settings import PhasePick, PhaseSettings
from moveout.runtime import Progress, stage
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout.workflows.phase import PhaseCorrection, image_section
from moveout_app.jobs.supplier import Call, Supplier
from moveout_app.state.document import Document
from moveout_app.state.imaging import Imaging

_Source = tuple[Callable[..., Samples], tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class PhasePanels:
    """`degrees` are unwrapped, and `doubt` is 1 less the confidence."""

    corrected: PhaseCorrection
    before: Panel
    after: Panel
    degrees: Panel
    doubt: Panel


class Phase(QObject):
    """Nothing is computed while no pane watches. `flipped` makes the After pane show before."""

    changed = Signal()

    def __init__(self, document: Document, imaging: Imaging) -> None:
        super().__init__(document)
        self._document, self._imaging = document, imaging
        self.result = Supplier[PhasePanels](self, 2)
        self.flipped = False
        self._watchers: set[object] = set()
        self._section: tuple[_Source, Samples] | None = None
        self._estimate: tuple[Samples, PhaseSettings, PhaseEstimate] | None = None
        document.changed.connect(self._refresh)
        imaging.changed.connect(self._refresh)

    @property
    def lack(self) -> str:
        """Why there is no section yet."""
        if self._source():
            return ""
        if self._document.state.phase.from_image:
            return "Migrate and pick the line first (Ctrl+R), or take the stack."
        return "Pick velocities first (Shift+A), so that there is a stack."

    def watch(self, watcher: object, watching: bool) -> None:
        if watching != (watcher in self._watchers):
            self._watchers ^= {watcher}
            self._refresh()

    def flip(self, flipped: bool) -> None:
        self.flipped = flipped
        self.changed.emit()

    def set_pick(self, text: str, cdp: int, old: PhasePick | None, new: PhasePick | None) -> None:
        state = self._document.state
        picks = [pick for pick in (*state.phase.picks, new) if pick and pick is not old]
        phase = replace(state.phase, picks=tuple(sorted(picks)))
        self._document.edit(text, replace(state, phase=phase), cdp=cdp)

    def _source(self) -> _Source | None:
        survey, state, cubes = (
            self._document.survey,
            self._document.state,
            self._imaging.cubes,
        )
        if survey.options.section:
            return file_section, (survey,)
        if state.phase.from_image:
            ready = cubes and state.migration_picks.cdps and not self._imaging.outdated
            return (image_section, (survey, cubes, state.migration_picks)) if ready else None
        return (_stack, (state.stack_recipe(self._document.flow),)) if state.picks.cdps else None

    def _refresh(self) -> None:
        survey, phase = self._document.survey, self._document.state.phase
        self._imaging.watch(self, bool(self._watchers) and phase.from_image)
        if self._watchers:
            source = self._source()
            arguments = survey, source, replace(phase, applied=False)
            self.result.want([Call(survey, self._compute, arguments)] if source else [])

    def _compute(
        self, survey: Survey, source: _Source, phase: PhaseSettings, progress: Progress
    ) -> PhasePanels:
        """Section and estimate are kept, so that a pick or the slider costs only a rotation."""
        if self._section is None or self._section[0] != source:
            self._section = source, source[0](*source[1], stage(progress, 0, 0.5))
        section, known = self._section[1], self._estimate
        if known is None or known[0] is not section or known[1] != phase.for_estimate:
            estimate = estimate_phase(section, survey.time, phase, stage(progress, 0.5, 1))
            known = self._estimate = section, phase.for_estimate, estimate
        done = PhaseCorrection.of(survey, section, known[2], phase)
        before, after, degrees, doubt = (
            panel_of(values, survey.cdps.astype(float), survey.time, survey.index.step)
            for values in (section, done.after, done.degrees, 1 - done.estimate.confidence)
        )
        # On one scale, so that flipping between them shows the phase alone.
        return PhasePanels(done, before, replace(after, sizes=before.sizes), degrees, doubt)


def _stack(recipe: StackRecipe, progress: Progress) -> Samples:
    return stack_cmps(recipe, recipe.flow.survey.cdps, progress)
