"""Common-image gathers of level reflectors whose times are known in closed form."""

from argparse import ArgumentParser
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import segyio

from moveout.cli import depth as commands
from moveout.data import Axis, Datum
from moveout.data.datum import FlatDatum
from moveout.depth.gather_settings import GatherSettings
from moveout.depth.image_gathers import migrate_gathers
from moveout.depth.residual_moveout import scan_residuals
from moveout.depth.tomography.points import DataPoint
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult
from moveout.errors import InputError
from moveout.preprocess import Flow
from moveout.spectra import MEASURES, ScanSettings
from moveout.workflows.depth_gathers import depth_gathers
from moveout.workflows.tomography import VelocityModel
from support import gathers
from support.earths import imaged_depths, model_of

DEPTH, DEPTHS, OFFSETS = Axis(0.0, 4.0, 251), np.array([500, 800]), np.arange(100.0, 1001, 100)
CDP, OFFSET = (each.ravel() for each in np.mgrid[1:82, 100:1001:100])
SCAN = ScanSettings(1500, 3000, 20, 0.044)


def constant(offset, z, stretch=1):
    return np.hypot(offset / stretch, 2 * z) / 2000


def elliptical(offset, z):
    return constant(offset, z, np.sqrt(1.4))


def in_gradient(offset, z):
    return 2 * np.arccosh(1 + 0.36 * (offset**2 / 4 + z**2) / (3600 * (1800 + 0.6 * z))) / 0.6


def survey_of(folder, times, kept=slice(None)):
    cdp, offset = CDP[kept], OFFSET[kept]
    time = gathers.TIME.values[:280]
    samples = sum(gathers.ricker(time - times(offset, z)[:, None]) for z in DEPTHS)
    headers = {"cdp": cdp, "offset": offset, "sx": 10 * cdp - offset // 2}
    return gathers.survey(folder, samples, headers | {"gx": 10 * cdp + offset // 2})


@cache
def model(factor=1.0, gradient=0.0, v0=2000, anisotropy=0):
    return model_of(lambda x, z: factor * (v0 + gradient * z) + 0 * x, anisotropy, anisotropy)


def migrated(survey, model):
    return migrate_gathers(Flow(survey), [41], 10, model, DEPTH, OFFSETS, 50)[0]


def scanned(gather, model, **settings):
    return scan_residuals(gather, model, 410, SCAN, GatherSettings(**settings))


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return survey_of(tmp_path_factory.mktemp("level"), constant)


@pytest.fixture(scope="module")
def too_fast(survey):
    return migrated(survey, model(1.05))


@pytest.mark.parametrize(
    ("times", "true"),
    [
        (constant, {}),
        (elliptical, {"anisotropy": 0.2}),
        (in_gradient, {"v0": 1800, "gradient": 0.6}),
    ],
)
def test_gathers_are_flat_in_the_true_model(tmp_path, times, true):
    gather = migrated(survey_of(tmp_path, times), true := model(**true))
    for z in DEPTHS:
        assert imaged_depths(gather.samples[:8], DEPTH.values, [z] * 8) == pytest.approx(z, abs=2)
    # The weights are those of an isotropic Fresnel zone, and the elliptical one is wider.
    assert gather.samples[0, 200] == pytest.approx(np.sqrt(1.4) if true.is_vti else 1, abs=0.1)
    depths, errors, _ = np.transpose(scanned(gather, true).events)
    assert depths == pytest.approx(DEPTHS, abs=4)
    assert errors == pytest.approx(0, abs=0.3)


def test_a_model_too_fast_gives_al_yahyas_curves(too_fast):
    found = scanned(too_fast, model(1.05))
    for z in DEPTHS:
        curve = np.sqrt((1.05 * z) ** 2 + (1.05**2 - 1) * OFFSETS**2 / 4)
        assert imaged_depths(too_fast.samples, DEPTH.values, curve) == pytest.approx(curve, abs=2.5)
        assert found.curve(1.05 * z, 5) == pytest.approx(curve)


@pytest.mark.parametrize("measure", MEASURES)
def test_every_measure_finds_by_how_much(too_fast, measure):
    found = scanned(too_fast, model(1.05), measure=measure)
    assert [event.too_fast for event in found.events] == pytest.approx([5, 5], abs=0.5)


def test_a_vti_model_too_slow_is_measured_in_velocity(tmp_path):
    slow = model(0.95, anisotropy=0.2)
    found = scanned(migrated(survey_of(tmp_path, elliptical), slow), slow)
    assert [event.too_fast for event in found.events] == pytest.approx([-5, -5], abs=0.4)


def test_an_error_beyond_the_scan_gives_no_events(too_fast):
    assert not scanned(too_fast, model(1.05), span=2).events


def test_the_mute_is_at_the_stretch_of_a_level_reflector(too_fast):
    # 1 / cos θ = 1.5
    assert 4 * too_fast.live[2:, 0] == pytest.approx(OFFSETS[2:] / 2 / np.sqrt(1.25), abs=8)


def test_offsets_on_alternate_cmps_keep_their_amplitude(tmp_path):
    gather = migrated(survey_of(tmp_path, constant, (CDP + OFFSET // 100) % 2 == 0), model())
    assert gather.samples[:, 200] == pytest.approx(1, abs=0.15)


@pytest.fixture(scope="module")
def result(survey):
    points = (DataPoint(41, 0.5, 0, 1e-6, 1),)
    solution = TomographyResult(model(1.05), 10, DEPTH, points, TomographySettings(), (5,))
    return VelocityModel(solution, survey)


def test_the_command_writes_gathers_spectra_and_events(survey, result, tmp_path):
    result.save(tmp_path / "model")
    run = commands.gathers(parser := ArgumentParser())
    given = survey.path, "--model", tmp_path / "model", "--cdp", 42, "--cdp", 40, "--span", 8
    run(**vars(parser.parse_args([*map(str, given), "-o", str(tmp_path)])))
    rows = np.loadtxt(tmp_path / "residuals.csv", delimiter=",", skiprows=1)
    assert rows[:, 0].tolist() == [40, 40, 42, 42]
    assert rows[:, 2] == pytest.approx(5, abs=0.5)
    with segyio.open(tmp_path / "gathers.sgy", ignore_geometry=True) as file:
        assert file.attributes(37)[:].tolist() == [*OFFSETS] * 2
    with segyio.open(tmp_path / "residuals.sgy", ignore_geometry=True) as file:
        best = file.trace.raw[:][:, 210].argmax()
        assert file.attributes(37)[:][best] == pytest.approx(5000, abs=500)


def test_what_cannot_be_migrated_is_refused(survey, result):
    flat = replace(result, datum=Datum(flat=FlatDatum(0, 2000)))
    for arguments, options, message in (
        ((), {}, "no depth model"),
        ((result, 500), {}, "from 1 to 81"),
        ((result,), {"span": 50}, "1 to 40"),
        ((flat,), {}, "flat datum"),
    ):
        with pytest.raises(InputError, match=message):
            depth_gathers(survey, *arguments, **options)
