"""What kernels are built from, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from moveout.runtime import kernel
from moveout.runtime.simd import LANES, load, transpose
from moveout.runtime.simd_complex import put, rotation
from moveout.runtime.simd_fft import fft, plan_fft


@kernel
def turned(source, starts, target):
    transpose(source, starts, 1, target, 3, target.shape[1])


@kernel
def rotations(turns, out):
    for row in range(len(turns)):
        put(out, row, 0, rotation(load(turns, (row, 0))))


@pytest.mark.parametrize("size", [1, 2, 3, 5, 16, 32, 90, 512, 1500])
def test_the_transform_in_lanes_is_numpys(size):
    data = np.random.default_rng(size).standard_normal((size, 2, LANES), np.float32)
    values, plan = data[:, 0] + 1j * data[:, 1], plan_fft(size)
    fft(data, plan)
    found = data[:, 0] + 1j * data[:, 1]
    assert_allclose(found[plan.forward], np.fft.fft(values, axis=0), atol=3e-6 * size**0.5)
    assert_allclose(found[plan.inverse], size * np.fft.ifft(values, axis=0), atol=3e-6 * size**0.5)


def test_scattered_rows_become_columns():
    source, target = np.arange(900, dtype=np.float32), np.zeros((LANES, 25), np.float32)
    starts = np.random.default_rng(0).integers(0, 800, LANES + 1)
    turned(source, starts, target)
    assert_array_equal(target, np.pad(np.arange(LANES)[:, None] + starts[1:], [(0, 0), (3, 6)]))


def test_a_rotation_is_the_complex_exponential():
    turns = np.random.default_rng(0).uniform(-300, 300, (50, LANES)).astype(np.float32)
    out = np.empty((50, 2, LANES), np.float32)
    rotations(turns, out)
    assert_allclose(out[:, 0] + 1j * out[:, 1], np.exp(2j * np.pi * np.float64(turns)), atol=1e-6)
