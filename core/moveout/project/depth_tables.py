"""Data points and kept models as rows, and back."""

import json
from dataclasses import astuple
from sqlite3 import Connection

import numpy as np

from moveout.data import Axis
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.points import DataPoint
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult
from moveout.project.state import ProjectState
from moveout.settings import from_json, to_json

_EDITED = ""
"""Stands for a model's name with the points that the user edits."""


def read_points(database: Connection, model: str = _EDITED) -> tuple[DataPoint, ...]:
    rows = database.execute("SELECT * FROM points WHERE model = ? ORDER BY cdp, time_s", (model,))
    return tuple(DataPoint._make((*row[1:-1], bool(row[-1]))) for row in rows)


def read_models(database: Connection) -> dict[str, TomographyResult]:
    models = {}
    for name, settings, grids, misfits, *blobs in database.execute("SELECT * FROM models"):
        grid = json.loads(grids)
        x, z, depth = (Axis(*grid[axis]) for axis in ("x", "z", "depth"))
        model, twin = (
            blob
            and DepthModel(
                x,
                z,
                np.frombuffer(blob, "<f8").reshape(3, x.size, z.size).astype(float),
                grid.get("widening", 0.0),
            )
            for blob in blobs
        )
        models[name] = TomographyResult(
            model, grid["metres"], depth, read_points(database, name),
            from_json(TomographySettings, settings), tuple(json.loads(misfits)), twin,
            np.array(grid["moves"]) if "moves" in grid else None,
        )  # fmt: skip
    return models


def write(database: Connection, old: ProjectState | None, new: ProjectState) -> None:
    before, models = (old.points, old.models) if old else ((), {})
    if before is not new.points:
        gone = [(_EDITED, *point[:2]) for point in set(before) - set(new.points)]
        database.executemany("DELETE FROM points WHERE model = ? AND cdp = ? AND time_s = ?", gone)
        _insert(database, _EDITED, set(new.points) - set(before))
    for name, solution in models.items():
        if new.models.get(name) is not solution:
            database.execute("DELETE FROM models WHERE name = ?", (name,))
            database.execute("DELETE FROM points WHERE model = ?", (name,))
    for name, solution in new.models.items():
        if models.get(name) is not solution:
            database.execute(
                "INSERT INTO models VALUES (?, ?, ?, ?, ?, ?)", (name, *_row(solution))
            )
            _insert(database, name, set(solution.points))


def _insert(database: Connection, model: str, points: set[DataPoint]) -> None:
    rows = [(model, *point) for point in points]
    database.executemany("INSERT INTO points VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


def _row(solution: TomographyResult) -> tuple[str | bytes | None, ...]:
    axes = {"x": solution.model.x, "z": solution.model.z, "depth": solution.depth}
    grids = {"metres": solution.metres, **{name: astuple(axis) for name, axis in axes.items()}}
    if solution.model.widening:
        grids["widening"] = solution.model.widening
    if solution.moves is not None:  # In the order in which the points are read back.
        order = sorted(range(len(solution.points)), key=solution.points.__getitem__)
        grids["moves"] = solution.moves[order].tolist()
    models = solution.model, solution.isotropic
    blobs = (model.coefficients.astype("<f8").tobytes() if model else None for model in models)
    return to_json(solution.settings), json.dumps(grids), json.dumps(solution.misfits), *blobs
