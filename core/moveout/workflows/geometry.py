"""Shot records and their geometry, as one line."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Survey
from moveout.errors import InputError
from moveout.geometry.mending import mended, moved
from moveout.geometry.records import records_of
from moveout.geometry.shots import geometry_of, placed_shots
from moveout.io.seismic.placed_survey import placed_headers, placed_survey
from moveout.io.seismic.reading import arranged, checked_survey
from moveout.io.seismic.trace_file import TraceFile
from moveout.io.tables.sps import read_points, read_relations
from moveout.io.tables.stations import read_stations
from moveout.project.store import is_project
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.geometry import LineGeometry, Point
from moveout.workflows.line import Line, open_any, paths_among
from moveout.workflows.opening import located, warn_of_assumptions
from moveout.workflows.results import Blocks, PrestackTraces
from moveout.workflows.shot_checks import check_survey, flag_text
from moveout.workflows.workflow import FilePath, FilePaths, workflow

_BLOCK_SAMPLES = 1 << 21
_LISTED_FLAGS = 20

ShotName = str | int
"""The name of a shot's file, or its record number."""


@dataclass(frozen=True, eq=False, repr=False)
class ShotLine(PrestackTraces):
    """In order of shot and then of channel. `flags` are the faults that it still seems to have,
    as pairs of a shot's name and what is wrong with it.
    """

    flags: Sequence[tuple[str, str]]
    _survey: Survey

    @property
    def survey(self) -> Survey:
        """For the other workflows, which then read the records themselves."""
        return checked_survey(arranged(self._survey, self._survey.options))


@workflow("Reading", LineGeometry, ReadOptions)
def assign_geometry(
    files: FilePaths | Line,
    *,
    sources: FilePath | None = None,
    receivers: FilePath | None = None,
    sps: Sequence[FilePath] | None = None,
    centre_line: FilePath | Sequence[Point] | None = None,
    leave_out: Iterable[ShotName] = (),
    reverse: Iterable[ShotName] = (),
    negate: Iterable[ShotName] = (),
    move: Mapping[ShotName, float] | None = None,
    shift: Mapping[ShotName, float] | None = None,
    mend: bool = False,
    progress: Progress = silent,
    **options: Any,
) -> ShotLine:
    """Join shot records, place them by headers, tables, SPS or a regular spread, and bin them.

    `files` are a folder, a list or a project. `sps` are the S, R and X files. A shot is named by
    its file or its record number: `move` takes its source that many m up the line, and `shift`
    puts its traces that many s later. `mend` puts right every fault that the first breaks show.
    """
    tables = read_tables(sources, receivers, sps)
    if centre_line is not None:
        tables |= {"centre_line": _points(centre_line), "first_bin": None}
    leave_out, inputs = [*leave_out], paths_among([sources, receivers, centre_line, *(sps or ())])
    survey = _opened(files, options, leave_out, inputs, stage(progress, 0, 0.4))
    before = survey.options.geometry or LineGeometry()
    geometry = replace(before, **tables, **LineGeometry.given(options))
    if tables.keys() - {"centre_line", "first_bin"} or "spread" in options:
        geometry = reassigned(geometry, keep_line=centre_line is not None)
    _check_flags(geometry, options)
    survey = _placed(survey, geometry)
    skipped = {Path(name).name for name in survey.options.left_out}
    leave_out = [name for name in leave_out if Path(str(name)).name not in skipped]
    switches = {"left_out": leave_out, "reversed": reverse, "negated": negate}
    survey = _placed(survey, _edited(survey, switches, move or {}, shift or {}))
    warn_of_assumptions(survey)
    check = check_survey(survey, stage(progress, 0.4, 0.7 if mend else 1))
    name = records_of(survey.as_read or survey).name
    if mend and check and check.flags:
        for flag in check.flags:
            note(f"Mended {name(flag.shot)}: {flag_text(flag)}")
        survey = _placed(survey, mended(survey, check.flags))
        check = check_survey(survey, stage(progress, 0.7, 1))
    flags = [(name(flag.shot), flag_text(flag)) for flag in check.flags] if check else []
    warn(survey.path, check.note if check else "", *_flag_warnings(flags))
    return _as_line(survey, flags, [*survey.paths, *inputs])


