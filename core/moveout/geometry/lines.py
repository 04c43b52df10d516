"""Tell apart the lines of a file that holds several. The rules are Moveout's own."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, HeaderColumns, Ints, Positions
from moveout.geometry.offsets import Geometry, cmp_places

_MAX_LINES = 60  # More breaks than this are a file in no order, or a 3-D survey.
_MIN_CMPS = 3  # In a line. Fewer are errors in the coordinates.
_MIN_FOLD = 3  # Of a numbered line's CMPs. Shot and station numbers gather fewer traces.
_MIN_LINE_CMPS = 10  # For numbers that tell CMPs apart. Shot-point numbers have fewer CMPs each.
_MIN_SHARE = 0.1  # Of the CDPs, for two lines to share. Fewer are the overlap of two reels.
_MIN_REPEAT = 0.3  # Of the traces before. Fewer, in shot order and in one place, are a reshoot.
_MIN_JUMP = 4  # In CMP spacings.
_BASELINE = 5  # CMPs that give the line's direction.
_AHEAD, _BACK = np.radians([30, 150])
_LISTED = 6


def find_lines(headers: HeaderColumns, geometry: Geometry) -> Ints:
    """The line of each trace, from 0."""
    cdps = headers["cdp"]
    for rule in (_by_number, _by_repeats, _by_place) if np.ptp(cdps) else ():
        if (lines := rule(headers, geometry)) is not None and lines.any():
            return lines
    return np.zeros(len(cdps), np.int64)


def describe_lines(lines: Ints, cdps: Ints) -> str:
    count = int(lines.max()) + 1
    spans = (cdps[lines == n] for n in range(min(count, _LISTED)))
    listed = "; ".join(
        f"line {n} has {len(span):,} traces, CDP {span.min()} to {span.max()}"
        for n, span in enumerate(spans, 1)
    )
    return f"It holds {count} lines: {listed}{'; …' if count > _LISTED else '.'}"


def _by_number(headers: HeaderColumns, geometry: Geometry) -> Ints | None:
    """By the inline field, which a 2-D file may also use for shots or stations."""
    cdps, numbers = headers["cdp"], headers["inline"]
    if not np.ptp(numbers) or not 1 < len(known := np.unique(numbers)) <= _MAX_LINES:
        return None
    lines = np.searchsorted(known, numbers)
    gathers = len(np.unique((lines << 32) + cdps))
    if geometry.longest and len(cdps) < _MIN_FOLD * gathers:
        return None
    shared = gathers > (1 + _MIN_SHARE) * len(np.unique(cdps))
    return lines if gathers >= len(known) * (2 if shared else _MIN_LINE_CMPS) else None


def _by_repeats(headers: HeaderColumns, geometry: Geometry) -> Ints | None:
    """Where the file goes back along the line, and covers its CMPs again."""
    cdps = headers["cdp"]
    starts, along, by_cmp = _ensembles(headers, geometry)
    steps = np.diff(along)
    turns = np.flatnonzero(steps[1:] * steps[:-1] < 0) + 1
    # The longer step at a turn is the one between the lines.
    cuts = starts[1 + np.unique(turns - (np.abs(steps[turns - 1]) > np.abs(steps[turns])))]
    if not 0 < len(cuts) <= _MAX_LINES:
        return None
    usual, before = int(np.median(np.diff(starts))), starts[np.searchsorted(starts, cuts) - 1]
    # A line that starts at the CMP where the last one ends shares an ensemble with it.
    cuts = np.where(cuts - before == 2 * usual, before + usual, cuts)
    lines, first = np.zeros(len(cdps), np.int64), 0
    for cut, stop in pairwise([*cuts, len(cdps)]):
        old, new = np.arange(first, cut), np.arange(cut, stop)
        shared = np.intersect1d(cdps[old], cdps[new])
        fewer = min(len(np.unique(cdps[part])) for part in (old, new))
        if len(shared) < max(_MIN_SHARE * fewer, 2):
            continue
        whole = by_cmp or len(new) > (_MIN_REPEAT if geometry.coordinates else _MIN_SHARE) * len(
            old
        )
        old, new = (part[np.isin(cdps[part], shared)] for part in (old, new))
        if _are_two_lines(headers, geometry, old, new, by_cmp, whole):
            lines[cut:], first = lines[cut] + 1, cut
    return lines


def _are_two_lines(
    headers: HeaderColumns, geometry: Geometry, old: Ints, new: Ints, by_cmp: bool, whole: bool
) -> bool:
    """Of two sets of traces at the same CDPs. `whole` says that the new are more than a reshoot."""
    cdps, offsets, places = headers["cdp"], geometry.offsets.round(1), geometry.coordinates

    def repeated(*keys: NDArray[Any]) -> bool:
        return whole and all(np.isin(key[new], key[old]).mean() > 0.5 for key in keys)

    if places is None or geometry.midpoints is None:
        # The near and far traces of one line, or its two sides, may be stored in turn.
        interleaved = all(_overlap(each[old], each[new]) for each in (offsets, np.abs(offsets)))
        return repeated(cdps + 1j * offsets) or (whole and interleaved)
    before, after = (cmp_places(geometry.midpoints[part], cdps[part]) for part in (old, new))
    numbers, group = np.unique(cdps[old], return_inverse=True)
    spacing = np.median(np.abs(np.diff(before)) / np.diff(numbers))
    # On a crooked line, some shots' midpoints lie well to one side of the others'.
    scatter = np.quantile(np.abs(geometry.midpoints[old] - before[group]), 0.9)
    least = spacing if by_cmp else _MIN_JUMP * spacing + 3 * scatter
    apart = np.median(np.abs(after - before)) > least > 0
    return bool(apart) or repeated(cdps + 1j * offsets, places.receivers - places.sources)


def _overlap(first: Floats, second: Floats) -> bool:
    low, high = np.transpose([np.quantile(each, [0.25, 0.75]) for each in (first, second)])
    return bool(high.min() > low.max())


def _ensembles(headers: HeaderColumns, geometry: Geometry) -> tuple[Ints, Floats, bool]:
    """The first trace of each, its place in the file's sort order, and whether they are CMPs."""
    cdps, offsets = headers["cdp"], geometry.offsets
    steps = np.sign(np.diff(offsets, prepend=offsets[0]))
    spreads = np.cumsum(steps == (-1 if steps.sum() > 0 else 1))
    shots = geometry.coordinates.sources if geometry.coordinates else spreads
    for key in (cdps, headers["fldr"], offsets, shots):
        starts = np.append(0, np.flatnonzero(np.diff(key)) + 1)
        if len(starts) > 1 and (2 * len(starts) <= len(key) or not geometry.longest):
            totals = np.add.reduceat(offsets if key is offsets else cdps, starts)
            return starts, totals / np.diff(starts, append=len(key)), key is cdps
    return np.zeros(1, np.int64), np.zeros(1), False


