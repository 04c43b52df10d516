"""Gauss-Newton inversion of the data points for the velocity's spline coefficients.

Each point's reflector is found by tracing its ray down in the current model, so its place and dip
drop out of the system, and the errors of its p and time become part of that of its M_NIP.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import VELOCITY, DepthModel, basis
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.starting import FEWEST_POINTS, SLOWEST, deepest
from moveout.errors import InputError
from moveout.runtime import Progress, scipy, silent, stage

# The errors expected of NMO velocity (a share), emergence angle (radians) and one-way time (s).
_VELOCITY_ERROR, _ANGLE_ERROR, _TIME_ERROR = 0.01, 0.015, 0.002
# However the data fit, their errors count as no less and no more than these multiples of those.
_BEST_FIT, _WORST_FIT = 0.2, 2.0
_OUTLIER = 2.5
# What is expected, as shares of the velocity over the depth of the deepest points, of its bend in
# depth, its bend and slope along the line, and its departures from v0 and from the start.
_BEND_Z, _BEND_X, _SLOPE_X, _SURFACE, _DEPARTURE = 0.5, 0.5, 0.3, 0.05, 3.0


def invert(
    start: DepthModel,
    points: Sequence[DataPoint],
    metres: float,
    settings: TomographySettings,
    progress: Progress = silent,
) -> Iterator[tuple[DepthModel, tuple[float, ...]]]:
    """The starting model, and then each better one, with the misfits so far.

    `settings` are `completed`.
    """
    data, model, depth = ray_data(points, metres), start, deepest(points)
    penalty, wanted = _penalty(start, settings, depth)
    coherence = np.array([point.coherence for point in points]).clip(1e-3)
    # The less moveout an event has, the less its velocity is worth.
    flatness = (np.median(data[:, 3]) / data[:, 3]).clip(1, 4)
    base = _VELOCITY_ERROR * np.sqrt(np.median(coherence) / coherence) * flatness
    # Points closer than this repeat each other, and must not outvote the smoothing.
    cells = np.rint(data[:, :2] / [depth / 8, data[:, 1].max() / 16])
    share, scale = len(np.unique(cells, axis=0)) / len(data), 0.0
    misfits: tuple[float, ...] = ()
    settled = False
    for done in range(settings.iterations + 1):
        part = stage(
            progress, done / (settings.iterations + 1), (done + 1) / (settings.iterations + 1)
        )
        rays = normal_rays(model, data, True, part)
        used, misfits = rays.arrived, (*misfits, rays.misfit)
        if used.sum() < FEWEST_POINTS:
            raise InputError(rays.losses, "Start from a slower model, or a weaker gradient.")
        yield model, misfits
        if settled or done == settings.iterations:
            return
        by_angle = rays.by_p * _ANGLE_ERROR / (settings.v0 or 1)
        errors = np.sqrt(base**2 + by_angle**2 + (rays.by_time * _TIME_ERROR) ** 2)
        # Weighing the data by how well they fit is what relaxes the smoothing, step by step.
        fit = 1.48 * np.median(np.abs(rays.residuals / errors)[used])
        before = scale
        scale = max(min(fit, _WORST_FIT), _BEST_FIT, scale / 3) if done else max(fit, 1.0)
        # What counts as an outlier still follows the fit.
        spread = max(fit, scale)
        objective = _Objective(
            rays, spread * errors, share * (spread / scale) ** 2, penalty, wanted
        )
        if (found := objective.descend(model, data, part)) is None:
            if abs(scale - before) < 0.1 * scale:
                return
            continue
        change = np.abs(found.coefficients[VELOCITY] / model.coefficients[VELOCITY] - 1)
        model, settled = found, change.mean() < 3e-4 and abs(scale - before) < 0.1 * scale


@dataclass(frozen=True)
class _Objective:
    """Cauchy's loss on the rays that arrive, so that outliers pull little, plus the penalty."""

    rays: NormalRays
    errors: Floats
    share: float
    penalty: "scipy.sparse.csr_array"
    wanted: Floats

    def descend(self, model: DepthModel, data: Floats, progress: Progress) -> DepthModel | None:
        """A Gauss-Newton step, halved until it helps."""
        rays, velocity = self.rays, model.coefficients[VELOCITY]
        assert rays.jacobian is not None
        weights = self.share * rays.arrived / (self.errors**2 + (rays.residuals / _OUTLIER) ** 2)
        normal = (
            rays.jacobian.T @ (rays.jacobian * weights[:, None]) + self.penalty.T @ self.penalty
        )
        slope = rays.jacobian.T @ (weights * rays.residuals) + self.penalty.T @ self._rough(model)
        step = (
            -scipy.sparse.linalg.splu(normal.tocsc(), "NATURAL", 0)
            .solve(slope)
            .reshape(velocity.shape)
        )
        step *= min(1, 0.5 / np.quantile(np.abs(step / velocity), 0.9).clip(1e-9))
        for length in 0.5 ** np.arange(6):
            progress(1)
            trial = model.with_velocity((velocity + length * step).clip(SLOWEST))
            if self._cost(trial, normal_rays(trial, data)) < self._cost(model, rays):
                return trial
        return None

    def _rough(self, model: DepthModel) -> Floats:
        return np.asarray(self.penalty @ model.coefficients[VELOCITY].ravel() - self.wanted)

    def _cost(self, model: DepthModel, rays: NormalRays) -> float:
        # Losing a ray must not pass for fitting it.
        lost = np.abs(self.rays.residuals) + _OUTLIER * self.errors
        sizes = np.where(rays.arrived, rays.residuals, lost) / (_OUTLIER * self.errors)
        loss = self.share * _OUTLIER**2 * np.log1p(sizes**2)[self.rays.arrived].sum()
        return float(loss + np.square(self._rough(model)).sum())


def _penalty(
    start: DepthModel, settings: TomographySettings, depth: float
) -> tuple["scipy.sparse.csr_array", Floats]:
    """Rows on the coefficients, and what they should come to, in units of what is expected."""
    x, z, v0 = start.x, start.z, settings.v0 or 1

    def derivative(across: int, down: int) -> scipy.sparse.csr_array:
        factors = (
            scipy.sparse.csr_array(
                np.diff(np.eye(axis.size), order, axis=0) * (depth / axis.step) ** order
            )
            for axis, order in ((x, across), (z, down))
        )
        return scipy.sparse.kron(*factors) * np.sqrt(x.step * z.step) / depth / v0

    stiff, same = settings.smoothing, derivative(0, 0) / _DEPARTURE
    top = scipy.sparse.kron(scipy.sparse.eye_array(x.size), basis(z, np.zeros(1)))
    top *= np.sqrt(x.step / depth) / (_SURFACE * v0)
    rough = scipy.sparse.vstack(
        [
            derivative(0, 2) * stiff / _BEND_Z,
            derivative(2, 0) * stiff / _BEND_X,
            derivative(1, 1) * stiff / np.sqrt(_BEND_X * _BEND_Z),
            derivative(1, 0) * stiff / _SLOPE_X,
        ]
    )
    wanted = (
        np.zeros(rough.shape[0]),
        same @ start.coefficients[VELOCITY].ravel(),
        top @ np.full(x.size * z.size, v0),
    )
    return scipy.sparse.vstack([rough, same, top], "csr"), np.concatenate(wanted)
