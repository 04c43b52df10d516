"""What a project holds."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from moveout.crs.settings import Crs
from moveout.crs.stack import CrsRecipe
from moveout.data.read_options import ReadOptions
from moveout.deblending.settings import Deblending
from moveout.display.settings import Appraising, DepthView, Display
from moveout.errors import InputError, unreadable
from moveout.imaging.migration import Migration
from moveout.imaging.stack import Stacking, StackRecipe
from moveout.phase.settings import Phasing
from moveout.picking.automatic import Picking
from moveout.picking.pick_set import PickSet, PickSets
from moveout.processing.flow import Flow, TraceEdits
from moveout.spectra.conditioning import Conditioning
from moveout.spectra.parameters import Scan
from moveout.tomography.points import Point
from moveout.tomography.settings import Tomography
from moveout.tomography.solution import Solution

_BLOCKS, _BLOCK_BYTES = 16, 16384


@dataclass(frozen=True)
class Source:
    """A seismic file, and how it is to be read."""

    path: Path
    fingerprint: str
    options: ReadOptions


@dataclass(frozen=True)
class Contents:
    source: Source
    conditioning: Conditioning
    scan: Scan
    display: Display
    sets: PickSets = field(default_factory=PickSets)
    edits: TraceEdits = field(default_factory=TraceEdits)
    picking: Picking = field(default_factory=Picking)
    stacking: Stacking = field(default_factory=Stacking)
    chosen_migration: Migration | None = None
    migration_picks: PickSet = field(default_factory=PickSet)
    appraising: Appraising = field(default_factory=Appraising)
    phasing: Phasing = field(default_factory=Phasing)
    deblending: Deblending = field(default_factory=Deblending)
    blended: Source | None = None
    """The records that `source` was deblended from."""
    truth: Source | None = None
    """The shots before they were blended, in a trial."""
    crs: Crs = field(default_factory=Crs)
    tomography: Tomography = field(default_factory=Tomography)
    points: tuple[Point, ...] = ()
    """In order of CDP and time."""
    models: Mapping[str, Solution] = field(default_factory=dict)
    depth_view: DepthView = field(default_factory=DepthView)

    @property
    def records(self) -> Source | None:
        """The blended records, whether or not they have been separated yet."""
        return self.source if self.source.options.schedule else self.blended

    @property
    def files(self) -> list[Path]:
        return [source.path for source in (self.source, self.blended, self.truth) if source]

    @cached_property
    def migration(self) -> Migration:
        """Until it is chosen or run, it follows the stacking picks."""
        return self.chosen_migration or Migration.suiting(self.scan, self.picks)

    @property
    def count(self) -> int:
        return self.sets.count + self.migration_picks.count + len(self.phasing.picks)

    @property
    def picks(self) -> PickSet:
        return self.sets.picks

    @property
    def holds_work(self) -> bool:
        """Whether there is anything that opening the seismic file afresh would not give."""
        return (
            bool(self.count or self.records or self.points or self.models)
            or self.edits != TraceEdits()
            or self.phasing != Phasing()
        )

    def picks_of(self, migrated: bool) -> PickSet:
        return self.migration_picks if migrated else self.picks

    def with_picks(self, picks: PickSet, migrated: bool = False) -> "Contents":
        if migrated:
            return replace(self, migration_picks=picks)
        return replace(self, sets=self.sets.with_picks(picks))

    def stack_recipe(self, flow: Flow) -> StackRecipe:
        self._require_picks()
        smoothing = self.stacking.smooth_seconds, self.stacking.smooth_cmps
        return StackRecipe(flow.single, self.picks, self.scan.stretch_mute, *smoothing)

    def crs_recipe(self, flow: Flow) -> CrsRecipe:
        self._require_picks()
        return CrsRecipe(flow, self.picks, self.scan, self.crs)

    def _require_picks(self) -> None:
        if not self.picks.cdps:
            raise InputError("There are no velocities yet.", "Make or import some picks first.")


def fingerprint(path: Path) -> str:
    """The size and a hash of evenly spread blocks: quick at any size, and kept by a copy."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            size = file.seek(0, 2)
            for block in range(_BLOCKS):
                file.seek(max(size - _BLOCK_BYTES, 0) * block // (_BLOCKS - 1))
                digest.update(file.read(_BLOCK_BYTES))
    except OSError as error:
        raise unreadable(path, error) from error
    return f"{size}:{digest.hexdigest()[:32]}"
