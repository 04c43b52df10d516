"""Rows of fields, each bound to one parameter of the document."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QPushButton, QWidget

from moveout.errors import InputError
from moveout.settings import LengthUnit
from moveout_app.state.desk import Desk
from moveout_app.views.fields import ChoiceField, NumberField, label

UNITS = {unit: unit.plural.capitalize() for unit in LengthUnit}


class Form(QWidget):
    """A parameter is named by its place in the contents, as in "scan.vmin"."""

    refused = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._followers: list[Callable[[], None]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 0, 8, 6)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        desk.document.changed.connect(self._follow_if_seen)

    def showEvent(self, event: QEvent) -> None:
        self.follow()

    def follow(self) -> None:
        for follower in self._followers:
            follower()

    def _follow_if_seen(self) -> None:
        if self.isVisible():
            self.follow()

    def on_change(self, follower: Callable[[], None]) -> None:
        self._followers.append(follower)
        follower()

    def get(self, place: str) -> Any:
        group, name = place.split(".")
        return getattr(getattr(self.desk.state, group), name)

    def put(self, place: str, title: str, value: Any) -> None:
        group, name = place.split(".")
        try:
            self.desk.document.set_parameters(f"change “{title}”", group, **{name: value})
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.refused.emit("")
        self.follow()

    def heading(self, text: str) -> None:
        self.wide(label(text, "heading"))

    def wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def row(self, head: QWidget, tip: str, name: str, *fields: QWidget) -> None:
        line, box = self._grid.rowCount(), QHBoxLayout()
        box.setSpacing(3)

        def explain() -> None:
            unit = f" {fields[0].unit_remark}" if isinstance(fields[0], NumberField) else ""
            for widget in (head, *fields):
                widget.setToolTip(tip + unit)

        self.on_change(explain)  # After the field's own follower, which may change its unit.
        for field in fields:
            field.setObjectName(name)
            box.addWidget(field, 1)
        self._grid.addWidget(head, line, 0)
        self._grid.addLayout(box, line, 1)

    def number(
        self, place: str, title: str, field: NumberField, tip: str, unit: float = 1.0
    ) -> NumberField:
        """`unit` is the size of the field's unit in the parameter's. No decimals means an int."""
        whole = not field.decimals() and unit == 1
        field.valueChanged.connect(
            lambda value: self.put(place, title, int(value) if whole else round(value * unit, 9))
        )
        self.on_change(lambda: field.show_value((self.get(place) or 0) / unit))
        self.row(label(title), tip, place, field)
        return field

    def velocity(self, place: str, title: str, step: float, decimals: int, tip: str) -> None:
        field = NumberField(10**-decimals, 99_999, step, decimals)

        def follow() -> None:
            field.setSuffix(f" {self.desk.unit}/s")
            field.show_value(self.get(place) / self.desk.unit.metres)

        field.valueChanged.connect(
            lambda value: self.put(place, title, value * self.desk.unit.metres)
        )
        self.on_change(follow)
        self.row(label(title), tip, place, field)

    def optional(
        self,
        place: str,
        title: str,
        tip: str,
        *fields: NumberField,
        unit: float = 1.0,
        length: str | None = None,
    ) -> None:
        """A parameter that is None when off. The fields keep their values meanwhile.

        With `length`, it is shown in the display's length unit, followed by that text.
        """
        box = QCheckBox(title)
        box.setObjectName(f"{place}.on")

        def size() -> float:
            return unit if length is None else self.desk.unit.metres

        def put() -> None:
            values = tuple(round(field.value() * size(), 9) for field in fields)
            value = values if len(values) > 1 else values[0]
            self.put(place, title, value if box.isChecked() else None)

        def follow() -> None:
            value = self.get(place)
            box.setChecked(value is not None)
            for number, field in enumerate(fields):
                field.setEnabled(value is not None)
                if length is not None:
                    field.setSuffix(f" {self.desk.unit}{length}")
                if value is not None:
                    field.show_value((value[number] if len(fields) > 1 else value) / size())

        box.clicked.connect(put)
        for field in fields:
            field.valueChanged.connect(put)
        self.on_change(follow)
        self.row(box, tip, place, *fields)

    def choice(self, place: str, title: str, choices: Mapping[Any, str], tip: str) -> None:
        field = ChoiceField(choices)
        field.activated.connect(lambda: self.put(place, title, field.value))
        self.on_change(lambda: field.show_value(self.get(place)))
        self.row(label(title), tip, place, field)

    def switch(self, place: str, title: str, tip: str) -> None:
        box = QCheckBox(title)
        box.setToolTip(tip)
        box.setObjectName(place)
        box.clicked.connect(lambda checked: self.put(place, title, checked))
        self.on_change(lambda: box.setChecked(self.get(place)))
        self.wide(box)

    def button(self, title: str, tip: str, run: Callable[[], None]) -> None:
        button = QPushButton(title)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: run())
        self.wide(button)

    def finish(self) -> None:
        self._grid.setRowStretch(self._grid.rowCount(), 1)
