"""How the misfit fell, for the model on show and the one that it is compared with."""

import numpy as np

from moveout.depth.tomography.solution import TomographyResult
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import inks
from moveout_app.views.depth_plot import follow_depth, lack_of_model
from moveout_app.views.legend import Key, Legend
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.sketch import Sketch


class MisfitPane(Plot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(Span(desk.document, 0, 5), Span(desk.document), False, whole_x=True)
        self.desk = desk
        follow_depth(self, desk)
        desk.depth.changed.connect(self._frame_curves)

    @property
    def _curves(self) -> list[tuple[TomographyResult, str]]:
        state, shown = self.desk.state, self.desk.depth.solution
        other = state.models.get(state.depth_display.other)
        pairs = (shown, inks().accent), (None if other is shown else other, inks().series[1])
        return [(solution, colour) for solution, colour in pairs if solution]

    def scales(self) -> tuple[Scale, Scale]:
        return Scale("Iteration"), Scale("Median residual (%)")

    def legend(self) -> Legend:
        return Key([(f"{each.misfits[-1]:.2g} %", colour) for each, colour in self._curves])

    def draw(self, sketch: Sketch) -> None:
        if not self._curves:
            sketch.hint(lack_of_model(self.desk))
        for solution, colour in reversed(self._curves):
            sketch.curve(np.arange(len(solution.misfits)), solution.misfits, colour)
            for iteration, misfit in enumerate(solution.misfits):
                sketch.dot(iteration, misfit, 2.5, colour, colour)

    def _frame_curves(self) -> None:
        if curves := [solution.misfits for solution, _ in self._curves]:
            top = max(*map(max, curves), 0.01)
            self.x_span.set_limits(-0.3, max(*map(len, curves), 5) - 0.7)
            self.y_span.set_limits(-0.03 * top, 1.05 * top)
