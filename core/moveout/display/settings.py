"""How the data are drawn. None of this changes a result."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.data.units import LengthUnit


class TraceStyle(StrEnum):
    GREY = "grey"
    COLOUR = "colour"
    WIGGLE = "wiggle"


class FieldKind(StrEnum):
    RMS = "rms"
    INTERVAL = "interval"
    DIFFERENCE = "difference"


@dataclass(frozen=True)
class Display:
    """`gain` is in dB, and the clips are percentiles."""

    unit: LengthUnit = LengthUnit.METRES
    style: TraceStyle = TraceStyle.GREY
    gain: float = 0.0
    clip: float = 99.0
    reversed_polarity: bool = False
    absolute_offsets: bool = False
    pick_hyperbolas: bool = True
    spectrum_colours: str = "viridis"
    spectrum_clip: float = 99.8
    error_bars: bool = True
    spectral_width: bool = False
    neighbours: bool = True
    field: FieldKind = FieldKind.RMS
    field_over_stack: bool = False
