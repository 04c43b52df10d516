"""Lines of a 20 m spread, sampled at 0.125 ms, through the commands' defaults."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import Axis, Pick, PickSet, TimeUnit, VelocityFunction, signal_time
from moveout.nmo import correct_nmo
from moveout.synthetic.field import FieldLine
from moveout.synthetic.shallow import ShallowLine
from moveout.workflows.pick import inversion_of
from support import gathers
from support.near_surface import errors_at_reflectors, write_line

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# It starts before the blow, and its last reflection comes within a sixth of it.
LONG = ShallowLine(
    seed=21, shots=16, channels=40, spread="off-end", bends=0, time=Axis(-0.02, 0.000125, 3600)
)


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    with warnings.catch_warnings(action="ignore"):
        return moveout.find_velocities(write_line(LONG, tmp_path_factory.mktemp("line") / "a.sgy"))


def scaled_survey(line, sooner=1, nearer=1):
    samples, (time, offsets) = line.model().samples, (line.time, line.offsets)
    spacing = line.station / 2 / nearer
    return moveout.survey_from_arrays(
        samples, time.step / sooner, line.cdps, offsets / nearer, cdp_spacing=spacing
    )


def test_the_signal_is_found_in_a_long_record(found):
    signal = signal_time(found.rms.survey)
    assert signal.start == pytest.approx(0, abs=1e-9)
    assert 0.08 < signal.end < 0.2


def test_faint_reflections_after_loud_first_breaks_count_as_signal():
    line = FieldLine(shots=12, channels=32, station=8, first_breaks=True, noise=0.1)
    survey = scaled_survey(line, 32, 20)
    assert signal_time(survey) == survey.time


def test_velocities_are_right_or_their_errors_say_otherwise(found):
    error, sigma = errors_at_reflectors(LONG, found)
    assert np.median(np.abs(error[:, 1:])) < 0.025
    assert np.median(sigma[:, 2:]) < 0.04
    assert np.mean(np.abs(error) < 2 * sigma) > 0.85
    # The mute takes the first reflection, above which velocity falls faster than in any rock.
    assert np.mean(np.abs(error[:, 0]) < 2 * sigma[:, 0]) > 0.7


def test_errors_grow_below_the_signal(found):
    share = (found.sigma_rms.samples / found.rms.samples)[40]
    assert share[-1] > 0.3
    assert share[-1] > 1.5 * share[LONG.time.nearest(0.2)]


def test_a_late_hand_pick_takes_the_field_down_to_it(found):
    picks = PickSet({60: VelocityFunction([Pick(0.4, 2000)])})
    assert inversion_of(found._line).knots[-1] < 0.25
    assert inversion_of(found._line.with_picks(picks)).knots[-1] > 0.4


def test_findings_are_worded_in_milliseconds(found):
    details = " ".join(finding.detail for finding in found._findings)
    assert " ms down the spread gives under 1." in details
    assert " s " not in details
    assert "ground roll" not in details


def test_picks_follow_a_change_of_scale():
    line = FieldLine(seed=5, shots=20, channels=48, time=Axis(0, 0.004, 401))
    large, small = (moveout.find_velocities(scaled_survey(line, *by)) for by in ((1, 1), (32, 100)))
    part = np.s_[20:-20, 100:350]
    assert np.median(np.abs(small.rms.samples / 0.32 / large.rms.samples - 1)[part]) < 0.003
    ratio = small.sigma_rms.samples / 0.32 / large.sigma_rms.samples
    assert 0.8 < np.median(ratio[part]) < 1.5
    stacks = small.stack.samples[part].ravel(), large.stack.samples[part].ravel()
    assert np.corrcoef(*stacks)[0, 1] > 0.95


def test_stretch_counts_the_climb_of_velocity_under_a_short_spread(found):
    time = Axis(0, 0.000125, 800)
    gather = replace(gathers.hyperbolic([], np.array([3.0, 12.0]), time), samples=np.ones((2, 800)))
    velocity, at = 100 + 20_000 * time.values, time.nearest(0.025)
    # At 12 m, t / t0 is 1.28 and dt0 / dt is 3.8.
    assert correct_nmo(gather, velocity, 50).samples[:, at].tolist() == [1, 1]
    shallow = replace(gather, origin=found.rms.survey)
    assert correct_nmo(shallow, velocity, 50).samples[:, at].tolist() == [1, 0]


def test_the_image_and_the_depth_model_put_reflectors_in_their_places(found):
    times, _ = LONG.reflectors(np.array([15.0]))
    image = moveout.migrate_line(found._line, picks=found.picks, dv=100, offset_classes=10).image
    trace = image.samples[image.cdp == 60][0]
    late = image.time > 0.065
    assert image.time[late][trace[late].argmax()] == pytest.approx(times[0, -1], abs=0.001)
    assert not trace[(image.time < 0) | (image.time > 0.25)].any()

    model = moveout.build_depth_model(moveout.crs_stack(found._line, aperture=1.5))
    bases, velocities = LONG.earth.beds(np.array([15.0]))
    middle = (np.diff(bases[0], prepend=0) * velocities[0] / 2).cumsum()[4:6].mean()
    section = model.velocity
    there = np.interp(middle, section.depth, section.samples[section.cdp == 60][0])
    assert there == pytest.approx(velocities[0, 5], rel=0.12)


def test_a_format_of_whole_milliseconds_warns(found, tmp_path):
    with pytest.warns(UserWarning, match="rounds times to 1 ms"):
        found.picks.save(tmp_path / "picks.velf")


@pytest.mark.parametrize(
    ("time", "text"),
    [
        (Axis(0, 0.004, 1501), "0.012 s"),
        (Axis(0, 0.0005, 8001), "0.0124 s"),
        (Axis(-0.01, 0.000125, 8000), "12.4 ms"),
        (Axis(0, 0.0000625, 2048), "12.44 ms"),
    ],
)
def test_the_unit_of_time_suits_the_record(time, text):
    assert TimeUnit.of(time).text(0.01244) == text
