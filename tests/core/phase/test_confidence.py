"""Where an estimate is right, and that its confidence falls where it is not."""

import numpy as np
import pytest
import segyio

from moveout.data import Axis
from moveout.phase.confidence import Vote
from moveout.phase.estimate import estimate_phase
from moveout.phase.kurtosis import KurtosisGrid
from moveout.phase.rotation import hilbert, rotate
from moveout.phase.settings import Estimator, PhaseSettings
from support.gathers import ricker
from support.phase_trials import trial
from support.public import public
from support.sections import TIME, error, section

FORMS = [(e, "first") for e in Estimator] + [(e, "second") for e in Estimator if e.solves]


def events(angles):
    """One trace of evenly spaced wavelets, which these rotations make zero phase."""
    times = np.linspace(0, TIME.end, len(angles) + 2)[1:-1]
    wavelets = np.float32([ricker(TIME.values - at, 30) + 1e-9 for at in times])
    return rotate(wavelets, -np.float32(angles)[:, None]).sum(axis=0, keepdims=True)


@pytest.mark.parametrize(("estimator", "differences"), FORMS)
@pytest.mark.parametrize(
    ("kind", "by_trace"),
    [("few events, clean", True), ("few events, clean", False), ("few events, noisy", False)],
)
def test_lone_zero_phase_events_are_left_as_they_are(kind, estimator, differences, by_trace):
    data, time, _ = trial(kind, 200, traces=8 if by_trace else 30, samples=500, degrees=0)
    found = estimate_phase(data, time, PhaseSettings(estimator, by_trace, differences=differences))
    assert found.informative
    assert np.median(error(found.degrees, 0)[np.abs(data) > 0.5 * np.abs(data).max()]) < 8


@pytest.mark.parametrize("estimator", Estimator)
def test_the_reported_section_is_zero_phase(estimator):
    with segyio.open(public("reports/zero_phase_section.sgy"), ignore_geometry=True) as file:
        data = file.trace.raw[:]
    found = estimate_phase(data, Axis(0, 0.002, data.shape[1]), PhaseSettings(estimator))
    assert found.informative
    assert np.abs(found.degrees[:, [125, 250, 375]]).max() < 8


def test_the_vote_is_the_angle_that_maximises_the_sum_of_fourth_powers():
    x = events([20, 50, 35])
    angles = np.arange(-90, 90, 0.25)
    best = angles[np.argmax([np.sum(rotate(x, each) ** 4) for each in angles])]
    vote = Vote.of(x, hilbert(x), KurtosisGrid.of(1e5, 0, TIME.size), 16)
    assert vote.degrees == pytest.approx(best, abs=0.5)


@pytest.mark.parametrize("estimator", Estimator)
def test_events_that_disagree_give_no_confidence_however_clear_each_is(estimator):
    agreeing, mixed = (
        estimate_phase(events(angles), TIME, PhaseSettings(estimator))
        for angles in ([40] * 6, [0, 90, 30, -60, 80, 0])
    )
    assert np.median(agreeing.confidence) > 0.9
    assert np.median(mixed.contrast) > 0.5 or estimator == Estimator.CONSTANT
    assert not mixed.informative


def test_confidence_falls_far_from_any_event():
    data = events([40] * 9)
    data[:, 450:] = 1e-9
    found = estimate_phase(data, TIME, PhaseSettings(smooth_seconds=0.1))
    assert found.confidence[0, 200] > 0.9
    assert not found.confidence[0, 850:].any()


@pytest.mark.parametrize(
    "settings",
    [PhaseSettings(Estimator.CONSTANT), PhaseSettings(smooth_seconds=5)],
    ids=["constant", "long smoothing"],
)
def test_a_stiff_estimate_of_a_ramp_is_sure_only_where_it_is_right(settings):
    data, _, true = section("sparse", "ramp", 40)
    found = estimate_phase(data, TIME, settings)
    sure, wrong = found.confidence > 0.5, error(found.degrees, true) > 25
    assert min(sure.mean(), wrong.mean()) > 0.2
    assert wrong[sure].mean() < 0.05


@pytest.mark.parametrize("estimator", Estimator)
def test_sections_with_no_phase_information_are_seldom_sure_and_wrong(estimator):
    shares = []
    for kind in ("Gaussian bursts", "Gaussian layers", "narrow band"):
        for seed in (200, 201):
            data, time, true = trial(kind, seed, traces=12)
            found = estimate_phase(data, time, PhaseSettings(estimator))
            shares.append(np.mean((found.confidence > 0.5) & (error(found.degrees, true) > 25)))
    assert np.mean(shares) < 0.03


@pytest.mark.parametrize(("estimator", "differences"), FORMS)
@pytest.mark.parametrize("shape", [(1, 2), (2, 3), (3, 40)])
def test_tiny_and_dead_sections_give_finite_results(shape, estimator, differences):
    settings = PhaseSettings(estimator, differences=differences)
    spike = np.zeros(shape, np.float32)
    spike[0, 1] = 1
    for data in (0 * spike, spike, spike + np.float32(0.01)):
        found = estimate_phase(data, Axis(0, 0.004, shape[1]), settings)
        assert np.isfinite([found.found, found.confidence]).all()
