"""Where the user is looking: the CMP, the visible ranges and the crosshair."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from moveout.data import PickSet
from moveout_app.state.document import Document
from moveout_app.state.span import Span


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
    """`time` is where the crosshair or the selected pick last was; `heading` is +1 or -1."""

    leaving = Signal()
    cdp_changed = Signal()
    moved = Signal()
    read_out = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        time, index = document.survey.time, document.survey.index
        self.cdp, self.heading = index.central, 1
        self.crosshair = Crosshair()
        self.time: float | None = None
        self.times = Span(self, time.start, time.end)
        self.cdps = Span(self, index.cdps[0] - index.step / 2, index.cdps[-1] + index.step / 2)
        self.velocities, self.offsets = Span(self), Span(self)
        self.depths = Span(self, 0, 1000)
        self._follow_document()
        document.changed.connect(self._follow_document)
        document.revisited.connect(self.go_to)

    def go_to(self, cdp: float) -> None:
        """Go to the CMP nearest to `cdp`."""
        cdp = self._document.survey.index.nearest(cdp)
        if cdp != self.cdp:
            self.leaving.emit()
            self.cdp, self.heading = cdp, 1 if cdp > self.cdp else -1
            self.cdps.reveal(cdp)
            self.cdp_changed.emit()

    def step(self, count: int) -> None:
        self.go_to(self._document.survey.index.shifted(self.cdp, count))

    @property
    def grid(self) -> list[int]:
        """The CMPs of the analysis grid."""
        grid: list[int] = self._document.survey.cdps[:: self._document.state.picking.every].tolist()
        return grid

    def step_to_picked(self, picks: PickSet, heading: int) -> None:
        self._step_among(picks.cdps, heading)

    def step_on_grid(self, heading: int) -> None:
        self._step_among(self.grid, heading)

    def _step_among(self, cdps: Sequence[int], heading: int) -> None:
        self.go_to(next((at for at in cdps[::heading] if (at - self.cdp) * heading > 0), self.cdp))

    def point(self, crosshair: Crosshair, values: Sequence[str] = ()) -> None:
        """`values` go to the status bar, after the CDP and the time if the crosshair has one."""
        if crosshair.time is not None:
            cdp = self.cdp if crosshair.cdp is None else crosshair.cdp
            values = [f"CDP {cdp}", f"{crosshair.time:.3f} s", *values]
        self.read_out.emit("    ".join(values))
        if crosshair != self.crosshair:
            self.crosshair = crosshair
            self.rest_at(self.time if crosshair.time is None else crosshair.time)

    def rest_at(self, time: float | None) -> None:
        self.time = time
        self.moved.emit()

    def reset_zoom(self) -> None:
        for span in (self.times, self.cdps, self.velocities, self.offsets, self.depths):
            span.reset()

    def _follow_document(self) -> None:
        state = self._document.state
        self.velocities.set_limits(state.scan.vmin, state.scan.vmax)
        low, high = self._document.survey.index.offset_range(state.display.absolute_offsets)
        margin = 0.015 * (high - low) or 1.0
        self.offsets.set_limits(low - margin, high + margin)
