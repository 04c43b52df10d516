import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from moveout.data import Axis, Gather
from moveout.errors import InputError
from moveout.io.seismic.arrays import array_survey
from moveout.preprocess import Flow, Preprocessing
from moveout.preprocess.agc import Agc

TIME = Axis(0.0, 0.002, 2000)


def processed(gather, **options):
    survey = array_survey(gather.samples, gather.time.step, 1, np.arange(gather.fold))
    return Flow(survey, Preprocessing().with_options(options)).gather(1)


def traces(*rows):
    return Gather(np.array(rows, np.float32), np.arange(len(rows)) * 50.0, TIME)


def tone(frequency):
    return np.cos(2 * np.pi * frequency * TIME.values)


@pytest.mark.parametrize(("frequency", "gain"), [(5, 0), (15, 0.5), (30, 1), (60, 0.5), (150, 0)])
def test_bandpass_has_zero_phase_and_halves_at_its_corners(frequency, gain):
    filtered = processed(traces(tone(frequency)), bandpass=(15, 60)).samples[0]
    assert_allclose(filtered[500:1500], gain * tone(frequency)[500:1500], atol=0.01)


def test_agc_evens_out_decay_and_trace_levels():
    decaying = tone(25) * np.exp(-2 * TIME.values)
    gained = processed(traces(decaying, 1e6 * decaying), agc=0.2).samples
    assert_allclose(gained[:, 100:1900].reshape(2, -1, 100).std(axis=2), 1, atol=0.05)


def test_time_gain_is_a_power_of_time():
    gained = processed(traces(np.ones(TIME.size)), time_gain=2).samples[0]
    assert gained[1000] / gained[500] == pytest.approx(4)


def test_mutes_and_dead_traces_stay_zero():
    muted = tone(25) * (TIME.values > 1) * (TIME.values < 3)
    result = processed(traces(muted, 0 * muted), bandpass=(10, 50), time_gain=1, agc=0.5)
    assert_array_equal(result.live, [[501, 1500], [0, 0]])


def test_what_a_filter_left_in_a_top_mute_is_muted_again():
    result = processed(traces(1000 * tone(25) * (TIME.values >= 1) + 0.7))
    assert_array_equal(result.live, [[500, 2000]])


@pytest.mark.parametrize(
    "bad",
    [
        {"bandpass": (60, 15)},
        {"bandpass": (300, 400)},
        {"agc": -1},
        {"agc": "x"},
        {"bandpass": 15},
        {"agc": np.nan},
    ],
)
def test_impossible_parameters_are_refused(bad):
    with pytest.raises(InputError, match="Give"):
        processed(traces(tone(25)), **bad)


def test_an_agc_window_of_zero_is_refused():
    with pytest.raises(InputError, match="Give"):
        Agc(0)
