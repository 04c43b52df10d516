"""The phase correction on the sections of other workspaces."""

from collections.abc import Callable
from dataclasses import replace

from moveout.display import Panel
from moveout_app.document import PaneResult
from moveout_app.jobs import Request
from moveout_app.plots import FilteredSection, Plot
from moveout_app.workspaces.phase.view_model import PhasePanels, PhaseViewModel


class PhaseCorrectedSection(FilteredSection):
    """Rotates a pane's section by the estimate, once the user has applied that."""

    def __init__(self, pane: Plot, source: Callable[[], Panel | None]) -> None:
        super().__init__(pane, source)
        self._session, self._phase = pane.session, PhaseViewModel.of(pane.session)
        self._phase.filtered_panes.add(pane)
        self._rotated = PaneResult[Panel](pane.session, self._request)
        self._rotated.panes.add(pane)
        self._rotated.changed.connect(pane.redraw)
        self._phase.result.changed.connect(self._rotated.refresh)

    @property
    def panel(self) -> Panel | None:
        return self._rotated.value if self._current else self.source()

    @property
    def caption(self) -> str:
        if not self._session.state.phase.applied:
            return ""
        if self._current:
            result = self._phase.result.value
            if result is None or result.untrusted is None:
                return "Phase corrected"
            if self._session.state.phase.apply_untrusted:
                return "Phase corrected by an untrusted estimate"
            return "Phase corrected by hand only: no phase information"
        return self._phase.placeholder_text or "Correcting the phase…"

    def refresh(self) -> None:
        self._rotated.refresh()

    @property
    def _current(self) -> bool:
        ready = self._rotated.value is not None and not self._rotated.pending
        return ready and not self._session.active.editor.dragging

    def _request(self) -> Request | None:
        result, plain = self._phase.result, self.source()
        if not self._session.state.phase.applied or result.pending or not (result.value and plain):
            return None
        return Request(None, _rotate, plain, result.value)


def _rotate(panel: Panel, phase: PhasePanels) -> Panel:
    cdps, times = panel.positions.astype(int), panel.time.values
    return replace(panel, samples=phase.corrected.carried_to(panel.samples, cdps, times))
