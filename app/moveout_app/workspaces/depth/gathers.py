"""The current CMP's common-image gather in the model on show, and its residual moveout."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF

from moveout.depth.gather_settings import GatherSettings
from moveout.depth.image_gathers import ImageGather
from moveout.depth.residual_moveout import ResidualMoveout, scan_residuals, verdict
from moveout.depth.tomography.solution import TomographyResult
from moveout.display import Panel, line_panel
from moveout.runtime import Progress
from moveout.spectra import MEASURE_LABELS, ScanSettings
from moveout.workflows.depth import LineModel
from moveout.workflows.depth_gathers import migrated_gathers
from moveout.workflows.line import Line
from moveout_app.document import Crosshair, Session, ViewModel
from moveout_app.jobs import AsyncResult, Request
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    PlotPainter,
    Readout,
    ResultPlot,
    faded,
)
from moveout_app.theme import HOVER, PICK
from moveout_app.workspaces.depth.view_model import DepthViewModel

GATHER_PANES = "depth_gather", "residual_moveout"


@dataclass(frozen=True, eq=False)
class _Migrated:
    gather: ImageGather
    solution: TomographyResult
    panel: Panel


@dataclass(frozen=True, eq=False)
class _Scanned:
    scan: ResidualMoveout
    panel: Panel


class GatherViewModel(ViewModel):
    """The `gather` is kept while only its `scan` changes. `trial` is under the pointer."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.depth = DepthViewModel.of(session)
        self.gather, self.scan = AsyncResult[_Migrated](self, 8), AsyncResult[_Scanned](self, 8)
        self.trial: tuple[float, float] | None = None
        self.gather.changed.connect(self._request_scan)
        self.depth.changed.connect(self.refresh)
        self.cursor.cdp_changed.connect(self.refresh)

    def refresh(self) -> None:
        line, solution, cdp = self.document.line, self.depth.solution, self.cursor.cdp
        if self.panes.any_visible and solution and not self.depth.building:
            settings = line.state.depth_display.gathers
            key = line.key_for(line.state.scan.stretch_mute, settings.offset_classes), cdp
            arguments = line, solution, cdp, settings
            request = Request(solution.model, _migrate, *arguments, key=(key, settings.aperture))
            self.gather.request(request)
        else:
            self.gather.request(None)
        self._request_scan()

    def _request_scan(self) -> None:
        state, found = self.document.state, self.gather.value
        if found is None:
            self.scan.request(None)
        else:
            settings = replace(state.depth_display.gathers, aperture=None)
            self.scan.request(Request(found.solution.model, _scan, found, state.scan, settings))
        self.changed.emit()


class _GatherPlot(ResultPlot):
    """Both panes wait on the gather, which takes far longer than its scan."""

    def __init__(self, session: Session) -> None:
        self.view_model = view_model = GatherViewModel.of(session)
        super().__init__(session, (0, 1), session.cursor.depths, view_model.gather)
        self.attach(view_model)
        self.attach(view_model.depth)
        view_model.changed.connect(self._update_limits)
        view_model.scan.changed.connect(self._update_limits)

    def limits(self) -> tuple[float, float]:
        raise NotImplementedError

    def placeholder_text(self) -> str:
        depth = self.view_model.depth
        return "Building…" if depth.building else depth.model_placeholder_text

    def draw_crosshair(self, painter: PlotPainter) -> None:
        if (depth := self.session.cursor.crosshair.depth) is not None:
            painter.horizontal_line(depth, faded(HOVER, 0.75))

    def _update_limits(self) -> None:
        if (limits := self.limits()) != self.x_range.limits:
            self.x_range.set_limits(*limits)
        self.refresh()


class DepthGatherPane(_GatherPlot):
    @property
    def panel(self) -> Panel | None:
        return found.panel if (found := self.view_model.gather.value) else None

    def limits(self) -> tuple[float, float]:
        if not (panel := self.panel):
            return self.session.survey.index.offset_range(True)
        return panel.positions[0] - panel.spacing / 2, panel.positions[-1] + panel.spacing / 2

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        unit = self.session.unit
        return AxisLabel.length("|Offset|", unit), AxisLabel.length("Depth", unit)

    def caption(self) -> str:
        return f"CDP {found.gather.cdp}" if (found := self.view_model.gather.value) else ""

    def readout_at(self, offset: float, depth: float) -> Readout:
        length = self.session.length_text
        values = [length(depth), f"offset {length(offset)}", *self.amplitude_at(offset, depth)]
        return Crosshair(depth=depth), values

    def draw_overlay(self, painter: PlotPainter) -> None:
        if (trial := self.view_model.trial) and (found := self.view_model.scan.value):
            painter.curve(found.scan.gather.offsets, found.scan.curve(*trial), HOVER, halo=True)


class ResidualMoveoutPane(_GatherPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._image = PanelImage()

    @property
    def panel(self) -> Panel | None:
        return found.panel if (found := self.view_model.scan.value) else None

    def limits(self) -> tuple[float, float]:
        span = self.session.state.depth_display.span
        return -span, span

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        return AxisLabel("Model too fast (%)"), AxisLabel.length("Depth", self.session.unit)

    def legend(self) -> Legend:
        if not (panel := self.panel):
            return None
        return ColourBar(self.display.spectrum_colours, "0", f"{panel.percentile(100):.2f}")

    def error(self) -> str:
        return super().error() or self.view_model.scan.error

    def caption(self) -> str:
        found = self.view_model.scan.value
        return verdict(found.scan.events).replace("-", "−") if found else ""

    def draw_data(self, painter: PlotPainter) -> None:
        if panel := self.panel:
            top = panel.percentile(100)
            self._image.density(painter, panel, 0, top, self.display.spectrum_colours)

    def draw_overlay(self, painter: PlotPainter) -> None:
        if found := self.view_model.scan.value:
            painter.curve(np.zeros(2), self.y_range.limits, "#ffffff", 1, dashed=True, halo=True)
            for event in found.scan.events:
                painter.dot(event.too_fast, event.depth, 2.5, PICK)

    def hovered(self, pixel: QPointF | None) -> None:
        self.view_model.trial = None if pixel is None else self.frame.to_data(pixel)[::-1]
        super().hovered(pixel)
        self.view_model.changed.emit()

    def readout_at(self, too_fast: float, depth: float) -> Readout:
        way = "fast" if too_fast > 0 else "slow"
        values = [self.session.length_text(depth), f"{abs(too_fast):.1f} % too {way}"]
        found = self.view_model.scan.value
        if found and (value := found.panel.value_at(too_fast, depth)) is not None:
            values.append(f"{MEASURE_LABELS[found.scan.measure]} {value:.2f}")
        return Crosshair(depth=depth), values


def _migrate(
    line: Line, solution: TomographyResult, cdp: int, settings: GatherSettings, progress: Progress
) -> _Migrated:
    chosen = LineModel(solution.model, solution.metres, solution.depth)
    (gather,) = migrated_gathers(line, chosen, [cdp], settings, progress)
    return _Migrated(gather, solution, line_panel(gather.samples, gather.offsets, gather.depth))


def _scan(
    found: _Migrated, scan: ScanSettings, settings: GatherSettings, progress: Progress
) -> _Scanned:
    gather, solution = found.gather, found.solution
    x = gather.cdp * solution.metres
    result = scan_residuals(gather, solution.model, x, scan, settings, progress)
    return _Scanned(result, line_panel(result.coherence, result.trials.values, gather.depth))
