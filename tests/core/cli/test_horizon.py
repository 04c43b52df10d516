"""From a land line with statics to a horizon's depth, with and without a well."""

import csv
import shutil
import warnings
from dataclasses import replace

import numpy as np
import pytest
import segyio
from pypdf import PdfReader

import moveout
from moveout.data import Axis
from moveout.errors import InputError
from moveout.project.store import Project
from moveout.synthetic.field import DATUM, FieldLine
from support.field import write
from support.horizons import Reflector, write_wells

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINE = FieldLine(seed=61, shots=64, channels=80, statics=0.006, hills=20, time=Axis(0, 0.004, 501))
TARGET = Reflector.near(LINE, 1600)
SHALE = replace(TARGET, delta=0.1)
SEED, WELL = "{},{}".format(*TARGET.seed()), 170


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    with warnings.catch_warnings(action="ignore"):
        path = write(LINE, tmp_path_factory.mktemp("land") / "line.sgy")
        found = moveout.find_velocities(path, datum=DATUM)
        found.save(path.with_name("velocity"))
    return found


@pytest.fixture
def folder(found):
    return found.stack.survey.path.with_name("velocity")


@pytest.fixture
def run(cli, folder, tmp_path):
    def call(*words, section=folder / "stack.sgy", seed=SEED, velocity=folder):
        given = ["--seed", seed] * bool(seed) + ["--velocity", velocity] * bool(velocity)
        status, out, said = cli("horizon", section, *given, "-o", tmp_path / "h.csv", *words)
        assert (tmp_path / "h.csv").exists() == (status == 0), said
        table = status or np.genfromtxt(tmp_path / "h.csv", delimiter=",", names=True)
        return table, " ".join((out + said).split())

    return call


def full_fold(found, cdps):
    folds = found.stack.survey.index.folds
    return np.isin(cdps, found.stack.cdp[folds == folds.max()])


def test_a_horizon_is_tracked_and_its_depth_is_right(run, found):
    table, said = run()
    assert table.dtype.names[:4] == ("cdp", "time_s", "depth_m", "sigma_m")
    assert len(table) > 0.95 * len(found.stack.cdp)
    table = table[full_fold(found, table["cdp"])]
    true = TARGET.depths(table["cdp"])
    assert np.abs(table["time_s"] - TARGET.times(table["cdp"])).max() < 0.008
    assert np.abs(table["depth_m"] / true - 1).mean() < 0.005
    assert np.mean(np.abs(table["depth_m"] - true) < 2 * table["sigma_m"]) > 0.85
    assert np.median(table["sigma_m"] / true) < 0.006
    assert "anisotropy is not in the error bars" in said


def test_python_gives_the_same_and_its_realisations_have_that_spread(run, found):
    table, depths = run()[0], moveout.track_horizon(found.stack, TARGET.seed(), velocity=found)
    assert depths.depth == pytest.approx(table["depth_m"], abs=0.002)
    assert depths.sigma == pytest.approx(table["sigma_m"], abs=0.002)
    assert depths.realisations.mean(axis=0) == pytest.approx(depths.depth)
    assert depths.realisations.std(axis=0) == pytest.approx(depths.sigma, rel=0.2)
    alike = np.corrcoef(depths.realisations[:, [100, 103, 220]].T)[0]
    assert alike[1] > 0.9 > 0.7 > alike[2]
    rows = np.searchsorted(found.depth.cdp, depths.cdp)
    written = [
        *map(np.interp, depths.time, [found.depth.time] * len(rows), found.depth.samples[rows])
    ]
    assert depths.depth == pytest.approx(written, abs=0.7)
    assert len(depths.plot().collections) == 2


def test_one_well_takes_out_anisotropy_and_gives_delta(run, found, tmp_path):
    untied = run()[0]
    wells = write_wells(tmp_path / "wells.csv", SHALE.checkshots("Ash", WELL))
    outputs = "--misties-out", tmp_path / "m.csv", "--delta-out", tmp_path / "d.csv"
    table, said = run("--wells", wells, *outputs, "--depth-out", tmp_path / "z.sgy")
    full, true = full_fold(found, table["cdp"]), SHALE.depths(table["cdp"])
    assert np.median(untied["depth_m"] / true) == pytest.approx(1.095, abs=0.005)
    assert np.abs(table["depth_m"] / true - 1)[full].max() < 0.01
    at, away = (np.flatnonzero(table["cdp"] == cdp)[0] for cdp in (WELL, WELL + 100))
    assert table["sigma_m"][at] < 0.8 * untied["sigma_m"][at]
    assert table["sigma_m"][away] > 2 * table["sigma_m"][at]
    assert "anisotropy is not" not in said

    deepest = [*csv.DictReader((tmp_path / "m.csv").read_text().splitlines())][-1]
    assert float(deepest["mistie_m"]) == pytest.approx(0.095 * float(deepest["depth_m"]), rel=0.08)
    assert float(deepest["mistie_sigmas"]) > 5
    assert np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=1)[:, 1] == pytest.approx(
        0.1, abs=0.03
    )
    with segyio.open(tmp_path / "z.sgy", ignore_geometry=True) as file:
        trace = file.trace[int(np.searchsorted(found.stack.cdp, WELL))]
        near = np.abs(file.samples - true[at]) < 25
        assert file.samples[near][np.abs(trace[near]).argmax()] == pytest.approx(true[at], abs=8)


