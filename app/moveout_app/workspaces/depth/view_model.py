"""The CRS sections, the depth model on show and its images, and the runs that make them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt, Signal

from moveout.data import Axis
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.depth.crs.stack import CrsRecipe, stack_crs
from moveout.depth.kirchhoff import migrate
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.points import (
    DataPoint,
    find_points,
    merged,
    ray_data,
    read_again,
    usual_spacing,
    usual_threshold,
)
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult, solve_both
from moveout.depth.tomography.starting import FEWEST_POINTS, completed
from moveout.display.depth import ScaledPanel, attribute_panels, model_panel
from moveout.display.panel import Panel, line_panel
from moveout.display.settings import ModelField
from moveout.errors import InputError
from moveout.project.models import with_model
from moveout.runtime import Progress
from moveout.workflows.cube_cache import CubeCache, crs_key
from moveout_app import user_folder
from moveout_app.document import Session, ViewModel
from moveout_app.jobs import AsyncResult, Request

STACKING, FINDING, INVERTING = "Making the CRS stack", "Finding points", "Building the model"


@dataclass(frozen=True, eq=False)
class CrsPanels:
    """The CRS sections, ready to draw. `key` names them in the cache."""

    key: str
    sections: CrsSections
    panels: dict[Attribute, ScaledPanel]


@dataclass(frozen=True, eq=False)
class ModelPanels:
    """A model's picture, and the rays in it of the points as they now are."""

    solution: TomographyResult
    field: ModelField
    scaled: ScaledPanel
    points: tuple[DataPoint, ...]
    rays: NormalRays


class DepthViewModel(ViewModel):
    """Runs the CRS stack, the search for data points and the tomography, each after the last.

    `crs` holds the CRS sections, `model_panels` the model on show, and `images` its depth images
    by whether they are VTI. `estimated_settings` has values for those that are left to the data.
    """

    _iterated = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._cache = CubeCache(user_folder.cube_folder())
        self.crs: CrsPanels | None = None
        self.model_panels = AsyncResult[ModelPanels](self, 4)
        self.estimated_settings = AsyncResult[TomographySettings](self, 1)
        self.images = {vti: AsyncResult[Panel](self, 3) for vti in (False, True)}
        self._cached = AsyncResult[list[CrsPanels]](self, 1)
        self._key = ""

        self._run: object = None
        self._iterate: TomographyResult | None = None
        self._cached.changed.connect(self._on_cache_read)
        self._iterated.connect(self._show_iterate, Qt.ConnectionType.QueuedConnection)
        self.document.changed.connect(self.refresh)
        session.tasks.changed.connect(self.changed)

    @property
    def stack_placeholder_text(self) -> str:
        if self.crs:
            return ""
        if self.session.tasks.label == STACKING:
            return "Stacking…"
        if self.document.state.picks.cdps:
            return "Press Ctrl+T to make the CRS stack."
        return "Pick velocities first (Shift+A): they guide the CRS stack."

    @property
    def model_placeholder_text(self) -> str:
        if self.solution:
            return ""
        if (task := self.session.tasks.label) in (STACKING, FINDING):
            return "Waiting for the data points…"
        return "Building…" if task == INVERTING else "Press Ctrl+M to build a model."

    @property
    def solution(self) -> TomographyResult | None:
        """The one being built, or else the one chosen."""
        state = self.document.state
        return self._iterate or state.models.get(state.depth_display.model)

    @property
    def outdated(self) -> bool:
        """Whether an edit has outdated the CRS sections."""
        return self.crs is not None and self.crs.key != self._key

    def attribute_panel(self, attribute: Attribute) -> ScaledPanel | None:
        return self.crs.panels[attribute] if self.crs else None

    def stack(self, then: Callable[[], None] | None = None) -> None:
        """Points that are there stay on their events, and otherwise new ones are found."""
        document, state = self.document, self.document.state
        try:
            recipe, key = state.crs_recipe(document.flow), crs_key(document.survey, state)
        except InputError as error:
            self.session.tasks.rejected.emit(error)
            return

        def store(crs: CrsPanels) -> None:
            self.crs = crs
            self.refresh()
            if points := document.state.points:
                self._update_points(
                    "read the points again", partial(_read_again, crs, points), then
                )
            else:
                self.find_points(then)

        self.session.tasks.start(STACKING, partial(self._stack, recipe, key), store)

    def find_points(self, then: Callable[[], None] | None = None) -> None:
        """In place of the automatic ones."""
        if crs := self._current_crs(partial(self.find_points, then)):
            state = self.document.state
            work = partial(_find, crs.sections, state.tomography, state.points)
            self._update_points("find points", work, then)

    def build(self) -> None:
        """Tomography, after whatever it needs first."""
        if self._run or not (crs := self._current_crs(self.build)):
            return
        state, run = self.document.state, object()
        inputs = crs.sections, state.points, state.picks, state.tomography

        def work(progress: Progress) -> TomographyResult:
            for solution in solve_both(*inputs, progress):
                self._iterated.emit(run, solution)
            return solution

        self._run = run
        self.session.tasks.start(
            INVERTING, work, self._store_model, stopped=lambda: self._store_model(self._iterate)
        )

    def _current_crs(self, again: Callable[[], None]) -> CrsPanels | None:
        """The sections. If they must be made first, `again` is called after that."""
        key = crs_key(self.document.survey, self.document.state)
        if self.crs and self.crs.key == key:
            return self.crs
        self.stack(again)
        return None

    def _update_points(
        self, text: str, work: Callable[[Progress], tuple[DataPoint, ...]],
        then: Callable[[], None] | None,
    ) -> None:  # fmt: skip
        before = set(self.document.state.points)

        def store(found: tuple[DataPoint, ...]) -> None:
            # What the user added or deleted meanwhile stands.
            now = set(self.document.state.points)
            gone = {point[:2] for point in before - now}
            kept = {point[:2]: point for point in found if point[:2] not in gone}
            points = tuple(sorted((kept | {point[:2]: point for point in now - before}).values()))
            self.document.edit(text, replace(self.document.state, points=points))
            self.document.status_message.emit(f"There are {len(points)} data points.")
            if then:
                then()

        self.session.tasks.start(FINDING, work, store)

    def _show_iterate(self, run: object, solution: TomographyResult) -> None:
        if run is self._run:
            self._iterate = solution
            self.refresh()

    def _store_model(self, solution: TomographyResult | None) -> None:
        self._run = self._iterate = None
        if solution:
            self.document.edit("build the model", with_model(self.document.state, solution))
            self.document.status_message.emit(solution.summary)
        self.refresh()

    def _on_cache_read(self) -> None:
        for crs in self._cached.value or ():
            if crs.key == self._key and (self.outdated or not self.crs):
                self.crs = crs
                self.refresh()

    def refresh(self) -> None:
        if not self.panes.any_visible:
            for result in self.findChildren(AsyncResult):
                result.request(None)
            self.changed.emit()
            return
        state, survey, solution = self.document.state, self.document.survey, self.solution
        self._key, view = crs_key(survey, state), state.depth_display
        missing = self.outdated or not self.crs
        self._cached.request(Request(self._key, self._load, (self._key,)) if missing else None)
        sections = self.crs.sections if self.crs else None
        asked = sections, state.points, state.tomography
        self.estimated_settings.request(Request(None, _estimated, asked) if sections else None)
        shown = solution, state.models.get(view.other), view.field, state.points
        ends = self.cursor.cdps.limits
        self.model_panels.request(
            Request(None, _model_panels, (*shown, ends)) if solution else None
        )
        for vti, image in self.images.items():
            model = solution and not self._run and solution.model_for(vti)
            if solution and model and sections and self.panes.showing(image):
                arguments = sections, model, solution.metres, solution.depth
                image.request(Request(model, _image, arguments))
            else:
                image.request(None)
        if solution:
            self.cursor.depths.set_limits(0, solution.depth.end)
        self.changed.emit()

    def _load(self, key: str, _progress: Progress) -> list[CrsPanels]:
        sections = self._cache.find_crs(key)
        return [CrsPanels(key, sections, attribute_panels(sections))] if sections else []

    def _stack(self, recipe: CrsRecipe, key: str, progress: Progress) -> CrsPanels:
        if not (sections := self._cache.find_crs(key)):
            self._cache.keep_crs(key, sections := stack_crs(recipe, progress))
        return CrsPanels(key, sections, attribute_panels(sections))


