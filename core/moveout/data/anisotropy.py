"""Thomsen's ε or δ as the user gives it: a constant, a depth table or a section."""

from dataclasses import dataclass

import numpy as np

from moveout.data.arrays import Floats, Samples
from moveout.data.axis import Axis
from moveout.errors import InputError

LIMITS = {"epsilon": (0.0, 0.5), "delta": (-0.2, 0.4)}
RANGE_REMEDY = "Give it as a fraction, not in per cent."


@dataclass(frozen=True)
class Thomsen:
    """`values[CDP][depth]`, linear between and constant beyond. `source` names their file."""

    values: tuple[tuple[float, ...], ...] = ((0.0,),)
    depths: tuple[float, ...] = (0.0,)
    cdps: tuple[float, ...] = (0.0,)
    source: str = ""

    @classmethod
    def constant(cls, value: float) -> "Thomsen":
        return cls(((value,),))

    def __bool__(self) -> bool:
        return any(map(any, self.values))

    def __str__(self) -> str:
        return self.source or f"{self.values[0][0]:g}"

    @property
    def mean(self) -> float:
        return sum(map(sum, self.values)) / (len(self.cdps) * len(self.depths))

    def on_knots(self, x: Axis, z: Axis, metres: float) -> Floats:
        """Means about each knot. As spline coefficients they cannot overshoot the values."""
        across, down = _means(x, np.array(self.cdps) * metres), _means(z, np.array(self.depths))
        return np.asarray(across @ np.array(self.values) @ down.T)


def range_error(name: str, values: Floats | Samples) -> str:
    """Why these cannot be ε or δ; empty if they can."""
    low, high = LIMITS[name]
    wrong = values[~((values >= low - 1e-6) & (values <= high + 1e-6))]
    physical = f"the physical {low:g} to {high:g}"
    return f"{name} is {wrong[0]:g}, outside {physical}." if wrong.size else ""


def require_physical(name: str, values: Floats) -> None:
    if cause := range_error(name, values):
        raise InputError(cause.capitalize(), RANGE_REMEDY)


def _means(centres: Axis, places: Floats) -> Floats:
    """[knot, place]: weights that average a piecewise linear function over each knot interval."""
    fine = centres.values[:, None] + centres.step * np.linspace(-0.49, 0.49, 50)
    index = np.interp(fine, places, np.arange(len(places)))
    before, weights = index.astype(int), np.zeros((centres.size, len(places) + 1))
    rows = np.arange(centres.size)[:, None]
    np.add.at(weights, (rows, before), before + 1 - index)
    np.add.at(weights, (rows, before + 1), index - before)
    return np.asarray(weights[:, :-1] / fine.shape[1])
