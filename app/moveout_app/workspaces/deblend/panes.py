"""A gather as blended and as separated, what was removed, and the spectrum before and after."""

from moveout.deblending.settings import GatherSort
from moveout.display import Panel
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    TimePlot,
)
from moveout_app.workspaces.deblend.view_model import DeblendViewModel

BLENDED, SEPARATED, REMOVED = range(3)
_NOT_BLENDED = "This line is not blended. See the Deblend menu for records, a demo and a trial."
NO_RECORDS = "Open blended records first."
_GATHERS = {GatherSort.RECEIVER: "receiver", GatherSort.CMP: "CMP"}


def ratio_text(decibels: float) -> str:
    return f"S/N {decibels:z.1f} dB".replace("-", "−")


class DeblendedPane(TimePlot):
    shows_cmp = False

    def __init__(self, session: Session, stage: int) -> None:
        self.view_model = DeblendViewModel.of(session)
        super().__init__(session, self.view_model.offsets, self.view_model.gathers)
        self._stage = stage
        self.attach(self.view_model, self.view_model.gathers)

    @property
    def panel(self) -> Panel | None:
        found = self.view_model.gathers.value
        return found.panels[self._stage] if found and self._stage < len(found.panels) else None

    def x_label(self) -> AxisLabel:
        return AxisLabel.length("Offset", self.session.unit)

    def placeholder_text(self) -> str:
        if not self.session.state.records:
            return _NOT_BLENDED if self._stage == BLENDED else NO_RECORDS
        if self.panel or not self.view_model.gathers.value:
            return ""
        quick = _GATHERS[self.session.state.deblending.works_on]
        return f"Preview a {quick} gather, or deblend the line to see this."

    def caption(self) -> str:
        if (found := self.view_model.gathers.value) is None:
            return ""
        if self._stage == REMOVED:
            return " ".join(found.warnings)
        names = found.title, "Result" if self.view_model.result else "Preview"
        ratio = [ratio_text(found.decibels[self._stage])] if found.decibels else []
        return "\n".join([names[self._stage], *ratio])

    def readout_at(self, x: float, time: float) -> Readout:
        amplitude = self.amplitude_at(x, time, digits=3)
        return Crosshair(time, offset=x), [f"offset {self.session.length_text(x)}", *amplitude]


class DeblendedSpectrumPane(TimePlot):
    def __init__(self, session: Session, stage: int) -> None:
        self.view_model = DeblendViewModel.of(session)
        super().__init__(session, session.cursor.velocities, self.view_model.spectra)
        self._stage, self._image = stage, PanelImage()
        self.attach(self.view_model, self.view_model.spectra)

    @property
    def panel(self) -> Panel | None:
        panels = self.view_model.spectra.value or []
        return panels[self._stage] if self._stage < len(panels) else None

    def x_label(self) -> AxisLabel:
        return AxisLabel.velocity(self.session.unit)

    def legend(self) -> Legend:
        colours = self.display.spectrum_colours
        return ColourBar(colours, "0", f"{self._top:.2f}") if self.panel else None

    def placeholder_text(self) -> str:
        if not self.session.state.records:
            return NO_RECORDS
        lacking = self.view_model.spectra.value and not self.panel
        return "Deblend the line to see this." if lacking else ""

    def readout_at(self, x: float, time: float) -> Readout:
        values = (panel.value_at(x, time) or 0 for panel in self.view_model.spectra.value or [])
        texts = [
            f"{name} {value:.2f}" for name, value in zip(("before", "after"), values, strict=False)
        ]
        return Crosshair(time, x), [self.session.velocity_text(x), *texts]

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(painter, panel, 0, self._top, self.display.spectrum_colours)

    @property
    def _top(self) -> float:
        return max(panel.percentile(99.9) for panel in self.view_model.spectra.value or [])