def _find(
    sections: CrsSections,
    settings: TomographySettings,
    old: tuple[DataPoint, ...],
    progress: Progress,
) -> tuple[DataPoint, ...]:
    found = find_points(sections, settings.threshold, settings.every, progress)
    return merged(found, old, sections.period)


def _read_again(
    crs: CrsPanels, points: tuple[DataPoint, ...], _: Progress
) -> tuple[DataPoint, ...]:
    return read_again(crs.sections, points)


def _estimated(
    sections: CrsSections, points: tuple[DataPoint, ...], settings: TomographySettings, _: Progress
) -> TomographySettings:
    threshold, every = usual_threshold(sections), usual_spacing(sections)
    settings = replace(settings, threshold=threshold, every=every)
    return completed(settings, sections, points) if len(points) >= FEWEST_POINTS else settings


def _model_panels(
    solution: TomographyResult, other: TomographyResult | None, field: ModelField, points: tuple[DataPoint, ...],
    ends: tuple[float, float], _: Progress,
) -> ModelPanels:  # fmt: skip
    rays = solution.rays
    if points != solution.points:
        rays = normal_rays(solution.model, ray_data(points, solution.metres))
    field = ModelField.VELOCITY if field == ModelField.DIFFERENCE and not other else field
    return ModelPanels(solution, field, model_panel(solution, other, field, ends), points, rays)


def _image(
    sections: CrsSections, model: DepthModel, metres: float, depth: Axis, progress: Progress
) -> Panel:
    stack, x = sections.values[Attribute.STACK], sections.cdps.astype(float) * metres
    return line_panel(
        migrate(stack, x, sections.time, model, depth, None, progress), sections.cdps, depth
    )
