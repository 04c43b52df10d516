"""The demo lines as files, which a project can point to like any other."""

import weakref
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from moveout.deblending.settings import ScheduleSettings
from moveout.errors import InputError
from moveout.io.seismic.segy_writer import new_headers
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.synthetic.demo import OFFSETS, DemoLine, model_demo_line
from moveout.synthetic.field import LAND, MARINE
from moveout.workflows.blending import BlendingTrial, blend_at_random, blend_trial
from moveout.workflows.demo_shots import ShotFolder
from moveout.workflows.results import PrestackTraces, in_blocks
from moveout.workflows.workflow import workflow

# A changed model needs a new name: users' projects point to the old file.
_SHOTS, _BLENDED = "demo-shots-1.sgy", "demo-blended-1.sgy"
_BLENDING = ScheduleSettings(shots=3, dither=1.0)


@workflow("Modelling")
def demo_line(
    *,
    blended: bool = False,
    land: bool = False,
    marine: bool = False,
    shots: bool = False,
    progress: Progress = silent,
) -> PrestackTraces | ShotFolder:
    """A clean synthetic line, or if `blended`, its shots fired three to a record.

    `land` gives raw shots with hills, statics, ground roll and bad traces. `marine` gives shots
    with strong multiples. `shots` gives a hammer survey, which is saved as a folder of SEG-2 files
    and station tables.
    """
    if blended + land + marine + shots > 1:
        raise InputError("More than one demo line was chosen.", "Give one of them.")
    if shots:
        return ShotFolder()
    if land or marine:
        field = LAND if land else MARINE
        return as_traces(field.model(progress), {"fold": field.channels, "shots": True})
    if not blended:
        return _modelled(progress, as_shots=False)
    scratch = TemporaryDirectory()
    _modelled(progress, as_shots=True).save(path := Path(scratch.name, _SHOTS))
    records = blend_at_random(path, ReadOptions(), _BLENDING)
    weakref.finalize(records, scratch.cleanup)
    return records


def demo_name(kind: str) -> str:
    """The name of the plain, land or marine demo's file, or of the shots' folder."""
    if kind == "shots":
        return "demo-hammer-1"
    return f"demo-{'line' if kind == 'plain' else kind}-1.sgy"


def demo_line_in(folder: Path, progress: Progress = silent, kind: str = "plain") -> Path:
    """That demo in `folder`, modelled first if it is not there yet."""
    path = folder / demo_name(kind)
    if not path.is_file():
        demo_line(land=kind == "land", marine=kind == "marine", progress=progress).save(path)
    return path


def demo_shots_in(folder: Path, progress: Progress = silent) -> Path:
    """The folder of the hammer survey, in `folder`. Its tables are written last."""
    if not ((path := folder / demo_name("shots")) / ShotFolder.TABLES[-1]).is_file():
        ShotFolder().save(path, progress=progress)
    return path


def blended_demo_in(folder: Path, progress: Progress = silent) -> BlendingTrial:
    """The shots themselves are kept in `folder` too, as the truth."""
    if not (shots := folder / _SHOTS).is_file():
        _modelled(stage(progress, 0, 0.8), as_shots=True).save(shots)
    return blend_trial(shots, ReadOptions(), _BLENDING, folder / _BLENDED, stage(progress, 0.8, 1))


def _modelled(progress: Progress, as_shots: bool) -> PrestackTraces:
    return as_traces(model_demo_line(progress, as_shots), {"fold": len(OFFSETS)})


def as_traces(line: DemoLine, layout: Mapping[str, Any]) -> PrestackTraces:
    count = len(line.samples)
    blocks = partial(in_blocks, new_headers(count, line.time, **line.headers), line.samples)
    return PrestackTraces("Demo line", count, line.time, blocks, line.description, layout)
