"""Two depth models side by side."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.errors import InputError
from moveout.io.seismic.depth_section import read_depth_section
from moveout.runtime import Progress, stage
from moveout.settings import ReadOptions
from moveout.workflows.comparison.result import Comparison
from moveout.workflows.comparison.sides import (
    Reflectors,
    Sections,
    Side,
)
from moveout.workflows.crs import cached_crs
from moveout.workflows.depth import migrate_to_depth, velocity_file
from moveout.workflows.line import Line
from moveout.workflows.results import Section
from moveout.workflows.stack import stack_section
from moveout.workflows.tomography import VelocityModel


def compare_models(
    line: Line, names: Iterable[str], models: Iterable[Any], progress: Progress
) -> Comparison:
    """Each gets a depth image, of the CRS stack or else of the CMP stack, if there is either."""
    line, stack = line.on_floating_datum, None
    if crs := cached_crs(line):
        stack = crs["stack"]
    elif line.state.picks.cdps:
        stack = stack_section(line, stage(progress, 0, 0.2))
    found = []
    for number, model in enumerate(models):
        sections = _model_sections(line, model)
        if stack:
            part = stage(progress, 0.2 + 0.4 * number, 0.6 + 0.4 * number)
            image = migrate_to_depth(stack, model, progress=part)
            sections = {"image": image, **sections}
        found.append(sections)
    axes = (each["velocity"].depth_axis for each in found)
    depth = min(filter(None, axes), key=lambda axis: axis.end)
    first, second = (_side(*pair, depth) for pair in zip(names, found, strict=True))
    return Comparison(first, second)


def _model_sections(line: Line, model: VelocityModel | Path) -> dict[str, Section]:
    if isinstance(model, VelocityModel):
        sections = {name: model[name] for name in model.names}
    else:
        paths = (velocity_file(model).with_stem(name) for name in VelocityModel.names)
        sections = {path.stem: _read_section(path) for path in paths if path.is_file()}
    if not np.array_equal(sections["velocity"].cdp, line.survey.cdps):
        raise InputError(
            "A depth model's CDPs are not the line's.", "Give two models of this line."
        )
    return sections


def _read_section(path: Path) -> Section:
    read = read_depth_section(path, ReadOptions())
    unit, size = ("m/s", read.survey.metres) if path.stem == "velocity" else (path.stem, 1)
    samples = read.samples * np.float32(size)
    return Section(path.stem.capitalize(), samples, read.survey, unit, (), [path], read.depth)


def _side(name: str, sections: dict[str, Section], depth: Axis) -> Side:
    """On the `depth` axis of both sides. It is judged wherever its rays pass."""
    on_axis: Sections = {key: partial(_on_axis, each, depth) for key, each in sections.items()}
    velocity = on_axis["velocity"]()
    covered = (on_axis["coverage"]() if "coverage" in on_axis else velocity).samples >= 1
    places, rows = np.nonzero(covered if covered.any() else ~covered)

    def velocity_at(cdps: Floats, depths: Floats) -> Floats:
        cells = np.searchsorted(velocity.cdp, cdps), np.rint(depths / depth.step).astype(int)
        return np.asarray(velocity.samples[cells], np.float64)

    where = velocity.cdp[places].astype(np.float64), depth.values[rows]
    reflectors = Reflectors(*where, velocity_at(*where), np.full(len(rows), np.nan))
    figures = {"velocity": float(reflectors.velocities.mean()), "covered": float(covered.mean())}
    return Side(name, on_axis, figures, reflectors, velocity_at)


def _on_axis(section: Section, depth: Axis) -> Section:
    if (own := section.depth_axis) is None or own == depth:
        return section
    rows = [np.interp(depth.values, own.values, trace) for trace in section.samples]
    samples: Samples = np.array(rows, np.float32)
    return replace(section, samples=samples, depth_axis=depth)
