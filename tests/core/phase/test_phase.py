from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sparse
import segyio
from scipy.sparse.linalg import spsolve

from moveout.data import Axis
from moveout.phase.correction import correction
from moveout.phase.estimate import estimate_phase, interpolate_nodes
from moveout.phase.kurtosis import ANGLES, KurtosisGrid, local_kurtosis
from moveout.phase.rotation import hilbert, rotate
from moveout.phase.settings import Estimator, PhaseSettings
from support.public import public
from support.sections import TIME, error, rotated, section

LOCAL = [Estimator.ONE_SYSTEM, Estimator.TWO_SYSTEM]


def directly(x, angle, estimator, grid):
    def roughness(count, length):
        differences = sparse.csr_array(np.diff(np.eye(count), grid.order, axis=0))
        return length ** (2 * grid.order) * differences.T @ differences

    matrix = sparse.kronsum(roughness(x.shape[1], grid.down), roughness(len(x), grid.across))
    y, ones = rotate(x, angle).ravel().astype(float), np.ones(x.size)

    def solve(weights, side, scale=ones):
        scaled = sparse.diags_array(scale) @ matrix
        return spsolve((sparse.diags_array(weights) + scaled).tocsc(), side)

    if estimator == Estimator.ONE_SYSTEM:
        return solve(y**2, ones) * solve(y**2, y**4) - 3
    fourth = np.mean([rotate(x, each).astype(float) ** 4 for each in (0, 45, 90, 135)], axis=0)
    mean = np.broadcast_to(fourth.mean(None if grid.across else 1, keepdims=True), x.shape)
    scale = np.maximum(mean.ravel(), 1) * grid.ratio ** (2 * grid.order)
    return 1 / (solve(ones, y**2) * solve(y**4, y**2, scale)) - 3


