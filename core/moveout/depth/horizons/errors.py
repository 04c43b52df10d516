"""The errors of depth, each as a sum of shapes with independent normal weights."""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints
from moveout.data.inverted_field import DRAWS
from moveout.depth.horizons.depth_field import DepthField

# Anisotropy's share of a thickness, which is about -δ: what all of the rock has, and what a layer
# has beyond that, on average and from place to place.
_ALL_ROCK, _BY_LAYER, _BY_PLACE = 0.07, 0.03, 0.008
_LAYERS, _LAYER_LENGTH = 32, 4  # Slabs down to the greatest depth, and how many are alike.
_WEATHERING = 0.15  # In periods: what a well's times have over the line's, at every depth.
_GEOLOGY = 3.0  # In longest offsets: how far δ stays alike.
# In periods, between a tracked peak and its reflector: all along it, from the wavelet's phase, and
# from place to place, from thin beds.
_PHASE, _TUNING = 0.03, 0.01
_STATICS_LEFT = 0.12  # What residual statics leave in time, over their own rms.
_BIAS_SHARE = 0.5  # Of a bias that is foreseen and not corrected, so that it lies within 2σ.
_MOST_BUMPS = 200
FIELD, BY_PLACE = "field", "δ by place"


@dataclass(frozen=True, eq=False)
class Points:
    """Places at `cdps` and `times` (s), whose depths are wanted.

    Those on horizons have the `names` of those, their own `scatter` in time (s), and the `sines`
    of their dips. Others have an empty name.
    """

    cdps: Floats
    times: Floats
    names: NDArray[np.str_]
    scatter: Floats
    sines: Floats

    @classmethod
    def at(cls, cdps: Floats, times: Floats) -> "Points":
        return cls(cdps, times, np.full(len(cdps), ""), np.zeros(len(cdps)), np.zeros(len(cdps)))

    def __getitem__(self, rows: Ints | slice) -> "Points":
        return Points(*(column[rows] for column in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Points"]) -> "Points":
        none = cls.at(np.zeros(0), np.zeros(0))
        columns = zip(*(vars(part).values() for part in (none, *parts)), strict=True)
        return cls(*map(np.concatenate, columns))


@dataclass(frozen=True, eq=False)
class Term:
    """The error at point p is Σ_mk `along`[p, m] `down`[p, k] w[m, k], for unit normal w."""

    name: str
    along: Floats
    down: Floats

    def variance(self) -> Floats:
        return np.asarray(np.square(self.along).sum(axis=1) * np.square(self.down).sum(axis=1))

    def covariance(self, other: "Term") -> Floats:
        """[own point, other's point]"""
        return (self.along @ other.along.T) * (self.down @ other.down.T)

    def draws(self) -> Floats:
        """[point, draw]. The weights follow from the name, so all points share a realisation."""
        if self.name == FIELD:
            return np.asarray(self.down * DRAWS**0.5)
        shape = self.along.shape[1], self.down.shape[1], DRAWS
        weights = np.random.default_rng(zlib.crc32(self.name.encode())).standard_normal(shape)
        found = np.zeros((len(self.along), DRAWS))
        for column, part in zip(self.along.T, weights, strict=True):
            rows = np.flatnonzero(column)
            found[rows] += column[rows, None] * (self.down[rows] @ part)
        return found


def seismic_terms(field: DepthField, points: Points) -> list[Term]:
    """All that the surface data leave in doubt, but for anisotropy.

    Beside the field's own errors, stacking velocity is too fast by 3 (S - 1) X² / (28 v² t²) from
    ray bending, for offsets up to X, and on the stack by up to 1 / cos θ - 1 from dip.
    """
    cdps, times, one = points.cdps, points.times, np.ones((len(points.cdps), 1))
    depth, rms, interval, ratio = (
        field.at(values, cdps, times)
        for values in (field.depth, field.rms, field.interval, field.heterogeneity)
    )
    bending = 3 / 28 * (ratio - 1) * (field.spread / (rms * times).clip(field.spread)) ** 2
    dip = (1 / np.sqrt(1 - points.sines**2) - 1) * (not field.migrated)
    near = _bumps(field, cdps, 0.5)
    terms = [
        Term(FIELD, one, field.errors_at(cdps, times) / np.sqrt(DRAWS)),
        Term("bending", one, (_BIAS_SHARE * bending * depth)[:, None]),
        Term("distortion", near, (field.at(field.distortion, cdps, times) * depth)[:, None]),
        Term("dip", near, (_BIAS_SHARE * dip * depth)[:, None]),
    ]
    local = np.hypot(
        np.hypot(_TUNING * field.period, _STATICS_LEFT * field.statics), points.scatter
    )
    for name in filter(None, np.unique(points.names).tolist()):
        metres = (points.names == name) * interval / 2
        terms.append(Term(f"phase of {name}", one, (metres * _PHASE * field.period)[:, None]))
        terms.append(Term(f"time of {name}", near, (metres * local)[:, None]))
    return terms


def well_terms(field: DepthField, points: Points, lateral: float = 1.0) -> list[Term]:
    """What only a well can show. By δ, each slab of rock is thinner by a share of itself.

    That share varies along the line `lateral` times as much as is usual. Water has no δ.
    """
    cdps, one = points.cdps, np.ones((len(points.cdps), 1))
    floors = field.along(field.floors, cdps)
    rock = field.at(field.depth, cdps, points.times) - floors
    slabs, size = np.arange(_LAYERS), float(field.depth.max()) / _LAYERS
    within = (rock[:, None] - size * slabs).clip(0, size)
    alike = np.exp(-np.abs(slabs - slabs[:, None]) / _LAYER_LENGTH)
    local = lateral * _BY_PLACE * within @ np.linalg.cholesky((1 + alike) / 2)
    late = _WEATHERING * field.period * float(np.median(field.interval[:, 0])) / 2
    return [
        Term("δ", one, within @ np.linalg.cholesky(_ALL_ROCK**2 + _BY_LAYER**2 * alike)),
        Term(BY_PLACE, _bumps(field, cdps, _GEOLOGY), local),
        Term("weathering", one, late * one),
    ]


def _bumps(field: DepthField, cdps: Floats, spreads: float) -> Floats:
    """[point, bump], of unit variance, and correlated over about so many longest offsets."""
    length = max(spreads * field.spread / field.metres / 2, np.ptp(field.cdps) / _MOST_BUMPS)
    centres = np.arange(field.cdps[0] - 2 * length, field.cdps[-1] + 3 * length, length)
    apart = (cdps.clip(*field.cdps[[0, -1]])[:, None] - centres) / length
    bumps = np.exp(-(apart**2) / 2) * (np.abs(apart) < 3.5)
    return np.asarray(bumps / np.linalg.norm(bumps, axis=1, keepdims=True))
