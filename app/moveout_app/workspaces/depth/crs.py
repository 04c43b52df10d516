"""The CRS stack and its attributes, and the data points on their coherence and residuals."""

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor

from moveout.data import significant
from moveout.depth.crs.sections import Attribute
from moveout.depth.tomography.rays import TURNED
from moveout_app.document import Session
from moveout_app.plots import (
    RED_BLUE,
    ColourBar,
    KeyLegend,
    Legend,
    PlotPainter,
    SectionPlot,
    TraceImage,
    colour_table,
    faded,
    spectrum_map,
)
from moveout_app.text import counted
from moveout_app.theme import HALO, HOVER, IMPOSSIBLE, PICK, theme_colours
from moveout_app.workspaces.depth.depth_plot import LegendChoice, ScaledImage
from moveout_app.workspaces.depth.point_plot import PointPlot
from moveout_app.workspaces.depth.view_model import DepthViewModel

_NAMES = {
    Attribute.STACK: "Stack",
    Attribute.ANGLE: "Angle",
    Attribute.RNIP: "R NIP",
    Attribute.KN: "1/R N",
}
_OUTDATED = "Outdated: Ctrl+T stacks again"
_SHADES = 15


def _text(session: Session, attribute: Attribute, value: float) -> str:
    if attribute == Attribute.RNIP:
        return session.length_text(value)
    return {
        Attribute.ANGLE: f"{value:z.1f}°",
        Attribute.KN: f"{1000 * value * session.unit.metres:z.2g} /k{session.unit}",
    }.get(attribute, f"{value:.2g}").replace("-", "−")


def _readout(view_model: DepthViewModel, cdp: int, time: float) -> list[str]:
    names = {Attribute.COHERENCE: "coherence", **_NAMES, Attribute.ANGLE: "angle"}
    return [
        f"{name} {_text(view_model.session, attribute, value)}"
        for attribute, name in names.items()
        if attribute != Attribute.STACK
        and (scaled := view_model.attribute_panel(attribute))
        and (value := scaled.panel.value_at(cdp, time)) is not None
    ]


class AttributePane(SectionPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.marks_picks = False
        self._traces, self._image = TraceImage(), ScaledImage()
        self.choice = LegendChoice(self, session, "attribute", _NAMES)
        self.view_model = DepthViewModel.of(session)
        self.attach(self.view_model)

    @property
    def _colours(self) -> str:
        return "CET-R2" if self.choice.value == Attribute.RNIP else RED_BLUE

    def layout_legend(self, bar: QRect) -> QRect:
        return self.choice.place_in(bar)

    def placeholder_text(self) -> str:
        return self.view_model.stack_placeholder_text

    def outdated(self) -> str:
        return _OUTDATED * self.view_model.outdated

    def values_at(self, cdp: int, time: float) -> list[str]:
        return _readout(self.view_model, cdp, time)

    def legend(self) -> Legend:
        if not (scaled := self.view_model.attribute_panel(attribute := self.choice.value)):
            return KeyLegend(())
        if attribute == Attribute.STACK:
            return self._traces.legend(scaled.panel, self.session.state.display)
        low, high = (_text(self.session, attribute, end) for end in (scaled.low, scaled.high))
        return ColourBar(self._colours, low, high)

    def draw_data(self, painter: PlotPainter) -> None:
        scaled = self.view_model.attribute_panel(self.choice.value)
        if scaled and self.choice.value == Attribute.STACK:
            self._traces.traces(painter, scaled.panel, self.session.state.display)
        elif scaled:
            self._image.draw(painter, scaled, self._colours)


class CoherencePane(PointPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._image = ScaledImage()

    def placeholder_text(self) -> str:
        return self.view_model.stack_placeholder_text

    def outdated(self) -> str:
        return _OUTDATED * self.view_model.outdated

    def caption(self) -> str:
        selected = len(self.point_editor.selected)
        return f"Delete removes {counted(selected, 'point')}" if selected else ""

    def values_at(self, cdp: int, time: float) -> list[str]:
        return _readout(self.view_model, cdp, time)

    def legend(self) -> Legend:
        if not (scaled := self.view_model.attribute_panel(Attribute.COHERENCE)):
            return KeyLegend(())
        count = counted(len(self.session.state.points), "point")
        return ColourBar(
            spectrum_map(self.session.state.display), "0", f"{scaled.high:g}   {count}"
        )

    def draw_data(self, painter: PlotPainter) -> None:
        if scaled := self.view_model.attribute_panel(Attribute.COHERENCE):
            self._image.draw(painter, scaled, spectrum_map(self.session.state.display))
        automatic = np.array([point.automatic for point in self.session.state.points], bool)
        for which, colour in ((automatic, PICK), (~automatic, HOVER)):
            cdps, times = self.places[:, which]
            painter.points(cdps, times, self.dot_size, colour, HALO)


class ResidualPane(PointPlot):
    """Red where the model is faster than the point asks for."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._traces = TraceImage()
        self.view_model.model_panels.changed.connect(self.refresh)

    @property
    def _limit(self) -> float:
        """In per cent."""
        panels = self.view_model.model_panels.value
        return significant(np.clip(5 * panels.rays.misfit, 1, 30), 1) if panels else 1.0

    def placeholder_text(self) -> str:
        return self.view_model.model_placeholder_text

    def caption(self) -> str:
        panels = self.view_model.model_panels.value
        return f"Rings: {panels.rays.losses}" if panels and panels.rays.losses else ""

    def legend(self) -> Legend:
        if self.view_model.model_panels.value is None:
            return KeyLegend(())
        return ColourBar(RED_BLUE, f"Model slow −{self._limit:g}", f"{self._limit:g} % fast")

    def values_at(self, cdp: int, time: float) -> list[str]:
        panels = self.view_model.model_panels.value
        point = self.hover_position and self.point_under(self.hover_position)
        if not (panels and point and point in panels.points):
            return []
        rays, n = panels.rays, panels.points.index(point)
        if not rays.arrived[n]:
            return ["its ray turns" if rays.fates[n] == TURNED else "its ray leaves the model"]
        depth = self.session.length_text(rays.paths[n, -1, 1])
        velocity = self.session.velocity_text(point.velocity)
        return [velocity, f"model {-100 * rays.residuals[n]:+.2f} %", f"at {depth}"]

    def draw_data(self, painter: PlotPainter) -> None:
        if stack := self.view_model.attribute_panel(Attribute.STACK):
            self._traces.traces(painter, stack.panel, self.session.state.display)
            painter.fill(faded(theme_colours().base, 0.75))
        if not ((panels := self.view_model.model_panels.value) and panels.points):
            return
        places, rays = np.transpose([point[:2] for point in panels.points]), panels.rays
        shares = (0.5 - 50 * rays.residuals / self._limit).clip(0, 1)
        shades = np.rint(shares * (_SHADES - 1)).astype(int)
        for shade in np.unique(shades):
            colour = QColor(int(colour_table(RED_BLUE)[shade * 255 // (_SHADES - 1)])).name()
            cdps, times = places[:, rays.arrived & (shades == shade)]
            painter.points(cdps, times, self.dot_size + 1, colour, faded(HALO, 0.5))
        for cdp, time in places[:, ~rays.arrived].T:
            painter.marker(cdp, time, 3, IMPOSSIBLE)
