"""Maps of spectral width and of standard error, in velocity, time and position."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from moveout.data import InvertedField, Mask, PickSet, Samples
from moveout.migration.cubes import Cubes
from moveout.migration.image import blocks, fold_along, slice_along, velocities_of
from moveout.migration.plan import MigrationPlan
from moveout.migration.slopes import SLOPE_MARGIN, slopes
from moveout.runtime import Progress, run_chunks, scipy, silent
from moveout.spectra import ScanSettings
from moveout.spectra.width import Moments

# Signal is at least this fraction of the strong events, in the line and within a few windows.
_OVERALL_FLOOR, _NEARBY_FLOOR, _NEARBY_WINDOWS = 0.04, 0.15, 3
_STRONG = 0.995  # The quantile of the envelope that stands for strong events, ignoring spikes.
# Signal has this many times the semblance of noise, 1 / fold, or else this much at low fold.
_MIN_OVER_NOISE, _ENOUGH_SEMBLANCE = 4, 0.6
# A reflector has signal at this share of so many midpoints in a row, unlike a speck of noise.
_CONTINUOUS, _REFLECTOR_MIDPOINTS = 0.8, 11


class Quantity(StrEnum):
    WIDTH_V = "width_v"
    WIDTH_T = "width_t"
    WIDTH_X = "width_x"
    SIGMA_V = "sigma_v"
    SIGMA_T = "sigma_t"
    SIGMA_X = "sigma_x"

    @property
    def is_width(self) -> bool:
        return self.startswith("width")

    @property
    def unit(self) -> str:
        return {"v": "m/s", "t": "s", "x": "m"}[self[-1]]

    @property
    def title_text(self) -> str:
        what = {"v": "velocity", "t": "time", "x": "position"}[self[-1]]
        return f"{'Width' if self.is_width else 'Standard error'} of {what}"

    @property
    def short_text(self) -> str:
        return f"{'Width' if self.is_width else 'Error'} in {self[-1]}"

    def along(self, direction: str) -> "Quantity":
        return Quantity(self[:-1] + direction)


@dataclass(frozen=True, eq=False)
class UncertaintyMaps:
    """Each is [midpoint, time] of the cubes. `ridges` are the crests of the reflectors.

    `dt_dv` is ∂t/∂v and `dx_dv` is ∂x/∂v. Their sizes turn `widths` and `sigma`, which are in m/s,
    into s and m (Fomel and Landa).
    """

    plan: MigrationPlan
    velocity: Samples
    dt_dv: Samples
    dx_dv: Samples
    widths: Mapping[str, Samples]
    sigma: Samples
    signal: Mask
    ridges: Mask
    envelope: Samples
    off_scan: float
    """The fraction of the signal that is masked because its picks lie outside the scan."""

    @property
    def warning(self) -> str:
        text = f"Picks lie outside the scan on {self.off_scan:.0%} of the signal, which is masked."
        return f"{text} Widen the scan." if self.off_scan > 0.01 else ""

    def of(self, quantity: Quantity, measure: str) -> Samples:
        """In m/s, s or m; NaN where there is no signal."""
        return self._within(quantity, measure, ...)

    def at(self, quantity: Quantity, measure: str, cell: tuple[int, int]) -> float:
        return float(self._within(quantity, measure, cell))

    def on_reflectors(self, quantity: Quantity, measure: str) -> Samples:
        return self._within(quantity, measure, self.ridges)

    def _within(self, quantity: Quantity, measure: str, cells: Any) -> Samples:
        in_velocity = self.widths[measure] if quantity.is_width else self.sigma
        values = np.where(self.signal[cells], in_velocity[cells], np.float32(np.nan))
        slope = {"t": self.dt_dv, "x": self.dx_dv}.get(quantity[-1])
        return np.asarray(values if slope is None else values * np.abs(slope[cells]))


def uncertainty_maps(
    cubes: Cubes,
    picks: PickSet,
    measured: InvertedField,
    scan: ScanSettings,
    measures: Collection[str],
    progress: Progress = silent,
) -> UncertaintyMaps:
    """Along `picks`. Their standard errors are from the `measured` field: see `errors_of`."""
    plan, axis, count = cubes.plan, cubes.plan.velocity, len(cubes.plan.cdps)
    velocity, dt_dv, dx_dv, envelope, sigma, coherent = np.zeros((6, count, plan.time.size), "f4")
    widths = {measure: np.zeros_like(velocity) for measure in measures}
    parts = list(blocks(cubes))

    def work(which: slice) -> None:
        block = parts[which.start]
        wide = range(max(block.start - SLOPE_MARGIN, 0), min(block.stop + SLOPE_MARGIN, count))
        rows = slice(block.start, block.stop)
        inner = slice(block.start - wide.start, block.stop - wide.start)
        picked = velocities_of(cubes, picks, wide)
        dt_dv[rows], dx_dv[rows], envelope[rows] = (a[inner] for a in slopes(cubes, wide, picked))
        velocity[rows] = picked = picked[inner]
        for place, row in zip(block, picked, strict=True):
            sigma[place] = measured.errors_of(int(plan.cdps[place]), plan.time.values, row)
        coherent[rows] = slice_along(cubes.block("semblance", block), axis, picked)
        for measure, width in widths.items():
            spectra = cubes.coherence(measure, block, scan).reshape(axis.size, -1).T
            width[rows] = Moments.of(spectra, axis).width(picked.ravel()).reshape(picked.shape)

    run_chunks(work, len(parts), 1, progress)
    nearby = scipy.ndimage.maximum_filter1d(envelope, 2 * _NEARBY_WINDOWS * plan.window + 1)
    floor = np.maximum(_OVERALL_FLOOR * np.quantile(envelope, _STRONG), _NEARBY_FLOOR * nearby)
    fold, weight = fold_along(cubes, range(count), velocity)
    enough = np.minimum(_MIN_OVER_NOISE / fold.clip(1), _ENOUGH_SEMBLANCE)
    signal = (envelope > floor) & (coherent > enough) & (weight == 1)
    for values in (sigma, *widths.values()):
        signal &= np.isfinite(values)
    # Spectra say nothing of a pick that is off them, nor of an error as wide as they are.
    off_scan = signal & ((velocity <= axis.start + 0.01) | (velocity >= axis.end - 0.01))
    lost = float(off_scan.sum() / max(signal.sum(), 1))
    signal &= ~off_scan & (sigma < (axis.end - axis.start) / 2)
    crests = envelope == scipy.ndimage.maximum_filter1d(envelope, plan.window | 1)
    near = scipy.ndimage.maximum_filter1d(signal, plan.window | 1).astype(np.float32)
    crests &= scipy.ndimage.uniform_filter1d(near, _REFLECTOR_MIDPOINTS, axis=0) > _CONTINUOUS
    return UncertaintyMaps(
        plan, velocity, dt_dv, dx_dv, widths, sigma, signal, signal & crests, envelope, lost
    )
