"""From gathers to a depth image, by `crs`, `tomo` and `depth`, on data modelled by other means."""

import csv
import shutil

import numpy as np
import pytest
import segyio

from moveout.cli.main import run
from support.earths import LENS, SYNLV, VTI, imaged_depths, write_short_line
from support.horizons import write_wells
from support.public import public


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], file.bin[segyio.BinField.Interval] / 1000 * np.arange(
            len(file.samples)
        )


def crs_of(folder, line, *options):
    assert run(["crs", str(line), "-o", str(folder / "crs"), *options], pytest.fail) == 0
    return folder / "crs"


@pytest.fixture(scope="module")
def lens(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lens")
    return crs_of(folder, write_short_line(LENS, folder / "line.sgy"))


@pytest.fixture(scope="module")
def lens_model(lens):
    assert run(["tomo", str(lens), "-o", str(lens.parent / "model")], pytest.fail) == 0
    return lens.parent / "model"


@pytest.fixture
def tomo(cli, tmp_path):
    def call(crs, *options):
        status, _, errors = cli("tomo", crs, "-o", tmp_path / "model", *options)
        assert status == 0, errors
        return tmp_path / "model"

    return call


def velocity_errors(model, earth, x):
    """Where rays cover it."""
    (velocity, z), (coverage, _) = read(model / "velocity.sgy"), read(model / "coverage.sgy")
    assert (coverage >= 1).mean() > 0.5
    return np.abs(velocity / earth.velocity(x[:, None], z) - 1)[coverage >= 1]


def depth_ratios(cli, crs, model, earth, x, expected=1.0):
    """[reflector, trace] of imaged over true depth, away from the ends of the line."""
    assert cli("depth", crs / "stack.sgy", "--model", model, "-o", model / "image.sgy")[0] == 0
    (image, z), inner = read(model / "image.sgy"), slice(len(x) // 6, -len(x) // 6)
    true = np.array([depth(x[inner]) for depth in earth.reflectors])
    return np.array([imaged_depths(image[inner], z, expected * each) for each in true]) / true


X = 20.0 * np.arange(1, 151)


def test_an_independent_gradient_model_is_recovered_and_imaged(cli, tomo, tmp_path):
    crs, x = crs_of(tmp_path, public("synthetic/synlv.sgy"), "--v0", "1500"), 12.5 * np.arange(160)
    model = tomo(crs, "--v0", 1500, "--gradient", 0.2, "--zmax", 2000, "--dz", 5)
    assert np.array_equal(read(model / "velocity.sgy")[1], np.arange(0, 2001, 5))
    assert velocity_errors(model, SYNLV, x).max() < 0.03
    assert depth_ratios(cli, crs, model, SYNLV, x) == pytest.approx(1, abs=0.02)
    rows = list(csv.DictReader((model / "points.csv").read_text().splitlines()))
    dipping = [row for row in rows if 0.5 < float(row["time_s"]) < 0.95]
    x, z, dip = np.array([[row[n] for n in ("x_m", "z_m", "dip_deg")] for row in dipping], float).T
    assert z == pytest.approx(460 + 0.15 * x, rel=0.01)
    assert dip == pytest.approx(np.degrees(np.arctan(0.15)), abs=0.5)


@pytest.mark.parametrize(
    "start",
    [("linear",), ("power", "--gradient", 1), ("exponential", "--gradient", 0.1), ("dix",)],
    ids=lambda start: start[0],
)
def test_a_lens_is_recovered_from_every_start(tomo, lens, start):
    before = velocity_errors(tomo(lens, "--start", *start, "--iterations", 0), LENS, X)
    after = velocity_errors(tomo(lens, "--start", *start), LENS, X)
    assert after.max() < 0.03 < before.max() / 3


def test_widening_knots_and_a_fit_of_all_four_data_recover_the_lens(cli, tomo, lens):
    model = tomo(lens, "--widening", 3, "--fit", "all", "--slope-error", 0.5)
    assert velocity_errors(model, LENS, X).max() < 0.03
    assert depth_ratios(cli, lens, model, LENS, X) == pytest.approx(1, abs=0.02)
    rows = list(csv.DictReader((model / "points.csv").read_text().splitlines()))
    assert 0 < np.median([abs(float(row["residual_time_s"])) for row in rows]) < 0.001


def test_each_starting_law_is_its_formula(tomo, lens):
    laws = {
        "linear": lambda z: 1600 + 0.8 * z,
        "power": lambda z: 1600 * (1 + z / 1000) ** 0.5,
        "exponential": lambda z: 1600 * np.exp(z / 2000),
    }
    for name, law in laws.items():
        model = tomo(lens, "--start", name, "--v0", 1600, "--gradient", 0.8, "--iterations", 0)
        velocity, z = read(model / "velocity.sgy")
        assert velocity[70] == pytest.approx(law(z), rel=0.002)


def test_more_smoothing_gives_a_plainer_model(tomo, lens, lens_model):
    models = lens_model, tomo(lens, "--smoothing", 100)
    usual, smooth = (read(model / "velocity.sgy")[0] for model in models)
    assert np.abs(np.diff(smooth, 2, 0)).mean() < 0.3 * np.abs(np.diff(usual, 2, 0)).mean()


def test_only_the_vti_workflow_gets_the_depths_right(cli, tomo, tmp_path):
    crs = crs_of(tmp_path, write_short_line(VTI, tmp_path / "line.sgy"))
    plain = depth_ratios(cli, crs, tomo(crs), VTI, X, 1.1)
    assert plain[[0, 4]] == pytest.approx(np.sqrt(1.2), abs=0.02)
    (table := tmp_path / "delta.csv").write_text("depth_m,delta\n0,0.1\n3000,0.1\n")
    model = tomo(crs, "--epsilon", 0.2, "--delta", table)
    assert depth_ratios(cli, crs, model, VTI, X) == pytest.approx(1, abs=0.02)
    velocity = read(model / "velocity.sgy")[0]
    section = shutil.copy(model / "epsilon.sgy", tmp_path)
    again = tomo(crs, "--epsilon", section, "--delta", 0.1)
    assert read(again / "velocity.sgy")[0] == pytest.approx(velocity, rel=1e-4)
    rows = (f"Ash,75,{4 * np.log1p(z / 3600)},{z}" for z in range(100, 1500, 100))
    start = tomo(crs, "--wells", write_wells(tmp_path / "wells.csv", rows), "--iterations", 0)
    velocity, z = read(start / "velocity.sgy")
    logged = (z > 100) & (z < 1300)
    assert velocity[30, logged] == pytest.approx(1800 + 0.5 * z[logged], rel=0.005)


def test_east_texas_runs_through_and_is_more_coherent_than_its_cmp_stack(cli, tomo, tmp_path):
    crs = crs_of(tmp_path, line := public("field/east_texas_shots.sgy"))
    assert cli("stack", line, "-o", tmp_path / "cmp.sgy")[0] == 0

    def likeness(path):
        """Of traces five CMPs apart, over the reflections."""
        traces = read(path)[0][:, 250:1150]
        return np.corrcoef(traces[5:].ravel(), traces[:-5].ravel())[0, 1]

    assert likeness(crs / "stack.sgy") > likeness(tmp_path / "cmp.sgy") + 0.05 > 0.5
    model = tomo(crs)
    assert cli("depth", crs / "stack.sgy", "--model", model, "-o", tmp_path / "z.sgy")[0] == 0
    image, z = read(tmp_path / "z.sgy")
    # The strongest reflection is at 2.05 s, with a stacking velocity near 2750 m/s.
    assert z[np.square(image[20:45]).sum(axis=0).argmax()] == pytest.approx(2750, rel=0.1)


def test_lost_rays_are_reported_and_the_rest_are_used(cli, lens, tmp_path):
    status, _, errors = cli("tomo", lens, "--gradient", 3, "--iterations", 1, "-o", tmp_path)
    assert status == 0
    assert "leave the model" in errors
    assert ",,,,left" in (tmp_path / "points.csv").read_text()


def test_a_start_that_loses_most_rays_still_finds_the_model(tomo, lens):
    assert velocity_errors(tomo(lens, "--gradient", 3), LENS, X).max() < 0.03


@pytest.mark.parametrize("v0", [1000, 3000])
def test_the_data_overrule_a_wrong_surface_velocity(tomo, lens, v0):
    assert np.median(velocity_errors(tomo(lens, "--v0", v0), LENS, X)) < 0.03


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--threshold", 1), "There are 0 data points"),
        (("--epsilon", 20), "Epsilon is 20, outside the physical"),
        (("--delta", -0.3), "Delta is -0.3, outside the physical"),
        (("--delta", "nothing.csv"), "cannot be read"),
        (("--v0", 1.5), "near-surface velocity is 1.5"),
        (("--knot-x", 1), "Space them wider"),
        (("--dz", 0.01), "samples"),
        (("--widening", 0.5), "1 to 20"),
        (("--curvature-error", 0), "0.01 to 20"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(cli, lens, tmp_path, options, message):
    status, _, errors = cli("tomo", lens, *options, "-o", tmp_path / "model")
    assert status == 2
    assert message in errors
    assert not (tmp_path / "model").exists()


def test_wrong_folders_and_sections_are_refused(cli, lens, lens_model, tmp_path):
    stack, model, out = lens / "stack.sgy", lens_model, tmp_path / "z.sgy"
    assert "no stack.sgy" in cli("tomo", tmp_path, "-o", tmp_path / "model")[2]
    assert "no velocity.sgy" in cli("depth", stack, "--model", lens, "-o", out)[2]
    assert "time section" in cli("tomo", lens, "--delta", lens / "kn.sgy", "-o", tmp_path)[2]
    assert "in use as an input" in cli("depth", stack, "--model", model, "-o", stack)[2]
    assert "depth section" in cli("depth", model / "delta.sgy", "--model", model, "-o", out)[2]
    assert not out.exists()
