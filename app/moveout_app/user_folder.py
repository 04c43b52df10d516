"""What is kept for the user between runs: settings, recent files and projects with no name yet."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLockFile, QSettings

from moveout.errors import InputError, unwritable
from moveout.project.backups import Backups
from moveout.project.store import SUFFIX, journals_of
from moveout.settings import cache_key

_MOST_RECENT = 10


def subfolder(*names: str) -> Path:
    """The user's Moveout folder, or one inside it. It is made if need be."""
    path = _root().joinpath(*names)
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        failure = unwritable(path, error)
        failure.remedy = "Set MOVEOUT_HOME to a folder that you may write to."
        raise failure from error
    return path


def backups() -> Backups:
    return Backups(_root() / "backups")


def settings() -> QSettings:
    return QSettings(str(_root() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    stored = settings().value("recent") or []
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def add_recent(path: Path) -> None:
    path = path.resolve()
    _set_recent([path, *(other for other in recent_files() if other != path)])


def remove_recent(path: Path) -> None:
    _set_recent([other for other in recent_files() if other != path])


def _project_key(fingerprint: str) -> str:
    """That of a line of many files has a word for each, and is too long for a key."""
    return f"projects/{cache_key(fingerprint) if ' ' in fingerprint else fingerprint}"


def set_project_of(fingerprint: str, project: Path) -> None:
    settings().setValue(_project_key(fingerprint), str(project.resolve()))


def project_of(fingerprint: str) -> Path | None:
    """The project last used with a seismic file, if it is still there."""
    path = Path(str(settings().value(_project_key(fingerprint), "")))
    return path if os.path.isfile(path) else None  # noqa: PTH113 - Path's own can raise


def unnamed_paths() -> list[Path]:
    """Those that no window has open, newest first."""
    paths = (_root() / "unnamed").glob(f"*{SUFFIX}")
    return sorted(filter(is_free, paths), key=lambda path: path.stat().st_mtime, reverse=True)


def new_unnamed_path() -> Path:
    return subfolder("unnamed") / f"{secrets.token_hex(6)}{SUFFIX}"


def discard(project: Path) -> None:
    backups().discard(project)
    with suppress(OSError):
        for path in (project, *journals_of(project)):
            path.unlink(missing_ok=True)


def is_unnamed(path: Path) -> bool:
    return path.parent == _root() / "unnamed"


def is_demo(path: Path) -> bool:
    return path.parent == _root() / "demo"


def lock(path: Path) -> QLockFile:
    """Claim a project until the lock is dropped. A dead process's claim is taken over."""
    lock_file = QLockFile(f"{path.resolve()}.lock")
    lock_file.setStaleLockTime(0)
    with suppress(OSError):  # A crash can leave one that names no owner. A live one is not removed.
        if not Path(lock_file.fileName()).stat().st_size:
            lock_file.removeStaleLockFile()
    # Where no lock can be written, neither can the project, and the first save says so.
    if not lock_file.tryLock(0) and lock_file.error() == QLockFile.LockError.LockFailedError:
        raise InputError(
            "This project is open in another Moveout window.",
            f"Use that window or close it. If there is none, delete {path.name}.lock.",
            path,
        )
    return lock_file


def is_free(path: Path) -> bool:
    try:
        lock(path).unlock()
    except InputError:
        return False
    return True


def _root() -> Path:
    chosen = os.environ.get("MOVEOUT_HOME")
    return Path(chosen or platformdirs.user_data_path("moveout", False)).resolve()


def _set_recent(paths: list[Path]) -> None:
    settings().setValue("recent", [str(path) for path in paths[:_MOST_RECENT]])
