"""The tables of a project file, as the steps that lead from an empty database to today's format."""

import json
import sqlite3
from typing import Any

APPLICATION_ID = int.from_bytes(b"MOVO", "big")


def _list_the_steps(database: sqlite3.Connection) -> None:
    """Conditioning, applied NMO, kills and mutes become steps, in the order that they ran in."""

    def rows(query: str) -> list[Any]:
        return database.execute(query).fetchall()

    def store(name: str, values: dict[str, Any]) -> None:
        database.execute("REPLACE INTO settings VALUES (?, ?)", (name, json.dumps(values)))

    stored = {name: json.loads(value) for name, value in rows("SELECT * FROM settings")}
    old, steps = stored.get("conditioning", {}), list[dict[str, Any]]()
    if applied := rows("SELECT *, 0 FROM applied_nmo"):
        steps.append({"step": "remove_nmo", "picks": applied})
    steps.append({"step": "clean_mute"})
    if band := old.get("bandpass"):
        steps.append({"step": "bandpass", "low": band[0], "high": band[1]})
    if old.get("time_gain"):
        steps.append({"step": "time_gain", "power": old["time_gain"]})
    if old.get("agc"):
        steps.append({"step": "agc", "window": old["agc"]})
    if killed := rows("SELECT trace FROM killed"):
        steps.append({"step": "kill", "traces": [trace for (trace,) in killed]})
    mutes = {
        kind: rows(f"SELECT cdp, offset_m, time_s FROM mutes WHERE kind = '{kind}'")
        for kind in ("top", "inner")
    }
    if any(mutes.values()):
        steps.append({"step": "mute", **mutes})
    if stored:  # A new file has nothing yet.
        store("preprocessing", {"supergather": old.get("supergather", 1), "steps": steps})
    names = {"by_trace": "trace_by_trace", "seconds": "smooth_seconds", "cmps": "smooth_cmps"}
    if phase := stored.get("phasing"):
        store("phase", {names.get(name, name): value for name, value in phase.items()})
    _run(
        database,
        """
        UPDATE settings SET name = 'uncertainty_display' WHERE name = 'appraising';
        UPDATE settings SET name = 'depth_display' WHERE name = 'depth_view';
        DELETE FROM settings WHERE name IN ('conditioning', 'phasing');
        DROP TABLE mutes; DROP TABLE killed; DROP TABLE applied_nmo;
        """,
    )


def _keep_the_reading(database: sqlite3.Connection) -> None:
    """Picks made so far belong to the offsets, delays and CMPs that the headers gave."""
    for role, stored in database.execute("SELECT role, options FROM sources").fetchall():
        options = json.loads(stored)
        whole = options.get("inline") is None and options.get("crossline") is None
        options = json.dumps(options | {"trust_headers": True, "as_2d": whole})
        database.execute("UPDATE sources SET options = ? WHERE role = ?", (options, role))


def _to_format_5(database: sqlite3.Connection) -> None:
    _list_the_steps(database)
    _keep_the_reading(database)


def _to_format_6(database: sqlite3.Connection) -> None:
    """Steps can be switched off, and there can be a datum. Old mutes are cleaned as they were."""
    for (stored,) in database.execute(
        "SELECT value FROM settings WHERE name = 'preprocessing'"
    ).fetchall():
        listed = json.loads(stored) | {"off": [], "datum": None}
        for step in listed["steps"]:
            step |= {"repeated": False} if step["step"] == "clean_mute" else {}
        query = "UPDATE settings SET value = ? WHERE name = 'preprocessing'"
        database.execute(query, (json.dumps(listed),))


# Step n takes format n to format n + 1. A released step is never edited: add another.
_STEPS = (
    """
    CREATE TABLE sources (
        role TEXT PRIMARY KEY,
        relative_path TEXT NOT NULL,
        absolute_path TEXT NOT NULL,
        fingerprint TEXT NOT NULL,
        options TEXT NOT NULL
    );
    CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE pick_sets (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
    CREATE TABLE picks (
        pick_set INTEGER NOT NULL REFERENCES pick_sets (id),
        cdp INTEGER NOT NULL,
        time_s REAL NOT NULL,
        velocity_mps REAL NOT NULL,
        PRIMARY KEY (pick_set, cdp, time_s)
    ) WITHOUT ROWID;
    INSERT INTO pick_sets VALUES (1, 'Stacking');
    """,
    """
    ALTER TABLE picks ADD COLUMN eta REAL NOT NULL DEFAULT 0;
    ALTER TABLE picks ADD COLUMN automatic INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE pick_sets ADD COLUMN role TEXT;
    UPDATE pick_sets SET role = 'active';
    CREATE TABLE mutes (
        kind TEXT NOT NULL,
        cdp INTEGER NOT NULL,
        offset_m REAL NOT NULL,
        time_s REAL NOT NULL
    );
    CREATE TABLE killed (trace INTEGER PRIMARY KEY);
    CREATE TABLE applied_nmo (
        cdp INTEGER NOT NULL,
        time_s REAL NOT NULL,
        velocity_mps REAL NOT NULL,
        eta REAL NOT NULL
    );
    """,
    """
    INSERT INTO pick_sets (name, role) VALUES ('', 'migration');
    """,
    """
    CREATE TABLE points (
        model TEXT NOT NULL,
        cdp INTEGER NOT NULL,
        time_s REAL NOT NULL,
        p_spm REAL NOT NULL,
        m_nip_spm2 REAL NOT NULL,
        coherence REAL NOT NULL,
        automatic INTEGER NOT NULL,
        PRIMARY KEY (model, cdp, time_s)
    ) WITHOUT ROWID;
    CREATE TABLE models (
        name TEXT PRIMARY KEY,
        settings TEXT NOT NULL,
        grids TEXT NOT NULL,
        misfits TEXT NOT NULL,
        coefficients BLOB NOT NULL,
        isotropic BLOB
    );
    """,
    _to_format_5,
    _to_format_6,
    """
    CREATE TABLE profiles (
        pick_set INTEGER NOT NULL REFERENCES pick_sets (id),
        cdp INTEGER NOT NULL,
        step_s REAL NOT NULL,
        data BLOB NOT NULL,
        sea_floor_s REAL NOT NULL,
        solved_for INTEGER NOT NULL,
        PRIMARY KEY (pick_set, cdp)
    );
    """,
    "",  # The reading options may list many files, and hold a geometry.
    """
    ALTER TABLE profiles ADD COLUMN draws BLOB NOT NULL DEFAULT x'';
    CREATE TABLE horizons (
        position INTEGER PRIMARY KEY,
        name TEXT NOT NULL,
        data BLOB NOT NULL,
        migrated INTEGER NOT NULL,
        boundary INTEGER NOT NULL,
        seeds TEXT NOT NULL
    );
    CREATE TABLE wells (position INTEGER PRIMARY KEY, well TEXT NOT NULL);
    """,
)

FORMAT_VERSION = len(_STEPS)


def format_version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection) -> None:
    """Bring the database to today's format, in one transaction."""
    if format_version(database) < FORMAT_VERSION:
        with database:
            database.execute("BEGIN IMMEDIATE")
            for step in _STEPS[format_version(database) :]:
                if callable(step):
                    step(database)
                else:
                    _run(database, step)
            database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _run(database: sqlite3.Connection, script: str) -> None:
    """`executescript` would commit the open transaction first."""
    for statement in script.split(";"):
        database.execute(statement)
