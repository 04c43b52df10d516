"""The CRS sections, the depth model on show and its images, and the runs that make them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt, Signal

from moveout.data import signal_time, significant
from moveout.depth.crs.sections import Attribute
from moveout.depth.tomography.points import DataPoint, update_attributes
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult
from moveout.display import Panel, line_panel
from moveout.display.depth import ModelPanels, ScaledPanel, attribute_panels
from moveout.project.models import with_model
from moveout.runtime import Progress, counted
from moveout.workflows.crs import CrsStack, cached_crs, crs_key, crs_stack
from moveout.workflows.depth import migrate_to_depth
from moveout.workflows.line import Line
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.results import Section
from moveout.workflows.tomography import (
    VelocityModel,
    estimated_tomography,
    find_data_points,
    iterate_models,
)
from moveout_app.document import Session, ViewModel
from moveout_app.jobs import AsyncResult, Request

STACKING, FINDING, INVERTING = "Making the CRS stack", "Finding points", "Building the model"


@dataclass(frozen=True, eq=False)
class CrsPanels:
    """The CRS sections, ready to draw. `key` names them in the cache."""

    key: str
    result: CrsStack
    panels: dict[Attribute, ScaledPanel]

    @classmethod
    def of(cls, line: Line, result: CrsStack) -> "CrsPanels":
        return cls(crs_key(line), result, attribute_panels(result.sections))


class DepthViewModel(ViewModel):
    """Runs the CRS stack, the search for data points and the tomography, each after the last.

    `crs` holds the CRS sections, `model_panels` the model on show, and `images` its depth images
    by whether they are VTI. `estimated_settings` has values for those that are left to the data.
    """

    _iterated = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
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
    def building(self) -> bool:
        return self._run is not None

    @property
    def outdated(self) -> bool:
        """Whether an edit has outdated the CRS sections."""
        return self.crs is not None and self.crs.key != self._key

    def attribute_panel(self, attribute: Attribute) -> ScaledPanel | None:
        return self.crs.panels[attribute] if self.crs else None

    def stack(self, then: Callable[[], None] | None = None) -> None:
        """Points that are there stay on their events, and otherwise new ones are found."""
        line = self.document.line

        def work(progress: Progress) -> CrsPanels:
            # Unlike the command, the window makes no picks that the user cannot see.
            return CrsPanels.of(
                line,
                crs_stack(line.on_floating_datum, VelocityPicks(line.picks), progress=progress),
            )

        def store(crs: CrsPanels) -> None:
            self.crs = crs
            self.refresh()
            if points := self.document.state.points:
                again = partial(update_attributes, crs.result.sections, points)
                self._update_points("read the points again", again, then)
            else:
                self.find_points(then)

        self.session.tasks.start(STACKING, work, store)

    def find_points(self, then: Callable[[], None] | None = None) -> None:
        """In place of the automatic ones."""
        if crs := self._current_crs(partial(self.find_points, then)):
            state = self.document.state
            work = partial(find_data_points, crs.result.sections, state.tomography, state.points)
            self._update_points("find points", work, then)

    def build(self) -> None:
        """Tomography, after whatever it needs first."""
        if self._run or not (crs := self._current_crs(self.build)):
            return
        line, run = self.document.line, object()

        def work(progress: Progress) -> TomographyResult:
            for solution in iterate_models(line, crs.result.sections, progress):
                self._iterated.emit(run, solution)
            return solution

        self._run = run
        self.session.tasks.start(
            INVERTING, work, self._store_model, stopped=lambda: self._store_model(self._iterate)
        )

    def _current_crs(self, again: Callable[[], None]) -> CrsPanels | None:
        """The sections. If they must be made first, `again` is called after that."""
        if self.crs and self.crs.key == crs_key(self.document.line):
            return self.crs
        self.stack(again)
        return None

    def _update_points(
        self, text: str, work: Callable[..., tuple[DataPoint, ...]], then: Callable[[], None] | None
    ) -> None:
        before = set(self.document.state.points)

        def store(found: tuple[DataPoint, ...]) -> None:
            # What the user added or deleted meanwhile stands.
            now = set(self.document.state.points)
            gone = {point[:2] for point in before - now}
            kept = {point[:2]: point for point in found if point[:2] not in gone}
            points = tuple(sorted((kept | {point[:2]: point for point in now - before}).values()))
            self.document.edit(text, replace(self.document.state, points=points))
            self.document.status_message.emit(f"The line has {counted(len(points), 'data point')}.")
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
        line, state, solution = self.document.line, self.document.state, self.solution
        self._key, view, crs = crs_key(line), state.depth_display, self.crs
        missing = self.outdated or not crs
        self._cached.request(Request(self._key, _cached, line, key=self._key) if missing else None)
        inputs = crs and crs.result.sections, state.points, state.tomography
        self.estimated_settings.request(
            Request(None, estimated_tomography, *inputs) if crs else None
        )
        shown = state.models.get(view.other), view.field, state.points, self.cursor.cdps.limits
        panels = Request(None, ModelPanels.of, solution, *shown)
        self.model_panels.request(panels if solution else None)
        for vti, image in self.images.items():
            model = solution and not self._run and solution.model_for(vti)
            wanted = crs and model and self.panes.showing(image)
            arguments = line, crs, solution, vti
            image.request(Request(model, _image, *arguments, key=crs) if wanted else None)
        if solution:
            self.cursor.depths.set_limits(0, solution.depth.end)
        elif self.session.scale.has_short_spread:  # About as deep as a model will go.
            scan, end = state.scan, signal_time(line.survey).end
            self.cursor.depths.set_limits(0, significant((scan.vmin + scan.vmax) * end / 4, 1))
        self.changed.emit()


def depth_image(
    line: Line, crs: CrsPanels, solution: TomographyResult, vti: bool, progress: Progress
) -> Section:
    chosen = replace(solution, model=solution.model_for(vti) or solution.model)
    model = VelocityModel.of(chosen, line)
    return migrate_to_depth(crs.result, model, progress=progress)


def _image(
    line: Line, crs: CrsPanels, solution: TomographyResult, vti: bool, progress: Progress
) -> Panel:
    section = depth_image(line, crs, solution, vti, progress)
    return line_panel(section.samples, section.cdp, solution.depth)


def _cached(line: Line) -> list[CrsPanels]:
    return [CrsPanels.of(line, result)] if (result := cached_crs(line.on_floating_datum)) else []
