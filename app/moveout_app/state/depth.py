"""The CRS sections, the depth model on show and its images, and the runs that make them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from moveout.crs.sections import Attribute, CrsSections
from moveout.crs.stack import CrsRecipe, stack_crs
from moveout.data.axis import Axis
from moveout.depth.kirchhoff import migrate
from moveout.display.depth import Shaded, attribute_panels, model_panel
from moveout.display.panel import Panel, line_panel
from moveout.display.settings import ModelField
from moveout.errors import InputError
from moveout.parallel import Progress
from moveout.project.cube_cache import CubeCache, crs_key
from moveout.project.models import with_model
from moveout.tomography import points as finding
from moveout.tomography.forward import NormalRays, normal_rays
from moveout.tomography.model import Model
from moveout.tomography.points import Point
from moveout.tomography.settings import Tomography
from moveout.tomography.solution import Solution, solve_both
from moveout.tomography.starting import FEWEST_POINTS, completed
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
    panels: dict[Attribute, Shaded]


@dataclass(frozen=True, eq=False)
class Traced:
    """A model's picture, and the rays in it of the points as they now are."""

    solution: Solution
    field: ModelField
    shaded: Shaded
    points: tuple[Point, ...]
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
        self.traced, self.usual = Supplier[Traced](self, 4), Supplier[Tomography](self, 1)
        self.images = {vti: Supplier[Panel](self, 3) for vti in (False, True)}
        self._cached = Supplier[list[Stacked]](self, 1)
        self._key = ""
        self._watchers: dict[object, Supplier[Any] | None] = {}
        self._run: object = None
        self._iterate: Solution | None = None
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
    def solution(self) -> Solution | None:
        """The one being built, or else the one chosen."""
        contents = self._document.contents
        return self._iterate or contents.models.get(contents.depth_view.model)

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
        document, contents = self._document, self._document.contents
        try:
            recipe, key = contents.crs_recipe(document.flow), crs_key(document.survey, contents)
        except InputError as error:
            self._tasks.refused.emit(error)
            return

        def adopt(stacked: Stacked) -> None:
            self.stacked = stacked
            self._refresh()
            if points := document.contents.points:
                self._renew("read the points again", partial(_read_again, stacked, points), then)
            else:
                self.find_points(then)

        self._tasks.start(STACKING, partial(self._stack, recipe, key), adopt)

    def find_points(self, then: Callable[[], None] | None = None) -> None:
        """In place of the automatic ones."""
        if stacked := self._current(partial(self.find_points, then)):
            contents = self._document.contents
            work = partial(_find, stacked.sections, contents.tomography, contents.points)
            self._renew("find points", work, then)

    def build(self) -> None:
        """Tomography, after whatever it needs first."""
        if self._run or not (stacked := self._current(self.build)):
            return
        contents, run = self._document.contents, object()
        inputs = stacked.sections, contents.points, contents.picks, contents.tomography

        def work(progress: Progress) -> Solution:
            for solution in solve_both(*inputs, progress):
                self._iterated.emit(run, solution)
            return solution

        self._run = run
        self._tasks.start(INVERTING, work, self._keep, stopped=lambda: self._keep(self._iterate))

    def _current(self, again: Callable[[], None]) -> Stacked | None:
        """The sections. If they must be made first, `again` is called after that."""
        key = crs_key(self._document.survey, self._document.contents)
        if self.stacked and self.stacked.key == key:
            return self.stacked
        self.stack(again)
        return None

    def _renew(
        self, text: str, work: Callable[[Progress], tuple[Point, ...]],
        then: Callable[[], None] | None,
    ) -> None:  # fmt: skip
        before = set(self._document.contents.points)

        def adopt(found: tuple[Point, ...]) -> None:
            # What the user added or deleted meanwhile stands.
            now = set(self._document.contents.points)
            gone = {point[:2] for point in before - now}
            kept = {point[:2]: point for point in found if point[:2] not in gone}
            points = tuple(sorted((kept | {point[:2]: point for point in now - before}).values()))
            self._document.edit(text, replace(self._document.contents, points=points))
            self._document.told.emit(f"There are {len(points)} data points.")
            if then:
                then()

        self._tasks.start(FINDING, work, adopt)

    def _show_iterate(self, run: object, solution: Solution) -> None:
        if run is self._run:
            self._iterate = solution
            self._refresh()

    def _keep(self, solution: Solution | None) -> None:
        self._run = self._iterate = None
        if solution:
            self._document.edit("build the model", with_model(self._document.contents, solution))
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
        contents, survey, solution = self._document.contents, self._document.survey, self.solution
        self._key, view = crs_key(survey, contents), contents.depth_view
        lacking = self.outdated or not self.stacked
        self._cached.want([Call(self._key, self._load, (self._key,))] * lacking)
        sections = self.stacked.sections if self.stacked else None
        asked = sections, contents.points, contents.tomography
        self.usual.want([Call(None, _usual, asked)] if sections else [])
        shown = solution, contents.models.get(view.other), view.field, contents.points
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
    sections: CrsSections, settings: Tomography, old: tuple[Point, ...], progress: Progress
) -> tuple[Point, ...]:
    found = finding.find_points(sections, settings.threshold, settings.every, progress)
    return finding.merged(found, old, sections.period)


def _read_again(stacked: Stacked, points: tuple[Point, ...], _: Progress) -> tuple[Point, ...]:
    return finding.read_again(stacked.sections, points)


def _usual(
    sections: CrsSections, points: tuple[Point, ...], settings: Tomography, _: Progress
) -> Tomography:
    threshold, every = finding.usual_threshold(sections), finding.usual_spacing(sections)
    settings = replace(settings, threshold=threshold, every=every)
    return completed(settings, sections, points) if len(points) >= FEWEST_POINTS else settings


def _trace(
    solution: Solution, other: Solution | None, field: ModelField, points: tuple[Point, ...],
    ends: tuple[float, float], _: Progress,
) -> Traced:  # fmt: skip
    rays = solution.rays
    if points != solution.points:
        rays = normal_rays(solution.model, finding.ray_data(points, solution.metres))
    field = ModelField.VELOCITY if field == ModelField.DIFFERENCE and not other else field
    return Traced(solution, field, model_panel(solution, other, field, ends), points, rays)


def _image(
    sections: CrsSections, model: Model, metres: float, depth: Axis, progress: Progress
) -> Panel:
    stack, x = sections.values[Attribute.STACK], sections.cdps.astype(float) * metres
    return line_panel(
        migrate(stack, x, sections.time, model, depth, None, progress), sections.cdps, depth
    )
