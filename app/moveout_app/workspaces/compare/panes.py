"""The two sides on shared scales, their difference, and a wipe between them."""

from enum import IntEnum

from PySide6.QtCore import QPointF, QRectF, Qt

from moveout.data import significant
from moveout.display import Panel
from moveout.display.comparison_settings import SECTION_LABELS
from moveout.migration.uncertainty import Quantity
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    NO_SIGNAL,
    RED_BLUE,
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    SectionPlot,
    TraceImage,
    draw_cmp_lines,
    draw_vectors,
    faded,
    quantity_text,
)
from moveout_app.theme import HALO, HOVER, PICK
from moveout_app.workspaces.compare.view_model import CompareViewModel, ComparisonView

_COLOURS = "viridis"
_GRIP = 8  # Pixels from the wipe's line within which a drag takes it.


class Shown(IntEnum):
    FIRST, SECOND, DIFFERENCE = range(3)


class ComparePane(SectionPlot):
    """Against time, or for depth models, against depth."""

    shows_cmp = False

    def __init__(self, session: Session, shown: Shown) -> None:
        self.view_model, self._shown = CompareViewModel.of(session), shown
        super().__init__(session, self.view_model.view)
        self._layers = [(TraceImage(), PanelImage()) for _ in Shown]
        self.view_model.changed.connect(self._follow_axis)
        self.view_model.depths.changed.connect(self.refresh)
        self.attach(self.view_model)
        self._follow_axis()

    @property
    def view(self) -> ComparisonView | None:
        return self.view_model.view.value

    def placeholder_text(self) -> str:
        return self.view_model.placeholder_text

    def outdated(self) -> str:
        return self.view_model.outdated

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        across, time = super().axis_labels()
        in_depth = self.view_model.in_depth
        return across, AxisLabel.length("Depth", self.session.unit) if in_depth else time

    def legend(self) -> Legend:
        if (view := self.view) is None:
            return None
        compared = view.compared
        if view.section == "image":
            return self.traces.legend(compared.panels[Shown.FIRST], self.display)
        if self._shown == Shown.DIFFERENCE:
            return ColourBar(RED_BLUE, *(self._text(s * compared.reach, 2) for s in (-1, 1)))
        low = f"{SECTION_LABELS[view.section]}   {self._text(compared.low, 3).partition(' ')[0]}"
        return ColourBar(_COLOURS, low, self._text(compared.high, 3))

    def readout_at(self, x: float, y: float) -> Readout:
        if not self.view_model.in_depth:
            return super().readout_at(x, y)
        cdp = self.session.survey.index.nearest(x)
        place = [f"CDP {cdp}", self.session.length_text(y)]
        return Crosshair(cdp=cdp, depth=y), [*place, *self.values_at(cdp, y)]

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (view := self.view) is None:
            return []
        names = view.comparison.first.name, view.comparison.second.name, "difference"
        blank = [bool(panel.value_at(cdp, time)) for panel in view.compared.blanks] or [False] * 3
        values = (panel.value_at(cdp, time) for panel in view.compared.panels)
        return [
            f"{name}: {'none' if unknown or value is None else self._text(value, 4)}"
            for name, value, unknown in zip(names, values, blank, strict=True)
        ]

    def draw_data(self, painter: PlotPainter) -> None:
        if self.view:
            self._draw_side(painter, self.view, self._shown)

    def draw_horizons(self, painter: PlotPainter) -> None:
        pass

    def draw_crosshair(self, painter: PlotPainter) -> None:
        if not self.view_model.in_depth:
            super().draw_crosshair(painter)
        elif (depth := self.session.cursor.crosshair.depth) is not None:
            painter.horizontal_line(depth, faded(HOVER, 0.75))

    def draw_overlay(self, painter: PlotPainter) -> None:
        draw_cmp_lines(self, painter)

    def caption(self) -> str:
        if (view := self.view) is None:
            return ""
        first, second = view.comparison.first.name, view.comparison.second.name
        return (first, second, "Second less first")[self._shown]

    def _draw_side(self, painter: PlotPainter, view: ComparisonView, shown: Shown) -> None:
        compared, (values, blank) = view.compared, self._layers[shown]
        panel: Panel = compared.panels[shown]
        if view.section == "image":
            values.draw(painter, panel, self.display, like=compared.panels[Shown.FIRST])
        elif shown == Shown.DIFFERENCE:
            values.density(painter, panel, -compared.reach, compared.reach, RED_BLUE)
        else:
            values.density(painter, panel, compared.low, compared.high, _COLOURS)
        if compared.blanks:
            blank.overlay(painter, compared.blanks[shown], NO_SIGNAL)
        if shown == Shown.DIFFERENCE:
            return
        side = (view.comparison.first, view.comparison.second)[shown]
        if view.section == "image" and side.maps:
            bars, scale = view.vectors[shown], view.vectors[Shown.FIRST]
            draw_vectors(painter, self.session, bars, side.maps.plan, like=scale)
        elif view.section in ("image", "velocity", "interval") and side.picks:
            cdps, times = side.picks.pick_set.places
            painter.points(cdps, times, 2, PICK, HALO)

    def _text(self, value: float, digits: int) -> str:
        section, value = self.view.section if self.view else "", significant(value, digits)
        if section in ("velocity", "interval"):
            return quantity_text(value, Quantity.SIGMA_V, self.session, digits)
        if section in list(Quantity):
            return quantity_text(value, Quantity(section), self.session, digits)
        return f"{value:g}"

    def _follow_axis(self) -> None:
        model = self.view_model
        self.y_range = model.depths if model.in_depth else self.session.cursor.times


class WipePane(ComparePane):
    """The first side lies to the left of its line, which stands at `share` of the width."""

    def __init__(self, session: Session) -> None:
        self.share = 0.5
        super().__init__(session, Shown.FIRST)

    def caption(self) -> str:
        found = self.view.comparison if self.view else None
        return f"{found.first.name}  |  {found.second.name}" if found else ""

    def draw_data(self, painter: PlotPainter) -> None:
        if (view := self.view) is None:
            return
        frame, qpainter = painter.frame, painter.qpainter
        self._draw_side(painter, view, Shown.FIRST)
        qpainter.setClipRect(QRectF(self.share * frame.width, 0, frame.width, frame.height))
        self._draw_side(painter, view, Shown.SECOND)
        qpainter.setClipping(False)
        x, middle = frame.to_data(QPointF(self.share * frame.width, frame.height / 2))
        painter.vertical_line(x, HALO, 4)
        painter.vertical_line(x, PICK, 2)
        painter.dot(x, middle, 6, PICK)

    def hovered(self, pixel: QPointF | None) -> None:
        super().hovered(pixel)
        on_line = pixel is not None and self.drag_started(pixel)
        shape = Qt.CursorShape.SplitHCursor if on_line else Qt.CursorShape.CrossCursor
        self.viewport().setCursor(shape)

    def drag_started(self, pixel: QPointF) -> bool:
        return abs(pixel.x() - self.share * self.frame.width) <= _GRIP

    def drag_moved(self, pixel: QPointF) -> None:
        self.share = min(max(pixel.x() / self.frame.width, 0), 1)
        self.redraw()
