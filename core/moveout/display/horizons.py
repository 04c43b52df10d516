"""Horizons in depth, and the velocity scan along one, made ready to draw."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Horizon, Ints, PickSet, Row, Samples, round_step
from moveout.depth.horizons.conversion import DepthConversion, HorizonDepth
from moveout.depth.horizons.highs import High
from moveout.depth.horizons.scan import scan_horizon
from moveout.depth.wells.misties import DeltaInterval, Mistie
from moveout.display.panel import Panel, line_panel, panel_of
from moveout.preprocess import Flow
from moveout.runtime import Progress, silent
from moveout.spectra import ScanSettings

_SCANNED_CMPS, _VELOCITIES, _CURVE_POINTS = 400, 80, 150
_MARGIN = 0.15  # Of the picks' velocities, on either side.


@dataclass(frozen=True, eq=False)
class DepthView:
    """A conversion, with all that its panes draw worked out. `shifts` (s) lead to its datum."""

    conversion: DepthConversion
    shifts: Floats | None
    depths: dict[str, HorizonDepth]
    highs: dict[str, list[High]]
    misties: list[Mistie]
    deltas: list[DeltaInterval]
    cautions: list[str]
    down: Axis

    @classmethod
    def of(cls, conversion: DepthConversion, shifts: Floats | None, dt: float) -> "DepthView":
        depths = {each.horizon.name: each for each in conversion.depths}
        highs = {name: conversion.highs(each) for name, each in depths.items()}
        wells, down = (conversion.misties, conversion.deltas), conversion.depth_axis(dt)
        return cls(conversion, shifts, depths, highs, *wells, conversion.cautions, down)

    def below_floating(self, cdps: Ints) -> Floats:
        """How far its datum is below the floating one, in m."""
        if self.shifts is None:
            return np.zeros(len(cdps))
        shifts = np.interp(cdps, self.conversion.line, self.shifts)
        return np.asarray(shifts * self.conversion.field.replacement / 2)

    def stretched(
        self, samples: Samples, time: Axis, number: int | None
    ) -> tuple[int | None, Panel]:
        """A section on the floating datum, by the field or by its realisation of that `number`."""
        section = self.conversion.stretched(samples, time, self.shifts, number)
        return number, line_panel(section, self.conversion.line, self.down)


@dataclass(frozen=True, eq=False)
class HorizonVelocities:
    """The picks' RMS `velocities` and their `sigmas` (m/s) at some `cdps` of a horizon."""

    cdps: Floats
    velocities: Floats
    sigmas: Floats

    @classmethod
    def along(cls, horizon: Horizon, picks: PickSet) -> "HorizonVelocities":
        count = len(horizon.cdps) * bool(picks.cdps)
        rows = np.flatnonzero(np.isin(horizon.cdps, picks.standing_alone.cdps))
        rows = np.union1d(rows, np.linspace(0, count - 1, min(count, _CURVE_POINTS)).astype(int))
        found = np.zeros((2, len(rows)))
        for column, row in enumerate(rows.tolist()):
            cdp, time = int(horizon.cdps[row]), horizon.times[row : row + 1]
            share = picks.field.row(Row.SIGMA_RMS, cdp, time)[0] if picks.is_inverted else 0
            found[:, column] = picks.velocity_at(cdp, time)[0] * np.array([1, share])
        return cls(horizon.cdps[rows].astype(float), *found)

    def scanned(self, scan: ScanSettings) -> Axis:
        """Round limits, so that few edits of the picks change them."""
        low, high = scan.vmin, scan.vmax
        if len(self.velocities):
            step = round_step(float(np.median(self.velocities)), 12)
            low = step * np.floor(self.velocities.min() * (1 - _MARGIN) / step)
            high = step * np.ceil(self.velocities.max() * (1 + _MARGIN) / step)
        return Axis(float(low), float(high - low) / _VELOCITIES, _VELOCITIES + 1)


def horizon_scan_panel(
    flow: Flow,
    horizon: Horizon,
    velocity: Axis,
    scan: ScanSettings,
    etas: PickSet,
    progress: Progress = silent,
) -> Panel:
    """Semblance[CMP, velocity]. Of a long line, every so many CMPs."""
    every = len(flow.survey.cdps) // _SCANNED_CMPS + 1
    cdps = flow.survey.cdps[::every]
    semblance = scan_horizon(flow, cdps, horizon.at(cdps), velocity, scan, etas, progress)
    return panel_of(semblance, cdps.astype(float), velocity, every * flow.survey.index.step)


def peak_near(panel: Panel, column: int, velocity: float, reach: float) -> float:
    """The top of the peak that is climbed from the highest place within `reach` m/s."""
    axis, values = panel.time, panel.samples[column]
    near = np.flatnonzero(np.abs(axis.values - velocity) <= max(reach, axis.step))
    k = int(near[values[near].argmax()]) if len(near) else axis.nearest(velocity)
    while 0 < k < axis.size - 1 and max(values[k - 1], values[k + 1]) > values[k]:
        k += 1 if values[k + 1] > values[k - 1] else -1
    if not 0 < k < axis.size - 1 or not values[k]:
        return velocity
    before, top, after = values[k - 1 : k + 2].tolist()
    beyond = (after - before) / (2 * (2 * top - before - after) or 1)
    return float(axis.start + axis.step * (k + beyond))
