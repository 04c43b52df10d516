"""Kinematic and dynamic (paraxial) ray tracing down from the surface, and M_NIP's derivatives.

    dx/dz = -q_p    dp/dz = q_x    dT/dz = q - p q_p
    dQ/dz = -q_xp Q - q_pp P       dP/dz = q_xx Q + q_xp P

q is the vertical slowness and p the horizontal (s/m), T is one-way time (s), and subscripts are
derivatives. A state holds two paraxial solutions (Q, P): a starts as a plane wave (1, 0), and b as
a point source (0, 1). By reciprocity, a point source at the ray's end gives M_NIP = Qa / Qb.
"""

import numpy as np

from moveout.data import Floats
from moveout.depth.tomography.model import KNOT_MARGIN
from moveout.depth.tomography.slowness import Medium, knots_down, splines, vertical_slowness
from moveout.runtime import kernel

X, P, T, QA, PA, QB, PB, Z = range(8)
ARRIVED, TURNED, LEFT = range(3)


@kernel
def start_ray(x: float, p: float, state: Floats) -> None:
    state[:] = 0
    state[X], state[P], state[QA], state[PB] = x, p, 1, 1


@kernel
def step_ray(medium: Medium, state: Floats, dz: float, out: Floats) -> bool:
    """One fourth-order Runge-Kutta step of `dz` (m), into `out`. False if the ray turns."""
    rates = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for n in range(8):
        out[n] = state[n]
    for stage, weight in ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6)):
        h = stage * dz
        p = state[P] + h * rates[P]
        q, qx, qp, qxx, qxp, qpp = vertical_slowness(
            medium, state[X] + h * rates[X], state[Z] + h, p
        )[0]
        if q <= 0:
            return False
        qa, pa = state[QA] + h * rates[QA], state[PA] + h * rates[PA]
        qb, pb = state[QB] + h * rates[QB], state[PB] + h * rates[PB]
        rates = (
            -qp, qx, q - p * qp, -qxp * qa - qpp * pa, qxx * qa + qxp * pa,
            -qxp * qb - qpp * pb, qxx * qb + qxp * pb, 1.0,
        )  # fmt: skip
        for n in range(8):
            out[n] += weight * dz * rates[n]
    return True


@kernel
def trace_down(
    medium: Medium, x: float, p: float, time: float, dz: float, path: Floats
) -> tuple[int, int]:
    """Fill `path[step, state]` until one-way `time`. Returns the count, and how the ray ended."""
    _, nx, nz = medium.coefficients.shape
    start_ray(x, p, path[0])
    for n in range(len(path) - 1):
        here = path[n]
        q = vertical_slowness(medium, here[X], here[Z], here[P])[0]
        if q[0] <= 0:
            return n + 1, TURNED
        outside = not KNOT_MARGIN - 1e-6 <= (here[X] - medium.x) / medium.dx <= nx - 1 - KNOT_MARGIN
        if outside or knots_down(medium, here[Z]) > nz - 1 - KNOT_MARGIN:
            return n + 1, LEFT
        if abs(time - here[T]) < 1e-10:
            return n + 1, ARRIVED
        # Shorter steps where the ray is flat keep their length along it.
        step = min(dz / max(abs(q[2]), 1.0), (time - here[T]) / (q[0] - here[P] * q[2]))
        if not step_ray(medium, here, step, path[n + 1]):
            return n + 1, TURNED
    return len(path), TURNED


