"""The shot on show, the checks of all the shots, and the edits of the geometry."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from moveout.data import Floats, Positions, Survey
from moveout.data.shots import ShotFlag
from moveout.display import Panel
from moveout.display.geometry import LinePlan, break_delays, line_plan, shot_panel
from moveout.errors import InputError
from moveout.geometry.mending import mended, moved
from moveout.geometry.shots import geometry_of
from moveout.runtime import Progress, counted
from moveout.settings.geometry import LineGeometry, ShotEdit
from moveout.workflows.records_preview import with_other_geometry
from moveout.workflows.shot_checks import ShotCheck, check_survey
from moveout_app.document import Session, ViewModel
from moveout_app.jobs import AsyncResult, CancelledError, Request, Worker
from moveout_app.text import without_advice

Change = Callable[[Survey], LineGeometry]


class GeometryTool(Enum):
    REDRAW = "redraw"


@dataclass(frozen=True, eq=False)
class Findings:
    """`delays` are those of the plan's traces' first breaks, against the line's."""

    survey: Survey
    check: ShotCheck | None
    delays: Floats


def _findings(survey: Survey, progress: Progress) -> Findings:
    check = check_survey(survey, progress)
    return Findings(survey, check, break_delays(survey, check.breaks) if check else np.zeros(0))


class GeometryViewModel(ViewModel):
    """Edits are worked out in the background, one after another, and each is an undo step.

    `velocity` is the user's own for the line over the first breaks. `message` is the last refusal.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.shot, self.message, self.by_elevation = 0, "", False
        self.velocity: float | None = None
        self._plan = AsyncResult[LinePlan | str](self, 2)
        self.found = AsyncResult[Findings](self, 2)
        self.gather = AsyncResult[Panel | None](self, 3)
        self._worker, self._waiting = Worker(self), list[tuple[str, Change]]()
        self._watching = False
        self._plan.changed.connect(self.changed)
        self.found.changed.connect(self.changed)
        self.document.changed.connect(self.refresh)

    @property
    def plan(self) -> LinePlan | None:
        return self._plan.value if isinstance(self._plan.value, LinePlan) else None

    @property
    def why_no_plan(self) -> str:
        why = self._plan.value if isinstance(self._plan.value, str) else self._plan.error
        return why and f"{why} See Prepare › Assign geometry."

    @property
    def geometry(self) -> LineGeometry:
        return geometry_of(self.document.survey)

    @property
    def edit(self) -> ShotEdit:
        return self.geometry.edit_of(self.shot)

    @property
    def findings(self) -> Findings | None:
        """Never those of the shots as they were before an edit."""
        found = self.found.value
        return found if found and found.survey is self.document.survey else None

    @property
    def flags(self) -> Sequence[ShotFlag]:
        found = self.findings
        return found.check.flags if found and found.check else ()

    @property
    def break_line(self) -> tuple[float, float]:
        """Its intercept in s and its velocity in m/s."""
        check = self.found.value.check if self.found.value else None
        if check and np.isfinite(check.velocity):
            return check.intercept, self.velocity or check.velocity
        return 0.0, self.velocity or self.document.state.scan.vmin

    def watch(self) -> None:
        """Check the shots from now on, whether or not a pane shows them."""
        self._watching = True
        self.refresh()

    def refresh(self) -> None:
        survey, shown = self.document.survey, self.panes.any_visible
        files = survey.path
        self._plan.request(Request(files, line_plan, survey) if shown else None)
        self.found.request(Request(files, _findings, survey) if shown or self._watching else None)
        wanted = self.panes.showing(self.gather)
        self.gather.request(Request(self.shot, shot_panel, survey, self.shot) if wanted else None)
        self.changed.emit()

    def select(self, shot: int, follow: bool = True) -> None:
        """With `follow`, the other panes go to the CMP at the middle of that shot's."""
        if plan := self.plan:
            shot = min(max(shot, 0), len(plan.sources) - 1)
            if follow and len(cdps := plan.trace_cdps[(plan.shots == shot) & plan.used]):
                self.cursor.go_to(float(np.median(cdps)))
        self.shot = max(shot, 0)
        self.refresh()

    def visit_flagged(self) -> None:
        flagged = sorted({flag.shot for flag in self.flags})
        if flagged:
            self.select(next((shot for shot in flagged if shot > self.shot), flagged[0]))

    def set_view(self, **values: Any) -> None:
        vars(self).update(values)
        self.changed.emit()

    def mend(self, everything: bool) -> None:
        flags = [flag for flag in self.flags if everything or flag.shot == self.shot]
        if flags and not self._waiting:
            shots = counted(len({flag.shot for flag in flags}), "shot")
            self.change(f"mend {shots}", lambda survey: mended(survey, flags))

    def edit_shot(self, text: str, **values: Any) -> None:
        shot = self.shot

        def edited(survey: Survey) -> LineGeometry:
            before = geometry_of(survey)
            return before.with_edit(replace(before.edit_of(shot), **values))

        self.change(text, edited)

    def move_source(self, distance: float) -> None:
        shot = self.shot

        def edited(survey: Survey) -> LineGeometry:
            before = geometry_of(survey)
            return before.with_edit(moved(survey, before.edit_of(shot), distance, snap=False))

        self.change("move a source", edited)

    def set_line(self, text: str, **values: Any) -> None:
        self.change(text, lambda survey: replace(geometry_of(survey), **values))

    def redraw_line(self, points: Positions | None) -> None:
        """Through these points, or with None, through the midpoints."""
        line = () if points is None else tuple((p.real, p.imag) for p in points.tolist())
        size = self.geometry.bin_size or self.document.survey.cdp_spacing
        text = "fit the line" if points is None else "redraw the line"
        self.set_line(text, centre_line=line, first_bin=None, bin_size=size)

    def change(self, text: str, change: Change) -> None:
        self._waiting.append((text, change))
        if len(self._waiting) == 1:
            self._start_next()

    def apply(self, text: str, survey: Survey) -> None:
        try:
            self.session.active.editor.cancel_drag()
            self.document.set_survey(text, survey)
        except InputError as error:
            self._refuse(error)

    def _start_next(self) -> None:
        (text, change), start = self._waiting[0], self.document.survey

        def finish(outcome: Survey | Exception) -> None:
            self.message = ""
            if isinstance(outcome, InputError):
                self._refuse(outcome)
            elif isinstance(outcome, Survey) and start is self.document.survey:
                self.apply(text, outcome)
            del self._waiting[0]
            if self._waiting:
                self._start_next()
            self.changed.emit()
            if isinstance(outcome, Exception) and not isinstance(
                outcome, InputError | CancelledError
            ):
                raise outcome

        self._worker.start(partial(_changed, start, change), finish)

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def _refuse(self, error: InputError) -> None:
        self.message = without_advice(f"{error.cause} {error.remedy}")
        self.document.status_message.emit(self.message)


def _changed(survey: Survey, change: Change) -> Survey:
    return with_other_geometry(survey, change(survey))
