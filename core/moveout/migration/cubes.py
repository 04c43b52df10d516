"""The cubes of a velocity continuation, in a folder of plain arrays that is safe to delete."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import ComplexSamples, Floats, Ints, Samples
from moveout.errors import InputError
from moveout.migration.plan import MigrationPlan
from moveout.migration.settings import MigrationSettings
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings
from moveout.spectra.measure import with_estimates

MANIFEST = "cubes.json"
UNBIASED = "unbiased"
"""The cube of unbiased semblance, which the velocity field is fitted to."""


@dataclass(frozen=True, eq=False)
class Cubes:
    """Read, never mapped: memory then follows what is asked for, and a lost file is an error.

    Amplitudes are stored in units of `scale`. Each measure has a cube of what it computes.
    `estimates` are the settings that the measures found to suit the line.

    Each piece of the line has files of its own. On NFS, two machines that write one file can
    undo each other's bytes.
    """

    folder: Path
    plan: MigrationPlan
    measures: frozenset[str]
    scale: float
    estimates: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def find(cls, folder: Path, plan: MigrationPlan) -> "Cubes | None":
        """The cubes in `folder`, if they are whole."""
        try:
            manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
            measures = frozenset(manifest["measures"])
            scale, estimates = float(manifest["scale"]), dict(manifest["estimates"])
            cubes = cls(folder, plan, measures, scale, estimates)
            complete = all(
                cubes.file(name, piece).stat().st_size == size
                for piece in range(len(plan.pieces))
                for name, size in cubes.sizes(piece).items()
            )
        except (OSError, ValueError, LookupError, TypeError):
            return None
        return cubes if complete else None

    def file(self, name: str, piece: int) -> Path:
        return self.folder / f"{name}.{piece}"

    def sizes(self, piece: int) -> dict[str, int]:
        """The bytes in each of its files."""
        plan, count = self.plan, len(self.plan.pieces[piece])
        cube, classes = 4 * plan.velocity.size * count * plan.time.size, len(plan.offsets)
        return {
            **dict.fromkeys(["stack", UNBIASED, *self.measures], cube),
            "spectra": 8 * classes * plan.wavenumbers * plan.frequencies,
            "live": 16 * count * classes,
        }

    def write_manifest(self) -> None:
        measures = sorted(self.measures)
        manifest = {"measures": measures, "scale": self.scale, "estimates": self.estimates}
        (self.folder / MANIFEST).write_text(json.dumps(manifest), "utf-8")

    def block(self, name: str, places: range, velocities: range | None = None) -> Samples:
        """[velocity, midpoint, time]"""
        rows = range(self.plan.velocity.size) if velocities is None else velocities
        size = self.plan.time.size
        block = np.empty((len(rows), len(places), size), np.float32)
        for number, piece in enumerate(self.plan.pieces):
            first, stop = max(places.start, piece.start), min(places.stop, piece.stop)
            if first < stop:
                starts = [4 * size * (row * len(piece) + first - piece.start) for row in rows]
                part = block[:, first - places.start : stop - places.start]
                self._read(name, number, starts, part)
        return block

    def scan_for(self, migration: MigrationSettings) -> ScanSettings:
        """The cubes' own scan, with the constants that `migration` gives, or else the estimates."""
        given: dict[str, Any] = {name: getattr(migration, name, None) for name in self.estimates}
        scan = replace(self.plan.migration.scan, svd_weight=migration.svd_weight, **given)
        return with_estimates(scan, self.estimates)

    def coherence(self, measure: str, places: range, scan: ScanSettings) -> Samples:
        """[velocity, midpoint, time]"""
        computed, finish = self.block(measure, places), MEASURES[measure].finish
        return finish(self.block(SEMBLANCE, places), computed, scan) if finish else computed

    def live(self, place: int) -> Floats:
        """The first and last live time of each offset class; NaN where it has no trace."""
        number, piece = next(pair for pair in enumerate(self.plan.pieces) if place in pair[1])
        live = np.empty((len(self.plan.offsets), 2))
        self._read("live", number, [live.nbytes * (place - piece.start)], live[None])
        return live

    @cached_property
    def folds(self) -> Ints:
        """[midpoint, n]: how many of the n nearest offset classes have a trace there."""
        parts = [np.empty((len(piece), len(self.plan.offsets), 2)) for piece in self.plan.pieces]
        for number, live in enumerate(parts):
            self._read("live", number, [0], live[None])
        present = ~np.isnan(np.concatenate(parts)[..., 0])
        return np.pad(present.cumsum(axis=1), ((0, 0), (1, 0)))

    def spectra(self, piece: int) -> ComplexSamples:
        shape = len(self.plan.offsets), self.plan.wavenumbers, self.plan.frequencies
        spectra = np.empty(shape, np.complex64)
        self._read("spectra", piece, [0], spectra[None])
        return spectra

    def _read(self, name: str, piece: int, starts: list[int], parts: NDArray[Any]) -> None:
        """Fill each of `parts` from its byte in `starts`."""
        try:
            with self.file(name, piece).open("rb") as file:
                for part, start in zip(parts, starts, strict=True):
                    file.seek(start)
                    if file.readinto(part.view(np.uint8).data) != part.nbytes:
                        raise OSError("it is cut short")
        except OSError as error:
            raise InputError(
                f"The cached migration cannot be read ({error.strerror or error}).",
                "Migrate again. No picks are lost.",
            ) from error
