"""Forms whose rows are made from the core's declarations of settings."""

import inspect
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal, SignalInstance
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QPushButton, QToolButton, QWidget

from moveout.data import significant
from moveout.errors import InputError
from moveout.preprocess import Step
from moveout.settings import LengthUnit, Setting
from moveout.workflows.setting_up import offered_step
from moveout_app.document import Session
from moveout_app.widgets.fields import ChoiceField, NumberField, label

_LARGEST = 99_999
_UNIT_TOOLTIPS = {"": "It has no unit.", "°": "In degrees.", "/s": "In 1/s."}


class SettingEditor:
    """The widget for one declared setting. Its values are in m, s and m/s, whatever it shows."""

    def __init__(self, setting: Setting, edited: Callable[[], None], suffix: bool = True) -> None:
        self.setting, self._suffix, self._size = setting, suffix, 1.0
        self.widget: ChoiceField | QCheckBox | NumberField
        if setting.choices:
            self.widget = ChoiceField(setting.choices)
            self.widget.activated.connect(lambda: edited())
        elif setting.kind is bool:
            self.widget = QCheckBox(setting.label)
            self.widget.clicked.connect(lambda: edited())
        else:
            decimals = setting.unit.decimals if setting.decimals is None else setting.decimals
            self.widget = NumberField(0, 0, setting.step or setting.unit.step, decimals)
            self.widget.valueChanged.connect(lambda: edited())
        self.help = setting.help.replace("Unset:", "Off:")
        self.label: QWidget | None = None

    @property
    def value(self) -> Any:
        if isinstance(self.widget, NumberField):
            return round(self.widget.value() * self._size, 9)
        return self.widget.isChecked() if isinstance(self.widget, QCheckBox) else self.widget.value

    def show_value(self, value: Any, lengths: LengthUnit) -> None:
        widget, setting, tooltip = self.widget, self.setting, self.help
        if isinstance(widget, NumberField):
            symbol, self._size = setting.unit.shown(lengths)
            limits = [limit / self._size for limit in setting.limits or ()]
            low, high = limits or (10 ** -widget.decimals(), _LARGEST)
            with QSignalBlocker(widget):
                widget.setRange(max(low, -_LARGEST), _LARGEST if math.isinf(high) else high)
            if symbol and self._suffix:
                widget.setSuffix(symbol if symbol == "°" else f" {symbol}")
            widget.show_value(value / self._size)
            tooltip += " " + _UNIT_TOOLTIPS.get(symbol, f"In {symbol}.")
        elif isinstance(widget, QCheckBox):
            widget.setChecked(bool(value))
        else:
            widget.show_value(value)
        for each in filter(None, (widget, self.label)):
            each.setToolTip(tooltip)


