from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from moveout.data import Pick, PickSet
from moveout.errors import InputError
from moveout.spectra import MEASURES, ScanSettings
from moveout.velocity import path
from moveout.velocity.automatic import AutomaticPicker
from moveout.velocity.dix import dix_intervals
from moveout.velocity.line_picking import GatherSource
from moveout.velocity.settings import PickSettings
from support.gathers import EVENTS, function, hyperbolic

SCAN = ScanSettings(1200, 3400, 15, 0.044)
NONE = PickSet()


def pick(gather, picks=NONE, guide=NONE, **picking):
    return AutomaticPicker(
        GatherSource(lambda _: gather, SCAN), SCAN, PickSettings(**picking), picks, guide
    ).pick([1])[1]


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
    found = pick(hyperbolic(noise=noise), measure=measure)
    assert pairs(found) == on(EVENTS)
    assert all(each.automatic for each in found)


def test_noise_and_dead_traces_get_no_picks():
    assert not any(pick(hyperbolic([], noise=1, seed=seed)) for seed in range(20))
    assert not pick(hyperbolic([], noise=0))


def test_a_train_of_multiples_stronger_than_the_primaries_is_passed_over():
    primaries = [(0.3, 1500), (0.5, 1700), (0.75, 2000), (1.05, 2300), (1.35, 2600)]
    gather = mixed((1, primaries), (1.5, [(0.6, 1500), (0.9, 1500), (1.2, 1500)]))
    assert [each.time for each in pick(gather)] == pytest.approx(
        [t for t, _ in primaries], abs=0.01
    )


def test_events_of_one_velocity_are_not_taken_for_multiples():
    events = [(0.4, 2000), (0.8, 2000), (1.2, 2000)]
    assert pairs(pick(hyperbolic(events))) == on(events)


def test_an_event_that_needs_an_impossible_interval_is_left_out():
    found = pick(mixed((1, EVENTS), (1, [(0.95, 3300)])))
    assert pairs(found) == on(EVENTS)


def test_manual_picks_stay_as_they_are_and_steer_the_rest():
    manual = [Pick(0.81, 2150.0), Pick(0.83, 1400.0, 0.1)]
    old = function((0.2, 3000, 0, True), *((p.time, p.velocity, p.eta) for p in manual))
    found = pick(hyperbolic(), PickSet({1: old}))
    assert list(found.manual) == manual
    assert pairs(found)[0] == (pytest.approx(0.4, abs=0.004), pytest.approx(1600, rel=0.015))
    assert [step.velocity is None for step in dix_intervals(found)].count(True) == 1


def test_a_corridor_chooses_between_two_trends():
    slow = [(0.5, 1450), (0.9, 1650), (1.3, 1850)]
    gather = mixed((1, EVENTS), (1, slow))
    for events in (EVENTS, slow):
        guide = PickSet({50: function(*((t, 1.03 * v) for t, v in events))})
        assert pairs(pick(gather, guide=guide, corridor=5)) == on(events)
    with pytest.raises(InputError, match="guide"):
        pick(gather, corridor=8)


def test_neighbours_outvote_a_stronger_event_that_only_one_cmp_has():
    odd = mixed((1, EVENTS), (1.6, [(0.75, 2300)]))
    assert pairs(pick(odd))[1] == on([(0.75, 2300)])[0]
    picker = AutomaticPicker(
        GatherSource(lambda cdp: odd if cdp == 3 else hyperbolic(seed=cdp), SCAN),
        SCAN,
        PickSettings(),
        NONE,
        NONE,
    )
    assert pairs(picker.pick(range(1, 6))[3]) == on(EVENTS)


@pytest.mark.parametrize("seed", range(8))
def test_the_chain_is_the_best_of_all_chains(seed):
    random = np.random.default_rng(seed)
    rewards, first = random.uniform(-0.2, 1, 9), random.normal(size=9)
    interval, costs = random.normal(size=(9, 9)), random.choice([0, 0.3, np.inf], (9, 9))

    def score(chain):
        links = chain[:-1], chain[1:]
        rough = np.diff([first[chain[0]], *interval[links]]) ** 2
        return rewards[list(chain)].sum() - costs[links].sum() - path._ROUGHNESS * rough.sum()

    best = max((c for n in range(1, 10) for c in combinations(range(9), n)), key=score)
    assert tuple(path._chain(rewards, costs, interval, first)) == best
