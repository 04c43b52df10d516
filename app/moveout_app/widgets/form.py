"""Rows of fields, each bound to one parameter of the document."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QPushButton, QWidget

from moveout.errors import InputError
from moveout.settings import LengthUnit
from moveout_app.document import Session
from moveout_app.widgets.fields import ChoiceField, NumberField, label

UNITS = {unit: unit.plural.capitalize() for unit in LengthUnit}


class Form(QWidget):
    """A page of the side panel. Its fields edit the document at once, and follow it.

    A setting's key is its place in the project's state, as in "scan.vmin".
    """

    rejected = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._updaters: list[Callable[[], None]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 0, 8, 6)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        session.document.changed.connect(self._update_if_visible)

    def showEvent(self, event: QEvent) -> None:
        self.update_fields()

    def update_fields(self) -> None:
        for updater in self._updaters:
            updater()

    def _update_if_visible(self) -> None:
        if self.isVisible():
            self.update_fields()

    def on_change(self, updater: Callable[[], None]) -> None:
        self._updaters.append(updater)
        updater()

    def value(self, key: str) -> Any:
        group, name = key.split(".")
        return getattr(getattr(self.session.state, group), name)

    def set_value(self, key: str, title: str, value: Any) -> None:
        group, name = key.split(".")
        try:
            self.session.document.set_parameters(f"change “{title}”", group, **{name: value})
        except InputError as error:
            self.rejected.emit(str(error))
        else:
            self.rejected.emit("")
        self.update_fields()

    def heading(self, text: str) -> None:
        self.wide(label(text, "heading"))

    def wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def row(self, head: QWidget, tip: str, name: str, *fields: QWidget) -> None:
        line, box = self._grid.rowCount(), QHBoxLayout()
        box.setSpacing(3)

        def update_tooltip() -> None:
            unit = f" {fields[0].unit_tooltip}" if isinstance(fields[0], NumberField) else ""
            for widget in (head, *fields):
                widget.setToolTip(tip + unit)

        self.on_change(update_tooltip)  # After the field's own updater, which may change its unit.
        for field in fields:
            field.setObjectName(name)
            box.addWidget(field, 1)
        self._grid.addWidget(head, line, 0)
        self._grid.addLayout(box, line, 1)

    def number(
        self, key: str, title: str, field: NumberField, tip: str, unit: float = 1.0
    ) -> NumberField:
        """`unit` is the size of the field's unit in the parameter's. No decimals means an int."""
        whole = not field.decimals() and unit == 1
        field.valueChanged.connect(
            lambda value: self.set_value(
                key, title, int(value) if whole else round(value * unit, 9)
            )
        )
        self.on_change(lambda: field.show_value((self.value(key) or 0) / unit))
        self.row(label(title), tip, key, field)
        return field

    def velocity(self, key: str, title: str, step: float, decimals: int, tip: str) -> None:
        field = NumberField(10**-decimals, 99_999, step, decimals)

        def update_field() -> None:
            field.setSuffix(f" {self.session.unit}/s")
            field.show_value(self.value(key) / self.session.unit.metres)

        field.valueChanged.connect(
            lambda value: self.set_value(key, title, value * self.session.unit.metres)
        )
        self.on_change(update_field)
        self.row(label(title), tip, key, field)

    def optional(
        self,
        key: str,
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
        box.setObjectName(f"{key}.on")

        def size() -> float:
            return unit if length is None else self.session.unit.metres

        def store() -> None:
            values = tuple(round(field.value() * size(), 9) for field in fields)
            value = values if len(values) > 1 else values[0]
            self.set_value(key, title, value if box.isChecked() else None)

        def update_field() -> None:
            value = self.value(key)
            box.setChecked(value is not None)
            for number, field in enumerate(fields):
                field.setEnabled(value is not None)
                if length is not None:
                    field.setSuffix(f" {self.session.unit}{length}")
                if value is not None:
                    field.show_value((value[number] if len(fields) > 1 else value) / size())

        box.clicked.connect(store)
        for field in fields:
            field.valueChanged.connect(store)
        self.on_change(update_field)
        self.row(box, tip, key, *fields)

    def choice(self, key: str, title: str, choices: Mapping[Any, str], tip: str) -> None:
        field = ChoiceField(choices)
        field.activated.connect(lambda: self.set_value(key, title, field.value))
        self.on_change(lambda: field.show_value(self.value(key)))
        self.row(label(title), tip, key, field)

    def switch(self, key: str, title: str, tip: str) -> None:
        box = QCheckBox(title)
        box.setToolTip(tip)
        box.setObjectName(key)
        box.clicked.connect(lambda checked: self.set_value(key, title, checked))
        self.on_change(lambda: box.setChecked(self.value(key)))
        self.wide(box)

    def button(self, title: str, tip: str, run: Callable[[], None]) -> None:
        button = QPushButton(title)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: run())
        self.wide(button)

    def finish(self) -> None:
        self._grid.setRowStretch(self._grid.rowCount(), 1)
