"""The cubes of velocity continuation, and the image, spectra and maps that are read from them."""

from dataclasses import replace
from functools import lru_cache, partial

from moveout.data import InvertedField, Pick, PickSet, VelocityFunction
from moveout.display import (
    ImageSlicer,
    MidpointPanels,
    Panel,
    SpectrumPanels,
    UncertaintyDisplay,
    UncertaintyPanels,
    constant_velocity_panel,
)
from moveout.errors import InputError
from moveout.migration.cubes import Cubes
from moveout.migration.plan import MigrationPlan, check_line, plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.migration.uncertainty import UncertaintyMaps, uncertainty_maps
from moveout.runtime import Progress
from moveout.spectra import MIGRATION_MEASURES, ScanSettings
from moveout.velocity.inversion import Inversion
from moveout.workflows.image import (
    cached_cubes,
    choose_migration,
    continue_velocities,
    cube_key,
    measured_field,
    migration_inversion,
)
from moveout.workflows.line import Line
from moveout_app.document import AxisRange, Crosshair, Session, VelocityAnalysis
from moveout_app.jobs import AsyncResult, Request

_MIGRATING, _PROMPT = "Migrating", "Press Ctrl+R to migrate."


class MigrationAnalysis(VelocityAnalysis):
    """Migration velocities: runs the migration, and reads the panes' results from its cubes.

    While `velocity_index` is set, the image is at that constant velocity and not along the picks.
    """

    velocity_heading = "Mig."

    def __init__(self, session: Session) -> None:
        settings = session.state.migration
        super().__init__(session, AxisRange(session, settings.vmin, settings.vmax), migrated=True)
        self.cubes: Cubes | None = None
        self.velocity_index: int | None = None
        self._key = ""
        self._slicer = ImageSlicer()
        self._mapped: tuple[tuple[object, ...], UncertaintyMaps, InvertedField] | None = None
        self._plan = lru_cache(2)(plan_migration)
        self.spectra = AsyncResult[SpectrumPanels](self, 4)
        self.image = AsyncResult[Panel](self, 2)
        self.maps = AsyncResult[UncertaintyPanels](self, 2)
        self.maps.changed.connect(self.errors_changed)
        session.tasks.changed.connect(self.changed)

    @property
    def plan(self) -> MigrationPlan:
        """For the parameters as they stand. Raises InputError if they or the line do not suit."""
        return self._plan(self.document.survey, self.document.state.migration.for_cubes)

    @property
    def scan(self) -> ScanSettings:
        return self.document.state.migration.scan

    @property
    def midpoint(self) -> MidpointPanels | None:
        return self.spectra.value if isinstance(self.spectra.value, MidpointPanels) else None

    @property
    def sigmas(self) -> dict[Pick, float]:
        if not (self._mapped and self.cubes):
            return {}
        function = self.editor.function
        errors = self._mapped[2].errors_of(self.cursor.cdp, function.times, function.velocities)
        return dict(zip(function, errors.tolist(), strict=True))

    @property
    def names(self) -> tuple[str, str]:
        return "migration picks", "Stacking"

    @property
    def constant_index(self) -> int | None:
        """The constant velocity that the image is at. With no picks, it is the middle one."""
        if self.cubes and self.velocity_index is None and not self.editor.picks.cdps:
            return self.cubes.plan.velocity.size // 2
        return self.velocity_index

    @property
    def current_maps(self) -> UncertaintyPanels | None:
        return None if self.maps.pending or self.outdated else self.maps.value

    @property
    def markers(self) -> Crosshair:
        if self.cubes is None:
            return Crosshair()
        time, index = super().markers.time, self.velocity_index
        return Crosshair(time, None if index is None else self.cubes.plan.velocity.values[index])

    @property
    def cost(self) -> str:
        try:
            return f"It takes {self.plan.cost(MIGRATION_MEASURES)}."
        except InputError as error:
            return f"{error.cause} {error.remedy}"

    @property
    def placeholder_text(self) -> str:
        if self.cubes:
            return ""
        try:
            self._plan(self.document.survey, self.document.state.migration.for_cubes)
        except InputError as error:
            return error.cause
        return "Migrating…" if self.session.tasks.label == _MIGRATING else _PROMPT

    @property
    def long_placeholder_text(self) -> str:
        """With the cost or the remedy, for a pane that has the room."""
        if (text := self.placeholder_text) == _PROMPT:
            return f"{text} {self.cost}"
        return text if text in ("", "Migrating…") else self.cost

    @property
    def maps_placeholder_text(self) -> str:
        unpicked = "" if self.editor.picks.cdps else "Press Shift+A to pick migration velocities."
        return self.placeholder_text or unpicked

    @property
    def outdated(self) -> str:
        stale = self.cubes and self.cubes.folder.name != self._key
        return "Outdated: Ctrl+R migrates again" if stale else ""

    def inversion(self) -> Inversion | None:
        if self.cubes is None or self.outdated:
            return None
        return migration_inversion(self.document.line, self.cubes)

    def start_from_stacking(self) -> None:
        state = self.document.state
        if not state.picks.cdps:
            self.document.status_message.emit("There are no stacking picks to start from.")
            return
        picks = state.picks.mapped(
            lambda function: VelocityFunction(replace(pick, eta=0.0) for pick in function)
        )
        self.document.edit("start from the stacking picks", state.with_picks(picks, True))

    def set_velocity_index(self, velocity_index: int | None) -> None:
        self.velocity_index = velocity_index
        self.refresh()
        self.changed.emit()

    def match_stacking(self) -> None:
        state = replace(self.document.state, chosen_migration=None)
        self.document.edit("suit the stacking picks", state)

    def migrate(self) -> None:
        line = self.document.line

        def choose(progress: Progress) -> MigrationSettings:
            check_line(line.survey)
            return choose_migration(line, {}, progress)

        self.session.tasks.start(_MIGRATING, choose, self._build_cubes)

    def refresh(self) -> None:
        if not self.panes.any_visible:
            return
        if not self.editor.dragging:
            self._find_cubes()
        state, cubes, picks = self.document.state, self.cubes, self.editor.picks
        if cubes is None:
            for result in (self.spectra, self.image, self.maps):
                result.request(None)
            return
        if self.constant_index is None:
            self.image.request(Request(cubes, self._slicer.along, cubes, picks))
        else:
            self.image.request(Request(cubes, constant_velocity_panel, cubes, self.constant_index))
        if self.editor.dragging:
            return
        scan, place = cubes.scan_for(state.migration), cubes.plan.midpoint_index(self.cursor.cdp)
        midpoint = cubes, place, scan, state.display.spectral_width
        self.spectra.request(Request((cubes, place), MidpointPanels.read, *midpoint))
        self.errors_changed.emit()
        maps = (cubes, picks, scan), state.uncertainty_display, state.migration.measure
        request = Request(cubes, self._map_uncertainty, self.document.line, *maps, key=maps)
        self.maps.request(request if picks.cdps else None)

    def _build_cubes(self, chosen: MigrationSettings) -> None:
        # From now on the settings stay put, whatever becomes of the stacking picks.
        state = self.document.state
        state = replace(state, chosen_migration=state.chosen_migration or chosen)
        self.document.edit("choose the migration", state)
        work = partial(continue_velocities, self.document.line)
        self.session.tasks.start(_MIGRATING, work, self._on_migrated)

    def _find_cubes(self) -> None:
        if (key := cube_key(self.document.line)) != self._key:
            self._key = key
            try:
                self._set_cubes(cached_cubes(self.document.line) or self.cubes)
            except InputError:
                self._set_cubes(self.cubes)

    def _on_migrated(self, cubes: Cubes) -> None:
        self._key = cube_key(self.document.line)
        self._set_cubes(cubes)
        self.refresh()
        self.session.results_changed.emit()
        if not self.document.state.migration_picks.cdps:
            self.pick_line()

    def _set_cubes(self, cubes: Cubes | None) -> None:
        if cubes is not self.cubes:
            self.cubes, self.velocity_index = cubes, None
        migration = cubes.plan.migration if cubes else self.document.state.migration
        self.velocities.set_limits(migration.vmin, migration.vmax)
        self.changed.emit()

    def _map_uncertainty(
        self,
        line: Line,
        inputs: tuple[Cubes, PickSet, ScanSettings],
        shown: UncertaintyDisplay,
        picked_on: str,
        progress: Progress,
    ) -> UncertaintyPanels:
        """The maps are kept, so that showing them in another way is quick."""
        if self._mapped is None or self._mapped[0] != inputs:
            cubes, picks, scan = inputs
            field = measured_field(line, cubes, progress)
            maps = uncertainty_maps(cubes, picks, field, scan, MIGRATION_MEASURES, progress)
            self._mapped = inputs, maps, field
        return UncertaintyPanels.of(self._mapped[1], shown, picked_on)
