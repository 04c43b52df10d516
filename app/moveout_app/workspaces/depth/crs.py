"""The CRS stack and its attributes."""

from PySide6.QtCore import QRect

from moveout.depth.crs.sections import Attribute
from moveout.display import Panel
from moveout_app.document import Session
from moveout_app.plots import RED_BLUE, ColourBar, Legend, PlotPainter, SectionPlot
from moveout_app.workspaces.depth.depth_plot import LegendChoice, ScaledImage
from moveout_app.workspaces.depth.view_model import DepthViewModel

_NAMES = {
    Attribute.STACK: "Stack",
    Attribute.ANGLE: "Angle",
    Attribute.RNIP: "R NIP",
    Attribute.KN: "1/R N",
}


class CrsPlot(SectionPlot):
    """A time section over the CRS stack, which reads out every attribute."""

    marks_picks = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._image = ScaledImage()
        self.view_model = DepthViewModel.of(session)
        self.attach(self.view_model)

    @property
    def panel(self) -> Panel | None:
        stack = self.view_model.attribute_panel(Attribute.STACK)
        return stack.panel if stack else None

    def placeholder_text(self) -> str:
        return self.view_model.stack_placeholder_text

    def outdated(self) -> str:
        return "Outdated: Ctrl+T stacks again" if self.view_model.outdated else ""

    def values_at(self, cdp: int, time: float) -> list[str]:
        names = {Attribute.COHERENCE: "coherence", **_NAMES, Attribute.ANGLE: "angle"}
        return [
            f"{name} {self._text(attribute, value)}"
            for attribute, name in names.items()
            if attribute != Attribute.STACK
            and (scaled := self.view_model.attribute_panel(attribute))
            and (value := scaled.panel.value_at(cdp, time)) is not None
        ]

    def _text(self, attribute: Attribute, value: float) -> str:
        unit = self.session.unit
        if attribute == Attribute.RNIP:
            return self.session.length_text(value)
        prefix, size = ("", 1) if self.session.scale.has_short_spread else ("k", 1000)
        return {
            Attribute.ANGLE: f"{value:z.1f}°",
            Attribute.KN: f"{size * value * unit.metres:z.2g} /{prefix}{unit}",
        }.get(attribute, f"{value:.2g}").replace("-", "−")


class AttributePane(CrsPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choice = LegendChoice(self, session, "attribute", _NAMES)

    @property
    def _colours(self) -> str:
        return "CET-R2" if self.choice.value == Attribute.RNIP else RED_BLUE

    def layout_legend(self, bar: QRect) -> QRect:
        return self.choice.place_in(bar)

    def legend(self) -> Legend:
        if not (scaled := self.view_model.attribute_panel(attribute := self.choice.value)):
            return None
        if attribute == Attribute.STACK:
            return super().legend()
        low, high = (self._text(attribute, end) for end in (scaled.low, scaled.high))
        return ColourBar(self._colours, low, high)

    def draw_data(self, painter: PlotPainter) -> None:
        scaled = self.view_model.attribute_panel(self.choice.value)
        if scaled and self.choice.value == Attribute.STACK:
            super().draw_data(painter)
        elif scaled:
            self._image.draw(painter, scaled, self._colours)
