"""The stack cube at the current CMP, against velocity: events are strongest where they focus."""

from moveout.data import Pick
from moveout.velocity.snap import snap_to_peak
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.views.cube_plot import follow_cubes
from moveout_app.views.legend import Legend
from moveout_app.views.measures import read_out
from moveout_app.views.pick_plot import PickPlot
from moveout_app.views.sketch import Sketch
from moveout_app.views.trace_picture import TracePicture


class FocusingPane(PickPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.imaging.spectra, desk.imaging)
        self._picture = TracePicture()
        follow_cubes(self, desk)

    def legend(self) -> Legend:
        located = self.desk.imaging.located
        return self._picture.legend(located.focusing if located else None, self.desk.state.display)

    def draw_data(self, sketch: Sketch) -> None:
        if located := self.desk.imaging.located:
            self._picture.traces(sketch, located.focusing, self.desk.state.display)

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        return Crosshair(time, velocity=x), read_out(self.desk, self.bench, x, time)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        located, measure = self.desk.imaging.located, self.desk.state.migration.measure
        if located is None:
            return click
        return snap_to_peak(located.spectra, measure, click, time_reach, velocity_reach)
