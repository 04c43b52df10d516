"""A gather in any sort: before a step, after it, and what it removed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import significant
from moveout.display import Panel
from moveout.display.steps import gather_title
from moveout.geometry.sorts import Sort
from moveout.preprocess import Kill
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.ground_roll import GroundRoll
from moveout_app.document import Crosshair, Session
from moveout_app.plots import AxisLabel, PlotPainter, Readout, TimePlot
from moveout_app.theme import IMPOSSIBLE, SELECTED
from moveout_app.workspaces.prepare.handles import Handle, HandlePlot
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

BEFORE, AFTER, REMOVED = range(3)


class ComparedPane(TimePlot):
    has_moveout = True

    def __init__(self, session: Session, stage: int) -> None:
        self.view_model, self._stage = PrepareViewModel.of(session), stage
        super().__init__(session, self.view_model.places, self.view_model.gathers)
        self.attach(self.view_model, self.view_model.gathers)

    @property
    def panel(self) -> Panel | None:
        found = self.view_model.gathers.value
        return found.panels[self._stage] if found and self._stage < len(found.panels) else None

    def draw_horizons(self, painter: PlotPainter) -> None:
        if self.view_model.sort == Sort.CMP:
            super().draw_horizons(painter)

    def x_label(self) -> AxisLabel:
        if self.view_model.sort == Sort.OFFSET:
            return AxisLabel("CDP")
        return AxisLabel.length("Offset", self.session.unit)

    def placeholder_text(self) -> str:
        if self._stage != REMOVED or not self.view_model.gathers.value:
            return ""
        if not self.panel:
            return "This step moves or scales the traces, and removes nothing."
        if self.panel.samples.any() and (self.view_model.kind or self.view_model.steps.summary):
            return ""
        return "Nothing is removed. Tick a step in the list."

    def caption(self) -> str:
        kind = self.view_model.kind
        if self._stage == REMOVED:
            return ""
        return (
            "All steps"
            if kind is None
            else kind.label + " (off)" * (not self.view_model.steps.running(kind))
        )

    def readout_at(self, x: float, time: float) -> Readout:
        values, found = self.amplitude_at(x, time, digits=3), self.view_model.gathers.value
        if not found or (column := found.panels[0].trace_at(x)) is None:
            return Crosshair(time), values
        cdps, offsets = self.session.survey.index.place_of(found.traces[column : column + 1])
        trace, offset = int(found.traces[column]), self.session.length_text(offsets[0])
        fault = self.view_model.proposed.get(trace)
        return Crosshair(time, cdp=int(cdps[0])), [
            f"trace {trace + 1}" + f" ({fault})" * bool(fault),
            f"offset {offset}",
            *values,
        ]


class BeforePane(HandlePlot, ComparedPane):
    """With the edges of the first-break mute and of the ground roll, and the bad traces."""

    def __init__(self, session: Session) -> None:
        ComparedPane.__init__(self, session, BEFORE)

    def caption(self) -> str:
        model = self.view_model
        if model.kind is Kill:
            return "Click a trace to kill or revive it, or to spare an orange one"
        title = gather_title(self.session.survey, model.sort, model.number)
        if model.sort == Sort.OFFSET and (found := model.gathers.value):
            offsets = self.session.survey.index.place_of(found.traces)[1]
            return f"{title}: {self.session.length_text(float(np.median(offsets)))}"
        return title

    def handles(self) -> Sequence[Handle]:
        model, frame = self.view_model, self.frame
        if model.sort == Sort.OFFSET:
            return []
        x, found = np.sort([frame.left, min(max(0, frame.left), frame.right), frame.right]), []
        reach = np.abs(x).max()
        if (on := bool(model.steps.running(FirstBreaks))) or model.kind is FirstBreaks:
            mute = model.shown(FirstBreaks)

            def muting(offset: float, time: float) -> FirstBreaks:
                """Near the source it sets the delay, and farther out the velocity."""
                if abs(offset) < reach / 3:
                    return replace(
                        mute, delay=significant(max(time - abs(offset) / mute.velocity, 0), 3)
                    )
                return replace(mute, velocity=significant(abs(offset) / (time - mute.delay), 3))

            found.append(Handle(x, mute.times(x), muting, on))
        if (on := bool(model.steps.running(GroundRoll))) or model.kind is GroundRoll:
            cone = model.shown(GroundRoll)
            early, late = cone.edges(x)
            found += [
                Handle(
                    x, early, lambda at, t: replace(cone, fastest=significant(abs(at) / t, 3)), on
                ),
                Handle(
                    x,
                    late,
                    lambda at, t: replace(
                        cone, slowest=significant(abs(at) / (t - cone.length), 3)
                    ),
                    on,
                ),
            ]
        return found

    def draw_overlay(self, painter: PlotPainter) -> None:
        model = self.view_model
        if found := model.gathers.value:
            killed = model.steps.get(Kill).traces
            for place, trace in zip(found.panels[0].positions, found.traces.tolist(), strict=True):
                if trace in killed or trace in model.proposed:
                    colour = IMPOSSIBLE if trace in killed else SELECTED
                    top = painter.frame.to_data(QPointF(0, 7))[1]
                    painter.marker(place, top, 3.5, colour, diamond=True)
        self.draw_handles(painter)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        model, found = self.view_model, self.view_model.gathers.value
        if model.kind is Kill and found and event.button() == Qt.MouseButton.LeftButton:
            column = found.panels[0].trace_at(self.frame.to_data(pixel)[0])
            if column is not None:
                model.toggle_trace(int(found.traces[column]))
