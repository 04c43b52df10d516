"""The surveyor's tables, as a project keeps them, so that it does not need their files."""

from dataclasses import dataclass
from pathlib import Path

from moveout.settings.units import LengthUnit


@dataclass(frozen=True)
class Station:
    """One row. Lengths are in the table's unit, and None stands for a blank or no such column."""

    row: int
    """Its line in the file, counted from 1."""
    number: float
    x: float
    y: float = 0.0
    elevation: float | None = None
    depth: float | None = None
    """Of a source below the surface."""
    line: float | None = None
    index: int = 1
    """SPS's point index, which tells apart the places that one station has had."""
    record: float | None = None
    """In an observer's log: the field record that was shot here."""
    first_receiver: float | None = None
    """In an observer's log: the station of that record's first channel."""


@dataclass(frozen=True)
class StationTable:
    """`name` is its file's. `unit` is None if that does not state one."""

    name: str
    stations: tuple[Station, ...]
    unit: LengthUnit | None = None
    unit_row: int = 1
    """The line that states the unit, or else the header's."""
    warnings: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        return Path(self.name)


@dataclass(frozen=True)
class Relation:
    """An SPS X record: which stations some channels of a field record stood at."""

    row: int
    record: int
    source_line: float | None
    source: float
    source_index: int
    first_channel: int
    last_channel: int
    channel_step: int
    receiver_line: float | None
    first_receiver: float
    last_receiver: float
    receiver_index: int


@dataclass(frozen=True)
class RelationTable:
    name: str
    relations: tuple[Relation, ...]

    @property
    def path(self) -> Path:
        return Path(self.name)
