"""Find each trace's row in a table of stations. The rules are Moveout's own."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask, Positions
from moveout.errors import AmbiguousFileError, InputError
from moveout.geometry.places import ENDS, Places
from moveout.geometry.records import Records
from moveout.runtime import cached_property, scipy
from moveout.settings import LengthUnit
from moveout.settings.geometry import StationKey
from moveout.settings.stations import StationTable

_NEAR = 0.25  # Of the station interval, for a location to be at a station.
_MOST = 0.5  # A key that finds this share of the stations is the right one, and the rest are lost.


@dataclass(frozen=True, eq=False)
class TableColumns:
    """A table's rows in order of station, in m. `unit` is the one that it is taken to be in."""

    table: StationTable
    unit: LengthUnit | None

    @cached_property
    def order(self) -> Ints:
        return np.argsort([each.number for each in self.table.stations], kind="stable")

    def column(self, name: str) -> Floats:
        """NaN for a blank."""
        values = [getattr(each, name) for each in self.table.stations]
        return np.array(values, np.float64)[self.order]

    def lengths(self, name: str) -> Floats:
        return self.column(name) * (self.unit or LengthUnit.METRES).metres

    @cached_property
    def numbers(self) -> Floats:
        return self.column("number")

    @cached_property
    def places(self) -> Positions:
        return np.asarray(self.lengths("x") + 1j * self.lengths("y"))

    @cached_property
    def interval(self) -> float:
        steps = np.abs(np.diff(self.places))
        return float(np.median(steps[steps > 0])) if steps.any() else 1.0


