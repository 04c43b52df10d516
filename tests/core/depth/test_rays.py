"""Rays against closed forms and Fermat's principle, and the Jacobian against differences."""

from itertools import product

import numpy as np
import pytest

from moveout.depth.tomography import rays
from moveout.depth.tomography.forward import normal_rays
from moveout.depth.tomography.inversion import invert
from moveout.depth.tomography.model import DepthModel, knots, widened
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.slowness import medium_of, vertical_slowness
from moveout.errors import InputError
from support.bending import Earth
from support.earths import LENS, model_of


def constant(x, z):
    return 2000 + 0 * x + 0 * z


def gradient(x, z):
    return 1500 + 0.6 * z + 0 * x


def traced(model, x, p, time):
    """Where the ray ends, and the M_NIP of a point source there."""
    found = normal_rays(model, np.array([[x, time, p, 1e-6]]))
    assert found.arrived.all()
    return *found.paths[0, -1], 1e-6 * np.tan(found.residuals[0] + np.pi / 4)


def q(model, p):
    return vertical_slowness(medium_of(model), 1000.0, 500.0, p)[0][0]


def test_without_anisotropy_the_slowness_surface_is_a_circle():
    # The least ε goes by way of Christoffel's equation.
    for model, p in product((model_of(constant), model_of(constant, 1e-12)), (0.0, 2e-4, 4.5e-4)):
        assert np.hypot(p, q(model, p)) == pytest.approx(1 / 2000)


@pytest.mark.parametrize(("epsilon", "delta"), [(0.2, 0.05), (0.1, -0.1), (0.05, 0.3)])
def test_the_slowness_solves_christoffel_and_has_thomsens_velocities(epsilon, delta):
    model, horizontal = model_of(constant, epsilon, delta), 2000 * np.sqrt(1 + 2 * epsilon)
    a33, a55, a11 = 2000.0**2, 1000.0**2, horizontal**2
    a13 = np.sqrt((a33 - a55) * (a33 - a55 + 2 * delta * a33)) - a55
    ps = np.array([0, 0.5, 0.97, 0.975, 0.98]) / horizontal
    qs = np.array([q(model, p) for p in ps])
    for px, pz in zip(ps, qs, strict=True):
        cross = (a13 + a55) * px * pz
        matrix = [[a11 * px**2 + a55 * pz**2, cross], [cross, a55 * px**2 + a33 * pz**2]]
        assert np.linalg.eigvalsh(matrix)[1] == pytest.approx(1)
    level = np.polyval(np.polyfit(qs[2:] ** 2, ps[2:], 2), 0)
    assert 1 / level == pytest.approx(horizontal, rel=1e-4)
    _, z, m_nip = traced(model, 1000, 0, 0.5)
    assert z == pytest.approx(1000)
    assert (0.5 * m_nip) ** -0.5 == pytest.approx(2000 * np.sqrt(1 + 2 * delta))


def test_an_elliptical_medium_is_an_isotropic_one_stretched():
    stretch = np.sqrt(1 + 2 * 0.15)
    x, z, m_nip = traced(model_of(LENS.velocity), 1400, 2e-4, 0.6)
    wide = model_of(lambda x, z: LENS.velocity(x / stretch, z), 0.15, 0.15)
    expected = x * stretch, z, m_nip / stretch**2
    assert traced(wide, 1400 * stretch, 2e-4 / stretch, 0.6) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("p", [0, -2e-4, 3.5e-4])
def test_times_in_a_gradient_are_the_closed_form(p):
    x, z, m_nip = traced(model_of(gradient), 1500, p, 0.7)
    r = np.hypot(1500 + np.array([-1, 0, 1]) - x, z)
    before, at, after = np.arccosh(1 + 0.36 * r**2 / (2 * 1500 * gradient(x, z))) / 0.6
    assert (at, (after - before) / 2) == pytest.approx((0.7, p), rel=1e-5, abs=1e-10)
    assert m_nip == pytest.approx(before - 2 * at + after, rel=1e-4)


@pytest.mark.parametrize("p", [0, -1.5e-4, 2.5e-4])
def test_rays_through_a_non_elliptical_lens_obey_fermat(p):
    x, z, m_nip = traced(model_of(LENS.velocity, 0.25, 0.05), 1700, p, 0.6)
    earth = Earth(LENS.velocity, (), 0.25, 0.05)
    before, at, after = earth.time(1700 + np.array([-10.0, 0, 10]), x, z)
    assert at == pytest.approx(0.6, rel=1e-4)
    assert (after - before) / 20 == pytest.approx(p, abs=1e-6)
    assert m_nip == pytest.approx((before - 2 * at + after) / 100, rel=0.01)


@pytest.mark.parametrize("widening", [1, 4])
@pytest.mark.parametrize("anisotropy", [(0, 0), (0.25, lambda x, z: 0.05 + 3e-5 * x - 5e-5 * z)])
def test_the_jacobian_is_that_of_finite_differences(anisotropy, widening):
    model = model_of(LENS.velocity, *anisotropy)
    model = widened(model, widening, 2000) if widening > 1 else model
    data = np.array([[1200, 0.6, 0, 4e-7], [1900, 0.5, 2e-4, 5e-7], [900, 0.7, -2.5e-4, 2e-7]])
    found, velocity = normal_rays(model, data, True), model.coefficients[0]
    for change in np.random.default_rng(0).standard_normal((4, *velocity.shape)):
        more, less = (
            normal_rays(model.with_velocity(velocity + s * change), data) for s in (0.1, -0.1)
        )
        expected = (more.residuals - less.residuals) / 0.2
        assert found.jacobian @ change.ravel() == pytest.approx(
            expected, abs=0.02 * abs(expected).max()
        )
    for column, (step, rates) in enumerate(zip((0.1, 1e-5, 1e-8), found.by_data.T, strict=True)):
        more, less = (normal_rays(model, data + s * np.eye(4)[column]) for s in (step, -step))
        assert rates == pytest.approx((more.residuals - less.residuals) / (2 * step), rel=0.02)


