"""Picks as a file lists them, and their conversion to s and m/s."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from moveout.data.units import LengthUnit
from moveout.errors import InputError
from moveout.formats.text import bad_line
from moveout.picking.function import Pick, VelocityFunction
from moveout.picking.pick_set import PickSet

# No record is this long in s, and none this short in ms.
_SURELY_SECONDS, _SURELY_MILLISECONDS = 30, 100
_PLAUSIBLE = (30, 50_000)


class Entry(NamedTuple):
    line: int
    cdp: float | None
    time: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False


@dataclass(frozen=True)
class Listing:
    """`seconds` and `metres` are the sizes of the file's units, where it states them."""

    path: Path
    entries: Sequence[Entry]
    seconds: float | None = None
    metres: float | None = None

    @property
    def velocity_range(self) -> tuple[float, float]:
        velocities = [entry.velocity for entry in self.entries]
        return min(velocities), max(velocities)

    def pick_set(self, unit: LengthUnit, cdp: int = 0) -> PickSet:
        """`unit` and `cdp` serve where the file states none."""
        seconds, metres = self.seconds or self._infer_seconds(), self.metres or unit.metres
        found: dict[int, dict[float, Pick]] = defaultdict(dict)
        for entry in self.entries:
            at, velocity = cdp if entry.cdp is None else entry.cdp, entry.velocity * metres
            if at != int(at) or abs(at) >= 2**31:
                raise bad_line(self.path, entry.line, f"{at:g} is not a CDP number.")
            if not _PLAUSIBLE[0] <= velocity <= _PLAUSIBLE[1]:
                raise bad_line(
                    self.path, entry.line, f"{entry.velocity:g} is not a seismic velocity.",
                    "Give m/s or ft/s, with no thousands separator.",
                )  # fmt: skip
            try:
                pick = Pick(round(entry.time * seconds, 9), velocity, entry.eta, entry.automatic)
            except InputError as error:
                raise bad_line(self.path, entry.line, error.cause, error.remedy) from None
            if found[int(at)].setdefault(pick.time, pick) != pick:
                cause = f"CDP {at:g} already has another pick at {pick.time:g} s."
                raise bad_line(self.path, entry.line, cause)
        return PickSet({at: VelocityFunction(picks.values()) for at, picks in found.items()})

    def _infer_seconds(self) -> float:
        latest = max(self.entries, key=lambda entry: entry.time)
        if _SURELY_SECONDS < latest.time < _SURELY_MILLISECONDS:
            raise bad_line(
                self.path, latest.line, f"a time of {latest.time:g} could be in s or in ms.",
                "Put the unit in the heading, as in time_ms.",
            )  # fmt: skip
        return 1.0 if latest.time <= _SURELY_SECONDS else 0.001
