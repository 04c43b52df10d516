"""Depth migration of zero-offset sections that are known in closed form, or by Fermat."""

import numpy as np
import pytest

from moveout.data import Axis
from moveout.depth.kirchhoff import migrate
from support.bending import Earth
from support.earths import LENS, imaged_depths, model_of
from support.gathers import ricker

TIME, DEPTH, X = Axis(0.0, 0.004, 450), Axis(0.0, 4.0, 351), np.arange(0.0, 3000, 12.5)
CONSTANT = model_of(lambda x, z: 2000 + 0 * x + 0 * z)


def section(times, time=TIME):
    return ricker(time.values - times[:, None]).astype(np.float32)


@pytest.mark.parametrize(("degrees", "start"), [(0, 0.0), (0, 0.3), (15, 0.0)])
def test_a_plane_keeps_its_amplitude_and_phase(degrees, start):
    dip, time = np.radians(degrees), Axis(start, 0.004, 450)
    depths = 700 + (X - 1500) * np.tan(dip)
    near = slice(60, 200)  # All that reaches the middle trace from within 40°.
    data = section(depths[near] * np.cos(dip) / 1000, time)
    image = migrate(data, X[near], time, CONSTANT, DEPTH)
    expected = ricker((DEPTH.values - depths[120]) * np.cos(dip) / 1000)
    assert image[60] == pytest.approx(expected, abs=0.15)


def test_a_diffraction_under_a_vti_lens_focuses_only_with_the_anisotropy():
    data = section(2 * Earth(LENS.velocity, (), 0.25, 0.05).time(X, 1300.0, 1000.0))
    right, wrong = (
        migrate(data, X, TIME, model_of(LENS.velocity, *given), DEPTH)
        for given in ((0.25, 0.05), (0, 0))
    )
    trace = np.square(right).sum(axis=1).argmax()
    assert X[trace] == 1300
    assert imaged_depths(right[[trace]], DEPTH.values, [1000]) == pytest.approx(1000, abs=3)
    assert np.abs(right).max() > 2 * np.abs(wrong).max()


def test_coarse_traces_leave_little_aliasing_above_a_flat_reflector():
    x = X[::4]
    image = migrate(section(np.full(len(x), 1.0)), x, TIME, CONSTANT, DEPTH)[28:32]
    assert np.abs(image[:, 25:225]).max() < 0.04 * image.max()
