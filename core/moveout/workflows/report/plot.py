"""Axes on a page, with images, curves and colour bars."""

import math
from dataclasses import dataclass
from io import BytesIO
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image
from reportlab.lib.colors import Color
from reportlab.lib.utils import ImageReader

from moveout.data import Floats, Survey, TimeUnit, signal_time
from moveout.data.rounding import round_step
from moveout.display.raster import Pixels
from moveout.workflows.report.paper import BOTTOM, GREY, HEIGHT, LEFT, RIGHT, TOP, Paper

Span = tuple[float, float]


def _colours(stops: str) -> Pixels:
    """256 of them, as RGBX, evenly through the `stops`."""
    rgb = np.frombuffer(bytes.fromhex(stops), np.uint8).reshape(-1, 3)
    table, places = np.zeros((256, 4), np.uint8), np.linspace(0, 255, len(rgb))
    table[:, :3] = np.transpose([np.interp(range(256), places, each) for each in rgb.T])
    return table.view(np.uint32).ravel()


# Nine stops each of van der Walt, Smith and Firing's maps (CC0).
VIRIDIS = _colours("440154 472c7b 3a528b 2c728e 20908c 28ae7f 5ec961 addc30 fde724")
MAGMA = _colours("000003 1c1046 50127b 822581 b63679 e65162 fb8861 fec488 fbfcbf")
GREYS = _colours("ffffff b9b9b9 777777 3b3b3b 000000")  # Even steps of lightness.


class _Jpeg(ImageReader):
    def getRGBData(self) -> bytes:
        """ReportLab only names a JPEG after this, which is not worth decoding it for."""
        self._dataA = None
        return cast(BytesIO, self.fp).getvalue()


@dataclass(frozen=True)
class Plot:
    """A box on the page. `across` has the values at its left and right, `down` top and bottom."""

    paper: Paper
    x: float
    y: float
    width: float
    height: float
    across: Span
    down: Span

    @classmethod
    def column(cls, paper: Paper, number: int, count: int, across: Span, survey: Survey) -> "Plot":
        """One of `count` side by side, down the survey's signal, with room for a colour bar."""
        time = signal_time(survey)
        pitch, top = (RIGHT - LEFT + 10) / count, TOP + 8
        left, height = LEFT + number * pitch + 38, BOTTOM - 72 - top
        return cls(paper, left, top, pitch - 48, height, across, (time.start, time.end))

    def at(self, across: ArrayLike, down: ArrayLike) -> tuple[Floats, Floats]:
        """Places on the page."""
        x = np.subtract(across, self.across[0]) / (self.across[1] - self.across[0])
        y = np.subtract(down, self.down[0]) / (self.down[1] - self.down[0])
        return self.x + self.width * x, self.y + self.height * y

    def axes(self, title: str, across: str, down: str | TimeUnit, whole: bool = False) -> None:
        """With `whole`, only whole numbers are marked along the bottom."""
        down, size = (down.title, down.seconds) if isinstance(down, TimeUnit) else (down, 1.0)
        ends = self.down[0] / size, self.down[1] / size
        paper, bottom, middle = self.paper, self.y + self.height, self.x + self.width / 2
        paper.text(self.x, self.y - 6, title, 9, bold=True)
        paper.text(middle, bottom + 23, across, align=0.5)
        paper.text(self.x - 32, self.y + self.height / 2, down, align=0.5, turned=True)
        for value, label in _ticks(self.across, self.width / 55, whole):
            x = float(self.at(value, 0)[0])
            paper.rule(x, bottom, x, bottom + 3, GREY)
            paper.text(x, bottom + 11, label, 7, GREY, align=0.5)
        for value, label in _ticks(ends, max(self.height / 50, 3)) if down else ():
            y = float(self.at(0, value * size)[1])
            paper.rule(self.x - 3, y, self.x, y, GREY)
            paper.text(self.x - 5, y + 2.5, label, 7, GREY, align=1)
        paper.canvas.setStrokeColor(GREY)
        paper.canvas.rect(*self._box)

    def image(self, pixels: Pixels) -> None:
        jpeg = BytesIO()
        image = Image.frombytes("RGB", pixels.shape[::-1], pixels.tobytes(), "raw", "RGBX")
        image.save(jpeg, "JPEG", quality=88)
        self.paper.canvas.drawImage(_Jpeg(jpeg), *self._box)

    def colour_bar(self, colours: Pixels, span: Span, label: str) -> None:
        width = min(self.width, 260)
        left, top = self.x + (self.width - width) / 2, self.y + self.height + 36
        bar = Plot(self.paper, left, top, width, 8, span, (0, 1))
        bar.image(colours[None])
        bar.axes("", label, "")

    def curve(
        self, across: ArrayLike, down: ArrayLike, colour: Color, dash: tuple[float, ...] = (),
        *, filled: bool = False,
    ) -> None:  # fmt: skip
        """It is broken at NaN, and cut off at the box. What is `filled` is translucent."""
        canvas, joined = self.paper.canvas, False
        box, path = canvas.beginPath(), canvas.beginPath()
        for x, y in np.transpose(self.at(across, down)).tolist():
            if is_known := math.isfinite(x + y):
                (path.lineTo if joined else path.moveTo)(x, HEIGHT - y)
            joined = is_known
        if not path.getCode():
            return
        canvas.saveState()
        box.rect(*self._box)
        canvas.clipPath(box, stroke=0)
        canvas.setStrokeColor(colour)
        canvas.setFillColor(colour, alpha=0.3)
        canvas.setLineWidth(1)
        canvas.setLineJoin(1)
        canvas.setDash(list(dash))
        canvas.drawPath(path, stroke=not filled, fill=filled)
        canvas.restoreState()

    def dot(self, x: float, y: float, radius: float, colour: Color, outline: Color) -> None:
        """At a place on the page."""
        self.paper.canvas.setFillColor(colour)
        self.paper.canvas.setStrokeColor(outline)
        self.paper.canvas.circle(x, HEIGHT - y, radius, fill=1)

    @property
    def _box(self) -> tuple[float, float, float, float]:
        return self.x, HEIGHT - self.y - self.height, self.width, self.height


def span_of(values: ArrayLike, margin: float = 0.0) -> Span:
    """Their range, with a `margin` of that share at each end. It is never empty."""
    low, high = float(np.min(values)), float(np.max(values))
    room = margin * (high - low) if high - low > 1e-5 * abs(high) else 0.05 * abs(high) or 1
    return low - room, high + room


def _ticks(span: Span, count: float, whole: bool = False) -> list[tuple[float, str]]:
    low, high = sorted(span)
    step = round_step(high - low, round(count))
    step = max(math.floor(step), 1) if whole else step
    decimals = len(f"{step:.9f}".rstrip("0").partition(".")[2])
    form = f".{decimals}f" if whole or 1e-4 <= step < 1e5 else ".3g"
    values = (n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-6) + 1))
    return [(value, f"{value:{form}}".replace("-", "−")) for value in values]
