"""Keyword listings: `CDP=`, then `TIME=` and `VEL=` for each pick."""

import re
from collections.abc import Sequence
from pathlib import Path

from moveout.errors import InputError
from moveout.io.picks.cards import REMARKS, numbers
from moveout.io.picks.listing import PickFormat, PickListing, PickRow
from moveout.io.picks.remarks import mentioned_domains, mentioned_types
from moveout.io.text import bad_line
from moveout.settings.pick_options import Domain

_PAIR = re.compile(
    r"\b(?:(cdp|cmp)|(time|twt|owt|depth)|(vel(?:ocity|_\w+)?|v_?(?:rms|int|avg)))"
    r"\s*=\s*([^\s;]*?),?(?=[\s;]|$)",
    re.IGNORECASE,
)


def parse_keywords(path: Path, lines: Sequence[str]) -> PickListing | None:
    kept = [(n, text) for n, text in enumerate(lines, 1) if not text.lstrip().startswith(REMARKS)]
    if not any(found[3] for _, text in kept for found in _PAIR.finditer(text)):
        return None
    entries, cdp, pick, started = list[PickRow](), None, dict[bool, float](), 0
    for line, text in kept:
        if (entries or cdp is not None) and re.search(r"\d", rest := _PAIR.sub("", text)):
            raise bad_line(path, line, f"“{rest.strip()[:30]}” is not a CDP, TIME or VEL.")
        for found in _PAIR.finditer(text):
            (value,), is_time = numbers(path, line, [found[4]]), bool(found[2])
            if pick and (found[1] or is_time in pick):
                raise bad_line(path, started, "a time or a velocity stands alone.")
            if found[1]:
                cdp = value
                continue
            pick[is_time], started = value, line
            if len(pick) == 2:
                entries.append(PickRow(line, cdp, pick.pop(True), pick.pop(False)))
    if pick:
        raise bad_line(path, started, "a time or a velocity stands alone.")
    keys = [{each[n] for _, text in kept for each in _PAIR.finditer(text)} - {None} for n in (2, 3)]
    kinds, domains = mentioned_types([*keys[1]]), mentioned_domains([f"in {k}" for k in keys[0]])
    if len(kinds) > 1 or len(domains) > 1:
        cause = f"It mixes the keywords {', '.join(sorted(keys[0] | keys[1]))}."
        raise InputError(cause, "Keep one kind of velocity, against one of time or depth.", path)
    words = {_PAIR.sub("", text).strip() for _, text in kept if _PAIR.search(text)}
    kind, allowed = min(kinds, default=None), [*(domains or Domain)]
    return PickListing(path, entries, kind=kind, domains=allowed, remarks=[*filter(None, words)])


FORMAT = PickFormat("Keyword listing", ".vel", parse_keywords)
