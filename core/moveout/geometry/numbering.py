"""Which traces of a file make the line to work on, and which CMP each belongs to."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import CmpIndex, HeaderColumns, Ints, Mask, Positions
from moveout.errors import AmbiguousFileError
from moveout.geometry import binning
from moveout.geometry.lines import describe_lines, find_lines
from moveout.geometry.offsets import Geometry, bearing, cmp_places
from moveout.settings import ReadOptions

# Larger values are coordinates, or SU's floats.
_LARGEST_LINE = 10**6
# Scatter within a CMP, over the longest offset: a shot gather has more, and rounding has less.
_SHOT_SCATTER, _ROUNDING_SCATTER = 0.15, 0.002
_MAX_LINE_WIDTH = 4  # In bins. A wider band of midpoints is a crooked line or a 3-D survey.
_MIN_REPEATS = 1.9  # Traces for each CDP and offset: two lines, less a few missing traces.
_MIN_LINE_GAP = 0.4  # CMP spacings that repeats lie off the line, if they are other lines'.
_MIN_STEPS = 6  # Fewer CMPs or steps between them show no pattern.
_STEADY = 0.2  # A step that differs by less than this fraction from the last is along a line.
_MIN_PASSES = 2.3  # Distance travelled over extent. A line that only doubles back has 2 at most.
_MIN_JUMP = 1.5  # Steps back that end a row. Fewer may be errors in the coordinates.
_ROW_TOLERANCE, _MIN_ROWS = 0.3, 0.6  # How nearly a jump must match its row, and in what fraction.
_CDP_REMEDY = "Give --header cdp=BYTE, or --bin-midpoints, or --as-2d if the numbers are right."


@dataclass(frozen=True, eq=False)
class CmpNumbering:
    """The CDP of each trace. `ambiguity` is what must be settled before they are used."""

    cdps: Ints
    note: str = ""
    bin_size: float | None = None
    ambiguity: AmbiguousFileError | None = None


def chosen_traces(headers: HeaderColumns, options: ReadOptions) -> Ints:
    for name in ("inline", "crossline"):
        if (number := getattr(options, name)) is not None:
            lines = headers[name]
            if not len(chosen := np.flatnonzero(lines == number)):
                raise AmbiguousFileError(
                    f"It has no {name} {number}: they run from {lines.min()} to {lines.max()}.",
                    f"Give another --{name}, or its place with --header {name}=BYTE.",
                    option="line",
                )
            return chosen
    return np.arange(len(headers["cdp"]))


def on_chosen_line(headers: HeaderColumns, geometry: Geometry, number: int) -> Mask:
    """Which traces are on the line of that `number`, counted from 1."""
    lines = find_lines(headers, geometry)
    if number > lines.max() + 1:
        cause = describe_lines(lines, headers["cdp"]) if lines.any() else "It holds only one line."
        raise AmbiguousFileError(cause, f"There is no line {number}: give another.", option="line")
    return np.asarray(lines == number - 1)


def number_cmps(
    headers: HeaderColumns, geometry: Geometry, options: ReadOptions, metres: float
) -> CmpNumbering:
    """Number the CMPs by the CDP field, a line number or midpoint bins, by Moveout's own rules.

    `metres` is the size of the file's length unit.
    """
    if options.bin_midpoints or options.bin_size:
        binned = _binned(headers["cdp"], geometry, options, metres)
        settled = options.as_2d or options.chosen_line or options.bin_size
        several = None if settled else _error_if_several(headers, geometry, "")
        return replace(binned, ambiguity=several or binned.ambiguity)
    cdps, midpoints = headers["cdp"], geometry.midpoints
    chosen = options.inline is not None or options.crossline is not None
    along = headers["inline" if options.inline is None else "crossline"]
    if chosen and not options.moves("cdp") and (np.ptp(along) or (along[0] and not np.ptp(cdps))):
        return CmpNumbering(along)
    if not (options.as_2d or options.chosen_line) and (
        ambiguity := _error_if_3d(headers, geometry)
    ):
        return CmpNumbering(cdps, ambiguity=ambiguity)
    max_offset = float(np.abs(geometry.offsets).max())
    scatter = 0.0 if midpoints is None else _scatter_within_cmps(midpoints, cdps)
    if np.ptp(cdps):
        cause = ""
        if max_offset and scatter > _SHOT_SCATTER * max_offset:
            cause = "The traces of each CDP number have midpoints that lie far apart."
        elif max_offset and (cdps == 0).any() and _zero_is_unset(cdps):
            cause = f"{(cdps == 0).sum():,} of its traces have no CDP number."
        asked = cause and not options.as_2d
        return CmpNumbering(
            cdps, ambiguity=AmbiguousFileError(cause, _CDP_REMEDY, option="cdp") if asked else None
        )
    varying = [name for name in ("inline", "crossline") if _are_line_numbers(headers[name])]
    if len(varying) == 1:
        return CmpNumbering(headers[varying[0]], f"It has no CDP numbers: {varying[0]}s are used.")
    if max_offset and scatter > (_SHOT_SCATTER if cdps[0] else _ROUNDING_SCATTER) * max_offset:
        binned = _binned(cdps, geometry, options, metres)
        # One gather of a crooked line has scattered midpoints too.
        if scatter > _SHOT_SCATTER * max_offset or _has_moveout(binned.cdps, geometry):
            return binned
    repeats = len(cdps) / len(np.unique(geometry.offsets))
    if max_offset and midpoints is None and not cdps[0] and repeats >= 2 and not options.as_2d:
        cause = "It has neither CDP numbers nor coordinates, and its offsets repeat."
        remedy = "Give --header cdp=BYTE, or --as-2d if it is one supergather."
        return CmpNumbering(cdps, ambiguity=AmbiguousFileError(cause, remedy, option="cdp"))
    note = f"All has CDP {cdps[0]}, so it is taken as a supergather. If not, give --bin-midpoints."
    return CmpNumbering(cdps, note if scatter and repeats >= 2 else "")


def _binned(cdps: Ints, geometry: Geometry, options: ReadOptions, metres: float) -> CmpNumbering:
    def ambiguous(cause: str, remedy: str, option: str) -> CmpNumbering:
        return CmpNumbering(cdps, ambiguity=AmbiguousFileError(cause, remedy, option=option))

    places = geometry.coordinates
    if places is None or (
        ((places.sources == 0) & (places.receivers == 0) & (geometry.offsets != 0)).any()
    ):
        remedy = "Give their places with --header sx=BYTE and --header gx=BYTE."
        return ambiguous("Binning needs coordinates that not every trace has.", remedy, "sx")
    given = options.bin_size or (options.cdp_spacing and options.cdp_spacing / metres)
    if not (size := given or binning.bin_size(places)):
        cause = "It has no CDP numbers, and the CMP spacing cannot be told."
        return ambiguous(cause, "Give it with --cdp-spacing.", "cdp_spacing")
    if not options.as_2d and binning.scatter(places) > _MAX_LINE_WIDTH * size:
        cause = "It has no CDP numbers, and its midpoints are not on a straight line."
        return ambiguous(cause, "--as-2d projects them on one.", "crooked")
    note = (
        f"The CMPs are numbered by midpoint, in bins of {size * metres:.4g} m (see --cdp-spacing)."
    )
    return CmpNumbering(binning.bin_numbers(places, size), note, size)


def _error_if_3d(headers: HeaderColumns, geometry: Geometry) -> AmbiguousFileError | None:
    inlines, crosslines = headers["inline"], headers["crossline"]
    if _are_line_numbers(inlines) and _are_line_numbers(crosslines):
        bins = (inlines << 22) + crosslines
        lines = len(np.unique(inlines)) + len(np.unique(crosslines))
        # A 2-D line may keep shot and station numbers there, which gather no offsets together.
        gathers = _has_moveout(bins, geometry) or not _has_moveout(headers["cdp"], geometry)
        if len(np.unique(bins)) > lines and gathers:
            return AmbiguousFileError(
                f"This is a 3-D survey, with inlines {inlines.min()} to {inlines.max()} and "
                f"crosslines {crosslines.min()} to {crosslines.max()}.",
                "Choose a line with --inline or --crossline, or give --as-2d if it is one line.",
                option="line",
            )
    if not _has_more_lines(headers, geometry):
        return _error_if_several(headers, geometry, "")
    cause = "Its CMPs lie in rows, as in a 3-D survey, but its line numbers are not all there."
    remedy = "Give --header inline=BYTE, --header crossline=BYTE and --inline, or else --as-2d."
    in_rows = AmbiguousFileError(cause, remedy, option="inline")
    return _error_if_several(headers, geometry, "Its CMPs lie in rows. ") or in_rows


def _error_if_several(
    headers: HeaderColumns, geometry: Geometry, preface: str
) -> AmbiguousFileError | None:
    if not (lines := find_lines(headers, geometry)).any():
        return None
    remedy = "Choose one with --line, or give --as-2d if they are one line."
    return AmbiguousFileError(
        preface + describe_lines(lines, headers["cdp"]), remedy, option="line"
    )


def _are_line_numbers(numbers: Ints) -> bool:
    return bool(np.ptp(numbers)) and bool(np.abs(numbers).max() < _LARGEST_LINE)


def _has_more_lines(headers: HeaderColumns, geometry: Geometry) -> bool:
    cdps, midpoints = headers["cdp"], geometry.midpoints
    if midpoints is not None and (
        _is_raster(places := cmp_places(midpoints, cdps)) or _is_serpentine(places)
    ):
        return True
    # Where the numbers start again on each line, a CDP has every offset several times over.
    pairs = cdps + 1j * geometry.offsets
    distinct = np.count_nonzero(np.diff(np.sort(pairs))) + 1  # Much quicker than np.unique.
    if not np.ptp(cdps) or len(cdps) < _MIN_REPEATS * distinct:
        return False
    if midpoints is None:
        return _are_line_numbers(headers["inline"]) and _has_moveout(cdps, geometry)
    group = np.unique(pairs, return_inverse=True)[1]
    off_line = np.median(
        np.abs(((midpoints - cmp_places(midpoints, group)[group]) / bearing(places)).imag)
    )
    if distinct <= len(places):
        return False
    return bool(off_line > _MIN_LINE_GAP * np.median(np.abs(np.diff(places))))


def _is_serpentine(places: Positions) -> bool:
    """Whether the CMPs run steadily to and fro, as 3-D lines numbered in alternate directions."""
    steps = np.diff(places)
    steady = steps[1:][np.abs(np.diff(steps)) < _STEADY * np.abs(steps[1:])]
    if len(steady) < _MIN_STEPS:
        return False
    direction = bearing(np.append(steady, -steady))
    travelled = np.abs((steady / direction).real).sum()
    return bool(travelled > _MIN_PASSES * np.ptp((places / direction).real))


def _zero_is_unset(cdps: Ints) -> bool:
    """Whether CDP 0 stands for no number: it is far from the others, or has too high a fold."""
    numbers, folds = np.unique(cdps[cdps != 0], return_counts=True)
    step = np.median(np.diff(numbers)) if len(numbers) > 1 else np.inf
    return bool(np.abs(numbers).min() > 2 * step or (cdps == 0).sum() > 1.5 * folds.max())


def _is_raster(places: Positions) -> bool:
    """Whether the CMPs run along a row, jump back about as far, and run along the next."""
    if len(places) < _MIN_STEPS:
        return False
    steps = np.diff(places)
    typical = complex(np.median(steps.real), np.median(steps.imag))
    if not typical:
        return False
    back = -(steps / typical).real
    returns = np.flatnonzero(back > _MIN_JUMP)
    runs = np.diff(returns, prepend=-1) - 1
    matches = np.abs(back[returns] - runs) < _ROW_TOLERANCE * runs
    return bool(len(returns) and matches.mean() > _MIN_ROWS)


def _scatter_within_cmps(midpoints: Positions, cdps: Ints) -> float:
    """How far along the line nine in ten midpoints lie at most from the middle of their CMP."""
    places, group = cmp_places(midpoints, cdps), np.unique(cdps, return_inverse=True)[1]
    near = np.arange(len(places))[:, None] + np.array([-10, 10])
    ahead = np.diff(places.take(near, mode="clip"))[:, 0]
    directions = np.where(ahead == 0, bearing(midpoints), np.exp(1j * np.angle(ahead)))
    return float(np.quantile(np.abs(((midpoints - places[group]) / directions[group]).real), 0.9))


def _has_moveout(cdps: Ints, geometry: Geometry) -> bool:
    return CmpIndex(np.arange(len(cdps)), cdps, geometry.offsets).has_moveout
