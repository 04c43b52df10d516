"""The inversion on single gathers and short lines whose events are known."""

from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import Horizon, Pick, PickSet, Row, VelocityFunction
from moveout.errors import InputError
from moveout.preprocess import Flow
from moveout.spectra import MEASURES, ScanSettings
from moveout.velocity import inversion as inverting
from moveout.velocity.dix import dix_intervals, with_interval_velocity
from moveout.velocity.doubts import rivals_of
from moveout.velocity.inversion import Inversion
from moveout.velocity.picking import invert_around, invert_line
from moveout.velocity.priors import Priors
from moveout.velocity.scanning import GatherScanner
from moveout.velocity.settings import PickSettings
from support.gathers import EVENTS, OFFSETS, function, hyperbolic

SCAN = ScanSettings(1200, 3400, 15, 0.044)
NONE = PickSet()
SLOW = [(0.5, 1450), (0.9, 1650), (1.3, 1850)]


def inversion_of(gathers, picks=NONE, guide=NONE, **picking):
    cdps = np.repeat(np.arange(1, len(gathers) + 1), len(OFFSETS))
    samples, offsets = np.vstack([each.samples for each in gathers]), np.tile(OFFSETS, len(gathers))
    survey = moveout.survey_from_arrays(samples, 0.004, cdps, offsets, cdp_spacing=25)
    settings = PickSettings(**picking)
    scanner = GatherScanner(Flow(survey), SCAN, settings.measure)
    return Inversion(survey, scanner, Priors(settings, picks, guide))


def inverted(*gathers, picks=NONE, **priors):
    inversion = inversion_of(gathers, picks, **priors)
    return invert_line(inversion, inversion.survey.cdps.tolist()).applied_to(picks)


def on(events):
    return [(pytest.approx(t, abs=0.004), pytest.approx(v, rel=0.01)) for t, v in events]


def pairs(found):
    return [(each.time, each.velocity) for each in found]


def mixed(*parts):
    samples = sum(size * hyperbolic(events, noise=0).samples for size, events in parts)
    return replace(hyperbolic(), samples=np.float32(samples + hyperbolic([], noise=0.05).samples))


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("noise", [0, 0.25])
def test_there_is_one_pick_on_each_event_and_no_other(measure, noise):
    found = inverted(hyperbolic(noise=noise), measure=measure)[1]
    assert pairs(found) == on(EVENTS)
    assert all(each.automatic for each in found)


def test_ab_semblance_keeps_an_event_whose_polarity_turns():
    turning = hyperbolic(EVENTS[1:2], noise=0).samples * np.linspace(1, -1, len(OFFSETS))[:, None]
    gather = mixed((1, EVENTS[::2]))
    found = inverted(
        replace(gather, samples=np.float32(gather.samples + 2 * turning)), measure="ab"
    )[1]
    assert found.times == pytest.approx([t for t, _ in EVENTS], abs=0.01)
    assert found.velocities == pytest.approx([v for _, v in EVENTS], rel=0.02)


def test_noise_and_dead_traces_get_no_picks_and_no_field():
    noise = [hyperbolic([], noise=1, seed=seed) for seed in range(60)]
    assert all(inverted(gather) == NONE for gather in noise[:20])
    assert inverted(*noise) == NONE
    assert inverted(hyperbolic([], noise=0), hyperbolic([], noise=1)) == NONE


def test_a_train_of_multiples_stronger_than_the_primaries_is_passed_over():
    primaries = [(0.3, 1500), (0.5, 1700), (0.75, 2000), (1.05, 2300), (1.35, 2600)]
    picks = inverted(mixed((1, primaries), (1.5, [(0.6, 1500), (0.9, 1500), (1.2, 1500)])))
    assert picks[1].times == pytest.approx([t for t, _ in primaries], abs=0.01)
    assert picks.field.sea_floor(1) == pytest.approx(0.3, abs=0.01)
    assert picks.field.interval(1, np.array([0.02, 0.2])) == pytest.approx(1500, rel=0.01)
    assert rivals_of(picks.field) == []


