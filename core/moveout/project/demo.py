"""The demo line as a file, which a project can point to like any other."""

from pathlib import Path

from moveout.formats.segy_writer import new_headers, write_segy
from moveout.parallel import Progress, silent
from moveout.synthetic.demo import OFFSETS, model_demo_line

# A changed model needs a new name: users' projects point to the old file.
_NAME = "demo-line-1.sgy"


def write_demo_line(path: Path, progress: Progress = silent) -> None:
    line = model_demo_line(progress)
    headers = new_headers(len(line.samples), line.time, **line.headers)
    write_segy(path, line.time, [(headers, line.samples)], line.description, fold=len(OFFSETS))


def demo_line_in(folder: Path, progress: Progress = silent) -> Path:
    """The demo line in `folder`, modelled first if it is not there yet."""
    path = folder / _NAME
    if not path.is_file():
        write_demo_line(path, progress)
    return path
