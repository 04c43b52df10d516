"""The section before and after its phase correction, the phase itself, and one trace of each."""

import numpy as np

from moveout.display.panel import Panel
from moveout.phase.estimate import NO_INFORMATION
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import inks
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.phase_plot import follow_phase, trace_here
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Scale
from moveout_app.views.section_plot import SectionPlot
from moveout_app.views.sketch import Sketch
from moveout_app.views.time_plot import TimePlot
from moveout_app.views.trace_picture import TracePicture

_CYCLIC = "CET-C6"


class _PhaseSection(SectionPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.phase.result)
        self.marks_picks = False
        follow_phase(self, desk)

    def hint(self) -> str:
        return self.desk.phase.lack

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (result := self.desk.phase.result.value) is None:
            return []
        degrees, doubt = (
            each.value_at(cdp, time) or 0.0 for each in (result.degrees, result.doubt)
        )
        return [f"rotation {degrees:z.0f}°", f"confidence {1 - doubt:.0%}"]


class PhaseSectionPane(_PhaseSection):
    def __init__(self, desk: Desk, corrected: bool) -> None:
        super().__init__(desk)
        self._corrected, self._picture = corrected, TracePicture()

    @property
    def panel(self) -> Panel | None:
        if (result := self.desk.phase.result.value) is None:
            return None
        return result.after if self._corrected and not self.desk.phase.flipped else result.before

    def remark(self) -> str:
        return "As before (B flips back)" if self._corrected and self.desk.phase.flipped else ""

    def legend(self) -> Legend:
        return self._picture.legend(self.panel, self.desk.state.display)

    def draw_data(self, sketch: Sketch) -> None:
        self._picture.traces(sketch, self.panel, self.desk.state.display)


class PhasePane(_PhaseSection):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._degrees, self._doubt = Picture(), Picture()

    def remark(self) -> str:
        result = self.desk.phase.result.value
        return NO_INFORMATION if result and not result.corrected.estimate.informative else ""

    def legend(self) -> Legend:
        return ColourBar(_CYCLIC, "−90°", "90°, faded if unsure")

    def draw_data(self, sketch: Sketch) -> None:
        if result := self.desk.phase.result.value:
            self._degrees.cyclic(sketch, result.degrees, -90, 180, _CYCLIC)
            self._doubt.veil(sketch, result.doubt, f"#d8{inks().paper[1:]}", sharp=False)


class PhaseTracesPane(TimePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, Span(desk.document, -1.1, 1.1), desk.phase.result)
        follow_phase(self, desk)

    def x_scale(self) -> Scale:
        return Scale("Amplitude")

    def hint(self) -> str:
        return self.desk.phase.lack

    def legend(self) -> Legend:
        return Key([("Before", inks().faint), ("After", inks().accent)])

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        return Crosshair(time), []

    def draw_data(self, sketch: Sketch) -> None:
        if result := self.desk.phase.result.value:
            time, frame, row = result.before.time, sketch.frame, trace_here(self.desk)
            seen = slice(time.nearest(frame.top), time.nearest(frame.bottom) + 1)
            traces = np.array([panel.samples[row, seen] for panel in (result.before, result.after)])
            traces /= np.abs(traces).max() or 1
            for trace, colour in zip(traces, (inks().faint, inks().accent), strict=True):
                sketch.trace(trace, time.values[seen], colour)
