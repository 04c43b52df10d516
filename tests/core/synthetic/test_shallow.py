"""The hammer survey against its own statement of the truth, by plain means."""

from dataclasses import replace

import numpy as np
import pytest

from moveout.data.shots import ShotFault
from moveout.synthetic.shallow import FIRST_STATION, PlantedFault, ShallowLine

LINE = ShallowLine(seed=3)
QUIET = replace(LINE, noise=0)
TIMES = LINE.time.values


def offsets(line, shot):
    source = line.places[line.true_source_stations[shot] - FIRST_STATION]
    return np.abs(line.places[line.true_receiver_stations[shot] - FIRST_STATION] - source)


def test_the_track_bends_and_keeps_its_stations_evenly_spaced():
    steps = np.diff(LINE.places)
    assert np.abs(steps) == pytest.approx(0.5, abs=0.002)
    assert np.ptp(np.angle(steps)) > 0.2
    assert np.ptp(np.angle(np.diff(replace(LINE, bends=0).places))) < 0.01
    assert LINE.numbers[0] == 101
    assert 0.2 < np.ptp(LINE.elevations) <= 0.5


@pytest.mark.parametrize(
    ("spread", "first", "last"), [("split", -24, 24), ("off-end", 2, 49), ("fixed", -47, 0)]
)
def test_the_last_shots_spread_lies_where_it_should(spread, first, last):
    line = replace(LINE, spread=spread)
    assert list(line.receiver_stations[-1, [0, -1]] - line.source_stations[-1]) == [first, last]
    assert line.record(line.shots - 1).shape == (48, 800)


def test_nothing_comes_before_the_first_break_but_the_air_wave():
    record, breaks = np.abs(QUIET.record(20)), QUIET.first_breaks(20)
    record /= record.max(axis=1, keepdims=True)
    earliest = np.minimum(breaks, offsets(QUIET, 20) / 340)
    assert record[earliest[:, None] > TIMES].max() < 0.03  # A reflection's side lobe.
    onsets = TIMES[(record > 0.15).argmax(axis=1)]
    assert onsets == pytest.approx(breaks, abs=0.0006)


def test_the_reflections_stack_best_at_the_stated_velocities():
    line = replace(QUIET, ground_roll=0, statics=0, relief=0)
    middle = 2 * (FIRST_STATION + 80)
    members = np.argwhere(line.source_stations[:, None] + line.receiver_stations == middle)
    traces = [(line.record(shot)[k], offsets(line, shot)[k]) for shot, k in members]
    (t0s,), _ = line.reflectors(np.array([40.0]))
    (stated,) = line.rms_velocity(np.array([40.0]), t0s)
    assert 380 < stated[0] < 460 < 1200 < stated[-1] < 1400
    factors = np.linspace(0.8, 1.2, 21)
    # The first runs into the head wave.
    for t0, velocity in zip(t0s[1:], stated[1:], strict=True):
        stacks = sum(np.interp(np.hypot(t0, x / (velocity * factors)), TIMES, a) for a, x in traces)
        assert factors[np.abs(stacks).argmax()] == pytest.approx(1, abs=0.03)


def test_faults_change_the_header_or_the_record_as_they_do_in_the_field():
    faults = (
        PlantedFault(1, ShotFault.STATION, 3),
        PlantedFault(2, ShotFault.REVERSED),
        PlantedFault(3, ShotFault.TRIGGER, 16 * LINE.time.step),
    )
    line = replace(QUIET, faults=faults)
    assert list((line.source_stations - line.true_source_stations)[:4]) == [0, 3, 0, 0]
    assert np.array_equal(line.record(1), QUIET.record(1))
    assert np.array_equal(line.receiver_stations, QUIET.receiver_stations)
    assert line.record(2) == pytest.approx(QUIET.record(2)[::-1], abs=1e-6)
    assert line.record(3)[:, :-16] == pytest.approx(QUIET.record(3)[:, 16:], abs=1e-4)
