"""Read and write a project file."""

import json
import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from moveout.data.survey import ReadOptions
from moveout.display.settings import Display
from moveout.errors import InputError, unreadable, unwritable
from moveout.formats.output import whole_file
from moveout.picking.function import Pick, VelocityFunction
from moveout.picking.pick_set import PickSet
from moveout.project import schema
from moveout.project.contents import Contents, Source
from moveout.project.encoding import from_json, to_json
from moveout.spectra.conditioning import Conditioning
from moveout.spectra.parameters import Scan

SUFFIX = ".moveout"
_SQLITE_MAGIC = b"SQLite format 3\0"
_STACKING = 1


def is_project(path: Path) -> bool:
    """Whether `path` is meant as a project, by its name or its first bytes."""
    try:
        return path.suffix.lower() == SUFFIX or _starts_as_sqlite(path)
    except OSError:
        return False


class Project:
    """An open project file. `saved` is what it holds, and `view` where the user left off."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            if not _starts_as_sqlite(path):
                raise _not_a_project(path)
        except OSError as error:
            raise unreadable(path, error) from error
        try:
            with _connect(self.path) as database:
                _check_format(database, path)
                schema.migrate(database)
                self.saved, self.view = _read(database, self.path.parent)
        except (sqlite3.Error, ValueError, LookupError, TypeError, AttributeError) as error:
            if isinstance(error, InputError) and error.path:
                raise
            raise InputError(
                f"The project cannot be read ({getattr(error, 'cause', error)}).",
                "If another program has it open, close that; otherwise open a backup copy.",
                path,
            ) from error

    @classmethod
    def create(cls, path: Path, contents: Contents, view: Mapping[str, Any]) -> "Project":
        """Write a new project. One that was at `path` is replaced only once this one is whole."""
        with (
            whole_file(path, [contents.source.path]) as scratch,
            _writing(scratch, path) as database,
        ):
            schema.migrate(database)
            _write(database, path.absolute().parent, None, contents)
            _set(database, "view", json.dumps(view))
        return cls(path)

    def save(self, contents: Contents) -> None:
        """Commit what differs from `saved`, so a save that failed is made good by the next."""
        if contents != self.saved:
            with _writing(self.path, self.path) as database:
                _write(database, self.path.parent, self.saved, contents)
            self.saved = contents

    def save_view(self, view: Mapping[str, Any]) -> None:
        if view != self.view:
            with _writing(self.path, self.path) as database:
                _set(database, "view", json.dumps(view))
            self.view = dict(view)


def _starts_as_sqlite(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC


def _not_a_project(path: Path) -> InputError:
    return InputError(
        "This is not a Moveout project.", "Choose a project that Moveout saved.", path
    )


@contextmanager
def _connect(path: Path) -> Iterator[sqlite3.Connection]:
    # A connection for each transaction: one held open would go on writing to a deleted file.
    address = f"{path.absolute().as_uri()}?mode=rw"
    with closing(sqlite3.connect(address, timeout=1, uri=True)) as database, database:
        yield database


@contextmanager
def _writing(path: Path, name: Path) -> Iterator[sqlite3.Connection]:
    try:
        with _connect(path) as database:
            yield database
    except sqlite3.Error as error:
        raise unwritable(name, error) from error


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
        raise _not_a_project(path)
    if (version := schema.format_version(database)) > schema.FORMAT_VERSION:
        raise InputError(
            f"The project has format {version}; this Moveout reads up to {schema.FORMAT_VERSION}.",
            "Open it with a newer Moveout.",
            path,
        )


def _read(database: sqlite3.Connection, folder: Path) -> tuple[Contents, dict[str, Any]]:
    relative, absolute, fingerprint, options = database.execute(
        "SELECT relative_path, absolute_path, fingerprint, options FROM sources WHERE role = ?",
        ("survey",),
    ).fetchone()
    # The relative path follows a folder moved whole, the absolute one a project moved alone.
    places = [(folder / relative).resolve(), Path(absolute)]
    path = next((place for place in places if os.path.isfile(place)), places[0])  # noqa: PTH113
    settings = dict(database.execute("SELECT name, value FROM settings"))
    picks = defaultdict(list)
    for cdp, time, velocity in database.execute(
        "SELECT cdp, time_s, velocity_mps FROM picks WHERE pick_set = ?", (_STACKING,)
    ):
        picks[cdp].append(Pick(time, velocity))
    contents = Contents(
        Source(path, fingerprint, from_json(ReadOptions, options)),
        from_json(Conditioning, settings["conditioning"]),
        from_json(Scan, settings["scan"]),
        from_json(Display, settings["display"]),
        PickSet({cdp: VelocityFunction(found) for cdp, found in picks.items()}),
    )
    return contents, dict(json.loads(settings["view"]))


def _write(database: sqlite3.Connection, folder: Path, old: Contents | None, new: Contents) -> None:
    source = new.source
    if old is None or old.source != source:
        path = source.path.resolve()
        database.execute(
            "INSERT OR REPLACE INTO sources VALUES ('survey', ?, ?, ?, ?)",
            (_relative(path, folder), str(path), source.fingerprint, to_json(source.options)),
        )
    for name in ("conditioning", "scan", "display"):
        if old is None or getattr(old, name) != getattr(new, name):
            _set(database, name, to_json(getattr(new, name)))
    for cdp, function in new.picks.differing_from(old.picks if old else PickSet()).items():
        database.execute("DELETE FROM picks WHERE pick_set = ? AND cdp = ?", (_STACKING, cdp))
        database.executemany(
            "INSERT INTO picks VALUES (?, ?, ?, ?)",
            [(_STACKING, cdp, pick.time, pick.velocity) for pick in function],
        )


def _set(database: sqlite3.Connection, name: str, value: str) -> None:
    database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, value))


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()
