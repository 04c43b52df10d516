"""HANDVEL: the keyword and a CDP, then up to four pairs a line, in fields 8 wide."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from moveout.io.picks.cards import keyed_cards, listing_of, pairs_of
from moveout.io.picks.listing import PickExport, PickFormat, PickListing
from moveout.io.picks.remarks import units_remark


def parse_handvel(path: Path, lines: Sequence[str]) -> PickListing | None:
    """Of two keys, the one that changes less often is the line. Some programs put that first."""
    keyed = list(keyed_cards(path, lines, "HANDVEL"))
    cards = [card for card, _ in keyed]
    if not keyed or any(len(keys) < 2 for _, keys in keyed):
        return listing_of(path, cards)
    columns = [[keys[n] for _, keys in keyed] for n in (0, 1)]
    changes = [sum(a != b for a, b in pairwise(column)) for column in columns]
    if changes[0] < changes[1]:
        columns.reverse()
    elif len(set(columns[0])) == len(cards):
        note = "Its first key is taken as the CDP, and the others are ignored."
        return listing_of(path, cards, [note] * (changes[0] == changes[1]))
    places = zip(cards, *columns, strict=True)
    return listing_of(
        path, [replace(c, cdp=cdp, profile=f"{line:.10g}") for c, cdp, line in places]
    )


def handvel_lines(export: PickExport) -> Iterator[str]:
    picks, unit = export.picks, export.unit
    yield f"* {units_remark('ms', unit)}"
    for cdp in picks.cdps:
        yield f"HANDVEL {cdp}"
        for words in pairs_of(picks[cdp], 4, 1):
            yield "".join(word.ljust(8) for word in words).rstrip()


FORMAT = PickFormat("HANDVEL", ".handvel", parse_handvel, handvel_lines, time_step=1e-4)
