"""The import dialog's fields: each starts blank or on "Detect", and leaves that to the file."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QLineEdit, QSpinBox, QWidget

from moveout.data import Ints
from moveout.errors import InputError
from moveout.io.text import number_in
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.read_options import FIELD_TYPES, SAMPLE_FORMATS, STANDARD_FIELDS
from moveout_app.widgets import ChoiceField, label

_CHOICES: dict[str, tuple[str, Mapping[Any, str], str]] = {
    "byte_order": (
        "Byte order",
        {"big": "Big-endian", "little": "Little-endian"},
        "Of headers and samples alike. The wrong one gives absurd headers.",
    ),
    "sample_format": (
        "Samples are",
        {n: n for n in SAMPLE_FORMATS},
        "The wrong format looks spiky.",
    ),
    "units": (
        "Lengths in",
        {u: u.plural for u in LengthUnit},
        "Of offsets and coordinates. Velocities follow.",
    ),
}
# The title, the tip, and the size of the typed unit: none for a whole number.
_NUMBERS = {
    "dt": ("Interval (ms)", "The sample interval. Every velocity depends on it.", 0.001),
    "samples": ("Samples a trace", "For headers that give none, or a wrong number.", 0),
    "coordinate_scalar": ("Coordinate scalar", "1 for whole units, -100 for hundredths.", 0),
    "offset_scalar": ("Offset scalar", "1 if the offset field is right, -100 for hundredths.", 0),
    "trace_code": ("Only trace code", "Takes one sensor component, such as 11 or 12.", 0),
    "cdp_spacing": ("CMP spacing (m)", "Also the size of the bins, when binning.", 1.0),
}
_SWITCHES = {
    "bin_midpoints": ("Number the CMPs by midpoint", "Ignores the file's CDP numbers."),
    "trust_headers": (
        "Trust the offsets and delays",
        "Takes them as they are, whatever the moveout.",
    ),
    "section": ("It is a stacked section", "Opens it for its phase alone."),
}
_FIELDS = {
    "cdp": "CDP",
    "offset": "Offset",
    "sx": "Source x",
    "sy": "Source y",
    "gx": "Receiver x",
    "gy": "Receiver y",
    "inline": "Inline",
    "crossline": "Crossline",
    "delay": "Delay (ms)",
    "trid": "Trace code",
    "weight": "Weight",
}
_LINES = {
    None: "Detect",
    "inline": "Inline",
    "crossline": "Crossline",
    "line": "Line number",
    "as_2d": "All is one line",
}


class ImportForm(QWidget):
    """Its fields are named for the options that they set."""

    changed = Signal()

    def __init__(self, options: ReadOptions) -> None:
        super().__init__()
        self._form = QFormLayout(self, verticalSpacing=3)
        self._form.setContentsMargins(0, 0, 6, 0)
        self._choices: dict[str, ChoiceField] = {}
        self._numbers: dict[str, QLineEdit] = {}
        self._switches: dict[str, QCheckBox] = {}
        self._fields: dict[str, tuple[QSpinBox, ChoiceField]] = {}
        self._kept = {n: getattr(options, n) for n in ("schedule", "files", "left_out", "geometry")}
        self._lines: Mapping[str, Ints] = {}
        self._form.addRow(label("File", "heading"))
        for name, (title, choices, tip) in _CHOICES.items():
            self._choices[name] = self._choice({None: "Detect", **choices}, getattr(options, name))
            self._row(name, title, tip, self._choices[name])
        for name, (title, tip, size) in _NUMBERS.items():
            value = getattr(options, name)
            self._numbers[name] = self._entry(None if value is None else value / (size or 1))
            self._row(name, title, tip, self._numbers[name])
        self._add_line(options)
        self._form.addRow(label("Trace header bytes", "heading"))
        for name, (byte, kind) in options.field_places.items():
            place = QSpinBox(maximum=239, value=byte)
            place.setSpecialValueText("none")
            place.valueChanged.connect(self.changed)
            self._fields[name] = place, self._choice({n: n for n in FIELD_TYPES}, kind)
            tip = "Its first byte, counted from 1, and its type. 0 ignores it."
            self._row(name, _FIELDS[name], tip, *self._fields[name])

    @property
    def options(self) -> ReadOptions:
        """Raises InputError for an entry that cannot be."""
        values: dict[str, Any] = {name: field.value for name, field in self._choices.items()}
        values |= {name: box.isChecked() for name, box in self._switches.items()}
        for name, (title, _, size) in _NUMBERS.items():
            values[name] = typed_number(self._numbers[name], title, size)
        if kind := self._kind.value:
            values[kind] = kind == "as_2d" or typed_number(self._line, "Line", 0)
        places = {name: (byte.value(), of.value) for name, (byte, of) in self._fields.items()}
        fields = tuple((name, *at) for name, at in places.items() if at != STANDARD_FIELDS[name])
        return ReadOptions(fields=fields, **self._kept, **values)

    def set_lines(self, lines: Mapping[str, Ints]) -> None:
        self._lines = lines

    def focus_field(self, option: str) -> None:
        if field := self.findChild(QWidget, option):
            field.setFocus()

    def _add_line(self, options: ReadOptions) -> None:
        kinds = [n for n in ("line", "inline", "crossline") if getattr(options, n) is not None]
        number = getattr(options, kinds[0]) if kinds else None
        self._kind = self._choice(_LINES, "as_2d" if options.as_2d else next(iter(kinds), None))
        self._line = self._entry(number, "")
        self._line.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 8))
        self._line.setEnabled(number is not None)
        self._kind.activated.connect(self._offer_line)
        self._form.addRow(label("Line", "heading"))
        self._row(
            "line",
            "Take",
            "The line to work on, of a 3-D survey or a file of several.",
            self._kind,
            self._line,
        )
        for name, (title, tip) in _SWITCHES.items():
            box = self._switches[name] = QCheckBox(title)
            box.setChecked(getattr(options, name))
            box.setToolTip(tip)
            box.toggled.connect(self.changed)
            self._form.addRow(box)

    def _offer_line(self) -> None:
        lines = self._lines.get(self._kind.value)
        self._line.setEnabled(self._kind.value not in (None, "as_2d"))
        first = "1" if self._kind.value == "line" else ""
        self._line.setText(first if lines is None else str(lines[len(lines) // 2]))

    def _choice(self, choices: Mapping[Any, str], value: object) -> ChoiceField:
        field = ChoiceField(choices)
        field.show_value(value)
        field.activated.disconnect()  # Here it keeps the focus, so that Tab leads on from it.
        field.activated.connect(self.changed)
        return field

    def _entry(self, value: float | None, blank: str = "from the file") -> QLineEdit:
        entry = QLineEdit("" if value is None else f"{value:.10g}", placeholderText=blank)
        entry.textChanged.connect(self.changed)
        return entry

    def _row(self, name: str, title: str, tip: str, *fields: QWidget) -> None:
        row = QHBoxLayout()
        fields[0].setObjectName(name)
        for field in fields:
            field.setToolTip(tip)
            row.addWidget(field, 1)
        self._form.addRow(title, row)


def typed_number(entry: QLineEdit, title: str, size: float) -> float | None:
    if not (text := entry.text().strip().replace("−", "-")):
        return None
    value = number_in(text.replace(",", ".") if size else text)
    if value is None or not (size or value == int(value)):
        raise InputError(f"{title}: “{text}” is not a {'' if size else 'whole '}number.", "")
    return round(value * size, 12) if size else int(value)
