from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.preprocess.statics import shifted
from moveout.synthetic.field import DATUM, LAND, FieldLine
from support.field import gather_semblance, statics_errors, survey_of, true_picks, velocity_error
from support.gathers import TIME, ricker
from support.public import public

CLEAN = FieldLine(seed=33, shots=70)


def left_of(line, found):
    return statics_errors(line, found.kind == "source", found.x, found.residual)[0]


def test_a_shift_is_by_any_fraction_of_a_sample():
    delays = np.array([0, 0.0013, -0.0101, 0.3])
    late = ricker(TIME.values - 0.8 - delays[:, None]).astype("f4")
    moved, live = shifted(late, np.tile([0, TIME.size], (4, 1)), delays / TIME.step)
    assert np.abs(moved - ricker(TIME.values - 0.8)).max() < 0.005
    assert live.tolist() == [[0, 401], [0, 401], [3, 401], [0, 326]]


@pytest.mark.parametrize("with_picks", [False, True])
def test_of_ten_milliseconds_at_most_one_and_a_half_are_left(with_picks):
    line = replace(CLEAN, statics=0.01, noise=1)
    found = moveout.find_statics(survey_of(line), true_picks(line) if with_picks else None)
    assert left_of(line, found) < 1.5
    assert abs(found.residual.mean()) < 0.001  # Time zero stays.


def test_none_are_invented():
    assert left_of(CLEAN, moveout.find_statics(survey_of(CLEAN))) < 0.3


def test_noise_alone_gives_none():
    assert not moveout.find_statics(survey_of(replace(CLEAN, noise=300, shots=30))).residual.any()


def test_a_clean_line_is_stacked_as_with_statics_off():
    stacks = (moveout.stack_line(survey_of(CLEAN), **how) for how in ({}, {"statics": "off"}))
    np.testing.assert_array_equal(*(stack.samples for stack in stacks))


def test_a_raw_land_line_gets_its_velocities_with_no_option_but_the_datum():
    line = replace(CLEAN, statics=0.008, hills=30, ground_roll=6, first_breaks=True, decay=1.5)
    survey = survey_of(replace(line, bad_traces=0.005))
    without, chosen = (
        velocity_error(line, moveout.stack_line(survey, product="rms", **options))
        for options in ({"statics": "off"}, {"datum": DATUM})
    )
    assert chosen < 0.4
    assert without > 5 * chosen


def test_east_texas_gains_a_quarter_in_semblance():
    survey = moveout.open_survey(public("field/east_texas_shots.sgy"))
    before, after = (
        gather_semblance(moveout.stack_line(survey, product="gathers", **how))
        for how in ({"statics": "off"}, {})
    )
    assert after > 1.25 * before


def test_statics_too_great_for_a_stack_do_not_pass_hills_off_as_corrected():
    line = replace(LAND, first_breaks=False)
    assert moveout.find_statics(survey_of(line)).elevation.std() > 0.002
