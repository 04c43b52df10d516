"""The vertical slowness q(x, z, p) of qP waves, which is the Hamiltonian of rays traced in depth.

Derivatives are carried by forward-mode automatic differentiation, as jets: a value, then its
derivatives by x, p, xx, xp and pp.
"""

import math
from typing import NamedTuple

from moveout.data import Floats
from moveout.depth.tomography.model import DELTA, EPSILON, KNOT_MARGIN, VELOCITY, DepthModel
from moveout.runtime import kernel

Jet = tuple[float, float, float, float, float, float]
Weights = tuple[float, float, float, float, float]
_A55 = 0.25  # (vs0 / vp0)². qP times hardly depend on it.
_TURNING = 0.97  # sin² 80°. Flatter rays count as turned, since steps in depth fail there.


class Medium(NamedTuple):
    """A `DepthModel` as kernels take it, with the first knot and the knot spacing (m)."""

    coefficients: Floats
    is_vti: bool
    x: float
    dx: float
    z: float
    dz: float
    widening: float


def medium_of(model: DepthModel) -> Medium:
    x, z = model.x, model.z
    grid = map(float, (x.start, x.step, z.start, z.step, model.widening))
    return Medium(model.coefficients, model.is_vti, *grid)


@kernel
def knots_down(medium: Medium, z: float) -> float:
    """The place of the depth `z` (m), in knots from the first."""
    g = medium.widening
    return ((math.log1p(g * z) / g if g else z) - medium.z) / medium.dz


@kernel
def splines(place: float, count: int) -> tuple[int, Weights, Weights, Weights]:
    """The first of the five B-splines at `place` (in knots); their values and two derivatives."""
    inside = min(max(place, KNOT_MARGIN), count - 1 - KNOT_MARGIN - 1e-9)
    first, s = int(inside - KNOT_MARGIN), 1.0 if abs(inside - place) < 1e-6 else 0.0
    u = inside - KNOT_MARGIN - first
    r = 1 - u
    values = (
        r**4 / 24, (11 + u * (-12 + u * (-6 + u * (12 - 4 * u)))) / 24,
        (11 + u * (12 + u * (-6 + u * (-12 + 6 * u)))) / 24,
        (1 + u * (4 + u * (6 + u * (4 - 4 * u)))) / 24, u**4 / 24,
    )  # fmt: skip
    slopes = (
        -s * r**3 / 6, s * (-3 + u * (-3 + u * (9 - 4 * u))) / 6,
        s * (3 + u * (-3 + u * (-9 + 6 * u))) / 6, s * (1 + u * (3 + u * (3 - 4 * u))) / 6,
        s * u**3 / 6,
    )  # fmt: skip
    curves = (
        s * r**2 / 2, s * (-1 + u * (6 - 4 * u)) / 2, s * (-1 + u * (-6 + 6 * u)) / 2,
        s * (1 + u * (2 - 4 * u)) / 2, s * u**2 / 2,
    )  # fmt: skip
    return first, values, slopes, curves


@kernel
def vertical_slowness(medium: Medium, x: float, z: float, p: float) -> tuple[Jet, Jet]:
    """Jets of q (s/m), which is zero if the ray has turned, and of the vertical velocity v (m/s).

    With s = (q v)², u = p v, a11 = 1 + 2ε and f = 1 - a55 (Thomsen), qP is the smaller root of the
    Christoffel equation a55 s² - b s + c = 0, where

        b = 1 + a55 + u² (f (f + 2δ) - a55² - a11)        c = (a11 u² - 1) (a55 u² - 1)
    """
    table = medium.coefficients
    across = splines((x - medium.x) / medium.dx, table.shape[1])
    down = splines(knots_down(medium, z), table.shape[2])
    v = _spline_jet(table[VELOCITY], across, down[0], down[1], medium.dx)
    u = _multiply(v, (p, 0.0, 1.0, 0.0, 0.0, 0.0))
    sine2 = u2 = _multiply(u, u)
    s = _affine(u2, -1.0, 1.0)  # Without anisotropy, which saves half of the work.
    if medium.is_vti:
        a11 = _affine(_spline_jet(table[EPSILON], across, down[0], down[1], medium.dx), 2.0, 1.0)
        delta = _spline_jet(table[DELTA], across, down[0], down[1], medium.dx)
        sine2, f = _multiply(a11, u2), 1 - _A55
        coupling = _multiply(u2, _affine(delta, 2 * f, f * f - _A55**2))
        b = _affine(_subtract(coupling, sine2), 1.0, 1 + _A55)
        c = _multiply(_affine(sine2, 1.0, -1.0), _affine(u2, _A55, -1.0))
        root = _sqrt(_subtract(_multiply(b, b), _affine(c, 4 * _A55, 0.0)))
        s = _affine(_subtract(b, root), 0.5 / _A55, 0.0)
    if v[0] <= 0 or sine2[0] > _TURNING:
        return (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), v
    r = 1 / v[0]
    return _multiply(_sqrt(s), _chain(v, r, -r * r, 2 * r**3)), v


@kernel
def _spline_jet(
    table: Floats, across: tuple[int, Weights, Weights, Weights], top: int, down: Weights, dx: float
) -> Jet:
    first, values, slopes, curves = across
    value = slope = curve = 0.0
    for i in range(5):
        column = 0.0
        for k in range(5):
            column += down[k] * table[first + i, top + k]
        value += values[i] * column
        slope += slopes[i] * column
        curve += curves[i] * column
    return value, slope / dx, 0.0, curve / dx**2, 0.0, 0.0


@kernel
def _multiply(a: Jet, b: Jet) -> Jet:
    return (
        a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[0] * b[2],
        a[3] * b[0] + 2 * a[1] * b[1] + a[0] * b[3],
        a[4] * b[0] + a[1] * b[2] + a[2] * b[1] + a[0] * b[4],
        a[5] * b[0] + 2 * a[2] * b[2] + a[0] * b[5],
    )  # fmt: skip


@kernel
def _subtract(a: Jet, b: Jet) -> Jet:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4], a[5] - b[5]


@kernel
def _affine(a: Jet, factor: float, constant: float) -> Jet:
    return _chain(a, factor * a[0] + constant, factor, 0.0)


@kernel
def _sqrt(a: Jet) -> Jet:
    root = math.sqrt(max(a[0], 1e-12))
    return _chain(a, root, 0.5 / root, -0.25 / root**3)


@kernel
def _chain(a: Jet, value: float, slope: float, curve: float) -> Jet:
    """A function of `a`, from its value and first two derivatives there."""
    return (
        value, slope * a[1], slope * a[2], slope * a[3] + curve * a[1] ** 2,
        slope * a[4] + curve * a[1] * a[2], slope * a[5] + curve * a[2] ** 2,
    )  # fmt: skip
