"""The horizon tracker, on Ricker wavelets at known times and on a real stack."""

from contextlib import suppress

import numpy as np
import pytest

from moveout.data import Axis
from moveout.depth.horizons.tracking import track_event
from moveout.errors import InputError
from moveout.io.seismic.reading import file_section, read_survey
from moveout.runtime import silent
from moveout.settings import ReadOptions
from moveout.synthetic.noise import in_band
from support.public import public

TIME, PERIOD, X = Axis(0.0, 0.004, 301), 0.04, np.arange(160)
FOLD = 0.6 + 0.03 * np.sin(X / 20)


def ricker(times, time=TIME, period=PERIOD):
    square = (np.pi * (time.values - times[:, None]) / period) ** 2
    return ((1 - 2 * square) * np.exp(-square)).astype(np.float32)


def noise(level, seed=0):
    return level * in_band((len(X), TIME.size), TIME, 1 / PERIOD, np.random.default_rng(seed))


@pytest.mark.parametrize(("step", "hertz"), [(6.25e-5, 400), (0.004, 10), (0.004, 50), (5e-4, 20)])
@pytest.mark.parametrize("gain", [1e-12, -1e9])
def test_any_scale_and_polarity(step, hertz, gain):
    time, true = Axis(0.01, step, 2000), 0.01 + FOLD / PERIOD / hertz
    found = track_event(gain * ricker(true, time, 1 / hertz), time, 70, true[70] + 0.2 / hertz)
    assert np.abs(found - true).max() < 0.03 / hertz


@pytest.mark.parametrize("miss", [-0.016, -0.01, 0.01, 0.016])
def test_a_side_lobe_gives_way_to_the_main_one(miss):
    found = track_event(ricker(FOLD) + noise(0.05), TIME, 30, FOLD[30] + miss)
    assert np.abs(found - FOLD).max() < 0.001


@pytest.mark.parametrize("lobe", [0, 0.016])
def test_of_two_equal_lobes_the_one_clicked_is_taken(lobe):
    found = track_event(ricker(FOLD) - ricker(FOLD + 0.016), TIME, 30, FOLD[30] + lobe)
    assert np.abs(found - FOLD - lobe).max() < 0.001


def test_white_noise_does_not_hide_the_period():
    time, true = Axis(0.0, 6.25e-5, 1000), FOLD / 16
    hiss = np.random.default_rng(1).normal(0, 0.5, (len(X), time.size))
    found = track_event(ricker(true, time, PERIOD / 16) + hiss, time, 50, true[50])
    assert np.abs(found - true)[3:-3].max() < 0.1 * PERIOD / 16


def test_reach_widens_the_search():
    with pytest.raises(InputError):
        track_event(ricker(FOLD), TIME, 30, FOLD[30] + 0.1)
    found = track_event(ricker(FOLD), TIME, 30, FOLD[30] + 0.1, reach=0.12)
    assert np.abs(found - FOLD).max() < 0.001


@pytest.mark.parametrize("row", [0, 31, 159])
def test_dips_of_a_third_of_a_period(row):
    true = 0.6 + 20 * PERIOD / 3 * np.sin(X / 20)
    found = track_event(ricker(true) + noise(0.1), TIME, row, true[row])
    assert np.abs(found - true).max() < 0.002


@pytest.mark.parametrize("throw", [-3, -1, -0.55, 0.55, 0.8, 1, 2])
@pytest.mark.parametrize("row", [20, 98])
def test_it_stops_at_a_fault(throw, row):
    true = FOLD + throw * PERIOD * (X >= 100)
    beds = ricker(true) + 0.5 * ricker(true - 2 * PERIOD) - 0.6 * ricker(true + 1.5 * PERIOD)
    found = track_event(beds + noise(0.1), TIME, row, true[row])
    assert np.abs(found - true)[:99].max() < 0.002
    assert np.isnan(found[101:]).all()


@pytest.mark.parametrize("level", [0, 0.1])
def test_it_stops_at_a_pinch_out(level):
    wedge = ricker(FOLD) - ricker(FOLD + 0.02 * (1 - X / 120).clip(0))
    found = track_event(wedge + noise(level), TIME, 10, FOLD[10])
    assert np.isfinite(found[:80]).all()
    assert np.isnan(found[127 if level else 120 :]).all()  # Noise may carry it a few traces on.


@pytest.mark.parametrize("bad", [0, 5, np.nan])
def test_it_bridges_bad_traces_but_never_ends_on_them(bad):
    samples, rows = ricker(FOLD) + noise(0.1), [30, 50, 51, 52, 53, 157, 158, 159]
    samples[rows] = bad * noise(1, seed=1)[rows]
    found = track_event(samples, TIME, 30, FOLD[30])
    assert np.abs(found - FOLD)[:157].max() < 0.002
    assert np.isnan(found[157:]).all()


def test_it_does_not_cross_a_zone_of_noise():
    samples = ricker(FOLD)
    samples[80:100] = 0
    found = track_event(samples + noise(0.2), TIME, 30, FOLD[30])
    assert np.isfinite(found[:79]).all()
    assert np.isnan(found[83:]).all()


def test_jitter_is_smoothed_and_a_clean_kink_is_not():
    jitter = np.random.default_rng(0).normal(0, 0.003, len(X))
    found = track_event(ricker(FOLD + jitter) + noise(0.1), TIME, 30, FOLD[30])
    assert np.std((found - FOLD)[3:-3]) < 0.0015
    roof = 0.5 + 0.003 * np.abs(X - 80)
    assert np.abs(track_event(ricker(roof), TIME, 30, roof[30]) - roof).max() < 0.0003


def test_it_keeps_to_the_peak_of_a_changing_wavelet():
    samples = ricker(FOLD, period=PERIOD * (1 + X[:, None] / 200)) * (1 - X[:, None] / 200)
    assert np.abs(track_event(samples, TIME, 5, FOLD[5]) - FOLD).max() < 0.0003


@pytest.mark.parametrize(
    ("row", "seed"), [(30, 0.2), (30, 0.72), (30, 1.234), (160, 0.6), (-1, 0.6)]
)
def test_a_seed_on_no_event_is_refused(row, seed):
    with pytest.raises(InputError, match=f"No event is near {seed:.3f} s"):
        track_event(ricker(FOLD), TIME, row, seed)


@pytest.mark.parametrize("shape", [(1, 301), (3, 301), (160, 1), (160, 2)])
def test_too_small_a_section_is_refused(shape):
    samples = ricker(0 * FOLD)[: shape[0], : shape[1]]
    with pytest.raises(InputError):
        track_event(samples, Axis(0.0, TIME.step, shape[1]), 0, 0.0)


@pytest.mark.parametrize("value", [0, 1, np.nan])
def test_a_blank_section_is_refused(value):
    with pytest.raises(InputError):
        track_event(np.full((len(X), TIME.size), value, np.float32), TIME, 3, 0.5)


def test_noise_is_refused():
    samples, accepted = noise(1), 0
    for row, seed in zip(X, np.random.default_rng(0).uniform(0, TIME.end, len(X)), strict=True):
        with suppress(InputError):
            accepted += len(track_event(samples, TIME, row, seed)) > 0
    assert accepted <= 2


def test_a_real_event_is_the_same_from_any_seed():
    survey = read_survey(public("field/31_81_PR.SGY"), ReadOptions(section=True))
    samples = file_section(survey, silent)
    found = track_event(samples, survey.time, 213, 2.36)
    assert np.isfinite(found[20:500]).all()
    for row in (60, 450):
        again = track_event(samples, survey.time, row, found[row])
        assert np.abs(again - found)[20:500].max() < 0.004
