"""How far the seismic depths miss a well, what δ that means, and whether it can be believed."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from moveout.data import Thomsen
from moveout.data.anisotropy import LIMITS
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.horizons.ties import Ties
from moveout.depth.wells.levels import Levels
from moveout.errors import InputError

_SHORTEST = 6  # In periods. A thinner interval's δ is mostly noise.
_POSSIBLE = 0.7, 1.35  # A well's thickness over the seismic one, for δ of 0.5 to -0.22.
_USUAL_DELTA = -0.1, 0.25
_OTHER_DATUM = 3.5  # Standard errors of a mistie that is the same at every depth.
_SLIPS = {
    1 / 0.3048: ("its depths seem to be in feet", "Head their column depth_ft."),
    0.3048: ("its depths seem to be in metres, and not in feet", "Head their column depth_m."),
    2.0: ("its times seem to be one-way", "Head their column owt_s or owt_ms."),
    0.5: ("its times seem to be two-way, and not one-way", "Head their column twt_s or twt_ms."),
}
_DATUM_REMEDY = (
    "Count them from the line's datum, or give the elevation of theirs in a datum_m column."
)


@dataclass(frozen=True)
class Mistie:
    """At a checkshot, or at the `top` of that name. Depths are in m, and the time in s.

    `mistie` is the untied seismic depth less the well's, and `sigma` its standard error.
    """

    well: str
    top: str
    cdp: int
    time: float
    depth: float
    mistie: float
    sigma: float

    @property
    def text(self) -> str:
        size = f", or {self.mistie / self.sigma:+.1f} σ" * bool(self.sigma > 0)
        where = f"{self.top}, at " * bool(self.top) + f"{self.depth:,.1f} m"
        return f"Well {self.well} at {where}: the untied mistie is {self.mistie:+.1f} m{size}"


@dataclass(frozen=True)
class DeltaInterval:
    """Thomsen's δ and its standard error, between two depths of a well, in m."""

    well: str
    top: float
    base: float
    delta: float
    sigma: float

    @property
    def text(self) -> str:
        span = f"{self.top:,.0f} to {self.base:,.0f} m"
        return f"Well {self.well}, {span}: δ is {self.delta:z.3f} ± {self.sigma:.3f}"


def misties_of(levels: Levels, field: DepthField) -> list[Mistie]:
    ties, well = Ties(field, levels.points, levels.depths), levels.well
    sigmas = np.sqrt(np.diagonal(ties.seismic_covariance)) * (1 if field.has_errors else np.nan)
    rows = np.transpose([levels.points.times, levels.depths, ties.seismic - levels.depths, sigmas])
    pairs = zip(levels.names, rows.tolist(), strict=True)
    return [Mistie(well.name, name, well.cdp or 0, *row) for name, row in pairs]


def deltas_of(levels: Levels, field: DepthField) -> list[DeltaInterval]:
    """δ = ((Δz_seismic / Δz_well)² - 1) / 2, from the ground or the sea floor down.

    Intervals end at the deepest level, then at tops, and then at checkshots, as far as they fit.
    """
    ties, cdp = Ties(field, levels.points, levels.depths), np.array([levels.well.cdp or 0.0])
    floor = float(field.along(field.floors, cdp)[0])
    times = np.r_[field.time_of(cdp[0], np.array([floor])), levels.points.times]
    depths, seismic = np.r_[floor, levels.depths], np.r_[floor, ties.seismic]
    covariance, ends = np.pad(ties.seismic_covariance, (1, 0)), [0]
    order = sorted(
        range(1, len(times)), key=lambda n: (n < len(times) - 1, not levels.names[n - 1])
    )
    for n in order:
        if times[n] > times[0] and np.abs(times[ends] - times[n]).min() >= _SHORTEST * field.period:
            ends.append(n)
    found = []
    for a, b in pairwise(sorted(ends)):
        if (own := depths[b] - depths[a]) > 0:
            ratio = (seismic[b] - seismic[a]) / own
            error = np.sqrt(covariance[a, a] + covariance[b, b] - 2 * covariance[a, b]) / own
            values = depths[a], depths[b], (ratio**2 - 1) / 2, ratio * error
            found.append(DeltaInterval(levels.well.name, *map(float, values)))
    return found


def mean_delta(intervals: list[DeltaInterval], source: str) -> Thomsen:
    """Against depth: the wells' mean by 1 / σ², within what is physical. Water has none."""
    if not intervals:
        raise InputError(
            "No well gives δ.", "Add checkshots, or tops that are named as horizons are."
        )
    edges = np.unique([depth for each in intervals for depth in (each.top, each.base)])
    depths, values = ([0.0, 0.999 * edges[0]], [0.0, 0.0]) if edges[0] > 0 else ([], [])
    for top, base in pairwise(edges.tolist()):
        if over := [each for each in intervals if each.top <= top and base <= each.base]:
            mean = np.average([e.delta for e in over], weights=[e.sigma**-2 for e in over])
            depths += [top + 0.01 * (base - top), base - 0.01 * (base - top)]
            values += [round(float(np.clip(mean, *LIMITS["delta"])), 4)] * 2
    return Thomsen((tuple(values),), tuple(round(float(z), 4) for z in depths), source=source)


def check_well(levels: Levels, field: DepthField) -> str:
    """Refuse one whose depths no anisotropy explains. Returns a warning, or nothing."""
    well, ties = levels.well, Ties(field, levels.points, levels.depths)
    if not len(levels.depths):
        if well.checkshots and well.checkshots[0][0] > field.time.end:
            cause = (
                f"Well {well.name}'s times are all later than the line's end, {field.time.end:g} s."
            )
            raise InputError(cause, "If they are in ms, head their column time_ms.")
        return f"Well {well.name} ties nothing: it has no checkshots, nor a top named as a horizon."
    own, seismic = levels.depths, ties.seismic
    # A slope is free of the datum, where the levels span enough to give one.
    spanned = np.ptp(seismic) > 0.2 * seismic.max()
    ratio = np.polyfit(seismic, own, 1)[0] if spanned else own.sum() / seismic.sum()
    deepest = f"it has {own[-1]:,.0f} m where the line has {seismic[-1]:,.0f} m"
    if not _POSSIBLE[0] < ratio < _POSSIBLE[1]:
        slip = min(_SLIPS, key=lambda each: abs(np.log(max(ratio, 1e-9) / each)))
        why, remedy = _SLIPS[slip]
        if not 0.8 < ratio / slip < 1.15:
            why, remedy = "they may be counted from another datum", _DATUM_REMEDY
        elif not spanned:
            why += ", or else it has another datum"
        raise InputError(f"No anisotropy explains well {well.name}: {deepest}, so {why}.", remedy)
    weights = np.linalg.solve(ties.covariance(), np.ones(len(own)))
    offset = weights @ (own - seismic) / weights.sum()
    if spanned and abs(offset) * np.sqrt(weights.sum()) > _OTHER_DATUM:
        raise InputError(
            f"Well {well.name}'s depths seem to be counted from another datum, about "
            f"{abs(offset):,.0f} m {'above' if offset > 0 else 'below'} the line's.",
            _DATUM_REMEDY,
        )
    if not _USUAL_DELTA[0] < (delta := (ratio**-2 - 1) / 2) < _USUAL_DELTA[1]:
        return (
            f"Well {well.name} gives a rare δ of {delta:.2f}: {deepest}. Check its datum and place."
        )
    return ""