def _by_place(headers: HeaderColumns, geometry: Geometry) -> Ints | None:
    """Where the next CDP number is not on the way that the line was going."""
    numbers = np.unique(headers["cdp"])
    if geometry.midpoints is None or len(numbers) < 2 * _MIN_CMPS:
        return None
    places = cmp_places(geometry.midpoints, headers["cdp"])
    steps = np.diff(places)
    if not (spacing := float(np.median(np.abs(steps) / np.diff(numbers)))):
        return None
    expected, at = spacing * np.diff(numbers), np.arange(len(steps))
    before = places[:-1] - places.take(at - _BASELINE, mode="clip")
    after = places.take(at + 1 + _BASELINE, mode="clip") - places[1:]
    far = np.abs(np.abs(steps) - expected) > np.maximum(_MIN_JUMP * spacing, expected / 2)
    returning = (_turn(before, after) > _BACK) & (np.abs(steps) > 1.5 * expected)
    breaks = np.flatnonzero((far | returning) & (_turn(before, steps) > _AHEAD)) + 1
    sizes = np.diff(breaks, prepend=0, append=len(numbers))
    if len(breaks) > _MAX_LINES or (sizes < _MIN_CMPS).any():
        return None
    return np.searchsorted(numbers[breaks], headers["cdp"], side="right")


def _turn(first: Positions, second: Positions) -> Floats:
    """In radians, from 0 to π."""
    return np.abs(np.angle(second * first.conj()))
