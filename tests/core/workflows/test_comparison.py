"""Comparing measures, pick sets, folds and depth models, against separate runs and closed forms."""

import csv
import re

import numpy as np
import pytest
import segyio

import moveout
from moveout.data import Axis, PickSet
from moveout.errors import InputError
from moveout.geometry.thinning import thinned_survey
from moveout.io.seismic.text_header import text_header
from moveout.project.store import Project
from moveout.workflows.demo_truth import demo_velocities
from moveout.workflows.line import new_project_state
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.results import Section
from support.gathers import V, function

SCAN = {"vmin": 1600, "vmax": 2600, "dv": 40, "every": 8}


def constant(velocity):
    return VelocityPicks(PickSet({1: function((0.4, velocity), (0.7, velocity))}))


@pytest.fixture(scope="module")
def survey(dipping_file):
    return moveout.open_survey(dipping_file)


def test_thinning_keeps_a_share_of_each_cmp_within_the_offset(survey):
    half, quarter = (thinned_survey(survey, share, None, 0).index for share in (50, 25))
    assert (set(half.folds), set(quarter.folds)) == ({6}, {3})
    assert {*quarter.traces} < {*half.traces}
    assert np.bincount(half.traces % 12) == pytest.approx(32, abs=12)
    assert {*thinned_survey(survey, 50, None, 1).index.traces} != {*half.traces}
    near = thinned_survey(survey, 100, 300, 0)
    assert near.index.offsets.tolist() == [60, 120, 180, 240, 300] * 64
    assert np.array_equal(near.gather(9).samples, survey.gather(9).samples[:5])


def test_each_side_is_what_its_measure_gives_alone(survey):
    found = moveout.compare_velocities(survey, "semblance", "bds", **SCAN)
    alone = moveout.migrate_line(survey, method="bds", **SCAN)
    assert found.second.picks.velocity == pytest.approx(alone.picks.velocity)
    for name in ("image", "velocity", "width_x", "sigma_t"):
        assert found.second[name].samples == pytest.approx(alone[name].samples, abs=1e-3)
    assert found.first.picks.velocity.tolist() != found.second.picks.velocity.tolist()
    widths = found.first["width_v"].samples, found.second["width_v"].samples
    expected = np.where(np.all(widths, axis=0), widths[1] - widths[0], 0)
    assert np.array_equal(found.difference("width_v").samples, expected)
    assert found.table[1]["width_v_mps"] < found.table[0]["width_v_mps"]


@pytest.mark.parametrize("stacked", [False, True])
def test_picks_that_are_too_fast_differ_by_that_and_their_error_says_so(survey, stacked):
    right, fast = constant(V), constant(V + 100)
    found = moveout.compare_velocities(survey, right, fast, truth=right, stacked=stacked, **SCAN)
    for name in ("velocity", "interval"):
        assert found.difference(name).samples == pytest.approx(100, abs=0.1)
    assert [row["error_mps"] for row in found.table] == [0, 100]
    assert found.second["sigma_v"].samples[32, 100] == pytest.approx(100, rel=0.2)
    assert found.first["sigma_v"].samples[32, 100] < 25
    assert found.plot().has_data()


def test_a_shorter_spread_is_less_certain_in_velocity_and_in_position(survey):
    found = moveout.compare_velocities(
        survey, "semblance", "semblance", second_offset=360, truth=constant(V), **SCAN
    )
    whole, short = found.table
    assert (short["side"], short["fold"], short["longest_offset_m"]) == (
        "Semblance, to 360 m",
        6,
        360,
    )
    assert short["sigma_v_mps"] > 1.5 * whole["sigma_v_mps"]
    assert min(whole["within_2_sigma"], short["within_2_sigma"]) > 0.9
    on_the_dip = np.s_[20:44, 170:190]
    for name in ("width_x", "sigma_x"):
        first, second = (side[name].samples[on_the_dip] for side in (found.first, found.second))
        assert np.median(second[second > 0]) > np.median(first[first > 0]), name


