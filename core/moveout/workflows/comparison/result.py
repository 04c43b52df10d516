"""Two sides, with their differences and their table."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Floats, PickSet, significant
from moveout.io.output import make_folder, write_lines
from moveout.migration.uncertainty import Quantity
from moveout.runtime import Progress, stage
from moveout.workflows.comparison.sides import (
    Reflectors,
    Side,
    velocities_at,
)
from moveout.workflows.results import Folder, Section

_COLUMNS = {
    "fold": "fold",
    "offset": "longest_offset_m",
    "picks": "picks",
    **{str(q): f"{q}_{q.unit.replace('/', 'p')}" for q in Quantity},
    "velocity": "mean_velocity_mps",
    "covered": "covered",
    "error": "error_mps",
    "within_1": "within_1_sigma",
    "within_2": "within_2_sigma",
}
"""The table's heading for each figure."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Folder):
    """The `first` and the `second` side, the `difference` of their sections, and their `table`."""

    first: Side
    second: Side
    truth: PickSet | None = None

    @classmethod
    def files(cls) -> list[str]:
        return ["table.csv", "first", "second", "difference"]

    @property
    def names(self) -> list[str]:
        """Of the sections that both sides have."""
        return [name for name in self.first.names if name in self.second.names]

    @property
    def table(self) -> list[dict[str, Any]]:
        """A row for each side, by the headings of table.csv. Sizes are medians on reflectors."""
        rows = []
        for side in (self.first, self.second):
            figures = {**side.figures, **self.errors_of(side.reflectors)}
            rows.append({"side": side.name} | {_COLUMNS[key]: figures[key] for key in figures})
        return rows

    def difference(self, name: str) -> Section:
        """The second side's section less the first's. A map's is zero where either has none."""
        first, second = self.first[name], self.second[name]
        samples = second.samples - first.samples
        if self.first.maps and name in list(Quantity):
            samples[(first.samples == 0) | (second.samples == 0)] = 0
        title = f"Second less first: {first.title}"
        remarks = [f"First: {self.first.name}", f"Second: {self.second.name}"]
        return replace(first, title=title, samples=samples, remarks=remarks)

    def errors_of(self, reflectors: Reflectors) -> dict[str, float]:
        """The median distance of those velocities from the truth, or else from the first side's.

        With a truth, the shares of them that lie within one and two standard errors of it.
        """
        at: Callable[[Floats, Floats], Floats] = self.first.velocity_at
        if self.truth:
            at = partial(velocities_at, self.truth)
        errors = np.abs(reflectors.velocities - at(reflectors.cdps, reflectors.down))
        shares = {f"within_{n}": float(np.mean(errors < n * reflectors.sigmas)) for n in (1, 2)}
        return {"error": round(float(np.median(errors)), 2), **(shares if self.truth else {})}

    def plot(self, ax: Any = None) -> Any:
        """The difference in velocity."""
        return self.difference("velocity").plot(ax)

    def __repr__(self) -> str:
        first, second = self.table
        columns = [
            [f"{key:<18}" for key in first],
            *([_text(value) for value in row.values()] for row in (first, second)),
        ]
        width = max(map(len, columns[1])) + 2
        return "\n".join(f"{key}{a:<{width}}{b}" for key, a, b in zip(*columns, strict=True))

    def _write(self, path: Path, progress: Progress) -> None:
        inputs = self.first["velocity"].inputs
        make_folder(path, ["table.csv"], inputs)
        self.first.save(path / "first", progress=stage(progress, 0, 0.4))
        self.second.save(path / "second", progress=stage(progress, 0.4, 0.8))
        make_folder(path / "difference")
        for name in self.names:
            self.difference(name).save(path / "difference" / f"{name}.sgy")
        table = self.table
        rows = [list(table[0]), *(map(_text, row.values()) for row in table)]
        csv.writer(text := io.StringIO()).writerows(rows)
        write_lines(path / "table.csv", text.getvalue().splitlines(), inputs)


def _text(value: object) -> str:
    return f"{significant(value, 4):g}" if isinstance(value, float) else str(value)
