"""The CRS sections, the depth model on show and its images, and the runs that make them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from moveout.data import Axis
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.depth.crs.stack import CrsRecipe, stack_crs
from moveout.depth.kirchhoff import migrate
from moveout.depth.tomography import points as finding
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.points import DataPoint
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
from moveout_app.jobs.supplier import Call, Supplier
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document

STACKING, FINDING, INVERTING = "Making the CRS stack", "Finding points", "Building the model"


@dataclass(frozen=True, eq=False)
class Stacked:
    key: str
    sections: CrsSections
    panels: dict[Attribute, ScaledPanel]


@dataclass(frozen=True, eq=False)
class Traced:
    """A model's picture, and the rays in it of the points as they now are."""

    solution: TomographyResult
    field: ModelField
    shaded: ScaledPanel
    points: tuple[DataPoint, ...]
    rays: NormalRays


class Depth(QObject):
    """Nothing is read or drawn while no pane watches. `images` are by whether they are VTI."""

    changed = Signal()
    _iterated = Signal(object, object)

    def __init__(self, document: Document, cursor: Cursor, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._cursor, self._tasks = document, cursor, tasks
        self._cache = CubeCache(home.cube_folder())
        self.stacked: Stacked | None = None
        self.traced, self.usual = Supplier[Traced](self, 4), Supplier[TomographySettings](self, 1)
        self.images = {vti: Supplier[Panel](self, 3) for vti in (False, True)}
        self._cached = Supplier[list[Stacked]](self, 1)
        self._key = ""
        self._watchers: dict[object, Supplier[Any] | None] = {}
        self._run: object = None
        self._iterate: TomographyResult | None = None
        self._cached.changed.connect(self._adopt_cached)
        self._iterated.connect(self._show_iterate, Qt.ConnectionType.QueuedConnection)
        document.changed.connect(self._refresh)

    @property
    def suppliers(self) -> list[Supplier[Any]]:
        return [self._cached, self.traced, self.usual, *self.images.values()]

    @property
    def watched(self) -> bool:
        return bool(self._watchers)

    @property
    def solution(self) -> TomographyResult | None:
        """The one being built, or else the one chosen."""
        state = self._document.state
        return self._iterate or state.models.get(state.depth_display.model)

    @property
    def outdated(self) -> bool:
        """Whether an edit has outdated the CRS sections."""
        return self.stacked is not None and self.stacked.key != self._key

    def watch(self, watcher: object, source: Supplier[Any] | None, watching: bool) -> None:
        self._watchers.pop(watcher, None)
        if watching:
            self._watchers[watcher] = source
        self._refresh()

    def stack(self, then: Callable[[], None] | None = None) -> None:
        """Points that are there stay on their events, and otherwise new ones are found."""
        document, state = self._document, self._document.state
        try:
            recipe, key = state.crs_recipe(document.flow), crs_key(document.survey, state)
        except InputError as error:
            self._tasks.refused.emit(error)
            return

        def adopt(stacked: Stacked) -> None:
            self.stacked = stacked
            self._refresh()
            if points := document.state.points:
                self._renew("read the points again", partial(_read_again, stacked, points), then)
            else:
                self.find_points(then)

        self._tasks.start(STACKING, partial(self._stack, recipe, key), adopt)

    def find_points(self, then: Callable[[], None] | None = None) -> None:
        """In place of the automatic ones."""
        if stacked := self._current(partial(self.find_points, then)):
            state = self._document.state
            work = partial(_find, stacked.sections, state.tomography, state.points)
            self._renew("find points", work, then)

    def build(self) -> None:
        """Tomography, after whatever it needs first."""
        if self._run or not (stacked := self._current(self.build)):
            return
        state, run = self._document.state, object()
        inputs = stacked.sections, state.points, state.picks, state.tomography

        def work(progress: Progress) -> TomographyResult:
            for solution in solve_both(*inputs, progress):
                self._iterated.emit(run, solution)
            return solution

        self._run = run
        self._tasks.start(INVERTING, work, self._keep, stopped=lambda: self._keep(self._iterate))

    def _current(self, again: Callable[[], None]) -> Stacked | None:
        """The sections. If they must be made first, `again` is called after that."""
        key = crs_key(self._document.survey, self._document.state)
        if self.stacked and self.stacked.key == key:
            return self.stacked
        self.stack(again)
        return None

    def _renew(
        self, text: str, work: Callable[[Progress], tuple[DataPoint, ...]],
        then: Callable[[], None] | None,
    ) -> None:  # fmt: skip
        before = set(self._document.state.points)

        def adopt(found: tuple[DataPoint, ...]) -> None:
            # What the user added or deleted meanwhile stands.
            now = set(self._document.state.points)
            gone = {point[:2] for point in before - now}
            kept = {point[:2]: point for point in found if point[:2] not in gone}
            points = tuple(sorted((kept | {point[:2]: point for point in now - before}).values()))
            self._document.edit(text, replace(self._document.state, points=points))
            self._document.told.emit(f"There are {len(points)} data points.")
            if then:
                then()

        self._tasks.start(FINDING, work, adopt)

    def _show_iterate(self, run: object, solution: TomographyResult) -> None:
        if run is self._run:
            self._iterate = solution
            self._refresh()

    def _keep(self, solution: TomographyResult | None) -> None:
        self._run = self._iterate = None
        if solution:
            self._document.edit("build the model", with_model(self._document.state, solution))
            self._document.told.emit(solution.summary)
        self._refresh()

    def _adopt_cached(self) -> None:
        for stacked in self._cached.value or ():
            if stacked.key == self._key and (self.outdated or not self.stacked):
                self.stacked = stacked
                self._refresh()

    def _refresh(self) -> None:
        if not self._watchers:
            for supplier in self.suppliers:
                supplier.want([])
            self.changed.emit()
            return
        state, survey, solution = self._document.state, self._document.survey, self.solution
        self._key, view = crs_key(survey, state), state.depth_display
        lacking = self.outdated or not self.stacked
        self._cached.want([Call(self._key, self._load, (self._key,))] * lacking)
        sections = self.stacked.sections if self.stacked else None
        asked = sections, state.points, state.tomography
        self.usual.want([Call(None, _usual, asked)] if sections else [])
        shown = solution, state.models.get(view.other), view.field, state.points
        ends = self._cursor.cdps.limits
        self.traced.want([Call(None, _trace, (*shown, ends))] if solution else [])
        for vti, image in self.images.items():
            model = solution and not self._run and solution.model_for(vti)
            if solution and model and sections and image in self._watchers.values():
                image.want(
                    [Call(model, _image, (sections, model, solution.metres, solution.depth))]
                )
            else:
                image.want([])
        if solution:
            self._cursor.depths.set_limits(0, solution.depth.end)
        self.changed.emit()

    def _load(self, key: str, _progress: Progress) -> list[Stacked]:
        sections = self._cache.find_crs(key)
        return [Stacked(key, sections, attribute_panels(sections))] if sections else []

    def _stack(self, recipe: CrsRecipe, key: str, progress: Progress) -> Stacked:
        if not (sections := self._cache.find_crs(key)):
            self._cache.keep_crs(key, sections := stack_crs(recipe, progress))
        return Stacked(key, sections, attribute_panels(sections))


def _find(
    sections: CrsSections,
    settings: TomographySettings,
    old: tuple[DataPoint, ...],
    progress: Progress,
) -> tuple[DataPoint, ...]:
    found = finding.find_points(sections, settings.threshold, settings.every, progress)
    return finding.merged(found, old, sections.period)


def _read_again(
    stacked: Stacked, points: tuple[DataPoint, ...], _: Progress
) -> tuple[DataPoint, ...]:
    return finding.read_again(stacked.sections, points)


def _usual(
    sections: CrsSections, points: tuple[DataPoint, ...], settings: TomographySettings, _: Progress
) -> TomographySettings:
    threshold, every = finding.usual_threshold(sections), finding.usual_spacing(sections)
    settings = replace(settings, threshold=threshold, every=every)
    return completed(settings, sections, points) if len(points) >= FEWEST_POINTS else settings


def _trace(
    solution: TomographyResult, other: TomographyResult | None, field: ModelField, points: tuple[DataPoint, ...],
    ends: tuple[float, float], _: Progress,
) -> Traced:  # fmt: skip
    rays = solution.rays
    if points != solution.points:
        rays = normal_rays(solution.model, finding.ray_data(points, solution.metres))
    field = ModelField.VELOCITY if field == ModelField.DIFFERENCE and not other else field
    return Traced(solution, field, model_panel(solution, other, field, ends), points, rays)


def _image(
    sections: CrsSections, model: DepthModel, metres: float, depth: Axis, progress: Progress
) -> Panel:
    stack, x = sections.values[Attribute.STACK], sections.cdps.astype(float) * metres
    return line_panel(
        migrate(stack, x, sections.time, model, depth, None, progress), sections.cdps, depth
    )
