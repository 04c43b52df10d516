"""What the cubes lose by being stored in few bits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from moveout.migration.packing import AMPLITUDES, COHERENCE


def restored(packing, traces):
    out = np.full(traces.shape, np.nan, np.float32)
    packing.unpack(packing.packed(np.pad(traces, [(0, 0), (0, 3)]), traces.shape[1]), out)
    return out


@pytest.mark.parametrize("size", [1, 2, 63, 700])
def test_each_trace_keeps_its_amplitudes_whatever_its_level(size):
    levels = np.float32([0, 1e-25, 1, 1e25])[:, None]
    traces = levels * np.random.default_rng(size).standard_normal((4, size), np.float32)
    errors = np.abs(restored(AMPLITUDES, traces) - traces)
    assert (errors <= 1.6e-5 * np.abs(traces).max(axis=1, keepdims=True)).all()


@pytest.mark.parametrize("size", [1, 2, 63, 700])
def test_coherence_and_the_singular_ratio_are_kept(size):
    coherence = np.linspace(0, 1, 5 * size, dtype=np.float32).reshape(5, size)
    assert_allclose(restored(COHERENCE, coherence), coherence, atol=2.5e-4)
    assert_allclose(restored(COHERENCE, 1 + 3 * coherence), 1 + 3 * coherence, rtol=1e-3)
    assert_allclose(restored(COHERENCE, 1000**coherence), 1000**coherence, rtol=0.016)
