"""The field-like lines against their own statement of the truth, by plain means."""

from dataclasses import replace

import numpy as np
import pytest
import segyio
from scipy.signal import hilbert

import moveout
from moveout.synthetic.field import DATUM, LAND, MARINE, FieldLine
from support.field import correlation, survey_of

QUIET = FieldLine(seed=31, shots=30, noise=0)
TIMES = QUIET.time.values


def delay_between(late, early):
    """In s, from the phase of the cross spectrum."""
    cross = np.fft.rfft(late) * np.fft.rfft(early).conj()
    hertz = np.fft.rfftfreq(len(late), QUIET.time.step)
    trials = np.arange(-0.06, 0.06, 1e-4)
    return trials[(np.exp(2j * np.pi * np.outer(trials, hertz)) @ cross).real.argmax()]


def test_there_are_hundreds_of_beds_and_their_moveout_is_the_stated_velocity():
    assert len(QUIET.earth.reflectivity) > 200
    cdp = int(np.median(QUIET.cdps))
    time, velocity, coherence = moveout.velocity_spectrum(survey_of(QUIET), cdp, dv=5)
    strong = (coherence.max(axis=1) > 0.8) & (time > 0.5) & (time < 2.5)
    (true,) = QUIET.earth.rms_velocity(QUIET.midpoints(np.array([cdp])), time[strong])
    assert strong.sum() > 200
    assert np.median(np.abs(velocity[coherence[strong].argmax(axis=1)] / true - 1)) < 0.005


def test_a_near_trace_is_late_by_its_stations_delays_and_heights():
    line = replace(QUIET, statics=0.006, hills=20)
    quiet, moved, (source, receiver) = QUIET.model().samples, line.model().samples, line.stations
    heights = line.elevations[source] + line.elevations[receiver] - 2 * DATUM
    true = line.delays[0, source] + line.delays[1, receiver] + heights / line.replacement_velocity
    near = np.flatnonzero(np.abs(line.offsets) == 30)[::6]
    assert true[near].std() > 0.005
    assert [delay_between(moved[n], quiet[n]) for n in near] == pytest.approx(true[near], abs=3e-4)


def test_ground_roll_has_the_stated_size_and_is_aliased():
    quiet = QUIET.model().samples
    roll = replace(QUIET, ground_roll=6).model().samples - quiet
    assert roll.std() / quiet.std() == pytest.approx(6, rel=0.25)
    side = roll[48:96]
    loudest = np.abs(hilbert(side)).argmax(axis=1) * QUIET.time.step
    velocity = 1 / np.polyfit(QUIET.offsets[48:72], loudest[:24], 1)[0]
    power = (np.abs(np.fft.rfft(side)) ** 2).sum(axis=0)
    aliased = np.fft.rfftfreq(len(TIMES), QUIET.time.step) > velocity / (2 * QUIET.station)
    assert power[aliased].sum() > power.sum() / 2


def test_only_the_listed_traces_are_bad():
    line = replace(QUIET, bad_traces=0.01)
    differs = (line.model().samples != QUIET.model().samples).any(axis=1)
    assert np.flatnonzero(differs).tolist() == line.bad.tolist()
    assert len(line.bad) == 29


def test_the_phase_is_turned_as_stated():
    zero, turned = (replace(QUIET, shots=1, phase=p).model().samples[48] for p in (0, 40))
    assert np.angle(np.vdot(hilbert(zero), hilbert(turned)), deg=True) == pytest.approx(40, abs=1)


def test_the_first_multiple_is_the_sea_floor_reversed_at_twice_its_time():
    line = replace(QUIET, marine=True, shots=1, station=5)
    primaries = line.model().samples[0]
    multiples = replace(line, multiples=1).model().samples[0] - primaries
    floor = np.abs(primaries).argmax()
    assert np.abs(multiples[: 2 * floor - 15]).max() < 1e-3 * primaries[floor]
    around = np.arange(-5, 6)
    assert correlation(multiples[2 * floor + around], primaries[floor + around]) < -0.85


def test_the_interval_velocities_give_the_rms_ones():
    x, times = np.array([1000.0]), np.arange(0.00005, 2, 0.0001)
    squares = QUIET.earth.interval_velocity(x, times) ** 2
    true = QUIET.earth.rms_velocity(x, times[-1:]).item()
    assert squares.mean() ** 0.5 == pytest.approx(true, rel=1e-3)


def test_a_carbonate_makes_the_rms_velocity_fall():
    plain, fast = (
        replace(QUIET, carbonate=each).earth.rms_velocity(np.zeros(1), TIMES[100::50])[0]
        for each in (False, True)
    )
    assert (np.diff(plain) > 0).all()
    assert np.diff(fast).min() < 0


@pytest.mark.parametrize(("flag", "line"), [("--land", LAND), ("--marine", MARINE)])
def test_the_demo_writes_them_with_their_truth(cli, tmp_path, flag, line):
    assert cli("demo", flag, "--write", tmp_path / "a.sgy")[0] == 0
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert file.attributes(segyio.su.offset)[:].tolist() == line.offsets.tolist()
        assert file.attributes(segyio.su.gelev)[:].any() == (flag == "--land")
        assert b"True rms velocities" in bytes(file.text[0])
