"""Labels such as G12 or S-101, and which rows of a table are sources and which receivers."""

import re
from collections.abc import Sequence

from moveout.errors import InputError
from moveout.io.tables.table import Table
from moveout.io.text import bad_line

SOURCE = "sources?|src|shots?|shot ?points?|sp|vp"
RECEIVER = "receivers?|rcvr?|recv|rx|rp|geophones?|geo|gp|hydrophones?|phones?|sensors?"
_KINDS = {f"s|sh|tx|{SOURCE}": "sources", f"r|g|rec|ch|channel|{RECEIVER}": "receivers"}
_NEUTRAL = "|st|stn|sta|station|p|pt|point|peg|flag|no"
_KIND_HEADING = r"(.* )?(kind|type|role|code|class|category|feature|desc\w*|s/r|r/s|sr)( .*)?"
_LABEL = re.compile(r"([^\W\d_]+(?: [^\W\d_]+)?)[-_ .#:]*([0-9].*)")


def kind_named(word: str) -> str:
    """One of "sources", "receivers" and ""."""
    return next((kind for names, kind in _KINDS.items() if re.fullmatch(names, word.lower())), "")


def split_label(label: str) -> tuple[str, str]:
    """Its letters and its number. The dash in S-101 is no minus sign."""
    found = _LABEL.fullmatch(label)
    return (found[1].lower(), found[2]) if found else ("", label)


def kind_cells(table: Table) -> list[str]:
    """Those of the column that says what each row is. Empty if there is none."""
    for heading in table.others[0] if table.others else ():
        if re.fullmatch(_KIND_HEADING, heading):
            cells = [row.get(heading, "") for row in table.others]
            if any(map(_cell_kind, set(cells))):
                return cells
    return []


def row_kinds(table: Table) -> list[str]:
    """For each row "sources", "receivers", "other" (a benchmark, say), or "" if it does not say."""
    if cells := kind_cells(table):
        known = {cell: _cell_kind(cell) or ("other" if cell else "") for cell in set(cells)}
        return [known[cell] for cell in cells]
    letters = [split_label(cells.get("station", ""))[0] for _, cells in table.rows]
    known = {
        each: kind_named(each) or ("" if re.fullmatch(_NEUTRAL, each) else "other")
        for each in set(letters)
    }
    if set(known.values()) == {"other"}:
        return [""] * len(letters)
    return [known[each] for each in letters]


def wanted_rows(table: Table, sources: bool, notes: list[str]) -> Sequence[int]:
    """Their places in `table.rows`."""
    wanted, other = ("sources", "receivers") if sources else ("receivers", "sources")
    kinds, by_column = row_kinds(table), bool(kind_cells(table))
    lines = {kind: table.rows[kinds.index(kind)][0] for kind in set(kinds)}
    if "" in lines and (by_column or {wanted, other} <= set(lines)):
        cause = "it does not say whether it is a source or a receiver, as other rows do."
        raise bad_line(table.path, lines[""], cause, "Mark it as they are, with S or R.")
    if "other" in lines:
        notes.append(
            "Rows that are marked as neither source nor receiver are left out: "
            f"{kinds.count('other')}, the first on line {lines['other']}."
        )
    if wanted in lines:
        if "" in lines:
            notes.append(f"Rows with no label, as on line {lines['']}, are taken as {other}.")
        taken = wanted
    elif "" in lines:
        if other in lines:
            notes.append(f"Rows with no label, as on line {lines['']}, are taken as {wanted}.")
        taken = ""
    elif by_column:
        remedy = f"Give the table of {wanted}, or add them to this one."
        raise InputError(f"It lists {other}, and no {wanted}.", remedy, table.path)
    else:  # Shots may be at the geophones' pegs, and S may stand for station.
        notes.append(f"Its labels are those of {other}, but they are taken as {wanted}.")
        taken = other
    return [place for place, kind in enumerate(kinds) if kind == taken]


def _cell_kind(cell: str) -> str:
    words = re.findall(r"[^\W\d_]+", cell)
    return kind_named(words[0]) if words else ""
