"""The line from end to end: fold, the grid, and picked CMPs, hollow if all automatic."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from moveout_app.document import AxisRange, Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    KeyLegend,
    Legend,
    Plot,
    PlotPainter,
    Readout,
    cdp_under,
    faded,
)
from moveout_app.theme import MUTE, SELECTED, theme_colours


class NavigatorPane(Plot):
    def __init__(self, session: Session) -> None:
        folds = AxisRange(session.document, 0, 1.45 * session.survey.index.folds.max())
        super().__init__(session, session.cursor.cdps, folds, downward=False, whole_x=True)
        session.picks_changed.connect(self._on_picks_changed)

    def _on_picks_changed(self) -> None:
        if not self.session.active.editor.dragging:
            self.refresh()

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel("Fold")

    def legend(self) -> Legend:
        picked = f"Picked ({len(self.session.active.editor.stored.cdps)})"
        return KeyLegend(
            [
                ("Fold", theme_colours().border),
                ("Grid", theme_colours().faint),
                ("Current", theme_colours().accent),
                (picked, SELECTED),
            ]
        )

    def draw(self, painter: PlotPainter) -> None:
        index, state, colours = self.session.survey.index, self.session.state, theme_colours()
        frame, cdp = painter.frame, self.session.cursor.cdp
        edges = np.linspace(frame.left, frame.right, int(frame.width) + 1)
        painter.columns(index.folds_between(edges), colours.border)
        first, last = index.span(cdp, state.conditioning.supergather)
        left, right = first - index.step / 2, last + index.step / 2
        corners = [frame.bottom, frame.top, frame.top, frame.bottom]
        painter.area([left, left, right, right], corners, faded(colours.accent, 0.18))
        grid = {
            frame.pixel_x(at) // 3: frame.pixel_x(at) for at in self.session.cursor.grid
        }.values()
        ticks = [QLineF(x, frame.height - 7, x, frame.height) for x in grid]
        painter.lines(ticks, colours.faint, 1.2)
        painter.vertical_line(cdp, colours.accent, 2)
        picks = self.session.active.editor.stored
        muted = [*state.edits.top_mute.cdps, *state.edits.inner_mute.cdps]
        painter.points(muted, [0.5 * frame.top] * len(muted), 4, MUTE, MUTE)
        for manual, fill_and_edge in (
            (False, (colours.base, SELECTED)),
            (True, (SELECTED, SELECTED)),
        ):
            picked = [at for at in picks.cdps if picks[at].has_manual == manual]
            painter.points(picked, [0.85 * frame.top] * len(picked), 4, *fill_and_edge)

    def readout_at(self, x: float, _fold: float) -> Readout:
        cdp = cdp_under(self, x)
        fold, picks = self.session.survey.index.fold(cdp), self.session.active.editor.stored[cdp]
        return Crosshair(), [f"CDP {cdp}", f"fold {fold}", f"picks {len(picks)}"]

    def drag_started(self, pixel: QPointF) -> bool:
        self.drag_moved(pixel)
        return True

    def drag_moved(self, pixel: QPointF) -> None:
        self.session.cursor.go_to(cdp_under(self, self.frame.to_data(pixel)[0]))
        self.hovered(pixel)
