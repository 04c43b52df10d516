"""Tell apart the seismic lines in a file of picks, and take one. They are never merged."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from moveout.errors import AmbiguousFileError
from moveout.io.picks.listing import PickListing, PickRow
from moveout.io.text import bad_line
from moveout.settings import ReadOptions

_LISTED = 12
_MIN_ORDERED = 0.8  # Of a table's rows. With fewer in functions of several, it is in no order.

Function = list[PickRow]


class SeveralLinesError(AmbiguousFileError):
    """`names` are the lines to choose from."""

    names: Sequence[str] = ()


def one_line(
    listing: PickListing, titles: Mapping[int, str], chosen: str | None, survey: ReadOptions
) -> PickListing:
    """`titles` name a seismic line at some lines of text. `survey` may be one line of a 3-D one."""
    entries, places = listing.entries, sorted(titles)
    if titles and not any(row.profile for row in entries):
        names = ["", *(titles[place] for place in places)]
        entries = [row._replace(profile=names[bisect(places, row.line)]) for row in entries]
    inlines, crosslines = {row.inline for row in entries}, {row.cdp for row in entries}
    if in_3d := None not in inlines and len({row.profile for row in entries}) == 1:
        across = survey.crossline is not None or (len(crosslines) == 1 and len(inlines) > 1)
        if across and survey.inline is None and chosen is None:
            entries = [row._replace(cdp=row.inline, inline=row.cdp) for row in entries]
        entries = [row._replace(profile=f"{row.inline:.10g}") for row in entries]
        number = survey.crossline if survey.inline is None else survey.inline
        chosen = chosen or (None if number is None else str(number))
    named: dict[str, Function] = {}
    for row in entries:
        named.setdefault(row.profile, []).append(row)
    lines: dict[str, Function] = {}
    for name, rows in named.items():
        parts = _passes(listing, rows)
        for number, part in enumerate(parts, 1):
            lines[f"{name}/{number}".lstrip("/") if len(parts) > 1 else name or "unnamed"] = part
    if len(lines) == 1 and (chosen is None or not (in_3d or entries[0].profile)):
        return replace(listing, entries=next(iter(lines.values())))
    for name, rows in lines.items():
        if chosen is not None and _same_name(name, chosen):
            return replace(listing, entries=rows)
    raise _choice(listing, lines, chosen, in_3d)


def _same_name(name: str, chosen: str) -> bool:
    first, second = (
        " ".join(each.casefold().split()).removeprefix("line ") for each in (name, chosen)
    )
    return first == second


def _choice(
    listing: PickListing, lines: Mapping[str, Function], chosen: str | None, in_3d: bool
) -> SeveralLinesError:
    def span(rows: Function) -> str:
        cdps = [row.cdp for row in rows if row.cdp is not None]
        return f" (CDP {min(cdps):.10g} to {max(cdps):.10g})" if cdps else ""

    listed = ", ".join(name + span(rows) for name, rows in list(lines.items())[:_LISTED])
    listed += ", …" if len(lines) > _LISTED else "."
    cause = f"It holds the picks of {len(lines)} lines: {listed}"
    if chosen is not None:
        cause = f"It has no line {chosen}, but {listed}"
    remedy = "Choose one with --pick-line."
    if in_3d:
        remedy += " If they are those of a 3-D survey, --inline or --crossline serves too."
    error = SeveralLinesError(cause, remedy, listing.path, "pick_line")
    error.names = [*lines]
    return error


def _passes(listing: PickListing, rows: Function) -> list[Function]:
    """Rows with one name are several lines where they come back to a CDP with another function."""
    functions = _functions(rows)
    if not rows[0].card and sum(len(f) for f in functions if len(f) > 1) < _MIN_ORDERED * len(rows):
        return [rows]
    cdps, headers = [f[0].cdp or 0 for f in functions], listing.headers
    rises = [b > a for a, b in pairwise(cdps)]
    starts, seen = [0], dict[float, int]()
    for n, function in enumerate(functions):
        earlier = seen.get(cdps[n])
        clash = earlier is not None and _conflict(functions[earlier], function)
        if clash and earlier == n - 1:
            subject = "the file" if function[0].cdp is None else f"CDP {cdps[n]:.10g}"
            cause = f"{subject} already has another function."
            remedy = (
                "Delete one. If they are of two lines, put a remark like “# Line 2” above each."
            )
            raise bad_line(listing.path, function[0].card or function[0].line, cause, remedy)
        # Another line begins where the CDPs turn back: before a clash, or under a new header.
        start, above = starts[-1], functions[n - 1][0].line
        turned = n > start + 1 and rises[n - 1] != rises[start] and earlier is None
        if clash or (turned and bisect(headers, function[0].line) > bisect(headers, above)):
            turns = (k for k in range(start + 2, n) if clash and rises[k - 1] != rises[start])
            starts.append(next(turns, n))
            seen = {cdps[k]: k for k in range(starts[-1], n)}
        seen[cdps[n]] = n
    spans = pairwise([*starts, len(functions)])
    return [[row for function in functions[a:b] for row in function] for a, b in spans]


def _functions(rows: Function) -> list[Function]:
    """Runs of one CDP. In a table, one also ends where its times start again."""
    steps = [b.time > a.time for a, b in pairwise(rows) if a.cdp == b.cdp]
    rising, functions = 2 * sum(steps) >= len(steps), list[Function]()
    for (_, card), run in groupby(rows, lambda row: (row.cdp, row.card)):
        functions.append([])
        for row in run:
            last = functions[-1][-1].time if functions[-1] and not card else row.time
            if row.time != last and (row.time > last) != rising:
                functions.append([])
            functions[-1].append(row)
    return functions


def _conflict(first: Function, second: Function) -> bool:
    """Whether they are two functions, and not a copy, or the parts of one."""
    one, two = ({(row.time, row.velocity) for row in function} for function in (first, second))
    if one == two or first[0].card:
        return one != two
    return min(len(one), len(two)) > 1 and min(two)[0] < max(one)[0] and min(one)[0] < max(two)[0]
