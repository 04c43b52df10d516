"""The migrated image with its uncertainty vectors, and the slider that scrubs through velocity."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRect, QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from moveout.data import Samples
from moveout.display import Vectors
from moveout.workflows.image import on_survey
from moveout_app.document import Session
from moveout_app.plots import PanelImage, PlotPainter, draw_vectors, quantity_text
from moveout_app.shell import filtered_section
from moveout_app.workspaces.image.maps import TOO_UNCERTAIN, CubeSectionPlot
from moveout_app.workspaces.image.view_model import MigrationAnalysis


class ImagePane(CubeSectionPlot):
    def __init__(self, session: Session) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal)
        super().__init__(session, MigrationAnalysis.of(session).image)
        self._excess = PanelImage()
        self._filtered = filtered_section(self, lambda: self.panel)
        self.migration.image.changed.connect(self._filtered.refresh)
        self.allow_tracking(self._to_track)
        self.slider.setParent(self)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.setToolTip(
            "Scrub through constant velocities ([ and ]). At far left: the picks."
        )
        self.slider.valueChanged.connect(
            lambda at: self.migration.set_velocity_index(at - 1 if at else None)
        )
        self.migration.changed.connect(self._on_cubes_changed)
        self.migration.maps.changed.connect(self.redraw)
        self._on_cubes_changed()

    def layout_legend(self, bar: QRect) -> QRect:
        if self.property("printing"):
            return bar
        self.slider.setGeometry(bar.adjusted(bar.width() // 3 + 10, 1, 0, -1))
        return bar.adjusted(0, 0, bar.width() // 3 - bar.width(), 0)

    def caption(self) -> str:
        cubes, index = self.migration.cubes, self.migration.constant_index
        if cubes and index is not None:
            text = f"At {self.session.velocity_text(cubes.plan.velocity.values[index])}"
            chosen = self.migration.velocity_index is not None
            return text if chosen else f"{text}. Pick a spectrum, or press Shift+A."
        if self.migration.maps.pending:
            return "Mapping uncertainty…"
        return super().caption() or self._filtered.caption

    def values_at(self, cdp: int, time: float) -> list[str]:
        session, values = self.session, self.amplitude_at(cdp, time, digits=3)
        if self.migration.maps.value is None or self.migration.velocity_index is not None:
            return values
        maps = self.migration.maps.value.comparison.maps
        cell = maps.plan.midpoint_index(cdp), maps.plan.time.nearest(time)
        values.append(session.velocity_text(maps.velocity[cell]))
        if not maps.signal[cell]:
            return values
        quantity, measure = self.map_display.vector_quantity, session.state.migration.measure
        parts = map(quantity.along, "vtx")
        sizes = ", ".join(quantity_text(maps.at(q, measure, cell), q, session) for q in parts)
        dt_dv, dx_dv = 1000 * maps.dt_dv[cell] * session.unit.metres, maps.dx_dv[cell]
        digits = 3 + 2 * session.scale.time.in_milliseconds
        return [
            *values,
            f"{'width' if quantity.is_width else 'standard error'} {sizes}",
            f"∂t/∂v {dt_dv:.{digits}f} ms per {session.unit}/s, ∂x/∂v {dx_dv:.{digits}f} s",
        ]

    def draw_data(self, painter: PlotPainter) -> None:
        analysis = self.migration
        self.traces.draw(painter, self._filtered.panel, self.display)
        stale = analysis.maps.pending or analysis.editor.dragging
        current = analysis.velocity_index is None and not stale
        self.marks_picks = not current or self.map_display.vectors == Vectors.NONE
        if current and (uncertainty := analysis.maps.value):
            if uncertainty.excess:
                self._excess.overlay(painter, uncertainty.excess[2], TOO_UNCERTAIN)
            draw_vectors(
                painter, self.session, uncertainty.vectors, uncertainty.comparison.maps.plan
            )

    def _to_track(self) -> Callable[[], Samples] | None:
        analysis, panel = self.migration, self._filtered.panel
        if analysis.constant_index is not None or analysis.image.pending or analysis.outdated:
            return None
        cubes, survey = analysis.cubes, self.session.survey
        return partial(on_survey, panel.samples, cubes.plan, survey) if cubes and panel else None

    def _on_cubes_changed(self) -> None:
        cubes, index = self.migration.cubes, self.migration.velocity_index
        with QSignalBlocker(self.slider):
            self.slider.setEnabled(cubes is not None)
            self.slider.setMaximum(cubes.plan.velocity.size if cubes else 1)
            self.slider.setValue(0 if index is None else index + 1)
