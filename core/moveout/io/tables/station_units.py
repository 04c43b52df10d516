"""The unit of each length in a table of stations, from its headings, titles or a column."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from moveout.io.tables.headings import HEADER_WITHIN, REMARKS
from moveout.io.tables.table import Table
from moveout.io.text import bad_line
from moveout.settings import LengthUnit

# US survey feet are longer by 2 parts in a million, which no offset shows. As plain feet, the
# surveyor's coordinates stay as they are, and agree with those that the records' headers have.
_SIZES = {
    "m|met(re|er)s?|masl|mamsl|ma?od|mahd": 1.0,
    "ft|feet|foot|usft|ftus|sft|ift|fasl": 0.3048,
    "km|kilomet(re|er)s?": 1000.0,
    "cm|centimet(re|er)s?": 0.01,
    "mm|millimet(re|er)s?": 0.001,
    "yds?|yards?": 0.9144,
    "inch(es)?": 0.0254,
    "mi|miles?": 1609.344,
}
_ANY = "|".join(_SIZES)
# A title must say that it is the unit: "2 m spacing" and "Three Mile Creek" do not.
_STATED = re.compile(
    rf"(?:\bin |\bunits?\b\W*(?:are |is )?|[(\[:=] ?|^\W*(?=\w+\W*$))"
    rf"(?:(?:u\.?s\.?|survey|international|intl?\.?) ?)*({_ANY})(?![\w/])"
    r"|(?<![\d.] )(?<![\d.])\b(met(?:re|er)s|feet)\b"
)
_WITH_UNIT = re.compile(rf"([-+0-9.,]+) ?({_ANY})")
_VERTICAL = r"\b(elev|height|altitude|vertical|z\b|rl\b|level)"
_HORIZONTAL = r"\b(coord|horizontal|east|north|x\b|distance|position|all\b)"
_LENGTHS = ("x", "y", "elevation", "depth")


@dataclass(frozen=True)
class Lengths:
    """`scales` turn each column into `unit`, which line `row` states."""

    unit: LengthUnit | None
    row: int
    scales: dict[str, float]
    notes: list[str]


def size_named(words: Iterable[str]) -> float | None:
    """In metres, of the first word that is a unit."""
    return next(
        (size for word in words for names, size in _SIZES.items() if re.fullmatch(names, word)),
        None,
    )


def kept_unit(size: float) -> LengthUnit:
    """The one in which lengths of this size are given to the rest of the program."""
    is_feet = any(abs(size / each - 1) < 1e-3 for each in (0.0254, 0.3048, 0.9144, 1609.344))
    return LengthUnit.FEET if is_feet else LengthUnit.METRES


def units_as_headings(table: Table) -> Table:
    """Where all the cells of a column end in one unit, as if its heading had that."""
    for name in set(_LENGTHS) & set(table.words):
        parts = [
            _WITH_UNIT.fullmatch(cells[name].lower()) for _, cells in table.rows if cells[name]
        ]
        units = {part[2] if part else "" for part in parts}
        size = size_named(units) if len(units) == 1 else None
        if size and size_named(table.words[name]) in (None, size):
            rows = [(n, {**row, name: row[name][: -len(*units)].strip()}) for n, row in table.rows]
            table = replace(table, words={**table.words, name: [*units]}, rows=rows)
    return table


def table_lengths(table: Table, lines: Sequence[str], geographic: bool) -> Lengths:
    header = max(table.headers[0], 1)
    names = [name for name in _LENGTHS[2 * geographic :] if any(c.get(name) for _, c in table.rows)]
    stated = {}
    for name in names:
        if size := size_named(table.words[name]):
            above = range(header, table.rows[0][0])  # The header, and any row of units.
            rows = (n for n in above if size_named(re.findall("[a-z]+", lines[n - 1].lower())))
            stated[name] = size, next(rows, header)
    if flat := stated.get("x") or stated.get("y"):
        stated = {"x": flat, "y": flat} | stated
    if unstated := [name for name in names if name not in stated]:
        column = _in_column(table)
        for name in unstated:
            if found := column or _in_titles(table, lines, name in _LENGTHS[2:]):
                stated[name] = found
    if not stated and not geographic:
        return Lengths(None, header, dict.fromkeys(_LENGTHS, 1.0), [])
    size, row = (1.0, header) if geographic else stated.get("x") or next(iter(stated.values()))
    unit = kept_unit(size)
    vertical = stated.get("elevation") or stated.get("depth")
    # Beside distances in km, a height that has no unit is hardly in km.
    upward = kept_unit(vertical[0]) if vertical else unit
    assumed = {name: upward if name in _LENGTHS[2:] else unit for name in names}
    sizes = {name: stated[name][0] if name in stated else assumed[name].metres for name in names}
    notes = [
        f"It gives no unit for the {'coordinates' if name == 'x' else name}, so "
        f"{assumed[name].plural} are assumed. If that is wrong, put the unit in the heading."
        for name in names
        if name not in stated and name != "y"
    ]
    scales = {name: sizes.get(name, unit.metres) / unit.metres for name in _LENGTHS}
    return Lengths(unit, row, scales, notes)


def _in_column(table: Table) -> tuple[float, int] | None:
    found: dict[float, int] = {}
    for (line, _), cells in zip(table.rows, table.others, strict=True):
        if text := cells.get("unit") or cells.get("units"):
            if not (size := size_named(re.findall("[a-z]+", text.lower()))):
                raise bad_line(table.path, line, f"“{text[:30]}” is no unit.", "Write m or ft.")
            found.setdefault(size, line)
    return _only(table, found)


def _in_titles(table: Table, lines: Sequence[str], vertical: bool) -> tuple[float, int] | None:
    """A statement about these lengths in particular comes before one about no length by name."""
    own: dict[float, int] = {}
    general: dict[float, int] = {}
    for line, text in enumerate(lines, 1):
        is_title = line < min(table.rows[0][0], HEADER_WITHIN) and line < (table.headers[0] or 1e9)
        if line in table.headers or not (is_title or text.lstrip().startswith(REMARKS)):
            continue
        text, start = " ".join(re.sub(r'[,;|"]', " ", text[:500].lower()).split()), 0
        for match in _STATED.finditer(text):
            subject, start = text[start : match.end()], match.end()
            up, along = (bool(re.search(each, subject)) for each in (_VERTICAL, _HORIZONTAL))
            size = size_named([match[1] or match[2]]) or 1.0
            if up if vertical else along:
                own.setdefault(size, line)
            elif not up:
                general.setdefault(size, line)
    return _only(table, own or general)


def _only(table: Table, found: dict[float, int]) -> tuple[float, int] | None:
    if len(found) > 1:
        first, second, *_ = found.values()
        remedy = "Use one unit, and put it in the headings, as in x_m or x_ft."
        raise bad_line(table.path, second, f"its unit is not the one on line {first}.", remedy)
    return next(iter(found.items()), None)