@dataclass(frozen=True, eq=False)
class StationFinder:
    """For one `end` of the traces. A row is fractional between stations, and NaN if there is none.

    `stated` are the places that the records give, and `size` is their unit's. `shared` says that
    the table is the other end's too.
    """

    end: int
    table: TableColumns
    records: Records
    stated: Places
    size: float
    shared: bool

    def rows(self, key: StationKey | None) -> tuple[Floats, StationKey]:
        key = key or self._best_key()
        rows = self._by(key)
        if np.isnan(rows).any():
            raise self._missing(key, np.isnan(rows))
        return rows, key

    def fits(self, key: StationKey) -> bool:
        """Whether the records name no stations, and this key finds every one."""
        unnamed = not self._tells(self.stated.stations[self.end]) and self._tells(self._locations)
        return unnamed and bool(np.isfinite(self._by(key)).all())

    def numbered(self, stations: Floats) -> Floats:
        """A fractional number, such as 101.5, may lie between two rows."""
        known = self.table.numbers
        after = np.searchsorted(known, stations - 1e-6).clip(max=len(known) - 1)
        rows = np.where(np.abs(known[after] - stations) < 1e-6, after, np.nan)
        step = np.median(np.diff(known)) if len(known) > 1 else 0
        close = (after > 0) & (known[after] - known[after - 1] <= 1.01 * step)
        between = np.isnan(rows) & close & (stations < known[-1]) & (stations % 1 != 0)
        between &= self.end == 0
        return np.where(between, np.interp(stations, known, np.arange(len(known))), rows)

    def lacking(self, what: str, lost: Mask, advice: str = "") -> InputError:
        """`what` is wanted by the first of the rows that are `lost`."""
        row = int(np.flatnonzero(lost)[0])
        who = self.records.name(int(self.records.shots[row]))
        who += f", channel {self.records.channels[row]}," * self.end
        rows = self.table.column("row")
        span = f"Lines {rows.min():.0f} to {rows.max():.0f} have stations "
        span += f"{self.table.numbers[0]:.10g} to {self.table.numbers[-1]:.10g}."
        return InputError(
            f"It has no row for {ENDS[self.end]} {what}, which {who} needs. {span}",
            f"Add that row, or leave the file out. {advice}".strip(),
            self.table.table.path,
        )

    @property
    def _locations(self) -> Positions:
        """In the records' own unit."""
        return np.asarray((self.stated.ends[self.end] / self.size).round(6))

    @property
    def _numbers(self) -> Floats:
        records = self.records
        return np.asarray(records.channels if self.end else records.numbers[records.shots], float)

    def _tells(self, values: Floats | Positions) -> bool:
        """Whether they were set, and are not an instrument's constant default."""
        alone = not self.end and len(self.records) == 1 and self.stated.has_spread
        return bool(np.isfinite(values).all() and (alone or (values != values[0]).any()))

    def _by(self, key: StationKey) -> Floats:
        at = self._locations
        if key == StationKey.STATION:
            return self.numbered(self.stated.stations[self.end])
        if key == StationKey.LOCATION:
            return self.numbered(np.where(at.imag == 0, at.real, np.nan))
        if key == StationKey.NUMBER:
            return self.numbered(self._numbers)
        if key == StationKey.POSITION:
            return self._positioned(at * self.size)
        rank = np.unique(self._ordered, return_inverse=True)[1]
        return np.where(rank < len(self.table.numbers), rank, np.nan)

    @property
    def _ordered(self) -> Floats:
        if self._tells(self._locations):
            return self._locations.real
        return self._numbers if self.end else self.records.shots.astype(np.float64)

    def _positioned(self, at: Positions) -> Floats:
        known, reach = self.table.places, _NEAR * self.table.interval
        if at.imag.any():
            tree = scipy.spatial.KDTree(np.c_[known.real, known.imag])
            miss, row = tree.query(np.c_[at.real, at.imag])
            return np.where(miss <= reach, row, np.nan)
        order = np.argsort(known.real)
        between = np.interp(at.real, known.real[order], order, np.nan, np.nan)
        row = order[np.searchsorted((known.real[order][1:] + known.real[order][:-1]) / 2, at.real)]
        inside = between if self.shared and not self.end else np.nan
        return np.where(np.abs(known.real[row] - at.real) <= reach, row, inside)

    def _best_key(self) -> StationKey:
        if self._tells(self.stated.stations[self.end]):
            return StationKey.STATION
        located = self._tells(self._locations)
        keys = [StationKey.LOCATION, StationKey.POSITION] if located else [StationKey.NUMBER]
        found = {key: self._by(key) for key in keys}
        whole = [key for key in keys if np.isfinite(found[key]).all()]
        count, distinct = len(self.table.numbers), np.unique(self._ordered)
        if len(whole) == 2 and np.abs(found[whole[0]] - found[whole[1]]).max() > _NEAR:
            raise self._ask("Their locations fit both its station numbers and its x.")
        # Channel numbers say nothing of a spread that rolls, nor record numbers of a shared table.
        if whole and (located or count == len(distinct) or not (self.end or self.shared)):
            return whole[0]
        best = max(keys, key=lambda key: np.isfinite(found[key]).mean())
        partly = not whole and np.isfinite(found[best]).mean() > _MOST
        if count == len(distinct) and not (partly and np.ptp(self.table.numbers - distinct)):
            return StationKey.ORDER
        if partly:
            return best
        things = "locations" if located else "channels" if self.end else "shots"
        raise self._ask(f"They have {len(distinct):,} {things}, and it has {count:,} stations.")

    def _ask(self, why: str) -> AmbiguousFileError:
        name = ENDS[self.end]
        return AmbiguousFileError(
            f"The records do not say which of its rows is each {name}'s. {why}",
            f"Say what names the row with --{name}-key, or number the stations with --spread.",
            self.table.table.path,
            f"{name}_key",
        )

    def _missing(self, key: StationKey, lost: Mask) -> InputError:
        values = {
            StationKey.STATION: self.stated.stations[self.end],
            StationKey.NUMBER: self._numbers,
        }
        wanted = np.unique(values.get(key, self._ordered)[np.flatnonzero(lost)])
        first = values.get(key, self._ordered)[np.flatnonzero(lost)[0]]
        what = f"{'position' if key == StationKey.POSITION else 'station'} {first:.10g}"
        what += f" (nor for {len(wanted) - 1:,} more)" * (len(wanted) > 1)
        if np.isnan(first):
            what = "stations that are not numbered"
        advice = f"If rows are not named by the records' {key}, give --{ENDS[self.end]}-key."
        return self.lacking(what, lost, advice * (key != StationKey.STATION))