def test_events_of_one_velocity_are_not_taken_for_multiples():
    events = [(0.4, 1500), (0.8, 1500), (1.2, 1500)]
    assert pairs(inverted(hyperbolic(events))[1]) == on(events)


def test_an_event_that_needs_an_impossible_interval_is_left_out():
    assert pairs(inverted(mixed((1, EVENTS), (1, [(0.95, 3300)])))[1]) == on(EVENTS)


def test_the_field_passes_through_hand_picks_even_where_no_rock_could():
    manual = [Pick(0.81, 2150.0), Pick(0.83, 1400.0, 0.1)]
    old = function((0.2, 3000, 0, True), *((p.time, p.velocity, p.eta) for p in manual))
    picks = inverted(hyperbolic(), picks=PickSet({1: old}))
    assert list(picks[1].manual) == manual
    assert picks.velocity_at(1, np.array([0.81, 0.83])) == pytest.approx([2150, 1400])
    assert pairs(picks[1])[0] == (pytest.approx(0.4, abs=0.004), pytest.approx(1600, rel=0.015))
    assert dix_intervals(picks[1].manual)[1].velocity is None


def test_a_corridor_chooses_between_two_trends():
    gather = mixed((1, EVENTS), (1, SLOW))
    for events in (EVENTS, SLOW):
        guide = PickSet({50: function(*((t, 1.03 * v) for t, v in events))})
        picks = inverted(gather, guide=guide, corridor=5)
        assert (pairs(picks[1]), rivals_of(picks.field)) == (on(events), [])
    with pytest.raises(InputError, match="guide"):
        inverted(gather, corridor=8)


def test_a_guide_holds_the_field_below_the_last_event():
    guide = PickSet({1: function(EVENTS[0], (1.5, 1650))})
    late, gather = np.array([1.4]), hyperbolic(EVENTS[:1])
    assert inverted(gather).velocity_at(1, late) > 1850
    assert inverted(gather, guide=guide, corridor=4).velocity_at(1, late) == pytest.approx(
        1645, 0.02
    )


def test_a_water_velocity_fixes_the_top():
    gather, top = hyperbolic([(0.5, 1480), *EVENTS[1:]]), np.array([0.0, 0.3])
    assert inverted(gather).field.interval(1, top) != pytest.approx(1480, rel=0.02)
    assert inverted(gather, water_velocity=1480).field.interval(1, top) == pytest.approx(
        1480, 0.004
    )


def test_two_trends_are_both_shown_and_one_choice_settles_it():
    trends = [[(0.3 + t, 1700 + rise * t) for t in np.arange(0, 1.2, 0.13)] for rise in (300, 900)]
    gathers, late = [mixed((1, trends[0]), (1, trends[1][2:]))] * 12, np.array([1.2])
    picks = inverted(*gathers)
    (rival,) = rivals_of(picks.field)
    assert (rival.first, rival.last) == (1, 12)
    own = picks.velocity_at(6, late)[0]
    other = max(1970, 2510, key=lambda velocity: abs(velocity - own))
    assert own == pytest.approx(1970 + 2510 - other, rel=0.025)
    assert abs(other - own) < 2 * own * picks.field.row(Row.SIGMA_RMS, 6, late) * 1.2
    for for_other, expected in (True, other), (False, own):
        chosen = rival.decided(picks, for_other, 0.04)
        chosen = invert_around(inversion_of(gathers, chosen), []).applied_to(chosen)
        assert chosen.velocity_at(6, late) == pytest.approx(expected, rel=0.025)
        assert (rivals_of(chosen.field), chosen.unsolved) == ([], [])


