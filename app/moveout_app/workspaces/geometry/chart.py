"""The stacking chart: a row for each shot, with a mark at each of its receivers."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QMouseEvent

from moveout.data import Floats, Positions, significant
from moveout.display import Pixels
from moveout.display.geometry import LinePlan
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    Plot,
    PlotPainter,
    Readout,
    colour_table,
    faded,
)
from moveout_app.theme import HOVER, IMPOSSIBLE, SELECTED
from moveout_app.workspaces.geometry.view_model import GeometryViewModel

_COLOURS = "#123f9c #6f9bd8 #c4c8ce #e8896d #a3121f"  # Grey in the middle, to show on white.
_LARGEST_MARK = 9  # Pixels.
_FULL_COLOUR = 4  # Times the delay that three in four traces keep within.


class StackingChartPane(Plot):
    """A mark's colour is how late its first break is, against the others at that offset."""

    def __init__(self, session: Session) -> None:
        self.view_model = model = GeometryViewModel.of(session)
        super().__init__(session, (0, 1), (0, 1), downward=False)
        self._image, self._range = PanelImage(), 0.0
        self._delays: Floats | None = None
        self.attach(model)
        model.changed.connect(self._update)
        session.cursor.cdp_changed.connect(self.redraw)
        for axis in (self.x_range, self.y_range):
            session.cursor.zoom_reset.connect(axis.reset)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel.length("Distance along the line", self.session.unit), AxisLabel("Shot")

    def legend(self) -> Legend:
        size = f"{1000 * self._range:g} ms"
        return (
            ColourBar(_COLOURS, f"First break {size} early", f"{size} late")
            if self._range
            else None
        )

    def draw(self, painter: PlotPainter) -> None:
        model, frame = self.view_model, painter.frame
        if not (plan := model.plan):
            if model.why_no_plan:
                painter.placeholder(model.why_no_plan)
            return
        painter.band(model.shot + 1.5, model.shot + 0.5, faded(HOVER, 0.3))
        step = float(np.median(np.abs(np.diff(plan.distances[:1000], append=0))))
        sizes = step * frame.width / self.x_range.width, frame.height / self.y_range.width
        across, down = (min(max(size - 1, 2), _LARGEST_MARK) for size in sizes)
        key = plan, id(self._delays), self.theme
        self._image.dots(painter, key, lambda: self._marks(plan), (across, down))
        here = plan.used & (plan.trace_cdps == self.session.cursor.cdp)
        painter.points(plan.distances[here], plan.shots[here] + 1, 2, SELECTED, SELECTED)
        numbers = np.arange(len(plan.sources)) + 1
        painter.points(plan.source_distances, numbers, 1, self.theme.text, self.theme.text)
        for shot in {flag.shot for flag in model.flags}:
            painter.marker(plan.source_distances[shot], shot + 1, 4, IMPOSSIBLE, diamond=True)

    def readout_at(self, x: float, y: float) -> Readout | None:
        if not (plan := self.view_model.plan) or (row := self._row_at(plan, x, y)) is None:
            return None
        values = [plan.placed.records.name(int(plan.shots[row])), self.session.length_text(x)]
        values.append(f"CDP {plan.trace_cdps[row]}" if plan.used[row] else "not used")
        if self._delays is not None and np.isfinite(delay := self._delays[row]):
            values.append(f"first break {1000 * delay:+.1f} ms")
        return Crosshair(), values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        plan = self.view_model.plan
        if plan and (row := self._row_at(plan, *self.frame.to_data(pixel))) is not None:
            self.view_model.select(int(plan.shots[row]), follow=False)
            if plan.used[row]:
                self.session.cursor.go_to(plan.trace_cdps[row])

    def _row_at(self, plan: LinePlan, x: float, y: float) -> int | None:
        shot = min(max(round(y) - 1, 0), len(plan.sources) - 1)
        first, stop = np.searchsorted(plan.shots, [shot, shot + 1])
        return (
            int(first + np.abs(plan.distances[first:stop] - x).argmin()) if stop > first else None
        )

    def _marks(self, plan: LinePlan) -> tuple[Positions, Pixels]:
        delays = np.zeros(len(plan.shots)) if self._delays is None else self._delays
        levels = np.nan_to_num(127.5 * (1 + delays / (self._range or 1))).clip(0, 255)
        colours = colour_table(_COLOURS)[levels.astype(np.int64)]
        colours[np.isnan(delays)] = QColor(self.theme.window).rgb()
        return plan.distances + 1j * (plan.shots + 1), colours

    def _update(self) -> None:
        plan, found = self.view_model.plan, self.view_model.found.value
        self._delays, self._range = None, 0.0
        if plan and found and len(found.delays) == len(plan.shots):
            sizes = np.abs(found.delays[np.isfinite(found.delays)])
            if len(sizes):
                self._delays = found.delays
                self._range = significant(_FULL_COLOUR * np.quantile(sizes, 0.75), 1)
        if plan:
            places = np.append(plan.distances, plan.source_distances)
            margin = 0.02 * np.ptp(places) or 1
            self.x_range.set_limits(places.min() - margin, places.max() + margin)
            self.y_range.set_limits(0, len(plan.sources) + 1)
        self.refresh()
