"""What the user is offered to open again."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from moveout_app.state import home
from moveout_app.state.opening import unnamed_projects
from moveout_app.state.words import counted


@dataclass(frozen=True)
class Recent:
    path: Path
    title: str
    detail: str


def recent_entries() -> list[Recent]:
    """Picks that have no project name come first, since no file dialog would find them."""
    entries, listed = [], set()
    for project in unnamed_projects():
        when = datetime.fromtimestamp(project.path.stat().st_mtime)
        detail = f"{counted(project.saved.count, 'pick')}, not yet named, {when:%d %b %H:%M}"
        entries.append(Recent(project.path, project.saved.source.path.name, detail))
        listed.add(project.saved.source.path)
    files = (path for path in home.recent_files() if path not in listed)
    return entries + [Recent(path, path.name, str(path.parent)) for path in files]
