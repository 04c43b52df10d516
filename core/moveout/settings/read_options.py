"""What the user says of a seismic file, over its headers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from moveout.errors import InputError, require_positive
from moveout.settings.declaration import ANY_NUMBER, Settings, setting
from moveout.settings.geometry import LineGeometry
from moveout.settings.units import COUNT, LENGTH_UNITS, METRES, SECONDS, LengthUnit, Unit

MAX_SAMPLES = 2_000_000
_LONGEST_INTERVAL = 0.1

SAMPLE_FORMATS = {
    "ibm": 1, "ieee": 5, "ieee64": 6, "int8": 8, "int16": 3, "int24": 7, "int32": 2, "int64": 9,
    "uint8": 16, "uint16": 11, "uint24": 15, "uint32": 10, "uint64": 12,
}  # fmt: skip
"""SEG-Y's code for each."""
FIELD_TYPES = {"int16": 2, "int32": 4, "uint16": 2, "uint32": 4, "ieee": 4, "ibm": 4, "ieee64": 8}
"""The bytes that each takes."""
STANDARD_FIELDS = {
    "cdp": (21, "int32"), "offset": (37, "int32"), "sx": (73, "int32"), "sy": (77, "int32"),
    "gx": (81, "int32"), "gy": (85, "int32"), "inline": (189, "int32"),
    "crossline": (193, "int32"), "delay": (109, "int16"), "trid": (29, "int16"),
    "weight": (169, "int16"),
}  # fmt: skip

Firing = tuple[float, ...]
"""A row of a schedule: record, shot, source x in m, delay in s, and amplitude.

The amplitude is negative for reversed polarity. Where all are 1, the rows end at the delay.
"""
HeaderField = tuple[str, int, str]
"""A name from STANDARD_FIELDS, its first byte counted from 1 (0 ignores it), and its type."""


def _header_fields(texts: str | Iterable[str]) -> tuple[HeaderField, ...]:
    found = []
    for text in [texts] if isinstance(texts, str) else texts:
        match = re.fullmatch(r"(\w+)=(\d{1,4}|none)(?::(\w+))?", text.lower())
        if not match or match[1] not in STANDARD_FIELDS or match[3] not in (None, *FIELD_TYPES):
            cause = f"{text!r} is not a known field and a byte."
            raise InputError(cause, "Give --header as in cdp=25:int32.")
        name, byte, kind = match.groups()
        found.append((name, 0 if byte == "none" else int(byte), kind or STANDARD_FIELDS[name][1]))
    return tuple(found)


@dataclass(frozen=True)
class ReadOptions(Settings):
    """None leaves a matter to the file."""

    units: LengthUnit | None = setting("length unit", choices=LENGTH_UNITS, default=None)
    """The file's length unit."""
    dt: float | None = setting("sample interval", SECONDS, default=None)
    """The sample interval."""
    cdp_spacing: float | None = setting("CDP spacing", METRES, default=None)
    """The CMP interval."""
    section: bool = False
    """Take it as stacked: each trace is a CMP, in the order of the file."""
    byte_order: str | None = setting(
        "byte order", choices={"big": "Big", "little": "Little"}, default=None
    )
    """The byte order."""
    sample_format: str | None = setting(
        "sample format", choices={name: name for name in SAMPLE_FORMATS}, default=None
    )
    """How the samples are coded."""
    samples: int | None = setting("number of samples", COUNT, (1, MAX_SAMPLES), default=None)
    """The samples in each trace."""
    fields: tuple[HeaderField, ...] = setting(
        "header field",
        Unit("", "NAME=BYTE[:TYPE]"),
        option="header",
        parse=_header_fields,
        default=(),
        help=(
            "Where a field is, or NAME=none; may be repeated. "
            f"Names: {', '.join(STANDARD_FIELDS)}. Types: {', '.join(FIELD_TYPES)}."
        ),
    )
    coordinate_scalar: int | None = setting("coordinate scalar", COUNT, ANY_NUMBER, default=None)
    """As in SEG-Y: -100 for hundredths."""
    inline: int | None = setting("inline", COUNT, ANY_NUMBER, default=None)
    """The inline to take from a 3-D survey."""
    crossline: int | None = setting("crossline", COUNT, ANY_NUMBER, default=None)
    """The crossline to take from a 3-D survey."""
    as_2d: bool = setting("one line", default=False)
    """Take it as one line, although it looks 3-D."""
    bin_midpoints: bool = setting("binning", default=False)
    """Number the CMPs by their coordinates."""
    bin_size: float | None = None
    """As found, in the file's unit. It is kept so that picks stay on their CDP numbers."""
    schedule: tuple[Firing, ...] = ()
    """Take it as blended records, and cut from them shots that last `shot_length` s."""
    shot_length: float | None = None
    offset_scalar: int | None = setting("offset scalar", COUNT, ANY_NUMBER, default=None)
    """For the offset field: 1 if it is right as it stands, or -100 for hundredths."""
    line: int | None = setting("line", COUNT, default=None)
    """Which line to take from a file of several, counted from 1."""
    trace_code: int | None = setting("trace code", COUNT, ANY_NUMBER, default=None)
    """Take only the traces with this identification code, as of one sensor component."""
    trust_headers: bool = setting("trust in the headers", default=False)
    """Take offsets and delays as the headers give them, whatever the moveout suggests."""
    skip_bad: bool = setting("leaving out of bad files", default=False)
    """Leave out the files of a folder that cannot be read, or do not match the others."""
    files: tuple[str, ...] = ()
    """Those of a line of many files, in order, by their names in its folder."""
    left_out: tuple[str, ...] = ()
    geometry: LineGeometry | None = None

    def check(self) -> None:
        require_positive("shot length", self.shot_length)
        if self.dt is not None and self.dt > _LONGEST_INTERVAL:
            raise InputError(
                f"A sample interval of {self.dt:g} s is too long for seismic data.",
                f"Give it in seconds: {self.dt:g} ms is {self.dt / 1000:g}.",
            )
        for name, scalar in ("coordinate", self.coordinate_scalar), ("offset", self.offset_scalar):
            if scalar is not None and not 0 < abs(scalar) < 2**15:
                raise InputError(
                    f"The {name} scalar is {scalar}.",
                    "Give 1 for whole units, or -100 for hundredths, as in SEG-Y.",
                )
        if 3 - [self.inline, self.crossline, self.line].count(None) + self.as_2d > 1:
            raise InputError("More than one line was chosen.", "Give one of them.")
        for name, byte, kind in self.fields:
            if not 0 <= byte <= 241 - FIELD_TYPES[kind]:
                raise InputError(
                    f"The {name} field, as {kind} at byte {byte}, lies outside the trace header.",
                    f"Give a byte from 1 to {241 - FIELD_TYPES[kind]}.",
                )

    @property
    def field_places(self) -> dict[str, tuple[int, str]]:
        return STANDARD_FIELDS | {name: (byte, kind) for name, byte, kind in self.fields}

    @property
    def chosen_line(self) -> str:
        """In words, and empty if the whole file is taken."""
        numbers = {name: getattr(self, name) for name in ("inline", "crossline", "line")}
        return "".join(f"{name} {n}" for name, n in numbers.items() if n is not None)

    def paths(self, path: Path) -> list[Path]:
        """The files that are read, if `path` is read with these options."""
        unwanted = {*self.left_out}
        return [path / name for name in self.files if name not in unwanted] or [path]

    def moves(self, name: str) -> bool:
        """Whether the user has said where this field is."""
        return any(field[0] == name for field in self.fields)
