"""The point-spread function of the schedule, before or after deblending."""

from moveout.display import Panel
from moveout.workflows.point_spread import FLOOR_DB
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
from moveout_app.workspaces.deblend.panes import NO_RECORDS, ratio_text
from moveout_app.workspaces.deblend.view_model import DeblendViewModel


class PointSpreadPane(TimePlot):
    shows_cmp = False

    def __init__(self, session: Session, stage: int) -> None:
        self.view_model = DeblendViewModel.of(session)
        super().__init__(session, self.view_model.spread_offsets, self.view_model.spread)
        self._stage, self._image = stage, PanelImage()
        self.attach(self.view_model, self.view_model.spread)

    @property
    def panel(self) -> Panel | None:
        found = self.view_model.spread.value
        return found.panels[self._stage] if found else None

    def x_label(self) -> AxisLabel:
        return AxisLabel.length("Offset", self.session.unit)

    def legend(self) -> Legend:
        bar = ColourBar(self.display.spectrum_colours, f"−{-FLOOR_DB}", "0 dB")
        return bar if self.panel else None

    def placeholder_text(self) -> str:
        return "" if self.session.state.records else NO_RECORDS

    def caption(self) -> str:
        found = self.view_model.spread.value
        return ratio_text(found.spread.snr[self._stage]) if found else ""

    def readout_at(self, x: float, time: float) -> Readout:
        found, texts = self.view_model.spread.value, [f"offset {self.session.length_text(x)}"]
        for name, panel in zip(("before", "after"), found.panels if found else (), strict=False):
            if (level := panel.value_at(x, time)) is not None:
                under = "under " * (level < FLOOR_DB + 0.01)
                texts.append(f"{name} {under}{level:z.0f} dB".replace("-", "−"))
        return Crosshair(time, offset=x), texts

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(painter, panel, FLOOR_DB, 0, self.display.spectrum_colours)
