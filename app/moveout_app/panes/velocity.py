"""The velocity field."""

from moveout.display.field import FieldPanel
from moveout_app.state.desk import Desk
from moveout_app.views import field_picture
from moveout_app.views.legend import Key, Legend
from moveout_app.views.picture import Picture
from moveout_app.views.section_plot import SectionPlot
from moveout_app.views.sketch import Sketch
from moveout_app.views.watch import Watch


class VelocityPane(SectionPlot):
    def __init__(self, desk: Desk) -> None:
        self._field = Watch[FieldPanel](desk)
        super().__init__(desk, self._field)
        self._picture = Picture()
        self._field.serve(self, lambda: field_picture.ask_field(desk))

    def legend(self) -> Legend:
        field = self._field.value
        return field_picture.legend_of(field, self.desk) if field else Key(())

    def remark(self) -> str:
        return field_picture.remark_on(self._field.value, self.desk)

    def values_at(self, cdp: int, time: float) -> list[str]:
        if (field := self._field.value) and (value := field.panel.value_at(cdp, time)) is not None:
            return [field_picture.value_text(field, value, self.desk)]
        return []

    def draw_data(self, sketch: Sketch) -> None:
        if field := self._field.value:
            colours = field_picture.colours_of(field)
            self._picture.density(sketch, field.panel, field.low, field.high, colours)
