"""A vertical well: where it is, and what was measured in it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Top:
    """A formation's top at a `depth` in m, with its two-way `time` in s if that is known."""

    name: str
    depth: float
    time: float | None = None


@dataclass(frozen=True)
class Well:
    """Depths (m) and two-way times (s) rise, and are counted down from the elevation `datum` (m).

    With no datum they are taken to be counted as the line's are. A file gives its `cdp`, or its
    `place` as x and y, in m if `place_in_metres` and else as they stand, or neither.
    """

    name: str
    cdp: int | None = None
    place: tuple[float, float] | None = None
    place_in_metres: bool = False
    datum: float | None = None
    checkshots: tuple[tuple[float, float], ...] = ()
    """Pairs of time and depth."""
    tops: tuple[Top, ...] = ()
    sonic: tuple[tuple[float, float], ...] = ()
    """Pairs of depth and velocity (m/s), which is that of the mean slowness about that depth."""
