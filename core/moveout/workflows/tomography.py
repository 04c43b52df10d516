"""Build a depth model from CRS attributes, by NIP-wave tomography."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Datum, PickSet, Survey, Thomsen, Well
from moveout.depth.crs.sections import CrsSections
from moveout.depth.tomography.model import DELTA, EPSILON, VELOCITY
from moveout.depth.tomography.points import (
    DataPoint,
    default_spacing,
    default_threshold,
    find_points,
    merged,
)
from moveout.depth.tomography.settings import StartingModel, TomographySettings
from moveout.depth.tomography.solution import TomographyResult, solve
from moveout.depth.tomography.starting import MIN_POINTS, completed
from moveout.depth.wells.velocities import mean_velocities
from moveout.io.manifest import SPACING, write_manifest
from moveout.io.output import write_lines
from moveout.io.tables.thomsen import read_thomsen
from moveout.io.text import number_in
from moveout.project.store import is_project
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.settings import ReadOptions
from moveout.settings.pick_options import PickOptions
from moveout.workflows.crs import CrsStack, crs_stack, read_crs
from moveout.workflows.line import Line, open_any, paths_among
from moveout.workflows.picks import PicksSource, picks_for
from moveout.workflows.results import Section, SectionFolder
from moveout.workflows.wells import read_wells, well_paths
from moveout.workflows.workflow import FilePath, FilePaths, workflow

MANIFEST = "model.json"
_SECTIONS = {
    "velocity": ("Vertical interval velocity in m/s", "m/s", VELOCITY),
    "epsilon": ("Thomsen's epsilon", "ε", EPSILON),
    "delta": ("Thomsen's delta", "δ", DELTA),
}
_RAY_STATUS = "arrived", "turned", "left"


@dataclass(frozen=True, eq=False, repr=False)
class VelocityModel(SectionFolder):
    """Vertical `velocity` (m/s), `epsilon`, `delta` and ray `coverage`, against depth."""

    names = (*_SECTIONS, "coverage")
    other_files = ("points.csv", MANIFEST)

    solution: TomographyResult
    survey: Survey
    inputs: Sequence[Path] = ()
    datum: Datum | None = None

    @classmethod
    def of(cls, solution: TomographyResult, line: Line) -> "VelocityModel":
        """A project's model is on the floating datum, as its points are."""
        return cls(solution, line.survey, line.protected, line.on_floating_datum.datum)

    def _section(self, name: str) -> Section:
        solution, model = self.solution, self.solution.model
        x, z = self.survey.cdps * np.float64(solution.metres), solution.depth.values
        if name == "coverage":
            title = "Rays to a knot interval"
            unit = "Rays"
            values = solution.rays.coverage(model, x, z)
        else:
            title, unit, quantity = _SECTIONS[name]
            values = model.sampled(quantity, x, z)
        used = replace(solution.settings, knot_x=model.x.step, knot_z=model.z.step)
        remarks = [
            f"NIP-wave tomography. {used.in_words}",
            solution.summary,
            f"{SPACING}: {solution.metres:.9g}",
        ]
        samples = values.astype(np.float32)
        return Section(
            title,
            samples,
            self.survey,
            unit,
            remarks,
            self.inputs,
            solution.depth,
            reference=self.datum,
        )

    def _write_other_files(self, folder: Path) -> None:
        solution, model = self.solution, self.solution.model
        first = self.survey.cdps[0] * solution.metres
        write_lines(folder / "points.csv", _point_lines(solution, first), self.inputs)
        facts: dict[str, Any] = {"metres": solution.metres, "x": model.x, "z": model.z}
        facts["widening"] = model.widening
        facts["coefficients"] = model.coefficients.tolist()
        write_manifest(folder / MANIFEST, facts, (f"{name}.sgy" for name in _SECTIONS))


