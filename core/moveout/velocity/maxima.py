"""Maxima between samples."""

import numpy as np

from moveout.data import Floats, Samples

_MAX_SHIFT = 1.5  # In cells. A vertex farther out lies beyond the nine that were fitted.


def climb(values: Samples, at: int, first: int, last: int) -> float:
    """The index of the maximum uphill from `at`, within `first` to `last`.

    A parabola through the three samples a, b, c there moves it by (a - c) / (2 (a - 2 b + c)).
    """
    first, last = max(first, 0), min(last, len(values) - 1)
    while at < last and values[at + 1] > values[at]:
        at += 1
    while at > first and values[at - 1] > values[at]:
        at -= 1
    if not first < at < last:
        return at
    before, peak, after = map(float, values[at - 1 : at + 2])
    curvature = before - 2 * peak + after
    return at + 0.5 * (before - after) / curvature if curvature < 0 else at


def peak_2d(maps: Samples) -> tuple[Floats, Floats]:
    """The fractional row and column of the maximum of each of `maps[map, row, column]`.

    It is one Newton step -H⁻¹ g from the largest cell, by central differences, or else that cell.
    """
    count, height, width = maps.shape
    top = np.divmod(maps.reshape(count, -1).argmax(axis=1), width)
    row, column = top[0].clip(1, height - 2), top[1].clip(1, width - 2)

    def at(down: int, right: int) -> Floats:
        return np.asarray(maps[np.arange(count), row + down, column + right], np.float64)

    gy, gx = (at(1, 0) - at(-1, 0)) / 2, (at(0, 1) - at(0, -1)) / 2
    yy, xx = at(1, 0) + at(-1, 0) - 2 * at(0, 0), at(0, 1) + at(0, -1) - 2 * at(0, 0)
    xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    determinant = xx * yy - xy**2
    concave = (yy < 0) & (determinant > 0)
    determinant[~concave] = 1
    down, right = (xy * gx - xx * gy) / determinant, (xy * gy - yy * gx) / determinant
    concave &= (np.abs(down) < _MAX_SHIFT) & (np.abs(right) < _MAX_SHIFT)
    return np.where(concave, row + down, top[0]), np.where(concave, column + right, top[1])