class Form(QWidget):
    """A page of the side panel. Its fields edit the document at once, and follow it.

    A setting's key is its place in the project's state, as in "scan.vmin". `editors` are by key.
    `converters` give, for a kind of value that is no number, the ways to and from one.
    """

    rejected = Signal(str)

    def __init__(self, session: Session, margin: int = 8) -> None:
        super().__init__()
        self.session = session
        self.editors: dict[str, SettingEditor] = {}
        self.converters: dict[type, tuple[Callable[[Any], float], Callable[[float], Any]]] = {}
        self._updaters: list[Callable[[], object]] = []
        self._heading = ""
        self._grid = self._outer = _grid_on(self)
        self._grid.setContentsMargins(margin, 0, margin, min(margin, 6))
        session.document.changed.connect(self.update_if_visible)

    def add(self, group: str, *only: str, skip: Collection[str] = ()) -> None:
        """A row for each setting of the state's `group` that has none yet, under its heading.

        `only` and `skip` take names of settings, and headings. One page adds each group with no
        `only`, so that a new setting always finds a place.
        """
        for name, setting in getattr(self.session.state, group).declared().items():
            known_as, key = {name, setting.heading}, f"{group}.{name}"
            wanted = (not only or known_as & {*only}) and not known_as & {*skip}
            if wanted and key not in self.editors:
                self.heading(setting.heading)
                self._add_setting(key, setting)

    def add_step(self, kind: type[Step]) -> None:
        """A switch for a preprocessing step of one or two settings, with those beside it."""
        key, settings = f"preprocessing.{kind.name()}", [*kind.declared().values()]

        def store() -> None:
            before = self.session.state.preprocessing
            with self._reporting():
                step = kind(*(editor.value for editor in editors))
                after = before.with_step(step).switched(kind, switch.isChecked())
                self.session.document.set_steps(f"change “{kind.label}”", after, merge=True)

        def update() -> None:
            steps = self.session.state.preprocessing
            switch.setChecked(bool(steps.running(kind)))
            self._show_step(kind, editors, switch.isChecked())

        pair = len(settings) == 2
        switch = QCheckBox(f"{kind.label} ({settings[0].unit.symbol})" if pair else kind.label)
        editors = [self._editor(setting, store, suffix=not pair) for setting in settings]
        about = (inspect.getdoc(kind) or "").partition("\n")[0]
        self.row(switch, about, key, *(editor.widget for editor in editors))
        for name, editor in zip(kind.declared(), editors, strict=True):
            self.editors[f"{key}.{name}"], editor.help, editor.label = editor, about, switch
        switch.setObjectName(f"{key}.on")
        switch.clicked.connect(lambda: store())
        self.on_change(update)

    def add_step_settings(self, kind: type[Step]) -> None:
        """A row for each of a step's settings, which can be edited while the line has that step."""

        def store(name: str) -> None:
            before, editor = self.session.state.preprocessing, editors[name]
            with self._reporting():
                step = replace(before.get(kind), **{name: editor.value})
                after = replace(before.with_step(step), off=before.off)
                self.session.document.set_steps(
                    f"change “{editor.setting.label}”", after, merge=True
                )

        def update() -> None:
            self._show_step(
                kind, [*editors.values()], bool(self.session.state.preprocessing.find(kind))
            )

        editors = {
            name: self._editor(each, partial(store, name)) for name, each in kind.declared().items()
        }
        for name, editor in editors.items():
            editor.label = label(editor.setting.label)
            self.editors[key := f"steps.{kind.name()}.{name}"] = editor
            self.row(editor.label, editor.help, key, editor.widget)
        self.on_change(update)

    def _editor(
        self, setting: Setting, store: Callable[[], None], suffix: bool = True
    ) -> SettingEditor:
        return SettingEditor(self.session.scale.suited(setting), store, suffix)

    def _show_step(self, kind: type[Step], editors: Sequence[SettingEditor], enabled: bool) -> None:
        step = self.session.state.preprocessing.find(kind) or offered_step(self.session.line, kind)
        for name, editor in zip(kind.declared(), editors, strict=True):
            editor.show_value(getattr(step, name), self.session.unit)
            editor.widget.setEnabled(enabled)

    def enable_widget_when(self, widget: QWidget, condition: Callable[[], bool]) -> None:
        self.on_change(lambda: widget.setEnabled(condition()))

    def enable_when(self, key: str, condition: Callable[[], bool]) -> None:
        widget = self.findChild(QWidget, f"{key}.on") or self.editors[key].widget
        self.enable_widget_when(widget, condition)

    def show_estimate(
        self, key: str, estimate: Callable[[], float | None], changed: SignalInstance | None = None
    ) -> None:
        """While the setting is off, its field shows what is used in its place."""
        editor = self.editors[key]
        editor.help += "" if "Off:" in editor.help else " Off: from the data."

        def update() -> None:
            if self.value(key) is None and (value := estimate()) is not None:
                editor.show_value(value, self.session.unit)

        self.on_change(update)
        if changed:
            changed.connect(update)

    def value(self, key: str) -> Any:
        return attrgetter(key)(self.session.state)

    def set_value(self, key: str, title: str, value: Any) -> None:
        with self._reporting():
            self._edit(key, title, value)

    def on_change(self, updater: Callable[[], object]) -> None:
        """Call it now, and whenever the document has changed while the form is visible."""
        self._updaters.append(updater)
        updater()

    def heading(self, text: str) -> None:
        if text != self._heading:
            self._heading = text
            self.wide(label(text, "heading"))

    def wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def note(self, text: Callable[[], str]) -> None:
        """A remark under the last row, which takes no room while it is empty."""
        self.wide(note := label(role="faint", wrap=True))
        self.on_change(lambda: note.setText(text()))
        self.on_change(lambda: note.setVisible(bool(note.text())))

    def row(self, head: QWidget, tooltip: str, key: str, *fields: QWidget) -> None:
        line, box = self._grid.rowCount(), QHBoxLayout()
        box.setSpacing(3)
        for widget in (head, *fields):
            widget.setToolTip(tooltip)
        for field in fields:
            field.setObjectName(key)
            box.addWidget(field, 1)
        self._grid.addWidget(head, line, 0)
        self._grid.addLayout(box, line, 1)

    def button(self, title: str, tooltip: str, run: Callable[[], None]) -> QPushButton:
        button = QPushButton(title)
        button.setToolTip(tooltip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: run())
        self.wide(button)
        return button

    def fold(self) -> None:
        """The rows from here on are those that few people change, and are shown on request."""
        more, rest = QToolButton(), QWidget()
        rest.hide()
        more.setText("More")
        more.setCheckable(True)
        more.setAutoRaise(True)
        more.setObjectName("more")
        more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        more.setToolTip("Shows the settings that seldom need changing.")
        more.setArrowType(Qt.ArrowType.RightArrow)
        more.toggled.connect(rest.setVisible)
        more.toggled.connect(
            lambda on: more.setArrowType(Qt.ArrowType.DownArrow if on else Qt.ArrowType.RightArrow)
        )
        self.wide(more)
        self.wide(rest)
        self._grid, self._heading = _grid_on(rest), ""

    def finish(self) -> None:
        self._outer.setRowStretch(self._outer.rowCount(), 1)

    def showEvent(self, event: QEvent) -> None:
        self.update_if_visible()

    def _add_setting(self, key: str, setting: Setting) -> None:
        to_number, from_number = self.converters.get(setting.kind, (_same, _same))
        switch = QCheckBox(setting.label) if setting.optional else None

        def store() -> None:
            on = switch is None or switch.isChecked()
            self.set_value(key, setting.label, from_number(editor.value) if on else None)

        def values() -> Sequence[Any] | None:
            return None if self.value(key) is None else [to_number(self.value(key))]

        editor = self.editors[key] = self._editor(setting, store)
        if isinstance(editor.widget, QCheckBox):
            editor.widget.setObjectName(key)
            self.wide(editor.widget)
        else:
            editor.label = switch or label(setting.label)
            self.row(editor.label, editor.help, key, editor.widget)
        start = next(iter(setting.choices)) if setting.choices else editor.setting.start or 0
        if setting.unit.has_length and start:  # A round number in feet too.
            size = self.session.unit.metres
            start = significant(start / size) * size
        self._bind_switch(key, switch, store, [editor], values, [start])

    def _bind_switch(
        self,
        key: str,
        switch: QCheckBox | None,
        store: Callable[[], None],
        editors: Sequence[SettingEditor],
        values: Callable[[], Sequence[Any] | None],
        start: Sequence[Any],
    ) -> None:
        """While `values` gives None the switch is off, and the editors keep what they had."""

        def show(shown: Sequence[Any]) -> None:
            for editor, value in zip(editors, shown, strict=True):
                editor.show_value(value, self.session.unit)

        def update() -> None:
            current = values()
            show([editor.value for editor in editors] if current is None else current)
            if switch:
                switch.setChecked(current is not None)
                for editor in editors:
                    editor.widget.setEnabled(current is not None)

        if switch:
            switch.setObjectName(f"{key}.on")
            switch.clicked.connect(lambda: store())
        show(start)
        self.on_change(update)

    def _edit(self, key: str, title: str, value: Any) -> None:
        group, name = key.split(".")
        self.session.document.set_parameters(f"change “{title}”", group, **{name: value})

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """A refused entry is explained, and its field goes back to the document's value."""
        try:
            yield
        except InputError as error:
            self.rejected.emit(self.session.scale.time.reworded(str(error)))
        else:
            self.rejected.emit("")
        self._update()

    def update_if_visible(self) -> None:
        if self.isVisible():
            self._update()

    def _update(self) -> None:
        for updater in self._updaters:
            updater()


def _grid_on(widget: QWidget) -> QGridLayout:
    grid = QGridLayout(widget)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(3)
    grid.setColumnStretch(1, 1)
    return grid


def _same(value: Any) -> Any:
    return value
