"""A panel's pixels, kept until the panel, the view or the colours change."""

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QImage, QPainter

from moveout.display.panel import Panel
from moveout.display.raster import Pixels, Viewport, density, wiggle
from moveout_app.views.colours import fade_in, image_of, table
from moveout_app.views.sketch import Sketch


class Picture:
    def __init__(self) -> None:
        self._recipe: object = None
        self._image = QImage()

    def density(self, sketch: Sketch, panel: Panel, low: float, high: float, colours: str) -> None:
        self._draw(
            sketch,
            (panel, low, high, colours),
            lambda view: density(panel, view, low, high, table(colours)),
        )

    def tint(self, sketch: Sketch, panel: Panel, low: float, high: float, colours: str) -> None:
        """Colour the grey picture that is already there, and keep its light and dark."""
        sketch.painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Overlay)
        sketch.painter.setOpacity(0.7)
        self.density(sketch, panel, low, high, colours)
        sketch.painter.setOpacity(1)
        sketch.painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)

    def cyclic(self, sketch: Sketch, panel: Panel, low: float, period: float, colours: str) -> None:
        """Values are interpolated unwrapped, so no false band appears where the colours repeat."""
        turns = int((panel.size_at(100) + abs(low)) // period) + 2
        limits = low - turns * period, low + turns * period
        self._draw(
            sketch,
            (panel, colours),
            lambda view: density(panel, view, *limits, np.tile(table(colours), 2 * turns)),
        )

    def veil(self, sketch: Sketch, panel: Panel, colour: str, sharp: bool = True) -> None:
        """Lay `colour` over the picture where `panel` is 1."""
        self._draw(
            sketch,
            (panel, colour),
            lambda view: density(panel, view, 0, 1, fade_in(colour, sharp)),
            True,
        )

    def wiggle(self, sketch: Sketch, panel: Panel, clip: float, colours: str) -> None:
        pen = sketch.painter.device().devicePixelRatioF()
        self._draw(
            sketch,
            (panel, clip, colours),
            lambda view: wiggle(panel, view, clip, pen, table(colours)),
        )

    def _draw(
        self,
        sketch: Sketch,
        recipe: object,
        render: Callable[[Viewport], Pixels],
        alpha: bool = False,
    ) -> None:
        frame, ratio = sketch.frame, sketch.painter.device().devicePixelRatioF()
        size = round(frame.width * ratio), round(frame.height * ratio)
        view = Viewport(frame.left, frame.right, frame.top, frame.bottom, *size)
        if (recipe, view) != self._recipe:
            self._recipe, self._image = (recipe, view), image_of(render(view), alpha)
        sketch.painter.drawImage(frame.rect, self._image)
