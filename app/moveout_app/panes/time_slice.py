"""The stack cube at the cursor's time, along the line and against velocity."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.display.panel import Panel, panel_of
from moveout.display.settings import TraceStyle
from moveout.migration.cubes import Cubes
from moveout.migration.image import time_slice
from moveout.runtime import Progress
from moveout_app.jobs.supplier import Call
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.theme import PICK, SELECTED, inks
from moveout_app.views.cube_plot import follow_cubes
from moveout_app.views.legend import ColourBar, Legend
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.section_plot import cdp_at
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_picture import TracePicture
from moveout_app.views.watch import Watch


class TimeSlicePane(Plot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.cursor.cdps, desk.imaging.velocities, downward=False, whole_x=True)
        self.desk, self._picture = desk, TracePicture()
        self._slice = Watch[tuple[float, Panel]](desk)
        self._slice.serve(self, self._ask)
        self._slice.changed.connect(self.refresh)
        desk.cursor.moved.connect(self._slice.refresh)
        desk.imaging.editor.changed.connect(self.refresh)
        follow_cubes(self, desk, self._slice.refresh)

    def scales(self) -> tuple[Scale, Scale]:
        return Scale("CDP"), Scale.velocity(self.desk.unit)

    def legend(self) -> Legend:
        time, panel = self._slice.value or (0, None)
        bar = self._picture.legend(panel, replace(self.desk.state.display, style=TraceStyle.GREY))
        return (
            replace(bar, low=f"At {time:.3f} s   {bar.low}") if isinstance(bar, ColourBar) else bar
        )

    def draw(self, sketch: Sketch) -> None:
        imaging, colours = self.desk.imaging, inks()
        if self._slice.value is None:
            hint = (
                imaging.lack or self._slice.error or "Point at the image to slice it at that time."
            )
            sketch.hint(hint)
            return
        (time, panel), picks = self._slice.value, imaging.editor.picks
        self._picture.traces(sketch, panel, replace(self.desk.state.display, style=TraceStyle.GREY))
        if imaging.outdated:
            sketch.fill(faded(colours.paper, 0.65))
        sketch.upright(self.desk.cursor.cdp, SELECTED)
        velocities = np.array([picks[cdp].velocity(time) for cdp in picks.cdps])
        sketch.curve(np.array(picks.cdps), velocities, PICK, 1.2, halo=True)

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is None or self._slice.value is None:
            self.desk.cursor.point(Crosshair())
            return
        velocity, cdp = self.frame.data(pixel)[1], cdp_at(self.desk, self.frame, pixel)
        at = Crosshair(self._slice.value[0], velocity, cdp=cdp)
        self.desk.cursor.point(at, [self.desk.velocity_text(velocity)])

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        self.desk.cursor.go_to(cdp_at(self.desk, self.frame, pixel))

    def _ask(self) -> Call | None:
        cubes, time = self.desk.imaging.cubes, self.desk.cursor.time
        if cubes is None or time is None:
            return None
        return Call(cubes, _compute, (cubes, cubes.plan.time.nearest(time)))


def _compute(cubes: Cubes, sample: int, progress: Progress) -> tuple[float, Panel]:
    plan = cubes.plan
    time, cdps = plan.time.start + sample * plan.time.step, plan.cdps.astype(float)
    return time, panel_of(time_slice(cubes, time, progress), cdps, plan.velocity, cdps[1] - cdps[0])
