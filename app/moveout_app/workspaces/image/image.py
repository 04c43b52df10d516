"""The migrated image with its uncertainty vectors, and the slider that scrubs through velocity."""

from PySide6.QtCore import QRect, QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from moveout.display.settings import Vectors
from moveout_app.document import Session
from moveout_app.plots import PanelImage, PlotPainter
from moveout_app.shell import filtered_section
from moveout_app.workspaces.image.cube_plot import TOO_UNCERTAIN, CubeSectionPlot, quantity_text
from moveout_app.workspaces.image.vectors import draw_vectors
from moveout_app.workspaces.image.view_model import MigrationAnalysis


class ImagePane(CubeSectionPlot):
    def __init__(self, session: Session) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal)
        super().__init__(session, MigrationAnalysis.of(session).image)
        self._excess = PanelImage()
        self._filtered = filtered_section(self, lambda: self.panel)
        self.migration.image.changed.connect(self._filtered.refresh)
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

    def layout_legend(self, strip: QRect) -> QRect:
        if self.property("printing"):
            return strip
        self.slider.setGeometry(strip.adjusted(strip.width() // 3 + 10, 1, 0, -1))
        return strip.adjusted(0, 0, strip.width() // 3 - strip.width(), 0)

    def caption(self) -> str:
        analysis = self.migration
        if analysis.cubes is None or (
            analysis.velocity_index is None and analysis.editor.picks.cdps
        ):
            return (
                "Mapping uncertainty…"
                if analysis.maps.pending
                else super().caption() or self._filtered.caption
            )
        axis = analysis.cubes.plan.velocity
        row = axis.size // 2 if analysis.velocity_index is None else analysis.velocity_index
        text = f"At {self.session.velocity_text(axis.start + row * axis.step)}"
        return (
            f"{text}. Pick a spectrum, or press Shift+A."
            if analysis.velocity_index is None
            else text
        )

    def values_at(self, cdp: int, time: float) -> list[str]:
        analysis, session = self.migration, self.session
        values = self.amplitude_at(cdp, time, digits=3)
        if analysis.maps.value and analysis.velocity_index is None:
            maps = analysis.maps.value.comparison.maps
            quantity = session.state.uncertainty_display.quantity
            cell = maps.plan.place(cdp), maps.plan.time.nearest(time)
            values.append(session.velocity_text(maps.velocity[cell]))
            if maps.signal[cell]:
                parts = (quantity.along(way) for way in "vtx")
                sizes = (
                    quantity_text(maps.at(q, session.state.migration.measure, cell), q, session)
                    for q in parts
                )
                values.append(
                    f"{'width' if quantity.is_width else 'standard error'} {', '.join(sizes)}"
                )
                slopes = 1000 * maps.down[cell] * session.unit.metres, maps.along[cell]
                values.append(
                    "∂t/∂v {:.3f} ms per {unit}/s, ∂x/∂v {:.3f} s".format(
                        *slopes, unit=session.unit
                    )
                )
        return values

    def draw_data(self, painter: PlotPainter) -> None:
        analysis = self.migration
        self.traces.draw(painter, self._filtered.panel, self.display)
        current = (
            analysis.velocity_index is None
            and not analysis.maps.pending
            and not analysis.editor.dragging
        )
        self.marks_picks = (
            not current or self.session.state.uncertainty_display.vectors == Vectors.NONE
        )
        if current and (uncertainty := analysis.maps.value):
            if uncertainty.excess:
                self._excess.overlay(painter, uncertainty.excess[2], TOO_UNCERTAIN)
            draw_vectors(painter, self.session, uncertainty.bars, uncertainty.comparison.maps.plan)

    def _on_cubes_changed(self) -> None:
        analysis = self.migration
        with QSignalBlocker(self.slider):
            self.slider.setEnabled(analysis.cubes is not None)
            self.slider.setMaximum(analysis.cubes.plan.velocity.size if analysis.cubes else 1)
            self.slider.setValue(
                0 if analysis.velocity_index is None else analysis.velocity_index + 1
            )
