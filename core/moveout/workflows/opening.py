"""Open a seismic file, or arrays, as a survey."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from moveout.data import Survey
from moveout.data.survey import IN_MEMORY
from moveout.deblending.records import BlendedFile
from moveout.errors import InputError
from moveout.io.fingerprint import fingerprint
from moveout.io.seismic.arrays import array_survey
from moveout.io.seismic.reading import NoMoveoutError, blocking_errors, file_section, read_survey
from moveout.project.state import SeismicFile
from moveout.runtime import Progress, silent, warn
from moveout.runtime.cluster import spreading
from moveout.settings import UNITS_ASSUMED, ReadOptions
from moveout.workflows.results import Section
from moveout.workflows.workflow import FilePath, workflow


class SourceError(InputError):
    """A project's seismic file is missing, or is not the one the picks were made on."""


@workflow("Reading", ReadOptions)
def open_survey(path: FilePath, *, progress: Progress = silent, **options: Any) -> Survey:
    """Index a SEG-Y or SU file. Its traces are read only when they are needed."""
    survey = read_line(Path(path), ReadOptions().with_options(options), progress)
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
    identity = "" if survey.path == IN_MEMORY else fingerprint(survey.path)
    return SeismicFile(survey.path.resolve(), identity, survey.options)


def open_source(source: SeismicFile, progress: Progress = silent) -> Survey:
    check_source(source)
    return read_line(source.path, source.options, progress)


def check_source(source: SeismicFile) -> None:
    remedy = "Locate the file that the picks were made on."
    if not source.path.is_file():
        raise SourceError("The project's seismic file is not there.", remedy, source.path)
    if fingerprint(source.path) != source.fingerprint:
        raise SourceError(
            "This seismic file is not the same as when the project was made.", remedy, source.path
        )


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
