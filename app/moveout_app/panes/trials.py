"""Stacks of the CMPs around this one at trial velocities, to pick on."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick, PickSet
from moveout.display.trials import TrialStacks
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress
from moveout.velocity.stack import trial_stacks
from moveout_app.jobs.supplier import Call
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import PICK, SELECTED, inks
from moveout_app.views.functions import RING
from moveout_app.views.legend import Legend
from moveout_app.views.pick_plot import PickPlot
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch
from moveout_app.views.time_plot import TimePlot
from moveout_app.views.trace_picture import TracePicture
from moveout_app.views.watch import Watch


class _Stacks(Watch[TrialStacks]):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._picture = TracePicture()

    def call(self, values: list[float], relative: bool) -> Call:
        desk, state = self._desk, self._desk.state
        picks = state.picks
        if not relative and not any(picks[cdp].has_eta for cdp in picks.cdps):
            picks = PickSet()  # They play no part, so an edit need not restack.
        place = desk.document.flow.single, desk.cursor.cdp, state.stacking.panel_cmps
        arguments = (*place, values, state.scan.stretch_mute, picks, relative)
        return Call((desk.survey, desk.cursor.cdp), _compute, arguments)

    def legend(self) -> Legend:
        panel = self.value.panel if self.value else None
        return self._picture.legend(panel, self._desk.state.display)

    def draw(self, sketch: Sketch) -> None:
        if trials := self.value:
            self._picture.traces(sketch, trials.panel, self._desk.state.display)
            for edge in trials.edges:
                sketch.upright(edge, inks().paper, 1.6)


class ConstantStacksPane(PickPlot):
    """The panels share out the velocities on view, so zooming sideways makes them finer."""

    def __init__(self, desk: Desk) -> None:
        self._stacks = _Stacks(desk)
        super().__init__(desk, self._stacks, desk.analysis)
        self._stacks.serve(self, self._ask)
        desk.cursor.velocities.changed.connect(self._stacks.refresh)

    def legend(self) -> Legend:
        return self._stacks.legend()

    def draw_data(self, sketch: Sketch) -> None:
        self._stacks.draw(sketch)

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        if trials := self._stacks.value:
            x = trials.strongest(x, time, 0)[0]
        return Crosshair(time, velocity=x), [self.desk.velocity_text(x)]

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        if (trials := self._stacks.value) is None:
            return click
        velocity, time = trials.strongest(click.velocity, click.time, time_reach)
        return Pick(max(time, 0.0), round(velocity, 1))

    def _ask(self) -> Call:
        span, count = self.desk.cursor.velocities, self.desk.state.stacking.panels
        values = span.low + span.width * (np.arange(count) + 0.5) / count
        return self._stacks.call(values.tolist(), relative=False)


class PercentStacksPane(TimePlot):
    """The picks lie at 100 %, and a click makes a pick at its panel's percentage of them."""

    def __init__(self, desk: Desk) -> None:
        self._stacks = _Stacks(desk)
        super().__init__(desk, Span(desk.document), self._stacks)
        self._stacks.serve(self, self._ask)

    def x_scale(self) -> Scale:
        return Scale("Velocity (% of the picks')")

    def legend(self) -> Legend:
        return self._stacks.legend()

    def hint(self) -> str:
        return "" if self.desk.state.picks.cdps else "Make a pick to take percentages of."

    def draw_data(self, sketch: Sketch) -> None:
        self._stacks.draw(sketch)

    def draw_overlay(self, sketch: Sketch) -> None:
        for pick in self.desk.editor.function:
            colour = SELECTED if pick == self.desk.editor.selected else PICK
            sketch.ring(100, pick.time, RING, colour, pick.automatic)

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        if (trials := self._stacks.value) is None or not self.desk.state.picks.cdps:
            return Crosshair(time), []
        percent = trials.strongest(x, time, 0)[0]
        velocity = self._velocity(percent, time)
        return Crosshair(time, velocity), [f"{percent:g} %", self.desk.velocity_text(velocity)]

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, window, trials = (
            self.desk.editor,
            self.desk.state.scan.window,
            self._stacks.value,
        )
        x, time = self.frame.data(pixel)
        if event.button() == Qt.MouseButton.RightButton:
            for pick in editor.function:
                if (self.frame.pixel(100, pick.time) - pixel).manhattanLength() <= 2 * RING:
                    editor.delete(pick)
                    break
        # Outdated panels are percentages of other picks.
        elif event.button() == Qt.MouseButton.LeftButton and trials and not self._stacks.pending:
            free = (
                not self.desk.tools.snapping or event.modifiers() & Qt.KeyboardModifier.AltModifier
            )
            percent, time = trials.strongest(x, time, 0 if free else window / 2)
            editor.add(Pick(max(time, 0.0), round(self._velocity(percent, time), 1)), window)

    def _velocity(self, percent: float, time: float) -> float:
        base = self.desk.state.picks.velocity_at(self.desk.cursor.cdp, np.array([time]))
        return float(base[0]) * percent / 100

    def _ask(self) -> Call | None:
        stacking = self.desk.state.stacking
        values, margin = stacking.percentages.tolist(), stacking.percent_step / 2
        self.x_span.set_limits(values[0] - margin, values[-1] + margin)
        return self._stacks.call(values, relative=True) if self.desk.state.picks.cdps else None


def _compute(
    flow: Flow,
    cdp: int,
    width: int,
    values: list[float],
    stretch_mute: float,
    picks: PickSet,
    relative: bool,
    progress: Progress,
) -> TrialStacks:
    trials, cdps = np.array(values), flow.survey.index.around(cdp, width)
    stacks = trial_stacks(flow, cdps, trials, stretch_mute, picks, relative, progress)
    return TrialStacks.of(stacks, trials, flow.survey.time)
