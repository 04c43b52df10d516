"""Picks as Seismic Unix parameters: `cdp=`, then a `tnmo=` and a `vnmo=` for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from moveout.errors import InputError
from moveout.io.picks.listing import PickExport, PickFormat, PickListing, PickRow
from moveout.io.picks.remarks import units_remark
from moveout.io.text import bad_line, number_in

_Values = list[tuple[int, float]]


def parse_su(path: Path, lines: Sequence[str]) -> PickListing | None:
    if not any(re.search(r"\bvnmo\s*=", line.partition("#")[0], re.IGNORECASE) for line in lines):
        return None
    lists = _lists(path, lines)
    times, velocities = lists["tnmo"], lists["vnmo"]
    cdps = [cdp for found in lists["cdp"] for _, cdp in found]
    if not times and all(len(found) == 1 for found in velocities):  # Constant velocities.
        times = [[(found[0][0], 0.0)] for found in velocities]
    if not (len(cdps) or 1) == len(times) == len(velocities):
        raise InputError(
            f"It has {len(cdps)} CDPs, {len(times)} tnmo lists and {len(velocities)} vnmo lists.",
            "Give one tnmo and one vnmo for each CDP.",
            path,
        )
    entries = []
    for place, (tnmo, vnmo) in enumerate(zip(times, velocities, strict=True)):
        if len(tnmo) != len(vnmo) or not tnmo:
            line = min((line for line, _ in vnmo + tnmo), default=len(lines))
            raise bad_line(path, line, f"{len(tnmo)} times have {len(vnmo)} velocities.")
        cdp = cdps[place] if cdps else None
        pairs = zip(tnmo, vnmo, strict=True)
        entries += [PickRow(line, cdp, t, v, card=tnmo[0][0]) for (_, t), (line, v) in pairs]
    return PickListing(path, entries)


def su_lines(export: PickExport) -> Iterator[str]:
    picks, unit = export.picks, export.unit
    yield f"# {units_remark('s', unit)}"
    yield f"cdp={','.join(map(str, picks.cdps))}"
    for cdp in picks.cdps:
        yield "tnmo=" + ",".join(f"{round(pick.time, 6):.10g}" for pick in picks[cdp])
        yield "vnmo=" + ",".join(f"{round(pick.velocity, 3):.10g}" for pick in picks[cdp])


def _lists(path: Path, lines: Sequence[str]) -> dict[str, list[_Values]]:
    """A list runs on until the next name."""
    lists: dict[str, list[_Values]] = defaultdict(list)
    name = ""
    for line, text in enumerate(lines, 1):
        for word in re.findall(r"\w+\s*=|[^\s,\\\"']+", text.partition("#")[0]):
            if word.endswith("="):
                name = word[:-1].strip().lower()
                lists[name].append([])
            elif word[0] in "<>|&":  # The rest of a shell command.
                name = ""
            elif name in ("cdp", "tnmo", "vnmo"):
                if (number := number_in(word)) is None:
                    raise bad_line(path, line, f"“{word[:30]}” is not a number.")
                lists[name][-1].append((line, number))
    return lists


FORMAT = PickFormat("SU parameters", ".par", parse_su, su_lines)
