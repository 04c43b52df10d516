"""From a path to an open project. These run in a worker, and touch nothing that is on screen."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile

from moveout.data import Survey
from moveout.errors import InputError
from moveout.io.fingerprint import fingerprint
from moveout.preprocess import Flow, GatherCache
from moveout.project.state import ProjectState
from moveout.project.store import DamagedError, Project
from moveout.runtime import Progress, stage
from moveout.settings import ReadOptions
from moveout.workflows.demo import demo_line_in
from moveout.workflows.line import new_project_state
from moveout.workflows.opening import SourceError, open_source
from moveout_app import user_folder
from moveout_app.read_ahead import drop_reading, read_or_wait

_CACHE_BYTES = 128 << 20


@dataclass(frozen=True)
class OpenedProject:
    """`new` projects have yet to get their scan and steps; `resumed` ones were never named."""

    survey: Survey
    project: Project
    state: ProjectState
    lock: QLockFile
    new: bool = False
    resumed: bool = False
    warned: bool = False
    """Whether the user has just seen the survey's warnings."""
    gathers: GatherCache = field(default_factory=partial(GatherCache, _CACHE_BYTES))


def open_seismic(
    path: Path, options: ReadOptions, resume: bool, progress: Progress, exactly: bool = False
) -> OpenedProject:
    """With `resume`, picks left on this file without a project name are taken up again.

    No options stand for any, unless they are meant `exactly`.
    """
    identity = fingerprint(path, options) if resume else ""
    for project in unnamed_projects() if resume else ():
        source = project.saved.source
        records = project.saved.blended
        if records and records.fingerprint == identity and _same(records.options, options, exactly):
            with suppress(SourceError):
                return replace(open_project(project.path, None, False, progress), resumed=True)
        same = _same(source.options, options, exactly)
        if source.fingerprint == identity and (same or (options == ReadOptions() and not exactly)):
            return replace(open_project(project.path, path, False, progress), resumed=True)
    return new_project(
        read_or_wait(path, options, stage(progress, 0, 0.9)), stage(progress, 0.9, 1)
    )


def resume_records(folder: Path, options: ReadOptions, progress: Progress) -> OpenedProject | None:
    """The work that was left on the same files without a project name, wherever they are now."""
    for project in unnamed_projects():
        if project.saved.source.options.files == options.files:
            with suppress(SourceError):
                return replace(open_project(project.path, folder, False, progress), resumed=True)
    return None


def new_project(survey: Survey, progress: Progress) -> OpenedProject:
    state = new_project_state(survey)
    # Read later, it would have to share the GIL with the making of the panes.
    gathers = GatherCache(_CACHE_BYTES)
    Flow(survey, state.preprocessing, gathers).gather(survey.index.central)
    progress(1.0)
    place = user_folder.new_unnamed_path()
    lock = user_folder.lock(place)
    project = Project.create(place, state, {})
    return OpenedProject(survey, project, state, lock, new=True, gathers=gathers)


def _same(stored: ReadOptions, wanted: ReadOptions, exactly: bool) -> bool:
    """But for what Moveout has added to a project's, to keep its picks on their CMPs."""
    if stored.trust_headers and not exactly:
        stored = replace(stored, trust_headers=wanted.trust_headers, as_2d=wanted.as_2d)
    stored = stored if wanted.geometry else replace(stored, geometry=None)
    return replace(stored, bin_size=None) == replace(wanted, bin_size=None)


def open_demo(kind: str, progress: Progress) -> OpenedProject:
    path = demo_line_in(user_folder.subfolder("demo"), stage(progress, 0, 0.6), kind)
    return open_seismic(path, ReadOptions(), True, stage(progress, 0.6, 1))


def open_project(
    path: Path, seismic: Path | None, trusted: bool, progress: Progress
) -> OpenedProject:
    """`seismic` is where its data now are. A `trusted` file may differ from the one picked on."""
    drop_reading()
    lock = user_folder.lock(path)
    try:
        project = Project(path)
        source = project.saved.source
        if seismic:
            seismic = _folder_of(seismic, source.options) if source.options.files else seismic
            identity = fingerprint(seismic, source.options) if trusted else source.fingerprint
            source = replace(source, path=seismic.resolve(), fingerprint=identity)
        survey = open_source(source, progress)
        progress(1.0)
    except BaseException:
        lock.unlock()
        raise
    return OpenedProject(survey, project, replace(project.saved, source=source), lock)


def _folder_of(chosen: Path, options: ReadOptions) -> Path:
    """That of a line of many files, from itself or from any one of them."""
    near = [chosen, *chosen.parents[: 1 + max(name.count("/") for name in options.files)]]
    found = (folder for folder in near if any(path.is_file() for path in options.paths(folder)))
    return next(found, chosen if chosen.is_dir() else chosen.parent)


def open_backup(path: Path, progress: Progress) -> OpenedProject:
    """As a project with no name, so that the damaged file is left as it is."""
    restored = user_folder.backups().restore(path, user_folder.new_unnamed_path())
    return open_project(restored.path, None, False, progress)


def unnamed_projects() -> Iterator[Project]:
    """Those that hold work, newest first. Empty ones, which a crash leaves, are cleared away."""
    for path in user_folder.unnamed_paths():
        with suppress(InputError, OSError):
            lock = user_folder.lock(path)
            try:
                project = Project(path)
            except DamagedError:
                project = user_folder.backups().restore(path, user_folder.new_unnamed_path())
                path.rename(path.with_suffix(".damaged"))
            if not project.saved.holds_work:
                user_folder.discard(project.path)
            lock.unlock()
            if project.saved.holds_work:
                yield project
