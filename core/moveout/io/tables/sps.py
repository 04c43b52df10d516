"""SPS point (S, R) and relation (X) files, in the fixed columns of revisions 0 and 2.1."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables.station_rows import FARTHEST, distinct, line_number
from moveout.io.tables.station_units import kept_unit, size_named
from moveout.io.text import bad_line, number_in, read_lines
from moveout.settings.stations import Relation, RelationTable, Station, StationTable

Layout = Mapping[str, tuple[int, int]]
"""The first and last column of each field, counted from 1 as the standard does."""

_PLACE = {"easting": (47, 55), "northing": (56, 65), "elevation": (66, 71)}
_POINTS: dict[str, Layout] = {
    "2.1": {"line": (2, 11), "point": (12, 21), "index": (24, 24), "depth": (31, 34), **_PLACE},
    "0": {"line": (2, 17), "point": (18, 25), "index": (26, 26), "depth": (33, 36), **_PLACE},
}
_RELATIONS: dict[str, Layout] = {
    "2.1": {
        "record": (8, 15),
        "line": (18, 27),
        "point": (28, 37),
        "index": (38, 38),
        "first channel": (39, 43),
        "last channel": (44, 48),
        "channel step": (49, 49),
        "receiver line": (50, 59),
        "first receiver": (60, 69),
        "last receiver": (70, 79),
        "receiver index": (80, 80),
    },
    "0": {
        "record": (8, 11),
        "line": (14, 29),
        "point": (30, 37),
        "index": (38, 38),
        "first channel": (39, 42),
        "last channel": (43, 46),
        "channel step": (47, 47),
        "receiver line": (48, 63),
        "first receiver": (64, 71),
        "last receiver": (72, 79),
        "receiver index": (80, 80),
    },
}
_NAMES = {"S": "source", "R": "receiver", "X": "relation"}
_HEADER = re.compile(r"H\d\d")
_SHORTEST, _SAMPLE = 60, 40


@dataclass(frozen=True)
class _Card:
    path: Path
    row: int
    text: str
    revision: str

    @property
    def layout(self) -> Layout:
        return (_RELATIONS if self.text[0] == "X" else _POINTS)[self.revision]

    def field(self, name: str) -> str:
        first, last = self.layout[name]
        return self.text[first - 1 : last].strip()

    def error(self, name: str, fault: str) -> InputError:
        first, last = self.layout[name]
        place = f"column {first}" if first == last else f"columns {first}-{last}"
        remedy = f"Keep each field in its columns, as SPS revision {self.revision} has them."
        return bad_line(self.path, self.row, f"the {name} in {place} {fault}.", remedy)

    def optional(self, name: str) -> float | None:
        if not (text := self.field(name)):
            return None
        if (value := number_in(text)) is None or abs(value) > FARTHEST:
            raise self.error(name, f"is “{text}”, which is not a usable number")
        return value

    def number(self, name: str) -> float:
        if (value := self.optional(name)) is None:
            raise self.error(name, "is missing")
        return value

    def whole(self, name: str) -> int:
        if (value := self.number(name)) != int(value) or value < 0:
            raise self.error(name, f"is {value:g}, which is not a count")
        return int(value)

    def count(self, name: str) -> int:
        """A blank stands for 1, and so does the 0 that some programs write for a blank."""
        return (self.whole(name) or 1) if self.field(name) else 1

    def line(self, name: str) -> float | None:
        return line_number(self.field(name))


def read_points(path: Path, sources: bool) -> StationTable:
    return parse_points(path, read_lines(path), sources)


def parse_points(path: Path, lines: Sequence[str], sources: bool) -> StationTable:
    cards, notes = _cards(path, lines, "S" if sources else "R", _station)
    size, row = _grid_unit(path, lines)
    unit = kept_unit(size) if size else None
    scale = size / unit.metres if size and unit else 1.0
    stations = distinct(path, [_station(card, scale) for card in cards])
    return StationTable(path.name, stations, unit, row, notes)


def read_relations(path: Path) -> RelationTable:
    cards, _ = _cards(path, read_lines(path), "X", _relation)
    # Rows that say the same are kept once.
    relations = {card.text.rstrip(): card for card in reversed(cards)}
    rows = sorted(relations.values(), key=lambda card: card.row)
    return RelationTable(path.name, tuple(map(_relation, rows)))


def record_types(lines: Sequence[str]) -> str:
    """Which of "SRX" it has. Empty if the lines are not SPS."""
    texts = [text.lstrip() for text in lines]
    headed = any(text.startswith("H00") for text in texts[:_SAMPLE])
    found = ""
    for letter in _NAMES:
        cards = [text for text in texts if text[:1] == letter and _is_card(text)][:_SAMPLE]
        parse = _relation if letter == "X" else _station
        fits = (_fit(_Card(Path(), 0, text, each), parse) for text in cards for each in _POINTS)
        # A table with spaces between its columns may start its rows with S or R too.
        if cards and (headed or any(fit > 1 for fit in fits)):
            found += letter
    return found


def is_sps(lines: Sequence[str]) -> bool:
    return bool(record_types(lines)) or any(re.match(r"\s*H00.*SPS", s) for s in lines[:_SAMPLE])


def _is_card(text: str) -> bool:
    return len(text) >= _SHORTEST and not re.search("[\t;,|]", text[:_SHORTEST])


def _cards(
    path: Path, lines: Sequence[str], letter: str, parse: Callable[[_Card], object]
) -> tuple[list[_Card], tuple[str, ...]]:
    """The records of one type, in the revision that they fit, and any warning about that."""
    rows = [(row, text.lstrip()) for row, text in enumerate(lines, 1)]
    wanted = [(row, text) for row, text in rows if text[:1] == letter]
    name, types = _NAMES[letter], record_types(lines)
    if types and letter not in types:
        held = " and ".join(f"{_NAMES[each]} ({each})" for each in types)
        cause = f"It holds SPS {held} records, where {name} ({letter}) records are wanted."
        raise InputError(cause, "Give the files in the order S, R, X.", path)
    if not any(_is_card(text) for _, text in wanted):
        remedy = f"Give a file whose lines start with {letter}, in SPS's 80 fixed columns."
        raise InputError(f"It holds no SPS {name} records.", remedy, path)
    # Titles may stand above the records. Among them, another line is a record that is damaged.
    first = next(row for row, text in wanted if _is_card(text))
    wanted = [(n, text) for n, text in wanted if n >= first or re.match(r".[\d\s.]{12}", text)]
    for row, text in rows[first:]:
        if text.strip() and text[0] not in "SRXHC#" and text.strip() != "EOF":
            raise bad_line(path, row, f"“{text[:20]}” does not start an SPS record.")
    stated = _stated_revision(lines)

    def merit(revision: str) -> tuple[int, bool]:
        cards = (_Card(path, row, text, revision) for row, text in wanted[:_SAMPLE])
        return sum(_fit(card, parse) for card in cards), revision == stated

    revision = max(_POINTS, key=merit)
    note = f"Its header says SPS revision {stated}, but it is laid out and read as {revision}."
    notes = (note,) if stated and stated != revision else ()
    return [_Card(path, row, text, revision) for row, text in wanted], notes


def _fit(card: _Card, parse: Callable[[_Card], object]) -> int:
    """0 if it cannot be read, and 2 if its numbers also end where their fields do."""
    with suppress(InputError):
        parse(card)
        names = ["point", "easting", "northing", "record", "first channel", "last channel"]
        ends = [card.layout[name][1] for name in names if name in card.layout]
        # The two columns after a point of revision 2.1 are spare.
        runs_on = card.layout is _POINTS["2.1"] and card.text[21] != " "
        return 1 + (all(card.text[end - 1 : end].isdigit() for end in ends) and not runs_on)
    return 0


def _stated_revision(lines: Sequence[str]) -> str:
    text = next((text.lstrip()[3:] for text in lines if text.lstrip().startswith("H00")), "")
    if re.search(r"(?i)(SPS|rev\w*)[ .V]*0*2\.?1|\s2\.1\b", text):
        return "2.1"
    return "0" if re.search(r"(?i)SPS ?0", text) else ""


def _station(card: _Card, scale: float = 1.0) -> Station:
    if len(card.text.rstrip()) < _PLACE["northing"][1] - 2:
        raise card.error("northing", "is cut short")
    x, y = card.number("easting") * scale, card.number("northing") * scale
    elevation = card.optional("elevation")
    depth = card.optional("depth") if card.text[0] == "S" else None
    elevation, depth = (None if each is None else each * scale for each in (elevation, depth))
    number, line, index = card.number("point"), card.line("line"), card.count("index")
    return Station(card.row, number, x, y, elevation, depth, line, index)


def _relation(card: _Card) -> Relation:
    first, last = card.whole("first channel"), card.whole("last channel")
    step = card.count("channel step")
    if last < first or (last - first) % step:
        cause = f"channels {first} to {last} cannot be counted up in steps of {step}."
        remedy = "Mend them. For a reversed spread, swap the receivers and not the channels."
        raise bad_line(card.path, card.row, cause, remedy)
    return Relation(
        card.row,
        card.whole("record"),
        card.line("line"),
        card.number("point"),
        card.count("index"),
        first,
        last,
        step,
        card.line("receiver line"),
        card.number("first receiver"),
        card.number("last receiver"),
        card.count("receiver index"),
    )


def _grid_unit(path: Path, lines: Sequence[str]) -> tuple[float | None, int]:
    """Its size in metres, from H20 (a name) and H201 (a factor), and the line that gives it."""
    named = factor = None
    for row, text in enumerate(map(str.lstrip, lines), 1):
        if not _HEADER.match(text):
            continue
        if re.match(r"H201", text):
            found = re.search(r"\d*\.\d+|\d+", text[4:])
            if found and 1e-3 <= (size := float(found[0])) <= 2000:
                factor = size, row
        elif re.match(r"H20(0|\D)", text):
            words = re.findall("[a-z]+", text.lower())
            if re.search(r"(?i)degree|arc.?sec|grads", text):
                remedy = "Export it on a map grid, in metres or feet."
                raise bad_line(path, row, "its coordinates are angles.", remedy)
            if stated := size_named(words):
                named = stated, row
    if named and factor and abs(named[0] / factor[0] - 1) > 1e-3:
        cause = f"the factor to metres, {factor[0]:g}, is not that of the unit on line {named[1]}."
        raise bad_line(path, factor[1], cause, "Mend whichever is wrong.")
    if not (given := named or factor):
        return None, 1
    # US survey feet count as feet, as they do in other tables.
    return (0.3048 if abs(given[0] / 0.3048 - 1) < 1e-4 else given[0]), given[1]
