"""Contours of a panel, drawn at the size of the screen."""

import numpy as np

from moveout.display.panel import Panel
from moveout.display.raster import Pixels, Viewport, density

LEVELS = 5
"""The scale is cut into so many steps, with a contour between each two."""
_GRADES = np.arange(2**14, dtype=np.uint32)
_OVER = 2  # Times the top of the scale that is told apart, so that no contour is flattened.


def contours(
    panel: Panel, view: Viewport, low: float, top: float, pen: float, colour: int
) -> Pixels:
    """Lines of `colour` on clear pixels[y, x], at each fifth of the way from `low` to `top`.

    Higher ones are stronger. A pixel is covered by as much as it lies within the line's half width
    of a level, which is |value - level| / |∇ value| pixels away.
    """
    grades = density(panel, view, low, low + _OVER * (top - low), _GRADES).astype(np.float32)
    steps = grades * np.float32(_OVER * LEVELS / (len(_GRADES) - 1))
    if min(steps.shape) < 2:
        return np.zeros(steps.shape, np.uint32)
    level = np.rint(steps).clip(1, LEVELS - 1)
    distance = np.abs(steps - level) / (np.hypot(*np.gradient(steps)) + np.float32(1e-6))
    cover = (0.5 + 0.5 * pen - distance).clip(0, 1) * (0.3 + 0.7 * level / (LEVELS - 1))
    return np.asarray((255 * cover).astype(np.uint32) << 24 | colour & 0xFFFFFF, np.uint32)
