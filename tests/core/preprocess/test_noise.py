from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import Gather
from moveout.geometry.sorts import Sort
from moveout.preprocess import Flow, Kill, Preprocessing
from moveout.preprocess.agc import Agc
from moveout.preprocess.bad_traces import find_bad_traces
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.fk import Fk
from moveout.preprocess.ground_roll import GroundRoll
from moveout.preprocess.linear_noise import find_first_breaks, find_ground_roll, sampled_traces
from moveout.synthetic.field import FieldLine
from support.field import correlation, survey_of, true_picks
from support.gathers import TIME, hyperbolic, ricker
from support.public import public

QUIET = FieldLine(seed=32, shots=40)
CLOSE = np.arange(120) * 5.0


def linear(velocity, offsets=CLOSE, frequency=15):
    return ricker(TIME.values - 0.15 - np.abs(offsets / velocity)[:, None], frequency).astype("f4")


def size(samples):
    return np.linalg.norm(samples)


@pytest.mark.parametrize("gaps", [[], [17, 60, 61]])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_fan_removes_slow_events_and_keeps_fast_ones(sign, gaps):
    offsets = sign * np.random.default_rng(0).permutation(np.delete(CLOSE, gaps))
    slow, fast = linear(500, offsets), linear(3000, offsets)
    after = Fk(800, 1200).apply(Gather(slow + fast, offsets, TIME)).samples
    inner = np.abs(np.abs(offsets) - 300) < 200
    assert size((after - fast)[inner]) < (0.15 if gaps else 0.05) * size(slow[inner])


def test_the_cone_removes_aliased_ground_roll_that_the_fan_leaves():
    signal = hyperbolic(noise=0.2)
    roll = 10 * ricker(TIME.values - 0.05 - signal.offsets[:, None] / 500, 15).astype("f4")
    noisy = signal.with_samples(signal.samples + roll)
    fan, cone = (step.apply(noisy).samples for step in (Fk(800, 1200), GroundRoll(450, 550)))
    assert size(fan - signal.samples) > 0.5 * size(roll)
    assert size(cone - signal.samples) < 0.1 * size(roll)
    outside = signal.offsets[:, None] / 550 - 0.2 > TIME.values
    assert np.abs(cone - noisy.samples)[outside].max() < 1e-4


def test_ground_roll_is_found_and_the_stack_is_the_quiet_one():
    noisy, picks = survey_of(replace(QUIET, ground_roll=6)), true_picks(QUIET)
    quiet = moveout.stack_line(survey_of(QUIET), picks, statics="off").samples
    plain = {"agc": "off", "bandpass": "off"}
    left = moveout.stack_line(noisy, picks, statics="off", **plain).samples
    assert correlation(left, quiet) < 0.5
    assert correlation(moveout.stack_line(noisy, picks, **plain).samples, quiet) > 0.95


def test_nothing_is_found_on_a_quiet_line():
    flow = Flow(survey_of(QUIET))
    traces = sampled_traces(flow)
    assert (find_ground_roll(traces), find_first_breaks(traces)) == (None, None)
    assert not find_bad_traces(flow)


def test_first_breaks_are_found_and_muted_and_deep_reflections_are_not():
    quiet, loud = survey_of(QUIET), survey_of(replace(QUIET, first_breaks=True))
    mute = find_first_breaks(sampled_traces(Flow(loud)))
    before, clean = (Flow(each).sorted_gather(Sort.SHOT, 20) for each in (loud, quiet))
    after = mute.apply(before).samples
    assert size(after - mute.apply(clean).samples) < 0.1 * size(before.samples - clean.samples)
    assert (after == before.samples)[:, QUIET.time.values > 1.2].all()


def test_the_first_break_mute_is_a_straight_line():
    gather = FirstBreaks(2000, 0.1).apply(hyperbolic(offsets=np.array([-1000, 0, 600, 4000.0])))
    first = TIME.values[(gather.samples != 0).argmax(axis=1)]
    assert first[:3] == pytest.approx([0.6, 0.1, 0.4], abs=1.1 * TIME.step)
    assert not gather.samples[3].any()


def test_bad_traces_are_proposed_and_no_good_ones():
    line = replace(QUIET, bad_traces=0.01, decay=1.2)
    survey = survey_of(line)
    found, live = find_bad_traces(Flow(survey)), survey.read_traces(line.bad).any(axis=1)
    assert set(found) <= set(line.bad.tolist())
    assert len(found) >= 0.9 * live.sum()
    assert len(set(found.values())) > 1


def test_a_mute_of_tiny_numbers_is_a_mute():
    survey = moveout.open_survey(public("field/elf_cmp.sgy"))
    raw = survey.gather(cdp := int(survey.cdps[0])).samples
    loudest = np.maximum.accumulate(np.abs(raw), axis=1)
    tiny, signal = loudest < 1e-4 * loudest[:, -1:], loudest > 0.01 * loudest[:, -1:]
    assert raw[tiny].astype(bool).mean() > 0.99
    assert tiny.mean() > 0.3
    cleaned = Flow(survey).gather(cdp).samples
    assert not cleaned[tiny].any()
    assert (cleaned == raw)[signal].all()


def test_a_trace_is_the_same_in_every_sort_after_a_step_on_shots():
    survey = survey_of(line := replace(QUIET, shots=12, channels=24))
    steps = Kill(frozenset({30})), Fk(800, 1200, Sort.SHOT), Agc(0.4)
    flow, expected = Flow(survey, Preprocessing(1, steps)), []
    for shot in np.arange(12 * 24).reshape(12, 24):
        gather = survey.gather_of(shot, line.offsets[shot], 0)
        for step in steps:
            gather = step.apply(gather)
        expected.extend(gather.samples)
    gathers = [flow.gather(50), flow.traces(np.array([200, 30, 7]))]
    for gather in gathers + [flow.sorted_gather(sort, 5) for sort in Sort]:
        np.testing.assert_allclose(gather.samples, np.array(expected)[gather.traces], atol=1e-5)
