"""The slow part of opening: from a seismic file, or a project's contents, to a survey."""

from dataclasses import replace
from pathlib import Path

from moveout.data.survey import ReadOptions, Survey
from moveout.data.units import LengthUnit
from moveout.display.settings import Display
from moveout.errors import InputError
from moveout.formats.prestack import read_survey
from moveout.parallel import Progress, silent, stage
from moveout.project.contents import Contents, Source, fingerprint
from moveout.spectra.defaults import estimate_parameters, velocity_step
from moveout.spectra.parameters import Scan


class SourceError(InputError):
    """A project's seismic file is missing, or is not the one the picks were made on."""


def start_contents(
    path: Path, options: ReadOptions, progress: Progress = silent
) -> tuple[Survey, Contents]:
    """A new project's contents, with parameters estimated from the data."""
    survey = read_survey(path, options, stage(progress, 0, 0.6))
    conditioning, scan = estimate_parameters(survey, stage(progress, 0.6, 1))
    if survey.unit is LengthUnit.FEET:
        scan = _round_in_feet(scan)
    display = Display(
        unit=survey.unit or LengthUnit.METRES,
        absolute_offsets=bool(survey.index.offsets.max() <= 0),
    )
    source = Source(path.resolve(), fingerprint(path), options)
    return survey, Contents(source, conditioning, scan, display)


def _round_in_feet(scan: Scan) -> Scan:
    foot = LengthUnit.FEET.metres
    vmin, vmax = (float(f"{limit / foot:.2g}") for limit in (scan.vmin, scan.vmax))
    return replace(scan, vmin=vmin * foot, vmax=vmax * foot, dv=velocity_step(vmin, vmax) * foot)


def open_source(source: Source, progress: Progress = silent) -> Survey:
    remedy = "Locate the file that the picks were made on."
    if not source.path.is_file():
        raise SourceError("The project's seismic file is not there.", remedy, source.path)
    if fingerprint(source.path) != source.fingerprint:
        raise SourceError(
            "This seismic file is not the same as when the project was made.", remedy, source.path
        )
    return read_survey(source.path, source.options, progress)


def with_file_unit(survey: Survey, contents: Contents, unit: LengthUnit) -> tuple[Survey, Contents]:
    """Take the file's lengths to be in `unit`. Picks and scan range stay on the same events."""
    factor = unit.metres / (survey.unit or LengthUnit.METRES).metres
    survey = survey.in_unit(unit)
    scan, picks = contents.scan, contents.picks
    if factor != 1:
        scan = replace(scan, **{n: getattr(scan, n) * factor for n in ("vmin", "vmax", "dv")})
        picks = picks.updated({cdp: picks[cdp].scaled(factor) for cdp in picks.cdps})
    source = replace(contents.source, options=survey.options)
    return survey, replace(contents, source=source, scan=scan, picks=picks)
