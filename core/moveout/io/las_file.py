"""The sections of a LAS 1.2 or 2.0 file: its header's entries, and its curves."""

import io
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.data import Floats
from moveout.errors import InputError
from moveout.io.tables.measured import is_blank, is_null
from moveout.io.text import bad_line, number_in, read_lines

REMEDY = "Export the log again as LAS 2.0."
_LONGEST_ENTRY, _MOST_ENTRIES = 300, 5000  # Beyond these, lasio crawls.
_RUN_ON = re.compile(r"(?<=\d)-(?=\d+\.)")  # Columns of fixed width, as in 81.5-999.25.
_CELL = re.compile(r'"[^"]*"|\S+')

# With no handler at all, Python prints a library's warnings.
logging.getLogger("lasio").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Entry:
    mnemonic: str
    unit: str
    value: str
    description: str


@dataclass(frozen=True)
class LasFile:
    """`entries` are those of the well and parameter sections that have a value."""

    path: Path
    entries: Mapping[str, Entry]
    curves: Sequence[Entry]
    rows: Sequence[tuple[int, Sequence[str]]]

    def number(self, text: str) -> float | None:
        """None for the null value too."""
        value, null = _number(text), self.entries.get("NULL")
        absent = value is None or is_null(value) or (null and value == _number(null.value))
        return None if absent else value

    def values(self, curve: int) -> Floats:
        """NaN where it is null."""
        values = np.full(len(self.rows), np.nan)
        for row, (line, cells) in enumerate(self.rows):
            if (value := self.number(text := cells[curve])) is not None:
                values[row] = value
            elif _number(text) is None and not (is_blank(text) or re.search("(?i)[#*]|inf", text)):
                cause = f"the {self.curves[curve].mnemonic} “{text[:30]}” is not a number."
                raise bad_line(self.path, line, cause)
        return values


def starts_as_las(lines: Sequence[str]) -> bool:
    """A few files have a title above their first section, or no version section."""
    titles = {text.lstrip()[:2].upper() for text in lines if text.lstrip().startswith("~")}
    return bool(titles & {"~V", "~W", "~C"}) and any(
        re.match(r"(?i)\s*(VERS|STRT|DEPTH?)\s*\.", text) for text in lines
    )


def read_las(path: Path) -> LasFile:
    """lasio reads the header. It would shift values among curves where a row is short, unasked."""
    if not starts_as_las(lines := read_lines(path)):
        raise InputError("It is not a LAS well log.", "Choose a LAS 1.2 or 2.0 file.", path)
    if any(re.match(r"(?i)\s*VERS\s*\.\s*3", text) for text in lines):
        raise InputError("It is LAS 3.0, and only 1.2 and 2.0 are read.", REMEDY, path)
    start = next((n for n, text in enumerate(lines) if text.lstrip()[:2].upper() == "~A"), None)
    if start is None:
        raise InputError("It has no ~A section, which holds the values.", REMEDY, path)
    version, well, parameters, curves = _header(path, lines[:start])
    if not curves:
        raise InputError("It lists no curves in a ~C section.", REMEDY, path)
    entries = {e.mnemonic: e for e in reversed([*version, *well, *parameters]) if e.value}
    return LasFile(path, entries, curves, _rows(path, lines, start + 1, len(curves), entries))


def _header(path: Path, lines: Sequence[str]) -> list[list[Entry]]:
    import lasio

    if len(lines) > _MOST_ENTRIES:
        raise InputError(f"Its header is over {_MOST_ENTRIES:,} lines long.", REMEDY, path)
    # lasio knows a section only by a capital, and takes one with an underscore for LAS 3.0's.
    plain = [
        text[:2].upper() if text[:1] == "~" else re.sub(r"\s{3,}", "  ", text)[:_LONGEST_ENTRY]
        for text in map(str.strip, lines)
    ]
    try:
        # Only a stream is safe: it would fetch a string that looks like a web address.
        stream = io.StringIO("\n".join([*plain, "~A", ""]))
        found = lasio.read(stream, ignore_data=True, ignore_header_errors=True)
    except Exception as error:  # It has no one kind of error for a bad file.
        raise InputError("Its header cannot be read.", REMEDY, path) from error
    sections = {"~V": found.version, "~W": found.well, "~P": found.params, "~C": found.curves}
    return [
        [
            Entry(
                e.original_mnemonic.upper(),
                e.unit,
                _as_written(e.mnemonic, e.value, plain),
                str(e.descr),
            )
            for e in section
            if title in plain  # It makes up the sections that are missing.
        ]
        for title, section in sections.items()
    ]


def _as_written(mnemonic: str, value: object, lines: Sequence[str]) -> str:
    """lasio would turn a well called 007 into 7."""
    if mnemonic != "WELL" or isinstance(value, str):
        return str(value).strip()
    own = (text.partition(".")[2] for text in lines if re.match(r"(?i)WELL\s*\.", text))
    words = re.split(r"[\s:]+", next(own, ""))
    return next((word for word in words if _number(word) == value), str(value))


def _rows(
    path: Path, lines: Sequence[str], start: int, count: int, entries: Mapping[str, Entry]
) -> list[tuple[int, Sequence[str]]]:
    """The cells at each depth, with the line on which they start."""
    wrapped = "WRAP" in entries and entries["WRAP"].value.upper().startswith("Y")
    rows: list[tuple[int, Sequence[str]]] = []
    first, cells = 0, list[str]()
    for line, text in enumerate(map(str.strip, lines[start:]), start + 1):
        if text.startswith("~"):
            break
        if not text or text.startswith("#"):
            continue
        more = _CELL.findall(_RUN_ON.sub(" -", text))
        if not (rows or cells) and all(cell[0].isalpha() for cell in more):
            continue  # The curves' names again.
        if not wrapped and len(more) != count and text.count(",") == count - 1:
            more = [cell.strip() for cell in text.split(",")]
        first, cells = first if cells else line, cells + more
        if len(cells) == count:
            rows.append((first, cells))
            cells = []
        elif len(cells) > count or not wrapped:
            break
    if cells:
        cause = f"it has {len(cells)} values, and the ~C section lists {count} curves."
        raise bad_line(path, first, cause, "Mend it, or export the log again.")
    return rows


def _number(text: str) -> float | None:
    return number_in(text.replace(",", "."))
