"""What a project holds."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from moveout.data import PickSet, PickSets
from moveout.deblending.settings import DeblendSettings
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.crs.stack import CrsRecipe
from moveout.depth.tomography.points import DataPoint
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult
from moveout.display.settings import DepthDisplay, DisplaySettings, UncertaintyDisplay
from moveout.errors import InputError, unreadable
from moveout.migration.settings import MigrationSettings
from moveout.phase.settings import PhaseSettings
from moveout.preprocess.conditioning import Conditioning
from moveout.preprocess.flow import Flow, TraceEdits
from moveout.settings import ReadOptions
from moveout.spectra.settings import ScanSettings
from moveout.velocity.automatic import PickSettings
from moveout.velocity.stack import StackRecipe, StackSettings

_BLOCKS, _BLOCK_BYTES = 16, 16384


@dataclass(frozen=True)
class SeismicFile:
    """A seismic file, and how it is to be read."""

    path: Path
    fingerprint: str
    options: ReadOptions


@dataclass(frozen=True)
class ProjectState:
    source: SeismicFile
    conditioning: Conditioning
    scan: ScanSettings
    display: DisplaySettings
    sets: PickSets = field(default_factory=PickSets)
    edits: TraceEdits = field(default_factory=TraceEdits)
    picking: PickSettings = field(default_factory=PickSettings)
    stacking: StackSettings = field(default_factory=StackSettings)
    chosen_migration: MigrationSettings | None = None
    migration_picks: PickSet = field(default_factory=PickSet)
    uncertainty_display: UncertaintyDisplay = field(default_factory=UncertaintyDisplay)
    phase: PhaseSettings = field(default_factory=PhaseSettings)
    deblending: DeblendSettings = field(default_factory=DeblendSettings)
    blended: SeismicFile | None = None
    """The records that `source` was deblended from."""
    truth: SeismicFile | None = None
    """The shots before they were blended, in a trial."""
    crs: CrsSettings = field(default_factory=CrsSettings)
    tomography: TomographySettings = field(default_factory=TomographySettings)
    points: tuple[DataPoint, ...] = ()
    """In order of CDP and time."""
    models: Mapping[str, TomographyResult] = field(default_factory=dict)
    depth_display: DepthDisplay = field(default_factory=DepthDisplay)

    @property
    def records(self) -> SeismicFile | None:
        """The blended records, whether or not they have been separated yet."""
        return self.source if self.source.options.schedule else self.blended

    @property
    def files(self) -> list[Path]:
        return [source.path for source in (self.source, self.blended, self.truth) if source]

    @cached_property
    def migration(self) -> MigrationSettings:
        """Until it is chosen or run, it follows the stacking picks."""
        return self.chosen_migration or MigrationSettings.suiting(self.scan, self.picks)

    @property
    def count(self) -> int:
        return self.sets.count + self.migration_picks.count + len(self.phase.picks)

    @property
    def picks(self) -> PickSet:
        return self.sets.picks

    @property
    def holds_work(self) -> bool:
        """Whether there is anything that opening the seismic file afresh would not give."""
        return (
            bool(self.count or self.records or self.points or self.models)
            or self.edits != TraceEdits()
            or self.phase != PhaseSettings()
        )

    def picks_of(self, migrated: bool) -> PickSet:
        return self.migration_picks if migrated else self.picks

    def with_picks(self, picks: PickSet, migrated: bool = False) -> "ProjectState":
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
