"""The grids and the starting model that suit a set of data points."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moveout.data import (
    Axis,
    Floats,
    Pick,
    PickSet,
    VelocityField,
    VelocityFunction,
    round_step,
    significant,
)
from moveout.depth.crs.sections import CrsSections
from moveout.depth.tomography.model import DepthModel, knots, widened
from moveout.depth.tomography.points import DataPoint
from moveout.depth.tomography.settings import (
    MAX_DZ,
    MAX_GRADIENT,
    StartingModel,
    TomographySettings,
)
from moveout.errors import InputError
from moveout.runtime import scipy

MIN_POINTS = 8
MAX_KNOTS, MAX_DEPTH_SAMPLES = 40_000, 20_000  # Bound time and memory.
MIN_VELOCITY, _MAX_VELOCITY = 50.0, 9000.0  # m/s, wide of any rock's.
_DEEPEST = 0.98  # The quantile that stands for the deepest point, so that an outlier does not.
# Default knot intervals in the points' depth, and their largest size (m): detail against stability.
_KNOTS_X, _MAX_KNOT_X = 6, 1000.0
_KNOTS_Z, _MAX_KNOT_Z = 16, 300.0
_DEPTH_MARGIN = 1.3  # Times the points' depth, since rays go deeper as the model gets faster.
_MIN_DIX_RATIO = 0.4  # The least (v_int / v_rms)², so that noisy picks give a real velocity.
_DIX_SMOOTHING = 4  # A Gaussian's σ in 1/200 of the time range: rays need a smooth model.
_USUAL_TIME = 0.5  # s. For points that end sooner, steeper gradients are tried.
_ZMAX_RANGE = 1.15, 1.5  # Times the points' depth. Deeper, the model would be only a guess.


def max_depth(points: Sequence[DataPoint]) -> float:
    """About how deep the points go, in m, as v t0 / 2."""
    return float(np.quantile([point.velocity * point.time / 2 for point in points], _DEEPEST))


def completed(
    settings: TomographySettings, sections: CrsSections, points: Sequence[DataPoint]
) -> TomographySettings:
    """The settings with each None replaced by a default that suits the data (Moveout's rules)."""
    if len(points) < MIN_POINTS:
        raise InputError(
            f"There are {len(points)} data points, and tomography needs {MIN_POINTS}.",
            "Lower the coherence threshold, or add points.",
        )
    depth, time = max_depth(points), sections.time
    delta = np.mean([column[0] for column in settings.delta.values]) * sections.v0_from_picks
    v0 = settings.v0 or round(sections.v0 / math.sqrt(1 + 2 * delta), 1)
    latest = np.quantile([point.time for point in points], _DEEPEST)
    # A round depth step near the larger of one time sample and 1/12 period, at the surface.
    dz = round_step(v0 * max(time.step, sections.period / 12) * 0.7, 1)
    # Knots that widen start closer, so that there are as many.
    closer = math.log(w) / (w - 1) if (w := settings.widening) > 1 else 1
    defaults = {
        "v0": v0,
        "gradient": _gradient(points, v0 * math.sqrt(1 + 2 * settings.delta.mean)),
        "knot_x": min(significant(depth / _KNOTS_X), _MAX_KNOT_X),
        "knot_z": significant(closer * min(depth / _KNOTS_Z, _MAX_KNOT_Z)),
        "zmax": significant(depth * np.clip(1.05 * time.end / latest, *_ZMAX_RANGE)),
        "dz": min(max(dz, 0.01), MAX_DZ),
        "position_error": significant(sections.metres * np.median(np.diff(sections.cdps)), 3),
        "time_error": significant(sections.period / 10),
    }
    for name in ("position_error", "time_error"):
        defaults[name] = float(np.clip(defaults[name], *settings.declared()[name].limits or ()))
    return replace(settings, **{k: v for k, v in defaults.items() if getattr(settings, k) is None})  # type: ignore[arg-type]


def depth_axis(zmax: float, dz: float) -> Axis:
    count = math.floor(zmax / dz + 1e-6) + 1
    if not 8 <= count <= MAX_DEPTH_SAMPLES:
        raise InputError(
            f"A depth of {zmax:g} m at steps of {dz:g} m takes {count:,} samples.",
            f"Give a depth and a step that take 8 to {MAX_DEPTH_SAMPLES:,}.",
        )
    return Axis(0.0, round(dz, 3), count)


def starting_model(
    settings: TomographySettings, sections: CrsSections, points: Sequence[DataPoint], picks: PickSet
) -> DepthModel:
    """v0 + k z, v0 (1 + k z / (b v0))^b, v0 exp(k z / v0) Dix's or the wells' velocities.

    `settings` are `completed`. With no `picks`, Dix's velocities come from the points.
    """
    v0, k, knot_x, knot_z = settings.v0, settings.gradient, settings.knot_x, settings.knot_z
    assert v0
    assert knot_x
    assert knot_z
    assert k is not None
    depth, (left, right) = max_depth(points), sections.metres * sections.cdps[[0, -1]]
    # Dipping events reflect beyond the ends of the line.
    margin, bottom = max(depth / 2, knot_x), max(_DEPTH_MARGIN * depth, settings.zmax or 0)
    if ((right - left + 2 * margin) / knot_x + 5) * (bottom / knot_z + 5) > MAX_KNOTS:
        raise InputError(f"The model would have over {MAX_KNOTS:,} knots.", "Space them wider.")
    x, z = knots(left - margin, right + margin, knot_x), knots(0, bottom, knot_z)
    epsilon, delta = (e.on_knots(x, z, sections.metres) for e in (settings.epsilon, settings.delta))
    rise, b = k / v0 * z.values, settings.exponent
    if settings.start == StartingModel.DIX:
        velocity = dix_velocities(picks if picks.cdps else _as_picks(points), sections, x, z, delta)
    elif settings.start == StartingModel.WELL:
        velocity = _well_velocities(settings.well, z, k)
    elif settings.start == StartingModel.POWER:
        velocity = v0 * (1 + rise / b).clip(0.01) ** b
    elif settings.start == StartingModel.EXPONENTIAL:
        velocity = v0 * np.exp(rise.clip(max=10))
    else:
        velocity = v0 * (1 + rise)
    velocity = np.broadcast_to(velocity.clip(MIN_VELOCITY, _MAX_VELOCITY), delta.shape)
    model = DepthModel(x, z, np.stack([velocity, epsilon, delta]))
    return widened(model, settings.widening, bottom) if settings.widening > 1 else model


def dix_velocities(
    picks: PickSet, sections: CrsSections, x: Axis, z: Axis, delta: Floats
) -> Floats:
    """vp0[x, z] (m/s) along vertical rays, by Dix: vp0² (1 + 2δ) = d(v_rms² t) / dt, smoothed."""
    time = Axis(0.0, max(picks.places[1].max(), sections.period) / 200, 201)
    field = VelocityField(picks, time, 10 * time.step, round(x.step / sections.metres))
    rms = field.rms_section(np.rint(x.values / sections.metres).astype(np.int64))
    squared = np.gradient(rms**2 * time.values, time.step, axis=1)
    nmo = np.sqrt(np.maximum(squared, _MIN_DIX_RATIO * rms**2))
    nmo, out = scipy.ndimage.gaussian_filter1d(nmo, _DIX_SMOOTHING, axis=1), np.empty(delta.shape)
    for column, velocities, deltas in zip(out, nmo, delta, strict=True):
        vertical, depths = velocities, np.zeros(time.size)
        for _ in range(3):  # δ is known against depth, which in turn depends on it.
            vertical = velocities / np.sqrt(1 + 2 * np.interp(depths, z.values, deltas))
            depths = (np.cumsum(vertical) - vertical / 2) * time.step / 2
        column[:] = np.interp(z.values, depths, vertical)
    return out


def _well_velocities(well: Sequence[tuple[float, float]], z: Axis, gradient: float) -> Floats:
    """At the knots, with the same time down to each. Below the wells, the `gradient` goes on."""
    if not well:
        raise InputError(
            "No well has velocities to start from.", "Give --wells, with checkshots or a log."
        )
    depths, velocities = np.transpose(well)
    fine = z.values[:, None] + z.step * np.linspace(-1, 1, 41)
    beyond = max(gradient, 0) * (fine - depths[-1]).clip(0)
    slowness = 1 / (np.interp(fine, depths, velocities) + beyond)
    return np.asarray(1 / np.average(slowness, axis=1, weights=np.bartlett(41)))


def _as_picks(points: Sequence[DataPoint]) -> PickSet:
    found = defaultdict[int, dict[float, Pick]](dict)
    for point in points:
        found[point.cdp][point.time] = Pick(point.time, point.velocity)
    return PickSet({cdp: VelocityFunction(each.values()) for cdp, each in found.items()})


def _gradient(points: Sequence[DataPoint], v0: float) -> float:
    """The k (1/s) of v0 + k z whose v_rms = v0 sqrt((exp(k t) - 1) / (k t)) fits best, in L1."""
    times, velocities = np.transpose([(point.time, point.velocity) for point in points])
    # In soil, velocity doubles within milliseconds.
    trials = np.geomspace(0.01, 50, 200) * max(_USUAL_TIME / times.max(), 1)
    trials = trials.clip(max=MAX_GRADIENT)
    growth = (trials[:, None] * times).clip(max=50)
    misfits = np.abs(np.log(v0 * np.sqrt(np.expm1(growth) / growth) / velocities)).sum(axis=1)
    return significant(trials[misfits.argmin()])
