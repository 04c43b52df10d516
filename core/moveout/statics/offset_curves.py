"""What the other shots lead one to expect of a shot's first breaks, or of its amplitudes.

    value = curve(|offset|) + shot term + receiver term

is the delay-time model (Gardner, 1939), solved by median polish (Tukey, 1977). The curve is that
of the neighbouring shots, so it follows lateral change and assumes no number of layers.
"""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask
from moveout.runtime import kernel
from moveout.statics.medians import MAD_TO_RMS, group_medians, neighbours, row_medians

_NEIGHBOURS = 8
_PASSES = 4
_MOST_NODES = 400
_LEAST_SIDES = 3  # So many sides of shots must reach an offset, to make a median there.
_MOST_CORRELATION, _LEAST_FREE = 0.9, 0.25
_OUTLIER = 3.0  # Times the scatter. Such a value has half its weight.


@dataclass(frozen=True, eq=False)
class OffsetCurves:
    """`curves` is [shot, node], at multiples of `step` m, and holds nothing of the shot's own.

    `raw` [node] is the whole line's median, with no terms taken out.
    `remains` [shot, trace] is what the curve and the shot term leave to the receiver at `stations`.
    `scatter` is the rms of what nothing explains, and `spread` that of the receiver terms.
    `independence` is the share of a shot's traces that count, since neighbours err together.
    """

    curves: Floats
    raw: Floats
    step: float
    shot_terms: Floats
    receiver_terms: Floats
    stations: Ints
    remains: Floats
    weights: Floats
    totals: Floats
    scatter: float
    spread: float
    independence: float

    def from_others(self, shot: int, stations: Ints) -> tuple[Floats, Floats]:
        """The terms of those stations without this shot's part, and the rms error of a value."""
        first = min(stations.min(), self.stations[shot].min())
        size = max(stations.max(), self.stations[shot].max()) + 1 - first
        own, weights = self.stations[shot] - first, self.weights[shot]
        parts = [np.bincount(own, part, size) for part in (weights, weights * self.remains[shot])]
        weight, total = self.totals[:, stations] - np.array(parts)[:, stations - first]
        weight += (self.scatter / self.spread) ** 2
        return total / weight, self.scatter * np.sqrt(1 + 1 / weight)

    def misfits(self) -> Floats:
        """[shot]: how far, on the whole, its values are from what the other shots predict."""
        weight = self.totals[0][self.stations] - self.weights + (self.scatter / self.spread) ** 2
        terms = (self.totals[1][self.stations] - self.weights * self.remains) / weight
        errors = np.where(self.weights > 0, np.abs(self.remains - terms), np.nan)
        return np.maximum(row_medians(errors), self.scatter / 4)


