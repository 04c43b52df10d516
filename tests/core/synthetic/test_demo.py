import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose

from moveout.data import Axis
from moveout.io.seismic.reading import read_survey
from moveout.settings import ReadOptions
from moveout.spectra import ScanSettings, scan_velocities
from moveout.synthetic import earth
from moveout.synthetic.kirchhoff import model_traces
from support.gathers import ricker

X = np.arange(-2000.0, 2000, 5)
TIME = Axis(0, 0.004, 400)


@pytest.mark.parametrize("dip", [0, 15])
def test_a_plane_gives_a_zero_phase_wavelet_on_levins_hyperbola(dip):
    angle, velocity, depth = np.radians(dip), 2000.0, 800.0
    plane = earth.Reflector(2 * (depth + X * np.tan(angle)) / velocity, 0 * X + velocity, 0.1)
    offsets = np.array([0.0, 500, 1000])
    traces = model_traces([plane], X, 0 * offsets, offsets, TIME, 25.0)
    arrival = np.hypot(2 * depth, offsets) * np.cos(angle) / velocity
    expected = 0.1 * np.cos(angle) ** 2 * ricker(TIME.values - arrival[:, None])
    assert_allclose(traces, expected, atol=0.004)


def test_the_end_of_a_reflector_diffracts():
    stepped = earth.Reflector(np.where(X < 0, 0.6, 1.4), 0 * X + 2000, 0.1)
    trace = model_traces([stepped], X, np.array([400.0]), np.zeros(1), TIME, 25.0)[0, :250]
    assert TIME.values[np.abs(trace).argmax()] == pytest.approx(np.hypot(0.6, 0.4), abs=0.012)
    assert np.abs(trace).max() > 0.003


def test_the_demo_shows_its_known_velocities_and_its_multiple(demo_file):
    survey = read_survey(demo_file, ReadOptions())
    assert (survey.cdp_spacing, survey.unit, survey.warnings) == (12.5, "m", ())
    scan = ScanSettings(1200, 3200, 5, 0.036)
    spectra = scan_velocities(survey.gather(300), scan, ["semblance"])
    true = earth.horizons(np.array([299 * 12.5]))
    assert len(true) == 7
    for reflector in [*true, earth.water_multiple(true[0])]:
        row = spectra.coherence["semblance"][survey.time.nearest(reflector.time[0])]
        assert scan.velocity.values[row.argmax()] == pytest.approx(reflector.velocity[0], rel=0.015)
        assert row.max() > 0.4


def test_the_demo_is_standard_segy(demo_file):
    with segyio.open(str(demo_file), ignore_geometry=True) as file:
        assert (file.tracecount, segyio.dt(file), int(file.format)) == (12800, 4000, 5)
        header = file.header[41]
        fields = [segyio.su.cdp, segyio.su.offset, segyio.su.sx, segyio.su.gx, segyio.su.scalco]
        assert [header[field] for field in fields] == [2, 100, -375, 625, -10]
        assert b"INTERVAL VELOCITIES" in bytes(file.text[0])
