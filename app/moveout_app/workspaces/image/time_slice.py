"""The stack cube at the cursor's time, along the line and against velocity."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.display import Panel, TraceStyle, time_slice_panel
from moveout_app.document import Crosshair, PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    Plot,
    PlotPainter,
    Readout,
    TraceImage,
    cdp_under,
)
from moveout_app.theme import PICK, SELECTED
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_PROMPT = "Point at the image to slice it at that time."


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
        return (
            replace(bar, low=f"At {time:.3f} s   {bar.low}") if isinstance(bar, ColourBar) else bar
        )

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
