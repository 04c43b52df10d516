"""The migrated image with its uncertainty vectors, and the slider that scrubs through velocity."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QSlider

from moveout.display.settings import Vectors
from moveout_app.state.desk import Desk
from moveout_app.views.cube_plot import TOO_UNCERTAIN, CubeSection, amount
from moveout_app.views.legend import Legend
from moveout_app.views.phased import Phased
from moveout_app.views.picture import Picture
from moveout_app.views.sketch import Sketch
from moveout_app.views.trace_picture import TracePicture
from moveout_app.views.vectors import draw_vectors


class ImagePane(CubeSection):
    def __init__(self, desk: Desk) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal)
        super().__init__(desk, desk.imaging.image)
        self._traces, self._excess = TracePicture(), Picture()
        self._phased = Phased(self, desk, lambda: desk.imaging.image.value)
        desk.imaging.image.changed.connect(self._phased.refresh)
        self.slider.setParent(self)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.setToolTip(
            "Scrub through constant velocities ([ and ]). At far left: the picks."
        )
        self.slider.valueChanged.connect(lambda at: desk.imaging.show_film(at - 1 if at else None))
        desk.imaging.changed.connect(self._follow_cubes)
        desk.imaging.maps.changed.connect(self.redraw)
        self._follow_cubes()

    def share_strip(self, strip: QRect) -> QRect:
        if self.property("printing"):
            return strip
        self.slider.setGeometry(strip.adjusted(strip.width() // 3 + 10, 1, 0, -1))
        return strip.adjusted(0, 0, strip.width() // 3 - strip.width(), 0)

    def legend(self) -> Legend:
        return self._traces.legend(self.desk.imaging.image.value, self.desk.state.display)

    def remark(self) -> str:
        imaging = self.desk.imaging
        if imaging.cubes is None or (imaging.film is None and imaging.editor.picks.cdps):
            return (
                "Mapping uncertainty…"
                if imaging.maps.pending
                else super().remark() or self._phased.remark
            )
        axis = imaging.cubes.plan.velocity
        row = axis.size // 2 if imaging.film is None else imaging.film
        text = f"At {self.desk.velocity_text(axis.start + row * axis.step)}"
        return f"{text}. Pick a spectrum, or press Shift+A." if imaging.film is None else text

    def values_at(self, cdp: int, time: float) -> list[str]:
        imaging, desk, values = self.desk.imaging, self.desk, []
        if imaging.image.value and (size := imaging.image.value.value_at(cdp, time)) is not None:
            values.append(f"amplitude {size:.3g}")
        if imaging.maps.value and imaging.film is None:
            maps, quantity = (
                imaging.maps.value.comparison.maps,
                desk.state.uncertainty_display.quantity,
            )
            cell = maps.plan.place(cdp), maps.plan.time.nearest(time)
            values.append(desk.velocity_text(maps.velocity[cell]))
            if maps.signal[cell]:
                parts = (quantity.along(way) for way in "vtx")
                sizes = (
                    amount(maps.at(q, desk.state.migration.measure, cell), q, desk) for q in parts
                )
                values.append(
                    f"{'width' if quantity.is_width else 'standard error'} {', '.join(sizes)}"
                )
                slopes = 1000 * maps.down[cell] * desk.unit.metres, maps.along[cell]
                values.append(
                    "∂t/∂v {:.3f} ms per {unit}/s, ∂x/∂v {:.3f} s".format(*slopes, unit=desk.unit)
                )
        return values

    def draw_data(self, sketch: Sketch) -> None:
        imaging = self.desk.imaging
        self._traces.traces(sketch, self._phased.panel, self.desk.state.display)
        current = imaging.film is None and not imaging.maps.pending and not imaging.editor.dragging
        self.marks_picks = (
            not current or self.desk.state.uncertainty_display.vectors == Vectors.NONE
        )
        if current and (appraised := imaging.maps.value):
            if appraised.excess:
                self._excess.veil(sketch, appraised.excess[2], TOO_UNCERTAIN)
            draw_vectors(sketch, self.desk, appraised.bars, appraised.comparison.maps.plan)

    def _follow_cubes(self) -> None:
        imaging = self.desk.imaging
        self.slider.blockSignals(True)
        self.slider.setEnabled(imaging.cubes is not None)
        self.slider.setMaximum(imaging.cubes.plan.velocity.size if imaging.cubes else 1)
        self.slider.setValue(0 if imaging.film is None else imaging.film + 1)
        self.slider.blockSignals(False)
