"""Migrate a stack to depth, in an isotropic or VTI model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Axis, Ints, Survey
from moveout.data.anisotropy import LIMITS, RANGE_REMEDY, range_error
from moveout.depth.kirchhoff import migrate
from moveout.depth.tomography.model import EPSILON, VELOCITY, DepthModel, fitted
from moveout.depth.tomography.starting import MIN_VELOCITY
from moveout.errors import InputError
from moveout.io.manifest import SPACING, metres_per_cdp, read_manifest
from moveout.io.seismic.depth_section import DepthSection, read_depth_section
from moveout.io.seismic.output_headers import stated_datum
from moveout.io.seismic.text_header import text_header
from moveout.runtime import Progress, silent, warn
from moveout.settings import LengthUnit, ReadOptions, Settings, setting
from moveout.settings.units import METRES
from moveout.workflows.crs import CrsStack
from moveout.workflows.line import Line
from moveout.workflows.opening import read_section
from moveout.workflows.results import Section
from moveout.workflows.tomography import MANIFEST, VelocityModel
from moveout.workflows.workflow import FilePath, workflow

_FASTEST = 30_000
# Knot intervals in the model's depth, for a fit to sections: finer than the tomography's own.
_KNOTS_ACROSS, _KNOTS_DOWN = 25, 80


@dataclass(frozen=True)
class DepthSettings(Settings):
    isotropic: bool = setting("isotropic", default=False)
    """Take epsilon and delta as zero."""
    aperture: float | None = setting("aperture", METRES, default=None)
    """How far energy may move sideways. Unset: the depth."""


@dataclass(frozen=True)
class LineModel:
    """A model in which x is `metres` × the CDP number, with the `depth` axis of its images."""

    model: DepthModel
    metres: float
    depth: Axis
    inputs: Sequence[Path] = ()
    on_flat_datum: bool = False


@workflow("Migrating", DepthSettings, ReadOptions)
def migrate_to_depth(
    stack: Section | CrsStack | FilePath,
    model: VelocityModel | FilePath | None = None,
    *,
    progress: Progress = silent,
    **options: Any,
) -> Section:
    """Post-stack Kirchhoff migration in a `model` or its folder, by default the stack's folder."""
    settings, reading = DepthSettings().with_options(options), ReadOptions().with_options(options)
    section = read_section(
        stack["stack"] if isinstance(stack, CrsStack) else stack, reading, silent
    )
    survey = section.survey
    if section.depth_axis or (section.own_headers and "against depth" in text_header(survey.path)):
        raise InputError("It is a depth section.", "Give a stack against time.")
    source = survey.path.parent if model is None else model
    chosen = _opened(source, survey, reading.cdp_spacing, settings.isotropic)
    medium, metres, depth = chosen.model, chosen.metres, chosen.depth
    x = survey.cdps * np.float64(metres)
    image = migrate(section.samples, x, survey.time, medium, depth, settings.aperture, progress)
    title = f"Post-stack Kirchhoff depth migration, {'VTI' if medium.is_vti else 'isotropic'}"
    remarks = [settings.describe("aperture"), f"{SPACING}: {metres:.9g}"]
    return Section(
        title,
        image,
        survey,
        "",
        remarks,
        [*section.inputs, *chosen.inputs],
        depth,
        reference=section.reference,
    )


def model_for_line(
    line: Line, model: VelocityModel | FilePath | None, isotropic: bool
) -> LineModel:
    """For prestack migration: the `model` or its folder, or else the one that a project shows."""
    if model is None:
        if not (solution := line.state.models.get(line.state.depth_display.model)):
            raise InputError("There is no depth model.", "Give --model, from 'moveout tomo'.")
        model = VelocityModel.of(solution, line)
    chosen = _opened(model, line.survey, line.survey.options.cdp_spacing, isotropic)
    if chosen.on_flat_datum:
        raise InputError(
            "The model hangs from a flat datum, and prestack traces from the floating one.",
            "Give a model from a CRS stack that was made without --datum.",
        )
    return chosen


