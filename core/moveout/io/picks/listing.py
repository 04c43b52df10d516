"""Picks as a file lists them, and what a format of them offers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from moveout.data import FlatDatum, PickSet
from moveout.settings import LengthUnit
from moveout.settings.pick_options import Domain, VelocityType


class PickRow(NamedTuple):
    """In the file's units. `line` is the line of text, and `time` may be a depth."""

    line: int
    cdp: float | None
    time: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False
    inline: float | None = None
    """Where there is one, `cdp` is the crossline."""
    profile: str = ""
    """The name of its seismic line."""
    card: int = 0
    """The line at which its function starts, in formats that list them apart."""


@dataclass(frozen=True)
class PickListing:
    """What a file states of its rows, with None for what it does not.

    `seconds`, `metres` and `depth_metres` are the sizes of its units of time, velocity and depth.
    `domains` are those that its layout allows. `headers` are the lines that head its tables.
    """

    path: Path
    entries: Sequence[PickRow]
    seconds: float | None = None
    metres: float | None = None
    notes: Sequence[str] = ()
    kind: VelocityType | None = None
    domains: Sequence[Domain] = tuple(Domain)
    depth_metres: float | None = None
    headers: Sequence[int] = ()
    remarks: Sequence[str] = ()
    """Words in the rows themselves, such as a column of units."""
    in_milliseconds: bool = False
    """Whether its format has times in ms, if nothing says otherwise."""
    datum: FlatDatum | None = None


@dataclass(frozen=True)
class PickExport:
    """Picks to write. A format is given their velocities and standard errors in `unit` a second.

    `sigmas` are in order of CDP and time. `inline` or `crossline` is the line of a 3-D survey.
    """

    picks: PickSet
    unit: LengthUnit
    sigmas: Sequence[float] = ()
    inline: int | None = None
    crossline: int | None = None
    datum: FlatDatum | None = None


@dataclass(frozen=True)
class PickFormat:
    """A text format of picks. It is known by its module's name."""

    title: str
    suffix: str
    parse: Callable[[Path, Sequence[str]], PickListing | None]
    """From a file's lines. None for a file of another format."""
    write: Callable[[PickExport], Iterable[str]] | None = None
    time_step: float = 1e-6
    """The finest that it can hold, in s."""
    has_eta: bool = False
    has_datum: bool = False
