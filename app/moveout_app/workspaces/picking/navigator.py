"""The line from end to end: fold, the grid, and picked CMPs, hollow if all automatic."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from moveout.preprocess import Muting
from moveout_app.document import Crosshair, Session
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
from moveout_app.theme import MUTE, SELECTED


class NavigatorPane(Plot):
    whole_x = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.cursor.cdps, (0, 1), downward=False)
        self._update_limits()
        session.document.survey_changed.connect(self._update_limits)
        session.picks_changed.connect(self._on_picks_changed)

    def _update_limits(self) -> None:
        self.y_range.set_limits(0, 1.45 * self.session.survey.index.folds.max())

    def _on_picks_changed(self) -> None:
        if not self.session.active.editor.dragging:
            self.refresh()

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel("Fold")

    def legend(self) -> Legend:
        picked = f"Picked ({len(self.session.active.editor.stored.cdps)})"
        colours = self.theme.border, self.theme.faint, self.theme.accent, SELECTED
        return KeyLegend(list(zip(("Fold", "Grid", "Current", picked), colours, strict=True)))

    def draw(self, painter: PlotPainter) -> None:
        index, state, colours = self.session.survey.index, self.session.state, self.theme
        frame, cdp = painter.frame, self.session.cursor.cdp
        edges = np.linspace(frame.left, frame.right, int(frame.width) + 1)
        painter.columns(index.folds_between(edges), colours.border)
        first, last = index.span(cdp, state.preprocessing.supergather)
        left, right = first - index.step / 2, last + index.step / 2
        corners = [frame.bottom, frame.top, frame.top, frame.bottom]
        painter.area([left, left, right, right], corners, faded(colours.accent, 0.18))
        grid = frame.pixel_x(np.array(self.session.active.grid, float)).tolist()
        grid = {x // 3: x for x in grid}.values()  # At most one tick in three pixels.
        ticks = [QLineF(x, frame.height - 7, x, frame.height) for x in grid]
        painter.lines(ticks, colours.faint, 1.2)
        painter.vertical_line(cdp, colours.accent, 2)
        picks = self.session.active.editor.stored
        muting = state.preprocessing.get(Muting)
        muted = [*muting.top.cdps, *muting.inner.cdps]
        painter.points(muted, [0.5 * frame.top] * len(muted), 4, MUTE, MUTE)
        for manual, fill in ((False, colours.base), (True, SELECTED)):
            picked = [at for at in picks.cdps if picks[at].has_manual == manual]
            painter.points(picked, [0.85 * frame.top] * len(picked), 4, fill, SELECTED)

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
