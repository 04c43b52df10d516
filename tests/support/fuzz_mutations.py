"""Damage a valid file where it matters: in its header fields, its numbers and its lines."""

import math
import re
import struct

_FLOATS = [math.nan, math.inf, -math.inf, 3e38, -3e38, 1e-44, -0.0]
_SMALL = [0, 0, 1, -1, 2, 3, 4, 5, 8, 9, 15, 16, 25, 99, 100, -100, 240, 1000, -10_000, 0x99]
_NUMBERS = [
    *("0", "-0", "-1", "1", "0.5", "90", "360", "1e9", "2147483648", "-2147483649", "1e19", "1e38"),
    *("1e155", "1e308", "-1e308", "1e999", "1e-9", "1e-160", "1e-320", "1d3", "nan", "inf", "1_0"),
    *("1,5", "1.500", "1,500,000", "1.2.3", ".", "-", "+", "1e", "0x10", "", "²", "٣", "½", "፩"),
    *("9" * 40, "9" * 400, "9" * 5000, "0" * 5000 + "1", "0." + "0" * 400 + "1"),
]
_TOKENS = [
    *"\t\n\r\0\x0b\x0c\x1a\x85\u2028\ufeff ,;|\"'#*=\\()[]/:_°İß",
    *("\r\n", "m", "ft", "km", "ms", "s", "km/s", "#N/A", "```", "line 2", "Line A", "units: ft"),
    *("interval", "average", "depth", "one-way", "datum", "cdp", "time", "x", "S", "R", "X", "H00"),
    *("HANDVEL", "VELF", "VFUNC", "SPNT", "cdp=", "tnmo=", "vnmo=", "# Column 1:"),
]
_NUMBER = re.compile(r"-?\d+(?:\.\d*)?")


def mutated(seed, seeds, chance):
    content = seed.content
    for _ in range(chance.choice([1, 1, 1, 2, 2, 3, 6])):
        if chance.random() < 0.15:
            content = _in_bytes(content, chance.choice(seeds).content, chance)
        elif not seed.fields:
            text = content.decode(errors="surrogateescape")
            content = _in_text(text, chance).encode(errors="surrogateescape")
        elif seed.content[:2] in (b"U:", b":U") and chance.random() < 0.5:  # SEG-2 has strings.
            content = _in_strings(content, chance)
        else:
            content = _in_field(content, seed, chance)
    if not seed.fields and chance.random() < 0.03:
        encoding = chance.choice(["utf-16", "utf-16-be", "utf-32", "cp037"])
        return content.decode(errors="replace").encode(encoding, "replace")
    return content


def _in_bytes(content, other, chance):
    start, stop = sorted(chance.randint(0, len(content)) for _ in range(2))
    return chance.choice(
        [
            content[:stop],
            content[: max(len(content) - chance.randint(1, 8), 0)],
            content[start:],
            content[:start] + content[stop:],
            content[:stop] + content[start:],
            content[:start] + other[chance.randint(0, len(other)) :],
            content + other,
            content[:start] + bytes(stop - start) + content[stop:],
            content[:start] + chance.randbytes(4) + content[start + 4 :],
            content[:start] + chance.randbytes(stop - start) + content[stop:],
        ]
    )


def _in_field(content, seed, chance):
    """In one header, in some or in all, since readers weigh a field by how its values agree."""
    places = chance.choice(seed.fields)
    places = chance.sample(places, chance.choice([1, len(places), chance.randint(1, len(places))]))
    size, order = places[0][1], "big" if seed.order == ">" else "little"
    top, changed = 256**size, bytearray(content)
    edge = chance.choice([*_SMALL, *[top // 2, top // 2 - 1, top - 1] * 3, len(content)])
    way, real = chance.randrange(10), chance.choice(_FLOATS)
    for start, _ in places:
        old = int.from_bytes(content[start : start + size], order)
        value = {0: old + 1, 1: -old, 2: old * 1000, 3: chance.randrange(top)}.get(way, edge)
        new = (value % top).to_bytes(size, order)
        if way == 4 and size in (4, 8):
            new = struct.pack(seed.order + "fd"[size // 8], real)
        if start + size <= len(content):
            changed[start : start + size] = new
    return bytes(changed)


def _in_strings(content, chance):
    """Without moving anything, so that pointers still hold."""
    found = list(re.finditer(rb"(?<=[A-Z] )[-\d. ]+", content))
    if not found:
        return content
    one = chance.choice(found)
    new = chance.choice([each for each in _NUMBERS if len(each.encode()) <= len(one[0])]).encode()
    old = content[max(one.start() - 6, 0) : one.end()]
    edited = old[: -len(one[0])] + new.ljust(len(one[0]))
    return content.replace(old, edited, chance.choice([1, -1]))


def _in_text(text, chance):
    way, lines = chance.randrange(10), text.split("\n")
    if way < 5 and (found := list(_NUMBER.finditer(text))):
        one, new = chance.choice(found), chance.choice(_NUMBERS)
        if way == 0:
            return text.replace(one[0], new, 20)
        if way == 1:  # Keep fixed columns in their places.
            return text[: max(one.end() - max(len(new), len(one[0])), 0)] + (
                new.rjust(len(one[0])) + text[one.end() :]
            )
        return text[: one.start()] + new + text[one.end() :]
    if way == 5 and (found := list(re.finditer(r"[A-Za-z]+|[,;\t]", text))):
        one = chance.choice(found)
        return text[: one.start()] + chance.choice(["", *_TOKENS]) + text[one.end() :]
    if way == 6:
        first, second = (chance.randrange(len(lines)) for _ in range(2))
        lines[first : first + chance.randint(0, 1)] = [lines[second]] * chance.choice([0, 1, 1, 50])
        return "\n".join(lines)
    at, token = chance.randint(0, len(text)), chance.choice(_TOKENS + _NUMBERS[:20])
    # A long run shows up patterns that backtrack.
    return text[:at] + token * (20_000 if chance.random() < 0.03 else 1) + text[at:]
