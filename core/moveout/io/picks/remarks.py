"""What the titles and remarks of a file say of its velocities."""

import re
from collections.abc import Sequence

from moveout.io.tables.units import SPEEDS
from moveout.settings import LengthUnit
from moveout.settings.pick_options import Domain, VelocityType

TYPE_WORDS = {
    VelocityType.RMS: "rms|stack(ing)?|stk|nmo|moveout",
    VelocityType.INTERVAL: "intv?l?|interval|dix|inst|instantaneous|layer",
    VelocityType.AVERAGE: "avg|ave|avr|average",
}

_UNITS_REMARK = re.compile(r"times? in (m?s)\b.*velocit\w+ in (m|ft)/s", re.IGNORECASE)
# These lead to a velocity that is not the file's own.
_SOURCE = r"\b(from|using|with|by|not|no|min\w*|max\w*)\W+(\w+\W+){0,2}$"
_AN_ASIDE = r"\b(check|qc\b|constrain|limit)"
_AGAINST_DEPTH = (
    r"(against|versus|vs\.?|function of|\bin|\bto|keyname\s*=|(domain|axis)\s*[:=]|velocit\w+[-/,])"
    r"\s*depth\b|\bdepth[-\s/,]+(domain|section|table|model|(\w+ )?vel|v_?int)"
)
_OTHER_DEPTH = r"(water|source|shot|gun|streamer|cable|receiver|hole|sea\w*|total)\W*depth"
_LINE = re.compile(
    r"\W*(?:(?:seismic|2-?d|velocit\w+|picks|for|of|on)\W+)*"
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
        if sizes:
            return (sizes.pop() if len(sizes) == 1 else None), incidental
    return None, False


def mentioned_unit(lines: Sequence[str], quantity: str, sizes: dict[str, float]) -> float | None:
    """As in "times in ms", or "depth (ft)"."""
    text, lead = "\n".join(lines).lower(), rf"\b({quantity})s? ?(in |units? ?[:=] ?|[(\[])"
    found = {size for names, size in sizes.items() if re.search(rf"{lead}({names})\b(?!/)", text)}
    return found.pop() if len(found) == 1 else None


def mentioned_types(lines: Sequence[str]) -> set[VelocityType]:
    """What the velocities may be. With none or several, the titles do not settle it."""
    found = set()
    for line in (line.lower().replace("_", " ") for line in lines):
        for kind, words in TYPE_WORDS.items():
            named = (
                rf"\b({words})[\s-]*vel\w*|\bv ?({words})\b|\bvel ({words})\b(?! *[:=]? *\d)"
                rf"|\bvel\w* *(type *[:=]?|[:=(]) *({words})\b|\btype *[:=] *({words})\b"
            )
            for match in re.finditer(named, line):
                before, after = line[: match.start()], line[match.end() :]
                # A number makes it one velocity, and "to" the source of a conversion.
                other = r" *(of|is|[:=])? *\d[\d.,]* *([mfk]|$)|\W+(converted )?(in)?to (?!\d)"
                if not re.search(_SOURCE, before) and not re.match(other, after):
                    found |= {kind, VelocityType.RMS} if re.search(_AN_ASIDE, line) else {kind}
    return found


def mentioned_domains(lines: Sequence[str]) -> set[Domain]:
    """Likewise."""
    text = re.sub(_OTHER_DEPTH, "", "\n".join(lines).lower().replace("_", " "))
    text = re.sub(r"\bfrom .*|time[- ]to[- ]depth|for depth \w+", "", text)
    two_way = re.search(r"\b(two|2)[- ]?way|\btwt|against time|time domain|samples at \S+ ms", text)
    found = {Domain.TWO_WAY} if two_way else set()
    if re.search(r"\b(one|1)[- ]?way|\bowt\b", text):
        found.add(Domain.ONE_WAY)
    if re.search(_AGAINST_DEPTH, text):
        found.add(Domain.DEPTH)
    elif not found and re.search(r"\bdepths?\b(?! *[:=]? *\d)", text) and "time" not in text:
        found = {Domain.TWO_WAY, Domain.DEPTH}
    return found


def line_name(text: str) -> str | None:
    """The name in a title such as "# Line 12" or "LINE=North"."""
    if not (found := _LINE.fullmatch(text)):
        return None
    mark, name, rest = found.groups()
    is_remark = not text.lstrip()[0].isalpha() and text.lstrip()[0] not in "\"'"
    # A row of a table may start with its line's name, and a header with the word "line".
    if len(re.findall(r"(?<!\w)\d[\d.]*(?!\w)", rest)) > 1 and not is_remark:
        return None
    named = mark or re.search(r"\d", name) or not re.search(r"\w", rest)
    return name.rstrip(":.") if named else None
