"""Outputs that appear whole or not at all, and never replace an input."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from moveout.errors import InputError, unwritable

_ACCESS_LIST = "system.posix_acl_access"


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise InputError(
                    "This file is in use as an input, and inputs are never written to.",
                    "Choose another name.",
                    path,
                )


@contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch path, which becomes `path` if the block ends without an error.

    A file that it replaces hands on its permissions.
    """
    refuse_overwriting(path, inputs)
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".moveout-{secrets.token_hex(4)}.part"
    try:
        if target.exists() and not target.is_file():
            raise InputError("This is a folder or a device.", "Give the name of a file.", path)
        scratch.touch(0o600 if target.exists() else 0o666, exist_ok=False)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        _copy_permissions(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_lines(path: Path, lines: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    with whole_file(path, inputs) as scratch:
        scratch.write_bytes("".join(f"{line}\n" for line in lines).encode())


def make_folder(path: Path, names: Iterable[str] = (), inputs: Sequence[Path] = ()) -> None:
    """For files of these `names`, none of which may be an input."""
    for name in names:
        refuse_overwriting(path / name, inputs)
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before the work is done, what could not be saved after it."""
    refuse_overwriting(path, inputs)
    nearest = next(folder for folder in path.absolute().parents if os.path.lexists(folder))
    if not (os.access(f"{path}/.", os.W_OK) or os.access(f"{nearest}/.", os.W_OK)):
        raise unwritable(path, OSError("its folder cannot be written to"))


@contextmanager
def scratch_folder(parent: Path | None, prefix: str) -> Iterator[Path]:
    """A folder that is deleted afterwards, in `parent` or else among the system's own."""
    if parent:
        make_folder(parent)
    try:
        scratch = TemporaryDirectory(prefix=prefix, dir=parent)
    except OSError as error:
        raise unwritable(parent or Path(gettempdir()), error) from error
    with scratch as name:
        yield Path(name).resolve()


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the user and the file system allow."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.chown(new, -1, old.stat().st_gid)
            os.chown(new, old.stat().st_uid, -1)
    with suppress(OSError):
        if sys.platform == "linux":
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))
    with suppress(OSError):
        shutil.copymode(old, new)
