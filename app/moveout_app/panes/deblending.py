"""A gather as blended and as separated, what was removed, and the spectrum before and after."""

from functools import partial

from moveout.display.panel import Panel
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.views.colours import spectrum_map
from moveout_app.views.legend import ColourBar, Key, Legend
from moveout_app.views.picture import Picture
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch
from moveout_app.views.time_plot import TimePlot
from moveout_app.views.trace_picture import TracePicture

BLENDED, SEPARATED, REMOVED = range(3)
_NOT_BLENDED = "This line is not blended. See the Deblend menu for records, a demo and a trial."
_NO_RECORDS = "Open blended records first."
_TOO_SLOW = "Preview a receiver gather, or deblend the line to see this."


class DeblendedPane(TimePlot):
    def __init__(self, desk: Desk, stage: int) -> None:
        super().__init__(desk, desk.deblender.offsets, desk.deblender.gathers)
        self._stage, self._picture = stage, TracePicture()
        self.shown.connect(partial(desk.deblender.watch, id(self), False))

    @property
    def panel(self) -> Panel | None:
        found = self.desk.deblender.gathers.value
        return found.panels[self._stage] if found and self._stage < len(found.panels) else None

    def x_scale(self) -> Scale:
        return Scale.length("Offset", self.desk.unit)

    def legend(self) -> Legend:
        return self._picture.legend(self.panel, self.desk.state.display)

    def hint(self) -> str:
        if not self.desk.state.records:
            return _NOT_BLENDED if self._stage == BLENDED else _NO_RECORDS
        return _TOO_SLOW if self.desk.deblender.gathers.value and not self.panel else ""

    def remark(self) -> str:
        if (found := self.desk.deblender.gathers.value) is None:
            return ""
        if self._stage == REMOVED:
            return " ".join(found.warnings)
        names = found.title, "Result" if self.desk.deblender.result else "Preview"
        ratio = f": S/N {found.decibels[self._stage]:.1f} dB" if found.decibels else ""
        return names[self._stage] + ratio.replace("-", "−")

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        value = self.panel.value_at(x, time) if self.panel else None
        amplitude = [] if value is None else [f"amplitude {value:.3g}"]
        return Crosshair(time, offset=x), [f"offset {self.desk.length_text(x)}", *amplitude]

    def draw_data(self, sketch: Sketch) -> None:
        self._picture.traces(sketch, self.panel, self.desk.state.display)


class DeblendedSpectrumPane(TimePlot):
    def __init__(self, desk: Desk, stage: int) -> None:
        super().__init__(desk, desk.cursor.velocities, desk.deblender.spectra)
        self._stage, self._picture = stage, Picture()
        self.shown.connect(partial(desk.deblender.watch, id(self), True))

    @property
    def panel(self) -> Panel | None:
        panels = self.desk.deblender.spectra.value or []
        return panels[self._stage] if self._stage < len(panels) else None

    def x_scale(self) -> Scale:
        return Scale.velocity(self.desk.unit)

    def legend(self) -> Legend:
        colours = spectrum_map(self.desk.state.display)
        return ColourBar(colours, "0", f"{self._top:.2f}") if self.panel else Key(())

    def hint(self) -> str:
        if not self.desk.state.records:
            return _NO_RECORDS
        lacking = self.desk.deblender.spectra.value and not self.panel
        return "Deblend the line to see this." if lacking else ""

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        values = (panel.value_at(x, time) or 0 for panel in self.desk.deblender.spectra.value or [])
        texts = [
            f"{name} {value:.2f}" for name, value in zip(("before", "after"), values, strict=False)
        ]
        return Crosshair(time, x), [self.desk.velocity_text(x), *texts]

    def draw_data(self, sketch: Sketch) -> None:
        if panel := self.panel:
            self._picture.density(
                sketch, panel, 0, self._top, spectrum_map(self.desk.state.display)
            )

    @property
    def _top(self) -> float:
        return max(panel.size_at(99.9) for panel in self.desk.deblender.spectra.value or [])
