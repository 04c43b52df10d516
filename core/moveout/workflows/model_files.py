"""A depth model as a folder of files, and the images that are made with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.data import Axis, Samples, Survey
from moveout.data.anisotropy import LIMITS, REMEDY, objection
from moveout.depth.kirchhoff import migrate
from moveout.depth.tomography.model import DELTA, EPSILON, VELOCITY, DepthModel, fitted
from moveout.depth.tomography.solution import TomographyResult
from moveout.depth.tomography.starting import SLOWEST
from moveout.errors import InputError
from moveout.io.output import make_folder, write_lines
from moveout.io.seismic.depth_section import DepthSection, read_depth_section
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.workflows.section_files import cdp_metres, write_section

MODEL_FILES = ["velocity.sgy", "epsilon.sgy", "delta.sgy", "coverage.sgy", "points.csv"]
_FATES = "arrived", "turned", "left"


@dataclass(frozen=True, eq=False)
class ModelFolder:
    """A model as read, with its velocity's section. x is `metres` × the CDP number."""

    model: DepthModel
    metres: float
    velocity: DepthSection


def write_model(
    solution: TomographyResult, survey: Survey, inputs: Sequence[Path], folder: Path
) -> None:
    make_folder(folder, MODEL_FILES, inputs)
    model, depth, settings = solution.model, solution.depth, solution.settings
    x, z = survey.cdps * np.float64(solution.metres), depth.values
    about = [
        f"NIP-wave tomography; knots {model.x.step:g} m by {model.z.step:g} m",
        f"Epsilon {settings.epsilon}, delta {settings.delta}",
        solution.summary,
    ]
    for name, what, values in (
        ("velocity", "Vertical interval velocity in m/s", model.sampled(VELOCITY, x, z)),
        ("epsilon", "Thomsen's epsilon", model.sampled(EPSILON, x, z)),
        ("delta", "Thomsen's delta", model.sampled(DELTA, x, z)),
        ("coverage", "Rays to a knot interval", solution.rays.coverage(model, x, z)),
    ):
        path, samples = folder / f"{name}.sgy", values.astype(np.float32)
        write_section(path, survey, samples, [what, *about], solution.metres, inputs, depth)
    write_lines(folder / "points.csv", _point_lines(solution, x[0]), inputs)


def read_model(folder: Path, options: ReadOptions, vti: bool) -> ModelFolder:
    """ε and δ are zero unless their files are there, and `vti` is set."""
    if not (path := folder / "velocity.sgy").is_file():
        remedy = "Give a folder that 'moveout tomo' wrote."
        raise InputError("There is no velocity.sgy in it.", remedy, folder)
    velocity = read_depth_section(path, options)
    values, depth = np.zeros((3, *velocity.samples.shape)), velocity.depth
    values[VELOCITY] = velocity.samples * (
        velocity.survey.unit.metres if velocity.survey.unit else 1
    )
    if not SLOWEST / 2 <= values[VELOCITY].min() <= values[VELOCITY].max() <= 30_000:
        raise InputError("Some of its values are not velocities.", "Give them in m/s.", path)
    for quantity, name in enumerate(LIMITS if vti else (), EPSILON):
        if (path := folder / f"{name}.sgy").exists():
            values[quantity] = _alike(read_depth_section(path, options), velocity)
            if cause := objection(name, values[quantity]):
                raise InputError(f"In places, {cause}", REMEDY, path)
    metres = cdp_metres(velocity.survey)
    x = velocity.survey.cdps * np.float64(metres)
    across = max(depth.end / 25, 2 * metres * velocity.survey.index.step)
    model = fitted(x, depth.values, values, across, max(depth.end / 80, 2 * depth.step))
    return ModelFolder(model, metres, velocity)


def write_image(
    path: Path, survey: Survey, stack: Samples, model: DepthModel, metres: float, depth: Axis,
    inputs: Sequence[Path], progress: Progress, aperture: float | None = None,
) -> None:  # fmt: skip
    x = survey.cdps * np.float64(metres)
    image = migrate(stack, x, survey.time, model, depth, aperture, progress)
    about = [f"Post-stack Kirchhoff depth migration, {'VTI' if model.is_vti else 'isotropic'}"]
    write_section(path, survey, image, about, metres, inputs, depth)


def _alike(section: DepthSection, velocity: DepthSection) -> Samples:
    if section.depth != velocity.depth or not np.array_equal(
        section.survey.cdps, velocity.survey.cdps
    ):
        cause = "Its CDPs or depths are not those of velocity.sgy."
        raise InputError(cause, "Give sections on one grid.", section.survey.path)
    return section.samples


def _point_lines(solution: TomographyResult, first: float) -> Iterator[str]:
    rays = solution.rays
    yield "cdp,time_s,p_spm,m_nip_spm2,coherence,x_m,z_m,dip_deg,residual_percent,ray"
    for n, point in enumerate(solution.points):
        (x, z), dip = rays.paths[n, -1], np.degrees(rays.dips[n])
        found = f"{x - first:.1f},{z:.1f},{dip:.2f},{100 * rays.residuals[n]:.3f}"
        measured = ",".join(f"{value:.6g}" for value in point[1:5])
        fate = _FATES[rays.fates[n]]
        yield f"{point.cdp},{measured},{found if fate == _FATES[0] else ',,,'},{fate}"
