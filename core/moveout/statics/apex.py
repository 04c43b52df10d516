"""What each shot shows by itself: its source is where the breaks are earliest and loudest."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Mask
from moveout.statics.spreads import Spreads

_TIP = 6  # Traces that make an apex.
_EDGE = 2  # An apex among so many traces at an end may lie anywhere beyond it.
_CLEAR = 2.0  # An apex's height, over the second differences from trace to trace.
_LEAST_CONTRAST = 0.4  # In log amplitude. Balanced traces have less.
_TOLERANCE, _CLOSE = 1.5, 0.7  # Stations: for one apex alone, and for two that must agree.


@dataclass(frozen=True, eq=False)
class Apexes:
    """[shot]: the reversals and the moves (m) that put each source at its earliest breaks.

    `symmetric` shots fit either way round. Where `confirmed`, the amplitudes ask for the same.
    `tips` [stated or reversed, shot] is the move to where both peak, and NaN if they differ.
    The apex of a `lost` shot is at an end of its spread, and either way round its source is not.
    """

    turned: Mask
    moves: Floats
    symmetric: Mask
    confirmed: Mask
    tips: Floats
    lost: Mask


def find_apexes(spreads: Spreads) -> Apexes:
    count, spacing = len(spreads.sources), spreads.spacing
    # [stated or reversed, shot, least or most]: how far the source would have to move.
    early, loud = np.full((2, 2, count, 2), np.nan)
    for shot in range(count):
        x = spreads.receivers[:, shot].real - spreads.sources[shot].real
        early[:, shot] = _apex(x, spreads.times[shot], 0.0, spacing)
        loud[:, shot] = _apex(x, -spreads.levels[shot], _LEAST_CONTRAST, spacing)
    middles, loudest = _middles(early), _middles(loud)
    inside = np.isfinite(middles[0])
    tips = np.where(abs(middles - loudest) < _CLOSE * spacing, (middles + loudest) / 2, np.nan)
    # A source off the line has a blunt apex.
    track = spreads.stations[spreads.nearest_station(spreads.sources.real)]
    slack = _TOLERANCE * spacing + np.abs((spreads.sources - track).imag)
    wrong = (early[..., 0] > slack) | (early[..., 1] < -slack)
    turned = wrong[0] & ~wrong[1]
    moves = np.where(wrong.all(axis=0) & inside, middles[0], 0.0)
    low, high = loud[turned.astype(int), np.arange(count)].T
    confirmed = (low - spacing < moves) & (moves < high + spacing)
    confirmed &= (loud[0, :, 0] > spacing) | (loud[0, :, 1] < -spacing)
    along = spreads.receivers[0].real
    centred = abs((np.nanmin(along, 1) + np.nanmax(along, 1)) / 2 - spreads.sources.real) < slack
    symmetric = (wrong[0] == wrong[1]) & (centred | (abs(middles[0] - middles[1]) < slack))
    return Apexes(turned, moves, symmetric, confirmed, tips, wrong.all(axis=0) & ~inside)


def _middles(bounds: Floats) -> Floats:
    return np.asarray(np.where(np.isfinite(bounds), bounds, np.nan).mean(axis=-1))


def _apex(x: Floats, values: Floats, contrast: float, spacing: float) -> Floats:
    """[way round, 2]: bounds on the x[way round, trace] where `values` are least, or NaN."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < _TIP:
        return np.full((2, 2), np.nan)
    x, raw = x[:, known], values[known]
    smooth = np.sort([np.r_[raw[1], raw[:-1]], raw, np.r_[raw[1:], raw[-2]]], axis=0)[1]
    order = np.argsort(smooth, kind="stable")
    height = smooth[order[3 * len(order) // 4]] - smooth[order[0]]
    if height <= max(contrast, _CLEAR * np.median(np.abs(np.diff(raw, 2)))):
        return np.full((2, 2), np.nan)
    if order[0] < _EDGE or order[0] >= len(known) - _EDGE:
        inner, outer = (_EDGE, 0) if order[0] < _EDGE else (-1 - _EDGE, -1)
        return np.sort(np.c_[x[:, inner], np.copysign(np.inf, x[:, outer] - x[:, inner])])
    tip = order[:_TIP]
    weights = smooth[tip[-1]] - smooth[tip] + 1e-6 * height
    # Where the tip is cut off or has no picks, the apex is somewhere in the gap.
    doubt = np.maximum(np.ptp(x[:, tip], axis=1) - (_TIP + 1) * spacing, 0) / 2
    centre = x[:, tip] @ weights / weights.sum()
    return np.asarray(np.c_[centre - doubt, centre + doubt])
