"""Run a velocity continuation, a piece of the line at a time."""

import shutil
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import ComplexSamples, Floats
from moveout.errors import InputError, unwritable
from moveout.migration.binning import OffsetSections, bin_gather, fill_holes
from moveout.migration.continuation import TOP_TAPER, ImageGathers, top_time, transform_section
from moveout.migration.cubes import UNBIASED, Cubes
from moveout.migration.kernels import sum_gathers
from moveout.migration.location import estimate_settings
from moveout.migration.plan import MigrationPlan
from moveout.nmo import traveltime
from moveout.preprocess import Flow
from moveout.runtime import Progress, map_pieces, run_chunks, silent, stage
from moveout.runtime.parallel import cluster
from moveout.spectra import MEASURES, SEMBLANCE
from moveout.spectra.unbiased import unbiased_of

_EDGE_TAPER = 4  # Midpoints tapered at each end of the line, which would otherwise diffract.
_VELOCITIES_PER_CHUNK = 2
_MIDPOINTS_IN_CACHE = 16  # Gathers that stay in the processor's cache while measures read them.


def build_cubes(
    flow: Flow,
    plan: MigrationPlan,
    measures: Collection[str],
    folder: Path,
    progress: Progress = silent,
) -> Cubes:
    """Fill `folder`. Its manifest is written last, so a run that stops leaves nothing usable."""
    flow = flow.single
    samples = flow.gather(flow.survey.index.central).samples
    scale = float(np.abs(samples).max()) or 1.0
    cubes = Cubes(folder, plan, frozenset({SEMBLANCE, *measures}), scale)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        build, count = partial(_build_piece, flow, cubes), len(plan.pieces)
        needed = sum(size for piece in range(count) for size in cubes.sizes(piece).values())
        if (free := shutil.disk_usage(folder).free) < needed:
            raise InputError(
                f"This takes {plan.cost(measures)}, and only {free / 1e9:.1f} GB is free.",
                "Make room, or take fewer velocities.",
                folder,
            )
        if cluster.get():
            map_pieces(build, range(count), progress)
        else:  # One at a time, to bound the memory.
            for number in range(count):
                build(number, stage(progress, number / count, (number + 1) / count))
        cubes = replace(cubes, estimates=estimate_settings(cubes))
        cubes.write_manifest()
    except OSError as error:
        raise unwritable(folder, error) from error
    return cubes


def _build_piece(flow: Flow, cubes: Cubes, number: int, progress: Progress = silent) -> None:
    plan, piece = cubes.plan, cubes.plan.pieces[number]
    inputs = plan.with_margins(piece)
    sections = _read_sections(flow, cubes, inputs, stage(progress, 0, 0.05))
    spectra = np.empty((len(plan.offsets), plan.wavenumbers, plan.frequencies), np.complex64)

    def transform(part: slice) -> None:
        column = part.start
        spectra[column] = transform_section(plan, sections.samples[column], plan.offsets[column])

    run_chunks(transform, len(plan.offsets), 1, stage(progress, 0.05, 0.15))
    first = piece.start - inputs.start
    live = sections.live[:, first : first + len(piece)].copy()
    kept = traveltime(TOP_TAPER * top_time(plan), plan.migration.v0, plan.offsets)
    live[..., 0] = np.maximum(live[..., 0], kept[:, None])
    for name in cubes.sizes(number):
        cubes.file(name, number).touch()
    _write(cubes.file("spectra", number), 0, spectra)
    _write(cubes.file("live", number), 0, live.transpose(1, 0, 2))
    work = partial(_write_velocities, cubes, number, first, spectra, live)
    run_chunks(work, plan.velocity.size, _VELOCITIES_PER_CHUNK, stage(progress, 0.15, 1))


def _read_sections(flow: Flow, cubes: Cubes, inputs: range, progress: Progress) -> OffsetSections:
    plan, index = cubes.plan, flow.survey.index
    shape = len(plan.offsets), len(inputs)
    sections = OffsetSections(
        np.zeros((*shape, plan.time.size), np.float32), np.full((*shape, 2), np.nan)
    )
    # A rough rise of velocity will do for the small step from a trace's offset to its class's.
    vmin, vmax, highest = plan.migration.vmin, plan.migration.vmax, plan.migration.highest
    velocity = np.linspace(0.85 * vmin + 0.15 * vmax, 0.25 * vmin + 0.75 * vmax, plan.time.size)

    def read(part: slice) -> None:
        for column, place in list(enumerate(inputs))[part]:
            cdp = index.nearest(plan.cdps[place])
            if abs(cdp - plan.cdps[place]) <= index.step / 2:
                gather = flow.gather(cdp)
                gather = replace(gather, samples=gather.samples / np.float32(cubes.scale))
                binned = bin_gather(gather, plan.offsets, velocity, plan.time, highest)
                sections.samples[:, column], sections.live[:, column] = binned

    run_chunks(read, len(inputs), 16, progress)
    fill_holes(sections)
    from_end = np.minimum(np.array(inputs), len(plan.cdps) - 1 - np.array(inputs))
    sections.samples[:] *= np.minimum((from_end + 1) / _EDGE_TAPER, 1).astype(np.float32)[:, None]
    return sections


def _write_velocities(
    cubes: Cubes, number: int, first: int, spectra: ComplexSamples, live: Floats, rows: slice
) -> None:
    """Write these `rows` of velocity in every cube, for the midpoints of piece `number`."""
    plan, time, piece = cubes.plan, cubes.plan.time, cubes.plan.pieces[number]
    gathers, scan = ImageGathers(plan, len(piece)), plan.migration.scan
    planes = {name: gathers.flat.new_output() for name in ("stack", UNBIASED, *cubes.measures)}
    for row, velocity in list(enumerate(plan.velocity.values))[rows]:
        gathers.continue_to(velocity, spectra, live, first)
        for start in range(0, len(piece), _MIDPOINTS_IN_CACHE):
            part = slice(start, start + _MIDPOINTS_IN_CACHE)
            flat = gathers.flat.select(part)
            sum_gathers(flat, planes["stack"][part])
            planes[UNBIASED][part] = unbiased_of(flat)
            for name in cubes.measures:
                planes[name][part, : time.size] = MEASURES[name].compute(flat, scan)[:, : time.size]
        for name, plane in planes.items():
            _write(cubes.file(name, number), row * len(piece), plane[:, : time.size])


def _write(path: Path, first: int, rows: NDArray[Any]) -> None:
    with path.open("r+b") as file:
        file.seek(first * rows[0].nbytes)
        file.write(np.ascontiguousarray(rows).view(np.uint8).data)
