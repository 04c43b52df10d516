"""Tables of numbers under a header line, whatever their delimiter, titles and decimal mark."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables.headings import (
    DELIMITERS,
    HEADER_WITHIN,
    REMARKS,
    Column,
    column_places,
    is_prose,
    names_all,
    numbered_headings,
    split_headings,
)
from moveout.io.text import bad_line, number_in

# What a spreadsheet or Fortran leaves in place of a number.
_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]|##+|\*\*+")
# 1,500 is one and a half to some and fifteen hundred to others.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ])\d{3}(\1\d{3})*([.,]\d+)?", re.ASCII)


@dataclass(frozen=True)
class Table:
    """`words` are those of each column's heading, in which its unit may stand."""

    path: Path
    words: Mapping[str, Sequence[str]]
    rows: Sequence[tuple[int, Mapping[str, str]]]
    decimal_mark: str
    others: Sequence[Mapping[str, str]] = ()
    """Each row's cells in the columns that were not asked for."""
    headers: Sequence[int] = ()
    """The lines on which its header stands, or is repeated."""
    passed_over: Sequence[str] = ()
    """Columns that it has, but that another of their group stands in for."""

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
    for delimiter in DELIMITERS if header else ():
        if names_all(headings := split_headings(header, delimiter), columns):
            return _table(path, lines, -1, delimiter, headings, columns)
    for start, line in enumerate(lines[:HEADER_WITHIN]):
        for delimiter in DELIMITERS:
            headings = split_headings(line, delimiter)
            if not names_all(headings, columns):
                continue
            if (row := _first_row(lines[start + 1 :], columns)) is None:
                continue
            if line.lstrip().startswith(REMARKS) and row and delimiter not in row.strip():
                delimiter = delimiter_of(row)  # A remark need not be laid out as the rows are.
            if delimiter == " " and is_prose(split_headings(line, " ")):
                continue
            if not row or delimiter in row or delimiter == " ":
                return _table(path, lines, start, delimiter, headings, columns)
    if (headings := numbered_headings(lines)) and names_all(headings, columns):
        row = next((text for text in lines if text.strip()[:1] not in ("", *REMARKS)), "")
        return _table(path, lines, -1, delimiter_of(row), headings, columns)
    return None


def delimiter_of(row: str) -> str:
    """A comma may mark decimals in a row that has spaces between its numbers."""
    found = next((each for each in "\t;|" if each in row.strip()), None)
    first, *more = row.split() or [""]
    in_first = first.count(",") > 1 if more else "," in first[1:-1]
    return found or ("," if in_first or re.search(r",\s", row) else " ")


def _first_row(lines: Sequence[str], columns: Mapping[str, Column]) -> str | None:
    """None if another header comes first, so that the line above is a title in the same words."""
    for line in filter(str.strip, lines):
        is_remark = line.lstrip().startswith(REMARKS)
        if any(names_all(split_headings(line, each), columns) for each in DELIMITERS):
            return None
        if re.search(r"\d", line) and not is_remark:
            return line
    return ""


def _table(
    path: Path,
    lines: Sequence[str],
    start: int,
    delimiter: str,
    headings: list[list[str]],
    columns: Mapping[str, Column],
) -> Table:
    found, places = column_places(headings, columns), dict[str, int]()
    for name, column in columns.items():
        if name in found and not any(column.group == columns[n].group != "" for n in places):
            if len(found[name]) > 1:
                titles = " and ".join(f"“{' '.join(headings[place])}”" for place in found[name])
                cause = f"{titles} could both be the {name}."
                raise bad_line(path, start + 1, cause, "Keep one of them.")
            places[name] = found[name][0]
    words = {name: list(headings[place]) for name, place in places.items()}
    rows: list[tuple[int, Mapping[str, str]]] = []
    others, headers = [], [start + 1]
    lead = min(place for name, place in places.items() if not columns[name].blank)
    lead *= any(place < lead for place in places.values())
    may_end = any(columns[name].may_end and at == len(headings) - 1 for name, at in places.items())
    for line, cells in _records(lines, start + 1, delimiter, path):
        if not any(cells) or re.fullmatch("[-=_ +:]+|```[a-z]*", "".join(cells)):
            continue
        if (
            rows
            and not cells[0][:1].isdigit()
            and split_headings(lines[line - 1], delimiter) == headings
        ):
            headers.append(line)
            continue
        if _is_remark(cells):
            continue
        if delimiter == " " and len(cells) == len(headings) - lead:
            cells = [""] * lead + cells
        if may_end and len(cells) == len(headings) - 1:
            cells.append("")
        if not re.search(r"\d", "".join(cells)) and not rows:  # A row of units.
            for name, place in places.items():
                words[name] += re.findall(
                    r"(?:[^\W\d_]|/)+", "".join(cells[place : place + 1]).lower()
                )
        elif any(cells[len(headings) :]) or (delimiter == " " and len(cells) < len(headings)):
            raise bad_line(
                path, line, f"it has {len(cells)} fields, and the header {len(headings)}.",
                "Mend it. If commas mark decimals, separate the fields with semicolons.",
            )  # fmt: skip
        else:
            rows.append((line, {name: "".join(cells[at : at + 1]) for name, at in places.items()}))
            named = enumerate(zip(headings, cells, strict=False))
            others.append(
                {" ".join(name): cell for n, (name, cell) in named if n not in places.values()}
            )
    numbers = [[row[name] for _, row in rows] for name in places if not columns[name].text]
    passed_over = [name for name in found if name not in places]
    return Table(path, words, rows, _decimal_mark(numbers), others, headers, passed_over)


def _is_remark(cells: Sequence[str]) -> bool:
    has_number = any(cell[:1].isdigit() for cell in cells[1:2])
    is_error = _SPREADSHEET_ERROR.fullmatch(cells[0]) and has_number
    return cells[0].startswith(REMARKS) and not is_error


def _records(
    lines: Sequence[str], first: int, delimiter: str, path: Path
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each record, with its line number counted from 1."""
    body = (" ".join(line.split()) if delimiter == " " else line for line in lines[first:])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield first + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        cause = f"Line {first + reader.line_num} cannot be read ({error})."
        raise InputError(cause, "Mend it.", path) from error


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
