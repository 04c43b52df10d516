"""Horizons and sections in depth, by one field and any wells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moveout.data import Axis, Floats, Horizon, Ints, Samples, Well
from moveout.data.inverted_field import DRAWS
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.horizons.dips import dip_sines, moved_times
from moveout.depth.horizons.errors import Points
from moveout.depth.horizons.highs import High, find_highs
from moveout.depth.horizons.stretch import depth_axis, stretched
from moveout.depth.horizons.ties import Ties
from moveout.depth.wells.levels import Levels, levels_of
from moveout.depth.wells.misties import DeltaInterval, Mistie, deltas_of, misties_of
from moveout.depth.wells.placing import on_datum
from moveout.runtime import cached_property, scipy

REALISATIONS = 2 * DRAWS
DIPPING = 0.12
"""The sine of a dip that makes stacking velocities 0.7 % too fast."""
UNTIED = (
    "No well is tied, so anisotropy is not in the error bars. It commonly makes depths 5 to 15 % "
    "too great."
)
_NO_ERRORS = (
    "Plainly interpolated picks give depths no errors. Pick the line automatically for those."
)
_DISTORTED = 0.006
_LATERAL = (
    "Velocity changes within a spread, which distorts these depths by more than their errors may "
    "show. Tomography allows for that."
)
_COLUMNS, _ROWS = 80, 80  # Of the grid on which a whole section is tied, and its errors drawn.
_SMOOTH_CMPS = 9  # What a horizon does within so many is taken for noise.
_GUESSED = 0.4  # The error of a horizon that is migrated by its dips, over what that changes.
# In longest offsets. The field cannot tell narrower highs, and a crest is sought so far.
_HIGH_WIDTH, _CREST_REACH = 0.12, 0.1


@dataclass(frozen=True, eq=False)
class HorizonDepth:
    """Under each of the `horizon`'s CDPs, in m: its `depth`, the standard errors of that and of
    its place along the line, and `errors`[CDP, draw]. Errors are NaN if the field has none.

    `sines` are those of its dip.
    """

    horizon: Horizon
    depth: Floats
    sigma: Floats
    sigma_x: Floats
    errors: Floats
    sines: Floats

    def realisation(self, number: int) -> Floats:
        """Those from DRAWS on mirror the first."""
        mirrored, draw = divmod(number % REALISATIONS, DRAWS)
        return self.depth + self.errors[:, draw] * (1 - 2 * mirrored)


@dataclass(frozen=True, eq=False)
class DepthConversion:
    """`line` has the CDP numbers, and the `horizons` are on the field's datum."""

    field: DepthField
    line: Ints
    horizons: Sequence[Horizon] = ()
    given_wells: Sequence[Well] = ()
    untied: bool = False

    @cached_property
    def wells(self) -> list[Well]:
        """On the field's datum."""
        return [on_datum(well, *self.field.surface(well.cdp)) for well in self.given_wells]

    @cached_property
    def levels(self) -> list[Levels]:
        """What each well can be tied by."""
        return [levels_of(well, self._points, self.field) for well in self.wells]

    @cached_property
    def misties(self) -> list[Mistie]:
        return [each for levels in self.levels for each in misties_of(levels, self.field)]

    @cached_property
    def deltas(self) -> list[DeltaInterval]:
        return [each for levels in self.levels for each in deltas_of(levels, self.field)]

    @property
    def steepest(self) -> tuple[float, str]:
        """The sine of the dip of the steepest horizon's steeper parts, and its name."""
        sines = {name: np.abs(p.sines) for name, p in self._points.items() if p.sines.size}
        return max(
            ((float(np.quantile(s, 0.9)), name) for name, s in sines.items()), default=(0, "")
        )

    @property
    def cautions(self) -> list[str]:
        """What the error bars leave out."""
        if not self.field.has_errors:
            return [_NO_ERRORS]
        found = [] if self.is_tied else [UNTIED]
        sine, name = self.steepest
        if sine > DIPPING and not self.field.migrated:
            found.append(
                f"{name} dips by {np.degrees(np.arcsin(sine)):.0f}°, which makes stacking "
                "velocities too fast. Its errors allow for that, but migration's are nearer."
            )
        sizes = [
            self.field.at(self.field.distortion, p.cdps, p.times) for p in self._points.values()
        ]
        if any(np.median(each) > _DISTORTED for each in sizes if each.size):
            found.append(_LATERAL)
        return found

    @property
    def is_tied(self) -> bool:
        return bool(len(self.ties.depths))

    @cached_property
    def ties(self) -> Ties:
        levels = [] if self.untied else self.levels
        depths = np.concatenate([np.zeros(0), *(each.depths for each in levels)])
        return Ties(self.field, Points.joined([each.points for each in levels]), depths)

    @cached_property
    def depths(self) -> list[HorizonDepth]:
        """A reflector that moves by δx = v t sin θ δv / (2 v) has so much error along the line."""
        field, found = self.field, []
        for horizon in self.horizons:
            points = self._points[horizon.name]
            depth, sigma, errors = self.ties.at(points)
            rms, share = (
                field.at(v, points.cdps, points.times) for v in (field.rms, field.sigma_rms)
            )
            lateral = rms * points.times * np.abs(points.sines) * share
            unknown = 0.0 if field.has_errors else np.nan
            spreads = sigma + unknown, lateral + unknown, errors + unknown
            found.append(HorizonDepth(horizon, depth, *spreads, points.sines))
        return found

    def highs(self, depth: HorizonDepth) -> list[High]:
        """Below a level, and not below the hills. Empty if the field has no errors."""
        field, cdps = self.field, depth.horizon.cdps
        below = depth.depth - np.nan_to_num(field.along(field.elevations, cdps.astype(float)))
        step = field.metres * float(np.median(np.diff(self.line))) if len(self.line) > 1 else 1
        width = max(_HIGH_WIDTH * field.spread / step, 1)
        runs = depth.horizon.runs(self.line) if field.has_errors else []
        return [
            h for run in runs for h in find_highs(cdps[run], below[run], depth.errors[run], width)
        ]

    def high_near(self, highs: list[High], cdp: float) -> High | None:
        """The greatest whose summit is near `cdp`, or else the greatest that holds it."""
        reach = _CREST_REACH * self.field.spread / self.field.metres
        near = [h for h in highs if h.summit[0] - reach <= cdp <= h.summit[1] + reach]
        around = [high for high in highs if high.spills[0] <= cdp <= high.spills[1]]
        return max(near or around, key=lambda high: high.relief, default=None)

    def depth_axis(self, dt: float) -> Axis:
        return depth_axis(self._grid_depths(None), self.field.time, dt)

    def stretched(
        self, samples: Samples, time: Axis, shifts: Floats | None = None, number: int | None = None
    ) -> Samples:
        """`samples`[CMP, time] on `depth_axis`, by the field or by its realisation of that number.

        The samples' times are later than the field's by any `shifts`.
        """
        starts = time.start - (np.zeros(len(samples)) if shifts is None else shifts)
        columns = np.interp(self.line, self.field.cdps, np.arange(len(self.field.cdps)))
        depths, down = self._grid_depths(number), self.depth_axis(time.step)
        return stretched(samples, starts, time.step, depths, self.field.time, columns, down)

    @cached_property
    def _points(self) -> dict[str, Points]:
        """Each horizon's, vertically under its CDPs.

        Stacking velocities are too fast by 1 / cos θ, so they take a plane to its depth from its
        migrated time times cos θ.
        """
        field, line, found = self.field, self.line, {}
        velocities = partial(field.at, field.rms)
        for horizon in self.horizons:
            times, guessed = horizon.times, np.zeros(len(horizon.times))
            if horizon.data and not horizon.migrated:
                times, guessed = moved_times(horizon, line, velocities, field.metres)
            image = replace(horizon, migrated=True).through(horizon.cdps, times)
            sines = dip_sines(image, line, velocities, field.metres)
            plane = times * np.sqrt(1 - sines**2)
            stack = plane if horizon.migrated else horizon.times
            doubt = _GUESSED * np.hypot(guessed, plane - stack)
            found[horizon.name] = Points(
                horizon.cdps.astype(float),
                times if field.migrated else stack,
                np.full(len(times), horizon.name),
                np.hypot(_scatter(horizon, line), doubt),
                sines,
            )
        return found

    def _grid_depths(self, number: int | None) -> Samples:
        if number is None and not self.is_tied:
            return self.field.depth
        across, down, change, errors = self._coarse
        if number is not None:
            mirrored, draw = divmod(number % REALISATIONS, DRAWS)
            change = change + errors[..., draw] * (1 - 2 * mirrored)
        return np.asarray(self.field.depth + across @ change @ down.T, np.float32)

    @cached_property
    def _coarse(self) -> tuple[Floats, Floats, Floats, Floats]:
        """What leads from a coarse grid to the field's columns and times, and there, the change
        that the wells make and the errors[column, time, draw].
        """
        field, time = self.field, self.field.time
        cdps = np.union1d(
            np.linspace(field.cdps[0], field.cdps[-1], _COLUMNS), self.ties.points.cdps
        )
        times = np.linspace(time.start, time.end, _ROWS)
        points = Points.at(cdps.repeat(_ROWS), np.tile(times, len(cdps)))
        depth, _, errors = self.ties.at(points)
        change = depth - field.at(field.depth, points.cdps, points.times)
        weights = _linear(field.cdps, cdps), _linear(time.values, times)
        return *weights, change.reshape(-1, _ROWS), errors.reshape(len(cdps), _ROWS, -1)


def _linear(at: Floats, known: Floats) -> Floats:
    """[at, known]: the weights of linear interpolation."""
    return np.transpose([np.interp(at, known, row) for row in np.eye(len(known))])


def _scatter(horizon: Horizon, line: Ints) -> Floats:
    """In s: the rms of what a parabola through the CMPs around each leaves over."""
    found = np.zeros(len(horizon.times))
    for run in horizon.runs(line):
        if run.stop - run.start >= 2 * _SMOOTH_CMPS + 1:
            times = horizon.times[run]
            left = times - scipy.signal.savgol_filter(times, 2 * _SMOOTH_CMPS + 1, 2)
            found[run] = np.sqrt(scipy.ndimage.gaussian_filter1d(left**2, _SMOOTH_CMPS))
    return found
