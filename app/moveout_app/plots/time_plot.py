"""A plot down the shared time axis, with the shared crosshair."""

from typing import Any

from moveout_app.document import Crosshair, Session, VelocityAnalysis
from moveout_app.jobs import AsyncResult
from moveout_app.plots.horizons import draw_horizons_at_cmp
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.plots.plot import AxisLabel, Range, Readout
from moveout_app.plots.result_plot import ResultPlot
from moveout_app.theme import HOVER


class TimePlot(ResultPlot):
    """Time runs down. `analysis` has the picks that it shows: the stacking picks by default."""

    shows_cmp = True
    """Whether it is of the current CMP, and so has the horizons on it."""
    has_moveout = False

    def __init__(
        self,
        session: Session,
        x: Range,
        source: AsyncResult[Any] | None = None,
        analysis: VelocityAnalysis | None = None,
    ) -> None:
        super().__init__(session, x, session.cursor.times, source)
        self.analysis = analysis or session.stacking
        for changed in self.analysis.editor.changed, session.horizons.changed:
            changed.connect(self.redraw)
        session.depths.wells.changed.connect(self.redraw)

    @property
    def migrated(self) -> bool:
        return self.analysis.editor.migrated

    def draw_horizons(self, painter: PlotPainter) -> None:
        if self.shows_cmp:
            draw_horizons_at_cmp(painter, self.session, self.migrated, self.has_moveout)

    def x_label(self) -> AxisLabel:
        raise NotImplementedError

    def outdated(self) -> str:
        return self.analysis.outdated

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return self.x_label(), AxisLabel.time(self.session.scale.time)

    def draw_crosshair(self, painter: PlotPainter) -> None:
        if (time := self.session.cursor.crosshair.time) is not None:
            painter.horizontal_line(time, faded(HOVER, 0.75))


class TracePlot(TimePlot):
    """Traces against offset, as density or wiggles."""

    def __init__(
        self,
        session: Session,
        source: AsyncResult[Any],
        offsets: Range | None = None,
        analysis: VelocityAnalysis | None = None,
    ) -> None:
        super().__init__(session, offsets or session.cursor.offsets, source, analysis)

    def x_label(self) -> AxisLabel:
        name = "|Offset|" if self.display.absolute_offsets else "Offset"
        return AxisLabel.length(name, self.session.unit)

    def draw_overlay(self, painter: PlotPainter) -> None:
        if (offset := self.session.cursor.crosshair.offset) is not None:
            painter.vertical_line(offset, faded(HOVER, 0.75))

    def readout_at(self, x: float, time: float) -> Readout:
        offset = f"offset {self.session.length_text(x)}"
        return Crosshair(time, offset=x), [offset, *self.amplitude_at(x, time)]
