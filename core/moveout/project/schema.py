"""The tables of a project file, as the steps that lead from an empty database to today's format."""

import sqlite3

APPLICATION_ID = int.from_bytes(b"MOVO", "big")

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
)

FORMAT_VERSION = len(_STEPS)


def format_version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def migrate(database: sqlite3.Connection) -> None:
    """Bring the database to today's format, in one transaction."""
    if steps := _STEPS[format_version(database) :]:
        database.executescript(
            f"BEGIN; {''.join(steps)} PRAGMA application_id = {APPLICATION_ID};"
            f"PRAGMA user_version = {FORMAT_VERSION}; COMMIT;"
        )
