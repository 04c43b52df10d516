"""Seismic traces in the style, gain and polarity that the user has set."""

from moveout.data import significant
from moveout.display.panel import Panel
from moveout.display.settings import DisplaySettings, TraceStyle
from moveout_app.theme import inks
from moveout_app.views.colours import GREY, RED_BLUE
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.picture import Picture
from moveout_app.views.sketch import Sketch

_MAPS = {TraceStyle.GREY: GREY, TraceStyle.COLOUR: RED_BLUE}


class TracePicture(Picture):
    def traces(self, sketch: Sketch, panel: Panel | None, display: DisplaySettings) -> None:
        if panel is None:
            return
        clip = _clip(panel, display)
        if display.style == TraceStyle.WIGGLE:
            self.wiggle(sketch, panel, clip, f"{inks().paper} {inks().text}")
        else:
            self.density(sketch, panel, -clip, clip, _MAPS[display.style])

    def legend(self, panel: Panel | None, display: DisplaySettings) -> Legend:
        if panel is None:
            return Key(())
        clip = _clip(panel, display)
        if display.style == TraceStyle.WIGGLE:
            return Key([(f"One trace apart: {_short(clip)}", None)])
        return ColourBar(_MAPS[display.style], _short(-clip), _short(clip))


def _clip(panel: Panel, display: DisplaySettings) -> float:
    """The amplitude that is drawn as a full peak, which is negative with reversed polarity."""
    size = panel.size_at(display.clip) / 10 ** (display.gain / 20)
    return -size if display.reversed_polarity else size


def _short(amplitude: float) -> str:
    rounded = significant(amplitude)
    return f"{rounded:g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")
