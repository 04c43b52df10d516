import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

import moveout
from moveout.data import Axis, Gather
from moveout.preprocess.decon import Decon
from support.field import correlation
from support.gathers import ricker

TIME = Axis(0.0, 0.004, 1001)


def spikes(count, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((count, TIME.size)) * (rng.random((count, TIME.size)) < 0.2)


def deconvolved(samples, step):
    return step.apply(Gather(samples.astype("f4"), np.arange(len(samples)) * 25.0, TIME)).samples


def slow_decon(trace, gap, count, white, weights):
    design = trace * weights
    r = np.correlate(design, design, "full")[len(trace) - 1 :]
    column = np.r_[r[0] * (1 + white), r[1:count]]
    return lfilter(np.r_[1, np.zeros(gap - 1), -solve_toeplitz(column, r[gap:][:count])], 1, trace)


@pytest.mark.parametrize(("gap", "count", "gain"), [(1, 40, 0), (6, 33, 0), (3, 1, 0), (2, 18, 2)])
def test_it_is_wieners_filter(gap, count, gain):
    samples = lfilter([1], [1, -1.2, 0.6], spikes(19) + 0.01)
    samples *= np.geomspace(1e-12, 1e20, 19)[:, None]
    found = deconvolved(samples, Decon(gap * TIME.step, count * TIME.step, 1, gain))
    for before, after in zip(samples, found, strict=True):
        expected = slow_decon(before, gap, count, 0.01, TIME.values**gain)
        assert_allclose(after, expected, atol=1e-3 * np.abs(expected).max())


def test_spiking_recovers_the_reflectivity_under_a_minimum_phase_wavelet():
    true = spikes(8)
    samples = lfilter([1], [1, -1.3, 0.7], true)
    assert correlation(samples, true) < 0.5
    assert correlation(deconvolved(samples, Decon()), true) > 0.96


def test_predictive_removes_reverberation_and_keeps_the_wavelet():
    true = lfilter(ricker(np.arange(-10, 11) * TIME.step, 30), 1, spikes(8))
    ringing = lfilter([1], np.r_[1, np.zeros(29), 0.7], true)
    assert correlation(ringing, true) < 0.75
    assert correlation(deconvolved(ringing, Decon(0.08, 0.1)), true) > 0.96


def test_dead_traces_and_mutes_stay_zero():
    samples = spikes(3) + 0.1
    samples[0], samples[1, :300], samples[2, 700:] = 0, 0, 0
    assert ((deconvolved(samples, Decon()) == 0) == (samples == 0)).all()


def test_a_length_in_milliseconds_is_refused(line_file):
    with pytest.raises(moveout.InputError, match="Give them in seconds"):
        moveout.prepare_traces(line_file, decon=(24, 160))
