"""A project's contents as rows, and back."""

import json
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from moveout.data import InnerMutes, Mute, Pick, PickSet, PickSets, TopMutes, VelocityFunction
from moveout.deblending.settings import DeblendSettings
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.tomography.settings import TomographySettings
from moveout.display.settings import DepthDisplay, DisplaySettings, UncertaintyDisplay
from moveout.migration.settings import MigrationSettings
from moveout.phase.settings import PhaseSettings
from moveout.preprocess.conditioning import Conditioning
from moveout.preprocess.flow import TraceEdits
from moveout.project import depth_tables
from moveout.project.encoding import from_json, to_json
from moveout.project.state import ProjectState, SeismicFile
from moveout.settings import ReadOptions
from moveout.spectra.settings import ScanSettings
from moveout.velocity.automatic import PickSettings
from moveout.velocity.stack import StackSettings

_SETTINGS: dict[str, type[Any]] = {
    "conditioning": Conditioning,
    "scan": ScanSettings,
    "display": DisplaySettings,
    "picking": PickSettings,
    "stacking": StackSettings,
    "uncertainty_display": UncertaintyDisplay,
    "phase": PhaseSettings,
    "deblending": DeblendSettings,
    "crs": CrsSettings,
    "tomography": TomographySettings,
    "depth_display": DepthDisplay,
}
_STORED_AS = {
    "uncertainty_display": "appraising",
    "depth_display": "depth_view",
    "phase": "phasing",
}
_ROLES = {"source": "survey", "blended": "blended", "truth": "truth"}
_MIGRATION = ""
"""The name of the set of migration picks, which no other can have."""


def read(database: Connection, folder: Path) -> tuple[ProjectState, dict[str, Any]]:
    """The contents and the view, of a project that lies in `folder`."""
    stored = dict(database.execute("SELECT name, value FROM settings"))
    stored |= {new: stored[old] for new, old in _STORED_AS.items() if old in stored}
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
        edits=_read_edits(database),
        points=depth_tables.read_points(database),
        models=depth_tables.read_models(database),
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
            row = (
                role,
                _relative(path, folder),
                str(path),
                source.fingerprint,
                to_json(source.options),
            )
            database.execute("INSERT OR REPLACE INTO sources VALUES (?, ?, ?, ?, ?)", row)
    for name in _SETTINGS:
        if old is None or getattr(old, name) != getattr(new, name):
            _set(database, name, to_json(getattr(new, name)))
    if new.chosen_migration is None:
        database.execute("DELETE FROM settings WHERE name = 'migration'")
    elif old is None or old.chosen_migration != new.chosen_migration:
        _set(database, "migration", to_json(new.chosen_migration))
    _write_sets(database, _all_sets(old) if old else {}, new)
    _write_edits(database, old.edits if old else TraceEdits(), new.edits)
    depth_tables.write(database, old, new)


def write_view(database: Connection, view: Mapping[str, Any]) -> None:
    _set(database, "view", json.dumps(view))


def _source(
    folder: Path, relative: str, absolute: str, fingerprint: str, options: str
) -> SeismicFile:
    # The relative path follows a folder moved whole, the absolute one a project moved alone.
    places = [(folder / relative).resolve(), Path(absolute)]
    path = next((place for place in places if os.path.isfile(place)), places[0])  # noqa: PTH113
    return SeismicFile(path, fingerprint, from_json(ReadOptions, options))


def _read_sets(database: Connection) -> tuple[dict[str, PickSet], dict[str, str]]:
    """The sets by name, and their names by role."""
    named, roles = {}, {}
    query = "SELECT cdp, time_s, velocity_mps, eta, automatic FROM picks WHERE pick_set = ?"
    for number, name, role in database.execute("SELECT id, name, role FROM pick_sets").fetchall():
        named[name], roles[role] = _pick_set(database.execute(query, (number,))), name
    return named, roles


def _all_sets(state: ProjectState) -> dict[str, PickSet]:
    return {**state.sets.named, _MIGRATION: state.migration_picks}


def _write_sets(database: Connection, old: Mapping[str, PickSet], new: ProjectState) -> None:
    named = _all_sets(new)
    for number, name in database.execute("SELECT id, name FROM pick_sets").fetchall():
        if name not in named:
            database.execute("DELETE FROM picks WHERE pick_set = ?", (number,))
            database.execute("DELETE FROM pick_sets WHERE id = ?", (number,))
    for name, picks in named.items():
        role = {new.sets.guide: "guide", new.sets.active: "active", _MIGRATION: "migration"}.get(
            name
        )
        database.execute("INSERT OR IGNORE INTO pick_sets (name) VALUES (?)", (name,))
        (number,) = database.execute("SELECT id FROM pick_sets WHERE name = ?", (name,)).fetchone()
        database.execute("UPDATE pick_sets SET role = ? WHERE id = ?", (role, number))
        for cdp, function in picks.differing_from(old.get(name, PickSet())).items():
            database.execute("DELETE FROM picks WHERE pick_set = ? AND cdp = ?", (number, cdp))
            database.executemany(
                "INSERT INTO picks VALUES (?, ?, ?, ?, ?, ?)",
                [(number, cdp, p.time, p.velocity, p.eta, p.automatic) for p in function],
            )


def _read_edits(database: Connection) -> TraceEdits:
    mutes: dict[str, dict[int, Mute]] = {"top": {}, "inner": {}}
    for kind, cdp, offset, time in database.execute("SELECT * FROM mutes ORDER BY offset_m"):
        mutes[kind][cdp] = (*mutes[kind].get(cdp, ()), (offset, time))
    return TraceEdits(
        TopMutes(mutes["top"]),
        InnerMutes(mutes["inner"]),
        frozenset(trace for (trace,) in database.execute("SELECT trace FROM killed")),
        _pick_set(database.execute("SELECT *, 0 FROM applied_nmo")),
    )


def _write_edits(database: Connection, old: TraceEdits, new: TraceEdits) -> None:
    for kind, was, now in (
        ("top", old.top_mute, new.top_mute),
        ("inner", old.inner_mute, new.inner_mute),
    ):
        for cdp, mute in now.differing_from(was).items():
            database.execute("DELETE FROM mutes WHERE kind = ? AND cdp = ?", (kind, cdp))
            rows = [(kind, cdp, *point) for point in mute]
            database.executemany("INSERT INTO mutes VALUES (?, ?, ?, ?)", rows)
    database.executemany("DELETE FROM killed WHERE trace = ?", zip(old.killed - new.killed))
    database.executemany("INSERT INTO killed VALUES (?)", zip(new.killed - old.killed))
    if (applied := new.applied_nmo) != old.applied_nmo:
        database.execute("DELETE FROM applied_nmo")
        database.executemany(
            "INSERT INTO applied_nmo VALUES (?, ?, ?, ?)",
            [(cdp, p.time, p.velocity, p.eta) for cdp in applied.cdps for p in applied[cdp]],
        )


def _pick_set(rows: Iterable[tuple[int, float, float, float, int]]) -> PickSet:
    picks = defaultdict(list)
    for cdp, time, velocity, eta, automatic in rows:
        picks[cdp].append(Pick(time, velocity, eta, bool(automatic)))
    return PickSet({cdp: VelocityFunction(found) for cdp, found in picks.items()})


def _set(database: Connection, name: str, value: str) -> None:
    database.execute(
        "INSERT OR REPLACE INTO settings VALUES (?, ?)", (_STORED_AS.get(name, name), value)
    )


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()
