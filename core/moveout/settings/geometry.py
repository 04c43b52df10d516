"""Where a line's records were shot, what the user has mended, and how its midpoints are binned."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import ClassVar, Self

from moveout.errors import InputError
from moveout.settings.declaration import NOT_NEGATIVE, Settings, setting
from moveout.settings.stations import RelationTable, StationTable
from moveout.settings.units import COUNT, LENGTH_UNITS, METRES, SHORT_TIME, LengthUnit

_ON_EARTH = -1e8, 1e8
_FINE = {"step": 0.5, "decimals": 3}

Point = tuple[float, float]


class Spread(StrEnum):
    FIXED = "fixed"
    ROLLING = "rolling"
    TOWED = "towed"


class Repeats(StrEnum):
    AUTO = "auto"
    STACK = "stack"
    FIRST = "first"
    LAST = "last"
    KEEP = "keep"


class StationKey(StrEnum):
    """What in a record names the row of a table."""

    STATION = "station"
    LOCATION = "location"
    POSITION = "position"
    NUMBER = "number"
    ORDER = "order"


def _keys(number: str) -> dict[StationKey, str]:
    labels = "Station number", "Location, as a station", "Location, as a distance", number, "Order"
    return dict(zip(StationKey, labels, strict=True))


_REPEATS = "Stack if alike", "Stack", "Take the first", "Take the last", "Keep all"


@dataclass(frozen=True)
class ShotEdit:
    """What is mended on one shot, which is counted from 0 in the order of the files."""

    shot: int
    source: tuple[float, float, float] | None = None
    """Its x, y and elevation, in m."""
    shift: float = 0.0
    """How much later its traces are put, in s."""
    reversed: bool = False
    """Whether its channels take each other's places, end for end."""
    negated: bool = False
    left_out: bool = False


@dataclass(frozen=True)
class LineGeometry(Settings):
    """With no tables and no spread, the records' own headers give the places. Lengths are in m."""

    FORM: ClassVar = (
        *("receiver_interval", "source_interval", "first_source", "first_receiver"),
        *("near_offset", "gap", "roll_every", "shots_per_point"),
    )
    """The settings of a regular spread."""

    sources: StationTable | None = None
    receivers: StationTable | None = None
    relations: RelationTable | None = None
    table_units: LengthUnit | None = setting(
        "tables' length unit", choices=LENGTH_UNITS, label="Tables are in", default=None
    )
    """The length unit of tables that state none. Unset: the records'."""
    source_key: StationKey | None = setting(
        "source key", choices=_keys("Record number"), label="Find sources by", default=None
    )
    """What names a shot's row: its station number, its location taken as a station or as a
    distance, its record number, or its order. Unset: the first of these that fits."""
    receiver_key: StationKey | None = setting(
        "receiver key", choices=_keys("Channel number"), label="Find receivers by", default=None
    )
    """As for sources, with the channel number in place of the record number."""
    spread: Spread | None = setting(
        "spread", choices={each: each.capitalize() for each in Spread}, default=None
    )
    """A regular spread: one that stays, one that rolls along with the shots, or a streamer."""
    receiver_interval: float | None = setting(
        "receiver interval", METRES, _ON_EARTH, default=None, **_FINE
    )
    """From one channel to the next. It is negative if they are numbered backwards."""
    source_interval: float | None = setting(
        "source interval", METRES, _ON_EARTH, default=None, **_FINE
    )
    """From one shot point to the next. It is negative if the line was shot backwards."""
    first_source: float = setting("first source", METRES, _ON_EARTH, default=0.0, **_FINE)
    """Where along the line the first shot was."""
    first_receiver: float = setting("first receiver", METRES, _ON_EARTH, default=0.0, **_FINE)
    """Where along the line the first channel was for the first shot, if it is not towed."""
    near_offset: float | None = setting("near offset", METRES, NOT_NEGATIVE, default=None, **_FINE)
    """How far behind the source a streamer's nearest channel is."""
    gap: float = setting("gap", METRES, NOT_NEGATIVE, default=0.0, **_FINE)
    """What a rolling split spread leaves out at the source, beyond one receiver interval."""
    roll_every: int = setting("shot points to a roll", COUNT, label="Roll every", default=1)
    """A rolling spread moves up after this many shot points."""
    shots_per_point: int = setting("shots at each point", COUNT, label="Shots a point", default=1)
    """How many records were made at each shot point."""
    first_sample: float | None = setting(
        "time of the first sample", SHORT_TIME, (-100, 100), label="First sample", default=None
    )
    """Its time after the shot, and so negative for a pre-trigger. Unset: from the headers."""
    repeats: Repeats = setting(
        "choice among repeated shots",
        choices=dict(zip(Repeats, _REPEATS, strict=True)),
        label="Repeats",
        default=Repeats.AUTO,
    )
    """For shots with the same source and receivers. auto stacks those that look alike."""
    crossline_limit: float | None = setting("crossline limit", METRES, default=None, **_FINE)
    """Traces whose midpoints lie farther than this from the line are left out."""
    bin_size: float | None = setting("bin size", METRES, option=None, default=None, **_FINE)
    """The distance along the line from one CMP to the next."""
    centre_line: tuple[Point, ...] = ()
    """The points that the bins' line runs through. Empty, where the headers number the CMPs."""
    first_bin: float | None = None
    """How far along that line CDP 1 lies. It is kept so that picks stay on their CDP numbers."""
    edits: tuple[ShotEdit, ...] = ()

    def check(self) -> None:
        needed = ["receiver_interval"] + ["near_offset"] * (self.spread == Spread.TOWED)
        for name in needed if self.spread else ():
            if (value := getattr(self, name)) is None or (not value and name == needed[0]):
                noun = self.declared()[name].noun
                remedy = f"Give it with --{name.replace('_', '-')}."
                raise InputError(f"A {self.spread} spread needs its {noun}.", remedy)

    @property
    def has_tables(self) -> bool:
        return bool(self.sources or self.receivers)

    @property
    def from_headers(self) -> bool:
        return not (self.has_tables or self.spread)

    @property
    def unbinned(self) -> Self:
        """With the bins to be found again."""
        return replace(self, bin_size=None, centre_line=(), first_bin=None)

    def edit_of(self, shot: int) -> ShotEdit:
        return next((edit for edit in self.edits if edit.shot == shot), ShotEdit(shot))

    def with_edit(self, new: ShotEdit) -> Self:
        edits = [edit for edit in self.edits if edit.shot != new.shot]
        edits += [new] * (new != ShotEdit(new.shot))
        return replace(self, edits=tuple(sorted(edits, key=lambda edit: edit.shot)))

    def scaled(self, factor: float) -> Self:
        """What was measured on the records' places, after those are multiplied by `factor`."""
        lengths = {n: getattr(self, n) for n in ("crossline_limit", "bin_size", "first_bin")}
        edits = [
            replace(edit, source=(at[0] * factor, at[1] * factor, at[2] * factor))
            if (at := edit.source)
            else edit
            for edit in self.edits
        ]
        return replace(
            self,
            centre_line=tuple((x * factor, y * factor) for x, y in self.centre_line),
            edits=tuple(edits),
            **{name: value and value * factor for name, value in lengths.items()},
        )
