"""The migrated image and its uncertainty as a folder of files."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from moveout.data import Samples, VelocityField
from moveout.errors import InputError
from moveout.io.output import make_folder, write_lines
from moveout.io.picks.columns import csv_lines
from moveout.io.seismic.segy_writer import write_segy
from moveout.migration.cubes import Cubes
from moveout.migration.image import refined, slice_image
from moveout.migration.location import pick_sigmas, weight_for
from moveout.migration.uncertainty import Quantity, uncertainty_maps
from moveout.preprocess.flow import Flow
from moveout.project.state import ProjectState
from moveout.runtime import Progress, stage
from moveout.settings import LengthUnit
from moveout.spectra.settings import Measure
from moveout.workflows.section_files import describe, section_headers

IMAGE_FILES = [*(f"{name}.sgy" for name in ("image", "velocity", "mask", *Quantity)), "picks.csv"]
_BLOCK = 64


def export_image(
    flow: Flow,
    state: ProjectState,
    cubes: Cubes,
    inputs: Sequence[Path],
    folder: Path,
    progress: Progress,
) -> str:
    """The image, its velocities and their uncertainty, in `folder`. Returns any warning."""
    survey, plan, migration = flow.survey, cubes.plan, state.migration
    picks, measure, weight = (
        state.migration_picks,
        migration.measure,
        weight_for(cubes, migration),
    )
    if not picks.cdps:
        raise InputError("There are no migration velocities yet.", "Pick some first.")
    make_folder(folder, IMAGE_FILES, inputs)
    maps = uncertainty_maps(cubes, picks, weight, [measure], stage(progress, 0, 0.5))
    rows = np.array([plan.place(cdp) for cdp in survey.cdps])
    nearest = np.rint((survey.time.values - plan.time.start) / plan.time.step).astype(int)
    image, headers = slice_image(cubes, picks), section_headers(survey)
    about = [
        f"Migrated at {migration.v0:g} m/s, continued from {migration.vmin:g} to "
        f"{migration.vmax:g} m/s by {migration.dv:g}; {len(plan.offsets)} offset classes",
        f"To {migration.highest:g} Hz from {plan.earliest:.3g} s; aperture {plan.aperture:.0f} m",
        f"Spectrum: {measure}, window {plan.window * plan.time.step:g} s"
        + f", SVD slope {weight.slope:g}, threshold {weight.threshold:g}"
        * (measure == Measure.SVD),
        flow.remark,
        f"Stretch mute: {migration.stretch_mute:g} %",
        f"Velocities: {picks.count} migration picks at {len(picks.cdps)} CMPs",
    ]

    def write(name: str, what: str, compute: Callable[[slice], Samples]) -> None:
        progress(0.5 + 0.5 * IMAGE_FILES.index(name) / len(IMAGE_FILES))
        parts = (slice(first, first + _BLOCK) for first in range(0, len(rows), _BLOCK))
        blocks = ((headers[part], compute(part)) for part in parts)
        write_segy(folder / name, survey.time, blocks, describe(survey, [what, *about]), inputs)

    def sampled(values: Samples) -> Callable[[slice], Samples]:
        return lambda part: np.nan_to_num(values[rows[part]][:, nearest])

    def velocity(part: slice) -> Samples:
        field = VelocityField(picks, survey.time).rms_section(survey.cdps[part])
        return field.clip(plan.velocity.start, plan.velocity.end)

    write(
        "image.sgy",
        "Time-migrated image",
        lambda p: refined(image[rows[p]], plan.time, survey.time),
    )
    write("velocity.sgy", "Migration velocity in m/s", velocity)
    write("mask.sgy", "1 where there is signal", sampled(maps.signal.astype(np.float32)))
    for quantity in Quantity:
        what = f"{quantity.title_text} in {quantity.unit}; zero where there is no signal"
        write(f"{quantity}.sgy", what, sampled(maps.of(quantity, measure)))
    write_lines(
        folder / "picks.csv", csv_lines(picks, LengthUnit.METRES, pick_sigmas(cubes, picks)), inputs
    )
    return maps.warning
