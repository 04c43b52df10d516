"""Automatic picks and standard errors along a line, as the window and the commands ask for them."""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from moveout.data.rounding import significant
from moveout.data.survey import Survey
from moveout.parallel import Progress, map_pieces, silent
from moveout.picking.automatic import A_LINE, AutomaticPicker, Picking
from moveout.picking.event import Appraisal, appraise
from moveout.picking.function import Pick, VelocityFunction
from moveout.picking.gather_source import GatherSource
from moveout.picking.pick_set import PickSet
from moveout.processing.flow import Flow
from moveout.spectra.parameters import Scan

Appraisals = dict[Pick, Appraisal]

_GRID_METRES, _FEWEST_LOCATIONS = 250, 8


def estimate_picking(survey: Survey, scan: Scan) -> Picking:
    """A round grid of about 250 m, and picks no closer than can be told apart and edited."""
    most = min(_GRID_METRES / (survey.cdp_spacing or 10), len(survey.cdps) / _FEWEST_LOCATIONS)
    every = max(step for step in (1, 2, 5, 10, 20, 25, 50, 100) if step <= max(most, 1))
    spacing = max(2.5 * scan.window, survey.time.size * survey.time.step / 40)
    return Picking(every, spacing=significant(spacing))


def pick_automatically(
    flow: Flow,
    scan: Scan,
    picking: Picking,
    cdps: Sequence[int],
    picks: PickSet,
    guide: PickSet,
    progress: Progress = silent,
) -> dict[int, VelocityFunction]:
    index, width = flow.survey.index, flow.conditioning.supergather
    scouts: set[int] = set()
    if len(cdps) < A_LINE:
        # A gather is judged against its neighbours even when they are not to be picked.
        stride = max(width, 3)
        scouts = {index.shifted(cdp, n * stride) for cdp in cdps for n in (-2, -1, 1, 2)}
        reach = 2 * stride * index.step
        scouts = {at for at in scouts if not picks[at] and min(abs(at - c) for c in cdps) <= reach}
    picker = AutomaticPicker(
        GatherSource(flow.gather, scan), scan, picking, picks, guide, (width + 1) // 2 * index.step
    )
    return picker.pick(cdps, sorted(scouts - set(cdps)), progress)


class Appraiser:
    """Remembers its answers, so that an edit costs only the picks that it changed."""

    def __init__(self) -> None:
        self._appraise = lru_cache(50_000)(self._afresh)

    def at(self, flow: Flow, scan: Scan, cdp: int, function: VelocityFunction) -> Appraisals:
        # The velocity range plays no part.
        scan = Scan(1, 2, 1, scan.window, scan.stretch_mute)
        return {pick: self._appraise(flow, scan, cdp, pick) for pick in function}

    def along(
        self, flow: Flow, scan: Scan, picks: PickSet, progress: Progress = silent
    ) -> dict[int, Appraisals]:
        """For every picked CMP that the survey has."""
        cdps = np.intersect1d(picks.cdps, flow.survey.cdps).astype(int).tolist()
        asked = [(cdp, picks[cdp]) for cdp in cdps]
        found = map_pieces(partial(self._at, flow, scan), asked, progress, batch=16)
        return dict(zip(cdps, found, strict=True))

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Appraiser, ()  # What it remembers stays here.

    def _at(self, flow: Flow, scan: Scan, asked: tuple[int, VelocityFunction]) -> Appraisals:
        return self.at(flow, scan, *asked)

    def _afresh(self, flow: Flow, scan: Scan, cdp: int, pick: Pick) -> Appraisal:
        return appraise(flow.gather(cdp), pick, scan)
