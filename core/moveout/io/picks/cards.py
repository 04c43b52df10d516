"""What HANDVEL, VELF and VFUNC share: a keyword with a place, then pairs of ms and velocity."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from moveout.data import VelocityFunction
from moveout.io.picks.listing import PickListing, PickRow
from moveout.io.text import bad_line, number_in

REMARKS = ("*", "#", "!", "//")


@dataclass
class Card:
    """One function. `values` are its times and velocities in turn, each with its line."""

    line: int
    cdp: float
    inline: float | None = None
    profile: str = ""
    values: list[tuple[int, float]] = field(default_factory=list)


def numbers(path: Path, line: int, words: Sequence[str]) -> list[float]:
    found = [number_in(word) for word in words]
    if None in found:
        raise bad_line(path, line, f"“{words[found.index(None)][:30]}” is not a number.")
    return [number for number in found if number is not None]


def fields(text: str, width: int) -> list[str]:
    """By blanks or commas, or by columns where full fields touch."""
    words = re.findall(r"[^\s,;]+", text)
    if all(len(word) <= width for word in words) or "\t" in text:
        return words
    cells = [text[first : first + width].strip() for first in range(0, len(text.rstrip()), width)]
    return cells if all(number_in(cell) is not None for cell in cells) else words


def keyed_cards(
    path: Path, lines: Sequence[str], keyword: str
) -> Iterator[tuple[Card, list[float]]]:
    """Each function of a file in which `keyword` and its keys stand on a line of their own."""
    card, keys = None, []
    for line, whole in enumerate(lines, 1):
        text = whole[:72] if len(whole) <= 80 and whole[64:72].isspace() else whole  # Card numbers.
        if found := re.match(rf"\s*{keyword}(?=[\s,;]*[-+\d]|\s*$)(.*)", text, re.IGNORECASE):
            if card:
                yield card, keys
            keys = numbers(path, line, re.findall(r"[^\s,;]+", found[1]))
            if not keys:
                raise bad_line(path, line, f"{keyword} has no CDP.")
            card = Card(line, keys[0])
        elif card and not text.lstrip().startswith(REMARKS) and text.strip().upper() != "END":
            card.values += [(line, value) for value in numbers(path, line, fields(text, 8))]
    if card:
        yield card, keys


def listing_of(path: Path, cards: Sequence[Card], notes: Sequence[str] = ()) -> PickListing | None:
    entries = []
    for card in cards:
        values = [value for _, value in card.values]
        while values[-2:] == [0, 0]:  # Padding.
            del values[-2:]
        if len(values) % 2 or not values:
            line = card.values[-1][0] if values else card.line
            raise bad_line(path, line, f"CDP {card.cdp:g} lacks a time or a velocity.")
        pairs = zip(card.values[1::2], values[::2], values[1::2], strict=False)
        place = card.inline, card.profile, card.line
        entries += [PickRow(line, card.cdp, t, v, 0.0, False, *place) for (line, _), t, v in pairs]
    return PickListing(path, entries, notes=notes, in_milliseconds=True) if cards else None


def pairs_of(function: VelocityFunction, per_line: int, digits: int) -> Iterator[list[str]]:
    """Lines of ms and velocity, with at most `digits` decimals."""
    values = (value for pick in function for value in (1000 * pick.time, pick.velocity))
    words = [f"{round(value, digits):.7g}" for value in values]
    for first in range(0, len(words), 2 * per_line):
        yield words[first : first + 2 * per_line]
