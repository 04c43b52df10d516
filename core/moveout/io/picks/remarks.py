"""What the titles and remarks of a file say of its velocities."""

import re
from collections.abc import Sequence

from moveout.io.tables.units import SPEEDS
from moveout.settings import LengthUnit
from moveout.settings.pick_options import Domain, VelocityType

TYPE_WORDS = {
    VelocityType.RMS: "rms|stack(ing)?|stk|nmo|moveout",
    VelocityType.INTERVAL: "intv?l?|intervall?[eo]?|dix|inst|instantaneous|layer",
    VelocityType.AVERAGE: "av[ger]?|average|mean",
}

_UNITS_REMARK = re.compile(r"times? in (m?s)\b.*velocit\w+ in (m|ft)/s", re.IGNORECASE)
_VELOCITY = r"vel\w*|vp|v|vitesses?|geschwindigkeit\w*"
# With these words and few others, a line is a title, and not a remark in passing.
_TITLE_WORDS = re.compile(
    f"{_VELOCITY}|{'|'.join(TYPE_WORDS.values())}|"
    r"\w*\d\w*|\w|de|the|and|are|is|in|of|for|from|to|at|vs|versus|against|final|smooth\w*|type|"
    r"kind|data|line|survey|seismic|wave|vertical|picks?|functions?|table|model|field|section|"
    r"list\w*|output|export\w*|conver\w+|derived|depths?|times?|domain|one|two|way|twt|owt|cdps?|"
    r"ms|ft|km|sec|units?|ps[dt]m|[zp]keyname|desc"
)
_MAX_OTHER_WORDS, _LONGEST_TITLE = 2, 1000
_ABBREVIATIONS = "int", "inst", "av", "ave"  # These stand for much else too.
# Beside a kind of velocity, these make it a source, a purpose or a spacing, and not the content.
_BEFORE_ANOTHER = (
    r"\b(from|using|with|by|not|no|min\w*|max\w*|for|get|that|input to|qc|check\w*)"
    r"\W+(\w+\W+){0,2}$"
)
_BEFORE_SPACING = (
    r"\b(cdp|cmp|sampl\w+|shot|trace|station|group|analysis|pick|picking|\d+ ?(k?m|ft|ms)) $"
)
_AFTER_ANOTHER = (
    r" *(vel\w* *)?(of|is|[:=])? *\d[\d.,]* *([mfkc]|$)| *(vel\w* *)?(converted )?(in)?to (?!\d)"
    r"| *vel\w* (errors?|qc|limits?|range|constraints?)\b"
)
_AGAINST_DEPTH = (
    r"(against|versus|vs\.?|function of|\bin|\bto|keyname\s*=|(domain|axis)\s*[:=]|velocit\w+[-/,])"
    r"\s*depth\b|\bdepth[-\s/,]+(domain|section|table|model|(\w+ )?vel|v_?int)|\bv\w* ?\(z\)"
    r"|\b(sampl\w+( int\w*| rate)?|dz|z units?) *[:=]? *[\d.]* *(m|met(re|er)s|ft|feet)\b(?!/)"
)
_OTHER_DEPTH = (
    r"(water|source|shot|gun|streamer|cable|receiver|hole|sea\w*)\W*depth|depth (of|to) \w+"
    r"|\b(from|not) .*|time[- ]to[- ]depth|for depth \w+"
)
_TWO_WAY = (
    r"\b(two|2)[- ]?way|\btwt|(against|in|vs\.?|versus) time|time domain|\bpstm"
    r"|\b(samples at|sampl\w+( int\w*| rate)?) *[:=]? *[\d.]+ *(ms|us|micro|milli)"
)
_ONE_WAY = (
    r"\bowt\b|single travel|\b(one|1)[- ]?way\W*(travel\W*)?time"
    r"|times?\W+(\w+\W+){0,2}(one|1)[- ]?way|^\W*(one|1)[- ]?way(\s{2,}|\W*$)"
)
_LINE = re.compile(
    r"\W*(?:(?:seismic|2-?d|velocit\w+|picks|for|of|on|page \d+)\W+)*"
    r"(?:line|profile)(?:[ _]?(?:name|number|no|id)\b)?(?:\s*([:=#])\s*|[\s.]+)"
    r"[\"']?([^\s,;|\"']+)(.*)",
    re.IGNORECASE,
)


def units_remark(time: str, unit: LengthUnit) -> str:
    return f"Times in {time}, velocities in {unit}/s"


def declared_units(lines: Sequence[str]) -> tuple[float | None, float | None]:
    """Seconds and metres, from a remark like `units_remark`'s."""
    if not (found := _UNITS_REMARK.search("\n".join(lines))):
        return None, None
    return (0.001 if found[1].lower() == "ms" else 1.0), LengthUnit(found[2].lower()).metres


