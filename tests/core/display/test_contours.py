"""Contours against a cone, whose are circles."""

import numpy as np
import pytest

from moveout.data import Axis
from moveout.display import Viewport, panel_of
from moveout.display.contours import contours


def test_the_contours_of_a_cone_are_thin_circles_at_each_fifth_of_the_scale():
    axis = Axis(-1, 0.01, 201)
    cone = (1 - np.hypot(axis.values[:, None], axis.values)).clip(0).astype(np.float32)
    view = Viewport(-1, 1, -1, 1, 300, 300)
    pixels = contours(panel_of(cone, axis.values, axis, 0.01), view, 0.0, 1.0, 1.0, 0xFF123456)
    assert set(np.unique(pixels & 0xFFFFFF)) == {0x123456}
    cover, centres = (pixels >> 24) / 255, np.arange(-149.5, 150)
    radii = np.hypot(centres[:, None], centres)
    rings = [np.abs(radii - radius) < 1.2 for radius in (30, 60, 90, 120)]
    assert not cover[~np.any(rings, axis=0)].any()
    widths = [cover[ring].sum() / (2 * np.pi * radii[ring].mean()) for ring in rings]
    assert widths == pytest.approx([1, 0.825, 0.65, 0.475], rel=0.05)
