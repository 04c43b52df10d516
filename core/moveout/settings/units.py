"""Length units. Everything inside Moveout is in metres; these convert at its edges."""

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
