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
}
LOCATIONS = {"SOURCE_LOCATION": ("sx", "sy", "selev"), "RECEIVER_LOCATION": ("gx", "gy", "gelev")}
_WORDS = ("INSTRUMENT", "TRACE_TYPE", "UNITS")

_LONGEST = 200  # No string that is used is longer, and notes must not swell the cache.
_KEYWORD = re.compile(r"\s*(\w+)[\s=:]*(.*)", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(E[-+]?\d+)?")


def read_strings(block: bytes, at: int, order: str, ends: tuple[bytes, bytes]) -> Strings:
    """From `at` on. Each starts with its own length. `ends` terminate a string and a line."""
    strings: Strings = {}
    low, high = (0, 1) if order == "<" else (1, 0)
    last = len(block) - 2
    while at < last and (step := block[at + low] + 256 * block[at + high]) >= 2:
        if meaning := _meaning(block[at + 2 : at + step][:_LONGEST], ends):
            strings.update(meaning)
        at += step
    return strings


@lru_cache(maxsize=2**14)  # Most strings recur in every trace, or in every file of a line.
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
        values = [*(_numbers(text) or [text]), math.nan, math.nan]
        return dict(zip(LOCATIONS[keyword], values, strict=False))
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
