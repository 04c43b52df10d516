"""Which column of a table of stations is which, by its headings or by their usual order."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables.headings import HEADER_WITHIN, REMARKS, Column, absent_columns
from moveout.io.tables.station_labels import RECEIVER, SOURCE, kind_named, split_label
from moveout.io.tables.table import Table, delimiter_of, read_table
from moveout.io.text import bad_line, number_in

_REMEDY = "Give rows under a header such as station,x_m,y_m,elevation_m."
_NOT_A_PLACE = (
    "err|errors?|sd|std|stdev|sigma|rms|acc|accuracy|precision|quality|diff|delta|residual|"
    "first|last|cdp|cmp|midpoint|spacing|interval"
)
_LONGITUDE, _LATITUDE = "lon|long|lng|longitude", "lat|latitude"
_EAST, _NORTH = "e|east|eastings?|utme|rechtswert", "n|north|northings?|utmn|hochwert"
_X, _Y = "x|[sgr]x|x(coord|pos|loc)(inate)?|utmx", "y|[sgr]y|y(coord|pos|loc)(inate)?|utmy"
_ALONG = "distance|dist|position|pos|location|loc|chainage"
_ANY_STATION = "stations?|stn|sta|stat|st|pegs?|flags?|stakes?|pickets?|points?|pt|pnt"
_ANY_NAME = "id|no|nr|num|number|name|label|pid|(point|pt|station|stn|shot)(id|no|num|name)"
# In the order of preference: x, y, and whether there must be a y.
_SYSTEMS = (
    (_EAST, _NORTH, True),
    (_X, _Y, True),
    (_LONGITUDE, _LATITUDE, True),
    (f"{_X}|eastings?", f"{_Y}|northings?", False),
    (_ALONG, _Y, False),
)
_MAP_GRID = 1e5  # No elevation is as large.


@dataclass(frozen=True)
class StationColumns:
    """The rows of `table` have an x and may have a station, y, elevation, depth and so on."""

    table: Table
    geographic: bool = False
    notes: Sequence[str] = ()

    @property
    def has_header(self) -> bool:
        return self.table.headers[0] > 0


def find_columns(path: Path, lines: Sequence[str], sources: bool) -> StationColumns:
    top = lines[:HEADER_WITHIN]
    start = next((n for n, text in enumerate(top) if _is_row(text)), len(top))
    above = [_tidied(text) for text in top[:start]]
    lines = [*above, *lines[start:]]
    found = _by_headings(path, lines, above, sources)
    if found is None and start < len(top):
        found = _by_order(path, lines, start)
    if found is None or not found.table.rows:
        cause = "" if found else absent_columns(above, _columns(_SYSTEMS[3], sources, "$^"))
        raise InputError(cause or "It holds no table of stations.", _REMEDY, path)
    return found


def _tidied(text: str) -> str:
    """A first heading of # is no remark, and one space does not part headings that two do."""
    text = re.sub(r'^\s*"?#"?(?=\s*[,;|]|\t)', "No", text)
    if re.search(r"\S  +\S", text) and not re.search("[\t,;|]", text):
        return re.sub(r"(?i)(?<=[a-z]) (?=(no|number|id)\b)", "_", text)
    return text


def _columns(system: tuple[str, str, bool], sources: bool, others: str) -> dict[str, Column]:
    """A heading goes to the first that it fits, so "Shot X" is an x and "Line No" a line."""
    x, y, needs_y = system
    foreign = f"{_NOT_A_PLACE}|{others}"
    angles = "" if x == _LONGITUDE else f"|{_LONGITUDE}|{_LATITUDE}"
    not_ground = f"{foreign}|antenna|instrument|rod|pole|target|datum|statics?|geoid"
    not_station = f"{foreign}|type|kind|code|index|time|date|channels|count|of|offset|" + "|".join(
        (_X, _Y, _ALONG, _LONGITUDE, _LATITUDE, "east(ing)?|north(ing)?|depth|elev(ation)?")
    )
    own = SOURCE if sources else f"{RECEIVER}|rec|channel|chan|ch"
    other = f"{RECEIVER}|rec" if sources else SOURCE

    def height(names: str) -> Column:
        return Column(names, False, not_ground, group="elevation", may_end=True)

    def station(names: str, unless: str = "$^") -> Column:
        return Column(names, unless=f"{not_station}|{unless}", group="station", text=True)

    log = {
        "first receiver": Column(
            "first|1st|from|start|ch1|chan1|channel1",
            False,
            f"time|break|{_X}|{_Y}|{_ALONG}",
            f"{RECEIVER}|rec|{_ANY_STATION}",
            text=True,
        ),
        "record": Column(
            "records?|rec|files?|filename|ffid|fldr|ffn", False, "length|time|type", text=True
        ),
        "depth": Column("depth", False, f"{foreign}|water", may_end=True),
    }
    return {
        "x": Column(x, unless=foreign + angles),
        "y": Column(y, needs_y, foreign + angles),
        "elevation": height("elevations?|elev|[sgr]elev|elv|rl"),
        "elevation as z": height("z|[sgr]z|zcoord"),
        "elevation as height": height("height|ht|h|altitude|alt|level|topo|topography"),
        **(log if sources else {}),
        "line": Column("line|profile", False, f"{not_station}|{_ANY_STATION}", text=True),
        "station": station(_ANY_STATION),
        "station by kind": station(own),
        "station by the other kind": station(other),
        "station by name": station(_ANY_NAME, "file|record|ffid|serial|job|project"),
        "station by a letter": station("n|p|s|r|g", "e"),
        "index": Column("index|idx", False, others, text=True),
    }


