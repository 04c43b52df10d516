"""How the uncertainty is spread over the reflectors."""

import numpy as np

from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import inks
from moveout_app.views.cube_plot import follow_cubes, unit_of
from moveout_app.views.legend import Key, Legend
from moveout_app.views.measures import NAMES
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.sketch import Sketch, faded


class HistogramPane(Plot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(Span(desk.document), Span(desk.document, 0, 100), downward=False)
        self.desk = desk
        follow_cubes(self, desk)
        desk.imaging.maps.changed.connect(self._follow_maps)
        self._follow_maps()

    def scales(self) -> tuple[Scale, Scale]:
        quantity = self.desk.state.uncertainty_display.quantity
        name, size = unit_of(quantity, self.desk)
        return Scale(f"{quantity.title_text} on reflectors ({name})", size), Scale("Share (%)")

    def legend(self) -> Legend:
        names = "Conventional", NAMES[self.desk.state.uncertainty_display.weighted]
        return Key(list(zip(names, inks().series, strict=False)))

    def draw(self, sketch: Sketch) -> None:
        imaging = self.desk.imaging
        if (appraised := imaging.maps.value) is None:
            sketch.hint(imaging.lack_of_maps or "Mapping…")
            return
        both = appraised.comparison
        for each, colour in zip((both.conventional, both.weighted), inks().series, strict=False):
            edges, shares = each.histogram(both.top)
            outline = np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1)
            sketch.area(*outline, faded(colour, 0.25))
            sketch.curve(*outline, colour, 1.0)
        if limit := self.desk.state.uncertainty_display.limit:
            sketch.upright(limit, inks().warning, 2)
        if imaging.maps.pending or imaging.outdated:
            sketch.fill(faded(inks().paper, 0.65))

    def _follow_maps(self) -> None:
        if appraised := self.desk.imaging.maps.value:
            both = appraised.comparison
            peak = max(
                each.histogram(both.top)[1].max() for each in (both.conventional, both.weighted)
            )
            self.x_span.set_limits(0, both.top)
            self.y_span.set_limits(0, 1.08 * peak or 100)
        self.refresh()
