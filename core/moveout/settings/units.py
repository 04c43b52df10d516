"""Units. Everything inside Moveout is in m, s and m/s; these convert at its edges."""

from dataclasses import dataclass
from enum import StrEnum

UNITS_ASSUMED = (
    "The file does not state its length unit, so metres are assumed. For feet, give --units ft."
)


class LengthUnit(StrEnum):
    METRES = "m"
    FEET = "ft"

    @property
    def metres(self) -> float:
        """The length of one unit."""
        return 0.3048 if self is LengthUnit.FEET else 1.0

    @property
    def plural(self) -> str:
        return self.name.lower()


LENGTH_UNITS = {unit: unit.plural.capitalize() for unit in LengthUnit}


@dataclass(frozen=True)
class Unit:
    """That of a setting. `step` and `decimals` suit a spin box, in the unit that is shown."""

    symbol: str
    metavar: str
    step: float = 1
    decimals: int = 0
    in_milliseconds: bool = False

    @property
    def has_length(self) -> bool:
        return self.symbol in ("m", "m/s")

    def shown(self, lengths: LengthUnit) -> tuple[str, float]:
        """The symbol and the size of the unit that the window shows."""
        if self.has_length:
            return self.symbol.replace("m", lengths), lengths.metres
        return ("ms", 0.001) if self.in_milliseconds else (self.symbol, 1.0)


NUMBER = Unit("", "N", 0.1, 2)
COUNT = Unit("", "N")
CMPS = Unit("CMPs", "N")
METRES = Unit("m", "METRES", 50)
METRES_PER_SECOND = Unit("m/s", "M/S", 100)
SECONDS = Unit("s", "SECONDS", 0.05, 3)
SHORT_TIME = Unit("s", "SECONDS", 4, 1, in_milliseconds=True)
HERTZ = Unit("Hz", "HZ", 5)
PERCENT = Unit("%", "PERCENT", 5)
DEGREES = Unit("°", "DEGREES", 5)
DECIBELS = Unit("dB", "DB", 3)
PER_SECOND = Unit("/s", "1/S", 0.1, 2)
