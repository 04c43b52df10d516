"""Standard errors, spectral width and η."""

import math
from dataclasses import replace

import numpy as np
import pytest

from moveout.data import Axis, Pick
from moveout.spectra import ScanSettings
from moveout.spectra.width import Moments
from moveout.velocity.dix import dix_intervals
from moveout.velocity.errors import estimate_error
from moveout.velocity.eta import scan_eta
from support.coverage import standard_scores
from support.gathers import OFFSETS, function, hyperbolic, ricker

SCAN = ScanSettings(1200, 3000, 15, 0.044)


@pytest.mark.parametrize("band_limited", [False, True])
@pytest.mark.parametrize("noise", [0.05, 0.2, 0.5])
def test_the_truth_lies_within_the_standard_error_as_often_as_it_should(noise, band_limited):
    scores = standard_scores(noise, band_limited, draws=200)
    assert 0.55 <= np.mean(np.less(scores, 1)) <= 0.8
    assert np.mean(np.less(scores, 2)) >= 0.88


def test_statics_give_the_error_of_a_least_squares_fit():
    gather, sigmas = hyperbolic([(0.8, 2000)], noise=0.001), []
    times = np.hypot(0.8, OFFSETS / 2000)
    for seed in range(40):
        late = times + 0.002 * np.random.default_rng(seed).standard_normal(len(times))
        shifted = replace(gather, samples=np.float32(ricker(gather.time.values - late[:, None])))
        sigmas.append(estimate_error(shifted, Pick(0.8, 2000), SCAN).sigma)
    slopes = np.transpose([0.8 / times, -(OFFSETS**2) / (2000**3 * times)])
    assert np.median(sigmas) == pytest.approx(
        0.002 * np.linalg.inv(slopes.T @ slopes)[1, 1] ** 0.5, rel=0.15
    )


def test_a_pick_off_its_event_is_told_the_moveout_that_it_leaves():
    found = estimate_error(hyperbolic(noise=0.02), Pick(0.8, 2060), SCAN)
    assert found.velocity == pytest.approx(2000, abs=3)
    assert found.residual == pytest.approx(1 - math.hypot(0.8, 1200 / 2060), abs=5e-4)


def test_an_event_whose_polarity_turns_has_a_small_error_too():
    gather = hyperbolic([(0.8, 2000)], noise=0)
    turn = (OFFSETS**2).mean() - OFFSETS**2
    noise = hyperbolic([], noise=0.05).samples
    gather = replace(
        gather, samples=np.float32(gather.samples * (turn / -turn[-1])[:, None] + noise)
    )
    found = estimate_error(gather, Pick(0.8, 2000), SCAN)
    assert abs(found.velocity - 2000) < 3 * found.sigma < 30


@pytest.mark.parametrize("pick", [Pick(0, 1500), Pick(0.02, 1500), Pick(9, 2000), Pick(0.8, 2400)])
def test_with_no_live_traces_or_no_peak_near_the_error_is_unknown(pick):
    assert estimate_error(hyperbolic(), pick, SCAN).sigma == math.inf


def test_dix_errors_agree_with_random_draws():
    picks, sigmas = function((0.5, 1600), (0.9, 1900), (1.1, 2100)), [4, 9, 15]
    draws = picks.velocities + sigmas * np.random.default_rng(0).standard_normal((40_000, 3))
    drawn = np.sqrt(np.diff(draws**2 * picks.times, prepend=0) / np.diff(picks.times, prepend=0))
    found = [step.sigma for step in dix_intervals(picks, dict(zip(picks, sigmas, strict=True)))]
    assert found == pytest.approx(drawn.std(axis=0), rel=0.02)


def test_spectral_width_is_that_of_a_gaussian_and_grows_off_its_peak():
    axis = Axis(1000, 5, 401)
    spectrum = np.float32([np.exp(-0.5 * ((axis.values - 2000) / 80) ** 2)] * 2 + [np.zeros(401)])
    width = Moments.of(spectrum, axis).width(np.array([2000, 2060, 2000]))
    assert width[:2] == pytest.approx([80, 100], rel=1e-4)
    assert np.isnan(width[2])


@pytest.mark.parametrize("eta", [0.0, 0.08, 0.2])
def test_the_eta_scan_recovers_velocity_and_eta_from_a_hyperbolic_pick(eta):
    gather = hyperbolic([(1.2, 2200, eta)], np.arange(50.0, 3001, 50), Axis(0, 0.004, 601))
    hyperbolic_pick = Pick(1.2, 2200 * (1 + 0.45 * eta))
    found = scan_eta(gather, hyperbolic_pick, SCAN).peak_near(hyperbolic_pick.velocity, 0)
    assert (found.velocity, found.eta) == (
        pytest.approx(2200, rel=0.005),
        pytest.approx(eta, abs=0.015),
    )
