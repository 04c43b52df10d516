"""The depth model with its rays, the images made in it, and how its misfit fell."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QRect

from moveout.depth.tomography.solution import TomographyResult
from moveout.display import ModelField
from moveout.display.depth import ModelPanels
from moveout_app.document import Session
from moveout_app.plots import (
    RED_BLUE,
    AxisLabel,
    ColourBar,
    KeyLegend,
    Legend,
    Plot,
    PlotPainter,
    faded,
)
from moveout_app.theme import HALO, SELECTED
from moveout_app.workspaces.depth.depth_plot import LegendChoice, ModelPlot, ScaledImage
from moveout_app.workspaces.depth.points import PointEditor
from moveout_app.workspaces.depth.view_model import INVERTING, DepthViewModel

_FIELDS = {
    ModelField.VELOCITY: ("Velocity", "CET-R2"),
    ModelField.COVERAGE: ("Coverage", "CET-L17"),
    ModelField.EPSILON: ("ε", "CET-L17"),
    ModelField.DELTA: ("δ", "CET-L17"),
    ModelField.DIFFERENCE: ("Difference", RED_BLUE),
}
_MOST_RAYS, _DIP_PIXELS = 200, 4


class ModelPane(ModelPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, DepthViewModel.of(session).model_panels)
        self._image = ScaledImage()
        self.choice = LegendChoice(self, session, "field", {k: v[0] for k, v in _FIELDS.items()})
        self.point_editor = PointEditor.of(session)
        self.point_editor.changed.connect(self.redraw)

    def layout_legend(self, bar: QRect) -> QRect:
        return self.choice.place_in(bar)

    def placeholder_text(self) -> str:
        return self.view_model.model_placeholder_text

    def caption(self) -> str:
        state, solution = self.session.state, self.view_model.solution
        if solution is None or self.session.tasks.label == INVERTING:
            return ""
        if self.choice.value == ModelField.DIFFERENCE:
            other = state.depth_display.other
            return f"Against {other}" if other else "Choose a model to compare with."
        search = {"threshold": None, "every": None}
        same = replace(solution.settings, **search) == replace(state.tomography, **search)  # type: ignore[arg-type]
        current = same and solution.points == state.points
        return "" if current else "Built with other points or parameters: Ctrl+M builds again"

    def legend(self) -> Legend:
        if not (panels := self.view_model.model_panels.value):
            return None
        low, high = (self._text(panels, end) for end in (panels.scaled.low, panels.scaled.high))
        return ColourBar(_FIELDS[panels.field][1], low.split()[0], high)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        panels = self.view_model.model_panels.value
        if panels is None or (value := panels.scaled.panel.value_at(cdp, depth)) is None:
            return []
        unreliable = panels.scaled.unreliable and panels.scaled.unreliable.value_at(cdp, depth)
        return [self._text(panels, value), *["no rays here"] * ((unreliable or 0) > 0.5)]

    def draw_data(self, painter: PlotPainter) -> None:
        if not (panels := self.view_model.model_panels.value):
            return
        self._image.draw(painter, panels.scaled, _FIELDS[panels.field][1])
        view, rays = self.session.state.depth_display, panels.rays
        paths = rays.paths / [panels.solution.metres, 1]
        if view.rays:
            for path in paths[:: len(paths) // _MOST_RAYS + 1]:
                painter.curve(path[:, 0], path[:, 1], faded(HALO, 0.5), 0)
        if view.points:
            self._draw_dips(painter, panels)
        if selected := self.point_editor.selected:
            chosen = paths[[point in selected for point in panels.points]]
            for path in chosen[:: len(chosen) // _MOST_RAYS + 1]:
                painter.curve(path[:, 0], path[:, 1], SELECTED, 1, halo=True)

    def _draw_dips(self, painter: PlotPainter, panels: ModelPanels) -> None:
        frame, rays, metres = painter.frame, panels.rays, panels.solution.metres
        (x, z), dips = rays.paths[rays.arrived, -1].T, rays.dips[rays.arrived]
        centres = frame.pixel_x(x / metres) + 1j * frame.pixel_y(z)
        along = frame.pixel_x((x + np.cos(dips)) / metres) + 1j * frame.pixel_y(z + np.sin(dips))
        half = _DIP_PIXELS * (along - centres) / np.abs(along - centres)
        ends = zip((centres - half).tolist(), (centres + half).tolist(), strict=True)
        painter.lines([QLineF(a.real, a.imag, b.real, b.imag) for a, b in ends], "#101418", 1.5)

    def _text(self, panels: ModelPanels, value: float) -> str:
        return {
            ModelField.VELOCITY: self.session.velocity_text(value),
            ModelField.COVERAGE: f"{value:.0f} rays",
            ModelField.DIFFERENCE: f"{value:+.1f} %",
        }.get(panels.field, f"{value:z.3f}").replace("-", "−")


class DepthImagePane(ModelPlot):
    def __init__(self, session: Session, vti: bool) -> None:
        super().__init__(session, DepthViewModel.of(session).images[vti])
        self._vti = vti

    def placeholder_text(self) -> str:
        solution = self.view_model.solution
        if solution is None or self.session.tasks.label == INVERTING:
            return self.view_model.model_placeholder_text or "Building…"
        if solution.model_for(self._vti):
            return self.view_model.stack_placeholder_text
        if self._vti:
            return "This model is isotropic. Give ε or δ, and build again."
        return "The run was stopped before its isotropic twin was built."

    def outdated(self) -> str:
        stale = self.panel and self.view_model.outdated
        return "The stack is outdated: Ctrl+T" if stale else ""


class MisfitPane(Plot):
    whole_x = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, (0, 5), (0, 1), False)
        self.view_model = DepthViewModel.of(session)
        self.attach(self.view_model)
        self.view_model.changed.connect(self._update_limits)

    @property
    def _curves(self) -> list[tuple[TomographyResult, str]]:
        state, shown = self.session.state, self.view_model.solution
        other = state.models.get(state.depth_display.other)
        pairs = (
            (shown, self.theme.accent),
            (None if other is shown else other, self.theme.series[1]),
        )
        return [(solution, colour) for solution, colour in pairs if solution]

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("Iteration"), AxisLabel("Median residual (%)")

    def legend(self) -> Legend:
        return KeyLegend([(f"{each.misfits[-1]:.2g} %", colour) for each, colour in self._curves])

    def draw(self, painter: PlotPainter) -> None:
        if not self._curves:
            painter.placeholder(self.view_model.model_placeholder_text)
        for solution, colour in reversed(self._curves):
            painter.curve(np.arange(len(solution.misfits)), solution.misfits, colour)
            for iteration, misfit in enumerate(solution.misfits):
                painter.dot(iteration, misfit, 2.5, colour, colour)

    def _update_limits(self) -> None:
        if curves := [solution.misfits for solution, _ in self._curves]:
            top = max(*map(max, curves), 0.01)
            self.x_range.set_limits(-0.3, max(*map(len, curves), 5) - 0.7)
            self.y_range.set_limits(-0.03 * top, 1.05 * top)
