"""One field record's place, and what may be wrong with it."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.data.arrays import Floats, Ints, Positions


@dataclass(frozen=True, eq=False)
class Shot:
    """Places are in m, as the distance along the line + i times the distance across it.

    `traces` are its live traces' places in the survey, in order of channel, and `receivers` are
    theirs. Elevations are in m, and zero where they are not known.
    """

    number: int
    """Counted from 0, in the order of the files."""
    name: str
    traces: Ints
    source: complex
    receivers: Positions
    offsets: Floats
    """On the ground, and positive where the receiver is farther along the line."""
    source_elevation: float
    receiver_elevations: Floats


class ShotFault(StrEnum):
    STATION = "wrong station"
    REVERSED = "reversed spread"
    TRIGGER = "wrong trigger"


@dataclass(frozen=True)
class ShotFlag:
    """What is wrong with a shot, and the `amount` that mends it.

    For a station, that is how far along the line the source must move, in m. For a trigger, it is
    how much later the traces must be, in s: positive if the trigger was late.
    """

    shot: int
    fault: ShotFault
    amount: float = 0.0
