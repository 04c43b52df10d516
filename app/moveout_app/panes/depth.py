"""The depth model with its reflection points and rays, and the images made in it."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QRect

from moveout.display.settings import ModelField
from moveout_app.state.depth import INVERTING, Traced
from moveout_app.state.desk import Desk
from moveout_app.theme import HALO, SELECTED
from moveout_app.views.colours import RED_BLUE
from moveout_app.views.depth_plot import (
    DepthPlot,
    ShadedPicture,
    StripChoice,
    lack_of_model,
    lack_of_stack,
)
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_picture import TracePicture

_FIELDS = {
    ModelField.VELOCITY: ("Velocity", "CET-R2"),
    ModelField.COVERAGE: ("Coverage", "CET-L17"),
    ModelField.EPSILON: ("ε", "CET-L17"),
    ModelField.DELTA: ("δ", "CET-L17"),
    ModelField.DIFFERENCE: ("Difference", RED_BLUE),
}
_MOST_RAYS, _DIP_PIXELS = 200, 4


class ModelPane(DepthPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.depth.traced)
        self._picture = ShadedPicture()
        self.choice = StripChoice(self, desk, "field", {k: v[0] for k, v in _FIELDS.items()})
        desk.points.changed.connect(self.redraw)

    def share_strip(self, strip: QRect) -> QRect:
        return self.choice.take_from(strip)

    def hint(self) -> str:
        return lack_of_model(self.desk)

    def remark(self) -> str:
        state, solution = self.desk.state, self.desk.depth.solution
        if solution is None or self.desk.tasks.label == INVERTING:
            return ""
        if self.choice.value == ModelField.DIFFERENCE:
            other = state.depth_display.other
            return f"Against {other}" if other else "Choose a model to compare with."
        finding = {"threshold": None, "every": None}
        same = replace(solution.settings, **finding) == replace(state.tomography, **finding)  # type: ignore[arg-type]
        current = same and solution.points == state.points
        return "" if current else "Built with other points or parameters: Ctrl+M builds again"

    def legend(self) -> Legend:
        if not (traced := self.desk.depth.traced.value):
            return Key(())
        low, high = (self._text(traced, end) for end in (traced.shaded.low, traced.shaded.high))
        return ColourBar(_FIELDS[traced.field][1], low.split()[0], high)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        traced = self.desk.depth.traced.value
        if traced is None or (value := traced.shaded.panel.value_at(cdp, depth)) is None:
            return []
        doubt = traced.shaded.doubt and traced.shaded.doubt.value_at(cdp, depth)
        return [self._text(traced, value), *["no rays here"] * ((doubt or 0) > 0.5)]

    def draw_data(self, sketch: Sketch) -> None:
        if not (traced := self.desk.depth.traced.value):
            return
        self._picture.draw(sketch, traced.shaded, _FIELDS[traced.field][1])
        view, rays, selected = self.desk.state.depth_display, traced.rays, self.desk.points.selected
        paths = rays.paths / [traced.solution.metres, 1]
        if view.rays:
            for path in paths[:: len(paths) // _MOST_RAYS + 1]:
                sketch.curve(path[:, 0], path[:, 1], faded(HALO, 0.5), 0)
        if view.points:
            self._draw_dips(sketch, traced)
        if selected:
            chosen = paths[[point in selected for point in traced.points]]
            for path in chosen[:: len(chosen) // _MOST_RAYS + 1]:
                sketch.curve(path[:, 0], path[:, 1], SELECTED, 1, halo=True)

    def _draw_dips(self, sketch: Sketch, traced: Traced) -> None:
        frame, rays, metres = sketch.frame, traced.rays, traced.solution.metres
        (x, z), dips = rays.paths[rays.arrived, -1].T, rays.dips[rays.arrived]
        centres = frame.across(x / metres) + 1j * frame.down(z)
        along = frame.across((x + np.cos(dips)) / metres) + 1j * frame.down(z + np.sin(dips))
        half = _DIP_PIXELS * (along - centres) / np.abs(along - centres)
        ends = zip((centres - half).tolist(), (centres + half).tolist(), strict=True)
        sketch.lines([QLineF(a.real, a.imag, b.real, b.imag) for a, b in ends], "#101418", 1.5)

    def _text(self, traced: Traced, value: float) -> str:
        return {
            ModelField.VELOCITY: self.desk.velocity_text(value),
            ModelField.COVERAGE: f"{value:.0f} rays",
            ModelField.DIFFERENCE: f"{value:+.1f} %",
        }.get(traced.field, f"{value:z.3f}").replace("-", "−")


class DepthImagePane(DepthPlot):
    def __init__(self, desk: Desk, vti: bool) -> None:
        self._image = desk.depth.images[vti]
        super().__init__(desk, self._image)
        self._vti, self._traces = vti, TracePicture()

    def hint(self) -> str:
        solution = self.desk.depth.solution
        if solution is None or self.desk.tasks.label == INVERTING:
            return lack_of_model(self.desk) or "Building…"
        if solution.model_for(self._vti):
            return lack_of_stack(self.desk)
        if self._vti:
            return "This model is isotropic. Give ε or δ, and build again."
        return "The run was stopped before its isotropic twin was built."

    def outdated(self) -> str:
        stale = self._image.value and self.desk.depth.outdated
        return "The stack is outdated: Ctrl+T" if stale else ""

    def legend(self) -> Legend:
        return self._traces.legend(self._image.value, self.desk.state.display)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        value = self._image.value.value_at(cdp, depth) if self._image.value else None
        return [] if value is None else [f"amplitude {value:.4g}"]

    def draw_data(self, sketch: Sketch) -> None:
        self._traces.traces(sketch, self._image.value, self.desk.state.display)
