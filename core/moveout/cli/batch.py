"""Run a command on each line of a survey, skipping those that are finished."""

import hashlib
import json
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from moveout.errors import InputError
from moveout.runtime import note
from moveout.runtime.cluster import ClusterError

_LINE = "{line}"
_TABLES = ("picks", "guide", "remove_nmo", "horizons")


def add_lines(parser: ArgumentParser, output: str, about: str) -> None:
    add = parser.add_argument
    add(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="Seismic files, folders of shots, or projects.",
    )
    about += "; for many lines, a folder."
    add("-o", "--output", type=Path, required=True, metavar=output, help=about)
    add = parser.add_argument_group(
        "for whole surveys",
        f"In -o and in the names of picks and statics, {_LINE} is each line's name.",
    ).add_argument
    add("--force", action="store_true", help="Do finished lines again.")
    add("--scheduler", metavar="ADDRESS", help="Spread the work over this Dask cluster.")


def run_lines(
    work: Callable[..., None],
    suffix: str,
    files: Sequence[Path],
    output: Path,
    force: bool,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Call `work(file, output, **options)`. `suffix` is an output's, and empty for a folder."""
    from moveout.workflows.opening import on_cluster

    if repeated := [name for name, count in Counter(f.stem for f in files).items() if count > 1]:
        cause = f"Two lines are called {repeated[0]}, so their outputs would be too."
        raise InputError(cause, "Rename one, or run them apart.")
    if len(files) > 1 and _LINE not in str(output) and output.suffix and not output.is_dir():
        cause = "There are many lines, and this names one file."
        raise InputError(cause, f"Give a folder, or a name with {_LINE} in it.", output)
    if _LINE not in str(output) and (len(files) > 1 or (suffix and output.is_dir())):
        output /= f"{_LINE}{suffix}"
    with on_cluster(scheduler) if scheduler else nullcontext():
        if _LINE in str(output):
            _run_all(work, files, output, force, options)
            return
        try:
            work(files[0], output, **_for_line(options, files[0]))
        except InputError as error:
            error.path = error.path or files[0]
            raise


def _run_all(
    work: Callable[..., None],
    files: Sequence[Path],
    pattern: Path,
    force: bool,
    options: Mapping[str, Any],
) -> None:
    """A line that is refused does not stop the others."""
    from moveout.io.output import make_folder, refuse_overwriting, write_lines

    refused = []
    for number, file in enumerate(files, 1):
        own, output = _for_line(options, file), Path(str(pattern).replace(_LINE, file.stem))
        receipt = output.with_name(f".{output.name}.done")
        title = f"Line {number} of {len(files)}: {file}"
        try:
            refuse_overwriting(output, files)
            recipe = _recipe(file, own)
            if not force and _is_finished(receipt, recipe, output):
                note(f"{title} is already finished")
                continue
            note(title)
            make_folder(output.parent)
            before = _states(output)
            work(file, output, **own)
            made = {n: state for n, state in _states(output).items() if state != before.get(n)}
            write_lines(receipt, [json.dumps({"recipe": recipe, "files": made})])
        except ClusterError:
            raise
        except InputError as error:
            error.path = error.path or file
            note(str(error))
            refused.append(file.name)
    if refused:
        cause = f"{len(refused)} of {len(files)} lines failed: {', '.join(refused)}."
        raise InputError(cause, "Mend them and run again: the others will be skipped.")


def _for_line(options: Mapping[str, Any], file: Path) -> dict[str, Any]:
    """The options that were given, with the names of this line's own picks."""
    own = {name: value for name, value in options.items() if value is not None}
    for name in _tables(own):
        path = Path(str(own[name]).replace(_LINE, file.stem))
        own[name] = path / f"{file.stem}.csv" if path.is_dir() else path  # As 'pick' fills one.
    return own


def _tables(options: Mapping[str, Any]) -> list[str]:
    """The options that name files."""
    from moveout.workflows.choosing import statics_file

    return [name for name in _TABLES if name in options] + ["statics"] * bool(statics_file(options))


def _recipe(file: Path, options: Mapping[str, Any]) -> str:
    """A digest of the options, and of the state of every input."""
    from moveout.project.store import Project, is_project

    inputs = {"file": file, **{name: options[name] for name in _tables(options)}}
    if is_project(file):
        inputs["survey"] = Project(file).saved.source.path
    others = sorted((name, value) for name, value in options.items() if name not in inputs)
    inputs |= {f"well {n}": path for n, path in enumerate(options.get("wells", ()))}
    states = {name: _states(path) for name, path in inputs.items()}
    return hashlib.sha256(repr((version("moveout"), others, states)).encode()).hexdigest()


def _is_finished(receipt: Path, recipe: str, output: Path) -> bool:
    """Whether what the same recipe made is still there, untouched."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        stored, now = json.loads(receipt.read_bytes()), _states(output)
        kept = [now.get(name) == state for name, state in stored["files"].items()]
        return bool(stored["recipe"] == recipe and kept and all(kept))
    return False


def _states(path: Path) -> dict[str, Any]:
    """The size and time of a file, or of those in a folder."""
    with suppress(OSError):
        files = sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]
        return {file.name: [file.stat().st_size, file.stat().st_mtime_ns] for file in files}
    return {}
