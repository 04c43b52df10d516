from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moveout.data import PickSet, TopMutes
from moveout.preprocess import Flow, Kill, Muting, Preprocessing
from moveout.preprocess.clean_mute import CleanMute
from moveout.velocity.stack import StackRecipe, stack_cmps, trial_stacks
from support import gathers, reference
from support.gathers import EVENTS, TIME, function, line_events

PICKS = PickSet({cdp: function(*line_events(cdp)) for cdp in (101, 106, 111)})


@pytest.fixture(scope="module")
def flow(tmp_path_factory):
    return Flow(gathers.survey(tmp_path_factory.mktemp("line"), *gathers.line()))


def test_a_stack_is_the_mean_of_the_live_corrected_samples(flow):
    section = stack_cmps(StackRecipe(flow, PICKS, 30), flow.survey.cdps)
    values, live = reference.corrected(flow.gather(104), PICKS.velocity_at(104, TIME.values), 30)
    assert section[3] == pytest.approx(values.sum(0) / np.maximum(live.sum(0), 1), abs=1e-5)
    assert section[:, [100, 200, 300]] == pytest.approx(np.ones((11, 3)), abs=0.15)


def test_trial_stacks_are_strongest_at_the_true_velocity(flow):
    cdps = np.array([106])
    constant = trial_stacks(flow, cdps, np.arange(1400.0, 2700, 200), 50, PickSet(), False)
    assert constant[:, 0, [100, 200, 300]].argmax(axis=0).tolist() == [1, 3, 5]
    slow = PickSet({1: function(*((t, v / 1.05) for t, v in EVENTS))})
    relative = trial_stacks(flow, cdps, np.arange(90.0, 116, 5), 50, slow, True)
    assert relative[:, 0, [100, 200, 300]].argmax(axis=0).tolist() == [3, 3, 3]


choices = st.dictionaries(st.integers(98, 114), st.integers(0, 2), max_size=4)


@settings(max_examples=40)
@given(choices, choices, choices, st.frozensets(st.integers(0, 263), max_size=2), st.integers(0, 3))
def test_every_cmp_that_an_edit_changes_is_known_to_be_affected(
    flow, old, new, mutes, killed, smooth
):
    def picks(sizes):
        return {
            cdp: function((0.8, 1800 + 100 * n)) if n else function() for cdp, n in sizes.items()
        }

    start = PickSet({**picks(old), 120: function(*EVENTS)})
    before = StackRecipe(flow, start, 50, smooth_cmps=smooth)
    top = TopMutes({cdp: ((500.0, 0.3 * n),) for cdp, n in mutes.items() if n})
    for after in (
        replace(before, picks=start.updated(picks(new))),
        replace(
            before,
            flow=replace(
                flow, preprocessing=Preprocessing(1, (CleanMute(), Kill(killed), Muting(top)))
            ),
        ),
    ):
        apart = stack_cmps(after, flow.survey.cdps) - stack_cmps(before, flow.survey.cdps)
        assert not apart[~after.affected_since(before)].round(5).any()


def test_an_edit_reaches_only_as_far_as_the_neighbouring_picks(flow):
    edited = PICKS.updated({101: function(*EVENTS)})
    affected = StackRecipe(flow, edited, 50).affected_since(StackRecipe(flow, PICKS, 50))
    assert flow.survey.cdps[affected].tolist() == [101, 102, 103, 104, 105]
