"""A second copy of each project, kept apart, for the day that its file is damaged."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from moveout.errors import InputError
from moveout.project.state import ProjectState
from moveout.project.store import SUFFIX, Project

_MOST = 100


@dataclass(frozen=True)
class Backups:
    folder: Path

    def keep(self, project: Path, state: ProjectState, view: Mapping[str, Any]) -> None:
        """From memory, so that damage to the file is not copied. A failure loses only the copy."""
        with suppress(InputError, OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            Project.create(self._place(project), state, view)
            for old in sorted(self.folder.iterdir(), key=os.path.getmtime)[:-_MOST]:
                old.unlink()

    def made(self, project: Path) -> datetime | None:
        try:
            return datetime.fromtimestamp(self._place(project).stat().st_mtime)
        except OSError:
            return None

    def restore(self, project: Path, target: Path) -> Project:
        """As a new project whose view says when the copy was made. The damaged file stays."""
        copy, when = Project(self._place(project)), f"{self.made(project):%d %b %H:%M}"
        return Project.create(target, copy.saved, {**copy.view, "restored": when})

    def discard(self, project: Path) -> None:
        with suppress(OSError):
            self._place(project).unlink()

    def _place(self, project: Path) -> Path:
        name = hashlib.sha256(os.fsencode(project.resolve())).hexdigest()[:20]
        return self.folder / f"{name}{SUFFIX}"
