"""Colour maps as tables of pixels."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QImage

from moveout.display import Pixels

# Peaks are black or red, as on paper sections.
GREY, RED_BLUE = "#ffffff #000000", "#123f9c #7fa6dc #f7f7f5 #e8896d #a3121f"


@cache
def colour_table(name: str) -> Pixels:
    """256 opaque colours, from a map's name or from evenly spaced colours joined by spaces.

    "NAME from COLOUR" puts that colour first, to mark what lies below the range.
    """
    name, _, first = name.partition(" from ")
    colours = pg.ColorMap(None, name.split()) if name[0] == "#" else pg.colormap.get(name)
    red, green, blue = colours.getLookupTable(nPts=256, alpha=False).astype(np.uint32).T
    pixels: Pixels = 0xFF000000 | red << 16 | green << 8 | blue
    if first:
        pixels[0] = QColor(first).rgb()
    return pixels


@cache
def fade_in(colour: str, sharp: bool) -> Pixels:
    """From clear to `colour`, if `sharp` then quickly about the middle."""
    full, rise = QColor(colour), np.interp(np.arange(256), [96, 160] if sharp else [0, 255], [0, 1])
    return np.asarray(
        (rise * full.alpha()).astype(np.int64) << 24 | full.rgb() & 0xFFFFFF, np.uint32
    )


def image_of(pixels: Pixels, alpha: bool = False) -> QImage:
    """An image that shares the array's memory, and keeps it alive."""
    height, width = pixels.shape
    kind = QImage.Format.Format_ARGB32 if alpha else QImage.Format.Format_RGB32
    return QImage(pixels.data, width, height, 4 * width, kind)
