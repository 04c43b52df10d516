"""Run a velocity continuation, a piece of the line at a time."""

import shutil
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import get_ident
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats
from moveout.errors import InputError, unwritable
from moveout.migration.binning import OffsetSections, bin_gather, fill_holes
from moveout.migration.continuation import ImageGathers
from moveout.migration.cubes import LIVE, SECTIONS, STACK, UNBIASED, Cubes, packing_of
from moveout.migration.location import estimate_settings
from moveout.migration.plan import MigrationPlan
from moveout.migration.transform import TOP_TAPER, top_time, transform_sections
from moveout.nmo import traveltime
from moveout.preprocess import Flow
from moveout.runtime import Progress, map_pieces, run_chunks, silent, stage
from moveout.runtime.parallel import cluster
from moveout.spectra import MEASURES, SEMBLANCE
from moveout.spectra.coherence import sum_gathers
from moveout.spectra.unbiased import unbiased_of

_EDGE_TAPER = 4  # Midpoints tapered at each end of the line, which would otherwise diffract.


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
    for name in cubes.sizes(number):
        cubes.file(name, number).touch()
    live = _write_sections(flow, cubes, number, stage(progress, 0, 0.1))
    spectra = transform_sections(plan, partial(cubes.section, number), stage(progress, 0.1, 0.3))
    first, gathers = piece.start - plan.with_margins(piece).start, dict[int, ImageGathers]()

    def work(rows: slice) -> None:
        if get_ident() not in gathers:
            gathers[get_ident()] = ImageGathers(plan, spectra, live, first)
        _write_velocity(cubes, number, gathers[get_ident()], rows.start)

    run_chunks(work, plan.velocity.size, 1, stage(progress, 0.3, 1), plan.velocities_at_once)


def _write_sections(flow: Flow, cubes: Cubes, number: int, progress: Progress) -> Floats:
    """Gives the first and last live time [midpoint, offset] of the piece itself."""
    plan, piece = cubes.plan, cubes.plan.pieces[number]
    inputs = plan.with_margins(piece)
    sections = _read_sections(flow, cubes, inputs, progress)
    for n, section in enumerate(sections.samples):
        rows = packing_of(SECTIONS).packed(section, plan.time.size)
        _write(cubes.file(SECTIONS, number), n * len(inputs), rows)
    live = sections.live[:, piece.start - inputs.start :][:, : len(piece)].transpose(1, 0, 2).copy()
    kept = traveltime(TOP_TAPER * top_time(plan), plan.migration.v0, plan.offsets)
    live[..., 0] = np.maximum(live[..., 0], kept)
    _write(cubes.file(LIVE, number), 0, live)
    return live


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


def _write_velocity(cubes: Cubes, number: int, gathers: ImageGathers, row: int) -> None:
    """Write this `row` of velocity in every cube, for the midpoints of piece `number`."""
    plan, scan, parts = cubes.plan, cubes.plan.migration.scan, gathers.parts
    gathers.continue_to(plan.velocity.values[row])
    packed: dict[int, dict[str, NDArray[np.uint8]]] = {}

    def measure(which: slice) -> None:
        sum_gathers(flat := gathers.summable(parts[which.start]))
        unbiased, starts = unbiased_of(flat), np.arange(0, len(flat.padded), plan.group)
        means = np.array([unbiased[first : first + plan.group].mean(axis=0) for first in starts])
        planes = {name: MEASURES[name].compute(flat, scan) for name in cubes.measures}
        planes |= {STACK: flat.stack, UNBIASED: means}
        size = plan.time.size
        packed[which.start] = {n: packing_of(n).packed(each, size) for n, each in planes.items()}

    run_chunks(measure, len(parts), 1)
    for name in packed[0]:
        rows = np.concatenate([packed[part][name] for part in range(len(parts))])
        _write(cubes.file(name, number), row * len(rows), rows)


def _write(path: Path, first: int, rows: NDArray[Any]) -> None:
    with path.open("r+b") as file:
        file.seek(first * rows[0].nbytes)
        file.write(np.ascontiguousarray(rows).view(np.uint8).data)
