"""The demo line as a file, which a project can point to like any other."""

from pathlib import Path

from moveout.deblending.settings import ScheduleSettings
from moveout.io.seismic.segy_writer import new_headers, write_segy
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.synthetic.demo import OFFSETS, model_demo_line
from moveout.workflows.blending import BlendingTrial, blend_trial

# A changed model needs a new name: users' projects point to the old file.
_NAME, _SHOTS, _BLENDED = "demo-line-1.sgy", "demo-shots-1.sgy", "demo-blended-1.sgy"


def write_demo_line(path: Path, progress: Progress = silent, as_shots: bool = False) -> None:
    line = model_demo_line(progress, as_shots)
    headers = new_headers(len(line.samples), line.time, **line.headers)
    write_segy(path, line.time, [(headers, line.samples)], line.description, fold=len(OFFSETS))


def demo_line_in(folder: Path, progress: Progress = silent) -> Path:
    """The demo line in `folder`, modelled first if it is not there yet."""
    path = folder / _NAME
    if not path.is_file():
        write_demo_line(path, progress)
    return path


def write_blended_demo(folder: Path, path: Path, progress: Progress = silent) -> BlendingTrial:
    """Three shots to a record. The shots themselves are kept in `folder`."""
    if not (shots := folder / _SHOTS).is_file():
        write_demo_line(shots, stage(progress, 0, 0.8), as_shots=True)
    how = ScheduleSettings(shots=3, dither=1.0)
    return blend_trial(shots, ReadOptions(), how, path, stage(progress, 0.8, 1))


def blended_demo_in(folder: Path, progress: Progress = silent) -> BlendingTrial:
    return write_blended_demo(folder, folder / _BLENDED, progress)
