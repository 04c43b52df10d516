"""A depth model: vertical velocity, ε and δ as tensor B-splines of degree 4."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats
from moveout.runtime import scipy

VELOCITY, EPSILON, DELTA = range(3)
# A spline of degree 4 starts this many knots after its first coefficient.
APRON = 1.5


@dataclass(frozen=True, eq=False)
class DepthModel:
    """`coefficients[quantity, x, z]` belong to the B-splines centred on `x` and `z`, in m."""

    x: Axis
    z: Axis
    coefficients: Floats

    @property
    def is_vti(self) -> bool:
        return bool(self.coefficients[EPSILON:].any())

    def sampled(self, quantity: int, x: Floats, z: Floats) -> Floats:
        """[x, z]. Beyond the model, its edge goes on."""
        return np.asarray(basis(self.x, x) @ self.coefficients[quantity] @ basis(self.z, z).T)

    def with_velocity(self, velocity: Floats) -> "DepthModel":
        return replace(self, coefficients=np.stack([velocity, *self.coefficients[EPSILON:]]))


def knots(low: float, high: float, step: float) -> Axis:
    """The centres of the B-splines that cover `low` to `high`."""
    return Axis(low - APRON * step, step, max(int(np.ceil((high - low) / step - 1e-9)), 1) + 4)


def basis(centres: Axis, places: Floats) -> Floats:
    """[place, B-spline]"""
    steps = ((places - centres.start) / centres.step).clip(APRON, centres.size - 1 - APRON)
    return np.asarray(
        scipy.interpolate.BSpline.design_matrix(
            steps, np.arange(centres.size + 5) - 2.5, 4
        ).toarray()
    )


def fitted(x: Floats, z: Floats, values: Floats, across: float, down: float) -> DepthModel:
    """The least-squares model of `values[quantity, x, z]`, with knots that far apart."""

    def inverse(centres: Axis, places: Floats) -> Floats:
        design, bends = basis(centres, places), np.diff(np.eye(centres.size), 2, axis=0)
        stiffness = 1e-3 * len(places) / centres.size
        normal = design.T @ design + stiffness * bends.T @ bends
        return np.asarray(np.linalg.solve(normal, design.T), np.float64)

    along, deep = knots(x[0], x[-1], across), knots(0, z[-1], down)
    found = inverse(along, x) @ values @ inverse(deep, z).T
    # The fit rings at a sharp boundary, and must not swing to nothing.
    found[VELOCITY] = found[VELOCITY].clip(0.7 * values[VELOCITY].min())
    return DepthModel(along, deep, np.ascontiguousarray(found))