def fit_offset_curves(
    values: Floats,
    offsets: Floats,
    stations: Ints,
    count: int,
    sources: Floats,
    spacing: float,
    least: float,
) -> OffsetCurves:
    """`values`, signed `offsets` (m) and `stations` are [shot, trace], and `sources` [shot] in m.

    There are `count` stations. `least` is the least scatter to be believed, in the values' unit.
    """
    distances, known = np.abs(offsets), np.isfinite(values)
    reaches = np.nanmax(distances, axis=1)
    longest = min(reaches.max(), 3 * np.median(reaches))
    step = max(spacing / 2, longest / _MOST_NODES)
    nodes = int(longest / step) + 2
    places = np.nan_to_num(distances / step)
    order = np.argsort(np.nan_to_num(offsets, nan=np.inf), axis=1)
    ordered = np.take_along_axis(offsets, order, 1) / step
    near = neighbours(sources, _NEIGHBOURS)
    shot_terms, receiver_terms = np.zeros(len(values)), np.zeros(count)
    for turn in range(_PASSES):
        reduced = values - shot_terms[:, None] - receiver_terms[stations]
        reduced = np.take_along_axis(reduced, order, 1)
        sides = _sides(np.nan_to_num(ordered), np.nan_to_num(reduced), np.isfinite(reduced), nodes)
        whole = _extended(row_medians(sides.reshape(-1, nodes).T, _LEAST_SIDES))
        if turn == 0:
            raw = whole
        curves = np.tile(whole, (len(values), 1))
        # Until the terms are known, a few neighbours' curves would carry their faults.
        if turn >= _PASSES // 2:
            for curve, others in zip(curves, near, strict=True):
                change = row_medians(sides[others].reshape(-1, nodes).T, _LEAST_SIDES) - whole
                if len(there := np.flatnonzero(np.isfinite(change))):
                    curve += np.interp(np.arange(nodes), there, change[there])
        left = values - _along(curves, places)
        shot_terms = np.nan_to_num(row_medians(left - receiver_terms[stations]))
        remains = left - shot_terms[:, None]
        receiver_terms = group_medians(remains[known], stations[known], count)
    errors = remains - receiver_terms[stations]
    # A median fits one value at each station exactly.
    sizes = np.r_[0, np.abs(errors[known & (errors != 0)])]
    # Where few shots share a station, its term takes up much of the error too.
    free = max(1 - len(np.unique(stations[known])) / known.sum(), _LEAST_FREE)
    scatter = max(MAD_TO_RMS * float(np.median(sizes) / np.sqrt(free)), least)
    weights = np.nan_to_num(1 / (1 + (errors / (_OUTLIER * scatter)) ** 4))
    remains = np.nan_to_num(remains)
    totals = [
        np.bincount(stations.ravel(), part.ravel(), count) for part in (weights, weights * remains)
    ]
    spread = max(MAD_TO_RMS * float(np.median(np.abs(remains[known]))), scatter / 2)
    clipped = np.nan_to_num(errors).clip(-2 * scatter, 2 * scatter)
    together = (clipped[:, 1:] * clipped[:, :-1]).sum() / max((clipped**2).sum(), least**2)
    together = min(max(together, 0), _MOST_CORRELATION)
    return OffsetCurves(
        curves, raw, step, shot_terms, receiver_terms, stations, remains, weights,
        np.array(totals), scatter, spread, (1 - together) / (1 + together),
    )  # fmt: skip


def _along(curves: Floats, places: Floats) -> Floats:
    below = places.astype(int).clip(max=curves.shape[1] - 2)
    low, high = (np.take_along_axis(curves, below + k, 1) for k in (0, 1))
    return np.asarray(low + (places - below) * (high - low))


def _extended(curve: Floats) -> Floats:
    """With its gaps filled, and carried straight on at both ends."""
    there, nodes = np.flatnonzero(np.isfinite(curve)), np.arange(len(curve))
    if len(there) < 2:
        return np.zeros(len(curve))
    filled, first, last = np.interp(nodes, there, curve[there]), there[0], there[-1]
    near, far = min(4, last - first), max((last - first) // 4, 1)
    filled += (nodes - first).clip(max=0) * (filled[first + near] - filled[first]) / near
    filled += (nodes - last).clip(min=0) * (filled[last] - filled[last - far]) / far
    # Later extrapolation follows the last step, so that must be the trend's.
    filled[-1] = filled[-2] + (filled[last] - filled[last - far]) / far
    return np.asarray(filled)


@kernel
def _sides(places: Floats, values: Floats, known: Mask, nodes: int) -> Floats:
    """[shot, behind or ahead, node]: `values` between their signed `places`, which are in order."""
    sides = np.full((len(places), 2, nodes), np.nan)
    for shot in range(len(places)):
        last = -1
        for trace in range(places.shape[1]):
            if not known[shot, trace]:
                continue
            low, high = places[shot, last], places[shot, trace]
            if last >= 0 and low < high and low * high >= 0:
                slope = (values[shot, trace] - values[shot, last]) / (high - low)
                first, final = int(np.ceil(low - 0.1)), int(np.floor(high + 0.1))
                for node in range(max(first, 1 - nodes), min(final, nodes - 1) + 1):
                    sides[shot, int(high > 0), abs(node)] = values[shot, last] + slope * (
                        node - low
                    )
            last = trace
    return sides