@pytest.mark.parametrize("estimator", LOCAL)
@pytest.mark.parametrize(
    ("grid", "tolerance"),
    [
        (KurtosisGrid(20, 0, 1, 1), 1e-3),
        (KurtosisGrid(3000, 0, 1, 1), 1e-3),
        (KurtosisGrid(20, 4, 1, 1), 1e-4),
        (KurtosisGrid(20, 0, 1, 1, ratio=0.3), 1e-3),
        (KurtosisGrid(60, 0, 1, 1, order=2), 1e-3),
        (KurtosisGrid(30, 6, 1, 1, order=2, ratio=2), 1e-4),
    ],
)
def test_the_solvers_agree_with_a_direct_sparse_solve(estimator, grid, tolerance):
    x = section("sparse" if grid.order == 1 else "dense", "ramp", 12)[0][:, :90].copy()
    x /= x.std()
    found = local_kurtosis(x, hilbert(x), np.ones_like(x), grid, estimator)
    expected = directly(x, ANGLES.values[21], estimator, grid).reshape(x.shape)
    at_nodes = expected[grid.columns // 2 :: grid.columns, grid.rows // 2 :: grid.rows]
    kept = found.any(axis=2)  # Second differences give nothing where a power is negative.
    assert kept.mean() > 0.95 if grid.order == 2 else kept.all()
    assert found[kept, 21] + 3 == pytest.approx(at_nodes[kept] + 3, rel=tolerance)


@pytest.mark.parametrize("estimator", LOCAL)
def test_the_coarse_grid_finds_the_angles_of_the_full_one(estimator):
    x = section("sparse", "ramp", 36)[0][:, :140].copy()
    x /= x.std()
    cells = KurtosisGrid.of(42, 18, 140)
    coarse, full = (
        ANGLES.values[
            local_kurtosis(x, hilbert(x), np.ones_like(x), grid, estimator).argmax(axis=2)
        ]
        for grid in (cells, KurtosisGrid(42, 18, 1, 1))
    )
    apart = error(
        coarse, full[np.ix_(*(nodes.round().astype(int) for nodes in cells.centres(x.shape)))]
    )
    assert apart.mean() < 2


def test_rotation_turns_a_cosine_into_a_sine():
    wave = 2 * np.pi * 25 * TIME.values
    found = rotate(np.float32([np.cos(wave)]), 90.0)[0]
    assert found[200:800] == pytest.approx(np.sin(wave)[200:800], abs=0.02)


@pytest.mark.parametrize("by_trace", [True, False])
@pytest.mark.parametrize("phase", ["constant", "ramp", "lateral", "through 90°"])
def test_sparse_data_come_back_to_zero_phase_with_one_polarity(phase, by_trace):
    data, clean, true = section("sparse", phase)
    found = estimate_phase(data, TIME, PhaseSettings(trace_by_trace=by_trace)).degrees
    assert np.median(error(found, true)) < 8
    assert abs(np.corrcoef(rotate(data, found).ravel(), clean.ravel())[0, 1]) > 0.97


@pytest.mark.parametrize("estimator", Estimator)
def test_every_estimator_finds_a_constant_phase_in_one_trace_and_in_many(estimator):
    data, _, true = section("sparse", "constant", 40)
    assert np.median(error(estimate_phase(data, TIME, PhaseSettings(estimator)).degrees, true)) < 4
    singly = [
        estimate_phase(trace[None], TIME, PhaseSettings(estimator)).degrees for trace in data[:12]
    ]
    assert np.median(error(np.array(singly), 35)) < 8


@pytest.mark.parametrize("by_trace", [True, False])
@pytest.mark.parametrize("estimator", Estimator)
def test_gaussian_noise_holds_no_phase_information(estimator, by_trace):
    noise = section("gaussian", "ramp", 60)[0]
    for data in (noise, np.float32(np.random.default_rng(1).normal(size=noise.shape)), 0 * noise):
        found = estimate_phase(data, TIME, PhaseSettings(estimator, by_trace))
        assert not found.informative
        assert not found.degrees.any()


@pytest.mark.parametrize("by_trace", [True, False])
@pytest.mark.parametrize(
    ("scale", "differences"), [(1e-30, "first"), (1e30, "first"), (1, "second")]
)
def test_dead_traces_mutes_and_any_scale_do_no_harm(scale, differences, by_trace):
    data = section("sparse", "constant", 40)[0] * np.float32(scale)
    data[10:14] = data[:, :300] = 0
    found = estimate_phase(
        data, TIME, PhaseSettings(trace_by_trace=by_trace, differences=differences)
    )
    after = rotate(data, found.degrees)
    assert np.isfinite([found.degrees, found.confidence, after]).all()
    assert np.median(error(found.degrees[20:, 300:], 35)) < 8
    assert not after[data == 0].any()


def test_a_pick_bends_the_path_near_itself_only():
    phase = PhaseSettings(smooth_seconds=0.1, smooth_cmps=5, picks=((120, 1.0, -10.0),), rotation=7)
    found = estimate_phase(section("sparse", "constant", 60)[0], TIME, phase)
    degrees = correction(found, phase, np.arange(100, 160), TIME)
    assert degrees[20, 500] == pytest.approx(-3, abs=0.2)
    assert degrees[55] == pytest.approx(found.degrees[55] + 7, abs=0.1)
    flipped = correction(found, replace(phase, reversed_polarity=True), np.arange(100, 160), TIME)
    assert flipped - degrees == pytest.approx(180, abs=1e-3)


def test_field_data_follow_a_known_rotation_and_need_no_second_pass():
    with segyio.open(public("field/31_81_PR.SGY"), ignore_geometry=True) as file:
        data = file.trace.raw[:]
    time = Axis(0, 0.004, data.shape[1])
    first = estimate_phase(data, time, PhaseSettings())
    turned = estimate_phase(np.float32(rotated(data, 40)) * (data != 0), time, PhaseSettings())
    # Its events disagree with each other, so the estimate is repeatable but not to be trusted.
    assert not first.informative
    clear = np.minimum(first.contrast, turned.contrast)
    clear = interpolate_nodes(clear, first.columns, first.rows, data.shape) > 0.7
    assert clear.mean() > 0.1
    assert np.quantile(error(first.found - turned.found, 40)[clear], 0.9) < 5
    again = estimate_phase(rotate(data, first.found), time, PhaseSettings())
    assert np.median(error(again.found, 0)[clear]) < 5
