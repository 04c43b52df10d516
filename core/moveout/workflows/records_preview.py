"""What a line of shot records looks like under some geometry, for the user to judge it by."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Survey
from moveout.display.geometry import LinePlan, line_plan
from moveout.errors import InputError
from moveout.geometry.records import records_of
from moveout.io.seismic.joined import BadFilesError
from moveout.io.seismic.listing import natural_key
from moveout.io.seismic.reading import NoMoveoutError, arranged, blocking_errors, checked_survey
from moveout.io.seismic.trace_file import TraceFile
from moveout.io.tables.kinds import table_kind
from moveout.project.store import is_project
from moveout.runtime import Progress, silent
from moveout.settings import ReadOptions
from moveout.settings.geometry import LineGeometry
from moveout.workflows.geometry import read_tables

_MOST_LOOKED_AT = 200  # Files beside the records, in search of tables.


@dataclass(frozen=True, eq=False)
class IndexedFiles:
    """`survey` is None if no file can be read. `bad` has the reason for each that cannot."""

    options: ReadOptions
    """As they were asked for, without a geometry."""
    survey: Survey | None
    bad: Mapping[str, InputError]


@dataclass(frozen=True, eq=False)
class RecordsInspection:
    """`survey` is ready to be worked on, unless there is a `problem`.

    `shots` says for each file how many shots and traces it has, and where its first source is.
    """

    files: IndexedFiles
    problem: InputError | None
    survey: Survey | None = None
    plan: LinePlan | None = None
    shots: Mapping[Path, tuple[str, int, float]] = field(default_factory=dict)


def inspect_with_tables(
    path: Path,
    options: ReadOptions,
    tables: Mapping[str, Any],
    known: IndexedFiles | None,
    progress: Progress = silent,
) -> RecordsInspection:
    """`tables` are the arguments of `read_tables`. Any that it reads replace the geometry's."""
    try:
        geometry = replace(options.geometry or LineGeometry(), **read_tables(**tables))
    except InputError as error:
        found = inspect_records(path, replace(options, geometry=None), known, progress)
        return replace(found, problem=error, survey=None, plan=None)
    return inspect_records(path, replace(options, geometry=geometry), known, progress)


def inspect_records(
    path: Path, options: ReadOptions, known: IndexedFiles | None, progress: Progress = silent
) -> RecordsInspection:
    """The files are indexed again only if more than the geometry differs from what is `known`."""
    plain = replace(options, geometry=None)
    try:
        files = known if known and known.options == plain else _indexed(path, plain, progress)
    except InputError as error:
        return RecordsInspection(IndexedFiles(plain, None, {}), error)
    if files.survey is None:
        return RecordsInspection(files, next(iter(files.bad.values()), None) or _no_files())
    try:
        survey = arranged(files.survey, replace(files.survey.options, geometry=options.geometry))
    except InputError as error:
        return RecordsInspection(files, error, shots=_shots(files.survey, None))
    problem, found = next(iter(blocking_errors(survey)), None), line_plan(survey)
    plan = found if isinstance(found, LinePlan) else None
    if isinstance(problem, NoMoveoutError) and not plan:
        cause = "The records' headers do not say where the sources and receivers were."
        problem = InputError(cause, "Choose tables, SPS or a regular spread.")
    return RecordsInspection(files, problem, survey, plan, _shots(files.survey, plan))


def with_other_geometry(survey: Survey, geometry: LineGeometry) -> Survey:
    """The survey of an open project under this geometry, if it can still be worked on."""
    options = replace(survey.options, geometry=geometry)
    if survey.options.geometry and geometry.bin_size != survey.options.geometry.bin_size:
        options = replace(options, cdp_spacing=None)
    changed = checked_survey(arranged(survey, options))
    line_plan(changed)  # Here, since its user is not on the window's thread.
    return changed


def records_and_tables(paths: Sequence[Path]) -> tuple[list[Path], dict[str, Path]]:
    """Of files that were chosen together. Projects are neither."""
    kinds = {path: "" if path.is_dir() else table_kind(path) for path in paths}
    records = [path for path, kind in kinds.items() if not (kind or is_project(path))]
    return records, {kind: path for path, kind in reversed(kinds.items()) if kind}


def tables_beside(path: Path, records: Iterable[str]) -> dict[str, Path]:
    """The first of each kind that `table_kind` names, in the folder of the records."""
    taken, folder = {*records}, path if path.is_dir() else path.parent
    with suppress(OSError):
        names = sorted((n.name for n in folder.iterdir() if n.name not in taken), key=natural_key)
        return records_and_tables([folder / name for name in names[:_MOST_LOOKED_AT]])[1]
    return {}


def _indexed(path: Path, options: ReadOptions, progress: Progress) -> IndexedFiles:
    try:
        return IndexedFiles(options, TraceFile(path, options, progress).survey, {})
    except BadFilesError as error:
        rest = replace(options, left_out=(*options.left_out, *error.bad))
        if len(rest.left_out) == len(rest.files):
            return IndexedFiles(options, None, error.bad)
        return IndexedFiles(options, TraceFile(path, rest, progress).survey, error.bad)


def _no_files() -> InputError:
    return InputError("Every file is left out.", "Keep at least one.")


def _shots(as_read: Survey, plan: LinePlan | None) -> dict[Path, tuple[str, int, float]]:
    records, by_file = records_of(as_read), dict[Path, list[int]]()
    for shot, file in enumerate(records.files):
        by_file.setdefault(file, []).append(shot)
    counts, found = np.diff(records.starts), {}
    for file, shots in by_file.items():
        numbers = " to ".join(map(str, dict.fromkeys(records.numbers[[shots[0], shots[-1]]])))
        station = plan.placed.places.stations[0, records.starts[shots[0]]] if plan else np.nan
        found[file] = numbers, int(counts[shots].sum()), float(station)
    return found
