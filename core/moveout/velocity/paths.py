"""Which peaks are the primaries: the best path through them, and any that is nearly as good."""

import math
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel, scipy
from moveout.velocity.peaks import Peaks

_STEP = 0.01  # In ln v.
_ROWS, _ROWS_A_LINK = 160, 5
# ln (v_int / v_rms): its usual value and spread, and its limits.
_USUAL, _SPREAD, _LEAST, _MOST = 0.2, 0.2, -0.55, 1.0
# Being a spread off all down a record costs this share of its events, of which so many count.
_COST, _FEWEST, _MOST_EVENTS = 0.15, 5, 40
# A rival would win if the field's events counted so much, or so much where it was chosen by hand.
_HANDICAP = 0.4, 4.0
_MIN_RIVAL = 0.7  # What its own events must be worth.
_APART = 0.04  # In ln v. Nearer paths are one answer, as are those within a peak's width.


@dataclass(frozen=True, eq=False)
class PathGrid:
    """Cells of time down to `end` (s), and of ln v from `slowest` to `fastest` (m/s)."""

    end: float
    slowest: float
    fastest: float

    @property
    def times(self) -> Floats:
        return self.end / _ROWS * np.arange(1.0, _ROWS + 2)

    @property
    def logs(self) -> Floats:
        return np.arange(math.log(self.slowest), math.log(self.fastest) + _STEP, _STEP)

    def rewards(
        self, times: Floats, velocities: Floats, widths: Floats, weights: Floats
    ) -> Samples:
        """[time, ln v]: the weight of each peak, under a bell of about its width."""
        cells = np.zeros((_ROWS + 1, len(self.logs)), np.float32)
        centres, spreads = np.log(velocities / self.slowest) / _STEP, 0.35 * widths / _STEP
        _add_bells(self._rows(times), centres, spreads.clip(1.2, 8), weights, cells)
        return cells

    def best_velocities(self, rewards: Samples, times: Floats) -> Floats:
        logs = self.logs[self._best_path(rewards)]
        smooth = scipy.ndimage.uniform_filter1d(logs, _ROWS_A_LINK, mode="nearest")
        return np.asarray(np.exp(np.interp(times, self.times, smooth)))

    def _best_path(self, rewards: Samples) -> Ints:
        """The column of each row."""
        cost = _COST * float(rewards.max(axis=1).clip(0, 1).sum().clip(_FEWEST, _MOST_EVENTS))
        links = _climb(rewards, self.times[::_ROWS_A_LINK], cost)
        rows = np.arange(_ROWS + 1)
        return np.asarray(np.rint(np.interp(rows, rows[::_ROWS_A_LINK], links)), np.int64)

    def rival(self, rewards: Samples, field: Floats, peaks: Peaks, chosen: bool = False) -> Floats:
        """ln v of each row where a path other than `field`'s fits too, and NaN elsewhere.

        To a field that was `chosen` by hand, only a path that fits far better is a rival.
        """
        best = np.rint(np.log(field / self.slowest) / _STEP).astype(int).clip(0, len(self.logs) - 1)
        sums, weights = (
            (
                scipy.ndimage.gaussian_filter1d(
                    np.bincount(self._rows(peaks.time), each, _ROWS + 1), 8.0
                )
                for each in (peaks.weight * peaks.width.clip(0, 0.4), peaks.weight)
            )
            if len(peaks)
            else np.zeros((2, _ROWS + 1))
        )
        widths = (0.7 * sums / weights.clip(1e-9)).clip(_APART)
        rows, columns, logs = np.arange(_ROWS + 1), np.arange(rewards.shape[1]), self.logs
        near = np.abs(columns - best[:, None]) * _STEP < widths[:, None]
        dimmed = np.where(near & (rewards > 0), np.float32(_HANDICAP[chosen]) * rewards, rewards)
        other = self._best_path(dimmed)
        apart = np.abs(other - best) * _STEP
        stretch = np.cumsum(np.diff(apart > widths / 3, prepend=False))
        own = np.where(
            apart > widths, rewards[rows, other] - rewards[rows, (other + best) // 2], 0
        ).clip(0)
        return np.where(np.bincount(stretch, own)[stretch] > _MIN_RIVAL, logs[other], np.nan)

    def _rows(self, times: Floats) -> Ints:
        return np.asarray((np.rint(times * _ROWS / self.end) - 1).clip(0, _ROWS), np.int64)


@kernel
def _add_bells(
    rows: Ints, centres: Floats, widths: Floats, weights: Floats, cells: Samples
) -> None:
    for n in range(len(rows)):
        first, last = int(centres[n] - 3 * widths[n]), int(centres[n] + 3 * widths[n]) + 1
        for column in range(max(first, 0), min(last + 1, cells.shape[1])):
            cells[rows[n], column] += weights[n] * math.exp(
                -0.5 * ((column - centres[n]) / widths[n]) ** 2
            )


@kernel
def _climb(rewards: Samples, times: Floats, price: float) -> Ints:
    """By dynamic programming, the column at each of `times` that gives the greatest total.

    ln v is linear between them, and each link costs by Dix's interval velocity.
    """
    count = rewards.shape[1]
    total, before = np.zeros((len(times), count)), np.zeros((len(times), count), np.int64)
    gained = np.empty(count, np.float32)
    total[0] = rewards[0]
    for n in range(1, len(times)):
        total[n] = -np.inf
        for jump in range(-count + 1, count):
            squared = (math.exp(2 * jump * _STEP) * times[n] - times[n - 1]) / (
                times[n] - times[n - 1]
            )
            ratio = math.log(max(squared, 1e-9)) / 2 - jump * _STEP / 2
            if jump and not _LEAST < ratio < _MOST:
                continue
            off = ((ratio - _USUAL) / _SPREAD) ** 2
            cost = price / len(times) * (off if ratio < _USUAL else 2 * math.log1p(off / 2))
            first, stop = max(-jump, 0), min(count - jump, count)
            gained[:] = -cost
            for k in range(1, _ROWS_A_LINK + 1):
                row = rewards[(n - 1) * _ROWS_A_LINK + k, first + round(jump * k / _ROWS_A_LINK) :]
                for column in range(stop - first):
                    gained[column] += row[column]
            for start in range(first, stop):
                value = total[n - 1, start] + gained[start - first]
                if value > total[n, start + jump]:
                    total[n, start + jump], before[n, start + jump] = value, start
    path = np.empty(len(times), np.int64)
    path[-1] = total[-1].argmax()
    for n in range(len(times) - 1, 0, -1):
        path[n - 1] = before[n, path[n]]
    return path
