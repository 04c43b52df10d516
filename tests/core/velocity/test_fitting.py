"""The inversion's numerics, against slow and obvious versions."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import cumulative_trapezoid

from moveout.data.inverted_field import rms_velocity
from moveout.spectra import ScanSettings
from moveout.spectra.unbiased import unbiased_semblance
from moveout.velocity import paths
from moveout.velocity.dips import dip_effect
from moveout.velocity.multiples import multiple_velocities
from moveout.velocity.normal_equations import NormalEquations, leverage
from moveout.velocity.unknowns import Unknowns, autoregression
from support.gathers import TIME, hyperbolic, ricker

RANDOM = np.random.default_rng


def test_the_block_solver_matches_a_dense_inverse():
    touched = np.isin(np.arange(25) // 5 - np.arange(4)[:, None, None], (0, 1))
    jacobian = RANDOM(0).normal(size=(4, 30, 25)) * touched
    rows = sparse.csr_array(jacobian.reshape(-1, 25))
    inverse, normal = np.linalg.inv((rows.T @ rows).toarray()), NormalEquations(rows.T @ rows, 5)
    assert normal.solve(np.arange(25.0)).ravel() == pytest.approx(inverse @ np.arange(25))
    assert normal.covariance()[2, 0] == pytest.approx(inverse[10:15, 10:15])
    assert normal.covariance()[2, 1] == pytest.approx(inverse[15:20, 10:15])
    drawn = normal.draws(np.eye(25).reshape(5, 5, 25)).reshape(25, 25)
    assert drawn @ drawn.T == pytest.approx(inverse)
    some = rows[:47].toarray()
    assert leverage(normal.covariance(), rows[:47]) == pytest.approx(
        np.trace(some @ inverse @ some.T)
    )


def test_rms_velocity_is_the_integral_and_the_splines_are_too():
    logs, fine = np.log(RANDOM(1).uniform(1500, 4000, (2, 9))), np.linspace(0, 0.79, 7901)
    squared = [np.interp(fine, 0.1 * np.arange(9), row) for row in np.exp(2 * logs)]
    integrals, times = cumulative_trapezoid(squared, fine)[:, 299::500], fine[300::500]
    assert rms_velocity(np.exp(2 * logs), 0.1, times) ** 2 * times == pytest.approx(integrals)
    unknowns = Unknowns(np.array([0.0, 2.0]), 9, 0.1)
    found = unknowns.splines(np.full(len(times), 0.5), times) @ unknowns.integrals(logs)
    assert found == pytest.approx([0.75, 0.25] @ integrals)


def test_the_chain_rule_matches_finite_differences():
    unknowns, logs = Unknowns(np.arange(3.0), 6, 0.1), np.log(RANDOM(2).uniform(1500, 4000, (3, 6)))
    change = 1e-6 * RANDOM(3).normal(size=logs.shape)
    before, after = (unknowns.integrals(each) + 1e-300 for each in (logs, logs + change))
    found = unknowns.to_logs(logs) @ (np.log(after / before) / 2)
    assert found == pytest.approx(change.ravel(), abs=1e-9)


def test_autoregression_whitens_an_exponential_covariance():
    places = np.array([0, 0.3, 0.4, 1.5, 1.7])
    whitening = autoregression(np.exp(-np.diff(places))).toarray()
    covariance = np.exp(-np.abs(places - places[:, None]))
    assert whitening @ covariance @ whitening.T == pytest.approx(np.eye(5))


@pytest.mark.parametrize("seed", range(4))
def test_with_no_cost_the_path_is_the_best_of_all_possible_paths(seed):
    rewards, times = RANDOM(seed).random((16, 5), np.float32), np.array([1, 1.1, 1.2, 1.3])

    def score(path):
        moments = np.exp(0.02 * np.array(path)) * times
        ratios = np.log(np.diff(moments).clip(1e-9) / 0.1) / 2 - np.convolve(
            path, [0.005] * 2, "valid"
        )
        columns = np.rint(np.interp(range(16), [0, 5, 10, 15], path)).astype(int)
        return rewards[range(16), columns].sum() * (ratios > -0.55).all()

    assert tuple(paths._climb(rewards, times, 0.0)) == max(product(range(5), repeat=4), key=score)


@pytest.mark.parametrize("fold", [4, 24])
def test_unbiased_semblance_is_zero_on_noise_and_the_signals_share_on_an_event(fold):
    scan, offsets = ScanSettings(1, 2, 1, 0.044), np.linspace(0, 1e-3, fold)
    event, noise = ricker(TIME.values - 0.8), 0.5
    gathers = [hyperbolic([(0.8, 2000)], offsets, noise=noise, seed=seed) for seed in range(200)]
    found = unbiased_semblance(gathers, scan, np.array([2000.0])).semblance[0]
    power = np.mean(event[195:206] ** 2)
    assert found[200] == pytest.approx(power / (power + noise**2), abs=0.02)
    assert abs(found[250:350].mean()) < 0.05 / fold  # Plain semblance has 1 / fold.


def test_predicted_multiples_are_those_of_a_layered_earth():
    # 0.4 s of water over 2500 m/s. The reflector at 1 s has its second peg-leg at 1.8 s.
    times = np.linspace(0.01, 2, 200)
    rms = np.sqrt((1500**2 * times.clip(0, 0.4) + 2500**2 * (times - 0.4).clip(0)) / times)
    found = multiple_velocities(times, rms, 0.4, 2)
    assert np.isnan(found[times < 1.19]).all()
    assert found[179] == pytest.approx(np.sqrt((1500**2 * 1.2 + 2500**2 * 0.6) / 1.8))


@pytest.mark.parametrize("degrees", [0, 15])
def test_the_effect_of_dip_is_levins(degrees):
    dip, cosine = 2 * np.sin(np.radians(degrees)) / 2500, np.cos(np.radians(degrees))
    arrivals = np.arange(0.2, 1.2, 0.11)[:, None, None] + dip * 10 * np.arange(80)[:, None]
    stack = ricker(TIME.values - arrivals).sum(axis=0).astype("f4")
    effect = dip_effect(stack, np.full_like(stack, 2500 / cosine), TIME.step, 10, 11)
    assert effect == pytest.approx(1 / cosine - 1, abs=0.01)
