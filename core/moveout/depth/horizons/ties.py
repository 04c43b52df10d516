"""Depths at any points, tied to wells by kriging their misties."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from moveout.data import Floats
from moveout.data.inverted_field import DRAWS
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.horizons.errors import BY_PLACE, Points, Term, seismic_terms, well_terms
from moveout.runtime import cached_property

_WELL_ERROR = 0.015  # In periods: of a checkshot's time, and as much in depth for a top.
_WIDENINGS = 1.0, 2.0, 4.0, 8.0  # Of that, and of the change in δ along the line.


@dataclass(frozen=True, eq=False)
class Ties:
    """Wells have these `depths` (m) at the `points`. With none, depths are the field's own.

    With C the covariance of all the errors of depth, anisotropy among them, and R the wells' own,
    a point p gains K m from the misties m, where K = C[p, w] (C[w, w] + R)⁻¹. Its variance falls
    to C[p, p] - K C[w, p], and each realisation is corrected by its own misties in the same way.
    """

    field: DepthField
    points: Points
    depths: Floats

    @cached_property
    def seismic(self) -> Floats:
        """The field's depths at the wells' points."""
        return self.field.at(self.field.depth, self.points.cdps, self.points.times)

    @cached_property
    def seismic_covariance(self) -> Floats:
        """Of the misties, if there were no anisotropy. Untied error bars stand for this."""
        return np.asarray(np.diag(self._noise**2) + _among(seismic_terms(self.field, self.points)))

    def covariance(self, noise: float = 1.0, lateral: float = 1.0) -> Floats:
        """C[w, w] + R, with the wells' errors and δ's changes so many times the usual."""
        more = np.diag((noise**2 - 1) * self._noise**2) + (lateral**2 - 1) * self._by_wells[1]
        return np.asarray(self.seismic_covariance + self._by_wells[0] + more)

    def at(self, points: Points) -> tuple[Floats, Floats, Floats]:
        """Depth, its standard error, and [point, draw]: its error in each realisation."""
        terms = self._terms(points)
        depth = self.field.at(self.field.depth, points.cdps, points.times)
        variance = np.sum([term.variance() for term in terms], axis=0)
        errors = np.sum([term.draws() for term in terms], axis=0)
        if len(self.depths):
            own = self._own
            cross = np.sum([t.covariance(own[t.name]) for t in terms if t.name in own], axis=0)
            gain = np.linalg.solve(self.covariance(*self._widened), cross.T).T
            depth = depth + gain @ (self.depths - self.seismic)
            variance -= (gain * cross).sum(axis=1)
            errors -= gain @ self._misties_drawn
        return depth, np.sqrt(variance.clip(0)), errors

    @cached_property
    def _noise(self) -> Floats:
        interval = self.field.at(self.field.interval, self.points.cdps, self.points.times)
        return (interval * _WELL_ERROR * self.field.period / 2).clip(1e-4)

    @cached_property
    def _by_wells(self) -> tuple[Floats, Floats]:
        terms = well_terms(self.field, self.points)
        return _among(terms), _among([term for term in terms if term.name == BY_PLACE])

    @cached_property
    def _widened(self) -> tuple[float, float]:
        """Wells that disagree with themselves, or with each other, widen the errors to suit."""
        misties = self.depths - self.seismic

        def cost(factors: tuple[float, float]) -> float:
            covariance = self.covariance(*factors)
            fit = misties @ np.linalg.solve(covariance, misties) + np.linalg.slogdet(covariance)[1]
            return float(fit + np.square(np.log(factors)).sum())

        return min(product(_WIDENINGS, _WIDENINGS), key=cost)

    def _terms(self, points: Points) -> list[Term]:
        tied = well_terms(self.field, points, self._widened[1]) if len(self.depths) else []
        return seismic_terms(self.field, points) + tied

    @cached_property
    def _own(self) -> dict[str, Term]:
        return {term.name: term for term in self._terms(self.points)}

    @cached_property
    def _misties_drawn(self) -> Floats:
        noise = np.random.default_rng(0).standard_normal((len(self.depths), DRAWS))
        drawn = np.sum([term.draws() for term in self._own.values()], axis=0)
        return np.asarray(drawn + self._widened[0] * self._noise[:, None] * noise)


def _among(terms: list[Term]) -> Floats:
    return np.asarray(np.sum([term.covariance(term) for term in terms], axis=0))
