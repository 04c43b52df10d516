"""The vertical slowness q(x, z, p) of qP waves, which is the Hamiltonian of rays traced in depth.

With vs0 = vp0 / 2, the Christoffel equation is a quadratic in (q vp0)². Its derivatives are carried
along as jets: a value, then its derivatives by x, p, xx, xp and pp.
"""

import math
from typing import NamedTuple

from moveout.data import Floats
from moveout.depth.tomography.model import APRON, DELTA, EPSILON, VELOCITY, DepthModel
from moveout.runtime import kernel

Jet = tuple[float, float, float, float, float, float]
Five = tuple[float, float, float, float, float]
_A55 = 0.25
# Rays within about 10° of the horizontal count as turned.
_TURNED = 0.97


class Medium(NamedTuple):
    """A model, as kernels take it."""

    coefficients: Floats
    x: float
    dx: float
    z: float
    dz: float


def medium_of(model: DepthModel) -> Medium:
    x, z = model.x, model.z
    return Medium(model.coefficients, float(x.start), float(x.step), float(z.start), float(z.step))


@kernel
def splines(place: float, count: int) -> tuple[int, Five, Five, Five]:
    """The first of the five B-splines at `place` (in knots), their values, slopes and bends."""
    inside = min(max(place, APRON), count - 1 - APRON - 1e-9)
    first, s = int(inside - APRON), 1.0 if abs(inside - place) < 1e-6 else 0.0
    u = inside - APRON - first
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
    bends = (
        s * r**2 / 2, s * (-1 + u * (6 - 4 * u)) / 2, s * (-1 + u * (-6 + 6 * u)) / 2,
        s * (1 + u * (2 - 4 * u)) / 2, s * u**2 / 2,
    )  # fmt: skip
    return first, values, slopes, bends


@kernel
def vertical_slowness(medium: Medium, x: float, z: float, p: float) -> tuple[Jet, Jet]:
    """q, which is zero if the ray has turned, and the vertical velocity."""
    table = medium.coefficients
    across = splines((x - medium.x) / medium.dx, table.shape[1])
    down = splines((z - medium.z) / medium.dz, table.shape[2])
    v = _field(table[VELOCITY], across, down[0], down[1], medium.dx)
    a11 = _affine(_field(table[EPSILON], across, down[0], down[1], medium.dx), 2.0, 1.0)
    delta = _field(table[DELTA], across, down[0], down[1], medium.dx)
    u = _times(v, (p, 0.0, 1.0, 0.0, 0.0, 0.0))
    u2, f = _times(u, u), 1 - _A55
    level = _times(a11, u2)
    if v[0] <= 0 or level[0] > _TURNED:
        return (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), v
    # a55 s² - b s + c = 0, where (a13 + a55)² = f (f + 2δ).
    coupling = _times(u2, _affine(delta, 2 * f, f * f - _A55**2))
    b = _affine(_less(coupling, level), 1.0, 1 + _A55)
    c = _times(_affine(level, 1.0, -1.0), _affine(u2, _A55, -1.0))
    root = _root(_less(_times(b, b), _affine(c, 4 * _A55, 0.0)))
    s = _affine(_less(b, root), 0.5 / _A55, 0.0)
    r = 1 / v[0]
    return _times(_root(s), _chain(v, r, -r * r, 2 * r**3)), v


@kernel
def _field(
    table: Floats, across: tuple[int, Five, Five, Five], top: int, down: Five, dx: float
) -> Jet:
    first, values, slopes, bends = across
    value = slope = bend = 0.0
    for i in range(5):
        column = 0.0
        for k in range(5):
            column += down[k] * table[first + i, top + k]
        value, slope, bend = (
            value + values[i] * column,
            slope + slopes[i] * column,
            bend + bends[i] * column,
        )
    return value, slope / dx, 0.0, bend / dx**2, 0.0, 0.0


@kernel
def _times(a: Jet, b: Jet) -> Jet:
    return (
        a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[0] * b[2],
        a[3] * b[0] + 2 * a[1] * b[1] + a[0] * b[3],
        a[4] * b[0] + a[1] * b[2] + a[2] * b[1] + a[0] * b[4],
        a[5] * b[0] + 2 * a[2] * b[2] + a[0] * b[5],
    )  # fmt: skip


@kernel
def _less(a: Jet, b: Jet) -> Jet:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4], a[5] - b[5]


@kernel
def _affine(a: Jet, factor: float, constant: float) -> Jet:
    return _chain(a, factor * a[0] + constant, factor, 0.0)


@kernel
def _root(a: Jet) -> Jet:
    root = math.sqrt(max(a[0], 1e-12))
    return _chain(a, root, 0.5 / root, -0.25 / root**3)


@kernel
def _chain(a: Jet, value: float, slope: float, bend: float) -> Jet:
    """A function of `a`, from its value and first two derivatives there."""
    return (
        value, slope * a[1], slope * a[2], slope * a[3] + bend * a[1] ** 2,
        slope * a[4] + bend * a[1] * a[2], slope * a[5] + bend * a[2] ** 2,
    )  # fmt: skip
