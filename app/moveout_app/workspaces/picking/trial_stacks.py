"""Stacks of the CMPs around this one at trial velocities, to pick on."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick, PickSet
from moveout.display import Panel
from moveout.display.trials import TrialStacks
from moveout_app.document import Crosshair, PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import MARKER_RADIUS, AxisLabel, PickPlot, PlotPainter, Readout, TimePlot
from moveout_app.theme import PICK, SELECTED


def _request(session: Session, values: list[float], relative: bool) -> Request:
    state, cdp = session.state, session.cursor.cdp
    picks = state.picks
    if not relative and not any(picks[at].has_eta for at in picks.cdps):
        picks = PickSet()  # They play no part, so an edit need not restack.
    cdps = session.survey.index.around(cdp, state.stacking.panel_cmps).tolist()
    arguments = session.line.flow.single, cdps, values, state.scan.stretch_mute, picks, relative
    return Request((session.survey, cdp), TrialStacks.of, *arguments)


class _TrialStacksPlot(TimePlot):
    _stacks: PaneResult[TrialStacks]

    @property
    def panel(self) -> Panel | None:
        return self._stacks.value.panel if self._stacks.value else None

    def draw_data(self, painter: PlotPainter) -> None:
        super().draw_data(painter)
        for edge in self._stacks.value.edges if self._stacks.value else ():
            painter.vertical_line(edge, self.theme.base, 1.6)


class ConstantStacksPane(_TrialStacksPlot, PickPlot):
    """The panels share out the velocities on view, so zooming sideways makes them finer."""

    def __init__(self, session: Session) -> None:
        self._stacks = PaneResult(session, self._request)
        super().__init__(session, self._stacks, session.stacking)
        session.cursor.velocities.changed.connect(self._stacks.refresh)

    def readout_at(self, x: float, time: float) -> Readout:
        if trials := self._stacks.value:
            x = trials.strongest(x, time, 0)[0]
        return Crosshair(time, velocity=x), [self.session.velocity_text(x)]

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        if (trials := self._stacks.value) is None:
            return click
        velocity, time = trials.strongest(click.velocity, click.time, time_reach)
        return Pick(max(time, 0.0), round(velocity, 1))

    def _request(self) -> Request:
        visible, count = self.session.cursor.velocities, self.session.state.stacking.panels
        values = visible.low + visible.width * (np.arange(count) + 0.5) / count
        return _request(self.session, values.tolist(), relative=False)


class PercentStacksPane(_TrialStacksPlot):
    """The picks lie at 100 %, and a click makes a pick at its panel's percentage of them."""

    def __init__(self, session: Session) -> None:
        self._stacks = PaneResult(session, self._request)
        super().__init__(session, (0, 1), self._stacks)

    def x_label(self) -> AxisLabel:
        return AxisLabel("Velocity (% of the picks')")

    def placeholder_text(self) -> str:
        return "" if self.session.state.picks.cdps else "Make a pick to take percentages of."

    def draw_overlay(self, painter: PlotPainter) -> None:
        for pick in self.analysis.editor.function:
            colour = SELECTED if pick == self.analysis.editor.selected else PICK
            painter.marker(100, pick.time, MARKER_RADIUS, colour, pick.automatic)

    def readout_at(self, x: float, time: float) -> Readout:
        if (trials := self._stacks.value) is None or not self.session.state.picks.cdps:
            return Crosshair(time), []
        percent = trials.strongest(x, time, 0)[0]
        velocity = self._velocity(percent, time)
        return Crosshair(time, velocity), [f"{percent:g} %", self.session.velocity_text(velocity)]

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, trials = self.analysis.editor, self._stacks.value
        window = self.analysis.scan.window
        x, time = self.frame.to_data(pixel)
        if event.button() == Qt.MouseButton.RightButton:
            for pick in editor.function:
                apart = self.frame.to_pixel(100, pick.time) - pixel
                if apart.manhattanLength() <= 2 * MARKER_RADIUS:
                    editor.delete(pick)
                    break
        # Outdated panels are percentages of other picks.
        elif event.button() == Qt.MouseButton.LeftButton and trials and not self._stacks.pending:
            percent, time = trials.strongest(x, time, window / 2 if self.snaps(event) else 0)
            editor.add(Pick(max(time, 0.0), round(self._velocity(percent, time), 1)), window)

    def _velocity(self, percent: float, time: float) -> float:
        base = self.session.state.picks.velocity_at(self.session.cursor.cdp, np.array([time]))
        return float(base[0]) * percent / 100

    def _request(self) -> Request | None:
        stacking = self.session.state.stacking
        values, margin = stacking.percentages.tolist(), stacking.percent_step / 2
        self.x_range.set_limits(values[0] - margin, values[-1] + margin)
        picked = self.session.state.picks.cdps
        return _request(self.session, values, relative=True) if picked else None