def test_knots_widen_in_proportion_to_depth_and_keep_the_model_and_its_rays():
    model, z = widened(model_of(gradient), 3, 2000), np.arange(0.0, 2000, 50)
    depths = model.knot_depths
    assert np.diff(depths) == pytest.approx(75 * (1 + (depths[1:] + depths[:-1]) / 2000), rel=1e-3)
    assert model.sampled(0, np.zeros(1), z)[0] == pytest.approx(gradient(0, z), rel=0.002)
    exact = model.with_velocity(model.coefficients[0] * 0 + 1500 + 0.6 * depths)
    # Straight down, z = v0 (exp(k T) - 1) / k and 1 / M = ∫ v dz.
    _, deep, m_nip = traced(exact, 1500, 0, 0.9)
    assert deep == pytest.approx(2500 * np.expm1(0.54), rel=0.002)
    assert 1 / m_nip == pytest.approx(1500 * deep + 0.3 * deep**2, rel=0.002)
    assert normal_rays(model, np.array([[0, 1.2, 0, 1]])).status == rays.LEFT


@pytest.fixture(scope="module")
def exact_points():
    """Of dipping reflectors in the gradient."""
    model = model_of(gradient)
    places = [(x, t) for x in range(1000, 2001, 100) for t in (0.2, 0.35, 0.5, 0.65)]
    slopes = np.resize([0, 2.5e-4, -2.5e-4], len(places))
    return [
        DataPoint(x // 10, 2 * t, p, traced(model, x, p, t)[2], 1.0)
        for (x, t), p in zip(places, slopes, strict=True)
    ]


def fitted_to_all(points, **errors):
    x, z = knots(0, 3000, 1000), knots(0, 1600, 400)
    start = DepthModel(x, z, np.zeros((3, x.size, z.size)))
    start = start.with_velocity(start.coefficients[0] + 1500 + 0.4 * z.values)
    errors = {"position_error": 1, "time_error": 1e-4, "slope_error": 0.02} | errors
    settings = TomographySettings(v0=1500, fit="all", curvature_error=0.05, **errors)
    return [*invert(start, points, 10, settings)][-1]


@pytest.mark.parametrize(
    ("column", "name", "size", "error"),
    [(1, "time", 0.02, {"time_error": 0.02}), (2, "p", 2e-5, {"slope_error": 2})],
)
def test_a_fit_of_all_four_data_mends_the_one_that_is_unsure(
    exact_points, column, name, size, error
):
    dipping = np.array([point.p != 0 for point in exact_points])
    wrong = size * np.random.default_rng(0).uniform(-1, 1, len(dipping)) * dipping
    points = [
        point._replace(**{name: getattr(point, name) + each})
        for point, each in zip(exact_points, wrong, strict=True)
    ]
    model, misfits, moves = fitted_to_all(points, **error)
    assert np.std(wrong + moves[:, column] * (2 if name == "time" else 1)) < 0.5 * np.std(wrong)
    z = np.arange(0.0, 1100, 100)
    assert model.sampled(0, np.array([1500.0]), z)[0] == pytest.approx(gradient(0, z), rel=0.01)
    assert misfits[-1] < 0.1 * fitted_to_all(points).misfits[-1]


def test_each_point_ends_at_the_least_of_its_four_weighted_residuals(exact_points):
    noise = np.random.default_rng(1).normal(1, 0.002, len(exact_points))
    points = [n._replace(m_nip=n.m_nip * f) for n, f in zip(exact_points, noise, strict=True)]
    model, _, moves = fitted_to_all(points, position_error=20, time_error=0.002, slope_error=0.1)
    errors = np.array([20, 0.001, np.radians(0.1) / 1500])
    shallow = np.array([n.time < 0.5 and n.p != 0 for n in points])  # Whose errors are as given.

    def cost(moves):
        residuals = normal_rays(model, ray_data(points, 10, moves)).residuals
        return ((residuals / 5e-4) ** 2 + np.square(moves / errors).sum(axis=1))[shallow]

    assert cost(moves).sum() < 0.7 * cost(0 * moves).sum()
    for nudge in 0.05 * errors * np.vstack([np.eye(3), -np.eye(3)]):
        assert (cost(moves + nudge) > cost(moves)).all()


def test_rays_that_turn_or_leave_are_told_apart():
    data = np.array([[0, 0.5, 0, 1], [0, 1.5, -5.5e-4, 1], [0, 0.5, 1e-3, 1], [0, 3, 0, 1]])
    found = normal_rays(model_of(gradient), data)
    assert list(found.status) == [rays.ARRIVED, rays.TURNED, rays.TURNED, rays.LEFT]
    assert found.loss_summary == "Of 4 rays, 2 turn and 1 leave the model."


def test_an_inversion_whose_rays_all_turn_is_refused():
    points = [DataPoint(cdp, 1.0, 1e-3, 1e-6, 1.0) for cdp in range(10)]
    with pytest.raises(InputError, match="10 turn"):
        next(invert(model_of(gradient), points, 10, TomographySettings(v0=1500)))