def read_tables(
    sources: FilePath | None = None,
    receivers: FilePath | None = None,
    sps: Sequence[FilePath] | None = None,
) -> dict[str, Any]:
    """As fields of a LineGeometry. Empty if none is given."""
    if sps and (sources or receivers):
        raise InputError("Both tables and SPS are given.", "Give one or the other.")
    if sps:
        if isinstance(sps, str) or len(sps) != 3:
            raise InputError("SPS is three files.", "Give the S, R and X files, in that order.")
        shots, stations, relations = map(Path, sps)
        return {
            "sources": read_points(shots, True),
            "receivers": read_points(stations, False),
            "relations": read_relations(relations),
        }
    if not (sources or receivers):
        return {}
    beside = Path(receivers) if receivers else None
    return {
        "sources": read_stations(Path(sources), True, beside) if sources else None,
        "receivers": read_stations(beside, False) if beside else None,
        "relations": None,
    }


def reassigned(geometry: LineGeometry, keep_line: bool = False) -> LineGeometry:
    """Without what was measured on the places that the shots had before."""
    fresh = replace(geometry.unbinned, centre_line=geometry.centre_line * keep_line)
    for edit in geometry.edits:
        fresh = fresh.with_edit(replace(edit, source=None))
    return fresh


def _opened(
    files: FilePaths | Line,
    options: Mapping[str, Any],
    leave_out: Sequence[ShotName],
    inputs: list[Path],
    progress: Progress,
) -> Survey:
    """A project's files join the `inputs`. Files that are left out need not be readable."""
    if not isinstance(files, Line):
        given = [files] if isinstance(files, str | PathLike) else [*files]
        # A pattern such as shots/* takes in the tables too.
        records = [file for file in given if Path(file) not in inputs] or given
        path, reading = located(records, ReadOptions().with_options(options))
        if reading.files or not is_project(path):
            names = {Path(str(name)).name for name in leave_out}
            unwanted = tuple(name for name in reading.files if Path(name).name in names)
            inputs += [path / name for name in reading.files]
            return TraceFile(path, replace(reading, left_out=unwanted), progress).survey
    line = files if isinstance(files, Line) else open_any(path, options, progress)
    assert isinstance(line, Line)
    inputs += line.protected
    return replace(
        line.survey, options=replace(line.survey.options, geometry=geometry_of(line.survey))
    )


def _points(given: FilePath | Sequence[Point]) -> tuple[Point, ...]:
    if isinstance(given, str | PathLike):
        table = read_stations(Path(given), False)
        size = (table.unit or LengthUnit.METRES).metres
        return tuple((each.x * size, each.y * size) for each in table.stations)
    return tuple((float(x), float(y)) for x, y in given)


def _check_flags(geometry: LineGeometry, options: Mapping[str, Any]) -> None:
    """An option that would have no effect is more likely a slip than a wish."""
    idle = [name for name in LineGeometry.FORM if name in options and not geometry.spread]
    if idle:
        flag = idle[0].replace("_", "-")
        raise InputError(f"--{flag} describes a regular spread.", "Give its kind with --spread.")


def _placed(survey: Survey, geometry: LineGeometry) -> Survey:
    """A 3-D survey is written too, and so are mixed components. Their reader will be asked."""
    placed = placed_survey(survey, replace(survey.options, geometry=geometry))
    passed = {"not_a_line": "None are written (see --as-2d)."}
    passed |= {} if geometry.spread else {"trace_code": "All are written (see --trace-code)."}
    if doubts := [each for each in placed.ambiguities if each.option not in passed]:
        raise doubts[0]
    if not placed_shots(placed):
        raise InputError(
            "Its headers do not say where the sources and receivers were.",
            "Give --sources and --receivers, or --sps, or describe the spread with --spread.",
            placed.path,
        )
    more = [f"{each.cause} {passed[each.option]}" for each in placed.ambiguities]
    return replace(placed, warnings=(*placed.warnings, *more))


