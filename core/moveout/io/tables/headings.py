"""The words of a table's header, and which of the wanted columns they name."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

DELIMITERS = ("\t", ";", "|", ",", " ")
HEADER_WITHIN = 200
_LONGEST_HEADER = 5000
_PROSE = "and|in|the|are|domain|pairs|picks|table|model|functions"
REMARKS = ("#", "*", "!", "%", "//")


@dataclass(frozen=True)
class Column:
    """`names` is a pattern that one word of the heading must match."""

    names: str
    required: bool = True
    unless: str = "$^"
    """A word that marks the heading as another quantity's."""
    also: str = ".*"
    """A word that the heading must have too."""
    group: str = ""
    """Columns of one group stand in for each other, and the first that is there is taken."""
    blank: bool = False
    """Whether a row may leave it out, at its start, to go on from the row above."""
    text: bool = False
    may_end: bool = False
    """Whether a row with spaces between its cells may end before it, if it is the last."""


def absent_columns(lines: Sequence[str], columns: Mapping[str, Column]) -> str:
    """What the line that is most like a header does not name. Empty if none is like one."""
    most, cause = 1, ""
    for line, text in enumerate(lines[:HEADER_WITHIN], 1):
        for delimiter in DELIMITERS:
            places = column_places(split_headings(text, delimiter), columns)
            if len(places) > most and (absent := " or the ".join(_absent(places, columns))):
                most, cause = len(places), f"Line {line} has no column for the {absent}."
    return cause


def numbered_headings(lines: Sequence[str]) -> list[list[str]]:
    """From remarks such as "# Column 1: CDP", or "# 1=CDP 2=time"."""
    remarks = (text for text in lines[:HEADER_WITHIN] if text.lstrip().startswith(REMARKS))
    number = r"(?:\b(?:col(?:umn)?|field)\.? *#?(\d{1,3}) *[:=.)-]?|\b(\d{1,3}) *[:=)]) *"
    found = {}
    for text in remarks:
        parts = re.split(number, text, flags=re.IGNORECASE)[1:]
        for first, second, title in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            found[int(first or second)] = [
                w for words in split_headings(title, "\t") for w in words
            ]
    return [found[n] for n in sorted(found)] if sorted(found) == [*range(1, len(found) + 1)] else []


def split_headings(line: str, delimiter: str) -> list[list[str]]:
    if len(line) > _LONGEST_HEADER:
        return []
    if re.search(r"(?i) (against|versus|vs\.?|in|of|for) (depth|time|two|one)", line):  # A title.
        return []
    line = line.lstrip().lstrip("".join(REMARKS)) if line.lstrip().startswith(REMARKS) else line
    line = re.sub(r"(?i)^\s*(?:columns?|fields?|format|header|order)(?: are)?\s*[:=]\s*", "", line)
    for number, word in ("one|1", "oneway"), ("two|2", "twoway"):
        line = re.sub(rf"(?i)(?<![a-z\d])({number})[- _]?way( ?(?=t))?", f"_{word}_", line)
    line = re.sub(r"(?i)\bhalf[ _]time|\btime_ow\b", "oneway_time", line)
    line = re.sub(r"(?i)\b(ivel|vi)\b", "vint", line)
    if delimiter == " ":  # Keep "Time (ms)" together.
        line = re.sub(r"\s+([(\[])", r"\1", line)
        line = re.sub(
            r"(?i)\b(rms|nmo|stacking|interval|average|mean|travel) (?=vel|time)", r"\1_", line
        )
    line = re.sub(r"(?i)\b(in|x|cross)[- ](line)", r"\1line", line)
    try:
        text = " ".join(line.split()) if delimiter == " " else line
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in cells)
    return [re.findall(r"(?:[^\W_]|/)+", cell) for cell in spaced]


def column_places(headings: list[list[str]], columns: Mapping[str, Column]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, words in enumerate(headings):
        if all(word.isdigit() for word in words):
            continue
        for name, column in columns.items():
            if (
                _has(words, column.names)
                and _has(words, column.also)
                and not _has(words, column.unless)
            ):
                places.setdefault(name, []).append(place)
                break
    return places


def _has(words: Sequence[str], pattern: str) -> bool:
    return any(_is(word, pattern) for word in words)


@lru_cache(4096)
def _is(word: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, word))


def _absent(places: Mapping[str, list[int]], columns: Mapping[str, Column]) -> list[str]:
    present = {columns[name].group or name for name in places}
    needed = dict.fromkeys(each.group or name for name, each in columns.items() if each.required)
    return [name for name in needed if name not in present]


def is_prose(headings: list[list[str]]) -> bool:
    """Whether words with spaces between them are a title, and not the names of columns."""
    return any(re.fullmatch(_PROSE, words[0]) for words in headings if words)


def names_all(headings: list[list[str]], columns: Mapping[str, Column]) -> bool:
    return not _absent(column_places(headings, columns), columns)
