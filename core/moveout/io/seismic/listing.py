"""Which files of a folder are the records of a line, and the order that they go in."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from moveout.errors import InputError, unreadable
from moveout.io.seismic.text_header import is_text

_FIELD_SUFFIXES = ".dat", ".sg2", ".seg2", ".s2", ".segd", ".sgd", ".sed"
SEISMIC_SUFFIXES = *_FIELD_SUFFIXES, ".sgy", ".segy", ".seg", ".su"
HEAD_BYTES = 4096
_SEG2 = b"\x55\x3a", b"\x3a\x55"
_OWN_OUTPUT = "C 1 Moveout".encode("cp037")


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts 2 before 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def common_folder(paths: Iterable[Path]) -> tuple[Path, tuple[str, ...]]:
    """The folder that holds all these files and folders' records, and their names from there."""
    files: dict[Path, None] = {}
    for path in paths:
        whole = Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name
        members = [whole / name for name in records_in(path)] if path.is_dir() else [whole]
        files |= dict.fromkeys(members)
    if not files:
        raise InputError("No files were given.", "Give a folder, or the files of a line.")
    try:
        folder = Path(os.path.commonpath([file.parent for file in files]))
        names = [file.relative_to(folder).as_posix() for file in files]
    except ValueError:  # On several Windows drives.
        folder, names = next(iter(files)).parent, [file.as_posix() for file in files]
    return folder, tuple(sorted(names, key=natural_key))


def records_in(folder: Path) -> tuple[str, ...]:
    """In natural order. If it has none of its own, those of the folders directly in it."""
    try:
        entries = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
        files = _seismic([entry for entry in entries if not entry.is_dir()]) or [
            file for entry in entries if entry.is_dir() for file in _seismic([*entry.iterdir()])
        ]
    except OSError as error:
        raise unreadable(folder, error) from error
    if not files:
        remedy = "Choose a folder of SEG-2, SEG-D, SEG-Y or SU files, or name the files themselves."
        raise InputError("This folder holds no seismic records.", remedy, folder)
    return tuple(sorted((file.relative_to(folder).as_posix() for file in files), key=natural_key))


def _seismic(files: Sequence[Path]) -> list[Path]:
    """A damaged record is among them, to be named. A table, a photograph or a copy is not."""
    found, written = [], []
    for file in files:
        if file.name.startswith(".") or file.is_dir():
            continue
        head, suffix = b"", file.suffix.lower()
        with suppress(OSError):
            if file.is_file():
                with file.open("rb") as opened:
                    head = opened.read(HEAD_BYTES)
        by_name = suffix in SEISMIC_SUFFIXES or (bool(head) and re.fullmatch(r"(\.\d+)?", suffix))
        is_vague = suffix not in SEISMIC_SUFFIXES or suffix in (".dat", ".seg")  # May be a table.
        if head.startswith(_OWN_OUTPUT):
            written.append(file)
        elif (by_name or head.startswith(_SEG2)) and not (head and is_text(head) and is_vague):
            found.append(file)
    originals = {file.stem for file in found if file.suffix.lower() in _FIELD_SUFFIXES}
    return [
        file
        for file in found
        if file.suffix.lower() in _FIELD_SUFFIXES or file.stem not in originals
    ] or written
