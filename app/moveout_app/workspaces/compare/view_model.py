"""The comparison on show, and the sides that have been tried before it."""

from dataclasses import dataclass, replace
from functools import partial

from moveout.display import UncertaintyVectors
from moveout.display.comparison import ComparedPanels
from moveout.display.comparison_settings import SECTION_LABELS, ComparisonSettings
from moveout.migration.uncertainty import Quantity
from moveout.workflows.comparison import Comparison, Reflectors, compare_velocities
from moveout_app.document import AxisRange, Session, ViewModel
from moveout_app.jobs import AsyncResult, Request

_COMPARING = "Comparing"


@dataclass(frozen=True, eq=False)
class ComparisonView:
    """One of a comparison's sections, with each side's uncertainty vectors if it has any."""

    comparison: Comparison
    section: str
    compared: ComparedPanels
    vectors: tuple[UncertaintyVectors, ...]

    @classmethod
    def of(cls, comparison: Comparison, section: str, bars: Quantity) -> "ComparisonView":
        sides = comparison.first, comparison.second
        first, second = (side[section] for side in sides)
        known = None
        if sides[0].maps and section in list(Quantity):
            known = first.samples > 0, second.samples > 0
        elif section == "velocity" and "coverage" in comparison.names:
            known = sides[0]["coverage"].samples >= 1, sides[1]["coverage"].samples >= 1
        down = first.depth_axis or first.survey.time
        compared = ComparedPanels.of(first.samples, second.samples, known, first.cdp, down)
        vectors = [UncertaintyVectors.of(s.maps, bars, s.measure) for s in sides if s.maps]
        return cls(comparison, section, compared, tuple(vectors))


class CompareViewModel(ViewModel):
    """`tried` has the figures of each side that is comparable with those on show, by name."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.comparison: Comparison | None = None
        self.tried: dict[str, tuple[dict[str, float], Reflectors]] = {}
        self.view = AsyncResult[ComparisonView](self, 3)
        self.depths = AxisRange(self)
        self._inputs: tuple[object, ...] = ()
        self.document.changed.connect(self.refresh)
        session.tasks.changed.connect(self.changed)

    @property
    def settings(self) -> ComparisonSettings:
        return self.document.state.comparison

    @property
    def in_depth(self) -> bool:
        return bool(self.comparison and self.comparison.first.picks is None)

    @property
    def outdated(self) -> str:
        stale = self.comparison and self._inputs != self._present_inputs()
        return "Outdated: Ctrl+K compares again" if stale else ""

    @property
    def placeholder_text(self) -> str:
        if self.comparison is None:
            busy = self.session.tasks.label == _COMPARING
            return "Comparing…" if busy else "Press Ctrl+K to compare the two sides."
        if self.settings.section in self.comparison.names:
            return ""
        others = ", ".join(SECTION_LABELS[name] for name in self.comparison.names)
        return f"These sides have no such section. Show one of: {others}."

    def compare(self) -> None:
        """On the floating datum, as every pane is."""
        line, inputs = self.document.line.on_floating_datum, self._present_inputs()
        work = partial(compare_velocities, line)
        self.session.tasks.start(_COMPARING, work, partial(self._show, inputs))

    def refresh(self) -> None:
        comparison, section = self.comparison, self.settings.section
        if comparison and self.panes.any_visible and section in comparison.names:
            bars = self.document.state.uncertainty_display.vector_quantity
            self.view.request(Request(comparison, ComparisonView.of, comparison, section, bars))
        else:
            self.view.request(None)
        self.changed.emit()

    def _show(self, inputs: tuple[object, ...], comparison: Comparison) -> None:
        before = self.comparison
        alike = before and before.first.figures.keys() == comparison.first.figures.keys()
        if not alike or inputs[1:] != self._inputs[1:]:
            self.tried = {}
        self.comparison, self._inputs = comparison, inputs
        for side in (comparison.first, comparison.second):
            self.tried[side.name] = dict(side.figures), side.reflectors
        if depth := comparison.first["velocity"].depth_axis if self.in_depth else None:
            self.depths.set_limits(0, depth.end)
        self.refresh()
        self.session.results_changed.emit()

    def _present_inputs(self) -> tuple[object, ...]:
        """What is compared, and then all of the project that a side can depend on."""
        state = self.document.state
        chosen = replace(self.settings, section="image")
        picks = state.sets, state.migration_picks, state.picking, state.stacking, state.horizons
        traces = self.document.survey, state.preprocessing, state.scan, state.migration
        return chosen, *picks, *traces, state.models
