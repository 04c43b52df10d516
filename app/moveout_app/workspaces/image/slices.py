"""Cuts through the cubes: the image gather, the stack against velocity, and a time slice."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick, Samples
from moveout.display import Panel, TraceStyle, image_gather_panel, time_slice_panel
from moveout.migration.location import read_gathers
from moveout.velocity.snap import snap_to_peak
from moveout_app.document import Crosshair, PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PickPlot,
    Plot,
    PlotPainter,
    Readout,
    TraceImage,
    TracePlot,
    cdp_under,
)
from moveout_app.theme import PICK, SELECTED
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_PROMPT = "Point at the image to slice it at that time."


class ImageGatherPane(TracePlot):
    """Along the picks, or at the slider's velocity."""

    def __init__(self, session: Session) -> None:
        self.migration = MigrationAnalysis.of(session)
        self._gathers = PaneResult[Samples](session, self._request)
        self._sliced: tuple[Samples, object, Panel] | None = None
        offsets = (0, session.survey.index.offset_range(absolute=True)[1])
        super().__init__(session, self._gathers, offsets, self.migration)
        self.migration.changed.connect(self._gathers.refresh)
        self.attach(self.migration)

    @property
    def panel(self) -> Panel | None:
        analysis, gathers, cached = self.migration, self._gathers.value, self._sliced
        if gathers is None or analysis.cubes is None:
            return None
        plan, picks, index = analysis.cubes.plan, analysis.editor.picks, analysis.constant_index
        if cached is None or cached[0] is not gathers or cached[1] != (picks, index):
            panel = image_gather_panel(gathers, plan, self.session.cursor.cdp, picks, index)
            cached = self._sliced = gathers, (picks, index), panel
        return cached[2]

    def x_label(self) -> AxisLabel:
        return AxisLabel.length("Offset", self.session.unit)

    def placeholder_text(self) -> str:
        return self.migration.placeholder_text

    def _request(self) -> Request | None:
        if (cubes := self.migration.cubes) is None:
            return None
        place, offsets = cubes.plan.midpoint_index(self.session.cursor.cdp), cubes.plan.offsets
        self.x_range.set_limits(
            1.5 * offsets[0] - offsets[1] / 2, 1.5 * offsets[-1] - offsets[-2] / 2
        )
        return Request((cubes, place), read_gathers, cubes, place)


class FocusingPane(PickPlot):
    """Events are strongest at the velocity that focuses them."""

    def __init__(self, session: Session) -> None:
        self.migration = MigrationAnalysis.of(session)
        super().__init__(session, self.migration.spectra, self.migration)
        self.attach(self.migration)

    @property
    def panel(self) -> Panel | None:
        return self.migration.midpoint.focusing if self.migration.midpoint else None

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        midpoint, measure = self.migration.midpoint, self.session.state.migration.measure
        if midpoint is None:
            return click
        return snap_to_peak(midpoint.spectra, measure, click, time_reach, velocity_reach)


class TimeSlicePane(Plot):
    whole_x = True

    def __init__(self, session: Session) -> None:
        self.migration = MigrationAnalysis.of(session)
        super().__init__(session, session.cursor.cdps, self.migration.velocities, downward=False)
        self._image = TraceImage()
        self._slice = PaneResult[tuple[float, Panel]](session, self._request)
        self._slice.panes.add(self)
        self._slice.changed.connect(self.refresh)
        session.cursor.moved.connect(self._slice.refresh)
        self.migration.editor.changed.connect(self.refresh)
        self.migration.changed.connect(self._slice.refresh)
        self.migration.panes.add(self)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("CDP"), AxisLabel.velocity(self.session.unit)

    def legend(self) -> Legend:
        time, panel = self._slice.value or (0, None)
        bar = self._image.legend(panel, replace(self.display, style=TraceStyle.GREY))
        when = self.session.time_text(time)
        return replace(bar, low=f"At {when}   {bar.low}") if isinstance(bar, ColourBar) else bar

    def draw(self, painter: PlotPainter) -> None:
        analysis = self.migration
        if self._slice.value is None:
            painter.placeholder(analysis.placeholder_text or self._slice.error or _PROMPT)
            return
        (time, panel), picks = self._slice.value, analysis.editor.picks
        self._image.draw(painter, panel, replace(self.display, style=TraceStyle.GREY))
        if analysis.outdated:
            painter.dim()
        painter.vertical_line(self.session.cursor.cdp, SELECTED)
        velocities = np.array([picks[cdp].velocity(time) for cdp in picks.cdps])
        painter.curve(np.array(picks.cdps), velocities, PICK, 1.2, halo=True)

    def readout_at(self, x: float, velocity: float) -> Readout | None:
        if self._slice.value is None:
            return None
        crosshair = Crosshair(self._slice.value[0], velocity, cdp=cdp_under(self, x))
        return crosshair, [self.session.velocity_text(velocity)]

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        self.session.cursor.go_to(cdp_under(self, self.frame.to_data(pixel)[0]))

    def _request(self) -> Request | None:
        cubes, time = self.migration.cubes, self.session.cursor.time
        if cubes is None or time is None:
            return None
        return Request(cubes, time_slice_panel, cubes, cubes.plan.time.nearest(time))
