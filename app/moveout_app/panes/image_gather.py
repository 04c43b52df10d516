"""The image gather at the current CMP, along the picks or at the slider's velocity."""

import numpy as np

from moveout.data import Samples
from moveout.display.panel import Panel, panel_of
from moveout.migration.image import slice_along
from moveout.migration.location import read_gathers
from moveout_app.jobs.supplier import Call
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.views.cube_plot import follow_cubes
from moveout_app.views.plot import Scale
from moveout_app.views.trace_plot import TracePlot
from moveout_app.views.watch import Watch


class ImageGatherPane(TracePlot):
    def __init__(self, desk: Desk) -> None:
        self._gathers = Watch[Samples](desk)
        self._sliced: tuple[Samples, object, Panel] | None = None
        offsets = Span(desk.document, 0, desk.survey.index.offset_range(absolute=True)[1])
        super().__init__(desk, self._gathers, offsets, desk.imaging)
        self._gathers.serve(self, self._ask)
        follow_cubes(self, desk, self._follow_cubes)

    @property
    def panel(self) -> Panel | None:
        imaging, gathers, known = self.desk.imaging, self._gathers.value, self._sliced
        if gathers is None or imaging.cubes is None:
            return None
        plan, picks = imaging.cubes.plan, imaging.editor.picks
        if known is None or known[0] is not gathers or known[1] != (picks, imaging.film):
            if imaging.film is None and picks.cdps:
                velocity = picks.velocity_at(self.desk.cursor.cdp, plan.time.values)
                samples = slice_along(
                    gathers, plan.velocity, np.tile(velocity, (len(plan.offsets), 1))
                )
            else:
                samples = gathers[len(gathers) // 2 if imaging.film is None else imaging.film]
            panel = panel_of(
                samples, plan.offsets, plan.time, float(np.median(np.diff(plan.offsets)))
            )
            known = self._sliced = gathers, (picks, imaging.film), panel
        return known[2]

    def x_scale(self) -> Scale:
        return Scale.length("Offset", self.desk.unit)

    def hint(self) -> str:
        return self.desk.imaging.lack

    def _ask(self) -> Call | None:
        if (cubes := self.desk.imaging.cubes) is None:
            return None
        place, offsets = cubes.plan.place(self.desk.cursor.cdp), cubes.plan.offsets
        self.x_span.set_limits(
            1.5 * offsets[0] - offsets[1] / 2, 1.5 * offsets[-1] - offsets[-2] / 2
        )
        return Call((cubes, place), read_gathers, (cubes, place))

    def _follow_cubes(self) -> None:
        self._gathers.refresh()
        self.refresh()