def test_a_hand_pick_on_no_event_is_obeyed_and_the_events_become_its_rival():
    gathers, stray = [hyperbolic(seed=seed) for seed in range(11)], Pick(1.0, 1500)
    picks = inverted(*gathers, picks=PickSet({6: VelocityFunction([stray])}))
    assert picks.field.rms(6, np.array([1.0])) == pytest.approx(1500, rel=0.005)
    (rival,) = rivals_of(picks.field)
    assert rival.hand_picks(picks) == [(6, stray)]
    assert picks.field.row(Row.SIGMA_RMS, 6, np.array([0.8])) > 0.08
    assert stray not in rival.decided(picks, True, 0.04)[6].picks


def test_neighbours_outvote_a_stronger_event_that_only_one_cmp_has():
    odd = mixed((1, EVENTS), (1.6, [(0.75, 2300)]))
    assert on([(0.75, 2300)])[0] in pairs(inverted(odd)[1])
    line = [odd if cdp == 3 else hyperbolic(seed=cdp) for cdp in range(1, 6)]
    found = inverted(*line)[3]
    assert found.times == pytest.approx([t for t, _ in EVENTS], abs=0.01)
    assert found.velocities == pytest.approx([v for _, v in EVENTS], rel=0.01)


def test_errors_grow_where_there_is_no_signal():
    line = [hyperbolic(EVENTS if cdp < 40 else [], seed=cdp) for cdp in range(120)]
    field, times = inverted(*line).field, np.array([0.8, 1.2, 1.6])
    near, far = (field.row(Row.SIGMA_RMS, cdp, times) for cdp in (20, 115))
    assert near[2] > 3 * near[1]
    assert far[0] > 3 * near[0]


def test_realisations_run_on_across_the_pieces_of_a_line_and_through_an_edit(monkeypatch):
    gathers = [hyperbolic(noise=0.3, seed=seed) for seed in range(160)]

    def alike(field):
        """Of the errors under each node and the next, at the second event."""
        draws = np.array([field[cdp].draws[round(0.8 / field[cdp].step)] for cdp in field.cdps])
        return (draws[1:] * draws[:-1]).mean(axis=1)

    whole = inverted(*gathers).field
    monkeypatch.setattr(inverting, "_PIECE", 5)
    picks = inverted(*gathers)
    assert len(picks.field.cdps) > 10
    assert alike(picks.field) == pytest.approx(alike(whole), abs=0.15)
    assert alike(whole).min() > 0.6
    edited = picks.updated({80: function((0.4, 1600))})
    solved = invert_around(inversion_of(gathers, edited), []).applied_to(edited).field
    assert alike(solved).min() > 0.5
    far = solved.cdps[2]
    assert solved[far] != picks.field[far]
    assert (solved[far].draws * picks.field[far].draws).mean() > 0.8


def test_a_boundary_puts_the_jump_in_velocity_at_its_own_time():
    """No peak is there to say where the jump is."""
    times = np.array([0.3, 0.5, 1.1, 1.3])
    moments = 1700**2 * times.clip(max=0.7) + 3000**2 * (times - 0.7).clip(0)
    inversion = inversion_of([hyperbolic([*zip(times, np.sqrt(moments / times), strict=True)])])

    def error(*boundaries):
        bounded = replace(inversion, priors=replace(inversion.priors, boundaries=boundaries))
        field = invert_line(bounded, [1]).applied_to(NONE).field
        found = field.interval(1, np.array([0.6, 0.64, 0.76, 0.8, 0.9, 1.0]))
        return np.abs(found / np.repeat([1700, 3000], [2, 4]) - 1).mean()

    top = Horizon("Top").through([1], [0.7])
    assert error(top) < error() / 3
    assert error(top.through([2], [0.7])) == error()


def test_dragging_one_interval_velocity_keeps_the_others():
    before = VelocityFunction(Pick(t, v, automatic=True) for t, v in [(0.2, 1500), *EVENTS])
    after = with_interval_velocity(before, 2, 2600)
    wanted = [each.velocity for each in dix_intervals(before)]
    wanted[2] = 2600
    assert [each.velocity for each in dix_intervals(after)] == pytest.approx(wanted, abs=0.05)
    assert [each.automatic for each in after] == [True, False, False, False]
