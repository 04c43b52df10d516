"""The CRS stack and its attributes as a folder of files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import Survey
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.errors import InputError
from moveout.io.output import make_folder
from moveout.io.seismic.reading import read_survey
from moveout.io.seismic.section import file_section
from moveout.io.seismic.text_header import text_header
from moveout.preprocess.flow import Flow
from moveout.settings import ReadOptions
from moveout.workflows.section_files import cdp_metres, stated, write_section

CRS_FILES = [f"{name}.sgy" for name in Attribute]
_V0, _FROM_PICKS = "Near-surface velocity in m/s", "from the picks"
_TITLES = {
    Attribute.STACK: "CRS stack",
    Attribute.COHERENCE: "CRS coherence, from 0 to 1",
    Attribute.ANGLE: "Emergence angle in degrees, positive where time grows with CDP",
    Attribute.RNIP: "Radius of the NIP wave in m",
    Attribute.KN: "Curvature of the normal wave, 1/R_N, in 1/m",
}


def write_crs(sections: CrsSections, flow: Flow, inputs: Sequence[Path], folder: Path) -> None:
    make_folder(folder, CRS_FILES, inputs)
    about = [
        f"{_V0}: {sections.v0:.9g} {_FROM_PICKS * sections.v0_from_picks}",
        flow.remark,
    ]
    for name, values in sections.values.items():
        text = [_TITLES[name], *about]
        write_section(folder / f"{name}.sgy", flow.survey, values, text, sections.metres, inputs)


def read_crs(folder: Path, options: ReadOptions, v0: float | None) -> tuple[CrsSections, Survey]:
    """With its stack's survey. `v0` serves only if the files do not state theirs."""
    if lacking := [name for name in CRS_FILES if not (folder / name).is_file()]:
        raise InputError(
            f"There is no {lacking[0]} in it.", "Give a folder that 'moveout crs' wrote.", folder
        )
    options = replace(options, section=True)
    files = {name: read_survey(folder / f"{name}.sgy", options) for name in Attribute}
    stack = files[Attribute.STACK]
    for file in files.values():
        if file.time != stack.time or not np.array_equal(file.cdps, stack.cdps):
            remedy = "Give sections from one run."
            raise InputError("Its CDPs or times are not those of stack.sgy.", remedy, file.path)
    angle = files[Attribute.ANGLE].path
    if not (v0 := stated(angle, _V0) or v0):
        raise InputError("It does not state its near-surface velocity.", "Give --v0.", angle)
    values = {name: file_section(file) for name, file in files.items()}
    estimated = _FROM_PICKS in text_header(angle)
    return CrsSections(stack.cdps, cdp_metres(stack), stack.time, v0, values, estimated), stack