def _edited(
    survey: Survey,
    switches: Mapping[str, Iterable[ShotName]],
    move: Mapping[ShotName, float],
    shift: Mapping[ShotName, float],
) -> LineGeometry:
    geometry = geometry_of(survey)
    for field, names in switches.items():
        for name in names:
            change: dict[str, Any] = {field: True}
            geometry = geometry.with_edit(replace(geometry.edit_of(_shot(survey, name)), **change))
    for name, seconds in shift.items():
        if not abs(seconds) < survey.time.size * survey.time.step:
            cause = f"A shift of {seconds:g} s is longer than the records."
            raise InputError(cause, "Give it in seconds.")
        geometry = geometry.with_edit(replace(geometry.edit_of(_shot(survey, name)), shift=seconds))
    for name, metres in move.items():
        if not np.isfinite(metres):
            raise InputError(f"A source cannot move by {metres:g} m.", "Give a finite number.")
        geometry = geometry.with_edit(moved(survey, geometry.edit_of(_shot(survey, name)), metres))
    return geometry


def _shot(survey: Survey, name: ShotName) -> int:
    records = records_of(survey.as_read or survey)
    found = [n for n, file in enumerate(records.files) if file.name == Path(str(name)).name]
    found = found or [n for n, number in enumerate(records.numbers) if str(number) == str(name)]
    if len(found) != 1:
        span = f"{records.numbers.min()} to {records.numbers.max()}"
        cause = f"{name} holds several shots." if found else f"There is no shot {name}."
        raise InputError(cause, f"Give a shot's file name, or a record number from {span}.")
    return found[0]


def _flag_warnings(flags: Sequence[tuple[str, str]]) -> list[str]:
    lines = [f"By its first breaks, {name} has a fault: {text}." for name, text in flags]
    if len(lines) > _LISTED_FLAGS:
        lines[_LISTED_FLAGS:] = [f"{len(lines) - _LISTED_FLAGS:,} more faults are not listed."]
    return lines + ["Look at them in the window, or give --mend to put them right."] * bool(lines)


def _as_line(survey: Survey, flags: Sequence[tuple[str, str]], inputs: list[Path]) -> ShotLine:
    order, size = survey.line.traces, max(_BLOCK_SAMPLES // survey.time.size, 1)

    def blocks(progress: Progress) -> Blocks:
        for first in range(0, len(order), size):
            progress(first / len(order))
            traces = order[first : first + size]
            yield placed_headers(survey, traces, LengthUnit.METRES), survey.read_traces(traces)

    geometry, records = geometry_of(survey), records_of(survey.as_read or survey)
    tables = geometry.sources, geometry.receivers, geometry.relations
    origin = [table.name for table in tables if table] + [f"a {geometry.spread} spread"] * bool(
        geometry.spread
    )
    text = [
        f"Moveout {version('moveout')}",
        "Shot records with their geometry, in order of shot and then of channel",
        f"Input: {survey.path.name}",
        f"Shots: {len(records):,}, of which mended or left out: {len(geometry.edits):,}",
        f"Geometry from {', '.join(origin) or 'the headers'}",
        geometry.describe("repeats", "bin_size", "crossline_limit"),
        f"Lengths are in metres{'' if survey.unit else ' (assumed)'}",
        "Bytes: record 9-12, channel 13-16, source station 17-20, CDP 21-24,",
        "offset 37-40 (rounded), elevations 41-48, coordinates 73-88, CMP 181-188",
    ]
    fold = max(int(np.diff(records.starts).max()), 2)
    layout = {"inputs": inputs, "fold": fold, "shots": True}
    return ShotLine("Shot records", len(order), survey.time, blocks, text, layout, flags, survey)
