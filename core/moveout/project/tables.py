"""A project's state as rows, and back."""

import json
import os
from collections.abc import Mapping
from dataclasses import astuple
from pathlib import Path
from sqlite3 import Connection
from typing import Any, get_type_hints

from moveout.data import PickSet, PickSets, Profile
from moveout.migration.settings import MigrationSettings
from moveout.project import depth_tables, horizon_tables
from moveout.project.state import ProjectState, SeismicFile
from moveout.settings import ReadOptions, Settings, from_json, to_json

_SETTINGS: dict[str, Any] = {
    name: kind
    for name, kind in get_type_hints(ProjectState).items()
    if isinstance(kind, type) and issubclass(kind, Settings)
}
_ROLES = {"source": "survey", "blended": "blended", "truth": "truth"}
_MIGRATION = ""
"""The name of the set of migration picks, which no other can have."""


def read(database: Connection, folder: Path) -> tuple[ProjectState, dict[str, Any]]:
    """The state and the view, of a project that lies in `folder`."""
    stored = dict(database.execute("SELECT name, value FROM settings"))
    named, roles = _read_sets(database)
    sources = {
        role: _source(folder, *rest) for role, *rest in database.execute("SELECT * FROM sources")
    }
    state = ProjectState(
        migration_picks=named.pop(_MIGRATION),
        chosen_migration=from_json(MigrationSettings, stored["migration"])
        if "migration" in stored
        else None,
        source=sources["survey"],
        blended=sources.get("blended"),
        truth=sources.get("truth"),
        sets=PickSets(named, roles["active"], roles.get("guide")),
        points=depth_tables.read_points(database),
        models=depth_tables.read_models(database),
        horizons=horizon_tables.read_horizons(database),
        wells=horizon_tables.read_wells(database),
        **{name: from_json(kind, stored.get(name, "{}")) for name, kind in _SETTINGS.items()},
    )
    return state, dict(json.loads(stored["view"]))


def write(database: Connection, folder: Path, old: ProjectState | None, new: ProjectState) -> None:
    """Write what differs from `old`."""
    for name, role in _ROLES.items():
        if (source := getattr(new, name)) is None:
            database.execute("DELETE FROM sources WHERE role = ?", (role,))
        elif old is None or getattr(old, name) != source:
            path = source.path.resolve()
            places = map(_storable, (_relative(path, folder), str(path)))
            row = role, *places, source.fingerprint, to_json(source.options)
            database.execute("INSERT OR REPLACE INTO sources VALUES (?, ?, ?, ?, ?)", row)
    for name in _SETTINGS:
        if old is None or getattr(old, name) != getattr(new, name):
            _set(database, name, to_json(getattr(new, name)))
    if new.chosen_migration is None:
        database.execute("DELETE FROM settings WHERE name = 'migration'")
    elif old is None or old.chosen_migration != new.chosen_migration:
        _set(database, "migration", to_json(new.chosen_migration))
    _write_sets(database, _all_sets(old) if old else {}, new)
    depth_tables.write(database, old, new)
    horizon_tables.write(database, old, new)


def write_view(database: Connection, view: Mapping[str, Any]) -> None:
    _set(database, "view", json.dumps(view))


def _source(
    folder: Path, relative: str | bytes, absolute: str | bytes, fingerprint: str, options: str
) -> SeismicFile:
    # The relative path follows a folder moved whole, the absolute one a project moved alone.
    places = [(folder / os.fsdecode(relative)).resolve(), Path(os.fsdecode(absolute))]
    reading = from_json(ReadOptions, options)
    there = (place for place in places if os.path.isfile(reading.paths(place)[0]))  # noqa: PTH113
    return SeismicFile(next(there, places[0]), fingerprint, reading)


def _read_sets(database: Connection) -> tuple[dict[str, PickSet], dict[str, str]]:
    """The sets by name, and their names by role."""
    named, roles = {}, {}
    query = "SELECT cdp, time_s, velocity_mps, eta, automatic FROM picks WHERE pick_set = ?"
    for number, name, role in database.execute("SELECT id, name, role FROM pick_sets").fetchall():
        picks = PickSet.from_plain(database.execute(query, (number,)))
        rows = database.execute("SELECT * FROM profiles WHERE pick_set = ?", (number,))
        profiles = {cdp: Profile(*rest) for _, cdp, *rest in rows}
        named[name], roles[role] = picks.updated({}, profiles), name
    return named, roles


def _all_sets(state: ProjectState) -> dict[str, PickSet]:
    return {**state.sets.named, _MIGRATION: state.migration_picks}


def _write_sets(database: Connection, old: Mapping[str, PickSet], new: ProjectState) -> None:
    named = _all_sets(new)
    for number, name in database.execute("SELECT id, name FROM pick_sets").fetchall():
        if name not in named:
            database.execute("DELETE FROM picks WHERE pick_set = ?", (number,))
            database.execute("DELETE FROM profiles WHERE pick_set = ?", (number,))
            database.execute("DELETE FROM pick_sets WHERE id = ?", (number,))
    roles = {new.sets.guide: "guide", new.sets.active: "active", _MIGRATION: "migration"}
    for name, picks in named.items():
        database.execute("INSERT OR IGNORE INTO pick_sets (name) VALUES (?)", (name,))
        (number,) = database.execute("SELECT id FROM pick_sets WHERE name = ?", (name,)).fetchone()
        database.execute("UPDATE pick_sets SET role = ? WHERE id = ?", (roles.get(name), number))
        for cdp, function in picks.differing_from(old.get(name, PickSet())).items():
            database.execute("DELETE FROM picks WHERE pick_set = ? AND cdp = ?", (number, cdp))
            database.executemany(
                "INSERT INTO picks VALUES (?, ?, ?, ?, ?, ?)",
                [(number, cdp, p.time, p.velocity, p.eta, p.automatic) for p in function],
            )
        for cdp, profile in picks.field.differing_from(old.get(name, PickSet()).field).items():
            database.execute("DELETE FROM profiles WHERE pick_set = ? AND cdp = ?", (number, cdp))
            if profile:
                row = number, cdp, *astuple(profile)
                database.execute("INSERT INTO profiles VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def _set(database: Connection, name: str, value: str) -> None:
    database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, value))


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()


def _storable(path: str) -> str | bytes:
    """SQLite's text is UTF-8, so a name that is not is kept as its bytes."""
    try:
        path.encode()
    except UnicodeEncodeError:
        return os.fsencode(path)
    return path
