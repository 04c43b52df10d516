"""What the panes of the Depth workspace are built from."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QRect, Qt

from moveout.display.depth import ScaledPanel
from moveout_app.document import Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots import DepthPlot, PanelImage, Plot, PlotPainter, draw_horizon
from moveout_app.theme import theme_colours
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


class ModelPlot(DepthPlot):
    """A model or its image, on the floating datum."""

    def __init__(self, session: Session, source: AsyncResult[Any]) -> None:
        super().__init__(session, session.cursor.depths, source)
        self.view_model = DepthViewModel.of(session)
        self.attach(self.view_model, source)

    def draw_horizons(self, painter: PlotPainter) -> None:
        """As the velocity field and the wells have them, to compare with the model's image."""
        if not (self.view_model.solution and (view := self.session.depths.view.value)):
            return
        for each in view.depths.values():
            down = each.depth + view.below_floating(each.horizon.cdps)
            draw_horizon(painter, self.session, each.horizon, down)
