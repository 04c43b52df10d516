"""Medians over rows, groups and neighbouring shots."""

import numpy as np

from moveout.data import Floats, Ints

MAD_TO_RMS = 1.4826
_TREND_NEIGHBOURS = 14
_WILD = 4.0  # Times the scatter. Such a value says nothing of its neighbours'.


def neighbours(x: Floats, count: int) -> Ints:
    """[shot, count]: the other shots that come next to each along the line, or all if fewer."""
    order, count = np.argsort(x, kind="stable"), min(count, len(x) - 1)
    rank = np.argsort(order)[:, None]
    ranks = (rank - count // 2).clip(0, len(x) - 1 - count) + np.arange(count)
    return np.asarray(order[ranks + (ranks >= rank)])


def running_trend(x: Floats, values: Floats, least: float) -> tuple[Floats, Floats, float]:
    """What each value's neighbours foretell of it, by a line through their medians (Theil, 1950).

    Also gives how much of that is the line's slope, which matters at the ends, and the rms error.
    Wild values are left out, but none that is within a few times `least` of the trend.
    """
    near = neighbours(x, _TREND_NEIGHBOURS)
    half, away = near.shape[1] // 2, x[near] - x[:, None]
    apart = away[:, -half:] - away[:, :half]
    apart[apart == 0] = np.nan
    trend = np.full(len(x), np.median(values))
    for _ in range(3):
        scatter = max(MAD_TO_RMS * float(np.median(np.abs(values - trend))), least)
        tame = np.abs(values - trend) < _WILD * scatter
        others = np.where(tame, values, np.nan)[near]
        slopes = np.nan_to_num(row_medians((others[:, -half:] - others[:, :half]) / apart, 3))
        local = row_medians(others - slopes[:, None] * away, 3)
        trend = np.where(np.isfinite(local), local, trend)
    # A few values can agree by chance.
    scatter = np.sqrt(np.mean((values - trend)[tame] ** 2)) * (1 + 2 / np.sqrt(tame.sum()))
    return trend, np.abs(slopes * np.median(away, axis=1)), float(scatter)


def row_medians(table: Floats, least: int = 1) -> Floats:
    """Of each row's numbers, and NaN where there are fewer than `least`."""
    ordered, counts, rows = np.sort(table), np.isfinite(table).sum(axis=1), np.arange(len(table))
    middles = (ordered[rows, (counts - 1) // 2] + ordered[rows, counts // 2]) / 2
    return np.where(counts >= least, middles, np.nan)


def group_medians(values: Floats, groups: Ints, count: int) -> Floats:
    """Of the values in each of `count` groups, and zero for an empty one."""
    sizes = np.bincount(groups, minlength=count)
    ordered, starts = np.r_[values[np.lexsort((values, groups))], 0], sizes.cumsum() - sizes
    middles = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    return np.where(sizes > 0, middles, 0.0)
