"""Run a command on each line of a survey, skipping those that are finished."""

import hashlib
import json
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from moveout.cli import report
from moveout.errors import InputError

_LINE = "{line}"
_TABLES = ("picks", "guide", "remove_nmo")
# These do not change a result.
_ASIDE = ("files", "file", "output", "scheduler", "force", *_TABLES)


def add_lines(parser: ArgumentParser, output: str, about: str) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="seismic files, or projects")
    about += "; for many lines, a folder"
    add("-o", "--output", type=Path, required=True, metavar=output, help=about)
    add = parser.add_argument_group(
        "for whole surveys", f"In -o and in the names of picks, {_LINE} is each line's name."
    ).add_argument
    add("--force", action="store_true", help="do finished lines again")
    add("--scheduler", metavar="ADDRESS", help="spread the work over this Dask cluster")


def run_lines(arguments: Namespace, work: Callable[[Namespace], None], suffix: str) -> None:
    """`suffix` is that of one line's output, and empty if that is a folder."""
    files, output = arguments.files, arguments.output
    if repeated := [name for name, count in Counter(f.stem for f in files).items() if count > 1]:
        cause = f"Two lines are called {repeated[0]}, so their outputs would be too."
        raise InputError(cause, "Rename one, or run them apart.")
    if len(files) > 1 and _LINE not in str(output) and output.suffix and not output.is_dir():
        cause = "There are many lines, and this names one file."
        raise InputError(cause, f"Give a folder, or a name with {_LINE} in it.", output)
    with _cluster(arguments.scheduler):
        if _LINE in str(output):
            _run_all(arguments, work, output)
        elif len(files) > 1 or (suffix and output.is_dir()):
            _run_all(arguments, work, output / f"{_LINE}{suffix}")
        else:
            arguments.file = files[0]  # An error with no file of its own names this one.
            work(_for_line(arguments, files[0], output))


def _cluster(address: str | None) -> AbstractContextManager[None]:
    if address is None:
        return nullcontext()
    from moveout.workflows.cluster import spreading

    return spreading(address, report.note)


def _run_all(arguments: Namespace, work: Callable[[Namespace], None], pattern: Path) -> None:
    """A line that is refused does not stop the others."""
    from moveout.io.output import make_folder, refuse_overwriting, write_lines
    from moveout.workflows.cluster import ClusterError

    refused = []
    for number, file in enumerate(arguments.files, 1):
        own = _for_line(arguments, file, pattern)
        receipt = own.output.with_name(f".{own.output.name}.done")
        title = f"Line {number} of {len(arguments.files)}: {file}"
        try:
            refuse_overwriting(own.output, arguments.files)
            recipe = _recipe(own)
            if not arguments.force and _is_finished(receipt, recipe, own.output):
                report.note(f"{title} is already finished")
                continue
            report.note(title)
            make_folder(own.output.parent)
            before = _states(own.output)
            work(own)
            made = {n: state for n, state in _states(own.output).items() if state != before.get(n)}
            write_lines(receipt, [json.dumps({"recipe": recipe, "files": made})])
        except ClusterError:
            raise
        except InputError as error:
            error.path = error.path or file
            report.note(str(error))
            refused.append(file.name)
    if refused:
        cause = f"{len(refused)} of {len(arguments.files)} lines failed: {', '.join(refused)}."
        raise InputError(cause, "Mend them and run again: the others will be skipped.")


def _for_line(arguments: Namespace, file: Path, output: Path) -> Namespace:
    paths = {"output": output, **{name: getattr(arguments, name, None) for name in _TABLES}}
    own = {name: Path(str(p).replace(_LINE, file.stem)) for name, p in paths.items() if p}
    for name in _TABLES:
        if name in own and own[name].is_dir():  # As 'moveout pick' fills one.
            own[name] /= f"{file.stem}.csv"
    return Namespace(**vars(arguments) | own | {"file": file})


def _recipe(own: Namespace) -> str:
    """A digest of the options, and of the state of every input."""
    from moveout.project.store import Project, is_project

    inputs = {name: getattr(own, name, None) for name in ("file", *_TABLES)}
    if is_project(own.file):
        inputs["survey"] = Project(own.file).saved.source.path
    options = sorted((name, value) for name, value in vars(own).items() if name not in _ASIDE)
    states = {name: _states(path) for name, path in inputs.items() if path}
    return hashlib.sha256(repr((version("moveout"), options, states)).encode()).hexdigest()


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
