"""Round numbers, for defaults and for what is shown."""

import math
from typing import SupportsFloat


def significant(value: SupportsFloat, digits: int = 2) -> float:
    return float(f"{float(value):.{digits}g}")


def round_step(span: float, count: int) -> float:
    """The step of 1, 2, 2.5 or 5 times a power of ten that cuts `span` into about `count`."""
    exact = span / count
    decade = 10.0 ** math.floor(math.log10(exact))
    return decade * min((1, 2, 2.5, 5, 10), key=lambda step: abs(math.log(step * decade / exact)))
