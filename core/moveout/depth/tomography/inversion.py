"""NIP-wave tomography (Duveneck): Gauss-Newton inversion for the velocity's spline coefficients.

Each point's reflector is found by tracing its ray down in the current model, so its position and
dip drop out of the system, and the errors of its p and time become part of that of its M_NIP.

To fit all four data, the ray's x, time and p are unknowns too. They fix the reflector's x, z and
dip one to one, so the minimum is Duveneck's. Each step eliminates them, point by point.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moveout.data import Floats
from moveout.data.near_surface import soil_share
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import VELOCITY, DepthModel, basis
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.settings import Fit, TomographySettings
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


class Iterate(NamedTuple):
    """`misfits` are the median residuals (%) so far.

    If all four data are fitted, `moves[point]` are the model's x, one-way time and p less its own.
    """

    model: DepthModel
    misfits: tuple[float, ...]
    moves: Floats | None


def invert(
    start: DepthModel,
    points: Sequence[DataPoint],
    metres: float,
    settings: TomographySettings,
    progress: Progress = silent,
) -> Iterator[Iterate]:
    """Yield the starting model and then each better one.

    Each iteration rescales the data's errors and takes one step down `_Objective`. `metres` is the
    distance from one CDP number to the next, and `settings` are `completed`.
    """
    data, model, depth = ray_data(points, metres), start, max_depth(points)
    penalty, target = _penalty(start, settings, depth)
    coherence = np.array([point.coherence for point in points]).clip(1e-3)
    flatness = (np.median(data[:, 3]) / data[:, 3]).clip(1, _MAX_FLATNESS)
    all_four = settings.fit == Fit.ALL
    usual = settings.curvature_error / 100 if all_four else _VELOCITY_ERROR
    base = usual * np.sqrt(np.median(coherence) / coherence) * flatness
    # Dense points repeat each other, and must not outweigh the smoothing.
    cells = np.rint(data[:, :2] / [depth / _CELLS_X, data[:, 1].max() / _CELLS_T])
    weight, scale = len(np.unique(cells, axis=0)) / len(data), 0.0
    slack, folded = _errors_of_rays(data, settings)
    moves = np.zeros_like(slack)  # In standard errors.
    misfits: tuple[float, ...] = ()
    converged, passes = False, settings.iterations + 1
    for done in range(passes):
        part = stage(progress, done / passes, (done + 1) / passes)
        rays = normal_rays(model, _moved(data, slack * moves), True, part)
        used, misfits = rays.arrived, (*misfits, rays.misfit)
        if used.sum() < MIN_POINTS:
            raise InputError(rays.loss_summary, "Start from a slower model, or a weaker gradient.")
        yield Iterate(model, misfits, slack * moves if all_four else None)
        if converged or done == settings.iterations:
            return
        errors = np.sqrt(base**2 + np.square(rays.by_data * folded).sum(axis=1))
        sizes = _sizes(rays.residuals, errors, moves)
        if all_four and not done:  # No point has yet had the chance to move.
            sizes *= errors / np.hypot(errors, np.linalg.norm(rays.by_data * slack, axis=1))
        # Weighing the data by how well they fit is what relaxes the smoothing, step by step.
        fit = _MAD_TO_SIGMA * np.median(sizes[used])
        before = scale
        bounded = max(min(fit, _MAX_SCALE), _MIN_SCALE, scale / _MAX_RELAXATION)
        scale = bounded if done else max(fit, 1.0)
        # What counts as an outlier still follows the fit.
        sigma = max(fit, scale)
        objective = _Objective(
            rays, sigma * errors, sigma * slack, weight * (sigma / scale) ** 2, penalty, target
        )
        steady = abs(scale - before) < _SCALE_TOLERANCE * scale
        if (found := objective.descend(model, data, moves / sigma, part)) is None:
            if steady:
                return
            continue
        updated, moves = found[0], sigma * found[1]
        change = np.abs(updated.coefficients[VELOCITY] / model.coefficients[VELOCITY] - 1)
        model, converged = updated, change.mean() < _MODEL_TOLERANCE and steady


def _errors_of_rays(data: Floats, settings: TomographySettings) -> tuple[Floats, Floats]:
    """[point, (x, one-way time, p)]: errors that let a ray move, and errors added to M_NIP's."""
    v0, none = settings.v0 or 1, np.zeros((len(data), 3))
    if settings.fit != Fit.ALL:
        time_error = min(_TIME_ERROR, _TIME_SHARE * data[:, 1].max())
        return none, none + np.array([0, time_error, _ANGLE_ERROR / v0])
    assert settings.position_error
    assert settings.time_error
    own = settings.position_error, settings.time_error / 2, np.radians(settings.slope_error) / v0
    return none + np.array(own), none


