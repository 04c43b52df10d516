"""The residual phase of the project's section, and its correction."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from moveout.data import Samples, Survey
from moveout.display.panel import Panel, panel_of
from moveout.errors import InputError
from moveout.io.seismic.section import file_section
from moveout.migration.cubes import Cubes
from moveout.migration.plan import plan_migration
from moveout.phase.estimate import PhaseEstimate, estimate_phase
from moveout.phase.settings import PhasePick, PhaseSettings
from moveout.runtime import Progress, stage
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout.workflows.cube_cache import CubeCache, cube_key
from moveout.workflows.phase import PhaseCorrection, image_section
from moveout_app import user_folder
from moveout_app.document import Session, ViewModel, VisiblePanes
from moveout_app.jobs import AsyncResult, Request

_Source = tuple[Callable[..., Samples], tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class PhasePanels:
    """`degrees` are unwrapped, and `uncertainty` is 1 less the confidence."""

    corrected: PhaseCorrection
    before: Panel
    after: Panel
    degrees: Panel
    uncertainty: Panel


class PhaseViewModel(ViewModel):
    """Keeps the phase estimate and the corrected section up to date.

    `flipped` makes the After pane show the section before. `filtered_panes` belong to other
    workspaces, and need the estimate only while it is applied.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result = AsyncResult[PhasePanels](self, 2)
        self.flipped = False
        self.filtered_panes = VisiblePanes(self)
        self._cubes: Cubes | None = None
        self._section: tuple[_Source, Samples] | None = None
        self._estimate: tuple[Samples, PhaseSettings, PhaseEstimate] | None = None
        for signal in (self.document.changed, self.filtered_panes.changed, session.results_changed):
            signal.connect(self.refresh)

    @property
    def placeholder_text(self) -> str:
        """Why there is no section yet."""
        if self._source():
            return ""
        if self.document.state.phase.from_image:
            return "Migrate and pick the line first (Ctrl+R), or take the stack."
        return "Pick velocities first (Shift+A), so that there is a stack."

    @property
    def trace(self) -> int:
        """The current CMP's row in the section."""
        return int(np.searchsorted(self.document.survey.cdps, self.cursor.cdp))

    def set_flipped(self, flipped: bool) -> None:
        self.flipped = flipped
        self.changed.emit()

    def set_pick(self, text: str, cdp: int, old: PhasePick | None, new: PhasePick | None) -> None:
        state = self.document.state
        picks = [pick for pick in (*state.phase.picks, new) if pick and pick is not old]
        phase = replace(state.phase, picks=tuple(sorted(picks)))
        self.document.edit(text, replace(state, phase=phase), cdp=cdp)

    def _source(self) -> _Source | None:
        survey, state, cubes = self.document.survey, self.document.state, self._cubes
        if survey.options.section:
            return file_section, (survey,)
        if state.phase.from_image:
            ready = cubes and state.migration_picks.cdps
            return (image_section, (survey, cubes, state.migration_picks)) if ready else None
        return (_stack, (state.stack_recipe(self.document.flow),)) if state.picks.cdps else None

    def refresh(self) -> None:
        survey, phase = self.document.survey, self.document.state.phase
        if self.panes.any_visible or (phase.applied and self.filtered_panes.any_visible):
            self._cubes = self._find_cubes() if phase.from_image else None
            source = self._source()
            arguments = survey, source, replace(phase, applied=False)
            self.result.request(Request(survey, self._compute, arguments) if source else None)

    def _find_cubes(self) -> Cubes | None:
        survey, state = self.document.survey, self.document.state
        key = cube_key(survey, state)
        if self._cubes and self._cubes.folder.name == key:
            return self._cubes
        try:
            plan = plan_migration(survey, state.migration.for_cubes)
        except InputError:
            return None
        return CubeCache(user_folder.cube_folder()).find(key, plan)

    def _compute(
        self, survey: Survey, source: _Source, phase: PhaseSettings, progress: Progress
    ) -> PhasePanels:
        """Section and estimate are kept, so that a pick or the slider costs only a rotation."""
        if self._section is None or self._section[0] != source:
            self._section = source, source[0](*source[1], stage(progress, 0, 0.5))
        section, cached = self._section[1], self._estimate
        if cached is None or cached[0] is not section or cached[1] != phase.for_estimate:
            estimate = estimate_phase(section, survey.time, phase, stage(progress, 0.5, 1))
            cached = self._estimate = section, phase.for_estimate, estimate
        done = PhaseCorrection.of(survey, section, cached[2], phase)
        before, after, degrees, uncertainty = (
            panel_of(values, survey.cdps.astype(float), survey.time, survey.index.step)
            for values in (section, done.after, done.degrees, 1 - done.estimate.confidence)
        )
        # On one scale, so that flipping between them shows the phase alone.
        return PhasePanels(done, before, replace(after, sizes=before.sizes), degrees, uncertainty)


def _stack(recipe: StackRecipe, progress: Progress) -> Samples:
    return stack_cmps(recipe, recipe.flow.survey.cdps, progress)
