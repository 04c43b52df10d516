"""The section before and after its phase correction, the phase itself, and one trace of each."""

import numpy as np

from moveout.display import Panel
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    KeyLegend,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    SectionPlot,
    TimePlot,
)
from moveout_app.workspaces.phase.view_model import PhaseViewModel

_CYCLIC = "CET-C6"


class _PhaseSectionPlot(SectionPlot):
    def __init__(self, session: Session) -> None:
        self.view_model = PhaseViewModel.of(session)
        super().__init__(session, self.view_model.result)
        self.marks_picks = False
        self.attach(self.view_model)

    @property
    def migrated(self) -> bool:
        return self.session.state.phase.from_image

    def placeholder_text(self) -> str:
        return self.view_model.placeholder_text

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (result := self.view_model.result.value) is None:
            return []
        degrees, uncertainty = (
            each.value_at(cdp, time) or 0.0 for each in (result.degrees, result.uncertainty)
        )
        values = [f"rotation {degrees:z.0f}°", f"confidence {1 - uncertainty:.0%}"]
        if self.view_model.untrusted and result.untrusted:
            values.append(f"untrusted estimate {result.untrusted.value_at(cdp, time) or 0:z.0f}°")
        return values


class PhaseSectionPane(_PhaseSectionPlot):
    def __init__(self, session: Session, corrected: bool) -> None:
        super().__init__(session)
        self._corrected = corrected

    @property
    def panel(self) -> Panel | None:
        if (result := self.view_model.result.value) is None:
            return None
        return result.after if self._corrected and not self.view_model.flipped else result.before

    def caption(self) -> str:
        if not self._corrected:
            return ""
        if self.view_model.flipped:
            return "As before (B flips back)"
        forced = self.session.state.phase.apply_untrusted and self.view_model.untrusted
        return "Rotated by an untrusted estimate" if forced else ""


class PhasePane(_PhaseSectionPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._degrees, self._uncertainty = PanelImage(), PanelImage()

    def caption(self) -> str:
        result = self.view_model.result.value
        if result is None or result.untrusted is None:
            return ""
        if not self.view_model.untrusted:
            return "No phase information"
        applied = self.session.state.phase.apply_untrusted
        return f"Not to be trusted{'' if applied else ', and not applied'}"

    def legend(self) -> Legend:
        high = "90°" if self.view_model.untrusted else "90°, faded if unsure"
        return ColourBar(_CYCLIC, "−90°", high)

    def draw_data(self, painter: PlotPainter) -> None:
        if untrusted := self.view_model.untrusted:
            self._degrees.cyclic(painter, untrusted, -90, 180, _CYCLIC)
        elif result := self.view_model.result.value:
            self._degrees.cyclic(painter, result.degrees, -90, 180, _CYCLIC)
            self._uncertainty.overlay(
                painter, result.uncertainty, f"#d8{self.theme.base[1:]}", sharp=False
            )


class PhaseTracesPane(TimePlot):
    def __init__(self, session: Session) -> None:
        self.view_model = PhaseViewModel.of(session)
        super().__init__(session, (-1.1, 1.1), self.view_model.result)
        self.attach(self.view_model)

    def x_label(self) -> AxisLabel:
        return AxisLabel("Amplitude")

    def placeholder_text(self) -> str:
        return self.view_model.placeholder_text

    def legend(self) -> Legend:
        return KeyLegend([("Before", self.theme.faint), ("After", self.theme.accent)])

    def readout_at(self, x: float, time: float) -> Readout:
        return Crosshair(time), []

    def draw_data(self, painter: PlotPainter) -> None:
        if result := self.view_model.result.value:
            time, frame, row = result.before.time, painter.frame, self.view_model.trace
            seen = slice(time.nearest(frame.top), time.nearest(frame.bottom) + 1)
            traces = np.array([panel.samples[row, seen] for panel in (result.before, result.after)])
            traces /= np.abs(traces).max() or 1
            for trace, colour in zip(traces, (self.theme.faint, self.theme.accent), strict=True):
                painter.thin_curve(trace, time.values[seen], colour)
