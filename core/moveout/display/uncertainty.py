"""Uncertainty maps made ready to draw and to sum up."""

import math
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Samples, significant
from moveout.display.panel import Panel, line_panel
from moveout.display.settings import UncertaintyDisplay
from moveout.migration.plan import MigrationPlan
from moveout.migration.uncertainty import Quantity, UncertaintyMaps
from moveout.runtime import scipy
from moveout.spectra import SEMBLANCE

_BINS = 48
_PITCH, _ROW, _HALF_LENGTH = 26, 24, 11  # Of the vectors, in pixels.


def section_panel(plan: MigrationPlan, samples: Samples) -> Panel:
    return line_panel(samples, plan.cdps, plan.time)


@dataclass(frozen=True, eq=False)
class MapPanel:
    """`panel` is filled out past the signal, for interpolation. `ridges` are on reflectors."""

    panel: Panel
    ridges: Samples

    @classmethod
    def of(cls, maps: UncertaintyMaps, values: Samples) -> "MapPanel":
        known = np.nan_to_num(values, nan=0.0, posinf=0.0)
        filled = np.where(maps.signal, known, scipy.ndimage.maximum_filter(known, 5))
        return cls(section_panel(maps.plan, filled), known[maps.ridges])

    def quantile(self, share: float) -> float:
        return float(np.quantile(self.ridges, share)) if len(self.ridges) else 0.0

    def share_above(self, limit: float) -> float:
        return float(np.mean(self.ridges > limit)) if len(self.ridges) else 0.0

    def histogram(self, top: float) -> tuple[Floats, Floats]:
        """Edges, and per cent of the reflectors in each bin. The last holds all above `top` too."""
        counts, edges = np.histogram(np.minimum(self.ridges, top), _BINS, (0, top))
        return edges, 100 * counts / max(len(self.ridges), 1)


@dataclass(frozen=True, eq=False)
class MapComparison:
    """One quantity by conventional and by weighted semblance, on a scale from 0 to `top`."""

    maps: UncertaintyMaps
    quantity: Quantity
    measure: str
    conventional: MapPanel
    weighted: MapPanel
    ratio: MapPanel
    no_signal: Panel
    top: float

    @classmethod
    def of(cls, maps: UncertaintyMaps, quantity: Quantity, measure: str) -> "MapComparison":
        plain, weighted = (maps.of(quantity, each) for each in (SEMBLANCE, measure))
        spread = quantity.along("v")  # The slopes cancel, and may be zero.
        below = np.maximum(maps.of(spread, SEMBLANCE), np.float32(1e-20))
        both = MapPanel.of(maps, plain), MapPanel.of(maps, weighted)
        # A few poor corners, such as the line's ends, must not take the whole scale.
        most = max(min(each.quantile(0.95), 3 * each.quantile(0.7)) for each in both)
        top = significant(1.1 * most) or 1.0
        ratio = MapPanel.of(maps, (maps.of(spread, measure) / below).astype(np.float32))
        no_signal = section_panel(maps.plan, (~maps.signal).astype(np.float32))
        return cls(maps, quantity, measure, *both, ratio, no_signal, top)

    def above(self, which: MapPanel, limit: float) -> Panel:
        """1 where there is signal and `which` passes the limit."""
        too_much = self.maps.signal & (which.panel.samples > limit)
        return section_panel(self.maps.plan, too_much.astype(np.float32))


@dataclass(frozen=True, eq=False)
class UncertaintyVectors:
    """Uncertainty vectors on the reflectors: their places, and half lengths in CDPs and s."""

    places: Floats
    cdps: Floats
    times: Floats
    across: Floats
    down: Floats
    strengths: Floats

    @classmethod
    def of(cls, maps: UncertaintyMaps, quantity: Quantity, measure: str) -> "UncertaintyVectors":
        plan, (places, rows) = maps.plan, np.nonzero(maps.ridges)
        across, down = (maps.on_reflectors(quantity.along(way), measure) for way in "xt")
        columns = (
            places,
            plan.cdps[places],
            plan.time.values[rows],
            across * cdps_per_metre(plan),
            down,
            maps.envelope[maps.ridges],
        )
        return cls(*np.array(columns, np.float64))

    def thinned(self, pixels_per_midpoint: float, pixels_per_second: float) -> "UncertaintyVectors":
        """The strongest, so few that they do not touch. Zooming in adds others between."""
        stride = 2 ** max(math.ceil(math.log2(_PITCH / pixels_per_midpoint)), 0)
        kept = np.flatnonzero(self.places % stride == 0)
        places, rows = self.places[kept], self.times[kept] * pixels_per_second
        strengths, shown = self.strengths[kept], np.ones(len(kept), bool)
        for lag in range(1, len(kept)):
            close = (places[lag:] == places[:-lag]) & (rows[lag:] - rows[:-lag] < _ROW)
            if not close.any():
                break
            rising = strengths[lag:] > strengths[:-lag]
            shown[:-lag] &= ~(close & rising)
            shown[lag:] &= ~(close & ~rising)
        kept = kept[shown]
        return UncertaintyVectors(*(column[kept] for column in vars(self).values()))

    def exaggeration(self, pixels_per_cdp: float, pixels_per_second: float) -> float:
        """A round factor with which most are of a readable length. Give 0 for a way not shown."""
        lengths = np.maximum(self.across * pixels_per_cdp, self.down * pixels_per_second)
        typical = float(np.quantile(lengths, 0.8)) if len(lengths) else 0.0
        return round_below(_HALF_LENGTH / typical) if typical > 1e-4 else 1.0


@dataclass(frozen=True)
class UncertaintyPanels:
    """`excess` marks what passes the limit: conventional, weighted, and by the picked spectrum."""

    comparison: MapComparison
    vectors: UncertaintyVectors
    excess: tuple[Panel, ...]

    @classmethod
    def of(
        cls, maps: UncertaintyMaps, shown: UncertaintyDisplay, picked_on: str
    ) -> "UncertaintyPanels":
        both = MapComparison.of(maps, shown.quantity, shown.weighted)
        vectors = UncertaintyVectors.of(maps, shown.vector_quantity, picked_on)
        if not (limit := shown.limit):
            return cls(both, vectors, ())
        own = MapComparison.of(maps, shown.quantity, picked_on).weighted
        excess = (both.above(each, limit) for each in (both.conventional, both.weighted, own))
        return cls(both, vectors, tuple(excess))


def cdps_per_metre(plan: MigrationPlan) -> float:
    return float(plan.cdps[1] - plan.cdps[0]) / plan.spacing


def round_below(value: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that does not pass `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return max(step * decade for step in (1, 2, 5) if step * decade <= value * (1 + 1e-9))