@kernel
def m_nip_derivatives(
    medium: Medium, path: Floats, factor: float, out: Floats
) -> tuple[float, float, float]:
    """Add `factor` Qb² ∂M/∂(velocity coefficients) to `out`; return Qb² ∂M/∂(x, T, p).

    With w the paraxial solution that focuses at the end, and D the derivative along it,
    Qb² δM = ∫ [D²δq + λ · (-δq_p, δq_x) + κ δq] dz. λ carries the shift of the ray itself, and κ
    that of its end, where the time must stay the same.
    """
    end = path[-1]
    q = vertical_slowness(medium, end[X], end[Z], end[P])[0]
    kappa = -((end[QB] * end[PA] - end[QA] * end[PB]) ** 2) * q[5] / (q[0] - end[P] * q[2])
    sum_a, sum_b = kappa * end[P] * end[QA], kappa * end[P] * end[QB]
    below_a = below_b = 0.0
    for n in range(len(path) - 1, -1, -1):
        x, p, _, qa, pa, qb, pb, z = path[n]
        wx, wp = end[QB] * qa - end[QA] * qb, end[QB] * pa - end[QA] * pb
        (q0, qx, qp, qxx, qxp, qpp), v = vertical_slowness(medium, x, z, p)
        cx, cp = _third_derivatives(medium, x, z, p, wx, wp, v[0])
        here_a, here_b = cx * qa + cp * pa, cx * qb + cp * pb
        deeper, shallower = path[min(n + 1, len(path) - 1), Z], path[max(n - 1, 0), Z]
        sum_a += (here_a + below_a) * (deeper - z) / 2
        sum_b += (here_b + below_b) * (deeper - z) / 2
        below_a, below_b = here_a, here_b
        lambda_x, lambda_p = sum_a * pb - sum_b * pa, sum_b * qa - sum_a * qb
        # δq = s δv, where s = (p q_p - q) / v.
        hx, hp = qxx * wx + qxp * wp, qxp * wx + qpp * wp
        s = (p * qp - q0) / v[0]
        sx, sp = (p * qxp - qx - s * v[1]) / v[0], p * qpp / v[0]
        ds = sx * wx + sp * wp
        dds = (p * cp + wp * hp - wx * hx - 2 * ds * v[1] * wx - s * v[3] * wx**2) / v[0]
        by_value = dds - lambda_x * sp + lambda_p * sx + kappa * s
        by_slope, by_curve = (2 * wx * ds + lambda_p * s) / medium.dx, s * (wx / medium.dx) ** 2
        first, values, slopes, curves = splines((x - medium.x) / medium.dx, out.shape[0])
        top, z_values, _, _ = splines(knots_down(medium, z), out.shape[1])
        for i in range(5):
            column = by_value * values[i] + by_slope * slopes[i] + by_curve * curves[i]
            for k in range(5):
                out[first + i, top + k] += factor * column * z_values[k] * (deeper - shallower) / 2
    return sum_a - kappa * path[0, P], -kappa, sum_b


@kernel
def _third_derivatives(
    medium: Medium, x: float, z: float, p: float, wx: float, wp: float, v: float
) -> tuple[float, float]:
    """The gradient of D²q, by central differences of the Hessian."""
    h = 1e-5 / (abs(wx) / medium.dx + abs(wp) * v + 1e-30)
    ahead = vertical_slowness(medium, x + h * wx, z, p + h * wp)[0]
    behind = vertical_slowness(medium, x - h * wx, z, p - h * wp)[0]
    if min(ahead[0], behind[0]) <= 0:
        return 0.0, 0.0
    xx, xp, pp = ahead[3] - behind[3], ahead[4] - behind[4], ahead[5] - behind[5]
    return (xx * wx + xp * wp) / (2 * h), (xp * wx + pp * wp) / (2 * h)


@kernel
def trace_points(
    medium: Medium, data: Floats, dz: float, results: Floats, paths: Floats, jacobian: Floats
) -> None:
    """Trace `data[ray]` = (x, one-way time, p, M_NIP), and fill `paths[ray, point]` with (x, z).

    `results[ray]` gets the status, the residual, the dip, and the residual's derivatives by x, time
    and p. The residual, atan(M / M_observed) - π/4, is nearly the fraction by which the observed
    NMO velocity is the faster, and stays smooth through caustics. `jacobian[ray, x, z]` may be
    empty.
    """
    g, span = medium.widening, medium.coefficients.shape[2] * medium.dz
    path = np.empty((int(4 * (np.expm1(g * span) / g if g else span) / dz) + 20, 8))
    for n, (x, time, p, observed) in enumerate(data):
        count, status = trace_down(medium, x, -p, time, dz, path)
        end = path[count - 1]
        for k in range(paths.shape[1]):
            place = k * (count - 1) / (paths.shape[1] - 1)
            before, frac = int(place), place - int(place)
            after = min(before + 1, count - 1)
            paths[n, k, 0] = path[before, X] * (1 - frac) + path[after, X] * frac
            paths[n, k, 1] = path[before, Z] * (1 - frac) + path[after, Z] * frac
        a, b = end[QA], end[QB] * observed
        q = vertical_slowness(medium, end[X], end[Z], end[P])[0][0]
        results[n, 0], results[n, 1] = status, np.arctan2(a - b, a + b)
        results[n, 2] = np.arctan2(-end[P], q)
        if status == ARRIVED and len(jacobian):
            factor = observed / (a * a + b * b)
            by_x, by_t, by_p = m_nip_derivatives(medium, path[:count], factor, jacobian[n])
            results[n, 3], results[n, 4] = factor * by_x, factor * by_t
            results[n, 5] = -factor * by_p
