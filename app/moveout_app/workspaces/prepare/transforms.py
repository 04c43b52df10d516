"""The gather's amplitude spectrum, f-k spectrum and Radon transform, with their filters' edges."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moveout.data import significant
from moveout.display import Panel
from moveout.display.steps import FK_DECIBELS
from moveout.preprocess import Demultiple
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.fk import Fk
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    KeyLegend,
    Legend,
    PanelImage,
    Plot,
    PlotPainter,
    Readout,
    ResultPlot,
    TimePlot,
)
from moveout_app.workspaces.prepare.handles import Handle, HandlePlot
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_DECIBELS = 60
_CYCLES_A_WINDOW = 6  # The top of the band that is first shown, where Nyquist lies far above it.


class AmplitudePane(HandlePlot):
    def __init__(self, session: Session) -> None:
        self.view_model = PrepareViewModel.of(session)
        Plot.__init__(
            self, session, (0, 0.5 / session.survey.time.step), (-_DECIBELS, 3), downward=False
        )
        if session.scale.time.in_milliseconds:
            self.x_range.set_home(0, _CYCLES_A_WINDOW / session.state.scan.window)
        self.attach(self.view_model, self.view_model.gathers)
        self.view_model.gathers.changed.connect(self.redraw)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("Frequency (Hz)"), AxisLabel("dB")

    def legend(self) -> Legend:
        return KeyLegend([("Before", self.theme.faint), ("After", self.theme.accent)])

    def handles(self) -> Sequence[Handle]:
        band, on = self.view_model.shown(Bandpass), bool(self.view_model.steps.running(Bandpass))
        ys = np.array(self.y_range.limits)
        return [
            Handle(np.full(2, band.low), ys, lambda f, _: replace(band, low=significant(f)), on),
            Handle(
                np.full(2, min(band.high, self.x_range.limits[1])),
                ys,
                lambda f, _: replace(band, high=significant(f)),
                on,
            ),
        ]

    def draw(self, painter: PlotPainter) -> None:
        if found := self.view_model.gathers.value:
            for decibels, colour in zip(
                found.spectra, (self.theme.faint, self.theme.accent), strict=True
            ):
                painter.thin_curve(found.hertz, decibels.clip(-2 * _DECIBELS), colour)
        self.draw_handles(painter)

    def readout_at(self, hertz: float, _decibels: float) -> Readout:
        found, texts = self.view_model.gathers.value, [f"{hertz:.1f} Hz"]
        for name, spectrum in zip(
            ("before", "after"), found.spectra if found else (), strict=False
        ):
            texts += [f"{name} {np.interp(hertz, found.hertz, spectrum):.0f} dB"] if found else []
        return Crosshair(), texts


class FkPane(HandlePlot, ResultPlot):
    def __init__(self, session: Session) -> None:
        self.view_model, self._image = PrepareViewModel.of(session), PanelImage()
        self._fitted = False
        hertz = 0, 0.5 / session.survey.time.step
        ResultPlot.__init__(self, session, (-0.01, 0.01), hertz, self.view_model.fk)
        self.attach(self.view_model, self.view_model.fk)
        self.view_model.fk.changed.connect(self._update_limits)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        unit = self.session.unit
        prefix, size = ("", 1.0) if self.session.scale.has_short_spread else ("k", 1e-3)
        return AxisLabel(f"k (1/{prefix}{unit})", size / unit.metres), AxisLabel("f (Hz)")

    def legend(self) -> Legend:
        return ColourBar(self.display.spectrum_colours, f"−{FK_DECIBELS:g}", "0 dB")

    def handles(self) -> Sequence[Handle]:
        fan, on = self.view_model.shown(Fk), bool(self.view_model.steps.running(Fk))
        k = np.array([self.x_range.limits[0], 0, self.x_range.limits[1]])
        return [
            Handle(
                k,
                np.abs(k) * fan.reject,
                lambda at, f: replace(fan, reject=significant(f / abs(at))),
                on,
            ),
            Handle(
                k,
                np.abs(k) * fan.keep,
                lambda at, f: replace(fan, keep=significant(f / abs(at))),
                on,
            ),
        ] * bool(self.panel)

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(painter, panel, 0, FK_DECIBELS, self.display.spectrum_colours)

    def draw_overlay(self, painter: PlotPainter) -> None:
        self.draw_handles(painter)

    def readout_at(self, wavenumber: float, hertz: float) -> Readout:
        velocity = [self.session.velocity_text(hertz / abs(wavenumber))] if wavenumber else []
        return Crosshair(), [f"{hertz:.1f} Hz", *velocity]

    def _update_limits(self) -> None:
        if panel := self.panel:
            self.x_range.set_limits(panel.positions[0], -panel.positions[0])
            if not self._fitted:  # To the band, once: the user may zoom out.
                self._fitted = True
                top = panel.time.values[panel.samples.mean(axis=0) > 1].max(initial=0)
                self.y_range.set_range(0, 1.2 * top or self.y_range.limits[1])


class RadonPane(HandlePlot, TimePlot):
    def __init__(self, session: Session) -> None:
        self.view_model, self._image = PrepareViewModel.of(session), PanelImage()
        most = self.view_model.shown(Demultiple).most
        TimePlot.__init__(self, session, (-most / 6, most), self.view_model.radon)
        self.attach(self.view_model, self.view_model.radon)
        self.view_model.radon.changed.connect(self._update_limits)

    @property
    def panel(self) -> Panel | None:
        return found.panel if (found := self.view_model.radon.value) else None

    def x_label(self) -> AxisLabel:
        return AxisLabel("Moveout (ms)", 0.001)

    def legend(self) -> Legend:
        return ColourBar(self.display.spectrum_colours, "weak", "strong") if self.panel else None

    def placeholder_text(self) -> str:
        return "" if self.view_model.shown(Demultiple).picks.cdps else "Pick the primaries first."

    def handles(self) -> Sequence[Handle]:
        if not (found := self.view_model.radon.value):
            return []
        step, times, reach = self.view_model.shown(Demultiple), found.panel.time.values, found.reach

        def cutting(moveout: float, time: float) -> Demultiple:
            return replace(step, cut=significant(moveout / np.interp(time, times, reach)))

        every, on = len(times) // 100 + 1, bool(self.view_model.steps.running(Demultiple))
        return [
            Handle((step.cut * reach[::every]).clip(max=2 * step.most), times[::every], cutting, on)
        ]

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            self._image.density(
                painter, panel, 0, panel.percentile(99.5), self.display.spectrum_colours
            )

    def draw_overlay(self, painter: PlotPainter) -> None:
        self.draw_handles(painter)

    def readout_at(self, moveout: float, time: float) -> Readout:
        return Crosshair(time), [f"moveout {self.session.scale.time.shift(moveout)}"]

    def _update_limits(self) -> None:
        if panel := self.panel:
            self.x_range.set_limits(panel.positions[0], panel.positions[-1])
