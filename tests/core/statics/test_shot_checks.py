"""First breaks, and the faults that they show, on lines whose faults are known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from moveout.data import Axis
from moveout.data.shots import ShotFlag
from moveout.statics.first_breaks import pick_first_breaks
from moveout.statics.shot_checks import check_shots
from moveout.synthetic.field import LAND, MARINE
from moveout.synthetic.shallow import FIRST_STATION, PlantedFault, ShallowLine
from support.faulty_shots import (
    REVERSED,
    STATION,
    TRIGGER,
    amounts,
    field_records,
    shallow_records,
    shot_at,
)

LINE = ShallowLine(seed=41, shots=20, time=Axis(0.0, 0.000125, 480))
SPREADS = ["split", "off-end", "fixed"]
ALL = range(LINE.shots)


@cache
def sound(spread="split"):
    return shallow_records(replace(LINE, spread=spread))


def with_shots(records, shots):
    return replace(records, shots=[replace(shot, number=n) for n, shot in enumerate(shots)])


def assert_flags(check, expected, error=0.0003):
    assert amounts(check.flags) == pytest.approx(amounts(expected), abs=error)


@pytest.mark.parametrize("scale", [1e-12, 1e9])
def test_breaks_are_picked_after_a_pre_trigger_at_any_scale(scale):
    line = replace(LINE, time=Axis(-0.02, 0.0000625, 1600))
    samples = line.record(4) * np.float32(scale)
    samples[3], samples[9, 700] = 0, np.nan
    samples[40] = scale * np.random.default_rng(0).standard_normal(line.time.size)
    errors = pick_first_breaks(samples, line.time).times - line.first_breaks(4)
    assert np.isnan(errors[[3, 9, 40]]).all()
    assert np.mean(np.abs(errors) < 0.0004) > 0.8


@pytest.mark.parametrize("spread", SPREADS)
def test_each_fault_is_found_with_its_amount_and_the_mended_line_has_none(spread):
    faults = [
        PlantedFault(2, STATION, 3),
        PlantedFault(5, REVERSED),
        PlantedFault(8, TRIGGER, 0.004),
        PlantedFault(11, STATION, -1),
        PlantedFault(14, TRIGGER, -0.003),
        PlantedFault(17, STATION, -4),
        PlantedFault(17, TRIGGER, -0.006),
    ]
    records = shallow_records(replace(LINE, spread=spread, faults=tuple(faults)))
    check = records.check()
    mends = [
        ShotFlag(f.shot, f.fault, f.size * (-0.5 if f.fault is STATION else 1)) for f in faults
    ]
    assert_flags(check, mends)
    assert (check.checked, check.note) == (20, "")
    assert not records.mended(check.flags).check().flags


def test_the_line_over_the_breaks_is_the_streamers_direct_wave():
    check = field_records(replace(MARINE, shots=6, channels=24, time=Axis(0, 0.004, 300))).check()
    assert check.velocity == pytest.approx(1500, rel=0.02)
    assert check.intercept == pytest.approx(0, abs=0.005)
    assert [len(times) for times in check.breaks.values()] == [24] * 6


@pytest.mark.parametrize("line", [LAND, MARINE], ids=["land", "marine"])
def test_statics_hills_and_bad_traces_are_not_faults_but_a_wrong_station_is(line):
    records = field_records(replace(line, shots=30, time=Axis(0, 0.004, 450)))
    mends = [ShotFlag(12, STATION, 2 * line.station), ShotFlag(20, REVERSED)]
    assert_flags(records.spoiled(mends).check(), mends)


@pytest.mark.parametrize("spread", SPREADS)
def test_dead_channels_repeats_and_sources_between_stations_are_not_faults(spread):
    records, rng = sound(spread), np.random.default_rng(1)
    samples = records.samples.copy()
    samples[7::48], samples[30::48] = 0, 20 * rng.standard_normal((20, LINE.time.size))
    records = replace(records, samples=samples)
    records = records.mended([ShotFlag(n, STATION, 0.2) for n in (3, 12)])
    check = with_shots(records, records.shots + records.shots[5:8]).check()
    assert (check.flags, check.checked) == ((), 23)


def test_a_source_off_the_line_is_not_a_fault():
    line, shots = replace(LINE, bends=0), sound().shots.copy()
    samples = shallow_records(line).samples
    aside = replace(line)
    station = line.source_stations[9] - FIRST_STATION
    aside.places[station] += 3j * (line.places[1] - line.places[0]) / line.station
    samples[shots[9].traces] = aside.record(9)
    shots[9] = shot_at(9, shots[9].traces, shots[9].source + 3j, shots[9].receivers)
    check = replace(sound(), shots=shots, samples=samples).check()
    assert (check.flags, check.note) == ((), "")


def test_slow_ground_under_one_source_is_not_a_trigger():
    line = replace(LINE, spread="fixed")
    line.delays[line.source_stations[9] - FIRST_STATION] = 0.003
    check = shallow_records(line).check()
    assert (check.flags, check.checked) == ((), 20)


def test_a_reversed_spread_is_found_without_its_dead_traces():
    records = sound().spoiled([ShotFlag(6, REVERSED)])
    shots, live = records.shots.copy(), np.delete(np.arange(48), [0, 1, 9, 10, 11])
    shots[6] = shot_at(6, shots[6].traces[live], shots[6].source, shots[6].receivers[live])
    assert_flags(replace(records, shots=shots).check(), [ShotFlag(6, REVERSED)])


@pytest.mark.parametrize(
    ("spread", "fault", "amount", "words"),
    [
        *((spread, REVERSED, 0.0, "reversed") for spread in SPREADS),
        ("split", STATION, -0.5, "station numbers"),
        ("fixed", TRIGGER, -0.02, "recording delay"),
    ],
)
def test_a_fault_of_the_whole_line_flags_every_shot(spread, fault, amount, words):
    mends = [ShotFlag(n, fault, amount) for n in ALL]
    check = sound(spread).spoiled(mends).check()
    assert_flags(check, mends, 0.001)
    assert words in check.note


def test_sound_shots_are_not_flagged_for_being_outnumbered():
    check = sound().spoiled([ShotFlag(n, TRIGGER, -0.004) for n in ALL if n % 4]).check()
    assert all(flag.shot % 4 for flag in check.flags)
    assert check.note


@pytest.mark.parametrize(
    ("spread", "mends"),
    [("split", []), ("split", [ShotFlag(0, STATION, 2.0)]), ("off-end", [ShotFlag(0, REVERSED)])],
)
def test_a_single_shot_is_judged_by_its_apex(spread, mends):
    check = with_shots(sound(spread), sound(spread).shots[:1]).spoiled(mends).check()
    assert_flags(check, mends)
    assert check.checked == 1
    assert 400 < check.velocity < 800


def test_a_line_that_cannot_be_checked_says_why():
    records = sound().spoiled([ShotFlag(4, STATION, 3.0)])
    distances = np.abs(np.concatenate([shot.offsets for shot in sound().shots]))
    noise = np.random.default_rng(2).standard_normal(records.samples.shape, np.float32)
    unplaced = [shot_at(shot.number, shot.traces, 0, np.zeros(48)) for shot in records.shots]
    reflections = replace(MARINE, shots=6, first_breaks=False, time=Axis(0, 0.004, 500))
    muted = records.samples * (LINE.time.values > 0.005 + distances[:, None] / 300)
    cases = {
        "muted": replace(records, samples=muted),
        "no clear first breaks": replace(records, samples=noise),
        "no places": replace(records, shots=unplaced),
        "reflections": field_records(reflections),
        "8 traces or more": replace(records, shots=[]),
    }
    for words, case in cases.items():
        check = case.check()
        assert words in check.note
        assert (check.flags, check.checked) == ((), 0)
        assert np.isnan(check.velocity)


def test_shots_are_read_once_each_and_progress_rises_to_the_end():
    records, sizes, fractions = sound(), [], []

    def read(traces):
        sizes.append(len(traces))
        return records.samples[traces]

    check_shots(records.shots, read, records.time, fractions.append)
    assert sizes == [48] * 20
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
