"""Colour maps as tables of pixels."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QImage

from moveout.display.raster import Pixels

SPECTRUM_MAPS = {
    "viridis": "Viridis",
    "inferno": "Inferno",
    "cividis": "Cividis",
    "CET-L17": "White to blue",
    "turbo": "Rainbow",
}
# Peaks are black or red, as on paper sections.
GREY, RED_BLUE = "#ffffff #000000", "#123f9c #7fa6dc #f7f7f5 #e8896d #a3121f"


@cache
def table(name: str) -> Pixels:
    """256 opaque colours, from a map's name or from evenly spaced colours joined by spaces."""
    colours = pg.ColorMap(None, name.split()) if name[0] == "#" else pg.colormap.get(name)
    red, green, blue = colours.getLookupTable(nPts=256, alpha=False).astype(np.uint32).T
    pixels: Pixels = 0xFF000000 | red << 16 | green << 8 | blue
    return pixels


def image_of(pixels: Pixels) -> QImage:
    """An image that shares the array's memory, and keeps it alive."""
    height, width = pixels.shape
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGB32)
