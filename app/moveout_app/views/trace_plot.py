"""Traces against offset, as density or wiggles."""

from typing import Any

from moveout.display.panel import Panel
from moveout.display.settings import TraceStyle
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.theme import HOVER, inks
from moveout_app.views.colours import GREY, RED_BLUE
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.time_plot import TimePlot

_MAPS = {TraceStyle.GREY: GREY, TraceStyle.COLOUR: RED_BLUE}


class TracePlot(TimePlot):
    def __init__(self, desk: Desk, source: Supplier[Any, Any]) -> None:
        super().__init__(desk, desk.cursor.offsets, source)
        self._picture = Picture()

    @property
    def panel(self) -> Panel | None:
        raise NotImplementedError

    def x_scale(self) -> Scale:
        name = "|Offset|" if self.desk.contents.display.absolute_offsets else "Offset"
        return Scale(f"{name} ({self.desk.unit})", self.desk.unit.metres)

    def legend(self) -> Legend:
        if self.panel is None:
            return Key(())
        clip, style = self._clip(self.panel), self.desk.contents.display.style
        if style == TraceStyle.WIGGLE:
            return Key([(f"One trace apart: {_short(clip)}", None)])
        return ColourBar(_MAPS[style], _short(-clip), _short(clip))

    def draw_data(self, sketch: Sketch) -> None:
        if (panel := self.panel) is None:
            return
        clip, style = self._clip(panel), self.desk.contents.display.style
        if style == TraceStyle.WIGGLE:
            self._picture.wiggle(sketch, panel, clip, f"{inks().paper} {inks().text}")
        else:
            self._picture.density(sketch, panel, -clip, clip, _MAPS[style])

    def draw_overlay(self, sketch: Sketch) -> None:
        if (offset := self.desk.cursor.crosshair.offset) is not None:
            sketch.upright(offset, faded(HOVER, 0.75))

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        values = [f"offset {self.desk.length_text(x)}"]
        if self.panel and (amplitude := self.panel.value_at(x, time)) is not None:
            values.append(f"amplitude {amplitude:.4g}")
        return Crosshair(time, offset=x), values

    def _clip(self, panel: Panel) -> float:
        """The amplitude that is drawn as a full peak, which is negative with reversed polarity."""
        display = self.desk.contents.display
        size = panel.size_at(display.clip) / 10 ** (display.gain / 20)
        return -size if display.reversed_polarity else size


def _short(amplitude: float) -> str:
    rounded = float(f"{amplitude:.2g}")
    return f"{rounded:g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")
