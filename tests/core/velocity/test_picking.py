import numpy as np
import pytest
from numpy.testing import assert_allclose

from moveout.data import Pick, PickSet, VelocityFunction
from moveout.errors import InputError
from moveout.spectra import MEASURES, ScanSettings, scan_velocities
from moveout.velocity.dix import dix_intervals
from moveout.velocity.snap import snap_to_peak
from support.gathers import hyperbolic


def function(*pairs):
    return VelocityFunction(Pick(*pair) for pair in pairs)


def test_dix_recovers_a_linear_gradient():
    v0, k = 1500, 0.6
    times = np.arange(0.02, 2, 0.02)
    rms = v0 * np.sqrt(np.expm1(k * times) / (k * times))
    found = [i.velocity for i in dix_intervals(function(*zip(times, rms, strict=True)))]
    assert_allclose(found, v0 * np.exp(k * (times - 0.01) / 2), rtol=1e-4)


def test_dix_flags_an_impossible_interval_and_goes_on():
    found = dix_intervals(function((0, 1400), (1, 2000), (1.1, 1500), (2.2, 1500)))
    assert [i.velocity for i in found] == [1400, 2000, None, pytest.approx(1500)]
    assert (found[2].top, found[2].bottom) == (1, 1.1)


def test_a_function_is_linear_between_picks_and_constant_beyond():
    assert_allclose(function((2, 3000), (1, 2000)).at(np.array([0, 1.5, 9])), [2000, 2500, 3000])


def test_a_new_pick_replaces_only_a_close_one():
    old = function((1, 2000), (2, 3000))
    assert old.adding(Pick(1.01, 2100), within=0.02) == function((1.01, 2100), (2, 3000))
    assert len(old.adding(Pick(1.03, 2100), within=0.02)) == 3


@pytest.mark.parametrize(
    "pairs", [[(1, 2000), (1, 2100)], [(-1, 2000)], [(1, 0)], [(np.nan, 2000)], [(1, np.inf)]]
)
def test_impossible_picks_are_refused(pairs):
    with pytest.raises(InputError):
        function(*pairs)


def test_velocity_between_picked_cmps_is_linear_in_sloth():
    picks = PickSet({10: function((1, 2000)), 30: function((1, 3000))})
    found = [picks.velocity_at(cdp, np.array([1.0]))[0] for cdp in (0, 10, 15, 30, 99)]
    assert_allclose(found, [2000, 2000, (0.75 / 2000**2 + 0.25 / 3000**2) ** -0.5, 3000, 3000])


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("measure", MEASURES)
def test_a_click_nearby_snaps_to_the_event_between_trial_velocities(measure, noise):
    gather = hyperbolic([(0.8, 2012)], noise=noise)
    spectra = scan_velocities(gather, ScanSettings(1500, 3000, 25, 0.044), [measure])
    pick = snap_to_peak(spectra, measure, Pick(0.83, 2090), 0.05, 150)
    assert pick.time == pytest.approx(0.8, abs=0.0081)
    assert pick.velocity == pytest.approx(2012, abs=9)


def test_a_click_on_nothing_stays_where_it_is():
    spectra = scan_velocities(hyperbolic(), ScanSettings(1500, 3000, 25, 0.044), ["semblance"])
    assert snap_to_peak(spectra, "semblance", Pick(0.001, 1500), 0.004, 20) == Pick(0.001, 1500)
