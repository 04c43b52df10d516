"""The cubes of a velocity continuation, in a folder of plain arrays that is safe to delete."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Samples
from moveout.errors import InputError
from moveout.migration.packing import AMPLITUDES, COHERENCE, Packing
from moveout.migration.plan import MigrationPlan
from moveout.migration.settings import MigrationSettings
from moveout.runtime import cached_property
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings
from moveout.spectra.measure import with_estimates

MANIFEST = "cubes.json"
UNBIASED = "unbiased"
"""The cube of unbiased semblance, which the velocity field is fitted to. It has a trace a group."""
STACK, SECTIONS, LIVE = "stack", "sections", "live"


def packing_of(name: str) -> Packing:
    return COHERENCE if name in MEASURES else AMPLITUDES


@dataclass(frozen=True, eq=False)
class Cubes:
    """Read, never mapped: memory then follows what is asked for, and a lost file is an error.

    Amplitudes are stored in units of `scale`. Each measure has a cube of what it computes. The
    common-offset sections are kept too, for image gathers. `estimates` are the
    settings that the measures found to suit the line.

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
        plan, places = self.plan, self.plan.pieces[piece]
        classes, count = len(plan.offsets), plan.velocity.size
        traces = dict.fromkeys([STACK, *self.measures], count * len(places))
        traces[UNBIASED] = count * -(-len(places) // plan.group)
        traces[SECTIONS] = classes * len(plan.with_margins(places))
        sizes = {name: n * packing_of(name).row_bytes(plan.time.size) for name, n in traces.items()}
        return sizes | {LIVE: 16 * len(places) * classes}

    def write_manifest(self) -> None:
        measures = sorted(self.measures)
        manifest = {"measures": measures, "scale": self.scale, "estimates": self.estimates}
        (self.folder / MANIFEST).write_text(json.dumps(manifest), "utf-8")

    def block(self, name: str, places: range, velocities: range | None = None) -> Samples:
        """[velocity, midpoint, time]"""
        rows = range(self.plan.velocity.size) if velocities is None else velocities
        block = np.empty((len(rows), len(places), self.plan.time.size), np.float32)
        for number, piece in enumerate(self.plan.pieces):
            first, stop = max(places.start, piece.start), min(places.stop, piece.stop)
            if first < stop:
                starts = [row * len(piece) + first - piece.start for row in rows]
                traces = self._traces(name, number, starts, stop - first)
                if stop - first == len(places):
                    return traces
                block[:, first - places.start : stop - places.start] = traces
        return block

    def unbiased(self, place: int) -> Samples:
        """[velocity, time]: the mean of the group that this midpoint is in."""
        plan, (number, within) = self.plan, divmod(place, self.plan.piece)
        groups = -(-len(plan.pieces[number]) // plan.group)
        starts = [row * groups + within // plan.group for row in range(plan.velocity.size)]
        return self._traces(UNBIASED, number, starts, 1)[:, 0]

    def section(self, piece: int, offset_class: int) -> Samples:
        """[midpoint, time] as it was binned, for a piece with its margins."""
        count = len(self.plan.with_margins(self.plan.pieces[piece]))
        return np.asarray(self._traces(SECTIONS, piece, [offset_class * count], count)[0])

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
        self._read(LIVE, number, [live.nbytes * (place - piece.start)], live[None])
        return live

    @cached_property
    def folds(self) -> Ints:
        """[midpoint, n]: how many of the n nearest offset classes have a trace there."""
        parts = [np.empty((len(piece), len(self.plan.offsets), 2)) for piece in self.plan.pieces]
        for number, live in enumerate(parts):
            self._read(LIVE, number, [0], live[None])
        present = ~np.isnan(np.concatenate(parts)[..., 0])
        return np.pad(present.cumsum(axis=1), ((0, 0), (1, 0)))

    def _traces(self, name: str, piece: int, firsts: list[int], count: int) -> Samples:
        """[run, trace, time]: so many traces from each of `firsts` on."""
        packing, size = packing_of(name), self.plan.time.size
        rows = np.empty((len(firsts), count, packing.row_bytes(size)), np.uint8)
        self._read(name, piece, [first * rows.shape[2] for first in firsts], rows)
        traces = np.empty((len(firsts), count, size), np.float32)
        packing.unpack(rows.reshape(-1, rows.shape[2]), traces.reshape(-1, size))
        return traces

    def _read(self, name: str, piece: int, starts: list[int], parts: NDArray[Any]) -> None:
        """Fill each of `parts` from its byte in `starts`."""
        try:
            with self.file(name, piece).open("rb", buffering=0) as file:
                for part, start in zip(parts, starts, strict=True):
                    file.seek(start)
                    if file.readinto(part.view(np.uint8).data) != part.nbytes:
                        raise OSError("it is cut short")
        except OSError as error:
            raise InputError(
                f"The cached migration cannot be read ({error.strerror or error}).",
                "Migrate again. No picks are lost.",
            ) from error
