import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from moveout.data import Axis, Gather
from moveout.display.panel import gather_panel
from moveout.display.raster import Viewport, density, wiggle

LEVELS = np.arange(256, dtype=np.uint32)
TIME = Axis(0.5, 0.01, 101)


def panel(samples, offsets, absolute=False):
    return gather_panel(Gather(np.array(samples, "f4"), np.array(offsets, float), TIME), absolute)


def test_density_puts_each_value_at_its_offset_and_time():
    offsets = np.array([0, 90, 200, 310, 400])
    plane = panel(offsets[:, None] / 1000 + TIME.values, offsets)
    for height in (20, 300):
        pixels = density(plane, Viewport(100, 300, 0.6, 1.4, 50, height), 0, 2, LEVELS)
        x, t = 100 + 4 * (np.arange(50) + 0.5), 0.6 + 0.8 * (np.arange(height) + 0.5) / height
        assert_allclose(pixels, 128 * (x / 1000 + t[:, None]), atol=2)


def test_density_leaves_gaps_and_the_outside_blank():
    ones = panel(np.ones((5, 101)), [0, 10, 20, 90, 100])
    pixels = density(ones, Viewport(-20, 120, 0, 2, 140, 20), -1, 1, LEVELS)
    assert_array_equal(pixels[10, [5, 20, 35, 75, 115, 135]], [128, 255, 255, 128, 255, 128])
    assert_array_equal(pixels[[0, -1]], 128)


def test_wiggles_fill_peaks_to_the_right_and_leave_troughs_open():
    trace = np.where(TIME.values < 1, 0.5, -0.5)
    pixels = wiggle(
        panel([trace, trace], [0, 40]), Viewport(-40, 80, 0.5, 1.5, 120, 100), 1, 1, LEVELS
    )
    assert_array_equal(pixels[20, [38, 41, 59, 62]], [0, 255, 255, 0])
    assert not pixels[80, 23:57].any()
    assert pixels[80, 19:21].all()


def test_traces_at_one_offset_are_averaged_where_they_are_live():
    late = np.where(TIME.values < 1, 0, 3)
    merged = panel([np.ones(101), late, late], [-100, 100, 200], absolute=True)
    assert_array_equal(merged.positions, [100, 200])
    assert_array_equal(merged.samples[0, [0, -1]], [1, 2])
