"""What the panes of the Depth workspace have in common."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display.depth import ScaledPanel
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.cursor import Crosshair
from moveout_app.state.depth import FINDING, INVERTING, STACKING
from moveout_app.state.desk import Desk
from moveout_app.theme import HOVER, SELECTED, inks
from moveout_app.views.fields import ChoiceField
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.result_plot import ResultPlot
from moveout_app.views.sketch import Sketch, faded


def follow_depth(plot: Plot, desk: Desk, source: Supplier[Any] | None = None) -> None:
    plot.shown.connect(partial(desk.depth.watch, id(plot), source))
    desk.depth.changed.connect(plot.refresh)
    desk.tasks.changed.connect(plot.redraw)


def lack_of_stack(desk: Desk) -> str:
    if desk.depth.stacked:
        return ""
    if desk.tasks.label == STACKING:
        return "Stacking…"
    if desk.state.picks.cdps:
        return "Press Ctrl+T to make the CRS stack."
    return "Pick velocities first (Shift+A): they guide the CRS stack."


def lack_of_model(desk: Desk) -> str:
    if desk.depth.solution:
        return ""
    if desk.tasks.label in (STACKING, FINDING):
        return "Waiting for the data points…"
    return "Building…" if desk.tasks.label == INVERTING else "Press Ctrl+M to build a model."


class ShadedPicture:
    def __init__(self) -> None:
        self._values, self._doubt = Picture(), Picture()

    def draw(self, sketch: Sketch, shaded: ScaledPanel, colours: str) -> None:
        self._values.density(sketch, shaded.panel, shaded.low, shaded.high, colours)
        if shaded.doubt:
            self._doubt.veil(sketch, shaded.doubt, f"#c8{inks().paper[1:]}", sharp=False)


class StripChoice(ChoiceField):
    """Chooses a field of the depth view, from beside a pane's legend."""

    def __init__(self, plot: Plot, desk: Desk, name: str, choices: Mapping[Any, str]) -> None:
        super().__init__(choices)
        self._plot = plot
        self.setParent(plot)
        self.setObjectName(f"depth_display.{name}")
        self.setProperty("role", "strip")
        self.setToolTip("What this pane shows.")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        put = partial(desk.document.set_parameters, "change what is shown", "depth_display")
        self.activated.connect(lambda: put(**{name: self.value}))
        desk.document.changed.connect(self._follow)
        self._desk, self._name = desk, name
        self._follow()

    def take_from(self, strip: QRect) -> QRect:
        """Returns what is left for the legend."""
        width = self.sizeHint().width()
        self.setGeometry(QRect(strip.left(), strip.top() + 1, width, strip.height() - 2))
        return strip.adjusted(width + 6, 0, 0, 0)

    def _follow(self) -> None:
        self.show_value(getattr(self._desk.state.depth_display, self._name))


class DepthPlot(ResultPlot):
    """A section against CDP and depth."""

    def __init__(self, desk: Desk, source: Supplier[Any]) -> None:
        super().__init__(desk, desk.cursor.cdps, desk.cursor.depths, source, whole_x=True)
        follow_depth(self, desk, source)
        desk.cursor.cdp_changed.connect(self.redraw)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        raise NotImplementedError

    def scales(self) -> tuple[Scale, Scale]:
        return Scale("CDP"), Scale.length("Depth", self.desk.unit)

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is None:
            self.desk.cursor.point(Crosshair())
            return
        x, depth = self.frame.data(pixel)
        cdp = self.desk.survey.index.nearest(x)
        values = [f"CDP {cdp}", self.desk.length_text(depth), *self.values_at(cdp, depth)]
        self.desk.cursor.point(Crosshair(cdp=cdp, depth=depth), values)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.desk.cursor.go_to(self.frame.data(pixel)[0])

    def draw_crosshair(self, sketch: Sketch) -> None:
        cursor = self.desk.cursor
        if not self.property("printing"):
            sketch.upright(cursor.cdp, faded(SELECTED, 0.9))
        if cursor.crosshair.cdp is not None:
            sketch.upright(cursor.crosshair.cdp, faded(HOVER, 0.75))
        if cursor.crosshair.depth is not None:
            sketch.level(cursor.crosshair.depth, faded(HOVER, 0.75))
