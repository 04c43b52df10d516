"""A panel's pixels, kept until the panel, the view or the colours change."""

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter

from moveout.data import Positions, significant
from moveout.display import DisplaySettings, Panel, Pixels, TraceStyle, Viewport, density, wiggle
from moveout.display.contours import contours
from moveout.display.geometry import scatter
from moveout_app.plots.colour_maps import GREY, RED_BLUE, colour_table, fade_in, image_of
from moveout_app.plots.legend import ColourBar, KeyLegend, Legend
from moveout_app.plots.painter import PlotPainter
from moveout_app.theme import theme_colours

_MAPS = {TraceStyle.GREY: GREY, TraceStyle.COLOUR: RED_BLUE}


class PanelImage:
    """Draws a panel, and caches its pixels. A pane has one for each layer that it draws."""

    def __init__(self) -> None:
        self._key: object = None
        self._image = QImage()

    def density(
        self, painter: PlotPainter, panel: Panel, low: float, high: float, colours: str
    ) -> None:
        key, table = (panel, low, high, colours), colour_table(colours)
        self._draw(painter, key, lambda view: density(panel, view, low, high, table))

    def tint(
        self, painter: PlotPainter, panel: Panel, low: float, high: float, colours: str
    ) -> None:
        """Colour the grey picture that is already there, and keep its light and dark."""
        painter.qpainter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Overlay)
        painter.qpainter.setOpacity(0.7)
        self.density(painter, panel, low, high, colours)
        painter.qpainter.setOpacity(1)
        painter.qpainter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)

    def cyclic(
        self, painter: PlotPainter, panel: Panel, low: float, period: float, colours: str
    ) -> None:
        """Values are interpolated unwrapped, so no false band appears where the colours repeat."""
        turns = int((panel.percentile(100) + abs(low)) // period) + 2
        limits = low - turns * period, low + turns * period
        table = np.tile(colour_table(colours), 2 * turns)
        self._draw(painter, (panel, colours), lambda view: density(panel, view, *limits, table))

    def overlay(self, painter: PlotPainter, panel: Panel, colour: str, sharp: bool = True) -> None:
        """Lay `colour` over the picture where `panel` is 1."""
        table = fade_in(colour, sharp)
        self._draw(painter, (panel, colour), lambda view: density(panel, view, 0, 1, table), True)

    def contours(
        self, painter: PlotPainter, panel: Panel, low: float, top: float, colour: str
    ) -> None:
        pen, rgb = painter.qpainter.device().devicePixelRatioF(), QColor(colour).rgb()
        self._draw(
            painter, (panel, top, rgb), lambda v: contours(panel, v, low, top, pen, rgb), True
        )

    def wiggle(self, painter: PlotPainter, panel: Panel, clip: float, colours: str) -> None:
        pen = painter.qpainter.device().devicePixelRatioF()
        key, table = (panel, clip, colours), colour_table(colours)
        self._draw(painter, key, lambda view: wiggle(panel, view, clip, pen, table))

    def dots(
        self,
        painter: PlotPainter,
        key: object,
        dots: Callable[[], tuple[Positions, Pixels]],
        size: tuple[float, float],
    ) -> None:
        """Far more points than Qt could draw in time. `dots` gives their places and colours."""
        ratio = painter.qpainter.device().devicePixelRatioF()
        across, down = (max(round(each * ratio), 1) for each in size)
        self._draw(painter, key, lambda view: scatter(*dots(), view, (across, down)), True)

    def _draw(
        self,
        painter: PlotPainter,
        key: object,
        render: Callable[[Viewport], Pixels],
        alpha: bool = False,
    ) -> None:
        frame, ratio = painter.frame, painter.qpainter.device().devicePixelRatioF()
        size = round(frame.width * ratio), round(frame.height * ratio)
        view = Viewport(frame.left, frame.right, frame.top, frame.bottom, *size)
        if (key, view) != self._key:
            self._key, self._image = (key, view), image_of(render(view), alpha)
        painter.qpainter.drawImage(frame.rect, self._image)


class TraceImage(PanelImage):
    """Seismic traces in the style, gain and polarity that the user has set."""

    def draw(
        self,
        painter: PlotPainter,
        panel: Panel | None,
        display: DisplaySettings,
        like: Panel | None = None,
    ) -> None:
        """At its own scale, or at that of the panel that it is to be `like`."""
        if panel is None:
            return
        clip = _clip(like or panel, display)
        if display.style == TraceStyle.WIGGLE:
            self.wiggle(painter, panel, clip, f"{theme_colours().base} {theme_colours().text}")
        else:
            self.density(painter, panel, -clip, clip, _MAPS[display.style])

    def legend(self, panel: Panel | None, display: DisplaySettings) -> Legend:
        if panel is None:
            return None
        clip = _clip(panel, display)
        if display.style == TraceStyle.WIGGLE:
            return KeyLegend([(f"One trace apart: {_short(clip)}", None)])
        return ColourBar(_MAPS[display.style], _short(-clip), _short(clip))


def _clip(panel: Panel, display: DisplaySettings) -> float:
    """The amplitude that is drawn as a full peak, which is negative with reversed polarity."""
    size = panel.percentile(display.clip) / 10 ** (display.gain / 20)
    return -size if display.reversed_polarity else size


def _short(amplitude: float) -> str:
    rounded = significant(amplitude)
    return f"{rounded:g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")
