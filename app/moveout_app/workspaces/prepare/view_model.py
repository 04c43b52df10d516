"""The step and the gather that are on show, and the jobs that set steps up."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from moveout.display import Panel
from moveout.display.stations import StationProfile, station_profile
from moveout.display.steps import (
    RadonPanel,
    StepComparison,
    compare_step,
    fk_panel,
    nearest_gather,
    radon_panel,
)
from moveout.errors import InputError
from moveout.geometry.sorts import Sort, sorted_by
from moveout.preprocess import Demultiple, Flow, Kill, Preprocessing, Statics, Step
from moveout.preprocess.bad_traces import Fault
from moveout.preprocess.fk import Fk
from moveout.preprocess.steps import Kind
from moveout.runtime import counted
from moveout.workflows.choosing import Choice, describe_faults, propose_kills
from moveout.workflows.setting_up import choose_again, merged, natural_sort, offered_step, set_up
from moveout_app.document import AxisRange, Session, ViewModel
from moveout_app.jobs import AsyncResult, Request
from moveout_app.text import in_unit, without_advice


class PrepareViewModel(ViewModel):
    """`kind` is the step that is compared across, or None for all. `message` is the last job's.

    `draft` is a step as it is being dragged. `proposed` are bad traces that are not yet killed.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.kind: type[Step] | None = None
        self.draft: Step | None = None
        self.proposed: dict[int, Fault] = {}
        self.message = ""
        self._sort: Sort | None = None
        self._number: int | None = None
        self.places, self.distances = AxisRange(self), AxisRange(self)
        self.gathers = AsyncResult[StepComparison](self, 4)
        self.fk = AsyncResult[Panel](self, 2)
        self.radon = AsyncResult[RadonPanel](self, 2)
        self.stations = AsyncResult[StationProfile | str](self, 1)
        others: list[AsyncResult[Any]] = [*session.stacking.findChildren(AsyncResult)]
        others += self.fk, self.radon
        for result in others:
            result.give_way_to(self.gathers)
        self.gathers.changed.connect(self._update_limits)
        self.document.changed.connect(self.refresh)
        self.cursor.cdp_changed.connect(self._follow_cmp)

    @property
    def steps(self) -> Preprocessing:
        stored = self.document.state.preprocessing
        return stored.with_step(self.draft) if self.draft else stored

    @property
    def flow(self) -> Flow:
        return replace(self.document.line.flow, preprocessing=self.steps)

    @property
    def sort(self) -> Sort:
        """Found when first needed, since sorting a long line would delay its opening."""
        self._sort = self._sort or natural_sort(self.flow)
        return self._sort

    @property
    def count(self) -> int:
        return len(sorted_by(self.document.survey, self.sort))

    @property
    def number(self) -> int:
        if self._number is None:
            self._number = nearest_gather(self.document.survey, self.sort, self.cursor.cdp)
        return min(self._number, self.count - 1)

    def shown(self, kind: type[Kind]) -> Kind:
        """The step of that kind, or the one that dragging it would make."""
        step = self.steps.find(kind) or offered_step(self.document.line, kind)
        if isinstance(step, Fk) and not self.steps.find(Fk):
            return replace(
                step, sort=natural_sort(self.flow) if self.sort == Sort.OFFSET else self.sort
            )
        if isinstance(step, Demultiple) and not step.picks.cdps:
            time = self.document.survey.time
            most = min(step.most, time.size * time.step / 2)
            return replace(
                step, picks=self.document.state.picks, most=most, cut=min(step.cut, most / 6)
            )
        return step

    def select(self, kind: type[Step] | None) -> None:
        self.kind = kind
        self.refresh()

    def set_sort(self, sort: Sort) -> None:
        """Raises InputError for one that the line lacks."""
        sorted_by(self.document.survey, sort)
        self._sort, self._number = sort, 0 if sort == Sort.OFFSET else None
        self.refresh()

    def go_to(self, number: int) -> None:
        """The spectra go along, to the CMP at its middle."""
        number = min(max(number, 0), self.count - 1)
        if self.sort != Sort.OFFSET:
            self.cursor.go_to(sorted_by(self.document.survey, self.sort).mean_cdps[number])
        self._number = number
        self.refresh()

    def change(self, text: str, steps: Preprocessing) -> None:
        """As one undo step. A refusal becomes the message."""
        try:
            self.document.set_steps(text, steps)
        except InputError as error:
            self.message = without_advice(f"{error.cause} {error.remedy}")
        self.refresh()

    def switch(self, kind: type[Step], on: bool) -> None:
        if self.steps.find(kind):
            text = f"switch “{kind.label}” {'on' if on else 'off'}"
            self.change(text, self.steps.switched(kind, on))
        elif kind is Kill:
            self.find_bad_traces()
        else:
            self.estimate(kind)

    def drag(self, step: Step | None) -> None:
        self.draft = step
        self.refresh()

    def drop(self) -> None:
        if step := self.draft:
            steps, self.draft = self.steps, None
            self.change(f"drag “{step.label}”", steps)

    def estimate(self, kind: type[Step]) -> None:
        self.run(
            f"Setting up “{kind.label}”",
            f"set up “{kind.label}”",
            partial(set_up, self.document.line, kind),
        )

    def choose_all(self) -> None:
        self.run(
            "Choosing the steps", "choose the steps", partial(choose_again, self.document.line)
        )

    def run(self, label: str, text: str, work: Callable[..., Choice]) -> None:
        """`label` is for the status bar meanwhile, and `text` for the undo step."""
        start, survey = self.document.state.preprocessing, self.document.survey

        def store(choice: Choice) -> None:
            self._say(" ".join([*choice.notes, self.session.tasks.warnings]).strip())
            if survey is self.document.survey:
                self.change(
                    text, merged(self.document.state.preprocessing, start, choice.preprocessing)
                )

        self.session.tasks.start(label, work, store, stopped=self.changed.emit)

    def find_bad_traces(self) -> None:
        def store(bad: dict[int, Fault]) -> None:
            self.proposed, self.kind = bad, Kill
            self._say(f"Found {describe_faults(bad)}." if bad else "No bad traces stand out.")
            self.visit_proposed()

        self.session.tasks.start("Finding bad traces", partial(propose_kills, self.flow), store)

    def visit_proposed(self) -> None:
        """Go to the next gather that has any."""
        sorting = sorted_by(self.document.survey, self.sort)
        numbers = sorted(sorting.holding([*self.proposed]))
        self.go_to(
            next((n for n in numbers if n > self.number), numbers[0] if numbers else self.number)
        )

    def kill_proposed(self) -> None:
        bad, self.proposed, self.message = frozenset(self.proposed), {}, ""
        self.document.set_step(
            f"kill {counted(len(bad), 'trace')}", Kill(self.steps.get(Kill).traces | bad)
        )
        self.refresh()

    def toggle_trace(self, trace: int) -> None:
        """A proposed trace is spared. Any other is killed, or revived."""
        killed = self.steps.get(Kill).traces
        if not self.proposed.pop(trace, None):
            verb = "revive" if trace in killed else "kill"
            self.document.set_step(f"{verb} 1 trace", Kill(killed ^ {trace}))
        self.refresh()

    def refresh(self) -> None:
        requests: dict[AsyncResult[Any], Callable[[], Request | None]] = {
            self.gathers: self._gathers_request,
            self.fk: self._fk_request,
            self.radon: self._radon_request,
            self.stations: self._stations_request,
        }
        for result, make in requests.items():
            result.request(make() if self.panes.showing(result) else None)
        self.changed.emit()

    def _gathers_request(self) -> Request:
        place = self.sort, self.number
        return Request(place, compare_step, self.flow, self.kind, *place)

    def _fk_request(self) -> Request:
        sort, flow = self.shown(Fk).sort, self.flow
        number = (
            self.number if sort == self.sort else nearest_gather(flow.survey, sort, self.cursor.cdp)
        )
        return Request((sort, number), fk_panel, flow.before(Fk), sort, number)

    def _radon_request(self) -> Request | None:
        step, cdp = self.shown(Demultiple), self.cursor.cdp
        if self.draft and (stored := self.document.state.preprocessing.find(Demultiple)):
            step = stored  # The axis must not move under the pointer.
        return (
            Request(cdp, radon_panel, self.flow.before(Demultiple), step, cdp)
            if step.picks.cdps
            else None
        )

    def _stations_request(self) -> Request:
        return Request(None, station_profile, self.document.survey, self.steps.running(Statics))

    def _say(self, text: str) -> None:
        self.message = in_unit(text, self.session.unit)
        self.document.status_message.emit(self.message)

    def _follow_cmp(self) -> None:
        self._number = self._number if self._sort == Sort.OFFSET else None
        self.refresh()

    def _update_limits(self) -> None:
        if found := self.gathers.value:
            places, spacing = found.panels[0].positions, found.panels[0].spacing
            self.places.set_limits(places[0] - spacing / 2, places[-1] + spacing / 2)
