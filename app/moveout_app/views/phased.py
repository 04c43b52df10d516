"""A pane's section with the phase correction, once that is applied."""

from collections.abc import Callable
from dataclasses import replace

from moveout.display.panel import Panel
from moveout.runtime import Progress
from moveout_app.jobs.supplier import Call
from moveout_app.state.desk import Desk
from moveout_app.state.phase import PhasePanels
from moveout_app.views.plot import Plot
from moveout_app.views.watch import Watch


class Phased(Watch[Panel]):
    def __init__(self, pane: Plot, desk: Desk, plain: Callable[[], Panel | None]) -> None:
        super().__init__(desk)
        self._plain = plain
        self.serve(pane, self._call)
        self.changed.connect(pane.redraw)
        pane.shown.connect(self._follow_showing)
        desk.phase.result.changed.connect(self.refresh)

    @property
    def panel(self) -> Panel | None:
        return self.value if self._current else self._plain()

    @property
    def remark(self) -> str:
        if not self._desk.state.phase.applied:
            return ""
        return (
            "Phase corrected" if self._current else self._desk.phase.lack or "Correcting the phase…"
        )

    @property
    def _current(self) -> bool:
        return self.value is not None and not self.pending and not self._desk.focus.editor.dragging

    def _follow_showing(self, shown: bool) -> None:
        self._desk.phase.watch(self, shown and self._desk.state.phase.applied)

    def _call(self) -> Call | None:
        self._follow_showing(True)
        result, plain = self._desk.phase.result, self._plain()
        if not self._desk.state.phase.applied or result.pending or not (result.value and plain):
            return None
        return Call(None, _rotated, (plain, result.value))


def _rotated(panel: Panel, phase: PhasePanels, _progress: Progress) -> Panel:
    cdps = panel.positions.astype(int)
    return replace(
        panel, samples=phase.corrected.carried_to(panel.samples, cdps, panel.time.values)
    )