def _by_headings(
    path: Path, lines: Sequence[str], above: Sequence[str], sources: bool
) -> StationColumns | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", "\n".join(above))
    words = set(re.findall(r"[^\W_]+", spaced.lower()))

    def has(names: str) -> bool:
        return any(re.fullmatch(names, word) for word in words)

    systems = [each for each in _SYSTEMS if has(each[0]) and (has(each[1]) or not each[2])]
    # Sources and receivers may stand side by side, so first pass over the other kind's columns.
    others = f"{RECEIVER}|[gr][xyz]|[gr]elev" if sources else f"{SOURCE}|s[xyz]|selev"
    passes = [others, "$^"] if has(others) else ["$^"]
    for numbered, passed, system in product((True, False), passes, systems):
        columns = _columns(system, sources, passed)
        if not numbered:
            columns = {name: each for name, each in columns.items() if each.group != "station"}
        if (table := read_table(path, lines, columns)) is None:
            continue
        # A column with an unknown heading may be the stations.
        if not numbered and (not table.others or table.others[0]):
            continue
        names = {name: columns[name].group or name for name in table.words}
        table = replace(
            table,
            words={names[name]: each for name, each in table.words.items()},
            rows=[(n, {names[name]: c for name, c in row.items()}) for n, row in table.rows],
        )
        notes = [] if numbered else ["It has no station numbers, so its rows are counted from 1."]
        if "station by the other kind" in names:
            title, kind = " ".join(table.words["station"]), "sources" if sources else "receivers"
            notes.append(f"Its stations are headed “{title}”, but they are taken as {kind}.")
        return StationColumns(table, system[0] == _LONGITUDE, notes)
    return None


def _cells(text: str, delimiter: str) -> list[str]:
    text = " ".join(text.split()) if delimiter == " " else text
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _value(cell: str) -> float | None:
    return number_in(cell.replace(",", "" if "." in cell else "."))


def _is_row(text: str) -> bool:
    """Whether it has a station and numbers. One with a bad x must not pass for a title."""
    cells = [cell for cell in _cells(text, delimiter_of(text)) if cell]
    cells = cells[1:] if cells and kind_named(cells[0]) and len(cells) > 2 else cells
    if len(cells) < 2 or text.lstrip().startswith(REMARKS):
        return False
    station, x, *more = (_value(c) is not None for c in (split_label(cells[0])[1], *cells[1:]))
    return (station and x) or (station + x + sum(more) > 2 and sum(more) > len(more) / 2)


def _by_order(path: Path, lines: Sequence[str], start: int) -> StationColumns | None:
    """None if the line above the rows is a header, though not one that is understood."""
    delimiter = delimiter_of(lines[start])
    texts = (text for text in lines[start:] if not text.lstrip().startswith((*REMARKS, "```")))
    rows = [cells for text in texts if (cells := _cells(text, delimiter))]
    width = max(map(len, rows))
    title = next((text for text in reversed(lines[:start]) if re.search(r"\w", text)), "")
    headings = len(_cells(title.lstrip("#*!%/ "), delimiter))
    is_sentence = delimiter == " " or title.lstrip().startswith(REMARKS)
    if headings == width or (headings > 1 and not is_sentence):
        return None
    lead = int(all(kind_named(row[0]) for row in rows))
    columns = [
        [_value("".join(row[n : n + 1])) for row in rows] for n in range(lead, min(width, 9))
    ]
    numbers = [[value for value in column if value is not None] for column in columns]
    count = max(n for n, values in enumerate(numbers, 1) if values or n == 1)
    names = ["station", "x", "y", "elevation"][:count]
    if doubt := _doubt(numbers[:count]):
        raise bad_line(path, start + 1, f"there is no header, and {doubt}.", _REMEDY)
    rest = ["description", *["note"] * width][: width - lead - count]
    wanted = {
        name: Column(name, text=name == "station", may_end=name == "elevation") for name in names
    }
    if delimiter == " " and rest:  # A description is of any number of words, or of none.
        lines = [
            text if text.lstrip().startswith(REMARKS) else _described(text, lead + count)
            for text in lines
        ]
        rest = rest[:1]
    header = delimiter.join(["kind"] * lead + names + rest)
    table = read_table(path, [""] * start + list(lines[start:]), wanted, header)
    plain = count == 4 and not any(numbers[2])
    notes = [] if plain else [f"It has no header, so its columns are taken as {', '.join(names)}."]
    return StationColumns(table, notes=notes) if table else None


def _described(text: str, count: int) -> str:
    cells = text.replace('"', "").split()
    return " ".join([*cells[:count], "_".join(cells[count:]) or "-"]) if cells else ""


def _doubt(numbers: Sequence[Sequence[float]]) -> str:
    """Why columns of these numbers need not be station, x, y and elevation."""
    if len(numbers) > 4:
        return "more than four columns of numbers can be in many orders"
    if len(numbers) < 2 or any(value * 4 % 1 and value * 10 % 1 for value in numbers[0]):
        return "its first column does not look like station numbers"
    if len(numbers) == 3 and any(numbers[2]) and min(map(abs, numbers[2])) < _MAP_GRID:
        return "its three columns could be station, x and either y or elevation, or x, y and z"
    if len(numbers) == 2:
        xs = numbers[1]
        if len(numbers[0]) == len(xs):
            xs = [x for _, x in sorted(zip(numbers[0], xs, strict=True))]
        if len({after > before for before, after in pairwise(xs) if after != before}) > 1:
            return "its two columns could be x and elevation, since the second goes up and down"
    return ""