@workflow("Inverting", TomographySettings, PickOptions, ReadOptions)
def build_depth_model(
    crs: CrsStack | Line | FilePath,
    *,
    picks: PicksSource | None = None,
    wells: FilePaths | None = None,
    progress: Progress = silent,
    **options: Any,
) -> VelocityModel:
    """From a CRS stack or its folder, or from a project, whose points and settings are then used.

    The stacking `picks` are for a start from Dix's velocities. By default the points' own serve.
    `wells` are for a start from their velocities.
    """
    thomsen = {name: options.pop(name) for name in ("epsilon", "delta") if name in options}
    points: tuple[DataPoint, ...] = ()
    guide, settings = PickSet(), TomographySettings().with_options(options)
    if isinstance(crs, Line) or (not isinstance(crs, CrsStack) and is_project(Path(crs))):
        line = open_any(crs, options, silent)
        assert isinstance(line, Line)
        points, guide = line.state.points, line.state.picks
        settings = _from_wells(line.state.tomography.with_options(options), line.state.wells)
        line = line.on_floating_datum  # As its points are.
        crs, progress = crs_stack(line, progress=stage(progress, 0, 0.6)), stage(progress, 0.6, 1)
    elif not isinstance(crs, CrsStack):
        crs = read_crs(Path(crs), ReadOptions().with_options(options), settings.v0)
    given: dict[str, Any] = {n: thomsen_from(value, n, crs.survey) for n, value in thomsen.items()}
    settings, sections = replace(settings, **given), crs.on_datum
    if picks is not None:
        guide = picks_for(crs.survey, picks, options)
    if paths := well_paths(wells):
        settings = replace(settings, start=options.get("start", StartingModel.WELL))
        settings = _from_wells(settings, read_wells(paths, crs.survey))
    if not points or options.keys() & {"threshold", "every"}:
        points = find_data_points(sections, settings, points, stage(progress, 0, 0.1))
    whole = completed(settings, sections, points)
    note(
        f"Starting from {whole.start}, with {whole.v0:g} m/s and {whole.gradient:g} /s; "
        f"knots {whole.knot_x:g} by {whole.knot_z:g} m; to {whole.zmax:g} m by {whole.dz:g}"
    )
    *_, solution = solve(sections, points, guide, settings, stage(progress, 0.1, 1))
    note(solution.summary)
    if losses := solution.rays.loss_summary:
        warn(crs.survey.path, f"{losses} Their points were left out.")
    inputs = [*crs.inputs, *paths_among([picks, *thomsen.values()]), *paths]
    return VelocityModel(solution, crs.survey, inputs, replace(crs.datum, shifts=None))


def find_data_points(
    sections: CrsSections,
    settings: TomographySettings,
    old: Sequence[DataPoint],
    progress: Progress = silent,
) -> tuple[DataPoint, ...]:
    """New automatic points, with those of the `old` ones that were added by hand."""
    found = find_points(sections, settings.threshold, settings.every, progress)
    return merged(found, old, sections.period)


def estimated_tomography(
    sections: CrsSections, points: Sequence[DataPoint], settings: TomographySettings
) -> TomographySettings:
    """With what the data give for the settings that are None, as far as there are points to."""
    settings = replace(
        settings, threshold=default_threshold(sections), every=default_spacing(sections)
    )
    return completed(settings, sections, points) if len(points) >= MIN_POINTS else settings


def iterate_models(
    line: Line, sections: CrsSections, progress: Progress = silent
) -> Iterator[TomographyResult]:
    """The starting model of the line's points, and then each better one.

    With anisotropy, the last comes again with the model that the same points give without it.
    """
    settings = _from_wells(line.state.tomography, line.state.wells)
    data = sections, line.state.points, line.state.picks
    share = 0.5 if settings.is_vti else 1
    for solution in solve(*data, settings, stage(progress, 0, share)):
        yield solution
    if settings.is_vti:
        plain = replace(settings, epsilon=Thomsen(), delta=Thomsen())
        *_, isotropic = solve(*data, plain, stage(progress, share, 1))
        yield replace(solution, isotropic=isotropic.model)


def thomsen_from(given: float | FilePath, name: str, survey: Survey) -> Thomsen:
    """ε or δ, by its `name`, from a number, a depth table or a depth section."""
    if not isinstance(given, str | PathLike):
        return Thomsen.constant(float(given))
    if (value := number_in(str(given))) is not None:
        return Thomsen.constant(value)
    found, warnings = read_thomsen(Path(given), name, survey.cdps)
    warn(Path(given), *warnings)
    return found


def _from_wells(settings: TomographySettings, wells: Sequence[Well]) -> TomographySettings:
    wanted = settings.start == StartingModel.WELL
    return replace(settings, well=mean_velocities(wells)) if wanted else settings


def _point_lines(solution: TomographyResult, first: float) -> Iterator[str]:
    rays, moves = solution.rays, solution.moves
    more = "" if moves is None else ",residual_x_m,residual_time_s,residual_p_spm"
    yield f"cdp,time_s,p_spm,m_nip_spm2,coherence,x_m,z_m,dip_deg,residual_percent,ray{more}"
    for n, point in enumerate(solution.points):
        (x, z), dip = rays.paths[n, -1], np.degrees(rays.dips[n])
        found = f"{x - first:.2f},{z:.2f},{dip:.2f},{100 * rays.residuals[n]:.3f}"
        measured = ",".join(f"{value:.6g}" for value in point[1:5])
        status = _RAY_STATUS[rays.status[n]]
        if moves is not None:  # Measured less modelled, with two-way time.
            more = "".join(f",{value:z.4g}" for value in moves[n] * [-1, -2, -1])
        found = found if status == _RAY_STATUS[0] else ",,,"
        yield f"{point.cdp},{measured},{found},{status}{more}"
