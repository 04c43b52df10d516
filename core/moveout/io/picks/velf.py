"""Western VELF: the CDP in columns 6-15, and up to five pairs in fields 5 wide from column 21."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from moveout.errors import InputError
from moveout.io.picks.cards import Card, listing_of, numbers, pairs_of
from moveout.io.picks.listing import PickExport, PickFormat, PickListing
from moveout.io.text import bad_line


def parse_velf(path: Path, lines: Sequence[str]) -> PickListing | None:
    """Where the VELF cards name no CDP, it is the first number of the SPNT card above."""
    cards: list[Card] = []
    shot_point: list[str] = []
    for line, text in enumerate(lines, 1):
        if re.match(r"SPNT\s*[-\d]", text, re.IGNORECASE):
            shot_point = (text[4:15].split() or text[4:].split())[:1]
        if not re.match(r"VELF\s+[-\d]", text, re.IGNORECASE):
            if cards and re.match(r"(?!SPNT|LINE)\s*\w{0,4}\s+\d[\s\d.]*$", text, re.IGNORECASE):
                raise bad_line(path, line, "it does not start with VELF in column 1.")
            continue
        place = numbers(path, line, text[4:15].split() or shot_point)
        shot_point = []
        cells = [text[first : first + 5].strip() for first in range(20, len(text[:70].rstrip()), 5)]
        more = text[70:75].strip(), text[75:80].strip()  # A sixth pair, or a card number.
        if all(cell.isdecimal() for cell in (*more, *cells[8:9])) and len(cells) == 10:
            cells += more if int(more[0]) > int(cells[8]) else ()
        if "\t" in text or len(place) > 1 or len(cells) % 2 or not (place or cards):
            remedy = "Put the CDP in columns 6-15, and pairs in fields 5 wide from column 21."
            raise bad_line(path, line, "its fields are out of their columns.", remedy)
        values = numbers(path, line, [cell or "0" for cell in cells])
        last = [value for _, value in cards[-1].values[-2:-1]] if cards else []
        if place and (not cards or cards[-1].cdp != place[0] or values[:1] <= last):
            cards.append(Card(line, place[0]))
        cards[-1].values += [(line, value) for value in values]
    return listing_of(path, cards)


def velf_lines(export: PickExport) -> Iterator[str]:
    picks = export.picks
    for cdp in picks.cdps:
        for row, words in enumerate(pairs_of(picks[cdp], 5, 0)):
            if max(map(len, words)) > 5 or len(str(cdp)) > 10:
                raise InputError(f"CDP {cdp} has a number too long for VELF.", "Choose CSV.")
            yield f"VELF {'' if row else cdp:>10}     " + "".join(word.rjust(5) for word in words)


FORMAT = PickFormat("VELF", ".velf", parse_velf, velf_lines, time_step=1e-3)
