"""The CRS attributes against their closed forms at constant velocity."""

import numpy as np
import pytest

from moveout.data import PickSet
from moveout.data.inverted_field import InvertedField, Profile, Row
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.crs.stack import CrsRecipe, stack_crs
from moveout.depth.tomography.points import find_points, point_near, update_attributes
from moveout.preprocess import Flow
from moveout.spectra import ScanSettings
from support import gathers

V, DIP = 2000.0, np.radians(15)
CDP, OFFSET = (each.ravel() for each in np.mgrid[1:62, 50:801:50])


def plane(x, offset):
    distance = 400 * np.cos(DIP) + x * np.sin(DIP)
    return np.hypot(2 * distance, offset * np.cos(DIP)) / V


def diffractor(x, offset):
    return sum(np.hypot(x + side * offset - 300, 900) for side in (-0.5, 0.5)) / V


def multiple(x, offset):
    return np.hypot(0.7 + 0 * x, offset / (0.87 * V))


def stacked(folder, noise, events=(plane, diffractor), picks=None, **settings):
    x, time = 10 * CDP, gathers.TIME.values[:300]
    samples = sum(gathers.ricker(time - event(x, OFFSET)[:, None]) for event in events)
    samples += noise * np.random.default_rng(0).standard_normal(samples.shape)
    headers = {"cdp": CDP, "offset": OFFSET, "sx": x - OFFSET // 2, "gx": x + OFFSET // 2}
    flow = Flow(gathers.survey(folder, samples, headers))
    # The guide is 8 % off.
    picks = picks or PickSet({30: gathers.function((0.5, 1.08 * V))})
    scan = ScanSettings(1500, 3000, 20, 0.044)
    return stack_crs(CrsRecipe(flow, picks, scan, CrsSettings(V, **settings)))


def along(sections, event, name):
    cdps = np.arange(12, 51)
    samples = [sections.time.nearest(time) for time in event(10.0 * cdps, 0)]
    return 10.0 * cdps, sections.values[name][cdps - 1, samples]


@pytest.fixture(scope="module")
def sections(tmp_path_factory):
    return stacked(tmp_path_factory.mktemp("crs"), 0.05)


def test_a_plane_has_its_dip_and_its_distance_and_no_curvature(sections):
    x, radius = along(sections, plane, "rnip")
    assert radius == pytest.approx(V * plane(x, 0) / 2, rel=0.015)
    assert along(sections, plane, "angle")[1] == pytest.approx(15, abs=0.3)
    assert np.abs(along(sections, plane, "kn")[1] * radius).max() < 0.05
    assert along(sections, plane, "coherence")[1].min() > 0.9
    assert along(sections, plane, "stack")[1] == pytest.approx(0.95, abs=0.1)


def test_a_diffractor_has_equal_radii(sections):
    x, radius = along(sections, diffractor, "rnip")
    assert radius == pytest.approx(np.hypot(x - 300, 900), rel=0.025)
    assert along(sections, diffractor, "kn")[1] * radius == pytest.approx(1, abs=0.1)
    angle = np.degrees(np.arctan((x - 300) / 900))
    # The operator has one dip for all offsets, and at the farthest the true one is 24 % less.
    assert along(sections, diffractor, "angle")[1] == pytest.approx(angle, rel=0.08, abs=0.3)


@pytest.mark.parametrize(
    ("sigma", "slower", "kept"), [(0.01, None, False), (0.06, None, True), (0.01, 15, True)]
)
def test_an_event_surely_slower_than_the_field_is_stacked_down(tmp_path, sigma, slower, kept):
    values = np.zeros((len(Row), 3))
    values[Row.INTERVAL], values[Row.SIGMA_RMS] = V, sigma
    field = InvertedField({30: Profile.of(0.6, values, 0)})
    picks = PickSet({30: gathers.function((0.5, V))}, field)
    events = plane, multiple, diffractor
    found = stacked(tmp_path, 0.05, events, picks, slower=slower, aperture=60)
    # What plain NMO at the field's velocity leaves of it.
    left = gathers.ricker(np.hypot(0.7, OFFSET[:16] / V) - multiple(0, OFFSET[:16])).mean()
    assert along(found, multiple, "stack")[1] == pytest.approx(0.95 if kept else left, abs=0.1)
    points = find_points(found, 0.5, 4)
    counts = [sum(abs(n.time - each(10.0 * n.cdp, 0)) < 0.02 for n in points) for each in events]
    assert counts == [15, 15 * kept, 15]


def test_smoothing_along_events_steadies_noisy_attributes(tmp_path):
    errors = []
    for cmps in (0, 10):
        x, radius = along(stacked(tmp_path, 1.0, smoothing=cmps, aperture=40), plane, "rnip")
        errors.append(np.std(radius / plane(x, 0)))
    assert errors[1] < 0.6 * errors[0]


def test_points_lie_on_the_events_and_outliers_are_dropped(sections):
    points = find_points(sections, 0.5, 4)
    for event in (plane, diffractor):
        assert sum(abs(n.time - event(10.0 * n.cdp, 0)) < 0.003 for n in points) == len(points) / 2
    assert [point.velocity for point in points] == pytest.approx([V] * 30, rel=0.02)
    assert update_attributes(sections, points) == tuple(points)
    spoilt = points[14]
    assert point_near(sections, spoilt.cdp, spoilt.time + 0.01) == spoilt._replace(automatic=False)
    values = {name: each.copy() for name, each in sections.values.items()}
    values["rnip"][spoilt.cdp - 1, : sections.time.nearest(0.7)] *= 0.85
    left = find_points(type(sections)(sections.cdps, 10, sections.time, V, values), 0.5, 4)
    assert set(points) - set(left) == {spoilt}
