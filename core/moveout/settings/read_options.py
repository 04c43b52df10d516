"""What the user says of a seismic file, over its headers."""

from dataclasses import dataclass

from moveout.errors import InputError, require_positive
from moveout.settings.units import LengthUnit

MAX_SAMPLES = 2_000_000
_LONGEST_INTERVAL = 0.1

SAMPLE_FORMATS = {
    "ibm": 1, "ieee": 5, "ieee64": 6, "int8": 8, "int16": 3, "int24": 7, "int32": 2, "int64": 9,
    "uint8": 16, "uint16": 11, "uint24": 15, "uint32": 10, "uint64": 12,
}  # fmt: skip
"""SEG-Y's code for each."""
FIELD_TYPES = {"int16": 2, "int32": 4, "uint16": 2, "uint32": 4, "ieee": 4, "ibm": 4, "ieee64": 8}
"""The bytes that each takes."""
USUAL_FIELDS = {
    "cdp": (21, "int32"), "offset": (37, "int32"), "sx": (73, "int32"), "sy": (77, "int32"),
    "gx": (81, "int32"), "gy": (85, "int32"), "inline": (189, "int32"),
    "crossline": (193, "int32"), "delay": (109, "int16"), "trid": (29, "int16"),
}  # fmt: skip

Firing = tuple[int, int, float, float]
"""A row of a schedule: record, shot, source x in m, and delay in s."""
HeaderField = tuple[str, int, str]
"""A name from USUAL_FIELDS, its first byte counted from 1 (0 ignores the field), and its type."""


@dataclass(frozen=True)
class ReadOptions:
    """`dt` is in s and `cdp_spacing` in m. None leaves a matter to the file."""

    units: LengthUnit | None = None
    dt: float | None = None
    cdp_spacing: float | None = None
    section: bool = False
    """Take it as stacked: each trace is a CMP, in the order of the file."""
    byte_order: str | None = None
    sample_format: str | None = None
    samples: int | None = None
    fields: tuple[HeaderField, ...] = ()
    coordinate_scalar: int | None = None
    inline: int | None = None
    crossline: int | None = None
    as_2d: bool = False
    """Take it as one line, although it looks like a 3-D survey."""
    bin_midpoints: bool = False
    bin_size: float | None = None
    """As found, in the file's unit. It is kept so that picks stay on their CDP numbers."""
    schedule: tuple[Firing, ...] = ()
    """Take it as blended records, and cut from them shots that last `shot_length` s."""
    shot_length: float | None = None

    def __post_init__(self) -> None:
        require_positive("sample interval", self.dt)
        require_positive("shot length", self.shot_length)
        require_positive("CDP spacing", self.cdp_spacing)
        if self.dt is not None and self.dt > _LONGEST_INTERVAL:
            raise InputError(
                f"A sample interval of {self.dt:g} s is too long for seismic data.",
                f"Give it in seconds: {self.dt:g} ms is {self.dt / 1000:g}.",
            )
        if self.samples is not None and not 1 <= self.samples <= MAX_SAMPLES:
            raise InputError(
                f"A trace cannot have {self.samples:,} samples.", f"Give 1 to {MAX_SAMPLES:,}."
            )
        if self.coordinate_scalar is not None and not 0 < abs(self.coordinate_scalar) < 2**15:
            raise InputError(
                f"The coordinate scalar is {self.coordinate_scalar}.",
                "Give 1 for whole units, or -100 for hundredths, as in SEG-Y.",
            )
        if (self.inline is not None) + (self.crossline is not None) + self.as_2d > 1:
            raise InputError("More than one line was chosen.", "Choose an inline or a crossline.")
        for name, byte, kind in self.fields:
            if not 0 <= byte <= 241 - FIELD_TYPES[kind]:
                raise InputError(
                    f"The {name} field, as {kind} at byte {byte}, lies outside the trace header.",
                    f"Give a byte from 1 to {241 - FIELD_TYPES[kind]}.",
                )

    @property
    def field_places(self) -> dict[str, tuple[int, str]]:
        return USUAL_FIELDS | {name: (byte, kind) for name, byte, kind in self.fields}

    def moves(self, name: str) -> bool:
        """Whether the user has said where this field is."""
        return any(field[0] == name for field in self.fields)
