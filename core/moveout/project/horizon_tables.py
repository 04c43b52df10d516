"""Horizons and wells as rows, and back."""

import json
from dataclasses import astuple
from sqlite3 import Connection

from moveout.data import Horizon, Well
from moveout.project.state import ProjectState
from moveout.settings import from_json, to_json


def read_horizons(database: Connection) -> tuple[Horizon, ...]:
    rows = database.execute("SELECT * FROM horizons ORDER BY position")
    horizons = (
        Horizon(name, data, bool(migrated), bool(boundary), tuple(json.loads(seeds)))
        for _, name, data, migrated, boundary, seeds in rows
    )
    # Damage shows now, and not when it is drawn.
    return tuple(each.through(each.cdps, each.times) for each in horizons)


def read_wells(database: Connection) -> tuple[Well, ...]:
    rows = database.execute("SELECT well FROM wells ORDER BY position")
    return tuple(from_json(Well, text) for (text,) in rows)


def write(database: Connection, old: ProjectState | None, new: ProjectState) -> None:
    before = old.horizons if old else ()
    if before is not new.horizons:
        database.execute("DELETE FROM horizons WHERE position >= ?", (len(new.horizons),))
        for position, horizon in enumerate(new.horizons):
            if before[position : position + 1] != (horizon,):
                row = position, *astuple(horizon)[:-1], json.dumps(horizon.seeds)
                database.execute("REPLACE INTO horizons VALUES (?, ?, ?, ?, ?, ?)", row)
    if old is None or old.wells != new.wells:
        database.execute("DELETE FROM wells")
        database.executemany("INSERT INTO wells VALUES (?, ?)", enumerate(map(to_json, new.wells)))