def mentioned_speed(lines: Sequence[str]) -> tuple[float | None, bool]:
    """The one velocity unit that is named, and whether only as the unit of some number."""
    text = "\n".join(lines).lower()
    for before, incidental in ((r"(?<![\d.])(?<!\d )\b", False), (r"\d ?", True)):
        sizes = {size for names, size in SPEEDS.items() if re.search(rf"{before}({names})\b", text)}
        sizes &= {1.0, 0.3048} if incidental else sizes
        if sizes:
            return (sizes.pop() if len(sizes) == 1 else None), incidental
    lengths = re.search(r"\bunits? *[:=] *(ft|feet|m|met(re|er)s)\b(?!/)", text)
    return (None if not lengths else 0.3048 if lengths[1][0] == "f" else 1.0), False


def mentioned_unit(lines: Sequence[str], quantity: str, sizes: dict[str, float]) -> float | None:
    """As in "times in ms", or "depth (ft)"."""
    text, lead = "\n".join(lines).lower(), rf"\b({quantity})s? ?(in |units? ?[:=] ?|[(\[])"
    found = {size for names, size in sizes.items() if re.search(rf"{lead}({names})\b(?!/)", text)}
    return found.pop() if len(found) == 1 else None


def mentioned_types(lines: Sequence[str]) -> set[VelocityType]:
    """What the velocities may be. With none or several, the titles do not settle it."""
    found = set()
    for line in map(_words_apart, lines):
        others = [word for word in re.findall(r"\w+", line) if not _TITLE_WORDS.fullmatch(word)]
        if others and not re.search(rf"\b({_VELOCITY})\b", line):
            continue
        for kind, words in TYPE_WORDS.items():
            for match in re.finditer(rf"\b({words})\b", line):
                before, after = line[: match.start()], line[match.end() :]
                beside = re.match(rf"\W*({_VELOCITY})\b", after) or before.endswith("v ")
                sure = len(others) <= _MAX_OTHER_WORDS and "checked" not in others
                sure &= bool(beside) or not others or match[0] not in _ABBREVIATIONS
                if _names_another(before, after, kind) or not (sure or beside):
                    continue
                found |= {kind} if sure else {kind, VelocityType.RMS}
    return found


def _words_apart(line: str) -> str:
    """As in "v int" for Vint, and "intervall geschwindigkeit" for the one word."""
    # What follows that in Moveout's own interval sections would make their title a passing remark.
    line = line.lower().replace("_", " ").partition("; zero where")[0]
    line = re.sub(" {4,}", "   ", line)[:_LONGEST_TITLE]  # Patterns are slow on a long run.
    line = re.sub(r"\bv(rms|nmo|stack|int|avg|dix)\b", r"v \1", line)
    return re.sub(r"\b(int|intervall?|avg|average|rms)(?=vel|geschwindigkeit)", r"\1 ", line)


def _names_another(before: str, after: str, kind: VelocityType) -> bool:
    spacing = kind == VelocityType.INTERVAL and re.search(_BEFORE_SPACING, before)
    return bool(spacing or re.search(_BEFORE_ANOTHER, before) or re.match(_AFTER_ANOTHER, after))


def mentioned_domains(lines: Sequence[str]) -> set[Domain]:
    """Likewise."""
    text = re.sub(_OTHER_DEPTH, "", "\n".join(lines).lower().replace("_", " "))
    patterns = {Domain.TWO_WAY: _TWO_WAY, Domain.ONE_WAY: _ONE_WAY, Domain.DEPTH: _AGAINST_DEPTH}
    found = {domain for domain, words in patterns.items() if re.search(words, text, re.MULTILINE)}
    if Domain.ONE_WAY in found and not re.search(r"\b(two|2)[- ]?way|\btwt", text):
        found.discard(Domain.TWO_WAY)
    hint = re.search(r"\b(depths?|psdm)\b", text) and "time" not in text
    if hint and not found and mentioned_types(lines) != {VelocityType.RMS}:
        return {Domain.TWO_WAY, Domain.DEPTH}
    return found


def line_title(text: str) -> tuple[str, str] | None:
    """The name in a title such as "# Line 12" or "LINE=North", and any CDP that follows it."""
    if not (found := _LINE.fullmatch(text)):
        return None
    mark, name, rest = found.groups()
    if re.match(r"\W*(cdp|cmp)\W*\d", rest, re.IGNORECASE):
        return name.rstrip(":."), rest.lstrip(" \t,;:")
    is_remark = not text.lstrip()[0].isalpha() and text.lstrip()[0] not in "\"'"
    # A row of a table may start with its line's name, and a header with the word "line".
    if len(re.findall(r"(?<!\w)\d[\d.]*(?!\w)", rest)) > 1 and not is_remark:
        return None
    named = mark or re.search(r"\d", name) or not (re.search(r"\w", rest) or name.islower())
    crossing = re.search(r"\b(ties?|cross\w*|intersect\w*|here)\b", rest, re.IGNORECASE)
    return (name.rstrip(":."), "") if named and not crossing else None