def _moved(data: Floats, moves: Floats) -> Floats:
    return data + np.pad(moves, ((0, 0), (0, 1)))


def _sizes(residuals: Floats, errors: Floats, moves: Floats) -> Floats:
    """The length of each point's residuals, in standard errors."""
    return np.asarray(np.hypot(residuals / errors, np.linalg.norm(moves, axis=1)))


@dataclass(frozen=True)
class _Objective:
    """weight c² Σ log(1 + ((r / errors)² + |u|²) / c²) + |penalty m - target|², for coefficients m.

    The first term is Cauchy's loss, with c = _OUTLIER, over the rays that arrive. r is the residual
    in M_NIP of a ray whose x, time and p have been moved by `slack` u.
    """

    rays: NormalRays
    errors: Floats
    slack: Floats
    weight: float
    penalty: "scipy.sparse.csr_array"
    target: Floats

    def descend(
        self, model: DepthModel, data: Floats, moves: Floats, progress: Progress
    ) -> tuple[DepthModel, Floats] | None:
        """A reweighted Gauss-Newton step in m and u, halved until the cost falls, or else None.

        With g = ∂r/∂u, the best u leaves one residual r - g·u, of variance errors² + |g|².
        """
        rays, velocity = self.rays, model.coefficients[VELOCITY]
        assert rays.jacobian is not None
        rates, sizes = rays.by_data * self.slack, _sizes(rays.residuals, self.errors, moves)
        residuals = rays.residuals - (rates * moves).sum(axis=1)
        variances = self.errors**2 + np.square(rates).sum(axis=1)
        weights = self.weight * rays.arrived / (variances * (1 + (sizes / _OUTLIER) ** 2))
        normal = (
            rays.jacobian.T @ (rays.jacobian * weights[:, None]) + self.penalty.T @ self.penalty
        )
        prior = self.penalty.T @ self._prior(model)
        gradient = rays.jacobian.T @ (weights * residuals) + prior
        factors = scipy.sparse.linalg.splu(normal.tocsc(), "NATURAL", 0)
        step = -factors.solve(gradient).reshape(velocity.shape)
        step *= min(1, _MAX_STEP / np.quantile(np.abs(step / velocity), 0.9).clip(1e-9))
        best = -rates * ((residuals + rays.jacobian @ step.ravel()) / variances)[:, None]
        cost = self._cost(model, rays, moves)
        for length in 0.5 ** np.arange(_HALVINGS):
            progress(1)
            trial = model.with_velocity((velocity + length * step).clip(MIN_VELOCITY))
            moved = moves + length * (best - moves)
            if (
                self._cost(trial, normal_rays(trial, _moved(data, self.slack * moved)), moved)
                < cost
            ):
                return trial, moved
        return None

    def _prior(self, model: DepthModel) -> Floats:
        return np.asarray(self.penalty @ model.coefficients[VELOCITY].ravel() - self.target)

    def _cost(self, model: DepthModel, rays: NormalRays, moves: Floats) -> float:
        # Losing a ray must not pass for fitting it.
        lost = np.abs(self.rays.residuals) + _OUTLIER * self.errors
        sizes = _sizes(np.where(rays.arrived, rays.residuals, lost), self.errors, moves) / _OUTLIER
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
        across = _differences(x.values / depth, order_x)
        return scipy.sparse.kron(across, _differences(start.knot_depths / depth, order_z)) / v0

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


def _differences(places: Floats, order: int) -> "scipy.sparse.csr_array":
    """D, such that |D c|² is about the integral of that derivative squared, for c at `places`."""
    rows, cells = np.eye(len(places)), np.gradient(places)
    for _ in range(order):
        cells, places = np.diff(places), (places[1:] + places[:-1]) / 2
        rows = np.diff(rows, axis=0) / cells[:, None]
    return scipy.sparse.csr_array(rows * np.sqrt(cells)[:, None])
