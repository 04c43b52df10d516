"""Where the user is looking: the CMP, the visible ranges and the crosshair."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from moveout.data import Axis, TimeUnit, signal_time
from moveout_app.document.axis_range import AxisRange
from moveout_app.document.document import Document


@dataclass(frozen=True)
class Crosshair:
    """A pane gives the coordinates that it has."""

    time: float | None = None
    velocity: float | None = None
    offset: float | None = None
    cdp: int | None = None
    eta: float | None = None
    depth: float | None = None


class Cursor(QObject):
    """The current CMP, the crosshair and the zoom of each axis, which all panes share.

    `time` is where the crosshair or the selected pick last was. `direction` is that of the last
    step along the line, +1 or -1.
    """

    cdp_about_to_change = Signal()
    cdp_changed = Signal()
    moved = Signal()
    zoom_reset = Signal()
    readout_changed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.cdp, self.direction = document.survey.index.central, 1
        self.crosshair = Crosshair()
        self.time: float | None = None
        self.times, self.cdps = AxisRange(self), AxisRange(self)
        self._time_axis: Axis | None = None
        self._follow_survey()
        document.survey_changed.connect(self._follow_survey)
        self.velocities, self.offsets = AxisRange(self), AxisRange(self)
        self.depths = AxisRange(self, 0, 1000)
        self._update_limits()
        document.changed.connect(self._update_limits)
        document.restoring_cmp.connect(self.go_to)

    def go_to(self, cdp: float) -> None:
        """Go to the CMP nearest to `cdp`."""
        cdp = self._document.survey.index.nearest(cdp)
        if cdp != self.cdp:
            self.cdp_about_to_change.emit()
            self.cdp, self.direction = cdp, 1 if cdp > self.cdp else -1
            self.cdps.ensure_visible(cdp)
            self.cdp_changed.emit()

    def step(self, count: int) -> None:
        self.go_to(self._document.survey.index.shifted(self.cdp, count))

    def step_among(self, cdps: Sequence[int], direction: int) -> None:
        ahead = (cdp for cdp in cdps[::direction] if (cdp - self.cdp) * direction > 0)
        self.go_to(next(ahead, self.cdp))

    def set_crosshair(self, crosshair: Crosshair, values: Sequence[str] = ()) -> None:
        """`values` go to the status bar, after the CDP and the time if the crosshair has one."""
        if crosshair.time is not None:
            cdp = self.cdp if crosshair.cdp is None else crosshair.cdp
            values = [
                f"CDP {cdp}",
                TimeUnit.of(self._document.survey.time).text(crosshair.time),
                *values,
            ]
        self.readout_changed.emit("    ".join(values))
        if crosshair != self.crosshair:
            self.crosshair = crosshair
            self.set_time(self.time if crosshair.time is None else crosshair.time)

    def set_time(self, time: float | None) -> None:
        self.time = time
        self.moved.emit()

    def reset_zoom(self) -> None:
        for axis in (self.times, self.cdps, self.velocities, self.offsets, self.depths):
            axis.reset()
        self.zoom_reset.emit()

    def _follow_survey(self) -> None:
        survey = self._document.survey
        index = survey.index
        self.cdp = index.nearest(self.cdp)  # With no signal: the edit's own follows.
        if survey.time != self._time_axis:
            self._time_axis, signal = survey.time, signal_time(survey)
            self.times.set_limits(survey.time.start, survey.time.end)
            self.times.set_home(signal.start, signal.end)
        self.cdps.set_limits(index.cdps[0] - index.step / 2, index.cdps[-1] + index.step / 2)

    def _update_limits(self) -> None:
        state = self._document.state
        self.velocities.set_limits(state.scan.vmin, state.scan.vmax)
        low, high = self._document.survey.index.offset_range(state.display.absolute_offsets)
        margin = 0.015 * (high - low) or 1.0
        self.offsets.set_limits(low - margin, high + margin)
