"""What theory and other people's programs say the spectra should show."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from moveout import pick_velocities, survey_from_arrays, velocity_spectrum
from moveout.data import Axis, Gather
from moveout.io.seismic.reading import read_survey
from moveout.nmo import correct_nmo
from moveout.settings import ReadOptions
from moveout.spectra import MEASURES, ScanSettings, scan_velocities
from moveout.spectra.scan import sweep
from moveout.spectra.settings import BdsOrder
from support import reference
from support.gathers import EVENTS, OFFSETS, TIME, hyperbolic, ricker
from support.public import public

SCAN = ScanSettings(1300, 3000, 10, 0.044)


def at_one_window(a, measures=("bds",), **parameters):
    """The measures of a[trace, sample] itself, scanned so fast that there is no moveout."""
    traces, window = a.shape
    gather = Gather(a.astype(np.float32), np.arange(1.0, traces + 1), Axis(0.004, 0.004, window))
    scan = replace(SCAN, window=window * 0.004, **parameters)
    _, result = sweep(gather, scan, np.array([1e12]), measures)
    return {name: float(values[window // 2, 0]) for name, values in result.items()}


WAVELET = ricker(0.004 * np.arange(-5, 6) + 0.001)


def test_a_flat_window_is_wholly_coherent_and_of_rank_one():
    found = at_one_window(np.tile(WAVELET, (20, 1)), MEASURES)
    assert [found[name] for name in ("semblance", "bds", "ab")] == pytest.approx(
        [1, 1, 1], abs=1e-5
    )
    assert 500 < found["ratio"] <= 1000


def test_the_mean_differential_over_random_orders_follows_from_semblance():
    a = WAVELET + 0.3 * np.random.default_rng(0).standard_normal((20, 11))
    runs = [
        at_one_window(a, bds_order=BdsOrder.RANDOM, bds_passes=1, bds_seed=s) for s in range(400)
    ]
    semblance = runs[0]["semblance"]
    mean = np.mean([1 - run["bds"] / semblance for run in runs])
    assert mean == pytest.approx((1 - semblance) * 20 / (2 * 19), rel=0.015)


def test_a_slightly_curved_event_loses_the_published_share_to_each_pass():
    # Abbad and Ursin: S = 0.932 loses 3.4 % to a random pass, and 5.6 % to the near-far order.
    shift = 0.005 * np.linspace(-1, 1, 20)[:, None] / 2
    a = ricker(0.004 * np.arange(-5, 6) - shift)
    near_far = at_one_window(a)
    assert near_far["semblance"] == pytest.approx(0.932, abs=0.005)
    assert 1 - near_far["bds"] / near_far["semblance"] == pytest.approx(0.056, abs=0.012)
    runs = [
        at_one_window(a, bds_order=BdsOrder.RANDOM, bds_passes=5, bds_seed=s) for s in range(40)
    ]
    kept = np.mean([run["bds"] / run["semblance"] for run in runs])
    assert 1 - kept ** (1 / 5) == pytest.approx(0.034, abs=0.004)


def test_ab_keeps_an_event_whose_polarity_flips():
    gather = hyperbolic([(1.2, 2400)], noise=0)
    trend = (OFFSETS**2 - (OFFSETS**2).mean())[:, None] / 1e6
    samples = gather.samples * trend + hyperbolic([], noise=0.01).samples
    found = scan_velocities(replace(gather, samples=samples.astype("f4")), SCAN, list(MEASURES))
    cell = TIME.nearest(1.2), SCAN.velocity.nearest(2400)
    assert found.coherence["ab"][cell] > 0.97
    assert found.coherence["semblance"][cell] < 0.02


def test_every_measure_peaks_at_the_true_velocity_and_the_weighted_ones_are_sharper():
    found = scan_velocities(hyperbolic(), SCAN, list(MEASURES)).coherence
    for t0, velocity in EVENTS:
        rows = {measure: panel[TIME.nearest(t0)] for measure, panel in found.items()}
        for row in rows.values():
            assert SCAN.velocity.values[row.argmax()] == pytest.approx(velocity, rel=0.01)
        width = {measure: row.sum() / row.max() for measure, row in rows.items()}
        assert width["svd"] < 0.7 * width["semblance"]
        assert width["bds"] < 0.85 * width["semblance"]


def test_noise_is_not_brightest_where_few_traces_are_live():
    spectra = dict(scan_velocities(hyperbolic([], noise=1), SCAN, list(MEASURES)).coherence)
    ratio = spectra.pop("ratio")
    assert ratio.max() < 2.5
    assert (ratio[:5] == 1).all()
    for found in spectra.values():
        assert found.max() < 0.6
        assert not found[:5].any()


@pytest.mark.parametrize("noise", [0, 0.02])
def test_a_clean_event_is_near_one_on_the_svd_weighted_spectrum_at_any_time(noise):
    # None lies on a trial velocity, and the first is stretched up to the mute.
    events = [(0.15, 1455), (0.33, 1505), (0.8, 1705), (1.3, 2005)]
    gather = hyperbolic(events, np.arange(20.0, 701, 20), Axis(0, 0.002, 801), noise, frequency=30)
    scan = replace(SCAN, vmax=2300, window=0.038)
    spectra = scan_velocities(gather, scan, ["svd"])
    rows = [gather.time.nearest(time) for time, _ in events]
    assert spectra.coherence["svd"][rows].max(axis=1).min() > 0.97

    # A project keeps the weight that was fitted to stretched windows.
    stretched = scan_velocities(gather, replace(scan, window_shape="stretched"), ["svd"])
    kept = scan_velocities(gather, replace(stretched.scan, window_shape="auto"), ["svd"])
    before, after = (each.coherence["svd"][rows].max(axis=1) for each in (stretched, kept))
    assert before.min() < 0.92
    assert (after > before - 0.01).all()


@pytest.mark.parametrize("stored", [{}, {"svd_slope": 0.47, "svd_threshold": 7.82}])
def test_a_shallow_event_in_a_file_is_kept_by_new_and_stored_weights(stored):
    path = public("reports/shallow_event.sgy")
    time, velocity, coherence = velocity_spectrum(path, method="svd", **stored)
    for t0, true in [(0.33, 1500), (0.8, 1700), (1.3, 2000)]:
        row = coherence[np.abs(time - t0).argmin()]
        assert row.max() > 0.98
        assert velocity[row.argmax()] == pytest.approx(true, abs=10)


@pytest.mark.parametrize(
    "options", [{"window_shape": "shifted"}, {"method": "svd", "svd_weight": "ratio"}]
)
def test_automatic_picks_follow_the_window_shape_and_the_weight(options):
    survey = survey_from_arrays(hyperbolic().samples, TIME.step, 1, OFFSETS)
    given = {"vmin": 1300, "vmax": 3000, "method": options.get("method", "semblance")}
    found, usual = (pick_velocities(survey, **given | more) for more in (options, {}))
    assert_allclose(np.transpose([found.time, found.velocity]), EVENTS, rtol=0.01)
    assert list(found.velocity) != list(usual.velocity)


def test_semblance_agrees_with_suvelan():
    gather = read_survey(public("synthetic/synlv_cmp80_noisy.su"), ReadOptions()).gather(80)
    theirs = np.fromfile(public("synthetic/synlv_cmp80_noisy_suvelan.su"), "<f4")
    theirs = theirs.reshape(101, -1)[:, 60:].T
    scan = ScanSettings(1300, 2500, 12, 0.004)
    # suvelan sums ten samples, k-5 to k+4. Build that window from our one-sample sums.
    power, single = sweep(gather, scan, scan.velocity.values, [])
    inner = np.s_[200:430]  # Where every trace is live at every velocity.
    above, below = power, power / np.maximum(single["semblance"], 1e-30)
    above, below = (
        sum(np.roll(x, -k, axis=0)[inner] for k in range(-5, 5)) for x in (above, below)
    )
    assert_allclose((above / below)[20:], theirs[inner][20:], atol=2e-3)

    # Under the stretch mute too, our eleven samples stay close to its ten, centred alike.
    ours = scan_velocities(gather, replace(scan, window=0.044), ["semblance"])
    ours = ours.coherence["semblance"]
    centred = (theirs[75:480] + theirs[76:481]) / 2
    assert np.corrcoef(ours[75:480].ravel(), centred.ravel())[0, 1] > 0.99


@pytest.mark.parametrize("start", [0.0, 0.2, -0.1])
def test_nmo_agrees_with_plain_interpolation(start):
    gather = hyperbolic(offsets=np.arange(-600.0, 1201, 100), time=replace(TIME, start=start))
    gather.samples[3, :90] = gather.samples[5] = 0
    velocity = np.interp(gather.time.values, *zip(*EVENTS, strict=True))
    expected, live = reference.corrected(gather, velocity, 30)
    assert 0.5 < live.mean() < 0.9
    assert_allclose(correct_nmo(gather, velocity, 30).samples, expected, atol=1e-5)


def test_nmo_flattens_events_and_mutes_stretch():
    corrected = correct_nmo(hyperbolic(noise=1e-4), np.full(TIME.size, 1600.0), 50).samples
    kept = np.hypot(0.4, OFFSETS / 1600) <= 0.6
    assert (corrected[kept, :130].argmax(axis=1) == TIME.nearest(0.4)).all()
    assert not corrected[~kept, TIME.nearest(0.4)].any()
