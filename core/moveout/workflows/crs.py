"""The CRS stack of a line with its wavefront attributes, and the folder that holds them."""

import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from moveout.data import Datum, Survey
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.crs.stack import CrsRecipe, check_for_crs, stack_crs
from moveout.errors import InputError
from moveout.io.manifest import (
    FROM_PICKS,
    SPACING,
    SURFACE_VELOCITY,
    metres_per_cdp,
    read_manifest,
    remarked_number,
    write_manifest,
)
from moveout.io.seismic.output_headers import stated_datum
from moveout.io.seismic.reading import file_section, read_survey
from moveout.io.seismic.text_header import text_header
from moveout.runtime import Progress, cached_property, note, silent, stage
from moveout.runtime.cache import DiskCache
from moveout.settings import ReadOptions
from moveout.spectra import ScanSettings
from moveout.velocity.settings import PickSettings
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.pick import with_velocities
from moveout.workflows.picks import PicksSource
from moveout.workflows.results import Section, SectionFolder
from moveout.workflows.workflow import workflow

_MANIFEST, _CACHED = "crs.json", "crs.npz"
_TITLES = {
    Attribute.STACK: "CRS stack",
    Attribute.COHERENCE: "CRS coherence, from 0 to 1",
    Attribute.ANGLE: "Emergence angle in degrees, positive where time grows with CDP",
    Attribute.RNIP: "Radius of the NIP wave in m",
    Attribute.KN: "Curvature of the normal wave, 1/R_N, in 1/m",
}
_UNITS = {"coherence": "Coherence", "angle": "°", "rnip": "m", "kn": "1/m"}


@dataclass(frozen=True, eq=False, repr=False)
class CrsStack(SectionFolder):
    """The `stack`, its `coherence`, the emergence `angle` (°), `rnip` (m) and `kn` (1/m)."""

    names = tuple(map(str, Attribute))
    other_files = (_MANIFEST,)

    sections: CrsSections
    survey: Survey
    remarks: Sequence[str] = ()
    inputs: Sequence[Path] = ()
    datum: Datum = field(default_factory=Datum)

    @cached_property
    def on_datum(self) -> CrsSections:
        """`sections` are on the floating datum, and these on that of the outputs."""
        if self.datum.flat is None or self.datum.shifts is None:
            return self.sections
        return self.sections.lowered(self.datum.shifts, self.datum.flat.velocity)

    def _section(self, name: str) -> Section:
        sections, attribute = self.on_datum, Attribute(name)
        remarks = [
            f"{SURFACE_VELOCITY}: {sections.v0:.9g} {FROM_PICKS * sections.v0_from_picks}",
            *self.remarks,
            f"{SPACING}: {sections.metres:.9g}",
        ]
        title, samples, unit = _TITLES[attribute], sections.values[attribute], _UNITS.get(name, "")
        return Section(
            title, samples, self.survey, unit, remarks, self.inputs, reference=self.datum
        )

    def _write_other_files(self, folder: Path) -> None:
        facts = {name: getattr(self.sections, name) for name in ("v0", "v0_from_picks", "metres")}
        write_manifest(folder / _MANIFEST, facts, ["angle.sgy"])


@workflow("Stacking", CrsSettings, ScanSettings, PickSettings, *LINE_OPTIONS)
def crs_stack(
    survey: LineSource,
    picks: PicksSource | None = None,
    *,
    progress: Progress = silent,
    **options: Any,
) -> CrsStack:
    """The search is guided by the stacking `picks`, or a project's, or else automatic ones."""
    line = open_line(survey, options, stage(progress, 0, 0.1), check_for_crs, picks=picks)
    line = line.changed(crs=line.state.crs.with_options(options))
    line = with_velocities(line, picks, options, stage(progress, 0.1, 0.15))
    recipe = CrsRecipe(line.flow, line.picks, line.state.scan, line.state.crs)
    if line.state.crs.v0 is None:
        note(f"Near-surface velocity, from the picks: {recipe.v0:g} m/s")
    if cached := cached_crs(line):
        return cached
    sections = stack_crs(recipe, stage(progress, 0.15, 1))
    if line.disk_cache:
        _keep(line.disk_cache, crs_key(line), sections)
    return _result(line, sections)


def crs_key(line: Line) -> str:
    state = line.state
    field = state.picks.field
    guide = [row[:3] for row in state.picks.to_plain()]
    guide += [(cdp, field[cdp].step, zlib.crc32(field[cdp].data)) for cdp in field.cdps]
    return line.key_for(state.crs, state.scan.window, state.scan.stretch_mute, guide)


def cached_crs(line: Line) -> CrsStack | None:
    """That of the line as it stands, if it has been made."""
    if not line.disk_cache:
        return None
    try:
        with np.load(line.disk_cache.entry(crs_key(line)) / _CACHED) as stored:
            metres, v0, from_picks = stored["numbers"].tolist()
            values = {name: stored[name] for name in Attribute}
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        return None
    cdps, time = line.survey.cdps, line.survey.time
    return _result(line, CrsSections(cdps, metres, time, v0, values, bool(from_picks)))


def read_crs(folder: Path, options: ReadOptions, v0: float | None) -> CrsStack:
    """`v0` serves only if the folder does not state its own."""
    paths = {name: folder / f"{name}.sgy" for name in Attribute}
    if lacking := [path.name for path in paths.values() if not path.is_file()]:
        remedy = "Give a folder that 'moveout crs' wrote."
        raise InputError(f"There is no {lacking[0]} in it.", remedy, folder)
    files = {
        name: read_survey(path, replace(options, section=True)) for name, path in paths.items()
    }
    stack, angle = files[Attribute.STACK], paths[Attribute.ANGLE]
    for file in files.values():
        if file.time != stack.time or not np.array_equal(file.cdps, stack.cdps):
            remedy = "Give sections from one run."
            raise InputError("Its CDPs or times are not those of stack.sgy.", remedy, file.path)
    facts = read_manifest(folder / _MANIFEST) or {
        "v0": remarked_number(angle, SURFACE_VELOCITY),
        "v0_from_picks": FROM_PICKS in text_header(angle),
    }
    if not (v0 := facts["v0"] or v0):
        raise InputError("It does not state its near-surface velocity.", "Give --v0.", angle)
    values = {name: file_section(file) for name, file in files.items()}
    metres = metres_per_cdp(stack, facts.get("metres"))
    sections = CrsSections(stack.cdps, metres, stack.time, v0, values, facts["v0_from_picks"])
    return CrsStack(sections, stack, inputs=[*paths.values()], datum=stated_datum(stack))


def _result(line: Line, sections: CrsSections) -> CrsStack:
    remarks = [replace(line.state.crs, v0=None).describe(), line.flow.remark]
    return CrsStack(sections, line.survey, remarks, line.protected, line.datum)


def _keep(cache: DiskCache, key: str, sections: CrsSections) -> None:
    """A failure costs only the time to stack again."""
    numbers = np.array([sections.metres, sections.v0, sections.v0_from_picks])
    arrays: dict[str, Any] = {str(name): values for name, values in sections.values.items()}
    with suppress(InputError), cache.filling(key) as folder:
        np.savez(folder / _CACHED, numbers=numbers, **arrays)
