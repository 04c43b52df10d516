from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import PickSet
from moveout.preprocess import Demultiple
from moveout.preprocess.radon import Radon
from moveout.synthetic.field import FieldLine
from support.field import decibels, survey_of, true_picks
from support.gathers import EVENTS, OFFSETS, TIME, function, hyperbolic, ricker
from support.public import public

TREND = (OFFSETS / OFFSETS.max()) ** 2
STEP = Demultiple(0.025, 0.4, PickSet({0: function(*EVENTS)}))


def parabolas(*events, trend=TREND):
    lags = (TIME.values - (t0 + q * trend)[:, None] for t0, q in events)
    return sum(map(ricker, lags)).astype("f4")


def test_the_forward_transform_is_a_sum_along_parabolas():
    radon = Radon(parabolas((0.5, 0)), TREND, TIME.step, -0.1, 0.3)
    panel = np.zeros_like(radon.panel)
    panel[3], panel[-4] = ricker(TIME.values - 0.4), ricker(TIME.values - 0.9)
    expected = parabolas((0.4, radon.moveouts[3]), (0.9, radon.moveouts[-4]))
    assert np.abs(radon.modelled(panel) - expected).max() < 0.05


@pytest.mark.parametrize(("every", "error"), [(1, 0.15), (2, 0.2)])
def test_crossing_events_are_told_apart_even_when_aliased(every, error):
    trend = TREND[every - 1 :: every]
    flat, curved = parabolas((0.7, 0), trend=trend), parabolas((0.65, 0.16), trend=trend)
    radon = Radon(flat + curved, trend, TIME.step, -0.1, 0.3)
    row, column = np.unravel_index(np.abs(radon.panel).argmax(), radon.panel.shape)
    assert (radon.moveouts[row], TIME.values[column]) == pytest.approx((0, 0.7), abs=0.004)
    found = radon.modelled(radon.panel * (radon.moveouts > 0.06)[:, None])
    assert np.linalg.norm(found - curved) < error * np.linalg.norm(curved)


def test_a_slow_hyperbola_goes_and_the_primaries_stay():
    primaries = hyperbolic(noise=0)
    both = hyperbolic([*EVENTS, (0.8, 1600), (1.15, 1700)], noise=0)
    assert decibels(both.samples, STEP.apply(both).samples, primaries.samples) > 12
    harm = STEP.apply(primaries).samples - primaries.samples
    assert np.linalg.norm(harm) < 0.1 * np.linalg.norm(primaries.samples)


def test_a_few_traces_are_left_alone():
    few = hyperbolic([(0.8, 1600)], OFFSETS[::5])
    assert (STEP.apply(few).samples == few.samples).all()


def test_peg_legs_fall_by_seven_decibels():
    line = FieldLine(41, marine=True, station=25, multiples=1, noise=0, shots=32)
    survey, truth = survey_of(line), survey_of(replace(line, multiples=0))
    after = moveout.prepare_traces(survey, true_picks(line), demultiple="radon").samples
    full = np.flatnonzero(np.bincount(line.cdps)[line.cdps] == 24)
    assert decibels(survey.read_traces(full), after[full], truth.read_traces(full)) > 7


def test_the_gulf_of_mexicos_sea_floor_multiple_leaves_the_spectrum():
    survey = moveout.open_survey(public("field/gom_cdp1010_inverse_nmo.su"), units="ft")
    picks = moveout.read_picks(public("picks/stkvel.misscn.su"), pick_units="ft")
    scan = {"vmin": 1400, "vmax": 2400, "dv": 10}
    time, velocity, before = moveout.velocity_spectrum(survey, 1010, **scan)
    after = moveout.velocity_spectrum(survey, 1010, picks=picks, demultiple="radon", **scan)[2]
    multiple, primaries = np.ix_(abs(time - 3.9) < 0.15, velocity < 1530), abs(time - 2.5) < 0.6
    assert after[multiple].max() < 0.4 * before[multiple].max()
    assert after[primaries].max(axis=1).mean() > 0.98 * before[primaries].max(axis=1).mean()


def test_it_needs_picks(line_file):
    with pytest.raises(moveout.InputError, match="needs the primaries' velocities"):
        moveout.prepare_traces(line_file, demultiple="radon")
