"""The demo line as a file, which a project can point to like any other."""

import weakref
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from moveout.deblending.settings import ScheduleSettings
from moveout.io.seismic.segy_writer import new_headers
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.synthetic.demo import OFFSETS, model_demo_line
from moveout.workflows.blending import BlendingTrial, blend_at_random, blend_trial
from moveout.workflows.results import PrestackTraces, in_blocks
from moveout.workflows.workflow import workflow

# A changed model needs a new name: users' projects point to the old file.
_NAME, _SHOTS, _BLENDED = "demo-line-1.sgy", "demo-shots-1.sgy", "demo-blended-1.sgy"


_BLENDING = ScheduleSettings(shots=3, dither=1.0)


@workflow("Modelling")
def demo_line(*, blended: bool = False, progress: Progress = silent) -> PrestackTraces:
    """The synthetic marine line, or if `blended`, its shots fired three to a record."""
    if not blended:
        return _modelled(progress, as_shots=False)
    scratch = TemporaryDirectory()
    _modelled(progress, as_shots=True).save(shots := Path(scratch.name, _SHOTS))
    records = blend_at_random(shots, ReadOptions(), _BLENDING)
    weakref.finalize(records, scratch.cleanup)
    return records


def demo_line_in(folder: Path, progress: Progress = silent) -> Path:
    """The demo line in `folder`, modelled first if it is not there yet."""
    path = folder / _NAME
    if not path.is_file():
        demo_line(progress=progress).save(path)
    return path


def blended_demo_in(folder: Path, progress: Progress = silent) -> BlendingTrial:
    """The shots themselves are kept in `folder` too, as the truth."""
    if not (shots := folder / _SHOTS).is_file():
        _modelled(stage(progress, 0, 0.8), as_shots=True).save(shots)
    return blend_trial(shots, ReadOptions(), _BLENDING, folder / _BLENDED, stage(progress, 0.8, 1))


def _modelled(progress: Progress, as_shots: bool) -> PrestackTraces:
    line = model_demo_line(progress, as_shots)
    count, layout = len(line.samples), {"fold": len(OFFSETS)}
    blocks = partial(in_blocks, new_headers(count, line.time, **line.headers), line.samples)
    return PrestackTraces("Demo line", count, line.time, blocks, line.description, layout)
