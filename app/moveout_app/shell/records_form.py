"""The fields that say where shot records were made. Each is shown only where it applies."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPushButton, QWidget

from moveout.errors import InputError
from moveout.settings import LengthUnit
from moveout.settings.geometry import LineGeometry, Spread
from moveout.settings.units import LENGTH_UNITS
from moveout.workflows.geometry import reassigned
from moveout_app.shell.import_form import typed_number
from moveout_app.widgets import ChoiceField, choose_input, label

HEADERS, TABLES, SPS, SPREAD = "headers", "tables", "sps", "spread"
_ORIGINS = {
    HEADERS: "The records' headers",
    TABLES: "Station tables",
    SPS: "SPS files",
    SPREAD: "A regular spread",
}
# By the kinds that `table_kind` names: the row's title, its origin, and its field of the geometry.
_FILES = {
    "sources": ("Sources", TABLES, "sources"),
    "receivers": ("Receivers", TABLES, "receivers"),
    "sps s": ("Sources (S)", SPS, "sources"),
    "sps r": ("Receivers (R)", SPS, "receivers"),
    "sps x": ("Relations (X)", SPS, "relations"),
}
_FILTERS = {
    TABLES: ["Tables (*.csv *.txt *.tsv *.geo *.dat *.xyz *.CSV *.TXT)", "All files (*)"],
    SPS: ["All files (*)"],
}
_UNSET = {"table_units": "As they say", "source_key": "Detect", "receiver_key": "Detect"}
_ONLY_FOR = {
    "first_receiver": (Spread.FIXED, Spread.ROLLING),
    "near_offset": (Spread.TOWED,),
    "gap": (Spread.ROLLING,),
    "roll_every": (Spread.ROLLING,),
}
_NOT_OF_PLACES = "repeats", "first_sample", "bin_size", "crossline_limit"
_DECLARED = LineGeometry.declared()


class RecordsForm(QWidget):
    """Its fields are named for the settings of a LineGeometry. `offered` are tables by kind."""

    changed = Signal()

    def __init__(self, start: LineGeometry, offered: Mapping[str, Path]) -> None:
        super().__init__()
        self._start, self._form = start, QFormLayout(self, verticalSpacing=4)
        self._form.setContentsMargins(0, 0, 6, 0)
        self._fields: dict[str, Any] = {}
        self._paths = {kind: path for kind, path in offered.items() if kind in _FILES}
        if "stations" in offered:
            self._paths.setdefault("receivers", offered["stations"])
            self._paths.setdefault("sources", offered["stations"])
        self._form.addRow(label("Geometry", "heading"))
        self._choice("origin", "From", _ORIGINS, self._first_origin(), "What gives the places.")
        for kind, (title, _, _) in _FILES.items():
            button = QPushButton(autoDefault=False)
            button.clicked.connect(partial(self._choose_file, kind))
            self._row(kind, title, button, "Station, x, y and elevation. Click to choose a file.")
        for name, unset in _UNSET.items():
            self._declared_choice(name, {None: unset})
        self._declared_choice("spread", {None: "As the records say"})
        self._choice(
            "unit", "Lengths in", LENGTH_UNITS, LengthUnit.METRES, "Of the spread's fields."
        )
        for name in LineGeometry.FORM:
            self._number(name, "")
        self._form.addRow(label("Records", "heading"))
        self._declared_choice("repeats", {})
        self._number("first_sample", "from the headers")
        self._form.addRow(label("Bins", "heading"))
        self._number("bin_size", "half the receiver interval")
        self._number("crossline_limit", "none")
        self.importing = QPushButton("Import options…", autoDefault=False)
        self.importing.setToolTip("The sample interval, the length unit and the header bytes.")
        self._form.addRow(self.importing)
        self.changed.connect(self._show_rows)
        self._show_rows()

    @property
    def origin(self) -> str:
        return str(self._fields["origin"].value)

    @property
    def unit(self) -> LengthUnit | None:
        """That in which a regular spread is typed."""
        return self._fields["unit"].value if self.origin == SPREAD else None

    @property
    def line_geometry(self) -> LineGeometry:
        """With the tables that it began with, where those apply. Raises InputError."""
        start, values = self._start, dict[str, Any]()
        for name, setting in _DECLARED.items():
            if field := self._fields.get(name):
                given = self._value(name) if self._form.isRowVisible(field) else None
                values[name] = setting.default if given is None else given
        if self.origin != self._origin_of(start) or any(self.tables.values()):
            values |= dict.fromkeys(("sources", "receivers", "relations"))
        geometry = replace(start, **values)
        kept = {name: getattr(start, name) for name in _NOT_OF_PLACES}
        if replace(geometry, **kept) != start or any(self.tables.values()):
            size = None if geometry.bin_size == start.bin_size else geometry.bin_size
            return replace(reassigned(geometry), bin_size=size)
        return (
            geometry if geometry.bin_size == start.bin_size else replace(geometry, first_bin=None)
        )

    @property
    def tables(self) -> dict[str, Any]:
        """The files to read, as `read_tables` takes them. Raises InputError if some are wanting."""
        paths = [self._paths.get(kind) for kind, about in _FILES.items() if about[1] == self.origin]
        if not paths or (not any(paths) and self.origin == self._origin_of(self._start)):
            return {}
        if not (all(paths) if self.origin == SPS else any(paths)):
            what = "all three SPS files" if self.origin == SPS else "a table, or one for each end"
            raise InputError(f"Choose {what}.", "")
        return (
            {"sps": paths} if self.origin == SPS else {"sources": paths[0], "receivers": paths[1]}
        )

    def _first_origin(self) -> str:
        if not self._start.from_headers:
            return self._origin_of(self._start)
        if all(kind in self._paths for kind, about in _FILES.items() if about[1] == SPS):
            return SPS
        return TABLES if {"sources", "receivers"} & self._paths.keys() else HEADERS

    @staticmethod
    def _origin_of(geometry: LineGeometry) -> str:
        if geometry.has_tables:
            return SPS if geometry.relations else TABLES
        return SPREAD if geometry.spread else HEADERS

    def _show_rows(self) -> None:
        origin, spread = self.origin, self._fields["spread"]
        if origin == SPREAD and spread.value is None:
            spread.show_value(Spread.FIXED)
        shown = {kind: about[1] == origin for kind, about in _FILES.items()}
        shown |= dict.fromkeys(_UNSET, origin == TABLES) | {"unit": origin == SPREAD}
        shown |= {"spread": origin in (TABLES, SPREAD), "table_units": origin in (TABLES, SPS)}
        for name in LineGeometry.FORM:
            shown[name] = shown["spread"] and spread.value in _ONLY_FOR.get(name, [*Spread])
        for name, visible in shown.items():
            self._form.setRowVisible(self._fields[name], visible)
        for kind, (_, own, field) in _FILES.items():
            kept = getattr(self._start, field) if own == self._origin_of(self._start) else None
            chosen = any(self._paths.get(k) for k, about in _FILES.items() if about[1] == own)
            table = self._paths.get(kind) if chosen else kept
            self._fields[kind].setText(table.name.replace("&", "&&") if table else "Choose…")

    def _value(self, name: str) -> Any:
        field, setting = self._fields[name], _DECLARED[name]
        if isinstance(field, ChoiceField):
            return field.value
        unit = self.unit if name in LineGeometry.FORM else None
        size = (unit or LengthUnit.METRES).metres if setting.unit.has_length else 0.001
        return typed_number(field, setting.label, 0 if setting.kind is int else size)

    def _choose_file(self, kind: str) -> None:
        def chosen(path: Path) -> None:
            self._paths[kind] = path
            self.changed.emit()

        title, origin, _ = _FILES[kind]
        choose_input(self, f"Choose the table of {title.lower()}", _FILTERS[origin], chosen)

    def _declared_choice(self, name: str, more: Mapping[Any, str]) -> None:
        setting, value = _DECLARED[name], getattr(self._start, name)
        self._choice(name, setting.label, {**more, **(setting.choices or {})}, value, setting.help)

    def _choice(
        self, name: str, title: str, choices: Mapping[Any, str], value: object, tip: str
    ) -> None:
        field = ChoiceField(choices)
        field.show_value(value)
        field.activated.disconnect()  # Here it keeps the focus, so that Tab leads on from it.
        field.activated.connect(self.changed)
        self._row(name, title, field, tip)

    def _number(self, name: str, blank: str) -> None:
        setting, value = _DECLARED[name], getattr(self._start, name)
        in_ms = setting.unit.in_milliseconds
        entry = QLineEdit("" if value is None else f"{value * (1000 if in_ms else 1):.10g}")
        symbol = "" if name in LineGeometry.FORM else " (ms)" if in_ms else " (m)"
        entry.setPlaceholderText(blank)
        entry.textChanged.connect(self.changed)
        self._row(name, setting.label + symbol, entry, setting.help)

    def _row(self, name: str, title: str, field: QWidget, tip: str) -> None:
        field.setObjectName(name)
        field.setToolTip(tip)
        self._fields[name] = field
        self._form.addRow(title, field)
