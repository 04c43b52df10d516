"""Elevations and statics, station by station. A click goes to the CMP there."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QMouseEvent

from moveout.data import Floats
from moveout.display.stations import StationProfile
from moveout_app.document import Crosshair, Session
from moveout_app.plots import AxisLabel, KeyLegend, Legend, Plot, PlotPainter, Readout, faded
from moveout_app.theme import SELECTED
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_ADVICE = "See “Preparing field data” in the manual."


class StationPlot(Plot):
    def __init__(self, session: Session) -> None:
        self.view_model = PrepareViewModel.of(session)
        super().__init__(session, self.view_model.distances, (0, 1), downward=False)
        self.attach(self.view_model, self.view_model.stations)
        self.view_model.stations.changed.connect(self._update_limits)
        session.document.changed.connect(self._update_limits)

    @property
    def profile(self) -> StationProfile | None:
        found = self.view_model.stations.value
        return found if isinstance(found, StationProfile) else None

    def y_label(self) -> AxisLabel:
        raise NotImplementedError

    def values(self, profile: StationProfile) -> Floats | str:
        """All that must fit on the axis, or else why there is nothing to show."""
        raise NotImplementedError

    def draw_values(self, painter: PlotPainter, profile: StationProfile) -> None:
        raise NotImplementedError

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel.length("Distance", self.session.unit), self.y_label()

    def draw(self, painter: PlotPainter) -> None:
        if isinstance(found := self.view_model.stations.value, str):
            painter.placeholder(f"No stations: {found}. {_ADVICE}")
        elif found and isinstance(why := self.values(found), str):
            painter.placeholder(why)
        elif found:
            here = np.interp(self.session.cursor.cdp, found.cdps, found.midpoints)
            painter.vertical_line(float(here), faded(SELECTED, 0.9))
            self.draw_values(painter, found)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if profile := self.profile:
            nearest = np.abs(profile.midpoints - self.frame.to_data(pixel)[0]).argmin()
            self.session.cursor.go_to(profile.cdps[nearest])

    def readout_at(self, x: float, _y: float) -> Readout | None:
        if not (profile := self.profile):
            return None
        texts = [self.session.length_text(x)]
        digits = 1 + self.session.scale.time.in_milliseconds
        for name, kind in (("source", profile.is_source), ("receiver", ~profile.is_source)):
            n = np.flatnonzero(kind)[np.abs(profile.distances[kind] - x).argmin()]
            field, residual = 1000 * profile.field[n], 1000 * profile.residual[n]
            texts.append(f"{name} {field:+.{digits}f} {residual:+.{digits}f} ms")
        if not isinstance(profile.ground, str):
            texts.append(f"elevation {self.session.length_text(profile.ground.surface[n])}")
        return Crosshair(), texts

    def _update_limits(self) -> None:
        if profile := self.profile:
            self.x_range.set_limits(0, profile.distances.max())
            values = self.values(profile)
            values = (
                np.array([-10, 10]) * self.y_label().unit if isinstance(values, str) else values
            )
            margin = 0.08 * np.ptp(values) or 1
            self.y_range.set_limits(values.min() - margin, values.max() + margin)
        self.refresh()


class ElevationPane(StationPlot):
    def y_label(self) -> AxisLabel:
        return AxisLabel.length("Elevation", self.session.unit)

    def legend(self) -> Legend:
        entries = [("Surface", self.theme.text), ("Floating", self.theme.accent)]
        return KeyLegend(entries + [("Flat", self.theme.series[1])] * (self._flat is not None))

    def values(self, profile: StationProfile) -> Floats | str:
        if isinstance(ground := profile.ground, str):
            return f"No elevations: {ground}. {_ADVICE}"
        flat = [] if self._flat is None else [self._flat]
        return np.concatenate(
            [ground.surface, ground.surface - ground.depth, ground.floating, flat]
        )

    def draw_values(self, painter: PlotPainter, profile: StationProfile) -> None:
        if isinstance(ground := profile.ground, str):
            return
        order, buried = np.argsort(profile.distances), ground.depth > 0
        painter.thin_curve(profile.distances[order], ground.surface[order], self.theme.text)
        painter.thin_curve(ground.distances, ground.floating, self.theme.accent)
        shots = profile.distances[buried], (ground.surface - ground.depth)[buried]
        painter.points(*shots, 2, self.theme.faint, self.theme.faint)
        if self._flat is not None:
            painter.horizontal_line(self._flat, self.theme.series[1])

    @property
    def _flat(self) -> float | None:
        return self.session.state.preprocessing.datum


class StaticsPane(StationPlot):
    def y_label(self) -> AxisLabel:
        return AxisLabel("Delay (ms)", 0.001)

    def legend(self) -> Legend:
        names = "Field", "Receiver", "Source"
        return KeyLegend([*zip(names, (self.theme.text, *self.theme.series[:2]), strict=True)])

    def values(self, profile: StationProfile) -> Floats | str:
        values = np.concatenate([profile.field, profile.residual])
        return values if values.any() else "No statics are applied. Tick them in the list of steps."

    def draw_values(self, painter: PlotPainter, profile: StationProfile) -> None:
        """The residual delays are dots, and those of the elevations or the headers are lines."""
        painter.horizontal_line(0, self.theme.border)
        for kind, colour in zip(
            (~profile.is_source, profile.is_source), self.theme.series, strict=False
        ):
            x = profile.distances[kind]
            if profile.residual.any():
                painter.points(x, profile.residual[kind], 1, colour, colour)
        for kind in (~profile.is_source, profile.is_source) if profile.field.any() else ():
            painter.thin_curve(profile.distances[kind], profile.field[kind], self.theme.text)
