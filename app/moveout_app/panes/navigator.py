"""The line from end to end: fold, the grid, and picked CMPs, hollow if all automatic."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import MUTE, SELECTED, inks
from moveout_app.views.legend import Key, Legend
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.section_plot import cdp_at
from moveout_app.views.sketch import Sketch, faded


class NavigatorPane(Plot):
    def __init__(self, desk: Desk) -> None:
        folds = Span(desk.document, 0, 1.45 * desk.survey.index.folds.max())
        super().__init__(desk.cursor.cdps, folds, downward=False, whole_x=True)
        self.desk = desk
        desk.focus.changed.connect(self._follow)

    def _follow(self) -> None:
        if not self.desk.focus.editor.dragging:
            self.refresh()

    def scales(self) -> tuple[Scale, Scale]:
        return Scale("CDP"), Scale("Fold")

    def legend(self) -> Legend:
        picked = f"Picked ({len(self.desk.focus.editor.stored.cdps)})"
        return Key(
            [
                ("Fold", inks().rule),
                ("Grid", inks().faint),
                ("Current", inks().accent),
                (picked, SELECTED),
            ]
        )

    def draw(self, sketch: Sketch) -> None:
        index, state, colours = self.desk.survey.index, self.desk.state, inks()
        frame, cdp = sketch.frame, self.desk.cursor.cdp
        edges = np.linspace(frame.left, frame.right, int(frame.width) + 1)
        sketch.columns(index.folds_between(edges), colours.rule)
        first, last = index.span(cdp, state.conditioning.supergather)
        left, right = first - index.step / 2, last + index.step / 2
        corners = [frame.bottom, frame.top, frame.top, frame.bottom]
        sketch.area([left, left, right, right], corners, faded(colours.accent, 0.18))
        grid = {frame.across(at) // 3: frame.across(at) for at in self.desk.cursor.grid}.values()
        ticks = [QLineF(x, frame.height - 7, x, frame.height) for x in grid]
        sketch.lines(ticks, colours.faint, 1.2)
        sketch.upright(cdp, colours.accent, 2)
        picks = self.desk.focus.editor.stored
        muted = [*state.edits.top_mute.cdps, *state.edits.inner_mute.cdps]
        sketch.points(muted, [0.5 * frame.top] * len(muted), 4, MUTE, MUTE)
        for manual, fill_and_edge in (
            (False, (colours.paper, SELECTED)),
            (True, (SELECTED, SELECTED)),
        ):
            picked = [at for at in picks.cdps if picks[at].has_manual == manual]
            sketch.points(picked, [0.85 * frame.top] * len(picked), 4, *fill_and_edge)

    def hovered(self, pixel: QPointF | None) -> None:
        values = []
        if pixel is not None:
            cdp = cdp_at(self.desk, self.frame, pixel)
            count = len(self.desk.focus.editor.stored[cdp])
            values = [f"CDP {cdp}", f"fold {self.desk.survey.index.fold(cdp)}", f"picks {count}"]
        self.desk.cursor.point(Crosshair(), values)

    def grabbed(self, pixel: QPointF) -> bool:
        self.dragged(pixel)
        return True

    def dragged(self, pixel: QPointF) -> None:
        self.desk.cursor.go_to(cdp_at(self.desk, self.frame, pixel))
        self.hovered(pixel)
