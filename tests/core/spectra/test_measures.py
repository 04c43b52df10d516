"""The kernels against slow versions of their formulas."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from moveout.data import Axis, Gather
from moveout.preprocess.bandpass import Bandpass
from moveout.runtime.processor import PROCESSORS
from moveout.spectra import MEASURES, ScanSettings, scan_velocities
from moveout.spectra.scan import sweep
from moveout.spectra.settings import BdsOrder, SvdWeight, WindowShape
from support import reference
from support.gathers import hyperbolic


def awkward(start=0.0):
    """A split spread, out of order, with a zero offset, twins, mutes and a dead trace."""
    random = np.random.default_rng(3)
    offsets = random.permutation([0, 210, -210, 210, *random.uniform(-900, 900, 14)])
    gather = hyperbolic([(0.3, 1700), (0.6, 2300)], offsets, Axis(start, 0.004, 203), noise=0.2)
    for trace, offset in zip(gather.samples, offsets, strict=True):
        trace[: int(abs(offset) / 11)] = 0
    gather.samples[4] = 0
    gather.samples[7, 150:] = 0
    return gather


SCAN = ScanSettings(1400, 2900, 300, 0.044, svd_slope=3.0, svd_threshold=2.0)


def tapered_semblance(a, live, offsets):
    return reference.semblance(a, live) * reference.taper(a, live, len(offsets))


def svd_weighted(a, live, offsets):
    return tapered_semblance(a, live, offsets) / (
        1 + np.exp(-3 * (reference.singular_ratio(a) - 2))
    )


def near_far_bds(a, live, offsets):
    kept = np.clip(1 - reference.differential(a, live, reference.near_far), 0, 1)
    return tapered_semblance(a, live, offsets) * kept


def tapered_ab(a, live, offsets):
    return reference.ab(a, live, offsets) * reference.taper(a, live, len(offsets))


def tapered_ratio(a, live, offsets):
    ratio = min(reference.singular_ratio(a), 1000)
    return 1 + (ratio - 1) * reference.taper(a, live, len(offsets))


FORMULAS = {
    "semblance": tapered_semblance,
    "svd": svd_weighted,
    "bds": near_far_bds,
    "ab": tapered_ab,
    "ratio": tapered_ratio,
}
SHAPES = WindowShape.STRETCHED, WindowShape.SHIFTED


def assert_agrees(gather, scan, measures, atol=None, eta=None):
    found = scan_velocities(gather, scan, measures, eta=eta).coherence
    cutting = {"shift": scan.window_shape == WindowShape.SHIFTED, "eta": 0 if eta is None else eta}
    size = scan.velocity.values, round(scan.window / gather.time.step)
    for name in measures:
        formula, empty = FORMULAS[name], MEASURES[name].limits[0]
        expected = reference.spectrum(gather, *size, formula, scan.stretch_mute, empty, **cutting)
        if name == "ratio":
            below = expected < 30
            assert_allclose(found[name][below], expected[below], rtol=3e-3)
            assert (found[name][~below] > 29).all()
        else:
            allowed = atol or (1e-3 if name == "svd" else 1e-4)
            assert_allclose(found[name], expected, atol=allowed, err_msg=name)
    return found


@pytest.fixture
def no_short_cuts(monkeypatch):
    """Those of the SVD weight on shifted windows, which have tests of their own."""
    monkeypatch.setattr("moveout.spectra.shifted_ratio._BRIGHT", 0)
    monkeypatch.setattr("moveout.spectra.shifted_ratio._LOST", -1)


@pytest.mark.usefixtures("no_short_cuts")
@pytest.mark.parametrize("start", [0.0, 0.1, -0.062])
@pytest.mark.parametrize("shape", SHAPES)
def test_measures_agree_with_their_formulas(shape, start):
    scan = replace(SCAN, vmin=1700, dv=600, window_shape=shape)
    found = assert_agrees(awkward(start), scan, list(MEASURES))
    assert all(values.max() > 0.5 for values in found.values())


@pytest.mark.usefixtures("no_short_cuts")
def test_shifted_windows_follow_an_eta_that_jumps():
    gather = awkward()
    eta = np.interp(gather.time.values, [0.3, 0.32, 0.5, 0.52], [0.05, 0.4, 0.3, 0])
    scan = replace(SCAN, vmin=1700, dv=2000, window_shape=WindowShape.SHIFTED)
    assert_agrees(gather, scan, ["semblance", "svd", "ratio"], eta=eta)


def test_only_the_measures_of_singular_values_are_shifted_unless_asked():
    found = {
        shape: scan_velocities(awkward(), replace(SCAN, window_shape=shape), MEASURES).coherence
        for shape in WindowShape
    }
    for name, values in found[WindowShape.AUTO].items():
        same, other = SHAPES[::-1] if name in ("svd", "ratio") else SHAPES
        assert_array_equal(values, found[same][name])
        assert np.abs(values - found[other][name]).max() > 0.01


@pytest.mark.parametrize("shape", SHAPES)
def test_the_ratio_weight_is_the_product_scaled_to_the_top_of_semblance(shape):
    gather, shift = awkward(), shape == WindowShape.SHIFTED
    scan = replace(SCAN, vmin=1700, dv=600, window_shape=shape, svd_weight=SvdWeight.RATIO)
    semblance, ratio = (
        reference.spectrum(gather, scan.velocity.values, 11, formula, shift=shift)
        for formula in (tapered_semblance, lambda a, *_: min(reference.singular_ratio(a), 1000))
    )
    expected = semblance * ratio * semblance.max() / (semblance * ratio).max()
    assert_allclose(scan_velocities(gather, scan, ["svd"]).coherence["svd"], expected, atol=1e-3)


def test_the_ratio_weight_scales_each_midpoint_of_a_cube_by_itself():
    semblance, ratio = np.random.default_rng(0).random((2, 5, 3, 20), np.float32)
    scan, weighted = replace(SCAN, svd_weight=SvdWeight.RATIO), MEASURES["svd"].coherence
    cube = weighted(semblance, 1 + ratio, scan)
    for n in range(3):
        assert_allclose(cube[:, n].T, weighted(semblance[:, n].T, 1 + ratio[:, n].T, scan))


@pytest.mark.parametrize(("traces", "window", "limited"), [(24, 25, True), (96, 11, False)])
def test_the_svd_weights_short_cuts_stay_within_a_hundredth(traces, window, limited):
    time = Axis(0, 0.044 / window, 30 * window)
    offsets = np.linspace(25, 1200, traces)
    gather = hyperbolic([(0.5, 1700), (0.9, 2100)], offsets, time, noise=0.5)
    gather = Bandpass(8, 55).apply(gather) if limited else gather
    scan = scan_velocities(gather, ScanSettings(1500, 2500, 200, 0.044), ["svd"]).scan

    def weighted(a, live, offsets):
        rise = scan.svd_slope * (reference.singular_ratio(a) - scan.svd_threshold)
        return tapered_semblance(a, live, offsets) / (1 + np.exp(-rise))

    expected = reference.spectrum(gather, scan.velocity.values, window, weighted, shift=True)
    found = scan_velocities(gather, scan, ["svd"]).coherence["svd"]
    assert 1e-4 < np.abs(found - expected).max() < 0.01


def test_random_passes_agree_with_their_formula():
    gather, random = awkward(), np.random.default_rng(5)
    orders = [random.permutation(17) for _ in range(3)]

    def bds(a, live, offsets):
        value = tapered_semblance(a, live, offsets)
        for order in orders:
            d = reference.differential(a, live, lambda alive, o=order: o[np.isin(o, alive)])
            value *= np.clip(1 - d, 0, 1)
        return value

    scan = replace(SCAN, bds_order=BdsOrder.RANDOM, bds_passes=3, bds_seed=5)
    found = scan_velocities(gather, scan, ["bds"]).coherence["bds"]
    assert_allclose(found, reference.spectrum(gather, scan.velocity.values, 11, bds), atol=1e-4)


@settings(max_examples=40)
@given(
    traces=st.integers(1, 20),
    samples=st.integers(21, 70),
    window=st.sampled_from([1, 3, 9, 21]),
    start=st.floats(-0.1, 0.5),
    stretch=st.sampled_from([5.0, 50.0, 1000.0]),
    shape=st.sampled_from(SHAPES),
    seed=st.integers(0, 1000),
)
def test_any_shape_agrees_with_the_formulas(traces, samples, window, start, stretch, shape, seed):
    random = np.random.default_rng(seed)
    values = random.uniform(1, 2, (traces, samples)).astype(np.float32)
    gather = Gather(values, random.uniform(-400, 400, traces), Axis(start, 0.004, samples))
    scan = replace(SCAN, vmin=700, dv=1100, window=window * 0.004, stretch_mute=stretch)
    assert_agrees(gather, replace(scan, window_shape=shape), list(MEASURES), atol=2e-3)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("window", [3, 11, 31, 61])
@pytest.mark.parametrize("noise", [0.002, 0.05, 10.0])
def test_singular_ratio_is_within_one_per_cent_of_lapack(window, noise, shape):
    time = Axis(1.0, 0.004, 101)
    gather = hyperbolic([(1.2, 2400)], np.arange(10.0, 601, 10), time, noise)
    velocities = np.array([1500.0, 2380.0, 2400.0])
    scan, shift = replace(SCAN, window=window * 0.004, window_shape=shape), shape == SHAPES[1]
    found = sweep(gather, scan, velocities, ["ratio"])[1]["ratio"]
    expected = reference.spectrum(gather, velocities, window, tapered_ratio, empty=1.0, shift=shift)
    assert_allclose(found[expected < 100], expected[expected < 100], rtol=0.01)
    assert (found[expected >= 100] > 99).all()
    if noise < 0.01 and window < 61:
        assert expected[expected < 100].max() > 50


def test_measures_are_the_same_alone_and_together():
    together = scan_velocities(awkward(), SCAN, list(MEASURES)).coherence
    for measure in MEASURES:
        alone = scan_velocities(awkward(), SCAN, [measure]).coherence[measure]
        assert_array_equal(alone, together[measure])


@pytest.mark.parametrize("scale", [1e-30, 1e30, -1.0])
def test_amplitude_scale_does_not_matter(scale):
    gather = awkward()
    plain = scan_velocities(gather, SCAN, list(MEASURES)).coherence
    scaled = replace(gather, samples=gather.samples * np.float32(scale))
    for measure, found in scan_velocities(scaled, SCAN, list(MEASURES)).coherence.items():
        assert_allclose(found, plain[measure], atol=1e-3, rtol=1e-3 * (measure == "ratio"))


def test_a_dead_gather_gives_empty_spectra():
    gather = awkward()
    gather.samples[:] = 0
    spectra = scan_velocities(gather, ScanSettings(1400, 2900, 300, 0.044), list(MEASURES))
    for name, found in spectra.coherence.items():
        assert_array_equal(found, name == "ratio")


def test_scans_from_several_threads_do_not_disturb_each_other():
    def scan(seed):
        return scan_velocities(hyperbolic(seed=seed), SCAN, ["svd"]).coherence["svd"]

    with ThreadPoolExecutor(4) as pool:
        for seed, found in enumerate(list(pool.map(scan, range(8)))):
            assert_array_equal(found, scan(seed))


def test_progress_can_cancel_a_scan(monkeypatch):
    monkeypatch.setattr("moveout.runtime.parallel.THREADS", 1)  # Or a helper may run far ahead.
    reports = []

    def cancel(fraction):
        reports.append(fraction)
        raise TimeoutError

    with pytest.raises(TimeoutError):
        scan_velocities(hyperbolic(), replace(SCAN, dv=10), ["svd"], cancel)
    assert len(reports) == 1
    assert reports[0] < 0.5


def test_kernels_agree_on_a_processor_without_wide_vectors():
    test = f"{__file__}::test_measures_agree_with_their_formulas"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    command += ["-k", "stretched"]  # Shifted windows use the same vector operations.
    plainest = {**os.environ, "MOVEOUT_PROCESSOR": PROCESSORS[0]}
    result = subprocess.run(command, env=plainest, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
