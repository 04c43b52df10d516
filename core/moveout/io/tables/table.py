"""Tables of numbers under a header line, whatever their delimiter, titles and decimal mark."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from moveout.errors import InputError
from moveout.io.text import bad_line, number_in

_DELIMITERS = ("\t", ";", "|", ",", " ")
_HEADER_WITHIN = 200
_REMARKS = ("#", "*", "!", "%", "//")
# What a spreadsheet or Fortran leaves in place of a number.
_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]|##+|\*\*+")
# 1,500 is one and a half to some and fifteen hundred to others.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ])\d{3}(\1\d{3})*([.,]\d+)?", re.ASCII)


@dataclass(frozen=True)
class Column:
    """`names` is a pattern that one word of the heading must match."""

    names: str
    required: bool = True
    unless: str = "$^"
    """A word that marks the heading as another quantity's."""


@dataclass(frozen=True)
class Table:
    """`words` are those of each column's heading, in which its unit may stand."""

    path: Path
    words: Mapping[str, Sequence[str]]
    rows: Sequence[tuple[int, Mapping[str, str]]]
    decimal_mark: str
    others: Sequence[Mapping[str, str]] = ()
    """Each row's cells in the columns that were not asked for."""

    def unit(self, column: str, sizes: Mapping[str, float]) -> float | None:
        """The size of the unit in a column's heading. `sizes` are by patterns of their names."""
        words = self.words[column]
        return next(
            (s for names, s in sizes.items() for w in words if re.fullmatch(names, w)), None
        )

    def number(self, line: int, text: str, what: str) -> float:
        plain = text
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != self.decimal_mark:
            plain = text.replace(grouped[1], "")
        if self.decimal_mark == "," and "." not in plain:
            plain = plain.replace(",", ".")
        elif self.decimal_mark == "?" and grouped:
            remedy = "Write numbers with a decimal point and no thousands separator."
            raise bad_line(self.path, line, f"“{text}” can be read in two ways.", remedy)
        if (value := number_in(plain)) is None:
            cause = (
                f"the {what} “{text[:30]}” is not a number." if text else f"the {what} is missing."
            )
            raise bad_line(self.path, line, cause)
        return value


def read_table(
    path: Path, lines: Sequence[str], columns: Mapping[str, Column], header: str = ""
) -> Table | None:
    """None if no line has headings for all the required `columns`. `header` is for one without."""
    for delimiter in _DELIMITERS if header else ():
        if places := _match(headings := _headings(header, delimiter), columns):
            return _table(path, lines, -1, delimiter, headings, places)
    for start, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in _DELIMITERS:
            headings = _headings(line, delimiter)
            places = _match(headings, columns)
            if places is not None and _has_numbers_next(lines[start + 1 :], delimiter, columns):
                return _table(path, lines, start, delimiter, headings, places)
    return None


def _headings(line: str, delimiter: str) -> list[list[str]]:
    line = line.lstrip("".join(_REMARKS))
    if delimiter == " ":  # Keep "Time (ms)" together.
        line = re.sub(r"\s+([(\[])", r"\1", line)
        line = re.sub(r"(?i)\b(rms|nmo|stacking|interval|average|way) (?=vel|time)", r"\1_", line)
    line = re.sub(r"(?i)\b(in|x|cross)[- ](line)", r"\1line", line)
    cells = next((cells for _, cells in _records([line], 0, delimiter)), [])
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in cells)
    return [re.findall(r"(?:[^\W_]|/)+", cell) for cell in spaced]


def _match(headings: list[list[str]], columns: Mapping[str, Column]) -> dict[str, list[int]] | None:
    places: dict[str, list[int]] = {}
    for place, words in enumerate(headings):
        for name, column in columns.items():
            named, other = (
                any(re.fullmatch(pattern, word) for word in words)
                for pattern in (column.names, column.unless)
            )
            if named and not other:
                places.setdefault(name, []).append(place)
                break
    return places if all(n in places for n, column in columns.items() if column.required) else None


def _has_numbers_next(lines: Sequence[str], delimiter: str, columns: Mapping[str, Column]) -> bool:
    """Whether this is the header and not a title in the same words, with the header below it."""
    for line in lines:
        if any(_match(_headings(line, each), columns) is not None for each in _DELIMITERS):
            return False
        if re.search(r"\d", line) and not line.lstrip().startswith(_REMARKS):
            return delimiter in line or delimiter == " "
    return True


def _table(
    path: Path,
    lines: Sequence[str],
    start: int,
    delimiter: str,
    headings: list[list[str]],
    places: Mapping[str, list[int]],
) -> Table:
    for name, found in places.items():
        if len(found) > 1:
            titles = " and ".join(f"“{' '.join(headings[place])}”" for place in found)
            raise bad_line(
                path, start + 1, f"{titles} could both be the {name}.", "Keep one of them."
            )
    words = {name: list(headings[place]) for name, (place,) in places.items()}
    rows: list[tuple[int, Mapping[str, str]]] = []
    others, known = [], {place for (place,) in places.values()}
    for line, cells in _records(lines, start + 1, delimiter, path):
        if not any(cells) or _is_remark(cells) or re.fullmatch("[-=_ +:]+", "".join(cells)):
            continue
        row = {name: "".join(cells[place : place + 1]) for name, (place,) in places.items()}
        if not re.search(r"\d", "".join(cells)) and not rows:  # A row of units.
            for name, cell in row.items():
                words[name] += re.findall(r"[a-z/]+", cell.lower())
        elif any(cells[len(headings) :]) or (delimiter == " " and len(cells) < len(headings)):
            raise bad_line(
                path, line, f"it has {len(cells)} fields, and the header {len(headings)}.",
                "Mend it. If commas mark decimals, separate the fields with semicolons.",
            )  # fmt: skip
        elif _headings(lines[line - 1], delimiter) != headings:
            rows.append((line, row))
            named = enumerate(zip(headings, cells, strict=False))
            others.append({" ".join(name): cell for n, (name, cell) in named if n not in known})
    return Table(
        path,
        words,
        rows,
        _decimal_mark([[row[name] for _, row in rows] for name in places]),
        others,
    )


def _is_remark(cells: Sequence[str]) -> bool:
    has_number = any(cell[:1].isdigit() for cell in cells[1:2])
    is_error = _SPREADSHEET_ERROR.fullmatch(cells[0]) and has_number
    return cells[0].startswith(_REMARKS) and not is_error


def _records(
    lines: Sequence[str], first: int, delimiter: str, path: Path | None = None
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each record, with its line number counted from 1."""
    body = (" ".join(line.split()) if delimiter == " " else line for line in lines[first:])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield first + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        if path:
            raise InputError(
                f"Line {first + reader.line_num} cannot be read ({error}).", "Mend it.", path
            ) from error


def _decimal_mark(columns: Sequence[Sequence[str]]) -> str:
    """The mark that some cell proves, or "?" if only ambiguous ones occur."""
    cells = [cell for column in columns for cell in column]
    for mark in ".,":
        matches = (
            re.search(rf"\{mark}\d*([eE].*)?$", cell)
            and not ((grouped := _GROUPED.fullmatch(cell)) and grouped[1] == mark)
            for cell in cells
        )
        if any(matches):
            return mark
    # 1.000 among numbers like 500 is a thousand to some.
    mixed = any(
        any("." in cell for cell in column) and any(re.fullmatch(r"\d{3}", cell) for cell in column)
        for column in columns
    )
    return "?" if mixed or any("," in cell for cell in cells) else "."
