"""Open, create and save a project file."""

import errno
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from moveout.errors import InputError, unreadable, unwritable
from moveout.io.output import scratch_folder, whole_file
from moveout.project import schema, tables
from moveout.project.state import ProjectState

SUFFIX = ".moveout"
_SQLITE_MAGIC = b"SQLite format 3\0"
_AS_SYSTEM_ERROR = {sqlite3.SQLITE_FULL: errno.ENOSPC, sqlite3.SQLITE_READONLY: errno.EACCES}


def is_project(path: Path) -> bool:
    """Whether `path` is meant as a project, by its name or its first bytes."""
    try:
        return path.suffix.lower() == SUFFIX or _starts_as_sqlite(path)
    except OSError:
        return False


class DamagedError(InputError):
    """What should be a project cannot be read as one."""


class Project:
    """An open project file. `saved` is what it holds, and `view` where the user left off."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            if not _starts_as_sqlite(path):
                raise _not_a_project(path)
            # Read from a copy, so that an older format opens in a read-only folder, unchanged.
            with closing(sqlite3.connect(":memory:")) as database:
                _load(self.path, database)
                _check_format(database, path)
                if (found := database.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                    raise ValueError(found.splitlines()[-1])
                schema.migrate(database)
                self.saved, self.view = tables.read(database, self.path.parent)
        except OSError as error:
            raise unreadable(path, error) from error
        except (sqlite3.Error, ValueError, LookupError, TypeError, AttributeError) as error:
            if isinstance(error, InputError) and error.path:
                raise
            if _is_locked(error):
                raise _in_use(path) from error
            cause = f"The project is damaged ({getattr(error, 'cause', error)})."
            raise DamagedError(
                cause, "Open a copy of it. It has not been changed.", path
            ) from error

    @classmethod
    def create(cls, path: Path, state: ProjectState, view: Mapping[str, Any]) -> "Project":
        """Write a new project. One that was at `path` is replaced only once this one is whole."""
        with whole_file(path, state.files) as scratch:
            with _writing(scratch, path) as database:
                tables.write(database, path.absolute().parent, None, state)
                tables.write_view(database, view)
            _clear_journals(path)
        return cls(path)

    def save(self, state: ProjectState) -> None:
        """Commit what differs from `saved`, so a save that failed is made good by the next."""
        if state != self.saved:
            with _writing(self.path, self.path) as database:
                tables.write(database, self.path.parent, self.saved, state)
            self.saved = state

    def save_view(self, view: Mapping[str, Any]) -> None:
        if view != self.view:
            with _writing(self.path, self.path) as database:
                tables.write_view(database, view)
            self.view = dict(view)


def journals_of(path: Path) -> list[Path]:
    """The files in which SQLite keeps a commit that is under way, or that a crash cut short."""
    return [Path(f"{os.path.realpath(path)}-{kind}") for kind in ("journal", "wal", "shm")]


def _load(path: Path, database: sqlite3.Connection) -> None:
    try:
        _copy_into(path, database)
    except sqlite3.OperationalError as error:
        if _is_locked(error) or not any(map(Path.exists, journals_of(path))):
            raise
        # A crash's journal cannot be rolled back in a read-only folder, but it can be in a copy.
        with scratch_folder(None, "moveout-") as folder:
            copy = shutil.copyfile(path, folder / "project")
            for journal, twin in zip(journals_of(path), journals_of(copy), strict=True):
                if journal.exists():
                    shutil.copyfile(journal, twin)
            _copy_into(copy, database)


def _copy_into(path: Path, database: sqlite3.Connection) -> None:
    with _connect(path) as stored:
        # Take the read lock first: `backup` would wait for it for ever.
        stored.execute("BEGIN")
        schema.format_version(stored)
        stored.backup(database)


def _clear_journals(path: Path) -> None:
    """SQLite would roll them into the file that is about to take this name.

    The old file is rolled back first, so that it is whole if a crash comes before it is replaced.
    """
    try:
        with _connect(path) as old:
            old.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:  # There may be no such file, or no database in it.
        if _is_locked(error):
            raise _in_use(path) from error
    for journal in journals_of(path):
        if os.path.lexists(journal):
            journal.unlink()


def _is_locked(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


def _in_use(path: Path) -> InputError:
    remedy = "Close that program, or save the project under another name."
    return InputError("Another program has the project locked.", remedy, path)


def _starts_as_sqlite(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC


def _not_a_project(path: Path) -> InputError:
    return DamagedError(
        "This is not a Moveout project, or it is damaged.",
        "Choose a project that Moveout saved.",
        path,
    )


@contextmanager
def _connect(path: Path) -> Iterator[sqlite3.Connection]:
    # A connection for each transaction: one held open would go on writing to a deleted file.
    # SQLite takes the server of a Windows share in the path, and not as the address's host.
    address = f"{re.sub('^file://(?!/)', 'file:////', path.absolute().as_uri())}?mode=rw"
    with closing(sqlite3.connect(address, timeout=1, uri=True)) as database, database:
        yield database


@contextmanager
def _writing(path: Path, name: Path) -> Iterator[sqlite3.Connection]:
    try:
        with _connect(path) as database:
            schema.migrate(database)
            yield database
    except sqlite3.Error as error:
        if _is_locked(error):
            raise _in_use(name) from error
        kind = getattr(error, "sqlite_errorcode", 0) & 0xFF
        raise unwritable(name, OSError(_AS_SYSTEM_ERROR.get(kind), str(error))) from error


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
        raise _not_a_project(path)
    if (version := schema.format_version(database)) > schema.FORMAT_VERSION:
        raise InputError(
            f"The project has format {version}; this Moveout reads up to {schema.FORMAT_VERSION}.",
            "Open it with a newer Moveout.",
            path,
        )
