"""A depth model: vertical velocity, ε and δ as tensor B-splines of degree 4."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats
from moveout.runtime import scipy

VELOCITY, EPSILON, DELTA = range(3)
# A spline of degree 4 starts this many knots after its first coefficient.
KNOT_MARGIN = 1.5
_FIT_SMOOTHING = 1e-3  # Enough to fix coefficients that no sample does, with little bias.
_MIN_VELOCITY_RATIO = 0.7  # The fit rings at a sharp boundary, and must not swing towards zero.


@dataclass(frozen=True, eq=False)
class DepthModel:
    """f(x, z) = Σ_ik coefficients[f, i, k] B_i(x) B_k(z), for vp0 (m/s) and Thomsen's ε and δ.

    The B-splines are centred on `x` and `z` (m). Degree 4 keeps third derivatives continuous.
    With a `widening` g (1/m), `z` is an axis of ln(1 + g z) / g, so that at a depth z the knots
    are 1 + g z times as far apart as at the surface.
    """

    x: Axis
    z: Axis
    coefficients: Floats
    widening: float = 0.0

    @property
    def knot_depths(self) -> Floats:
        g = self.widening
        return np.expm1(g * self.z.values) / g if g else self.z.values

    @property
    def is_vti(self) -> bool:
        return bool(self.coefficients[EPSILON:].any())

    def sampled(self, quantity: int, x: Floats, z: Floats) -> Floats:
        """[x, z]. Beyond the model, its edge goes on."""
        down = np.log1p(g * z.clip(0)) / g if (g := self.widening) else z
        return np.asarray(basis(self.x, x) @ self.coefficients[quantity] @ basis(self.z, down).T)

    def with_velocity(self, velocity: Floats) -> "DepthModel":
        return replace(self, coefficients=np.stack([velocity, *self.coefficients[EPSILON:]]))


def knots(low: float, high: float, step: float) -> Axis:
    """The centres of the B-splines that cover `low` to `high`."""
    intervals = max(int(np.ceil((high - low) / step - 1e-9)), 1)
    return Axis(low - KNOT_MARGIN * step, step, intervals + 4)


def widened(model: DepthModel, factor: float, bottom: float) -> DepthModel:
    """An even `model`, on knots whose spacing grows by `factor` from the surface to `bottom` (m).

    Each coefficient is the mean of the old ones about it, so that none overshoots.
    """
    g = (factor - 1) / bottom
    new = replace(model, z=knots(0, np.log(factor) / g, model.z.step), widening=g)
    depths = new.knot_depths
    about = depths[:, None] + np.outer(g * depths * model.z.step, np.linspace(-0.5, 0.5, 21))
    weights = [np.interp(about, model.z.values, unit).mean(axis=1) for unit in np.eye(model.z.size)]
    return replace(new, coefficients=model.coefficients @ np.array(weights))


def basis(centres: Axis, positions: Floats) -> Floats:
    """B[position, spline]: the value of each B-spline at each position (m)."""
    last = centres.size - 1 - KNOT_MARGIN
    steps = ((positions - centres.start) / centres.step).clip(KNOT_MARGIN, last)
    design = scipy.interpolate.BSpline.design_matrix(steps, np.arange(centres.size + 5) - 2.5, 4)
    return np.asarray(design.toarray())


def fitted(x: Floats, z: Floats, values: Floats, knot_x: float, knot_z: float) -> DepthModel:
    """The least-squares model of `values[quantity, x, z]`, with knots that far apart (m).

    Along each axis, c = (BᵀB + λ DᵀD)⁻¹ Bᵀ values, where D takes second differences.
    """

    def inverse(centres: Axis, places: Floats) -> Floats:
        design, second = basis(centres, places), np.diff(np.eye(centres.size), 2, axis=0)
        weight = _FIT_SMOOTHING * len(places) / centres.size
        normal = design.T @ design + weight * second.T @ second
        return np.asarray(np.linalg.solve(normal, design.T), np.float64)

    x_knots, z_knots = knots(x[0], x[-1], knot_x), knots(0, z[-1], knot_z)
    fit = inverse(x_knots, x) @ values @ inverse(z_knots, z).T
    fit[VELOCITY] = fit[VELOCITY].clip(_MIN_VELOCITY_RATIO * values[VELOCITY].min())
    return DepthModel(x_knots, z_knots, np.ascontiguousarray(fit))
