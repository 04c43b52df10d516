"""A line's first breaks with their geometry, both as stated and with each spread reversed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Mask, Positions
from moveout.data.shots import Shot
from moveout.runtime import cached_property
from moveout.statics.first_breaks import FirstBreaks

_MOST_DEAD = 0.5  # If a shot's traces have more gaps than this share, they are not one record.


@dataclass(frozen=True, eq=False)
class Spreads:
    """Arrays are [shot, trace], and shorter shots are filled out with NaN.

    `heights` (m) is how much more or less than usual each source stands above its nearest receiver.
    `times` are in s and `levels` are log amplitudes. `receivers` has a first axis more: as stated,
    and reversed. `spacing` is the receivers' in m. `period` is the dominant one, and `start` the
    time of the first sample, in s.
    """

    sources: Positions
    heights: Floats
    times: Floats
    levels: Floats
    receivers: Positions
    spacing: float
    period: float
    start: float

    @classmethod
    def of(cls, shots: Sequence[Shot], picks: Sequence[FirstBreaks], start: float) -> "Spreads":
        stated = _filled([shot.receivers for shot in shots])
        mirrored = [
            _reversed(shot.receivers, *channels)
            for shot, channels in zip(shots, _channels(shots), strict=True)
        ]
        amplitudes = _filled([pick.amplitudes for pick in picks])
        steps = np.abs(np.diff(stated))
        return cls(
            np.array([shot.source for shot in shots], complex),
            _heights(shots),
            _filled([pick.times for pick in picks]),
            np.log(np.where(amplitudes > 0, amplitudes, np.nan)),
            np.array([stated, _filled(mirrored)]),
            float(np.median(steps[steps > 0])),
            float(np.median([pick.period for pick in picks])),
            start,
        )

    @cached_property
    def stations(self) -> Positions:
        """The receivers' places, in order. Those within half a spacing are taken as one."""
        places = self.receivers[0][np.isfinite(self.receivers[0])]
        cells = np.unique(np.rint(2 * places.real / self.spacing), return_inverse=True)[1]
        sums = np.bincount(cells, places.real) + 1j * np.bincount(cells, places.imag)
        return np.asarray(sums / np.bincount(cells))

    @cached_property
    def receiver_stations(self) -> Ints:
        """[stated or reversed, shot, trace]: indices of `stations`."""
        return self.nearest_station(self.receivers.real)

    def nearest_station(self, x: Floats) -> Ints:
        along = self.stations.real
        return np.searchsorted((along[1:] + along[:-1]) / 2, x)

    def moved(self, sources: Positions, moves: Floats) -> Positions:
        """A source that moves along the line keeps its distance from the receivers' track."""
        x, track = sources.real, (self.stations.real, self.stations.imag)
        across = np.interp(x + moves, *track) - np.interp(x, *track)
        return np.asarray(sources + moves + 1j * across)

    def mended(self, turned: bool, move: float) -> "Spreads":
        """With every spread reversed, or every source moved by so many m."""
        sources = self.moved(self.sources, np.array([move]))
        return replace(self, sources=sources, receivers=self.receivers[:: -1 if turned else 1])

    def geometry(self, turned: Mask, moves: Floats) -> tuple[Positions, Floats, Ints]:
        """Sources, signed offsets and receiver stations, with those reversals and moves (m)."""
        chosen = turned.astype(int), np.arange(len(turned))
        sources = self.moved(self.sources, moves)
        reach = self.receivers[chosen] - sources[:, None]
        return sources, np.copysign(np.abs(reach), reach.real), self.receiver_stations[chosen]


def _heights(shots: Sequence[Shot]) -> Floats:
    sources = np.array([shot.source_elevation for shot in shots])
    beside = np.array([shot.receiver_elevations[np.abs(shot.offsets).argmin()] for shot in shots])
    rises = np.nan_to_num(np.where(sources * beside == 0, 0, sources - beside))
    return np.asarray(np.abs(rises - np.median(rises)))


def _filled(rows: Sequence[NDArray[Any]]) -> NDArray[Any]:
    table = np.full((len(rows), max(map(len, rows))), np.nan, np.result_type(rows[0], float))
    for row, values in zip(table, rows, strict=True):
        row[: len(values)] = values
    return table


def _channels(shots: Sequence[Shot]) -> list[tuple[Ints, int]]:
    """Each shot's channels from 0, and the last one. Dead traces show as gaps in `traces`."""
    firsts, lasts = np.array([shot.traces[[0, -1]] for shot in shots]).T
    length = max(int(np.median(np.diff(firsts))), 1) if len(shots) > 2 else 1
    if np.array_equal(firsts // length, lasts // length):
        # Records of one length also show a dead channel at either end.
        low, high = (firsts % length).min(), (lasts % length).max()
        found = [(shot.traces % length - low, int(high - low)) for shot in shots]
    else:
        found = [(shot.traces - shot.traces[0], int(np.ptp(shot.traces))) for shot in shots]
    return [
        (channels, last)
        if (np.diff(channels) > 0).all() and len(channels) > _MOST_DEAD * last
        else (np.arange(len(channels)), len(channels) - 1)
        for channels, last in found
    ]


def _reversed(receivers: Positions, channels: Ints, last: int) -> Positions:
    """Where each channel was if the cable lay the other way round."""
    step = np.median(np.diff(receivers.real) / np.diff(channels))
    bends = receivers - step * channels
    return np.asarray(np.interp(last - channels, channels, bends) + step * (last - channels))
