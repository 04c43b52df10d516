"""Tell whether a file is a survey table, and of what, so that it can be proposed."""

import re
from contextlib import suppress
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables import sps
from moveout.io.tables.station_columns import StationColumns, find_columns
from moveout.io.tables.station_labels import kind_named, row_kinds
from moveout.io.text import read_lines

_MOST_BYTES = 1 << 17
_IN_NAMES = {
    "sources": r"shot|source|(?<![a-z])(src|sp|vp|sou)s?(?![a-z])",
    "receivers": r"receiver|phone|sensor|(?<![a-z])(rec|rcv|rcvr|recv|rx)s?(?![a-z])",
    "stations": r"station|survey|coord|geom|topo|peg|position|\.geo$",
}
_OTHER_DATA = r"vel|^v(rms|nmo|int)|pick|twt|delay|static|travel"


def table_kind(path: Path) -> str:
    """One of "sources", "receivers", "stations" (both, or unknown), "sps s", "sps r" and "sps x".

    Empty for any other file, and for one that cannot be read.
    """
    try:
        if not path.is_file():
            return ""
        lines, is_whole = read_lines(path, _MOST_BYTES), path.stat().st_size <= _MOST_BYTES
    except (InputError, OSError, ValueError):
        return ""
    lines = lines if is_whole else lines[:-1]
    if types := sps.record_types(lines):
        return "stations" if types.startswith("SR") else f"sps {types[0].lower()}"
    found = [_columns(path, lines, sources) for sources in (True, False)]
    if not (first := found[0] or found[1]):
        return ""
    table = first.table
    if any(re.search(_OTHER_DATA, h) for h in table.others[0]) and "elevation" not in table.words:
        return ""
    named = [kind for kind, words in _IN_NAMES.items() if re.search(words, path.name.lower())]
    if not first.has_header:  # Any columns of numbers could be taken for one.
        labels = [cells["station"] for _, cells in table.rows]
        repeats = len(set(zip(labels, row_kinds(table), strict=True))) < len(labels)
        if not named and (repeats or "elevation" not in table.words):
            return ""
    by_rows = set(row_kinds(table)) - {"other"}
    if len(by_rows) > 1 or (by_rows != {""} and not is_whole):
        return "stations"
    words = [w for each in found if each for w in each.table.words.get("station", ())]
    words += [w for each in found if each for w in each.table.words["x"]]
    by_log = {"sources"} if {"record", "first receiver"} & set(table.words) else set[str]()
    by_headings = {kind_named(word) for word in words} - {""}
    if "rec" in words:  # It is short for receiver as well as for record.
        by_log = set()
    kinds = (by_rows - {""}) or by_log or by_headings or set(named) - {"stations"}
    return kinds.pop() if len(kinds) == 1 else "stations"


def _columns(path: Path, lines: list[str], sources: bool) -> StationColumns | None:
    """A table with a bad row is still one, and the user should hear of that row."""
    for some in (lines, lines[: 1 + _first_number(lines)]):
        with suppress(InputError):
            found = find_columns(path, some, sources)
            return found if some is lines or found.has_header else None
    return None


def _first_number(lines: list[str]) -> int:
    return next((n for n, text in enumerate(lines) if re.match(r"\W*[A-Z]?\d", text)), 0)
