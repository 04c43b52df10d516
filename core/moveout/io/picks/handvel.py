"""HANDVEL: the keyword and a CDP, then up to four pairs a line, in fields 8 wide."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from moveout.data import PickSet
from moveout.io.picks.cards import keyed_cards, listing_of, pairs_of
from moveout.io.picks.listing import PickFormat, PickListing, units_remark
from moveout.settings import LengthUnit


def parse_handvel(path: Path, lines: Sequence[str]) -> PickListing | None:
    return listing_of(path, lines, [card for card, _ in keyed_cards(path, lines, "HANDVEL")])


def handvel_lines(picks: PickSet, unit: LengthUnit) -> Iterator[str]:
    yield f"* {units_remark('ms', unit)}"
    for cdp in picks.cdps:
        yield f"HANDVEL {cdp}"
        for words in pairs_of(picks[cdp], 4, 1):
            yield "".join(word.ljust(8) for word in words).rstrip()


FORMAT = PickFormat("HANDVEL", ".handvel", parse_handvel, handvel_lines, time_step=1e-4)