def test_one_row_at_an_x_and_y_is_enough(run, found, tmp_path):
    row = f"Ash,{LINE.midpoints(WELL)},20,{TARGET.times([WELL])[0]},{SHALE.depths([WELL])[0]}"
    table, _ = run("--wells", write_wells(tmp_path / "w.csv", [row], "well,x,y,time_s,depth_m"))
    table = table[full_fold(found, table["cdp"])]
    assert table["depth_m"] == pytest.approx(SHALE.depths(table["cdp"]), rel=0.01)


def test_a_well_that_names_its_datum_is_moved_to_the_lines(run, found, tmp_path):
    velocity, rows = found._depths.replacement, SHALE.checkshots("Ash", WELL)
    plain = run("--wells", write_wells(tmp_path / "a.csv", rows))[0]
    pairs = (map(float, row.split(",")[2:]) for row in rows)
    higher = [f"Ash,{WELL},{t + 200 / velocity},{z + 100},{DATUM + 100}" for t, z in pairs]
    header = "well,cdp,time_s,depth_m,datum_m"
    table, said = run("--wells", write_wells(tmp_path / "b.csv", higher, header))
    assert table["depth_m"] == pytest.approx(plain["depth_m"], abs=0.01)
    assert "datum at 300 m is moved" in said


@pytest.mark.parametrize(
    ("change", "header", "words"),
    [
        (lambda c, t, z: (900, t, z), "cdp", "off the line: it is at CDP 900"),
        (lambda c, t, z: ("2500,3000", t, z), "x,y", "off the line: it is 3,000 m"),
        (lambda c, t, z: (c, t, 2000 - z), "cdp", "falls with time"),
        (lambda c, t, z: (c, t, z / 0.3048), "cdp", "seem to be in feet"),
        (lambda c, t, z: (c, t / 2, z), "cdp", "one-way"),
        (lambda c, t, z: (c, t, z + 120), "cdp", "another datum, about 1"),
        (lambda c, t, z: (c, t, z - 70), "cdp", "below the line's"),
    ],
)
def test_a_well_that_cannot_be_right_is_refused(run, tmp_path, change, header, words):
    levels = (map(float, row.split(",")[1:]) for row in SHALE.checkshots("Ash", WELL))
    rows = [",".join(map(str, ("Ash", *change(*level)))) for level in levels]
    wells = write_wells(tmp_path / "wells.csv", rows, f"well,{header},time_s,depth_m")
    status, said = run("--wells", wells)
    assert status == 2
    assert "wells.csv" in said
    assert words in said


@pytest.mark.parametrize(
    ("seed", "words"),
    [("44,0.05", "No event is near"), ("9000,1", "line runs from"), ("170,1200", "in seconds")],
)
def test_a_seed_on_nothing_is_refused(run, seed, words):
    status, said = run(seed=seed)
    assert (status, words in said) == (2, True)


def test_a_section_on_another_datum_is_refused(run, found, tmp_path):
    moveout.stack_line(found._line.on_floating_datum).save(tmp_path / "floating.sgy")
    status, said = run(section=tmp_path / "floating.sgy")
    assert (status, "the section's is floating" in said) == (2, True)


def test_a_folder_without_realisations_still_gives_errors(run, folder, tmp_path):
    whole, old = run()[0], tmp_path / "old"
    old.mkdir()
    for name in ("depth.sgy", "sigma_depth.sgy"):
        shutil.copy(folder / name, old)
    table, said = run(velocity=old)
    assert table["depth_m"] == pytest.approx(whole["depth_m"], abs=0.7)
    assert np.median(table["sigma_m"] / whole["sigma_m"]) == pytest.approx(1, abs=0.2)
    assert "is assumed" in said


def test_a_high_has_the_true_relief(run, found):
    depths = moveout.track_horizon(found.stack, TARGET.seed(), velocity=found)
    true = TARGET.depths(depths.cdp)
    high = depths.high(depths.cdp[true.argmin()])
    crest, *spills = TARGET.depths([high.cdp, *high.spills])
    assert high.relief == pytest.approx(min(spills) - crest, abs=2.5 * high.sigma)
    assert f"{high.relief:.1f} ± " in run("--high", high.cdp)[1]
    with pytest.raises(InputError, match="no horizon called"):
        depths.high(high.cdp, "Other")


@pytest.mark.parametrize("kind", ["csv", "opendtect"])
def test_a_project_takes_horizons_and_wells_and_reports_them(run, found, folder, tmp_path, kind):
    depths = moveout.track_horizon(found.stack, TARGET.seed(), velocity=found, name="Sand")
    depths.save(tmp_path / "Sand.txt", kind)
    wells = write_wells(tmp_path / "wells.csv", SHALE.checkshots("Ash", WELL))
    project = folder / "velocity.moveout"
    table, _ = run("--horizons", tmp_path / "Sand.txt", section=project, seed=None, velocity=None)
    assert table["depth_m"] == pytest.approx(depths.depth, abs=0.01)
    if kind == "csv":
        given = {"horizons": tmp_path / "Sand.txt", "wells": wells, "boundary": "Sand"}
        moveout.find_velocities(project, **given).save(tmp_path / "out")
        pages = [page.extract_text() for page in PdfReader(tmp_path / "out/report.pdf").pages]
        assert all(word in pages[4] for word in ("Horizons in depth", "Sand", "tied to the wells"))
        assert all(word in pages[5] for word in ("Misties", "Ash", "0.10"))
        saved = Project(tmp_path / "out/velocity.moveout").saved
        assert ([h.name for h in saved.boundaries], saved.wells[0].datum) == (["Sand"], DATUM)