def test_a_demo_knows_the_velocities_that_its_text_header_lists(demo_file, survey):
    true = demo_velocities(moveout.open_survey(demo_file)).pick_set
    listed = re.search(r"CDP 101 T0 \(S\)(.*)\n.*\(M/S\)(.*)", text_header(demo_file))
    times, velocities = (np.array(row.split(), float) for row in listed.groups())
    assert true.velocity_at(101, times) == pytest.approx(velocities, rel=0.003)
    assert demo_velocities(survey) is None


def test_the_command_writes_both_sides_their_difference_and_the_table(cli, dipping_file, tmp_path):
    constant(V + 50).save(picks := tmp_path / "fast, by hand.csv")
    words = "--stacked", "--first", "ab", "--second", picks, "--first-keep", 50
    status, printed, _ = cli("compare", dipping_file, *words, "-o", out := tmp_path / "out")
    assert (status, "AB, 50 %" in printed) == (0, True)
    rows = list(csv.DictReader((out / "table.csv").read_text().splitlines()))
    assert [(row["side"], row["fold"]) for row in rows] == [("AB, 50 %", "6"), (picks.name, "12")]
    assert " ".join(rows[0]) == "side fold longest_offset_m picks sigma_v_mps error_mps"
    files = {"image.sgy", "interval.sgy", "sigma_v.sgy", "velocity.sgy"}
    assert {path.name for path in (out / "first").iterdir()} == files | {"picks.csv"}
    assert {path.name for path in (out / "difference").iterdir()} == files
    with segyio.open(out / "difference" / "velocity.sgy", ignore_geometry=True) as file:
        assert file.trace[32][100] == pytest.approx(50, abs=20)


def test_two_depth_models_differ_by_their_velocities_and_image_deeper(survey, tmp_path):
    for name, velocity, depth in (("a", V, Axis(0, 5, 161)), ("b", 1.1 * V, Axis(0, 4, 251))):
        (tmp_path / name).mkdir()
        samples = np.full((64, depth.size), velocity, np.float32)
        Section("", samples, survey, "m/s", depth_axis=depth).save(tmp_path / name / "velocity.sgy")
    state = new_project_state(survey).with_picks(constant(V).pick_set)
    Project.create(project := tmp_path / "dip.moveout", state, {})
    found = moveout.compare_velocities(project, tmp_path / "a", tmp_path / "b")
    assert found.difference("velocity").samples == pytest.approx(0.1 * V)
    assert found.table[1]["error_mps"] == pytest.approx(0.1 * V)
    images = found.first["image"], found.second["image"]
    assert [each.depth[each.samples[32, :110].argmax()] for each in images] == pytest.approx(
        [400, 440], abs=6
    )
    with pytest.raises(InputError, match="One side is a depth model"):
        moveout.compare_velocities(project, "Stacking", tmp_path / "b")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"second_keep": 0.5}, "1 to 100"),
        ({"second_keep": 10}, "No CMP would have 3 traces left, of up to 12"),
        ({"first_offset": -5}, "longest offset"),
        ({"second": "sdv"}, "“sdv” is not a measure.*semblance, svd"),
        ({"second": "ab"}, "no AB spectrum.*--stacked"),
        ({"truth": "svd"}, "not a set of picks"),
    ],
)
def test_what_cannot_be_compared_is_refused(survey, options, message):
    with pytest.raises(InputError, match=message):
        moveout.compare_velocities(survey, **SCAN, **options)


@pytest.mark.filterwarnings("ignore:.*Dips make")
def test_a_spread_too_short_for_its_errors_to_be_trusted_is_said_to_be(survey):
    with pytest.warns(UserWarning, match=r"From 0\.[67]\d* s down, events have under half"):
        moveout.find_velocities(thinned_survey(survey, 100, 300, 0))
