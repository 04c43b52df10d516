"""NIP-wave tomography (Duveneck): Gauss-Newton inversion for the velocity's spline coefficients.

Here each point's reflector is found by tracing its ray down in the current model, so its position
and dip drop out of the system, and the errors of its p and time become part of that of its M_NIP.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats
from moveout.data.near_surface import soil_share
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import VELOCITY, DepthModel, basis
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.starting import MIN_POINTS, MIN_VELOCITY, max_depth
from moveout.errors import InputError
from moveout.runtime import Progress, scipy, silent, stage

# The errors expected of NMO velocity (a share), emergence angle (radians) and one-way time (s).
_VELOCITY_ERROR, _ANGLE_ERROR, _TIME_ERROR = 0.01, 0.015, 0.002
_TIME_SHARE = 0.01  # Of the latest point's time. That error is at most this, on a shallow line.
_MAX_FLATNESS = 4  # The less moveout an event has, the larger its error, up to this factor.
# The errors are scaled to the residuals within these bounds, against over- and underfitting.
_MIN_SCALE, _MAX_SCALE = 0.2, 2.0
_MAX_RELAXATION = 3  # The scale falls by this factor at most, so that smooth parts fit first.
_MAD_TO_SIGMA = 1.48  # A Gaussian's standard deviation over its median absolute value.
_OUTLIER = 2.5  # The residual, in standard errors, at which a point's weight is halved.
_CELLS_X, _CELLS_T = 8, 16  # Points within 1/8 of the depth and 1/16 of the time count as one.
_MAX_STEP, _HALVINGS = 0.5, 6  # A step changes 9 in 10 coefficients by less than this fraction.
_MODEL_TOLERANCE, _SCALE_TOLERANCE = 3e-4, 0.1  # Relative changes that count as converged.
# Prior standard deviations, in units of v0 and of the depth of the deepest points.
_CURVATURE_Z, _CURVATURE_X, _SLOPE_X = 0.5, 0.5, 0.3
_SOIL_CURVATURE = 10  # Times that in depth, where velocity climbs from the soil's and levels off.
_SURFACE, _DEPARTURE = 0.05, 3.0  # From v0 at the surface, and from the starting model.


def invert(
    start: DepthModel,
    points: Sequence[DataPoint],
    metres: float,
    settings: TomographySettings,
    progress: Progress = silent,
) -> Iterator[tuple[DepthModel, tuple[float, ...]]]:
    """Yield the starting model and then each better one, with the median residuals (%) so far.

    Each iteration rescales the data's errors and takes one step down `_Objective`. `metres` is the
    distance from one CDP number to the next, and `settings` are `completed`.
    """
    data, model, depth = ray_data(points, metres), start, max_depth(points)
    penalty, target = _penalty(start, settings, depth)
    coherence = np.array([point.coherence for point in points]).clip(1e-3)
    flatness = (np.median(data[:, 3]) / data[:, 3]).clip(1, _MAX_FLATNESS)
    base = _VELOCITY_ERROR * np.sqrt(np.median(coherence) / coherence) * flatness
    # Dense points repeat each other, and must not outweigh the smoothing.
    cells = np.rint(data[:, :2] / [depth / _CELLS_X, data[:, 1].max() / _CELLS_T])
    weight, scale = len(np.unique(cells, axis=0)) / len(data), 0.0
    time_error = min(_TIME_ERROR, _TIME_SHARE * data[:, 1].max())
    misfits: tuple[float, ...] = ()
    converged, passes = False, settings.iterations + 1
    for done in range(passes):
        part = stage(progress, done / passes, (done + 1) / passes)
        rays = normal_rays(model, data, True, part)
        used, misfits = rays.arrived, (*misfits, rays.misfit)
        if used.sum() < MIN_POINTS:
            raise InputError(rays.loss_summary, "Start from a slower model, or a weaker gradient.")
        yield model, misfits
        if converged or done == settings.iterations:
            return
        by_angle = rays.d_dp * _ANGLE_ERROR / (settings.v0 or 1)
        errors = np.sqrt(base**2 + by_angle**2 + (rays.d_dt * time_error) ** 2)
        # Weighing the data by how well they fit is what relaxes the smoothing, step by step.
        fit = _MAD_TO_SIGMA * np.median(np.abs(rays.residuals / errors)[used])
        before = scale
        bounded = max(min(fit, _MAX_SCALE), _MIN_SCALE, scale / _MAX_RELAXATION)
        scale = bounded if done else max(fit, 1.0)
        # What counts as an outlier still follows the fit.
        sigma = max(fit, scale)
        objective = _Objective(rays, sigma * errors, weight * (sigma / scale) ** 2, penalty, target)
        steady = abs(scale - before) < _SCALE_TOLERANCE * scale
        if (updated := objective.descend(model, data, part)) is None:
            if steady:
                return
            continue
        change = np.abs(updated.coefficients[VELOCITY] / model.coefficients[VELOCITY] - 1)
        model, converged = updated, change.mean() < _MODEL_TOLERANCE and steady


@dataclass(frozen=True)
class _Objective:
    """weight c² Σ log(1 + (r / (c errors))²) + |penalty m - target|², for the coefficients m.

    The first term is Cauchy's loss, with c = _OUTLIER, on the residuals r of the rays that arrive.
    """

    rays: NormalRays
    errors: Floats
    weight: float
    penalty: "scipy.sparse.csr_array"
    target: Floats

    def descend(self, model: DepthModel, data: Floats, progress: Progress) -> DepthModel | None:
        """A reweighted Gauss-Newton step, halved until the cost falls. None if it never does."""
        rays, velocity = self.rays, model.coefficients[VELOCITY]
        assert rays.jacobian is not None
        weights = self.weight * rays.arrived / (self.errors**2 + (rays.residuals / _OUTLIER) ** 2)
        normal = (
            rays.jacobian.T @ (rays.jacobian * weights[:, None]) + self.penalty.T @ self.penalty
        )
        prior = self.penalty.T @ self._prior(model)
        gradient = rays.jacobian.T @ (weights * rays.residuals) + prior
        factors = scipy.sparse.linalg.splu(normal.tocsc(), "NATURAL", 0)
        step = -factors.solve(gradient).reshape(velocity.shape)
        step *= min(1, _MAX_STEP / np.quantile(np.abs(step / velocity), 0.9).clip(1e-9))
        for length in 0.5 ** np.arange(_HALVINGS):
            progress(1)
            trial = model.with_velocity((velocity + length * step).clip(MIN_VELOCITY))
            if self._cost(trial, normal_rays(trial, data)) < self._cost(model, rays):
                return trial
        return None

    def _prior(self, model: DepthModel) -> Floats:
        return np.asarray(self.penalty @ model.coefficients[VELOCITY].ravel() - self.target)

    def _cost(self, model: DepthModel, rays: NormalRays) -> float:
        # Losing a ray must not pass for fitting it.
        lost = np.abs(self.rays.residuals) + _OUTLIER * self.errors
        sizes = np.where(rays.arrived, rays.residuals, lost) / (_OUTLIER * self.errors)
        loss = self.weight * _OUTLIER**2 * np.log1p(sizes**2)[self.rays.arrived].sum()
        return float(loss + np.square(self._prior(model)).sum())


def _penalty(
    start: DepthModel, settings: TomographySettings, depth: float
) -> tuple["scipy.sparse.csr_array", Floats]:
    """The Tikhonov matrix [row, coefficient] and its target, in prior standard deviations.

    Its rows are v_zz, v_xx, v_xz, v_x, v - v_start and v(z = 0) - v0. They are weighted by cell
    size, so that the knot spacing does not change the smoothing.
    """
    x, z, v0 = start.x, start.z, settings.v0 or 1

    def derivative(order_x: int, order_z: int) -> scipy.sparse.csr_array:
        factors = (
            scipy.sparse.csr_array(
                np.diff(np.eye(axis.size), order, axis=0) * (depth / axis.step) ** order
            )
            for axis, order in ((x, order_x), (z, order_z))
        )
        return scipy.sparse.kron(*factors) * np.sqrt(x.step * z.step) / depth / v0

    smoothing, identity = settings.smoothing, derivative(0, 0) / _DEPARTURE
    top = scipy.sparse.kron(scipy.sparse.eye_array(x.size), basis(z, np.zeros(1)))
    top *= np.sqrt(x.step / depth) / (_SURFACE * v0)
    roughness = scipy.sparse.vstack(
        [
            derivative(0, 2) * smoothing / (_CURVATURE_Z * _SOIL_CURVATURE ** soil_share(depth)),
            derivative(2, 0) * smoothing / _CURVATURE_X,
            derivative(1, 1) * smoothing / np.sqrt(_CURVATURE_X * _CURVATURE_Z),
            derivative(1, 0) * smoothing / _SLOPE_X,
        ]
    )
    target = (
        np.zeros(roughness.shape[0]),
        identity @ start.coefficients[VELOCITY].ravel(),
        top @ np.full(x.size * z.size, v0),
    )
    return scipy.sparse.vstack([roughness, identity, top], "csr"), np.concatenate(target)
