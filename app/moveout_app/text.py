"""The window's wording of lengths, and of advice that names the command line's options."""

import re

from moveout.data import significant
from moveout.settings import LengthUnit


def without_options(warning: str, instead: str = "see File › Read this file differently") -> str:
    return re.sub(r"(give|see) --[\w-]+( [\w=]+)?", instead, warning)


def without_advice(text: str) -> str:
    """Less the sentences that name an option."""
    return " ".join(each for each in re.split(r"(?<=\.) ", text) if " --" not in each)


def in_unit(text: str, unit: LengthUnit) -> str:
    """With its lengths and velocities, which the core gives in m and m/s, in `unit`."""

    def converted(found: re.Match[str]) -> str:
        numbers = (f"{significant(float(n) / unit.metres, 3):g}" for n in found[1].split(" to "))
        return f"{' to '.join(numbers)} {unit}"

    return (
        text
        if unit is LengthUnit.METRES
        else re.sub(r"((?:\d[\d.]* to )?\d[\d.]*) m\b", converted, text)
    )
