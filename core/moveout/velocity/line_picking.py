"""Automatic picks and standard errors along a line, as the window and the commands ask for them."""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from moveout.data import Pick, PickSet, Survey, VelocityFunction, significant
from moveout.preprocess import Flow
from moveout.runtime import Progress, map_pieces, silent
from moveout.spectra import ScanSettings
from moveout.velocity.automatic import FEWEST_CMPS_OF_A_LINE, AutomaticPicker
from moveout.velocity.errors import PickError, estimate_error
from moveout.velocity.gather_source import GatherSource
from moveout.velocity.settings import PickSettings

PickErrors = dict[Pick, PickError]

_GRID_METRES, _FEWEST_LOCATIONS = 250, 8


def estimate_picking(survey: Survey, scan: ScanSettings) -> PickSettings:
    """A round grid of about 250 m, and picks no closer than can be told apart and edited."""
    most = min(_GRID_METRES / (survey.cdp_spacing or 10), len(survey.cdps) / _FEWEST_LOCATIONS)
    every = max(step for step in (1, 2, 5, 10, 20, 25, 50, 100) if step <= max(most, 1))
    spacing = max(2.5 * scan.window, survey.time.size * survey.time.step / 40)
    return PickSettings(every, spacing=significant(spacing))


def pick_automatically(
    flow: Flow,
    scan: ScanSettings,
    picking: PickSettings,
    cdps: Sequence[int],
    picks: PickSet,
    guide: PickSet,
    progress: Progress = silent,
) -> dict[int, VelocityFunction]:
    index, width = flow.survey.index, flow.preprocessing.supergather
    supporting: set[int] = set()
    if len(cdps) < FEWEST_CMPS_OF_A_LINE:
        # A gather is judged against its neighbours even when they are not to be picked.
        stride = max(width, 3)
        supporting = {index.shifted(cdp, n * stride) for cdp in cdps for n in (-2, -1, 1, 2)}
        reach = 2 * stride * index.step
        supporting = {
            at for at in supporting if not picks[at] and min(abs(at - c) for c in cdps) <= reach
        }
    picker = AutomaticPicker(
        GatherSource(flow.gather, scan), scan, picking, picks, guide, (width + 1) // 2 * index.step
    )
    return picker.pick(cdps, sorted(supporting - set(cdps)), progress)


class ErrorEstimator:
    """Remembers its answers, so that an edit costs only the picks that it changed."""

    def __init__(self) -> None:
        self._estimate = lru_cache(50_000)(self._afresh)

    def at(
        self, flow: Flow, scan: ScanSettings, cdp: int, function: VelocityFunction
    ) -> PickErrors:
        # The velocity range plays no part.
        scan = ScanSettings(1, 2, 1, scan.window, scan.stretch_mute)
        return {pick: self._estimate(flow, scan, cdp, pick) for pick in function}

    def along(
        self, flow: Flow, scan: ScanSettings, picks: PickSet, progress: Progress = silent
    ) -> dict[int, PickErrors]:
        """For every picked CMP that the survey has."""
        cdps = np.intersect1d(picks.cdps, flow.survey.cdps).astype(int).tolist()
        asked = [(cdp, picks[cdp]) for cdp in cdps]
        found = map_pieces(partial(self._at, flow, scan), asked, progress, batch=16)
        return dict(zip(cdps, found, strict=True))

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return ErrorEstimator, ()  # What it remembers stays here.

    def _at(
        self, flow: Flow, scan: ScanSettings, asked: tuple[int, VelocityFunction]
    ) -> PickErrors:
        return self.at(flow, scan, *asked)

    def _afresh(self, flow: Flow, scan: ScanSettings, cdp: int, pick: Pick) -> PickError:
        return estimate_error(flow.gather(cdp), pick, scan)
