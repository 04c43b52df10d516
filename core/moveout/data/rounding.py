"""Round numbers, for defaults and for what is shown."""

from typing import SupportsFloat


def significant(value: SupportsFloat, digits: int = 2) -> float:
    return float(f"{float(value):.{digits}g}")
