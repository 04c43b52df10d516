"""The horizons' depths and the wells' velocities, kept up with the picks."""

from typing import TYPE_CHECKING

from moveout.data import Well
from moveout.depth.wells.velocities import WellVelocities
from moveout.display.horizons import DepthView
from moveout.workflows.conversion import depth_view, wells_in_time
from moveout_app.document.view_model import ViewModel
from moveout_app.jobs import AsyncResult, Request

if TYPE_CHECKING:
    from moveout_app.document.session import Session

_WELL_REACH = 0.5  # In longest offsets. So far to each side, a well is drawn on the spectra.


class LiveDepths(ViewModel):
    """`view` is worked out while a pane shows it. Every spectrum may show the `wells`."""

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.view = AsyncResult[DepthView](self, 2)
        self.wells = AsyncResult[list[tuple[Well, WellVelocities]]](self, 2)
        self.view.changed.connect(self.changed)
        self.document.changed.connect(self.refresh)
        self.refresh()

    @property
    def well_here(self) -> tuple[Well, WellVelocities] | None:
        """The nearest to the current CMP, if its gather reaches there."""
        survey, cdp = self.document.survey, self.cursor.cdp
        near = min(self.wells.value or [], key=lambda w: abs((w[0].cdp or 0) - cdp), default=None)
        metres = (survey.cdp_spacing or survey.index.longest / 100) / survey.index.step
        reached = (
            near and abs((near[0].cdp or 0) - cdp) * metres <= _WELL_REACH * survey.index.longest
        )
        return near if reached else None

    def refresh(self) -> None:
        line, state = self.document.line, self.document.state
        picked = bool(state.picks.cdps or state.migration_picks.cdps)
        # A log with no checkshots hangs from the seismic time of its top.
        hanging = state.picks if any(not well.checkshots for well in state.wells) else None
        key = state.wells, state.preprocessing, hanging
        wells = Request(line.survey, wells_in_time, line, key=key)
        self.wells.request(wells if picked and state.wells else None)
        if not (picked and self.panes.any_visible):
            self.view.request(None)
            return
        shown = state.stacking, state.scan.window, state.preprocessing
        used = state.picks, state.migration_picks, state.horizons, state.wells
        key_of_view = *shown, *used, state.depth_conversion
        self.view.request(Request(line.survey, depth_view, line, key=key_of_view))
