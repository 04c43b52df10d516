"""How the data are drawn. None of this changes a result."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.data.units import LengthUnit


class TraceStyle(StrEnum):
    GREY = "grey"
    COLOUR = "colour"
    WIGGLE = "wiggle"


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
