"""The gather of one CMP, before and after NMO, made ready to draw."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from moveout.data import Gather, Ints, Mask, PickSet
from moveout.display.panel import Panel, gather_panel
from moveout.nmo import correct_nmo
from moveout.preprocess import Flow, Kill


@dataclass(frozen=True, eq=False)
class GatherTraces:
    """Each trace has its `number` in the file and its `column`."""

    panel: Panel
    numbers: Ints
    columns: Ints
    killed: Mask
    warnings: list[str]


class GatherPanels:
    """Keeps the last few panels, so that a drag costs only their NMO."""

    def __init__(self, count: int) -> None:
        self._panel = lru_cache(count)(_panel)

    def traces(self, flow: Flow, cdp: int, absolute: bool) -> GatherTraces:
        gather, panel = flow.gather(cdp), self._panel(flow, cdp, absolute)
        offsets = np.abs(gather.offsets) if absolute else gather.offsets
        columns = np.searchsorted(panel.positions, offsets, "right") - 1
        killed = flow.preprocessing.get(Kill).killed_in(gather)
        return GatherTraces(panel, gather.traces, columns, killed, gather.warnings)

    def corrected(
        self, flow: Flow, cdp: int, absolute: bool, picks: PickSet, stretch_mute: float
    ) -> Panel:
        """On the colour scale that it had before NMO."""
        times, panel = flow.survey.time.values, self._panel(flow, cdp, absolute)
        gather = Gather(panel.samples, panel.positions, panel.time, origin=flow.survey)
        velocity, eta = picks.velocity_at(cdp, times), picks.eta_at(cdp, times)
        return replace(panel, samples=correct_nmo(gather, velocity, stretch_mute, eta).samples)


def _panel(flow: Flow, cdp: int, absolute: bool) -> Panel:
    return gather_panel(flow.gather(cdp), absolute)
