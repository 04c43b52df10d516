"""Open a seismic file, or arrays, as a survey."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from moveout.data import Survey
from moveout.data.survey import IN_MEMORY
from moveout.deblending.records import BlendedFile
from moveout.errors import InputError
from moveout.io.fingerprint import fingerprint
from moveout.io.seismic.arrays import array_survey
from moveout.io.seismic.listing import common_folder
from moveout.io.seismic.reading import NoMoveoutError, blocking_errors, file_section, read_survey
from moveout.project.state import SeismicFile
from moveout.runtime import Progress, silent, warn
from moveout.runtime.cluster import spreading
from moveout.settings import UNITS_ASSUMED, ReadOptions
from moveout.workflows.results import Section
from moveout.workflows.workflow import FilePath, FilePaths, workflow


class SourceError(InputError):
    """A project's seismic file is missing, or is not the one the picks were made on."""


@workflow("Reading", ReadOptions)
def open_survey(path: FilePaths, *, progress: Progress = silent, **options: Any) -> Survey:
    """Index a seismic file, or a folder or list of them as one line. Traces are read on demand."""
    survey = read_line(*located(path, ReadOptions().with_options(options)), progress)
    warn_of_assumptions(survey)
    return survey


def survey_from_arrays(
    traces: ArrayLike,
    dt: float,
    cdp: ArrayLike,
    offset: ArrayLike,
    *,
    t0: float = 0.0,
    cdp_spacing: float | None = None,
    source_x: ArrayLike | None = None,
    receiver_x: ArrayLike | None = None,
    source_elevation: ArrayLike | None = None,
    receiver_elevation: ArrayLike | None = None,
) -> Survey:
    """A survey of `traces[trace, time]`, in any order, sampled every `dt` s from `t0` s.

    Each trace has a `cdp` number and an `offset` in m; one CDP number may stand for all. Migration
    and the CRS stack also need the `cdp_spacing` in m. Statics need each trace's positions along
    the line and its elevations, in m. The arrays are copied.
    """
    ends = {
        "source_x": source_x,
        "receiver_x": receiver_x,
        "source_elevation": source_elevation,
        "receiver_elevation": receiver_elevation,
    }
    given = {name: values for name, values in ends.items() if values is not None}
    survey = array_survey(traces, dt, cdp, offset, t0, cdp_spacing, ends=given)
    for problem in blocking_errors(survey):
        if isinstance(problem, NoMoveoutError):
            cause = "No CMP has traces at two different offsets, so there is no moveout to measure."
            raise InputError(cause, "Check `cdp` and `offset`.")
        raise problem
    return survey


def located(given: FilePaths, options: ReadOptions) -> tuple[Path, ReadOptions]:
    """One file as it is. A folder, or many files, as a folder and options that list them."""
    paths = [Path(given)] if isinstance(given, str | PathLike) else [*map(Path, given)]
    if options.files or (len(paths) == 1 and not paths[0].is_dir()):
        return paths[0], options
    folder, names = common_folder(paths)
    return folder, replace(options, files=names)


def read_line(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    """With a schedule, the file is taken as blended records, and the shots are cut from them."""
    if options.schedule:
        return BlendedFile(path, options, progress).survey
    return read_survey(path, options, progress)


def read_section(source: Section | FilePath, options: ReadOptions, progress: Progress) -> Section:
    if isinstance(source, Section):
        return source
    survey = read_survey(Path(source), replace(options, section=True))
    warn(survey.path, *survey.warnings)
    return Section("Section", file_section(survey, progress), survey, own_headers=True)


def warn_of_assumptions(survey: Survey) -> None:
    warn(survey.path, "" if survey.unit else UNITS_ASSUMED, *survey.warnings)


def source_of(survey: Survey) -> SeismicFile:
    identity = "" if survey.path == IN_MEMORY else fingerprint(survey.path, survey.options)
    return SeismicFile(survey.path.resolve(), identity, survey.options)


def open_source(source: SeismicFile, progress: Progress = silent) -> Survey:
    check_source(source)
    return read_line(source.path, source.options, progress)


def check_source(source: SeismicFile) -> None:
    many, paths = bool(source.options.files), source.options.paths(source.path)
    remedy = f"Locate the {'folder' if many else 'file'} that the picks were made on."
    if missing := [path for path in paths if not path.is_file()]:
        if many and source.path.is_dir() and len(missing) < len(paths):
            cause = f"Of the project's {len(paths):,} files, this and {len(missing) - 1:,} more are"
            cause = "This file of the project's is" if len(missing) == 1 else cause
            raise SourceError(
                f"{cause} not there.", "Put it back, or locate a whole copy.", missing[0]
            )
        what = "records are" if many else "seismic file is"
        raise SourceError(f"The project's {what} not there.", remedy, source.path)
    now = fingerprint(source.path, source.options).split()
    for path, found, stored in zip_longest(paths, now, source.fingerprint.split()[: len(paths)]):
        if found != stored:
            cause = "This seismic file is not the same as when the project was made."
            raise SourceError(cause, remedy, path)


def on_cluster(address: str) -> AbstractContextManager[None]:
    """Meanwhile workflows spread their work over the Dask scheduler at `address`."""
    return spreading(address, {Survey: _by_name})


def _by_name(survey: Survey) -> tuple[Any, ...]:
    """A survey travels to a worker as the name of its file."""
    return _opened_by_worker, (source_of(survey), survey.path.stat().st_mtime_ns)


@lru_cache(4)
def _opened_by_worker(source: SeismicFile, _changed: int) -> Survey:
    try:
        return open_source(source)
    except SourceError as error:
        remedy = "Keep it on storage that every worker sees under this path."
        raise InputError("A worker does not find this file.", remedy, source.path) from error
