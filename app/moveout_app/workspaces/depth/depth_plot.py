"""What the panes of the Depth workspace are built from."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display.depth import ScaledPanel
from moveout_app.document import Crosshair, Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots import (
    AxisLabel,
    PanelImage,
    Plot,
    PlotPainter,
    Readout,
    ResultPlot,
    draw_cmp_lines,
    faded,
)
from moveout_app.theme import HOVER, theme_colours
from moveout_app.widgets import ChoiceField
from moveout_app.workspaces.depth.view_model import DepthViewModel


class ScaledImage:
    def __init__(self) -> None:
        self._values, self._no_rays = PanelImage(), PanelImage()

    def draw(self, painter: PlotPainter, scaled: ScaledPanel, colours: str) -> None:
        self._values.density(painter, scaled.panel, scaled.low, scaled.high, colours)
        if scaled.unreliable:
            self._no_rays.overlay(
                painter, scaled.unreliable, f"#c8{theme_colours().base[1:]}", sharp=False
            )


class LegendChoice(ChoiceField):
    """Chooses a field of the depth view, from beside a pane's legend."""

    def __init__(self, plot: Plot, session: Session, name: str, choices: Mapping[Any, str]) -> None:
        super().__init__(choices)
        self._plot = plot
        self.setParent(plot)
        self.setObjectName(f"depth_display.{name}")
        self.setProperty("role", "strip")
        self.setToolTip("What this pane shows.")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        put = partial(session.document.set_parameters, "change what is shown", "depth_display")
        self.activated.connect(lambda: put(**{name: self.value}))
        session.document.changed.connect(self._update)
        self._session, self._name = session, name
        self._update()

    def place_in(self, bar: QRect) -> QRect:
        """Returns what is left for the legend."""
        width = self.sizeHint().width()
        self.setGeometry(QRect(bar.left(), bar.top() + 1, width, bar.height() - 2))
        return bar.adjusted(width + 6, 0, 0, 0)

    def _update(self) -> None:
        self.show_value(getattr(self._session.state.depth_display, self._name))


class DepthPlot(ResultPlot):
    """A section against CDP and depth."""

    whole_x = True

    def __init__(self, session: Session, source: AsyncResult[Any]) -> None:
        super().__init__(session, session.cursor.cdps, session.cursor.depths, source)
        self.view_model = DepthViewModel.of(session)
        self.attach(self.view_model, source)
        session.cursor.cdp_changed.connect(self.redraw)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        return self.amplitude_at(cdp, depth)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel.length("Depth", self.session.unit)

    def readout_at(self, x: float, depth: float) -> Readout:
        cdp = self.session.survey.index.nearest(x)
        values = [f"CDP {cdp}", self.session.length_text(depth), *self.values_at(cdp, depth)]
        return Crosshair(cdp=cdp, depth=depth), values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.session.cursor.go_to(self.frame.to_data(pixel)[0])

    def draw_crosshair(self, painter: PlotPainter) -> None:
        draw_cmp_lines(self, painter)
        if (depth := self.session.cursor.crosshair.depth) is not None:
            painter.horizontal_line(depth, faded(HOVER, 0.75))
