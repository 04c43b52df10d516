"""The keyword strings of SEG-2, as leniently as instruments write them."""

import math
import re
from functools import lru_cache

Strings = dict[str, float | str]
"""By column or keyword: a number, or else the text, which for a number means it is unreadable."""

NUMBERS = {
    "SHOT_SEQUENCE_NUMBER": "record",
    "CHANNEL_NUMBER": "channel",
    "DELAY": "delay",
    "STACK": "stacked",
    "SOURCE_LINE_NUMBER": "source_line",
    "SOURCE_STATION_NUMBER": "source_station",
    "RECEIVER_LINE_NUMBER": "receiver_line",
    "RECEIVER_STATION_NUMBER": "receiver_station",
    "SAMPLE_INTERVAL": "dt",
    "DESCALING_FACTOR": "scale",
    "POLARITY": "polarity",
    "DATUM": "datum",
}
LOCATIONS = {"SOURCE_LOCATION": ("sx", "sy", "selev"), "RECEIVER_LOCATION": ("gx", "gy", "gelev")}
_WORDS = ("INSTRUMENT", "TRACE_TYPE", "UNITS")

_LONGEST = 200  # No string that is used is longer, and notes must not swell the cache.
_KEYWORD = re.compile(r"\s*(\w+)[\s=:]*(.*)", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(E[-+]?\d+)?")


class StringReader:
    """For one file, most of whose strings recur in every trace."""

    def __init__(self, order: str, ends: tuple[bytes, bytes]) -> None:
        """`ends` terminate a string and a line."""
        self._order, self._ends = order, ends
        self._seen: dict[bytes, Strings] = {}

    def read(self, block: bytes, at: int = 0) -> Strings:
        """From `at` on. Each string starts with its own length."""
        strings: Strings = {}
        low, high = (0, 1) if self._order == "<" else (1, 0)
        seen, last = self._seen, len(block) - 2
        while at < last and (step := block[at + low] + 256 * block[at + high]) >= 2:
            raw = block[at : (at := at + step)]
            if (meaning := seen.get(raw)) is None:
                meaning = seen[raw] = _meaning(raw[2:_LONGEST], self._ends)
            if meaning:
                strings.update(meaning)
        return strings


@lru_cache(maxsize=2**14)  # Channels and stations recur in the other files of a line.
def _meaning(raw: bytes, ends: tuple[bytes, bytes]) -> Strings:
    string_end, line_end = ends
    raw = raw.partition(string_end)[0].partition(b"\0")[0].replace(line_end, b" ")
    if not (match := _KEYWORD.match(raw.decode("latin-1").upper())):
        return {}
    keyword, text = match[1], match[2].strip()
    if not text:
        return {}
    if keyword in _WORDS:
        return {keyword: text}
    if keyword in NUMBERS:
        numbers = _numbers(text)
        return {NUMBERS[keyword]: numbers[0] if numbers else text}
    if keyword in LOCATIONS:
        place: list[float | str] = [*_numbers(text)] or [text]
        return dict(zip(LOCATIONS[keyword], [*place, math.nan, math.nan], strict=False))
    return {}


def _numbers(text: str) -> list[float]:
    """Those that it starts with. A comma is a decimal sign wherever it can be one."""
    words = [word.rstrip(",") for word in text.replace(";", " ").split()]
    if "," in text:
        decimal = "." not in text
        words = " ".join(
            word.replace(",", "." if decimal and _DECIMAL_COMMA.fullmatch(word) else " ")
            for word in words
        ).split()
    numbers = []
    for word in words:
        try:
            number = float(word)
        except ValueError:
            break
        if not abs(number) < 1e15:  # Infinite, not a number, or a mark for "not set".
            break
        numbers.append(number)
    return numbers
