"""The whole job, on modelled lines whose seeds set no constant."""

from dataclasses import replace

import numpy as np
import pytest
import segyio

import moveout
from moveout.data import Pick, PickSet, VelocityFunction
from moveout.project.store import Project
from moveout.synthetic.field import DATUM, FieldLine
from moveout.velocity import inversion
from moveout.velocity.doubts import doubtful_places
from moveout.workflows.line import open_line
from moveout.workflows.pick import with_field
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.stack import velocity_section
from moveout.workflows.velocity import LineVelocities
from support import gathers
from support.field import (
    field_errors,
    survey_of,
    velocity_error,
    with_blind_zone,
    with_hand_pick,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PLAIN = FieldLine(51, shots=70)
RAW = {"statics": 0.008, "hills": 30, "ground_roll": 6, "first_breaks": True, "decay": 1.5}


@pytest.mark.parametrize(
    ("line", "limits"),
    [
        (replace(PLAIN, noise=3), (0.4, 2.5)),
        (FieldLine(52, **RAW), (0.4, 2.5)),
        (FieldLine(53, shots=70, carbonate=True), (0.7, 5)),
        (FieldLine(54, shots=80, marine=True, station=25, multiples=1.5), (0.7, 5)),
    ],
    ids=["noisy", "raw", "carbonate", "multiples"],
)
def test_the_field_is_right_and_its_errors_hold_the_truth(line, limits):
    found = moveout.find_velocities(survey_of(line), datum=DATUM if line.hills else None)
    errors = field_errors(line, found)
    assert 100 * np.abs(errors["rms"][0]).mean() < limits[0]
    assert 100 * np.abs(errors["interval"][0]).mean() < limits[1]
    for error, sigma in errors.values():
        assert np.mean(np.abs(error) < 2 * sigma) >= 0.85
        assert np.median(sigma) < 3 * np.abs(error).mean()


def test_the_picks_alone_redraw_the_field():
    survey = survey_of(PLAIN)
    picks = moveout.pick_velocities(survey)
    assert velocity_error(PLAIN, moveout.stack_line(survey, picks, product="rms")) < 0.25


def test_a_line_solved_in_pieces_has_the_field_of_one_solved_whole(monkeypatch):
    line, times = open_line(survey_of(PLAIN), {}), np.linspace(0.4, 2.7, 50)
    whole = with_field(line).picks
    monkeypatch.setattr(inversion, "_PIECE", 6)
    pieces = with_field(line).picks
    assert pieces.field.cdps == whole.field.cdps
    assert pieces != whole
    for cdp in range(140, 330, 9):
        assert pieces.velocity_at(cdp, times) == pytest.approx(whole.velocity_at(cdp, times), 0.004)


def test_a_hand_pick_moves_the_field_around_it_and_nowhere_else():
    line = with_field(open_line(survey_of(PLAIN), {}))
    faster = replace(PLAIN)
    vars(faster)["earth"] = replace(PLAIN.earth, velocity=1.02 * PLAIN.earth.velocity)
    edited, time = with_hand_pick(faster, line, 150, 2.0).picks, np.array([2.0])
    (pick,) = edited[150].manual
    assert edited.field.rms(150, time) == pytest.approx(pick.velocity, rel=0.001)
    assert edited.velocity_at(150, time) == pytest.approx(pick.velocity, rel=1e-9)
    assert edited.velocity_at(160, time) > 1.005 * line.picks.velocity_at(160, time)
    assert (edited.unsolved, edited.field[420]) == ([], line.picks.field[420])
    assert len(edited[150]) > 10


def test_the_most_doubtful_place_is_where_signal_is_missing_and_a_pick_there_helps():
    line = replace(PLAIN, noise=1)
    opened = with_field(open_line(with_blind_zone(line, 0.55, 1, 0.9, 3), {}))
    doubt = doubtful_places(opened.picks.field)[0]
    assert (doubt.cdp > 260, doubt.time > 1) == (True, True)
    helped, elsewhere = (
        velocity_error(line, velocity_section(with_hand_pick(line, opened, cdp, doubt.time), False))
        for cdp in (doubt.cdp, 150)
    )
    assert helped < 0.9 * elsewhere


def test_noise_alone_gives_a_message_and_writes_nothing(cli, tmp_path):
    samples, headers = gathers.line(range(101, 141))
    noise = np.random.default_rng(0).standard_normal(samples.shape, np.float32)
    path = gathers.write_traces(tmp_path / "noise.sgy", noise, headers)
    status, _, errors = cli("velocity", path, "-o", tmp_path / "out")
    assert (status, "No event stands out" in errors) == (2, True)
    assert not (tmp_path / "out").exists()


def test_depth_is_from_time_zero_when_the_traces_start_later(tmp_path):
    gather = gathers.hyperbolic([(0.6, 2000), (0.9, 2000), (1.2, 2000)])
    offsets, cdps = gather.offsets, np.ones(gather.fold, int)
    survey = moveout.survey_from_arrays(gather.samples[:, 100:], 0.004, cdps, offsets, t0=0.4)
    found = moveout.find_velocities(survey)
    assert found.depth.samples[0, [50, 200]] == pytest.approx([600, 1200], rel=0.01)
    found.save(tmp_path)
    assert not list(tmp_path.glob("*.moveout"))


def test_the_folder_has_everything_and_its_project_opens_on_it(cli, line_file, tmp_path):
    hand = VelocityPicks(PickSet({106: VelocityFunction([Pick(0.8, 2030)])}))
    hand.save(tmp_path / "hand.csv")
    out = tmp_path / "out"
    assert cli("velocity", line_file, "--picks", tmp_path / "hand.csv", "-o", out)[0] == 0
    names = {*LineVelocities.files(), "velocity.moveout"} - {"statics.csv"}
    assert {path.name for path in out.iterdir()} == names
    with segyio.open(out / "rms.sgy", ignore_geometry=True) as file:
        first = file.trace.raw[:]
    again = moveout.stack_line(out / "velocity.moveout", product="rms").samples
    assert first[5, 200] == 2030
    assert np.array_equal(first, again)


def test_another_run_replaces_its_own_project_but_never_one_that_was_worked_on(
    cli, line_file, tmp_path
):
    out, path = tmp_path / "out", tmp_path / "out" / "velocity.moveout"
    for _ in range(2):
        assert cli("velocity", line_file, "-o", out)[0] == 0
    assert list(out.glob("*.moveout")) == [path]
    project = Project(path)
    picks = project.saved.picks
    project.save(project.saved.with_picks(picks.updated({106: picks[106].accepted()})))
    assert "velocity-2.moveout" in cli("velocity", line_file, "-o", out)[2]
    assert Project(path).saved == project.saved
