"""Picks as a file lists them, and their conversion to s and m/s."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from moveout.data import Pick, PickSet, VelocityFunction
from moveout.errors import InputError
from moveout.io.text import bad_line
from moveout.settings import LengthUnit

# No record is this long in s, and none this short in ms.
_SURELY_SECONDS, _SURELY_MILLISECONDS = 30, 100
PLAUSIBLE, _PLAUSIBLE_SECONDS = (30, 50_000), (0.01, 100)
_UNITS_REMARK = re.compile(r"times? in (m?s)\b.*velocit\w+ in (m|ft)/s", re.IGNORECASE)


class PickRow(NamedTuple):
    line: int
    cdp: float | None
    time: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False
    inline: float | None = None
    """Where there is one, `cdp` is the crossline."""


@dataclass(frozen=True)
class PickListing:
    """`seconds` and `metres` are the sizes of the file's units, where it states them."""

    path: Path
    entries: Sequence[PickRow]
    seconds: float | None = None
    metres: float | None = None
    notes: Sequence[str] = ()

    @property
    def time_unit(self) -> float | None:
        """In s, where it is stated or plain."""
        latest = max(entry.time for entry in self.entries)
        inferred = 1.0 if latest <= _SURELY_SECONDS else 0.001
        return self.seconds or (
            None if _SURELY_SECONDS < latest < _SURELY_MILLISECONDS else inferred
        )

    @property
    def velocity_range(self) -> tuple[float, float]:
        velocities = [entry.velocity for entry in self.entries]
        return min(velocities), max(velocities)

    def on_line(self, inline: int | None, crossline: int | None) -> "PickListing":
        """The functions of one line of a 3-D survey, by their numbers along it."""
        inlines, crosslines = {e.inline for e in self.entries}, {e.cdp for e in self.entries}
        if None in inlines or (len(inlines) == 1 and inline is None and crossline is None):
            return self
        if inline is not None:
            kept = [entry for entry in self.entries if entry.inline == inline]
        elif crossline is not None or len(crosslines) == 1:
            kept = [e._replace(cdp=e.inline) for e in self.entries if crossline in (None, e.cdp)]
        else:
            kept = []
        if not kept:
            listed = ", ".join(f"{n:g}" for n in sorted(n for n in inlines if n is not None)[:12])
            raise InputError(
                f"Its functions are those of a 3-D survey, on inlines {listed}"
                + ", …" * (len(inlines) > 12) + ".",
                "Work on a line that has some: give --inline or --crossline.",
                self.path,
            )  # fmt: skip
        return replace(self, entries=kept)

    def pick_set(self, unit: LengthUnit, cdp: int = 0) -> PickSet:
        """`unit` and `cdp` serve where the file states none."""
        seconds, metres = self.time_unit, self.metres or unit.metres
        if seconds is None:
            latest = max(self.entries, key=lambda entry: entry.time)
            raise bad_line(
                self.path, latest.line, f"a time of {latest.time:g} could be in s or in ms.",
                "Give --pick-times, or put the unit in the heading, as in time_ms.",
            )  # fmt: skip
        found: dict[int, dict[float, Pick]] = defaultdict(dict)
        for entry in self.entries:
            at, velocity = cdp if entry.cdp is None else entry.cdp, entry.velocity * metres
            if at != int(at) or abs(at) >= 2**31:
                raise bad_line(self.path, entry.line, f"{at:g} is not a CDP number.")
            if not PLAUSIBLE[0] <= velocity <= PLAUSIBLE[1]:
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
        for at, picks in found.items():
            if (last := max(picks)) and not _PLAUSIBLE_SECONDS[0] <= last <= _PLAUSIBLE_SECONDS[1]:
                raise InputError(
                    f"The last pick of CDP {at} would be at {last:g} s.",
                    "Use one unit of time throughout, and give it with --pick-times.",
                    self.path,
                )
        return PickSet({at: VelocityFunction(picks.values()) for at, picks in found.items()})


def units_remark(time: str, unit: LengthUnit) -> str:
    return f"Times in {time}, velocities in {unit}/s"


def stated_units(lines: Sequence[str]) -> tuple[float | None, float | None]:
    """Seconds and metres, from a remark like `units_remark`'s, or a title's one unit."""
    if found := _UNITS_REMARK.search(head := "\n".join(lines[:50])):
        return (0.001 if found[1].lower() == "ms" else 1.0), LengthUnit(found[2].lower()).metres
    feet, metres = (
        re.search(rf"\b({names})(/| per )s(ec(ond)?)?\b", head, re.IGNORECASE)
        for names in ("ft|feet", "m|met(re|er)s")
    )
    return None, None if bool(feet) == bool(metres) else LengthUnit("ft" if feet else "m").metres


@dataclass(frozen=True)
class PickFormat:
    """A text format of picks. It is known by its module's name."""

    title: str
    suffix: str
    parse: Callable[[Path, Sequence[str]], PickListing | None]
    """From a file's lines. None for a file of another format."""
    write: Callable[[PickSet, LengthUnit], Iterable[str]] | None = None
    """The lines of picks whose velocities are already in that unit."""
    time_step: float = 1e-6
    """The finest that it can hold, in s."""
    has_eta: bool = False
