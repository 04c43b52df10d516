"""VFUNC: the keyword with a CDP, or an inline and a crossline, then pairs in free format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from moveout.io.picks.cards import keyed_cards, listing_of, pairs_of
from moveout.io.picks.listing import PickExport, PickFormat, PickListing
from moveout.io.picks.remarks import units_remark
from moveout.io.text import bad_line


def parse_vfunc(path: Path, lines: Sequence[str]) -> PickListing | None:
    cards = []
    for card, keys in keyed_cards(path, lines, "VFUNC"):
        if len(keys) == 4 and card.values and keys[2] > card.values[0][1]:  # Coordinates.
            del keys[2:]
        if len(keys) > 2:
            remedy = "Keep the CDP, or the inline and crossline, and put the pairs below."
            raise bad_line(path, card.line, f"VFUNC has {len(keys)} numbers.", remedy)
        cards.append(replace(card, cdp=keys[1], inline=keys[0]) if len(keys) == 2 else card)
    if len(cards) == 1 and cards[0].cdp <= 1 < (cards[0].inline or 0):
        note = "Its first key is taken as the CDP, and its second as the line."
        return listing_of(path, [replace(cards[0], cdp=cards[0].inline or 0, inline=None)], [note])
    return listing_of(path, cards)


def vfunc_lines(export: PickExport, keys: str = "{}") -> Iterator[str]:
    """`keys` has a place for the CDP."""
    picks, unit = export.picks, export.unit
    # Not every reader takes remarks, so there is one only where ms could pass for seconds.
    if picks.places[1].max() < 0.1:
        yield f"* {units_remark('ms', unit)}"
    for cdp in picks.cdps:
        yield f"VFUNC {keys.format(cdp)}"
        yield from map(" ".join, pairs_of(picks[cdp], 4, 2))


FORMAT = PickFormat("VFUNC", ".vfunc", parse_vfunc, vfunc_lines, time_step=1e-5)
