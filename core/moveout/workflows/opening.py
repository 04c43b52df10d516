"""The slow part of opening: from a seismic file, or a project's contents, to a survey."""

from dataclasses import replace
from pathlib import Path

from moveout.data import Survey, significant
from moveout.display.settings import DisplaySettings
from moveout.errors import InputError
from moveout.io.seismic.reading import read_survey
from moveout.preprocess.conditioning import Conditioning
from moveout.project.state import ProjectState, SeismicFile, fingerprint
from moveout.runtime import Progress, silent, stage
from moveout.settings import LengthUnit, ReadOptions
from moveout.spectra.defaults import estimate_parameters, velocity_step
from moveout.spectra.settings import ScanSettings
from moveout.velocity.line_picking import estimate_picking


class SourceError(InputError):
    """A project's seismic file is missing, or is not the one the picks were made on."""


def new_project_state(
    path: Path, options: ReadOptions, progress: Progress = silent
) -> tuple[Survey, ProjectState]:
    """A new project's contents, with parameters estimated from the data."""
    survey = read_survey(path, options, stage(progress, 0, 0.6))
    if options.section:  # It has no velocities to scan.
        return survey, first_state(
            survey, Conditioning(), ScanSettings(1500, 5000, 50, 5 * survey.time.step)
        )
    conditioning, scan = estimate_parameters(survey, stage(progress, 0.6, 1))
    scan = rounded_scan(scan, survey.unit)
    return survey, first_state(survey, conditioning, scan)


def first_state(survey: Survey, conditioning: Conditioning, scan: ScanSettings) -> ProjectState:
    display = DisplaySettings(
        unit=survey.unit or LengthUnit.METRES,
        absolute_offsets=bool(survey.index.offsets.max() <= 0),
    )
    source = SeismicFile(survey.path.resolve(), fingerprint(survey.path), survey.options)
    return ProjectState(source, conditioning, scan, display, picking=estimate_picking(survey, scan))


def rounded_scan(scan: ScanSettings, unit: LengthUnit | None) -> ScanSettings:
    """An estimated scan, in numbers that are round in the unit on show."""
    if unit is not LengthUnit.FEET:
        return scan
    foot = LengthUnit.FEET.metres
    vmin, vmax = (significant(limit / foot) for limit in (scan.vmin, scan.vmax))
    return replace(scan, vmin=vmin * foot, vmax=vmax * foot, dv=velocity_step(vmin, vmax) * foot)


def open_source(source: SeismicFile, progress: Progress = silent) -> Survey:
    check_source(source)
    return read_survey(source.path, source.options, progress)


def check_source(source: SeismicFile) -> None:
    remedy = "Locate the file that the picks were made on."
    if not source.path.is_file():
        raise SourceError("The project's seismic file is not there.", remedy, source.path)
    if fingerprint(source.path) != source.fingerprint:
        raise SourceError(
            "This seismic file is not the same as when the project was made.", remedy, source.path
        )
