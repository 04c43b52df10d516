"""What a project holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from moveout.data import Horizon, PickSet, PickSets, Well
from moveout.deblending.settings import DeblendSettings
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.horizons.settings import HorizonSettings
from moveout.depth.tomography.points import DataPoint
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.solution import TomographyResult
from moveout.display.comparison_settings import ComparisonSettings
from moveout.display.depth_settings import DepthDisplay
from moveout.display.settings import DisplaySettings, UncertaintyDisplay
from moveout.migration.settings import MigrationSettings
from moveout.phase.settings import PhaseSettings
from moveout.preprocess import Kill, Muting, Preprocessing, RemoveNmo, Statics
from moveout.runtime import cached_property
from moveout.settings import ReadOptions
from moveout.spectra import ScanSettings
from moveout.velocity.settings import PickSettings, StackSettings


@dataclass(frozen=True)
class SeismicFile:
    """A seismic file, or the folder of those that its options list, and how it is to be read."""

    path: Path
    fingerprint: str
    options: ReadOptions


@dataclass(frozen=True)
class ProjectState:
    """Never changed once made. Each field that is a `Settings` is stored under its own name."""

    source: SeismicFile
    preprocessing: Preprocessing
    scan: ScanSettings
    display: DisplaySettings
    sets: PickSets = field(default_factory=PickSets)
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
    horizons: tuple[Horizon, ...] = ()
    """On the floating datum, as the picks are."""
    wells: tuple[Well, ...] = ()
    depth_conversion: HorizonSettings = field(default_factory=HorizonSettings)
    comparison: ComparisonSettings = field(default_factory=ComparisonSettings)

    @property
    def records(self) -> SeismicFile | None:
        """The blended records, whether or not they have been separated yet."""
        return self.source if self.source.options.schedule else self.blended

    @property
    def files(self) -> list[Path]:
        sources = filter(None, (self.source, self.blended, self.truth))
        return [path for source in sources for path in source.options.paths(source.path)]

    @cached_property
    def migration(self) -> MigrationSettings:
        """Until it is chosen or run, it follows the stacking picks."""
        metres = self.display.unit.metres
        return self.chosen_migration or MigrationSettings.default_for(self.scan, self.picks, metres)

    @property
    def count(self) -> int:
        return self.sets.count + self.migration_picks.count + len(self.phase.picks)

    @property
    def picks(self) -> PickSet:
        return self.sets.picks

    @property
    def holds_work(self) -> bool:
        """Whether there is anything that opening the seismic file afresh would not give."""
        geometry = self.source.options.geometry
        return (
            bool(self.count or self.records or self.points or self.models)
            or bool(self.horizons or self.wells)
            or bool(geometry and (geometry.edits or not geometry.from_headers))
            or any(str(self.preprocessing.get(kind)) for kind in (RemoveNmo, Kill, Muting))
            or any(step.works_on or isinstance(step, Statics) for step in self.preprocessing.steps)
            or self.phase != PhaseSettings()
        )

    @property
    def boundaries(self) -> tuple[Horizon, ...]:
        return tuple(horizon for horizon in self.horizons if horizon.boundary)

    def picks_of(self, migrated: bool) -> PickSet:
        return self.migration_picks if migrated else self.picks

    def with_picks(self, picks: PickSet, migrated: bool = False) -> "ProjectState":
        if migrated:
            return replace(self, migration_picks=picks)
        return replace(self, sets=self.sets.with_picks(picks))