def _opened(
    model: VelocityModel | FilePath, survey: Survey, cdp_spacing: float | None, isotropic: bool
) -> LineModel:
    if isinstance(model, VelocityModel):
        solution, covered, inputs = model.solution, model.survey.cdps, model.inputs
        medium, metres, depth, datum = solution.model, solution.metres, solution.depth, model.datum
    else:
        medium, metres, velocity = _read_model(Path(model), cdp_spacing, isotropic)
        depth, covered, datum = velocity.depth, velocity.survey.cdps, stated_datum(velocity.survey)
        inputs = [Path(model, name) for name in VelocityModel.files()]
    _check_overlap(survey, covered)
    if isotropic:
        medium = replace(medium, coefficients=medium.coefficients * [[[1]], [[0]], [[0]]])
    return LineModel(medium, metres, depth, inputs, bool(datum and datum.flat))


def _check_overlap(stack: Survey, model: Ints) -> None:
    cdps = stack.cdps
    span = (
        f"Its CDPs run from {cdps[0]} to {cdps[-1]}, and the model's from {model[0]} to {model[-1]}"
    )
    if len(cdps) < 2 or cdps[-1] < model[0] or cdps[0] > model[-1]:
        raise InputError(f"{span}.", "Give the stack of the model's line.")
    if cdps[0] < model[0] or cdps[-1] > model[-1]:
        warn(stack.path, f"{span}, whose edge goes on.")


def velocity_file(folder: Path) -> Path:
    """That of a model's folder."""
    if not (path := folder / "velocity.sgy").is_file():
        remedy = "Give a folder that 'moveout tomo' wrote."
        raise InputError("There is no velocity.sgy in it.", remedy, folder)
    return path


def _read_model(
    folder: Path, cdp_spacing: float | None, isotropic: bool
) -> tuple[DepthModel, float, DepthSection]:
    """With the metres from one CDP number to the next, and the section of its velocity.

    It is the tomography's own model, unless the sections have been edited or are from elsewhere.
    """
    path = velocity_file(folder)
    velocity = read_depth_section(path, ReadOptions(cdp_spacing=cdp_spacing))
    warn(path, *velocity.warnings)
    if not cdp_spacing and (facts := read_manifest(folder / MANIFEST)):
        x, z, coefficients = Axis(**facts["x"]), Axis(**facts["z"]), np.array(facts["coefficients"])
        model = DepthModel(x, z, coefficients, facts.get("widening", 0.0))
        return model, facts["metres"], velocity
    metres = metres_per_cdp(velocity.survey, None)
    return _fitted_to_sections(velocity, metres, isotropic), metres, velocity


def _fitted_to_sections(velocity: DepthSection, metres: float, isotropic: bool) -> DepthModel:
    """ε and δ are zero unless their files lie beside the velocity's."""
    survey, depth, values = velocity.survey, velocity.depth, np.zeros((3, *velocity.samples.shape))
    values[VELOCITY] = velocity.samples * (survey.unit or LengthUnit.METRES).metres
    if not MIN_VELOCITY / 2 <= values[VELOCITY].min() <= values[VELOCITY].max() <= _FASTEST:
        raise InputError("Some of its values are not velocities.", "Give them in m/s.", survey.path)
    for quantity, name in enumerate(() if isotropic else LIMITS, EPSILON):
        if (path := survey.path.with_name(f"{name}.sgy")).exists():
            section = read_depth_section(path, survey.options)
            if section.depth != depth or not np.array_equal(section.survey.cdps, survey.cdps):
                cause = "Its CDPs or depths are not those of velocity.sgy."
                raise InputError(cause, "Give sections on one grid.", path)
            if cause := range_error(name, section.samples):
                raise InputError(f"In places, {cause}", RANGE_REMEDY, path)
            values[quantity] = section.samples
    across = max(depth.end / _KNOTS_ACROSS, 2 * metres * survey.index.step)
    down = max(depth.end / _KNOTS_DOWN, 2 * depth.step)
    return fitted(survey.cdps * np.float64(metres), depth.values, values, across, down)
