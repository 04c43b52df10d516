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
from moveout.spectra import MEASURES, ScanSettings, scan_velocities
from moveout.spectra.scan import sweep
from moveout.spectra.settings import BdsOrder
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


FORMULAS = {
    "semblance": tapered_semblance,
    "svd": svd_weighted,
    "bds": near_far_bds,
    "ab": tapered_ab,
}


@pytest.mark.parametrize("start", [0.0, 0.1, -0.062])
@pytest.mark.parametrize("measure", MEASURES)
def test_measure_agrees_with_its_formula(measure, start):
    gather = awkward(start)
    expected = reference.spectrum(gather, SCAN.velocity.values, 11, FORMULAS[measure])
    assert expected.max() > 0.5
    found = scan_velocities(gather, SCAN, [measure]).coherence[measure]
    assert_allclose(found, expected, atol=1e-3 if measure == "svd" else 1e-4)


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
    seed=st.integers(0, 1000),
)
def test_any_shape_agrees_with_the_formulas(traces, samples, window, start, stretch, seed):
    random = np.random.default_rng(seed)
    values = random.uniform(1, 2, (traces, samples)).astype(np.float32)
    gather = Gather(values, random.uniform(-400, 400, traces), Axis(start, 0.004, samples))
    scan = replace(SCAN, vmin=700, dv=1100, window=window * 0.004, stretch_mute=stretch)
    found = scan_velocities(gather, scan, list(MEASURES)).coherence
    for measure, formula in FORMULAS.items():
        expected = reference.spectrum(gather, scan.velocity.values, window, formula, stretch)
        assert_allclose(found[measure], expected, atol=2e-3, err_msg=measure)


@pytest.mark.parametrize("window", [3, 11, 31, 61])
@pytest.mark.parametrize("noise", [0.002, 0.05, 10.0])
def test_singular_ratio_is_within_one_per_cent_of_lapack(window, noise):
    gather = hyperbolic([(1.2, 2400)], np.arange(10.0, 601, 10), noise=noise)
    velocities = np.array([1500.0, 2380.0, 2400.0])
    found = sweep(gather, replace(SCAN, window=window * 0.004), velocities, ["svd"])[1]["svd"]
    expected = reference.spectrum(
        gather, velocities, window, lambda a, *_: reference.singular_ratio(a), empty=1.0
    )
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
        assert_allclose(found, plain[measure], atol=1e-3)


def test_a_dead_gather_gives_empty_spectra():
    gather = awkward()
    gather.samples[:] = 0
    for found in scan_velocities(
        gather, ScanSettings(1400, 2900, 300, 0.044), list(MEASURES)
    ).coherence.values():
        assert_array_equal(found, 0)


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
    test = f"{__file__}::test_measure_agrees_with_its_formula"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    result = subprocess.run(
        command, env={**os.environ, "NUMBA_CPU_NAME": "generic"}, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout
