"""The CRS stack and its attributes, and the data points on their coherence and residuals."""

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor

from moveout.data import significant
from moveout.depth.crs.sections import Attribute
from moveout.depth.tomography.rays import TURNED
from moveout.display.depth import ScaledPanel
from moveout_app.state.desk import Desk
from moveout_app.state.words import counted
from moveout_app.theme import HALO, HOVER, IMPOSSIBLE, PICK, inks
from moveout_app.views.colours import RED_BLUE, spectrum_map, table
from moveout_app.views.depth_plot import (
    ShadedPicture,
    StripChoice,
    follow_depth,
    lack_of_model,
    lack_of_stack,
)
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.point_plot import PointPlot
from moveout_app.views.section_plot import SectionPlot
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_picture import TracePicture

_NAMES = {
    Attribute.STACK: "Stack",
    Attribute.ANGLE: "Angle",
    Attribute.RNIP: "R NIP",
    Attribute.KN: "1/R N",
}
_OUTDATED = "Outdated: Ctrl+T stacks again"
_SHADES = 15


def _shaded(desk: Desk, attribute: Attribute) -> ScaledPanel | None:
    return desk.depth.stacked.panels[attribute] if desk.depth.stacked else None


def _text(desk: Desk, attribute: Attribute, value: float) -> str:
    if attribute == Attribute.RNIP:
        return desk.length_text(value)
    return {
        Attribute.ANGLE: f"{value:z.1f}°",
        Attribute.KN: f"{1000 * value * desk.unit.metres:z.2g} /k{desk.unit}",
    }.get(attribute, f"{value:.2g}").replace("-", "−")


def _readout(desk: Desk, cdp: int, time: float) -> list[str]:
    names = {Attribute.COHERENCE: "coherence", **_NAMES, Attribute.ANGLE: "angle"}
    return [
        f"{name} {_text(desk, attribute, value)}"
        for attribute, name in names.items()
        if attribute != Attribute.STACK
        and (shaded := _shaded(desk, attribute))
        and (value := shaded.panel.value_at(cdp, time)) is not None
    ]


class AttributePane(SectionPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.marks_picks = False
        self._traces, self._picture = TracePicture(), ShadedPicture()
        self.choice = StripChoice(self, desk, "attribute", _NAMES)
        follow_depth(self, desk)

    @property
    def _colours(self) -> str:
        return "CET-R2" if self.choice.value == Attribute.RNIP else RED_BLUE

    def share_strip(self, strip: QRect) -> QRect:
        return self.choice.take_from(strip)

    def hint(self) -> str:
        return lack_of_stack(self.desk)

    def outdated(self) -> str:
        return _OUTDATED * self.desk.depth.outdated

    def values_at(self, cdp: int, time: float) -> list[str]:
        return _readout(self.desk, cdp, time)

    def legend(self) -> Legend:
        if not (shaded := _shaded(self.desk, attribute := self.choice.value)):
            return Key(())
        if attribute == Attribute.STACK:
            return self._traces.legend(shaded.panel, self.desk.state.display)
        low, high = (_text(self.desk, attribute, end) for end in (shaded.low, shaded.high))
        return ColourBar(self._colours, low, high)

    def draw_data(self, sketch: Sketch) -> None:
        shaded = _shaded(self.desk, self.choice.value)
        if shaded and self.choice.value == Attribute.STACK:
            self._traces.traces(sketch, shaded.panel, self.desk.state.display)
        elif shaded:
            self._picture.draw(sketch, shaded, self._colours)


class CoherencePane(PointPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._picture = ShadedPicture()

    def hint(self) -> str:
        return lack_of_stack(self.desk)

    def outdated(self) -> str:
        return _OUTDATED * self.desk.depth.outdated

    def remark(self) -> str:
        selected = len(self.desk.points.selected)
        return f"Delete removes {counted(selected, 'point')}" if selected else ""

    def values_at(self, cdp: int, time: float) -> list[str]:
        return _readout(self.desk, cdp, time)

    def legend(self) -> Legend:
        if not (shaded := _shaded(self.desk, Attribute.COHERENCE)):
            return Key(())
        count = counted(len(self.desk.state.points), "point")
        return ColourBar(spectrum_map(self.desk.state.display), "0", f"{shaded.high:g}   {count}")

    def draw_data(self, sketch: Sketch) -> None:
        if shaded := _shaded(self.desk, Attribute.COHERENCE):
            self._picture.draw(sketch, shaded, spectrum_map(self.desk.state.display))
        automatic = np.array([point.automatic for point in self.desk.state.points], bool)
        for which, colour in ((automatic, PICK), (~automatic, HOVER)):
            cdps, times = self.places[:, which]
            sketch.points(cdps, times, self.dot_size, colour, HALO)


class ResidualPane(PointPlot):
    """Red where the model is faster than the point asks for."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._traces = TracePicture()
        desk.depth.traced.changed.connect(self.refresh)

    @property
    def _limit(self) -> float:
        """In per cent."""
        traced = self.desk.depth.traced.value
        return significant(np.clip(5 * traced.rays.misfit, 1, 30), 1) if traced else 1.0

    def hint(self) -> str:
        return lack_of_model(self.desk)

    def remark(self) -> str:
        traced = self.desk.depth.traced.value
        return f"Rings: {traced.rays.losses}" if traced and traced.rays.losses else ""

    def legend(self) -> Legend:
        if self.desk.depth.traced.value is None:
            return Key(())
        return ColourBar(RED_BLUE, f"Model slow −{self._limit:g}", f"{self._limit:g} % fast")

    def values_at(self, cdp: int, time: float) -> list[str]:
        traced, point = (
            self.desk.depth.traced.value,
            self.resting and self.point_under(self.resting),
        )
        if not (traced and point and point in traced.points):
            return []
        rays, n = traced.rays, traced.points.index(point)
        if not rays.arrived[n]:
            return ["its ray turns" if rays.fates[n] == TURNED else "its ray leaves the model"]
        depth = self.desk.length_text(rays.paths[n, -1, 1])
        velocity = self.desk.velocity_text(point.velocity)
        return [velocity, f"model {-100 * rays.residuals[n]:+.2f} %", f"at {depth}"]

    def draw_data(self, sketch: Sketch) -> None:
        if stack := _shaded(self.desk, Attribute.STACK):
            self._traces.traces(sketch, stack.panel, self.desk.state.display)
            sketch.fill(faded(inks().paper, 0.75))
        if not ((traced := self.desk.depth.traced.value) and traced.points):
            return
        places, rays = np.transpose([point[:2] for point in traced.points]), traced.rays
        shares = (0.5 - 50 * rays.residuals / self._limit).clip(0, 1)
        shades = np.rint(shares * (_SHADES - 1)).astype(int)
        for shade in np.unique(shades):
            colour = QColor(int(table(RED_BLUE)[shade * 255 // (_SHADES - 1)])).name()
            cdps, times = places[:, rays.arrived & (shades == shade)]
            sketch.points(cdps, times, self.dot_size + 1, colour, faded(HALO, 0.5))
        for cdp, time in places[:, ~rays.arrived].T:
            sketch.ring(cdp, time, 3, IMPOSSIBLE)
