import numpy as np
import pytest

import moveout
from moveout.data import Axis, PickSet, PickSets, VelocityField
from moveout.errors import InputError
from moveout.preprocess import Flow
from moveout.preprocess.ground_roll import GroundRoll
from moveout.velocity.errors import PickError
from moveout.velocity.qc import FindingKind, check_picks
from support.gathers import EVENTS, function

TIME = Axis(0, 0.004, 501)


def flow_to(longest):
    cdp, offset = np.repeat(np.arange(70), 2), np.tile([longest / 2, longest], 70)
    return Flow(moveout.survey_from_arrays(np.ones((140, 9)), 0.004, cdp, offset))


FLOW = flow_to(1200)


def test_interval_velocity_recovers_a_linear_gradient():
    times = np.linspace(0.004, 2, 500)
    rms = 1500 * np.sqrt(np.expm1(0.6 * times) / (0.6 * times))
    field = VelocityField(PickSet({1: function(*zip(times, rms, strict=True))}), TIME)
    exact = 1500 * np.exp(0.3 * (TIME.values - 0.002))
    assert field.interval_section(np.array([9]))[0, 1:] == pytest.approx(exact[1:], rel=1e-4)


def test_smoothing_is_a_triangle_over_the_plain_field():
    picks = PickSet(
        {10: function(*EVENTS), 30: function((0.5, 2100), (1.0, 1900)), 33: function(*EVENTS)}
    )
    across = (13 - np.abs(np.arange(-12, 13))) / 13**2
    sloth = [1 / picks.velocity_at(27 + lag, TIME.values) ** 2 for lag in range(-12, 13)]
    assert VelocityField(picks, TIME, 0, 12).velocity(27) == pytest.approx((across @ sloth) ** -0.5)
    down = [picks[10].at(TIME.values + 0.004 * lag) for lag in range(-12, 13)]
    assert VelocityField(picks, TIME, 0.048).velocity(10) == pytest.approx(across @ down)


def findings(functions, sigma=5.0, residual=0.0, flow=FLOW):
    picks = PickSet(functions)
    pick_errors = {
        cdp: {p: PickError(p.time, p.velocity, sigma, residual) for p in picks[cdp]}
        for cdp in picks.cdps
    }
    return [(f.cdp, f.pick.time, f.kind) for f in check_picks(flow, picks, pick_errors, 0.04)]


def trend(cdp):
    return function(*((t, v * (1 + 0.006 * cdp)) for t, v in EVENTS))


def test_a_steady_trend_is_clean_and_one_outlier_is_blamed_alone():
    line = {cdp: trend(cdp) for cdp in range(0, 70, 10)}
    assert findings(line) == []
    for cdp in (0, 30):
        last = line[cdp].picks[-1]
        spoiled = line[cdp].replacing(last, last.moved(last.time, 1.25 * last.velocity))
        assert findings({**line, cdp: spoiled}) == [(cdp, 1.2, FindingKind.OUTLIER)]


def test_findings_come_worst_first():
    multiple = function((0.5, 1500), (0.8, 1900), (1.0, 1510))
    assert findings({1: multiple}) == [
        (1, 1.0, FindingKind.INVERSION),
        (1, 1.0, FindingKind.MULTIPLE),
    ]
    kinds = [kind for *_, kind in findings({1: function((1, 2000))}, sigma=90, residual=-0.03)]
    assert kinds == [FindingKind.RESIDUAL, FindingKind.ERROR]


def test_a_pick_on_ground_roll_is_listed():
    slow = {1: function((0.2, 450), *EVENTS)}
    assert (1, 0.2, FindingKind.GROUND_ROLL) in findings(slow)
    fast_roll = FLOW.with_step(GroundRoll(700, 1400))
    assert findings({1: function(*EVENTS)}) == []
    assert findings({1: function(*EVENTS)}, flow=fast_roll) == [(1, 0.4, FindingKind.GROUND_ROLL)]


def test_a_short_spread_is_listed_once_where_moveout_runs_out():
    # To 400 m the three events have 71, 25 and 12 ms of moveout.
    line = {cdp: function(*EVENTS) for cdp in (1, 11)}
    assert findings(line, flow=flow_to(400)) == [(1, 1.2, FindingKind.SHORT_SPREAD)]


def test_pick_sets_keep_their_roles_straight():
    sets = PickSets().adding("B", PickSet({1: trend(1)})).guided_by("Stacking")
    swapped = sets.choosing("Stacking")
    assert (swapped.active, swapped.guide, swapped.guide_picks) == ("Stacking", "B", sets.picks)
    assert sets.renaming(" C ") == PickSets(
        {"Stacking": PickSet(), "C": sets.picks}, "C", "Stacking"
    )
    assert sets.deleting() == PickSets()
    assert sets.free_name("B") == "B 2"
    with pytest.raises(InputError, match="already"):
        sets.renaming("Stacking")
