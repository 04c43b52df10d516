"""The cubes of velocity continuation, and the image, spectra and maps that are read from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from moveout.data import Pick, PickSet, Samples, VelocityFunction
from moveout.display.panel import Panel, panel_of
from moveout.display.settings import UncertaintyDisplay
from moveout.display.uncertainty import MapComparison, UncertaintyVectors, section_panel
from moveout.errors import InputError
from moveout.migration.cubes import Cubes
from moveout.migration.image import pick_cubes, slice_image
from moveout.migration.location import MidpointSpectra, read_midpoint, weight_for
from moveout.migration.plan import MigrationPlan, plan_migration
from moveout.migration.settings import MEASURES
from moveout.migration.uncertainty import UncertaintyMaps, uncertainty_maps
from moveout.runtime import Progress
from moveout.spectra.settings import Measure, ScanSettings
from moveout.spectra.svd_weight import SvdWeight
from moveout.workflows.cube_cache import CubeCache, cube_key
from moveout_app import user_folder
from moveout_app.document import (
    AutomaticPicking,
    AxisRange,
    Crosshair,
    Session,
    SpectrumPanels,
    VelocityAnalysis,
)
from moveout_app.jobs import AsyncResult, Request

_MIGRATING, _PROMPT = "Migrating", "Press Ctrl+R to migrate."


@dataclass(frozen=True)
class MidpointPanels(SpectrumPanels):
    """The spectra of one midpoint, and the stack cube there."""

    location: MidpointSpectra
    focusing: Panel


@dataclass(frozen=True)
class UncertaintyPanels:
    """`excess` marks what passes the limit: conventional, weighted, and by the picked spectrum."""

    comparison: MapComparison
    bars: UncertaintyVectors
    excess: tuple[Panel, Panel, Panel] | None


class MigrationAnalysis(VelocityAnalysis):
    """Migration velocities: runs the migration, and reads the panes' results from its cubes.

    While `velocity_index` is set, the image is at that constant velocity and not along the picks.
    """

    velocity_heading = "Mig."

    def __init__(self, session: Session) -> None:
        settings = session.state.migration
        super().__init__(session, AxisRange(session, settings.vmin, settings.vmax), migrated=True)
        self._cache = CubeCache(user_folder.cube_folder())
        self.cubes: Cubes | None = None
        self.velocity_index: int | None = None
        self._marked: tuple[int, float] | None = None
        self._key = ""

        self._sliced: tuple[Cubes, PickSet, Samples] | None = None
        self._mapped: tuple[tuple[object, ...], UncertaintyMaps] | None = None
        self._plan = lru_cache(2)(plan_migration)
        self.spectra = AsyncResult[SpectrumPanels](self, 4)
        self.image = AsyncResult[Panel](self, 2)
        self.maps = AsyncResult[UncertaintyPanels](self, 2)
        self.spectra.changed.connect(self.errors_changed)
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
        midpoint = self.midpoint
        return {p: midpoint.location.sigma_at(p) for p in self.editor.function} if midpoint else {}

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
        marked, index = self._marked, self.velocity_index
        time = marked[1] if marked and marked[0] == self.cursor.cdp else None
        return Crosshair(time, None if index is None else self.cubes.plan.velocity.values[index])

    @property
    def cost(self) -> str:
        try:
            return f"It takes {self.plan.cost(MEASURES)}."
        except InputError as error:
            return f"{error.cause} {error.remedy}"

    @property
    def migrating(self) -> bool:
        return self.session.tasks.label == _MIGRATING

    @property
    def placeholder_text(self) -> str:
        if self.cubes:
            return ""
        try:
            self._plan(self.document.survey, self.document.state.migration.for_cubes)
        except InputError as error:
            return error.cause
        return "Migrating…" if self.migrating else _PROMPT

    @property
    def long_placeholder_text(self) -> str:
        """With the cost or the remedy, for a pane that has the room."""
        if self.cubes or self.migrating:
            return self.placeholder_text
        return f"{_PROMPT} {self.cost}" if self.placeholder_text == _PROMPT else self.cost

    @property
    def maps_placeholder_text(self) -> str:
        unpicked = "" if self.editor.picks.cdps else "Press Shift+A to pick migration velocities."
        return self.placeholder_text or unpicked

    @property
    def outdated(self) -> str:
        stale = self.cubes and self.cubes.folder.name != self._key
        return "Outdated: Ctrl+R migrates again" if stale else ""

    def automatic_picker(self, cdps: Sequence[int]) -> AutomaticPicking | None:
        cubes, state = self.cubes, self.document.state
        if cubes is None or self.outdated:
            self.document.status_message.emit("Migrate first (Ctrl+R).")
            return None
        spectrum = state.migration, weight_for(cubes, state.migration), state.picking
        return partial(pick_cubes, cubes, *spectrum, cdps, state.migration_picks, state.picks)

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

    def mark_time(self, time: float) -> None:
        """Point out a time in the spectra of the current CMP."""
        self._marked = self.cursor.cdp, time
        self.changed.emit()

    def match_stacking(self) -> None:
        state = replace(self.document.state, chosen_migration=None)
        self.document.edit("suit the stacking picks", state)

    def migrate(self) -> None:
        state = self.document.state
        try:
            plan = self.plan
        except InputError as error:
            self.session.tasks.rejected.emit(error)
            return
        # From now on the parameters stay put, whatever becomes of the stacking picks.
        self.document.edit("choose the migration", replace(state, chosen_migration=state.migration))
        work = partial(
            self._cache.build, cube_key(self.document.survey, state), self.document.flow, plan
        )
        self.session.tasks.start(_MIGRATING, work, self._on_migrated)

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

        def request(
            result: AsyncResult[Any], subject: object, work: Any, *arguments: object
        ) -> None:
            result.request(Request((cubes, subject), work, (cubes, *arguments)))

        if self.constant_index is None:
            request(self.image, None, self._slice, picks)
        else:
            request(self.image, None, _constant_velocity_image, self.constant_index)
        if self.editor.dragging:
            return
        weight, place = weight_for(cubes, state.migration), cubes.plan.place(self.cursor.cdp)
        request(self.spectra, place, _read_spectra, place, weight, state.display.spectral_width)
        self.errors_changed.emit()
        if picks.cdps:
            shown = state.uncertainty_display, state.migration.measure
            request(self.maps, None, self._map_uncertainty, picks, weight, *shown)
        else:
            self.maps.request(None)

    def _find_cubes(self) -> None:
        if (key := cube_key(self.document.survey, self.document.state)) != self._key:
            self._key = key
            try:
                self._set_cubes(self._cache.find(key, self.plan) or self.cubes)
            except InputError:
                self._set_cubes(self.cubes)

    def _on_migrated(self, cubes: Cubes) -> None:
        self._key = cube_key(self.document.survey, self.document.state)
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

    def _slice(self, cubes: Cubes, picks: PickSet, _progress: Progress) -> Panel:
        """Only between the neighbours of what has changed, so that a drag is followed at once."""
        if self._sliced and self._sliced[0] is cubes:
            image = self._sliced[2].copy()
            if len(at := np.flatnonzero(picks.affected_since(self._sliced[1], cubes.plan.cdps))):
                image[at[0] : at[-1] + 1] = slice_image(cubes, picks, range(at[0], at[-1] + 1))
        else:
            image = slice_image(cubes, picks)
        self._sliced = cubes, picks, image
        return section_panel(cubes.plan, image)

    def _map_uncertainty(
        self,
        cubes: Cubes,
        picks: PickSet,
        weight: SvdWeight,
        shown: UncertaintyDisplay,
        picked_on: Measure,
        progress: Progress,
    ) -> UncertaintyPanels:
        if self._mapped is None or self._mapped[0] != (cubes, picks, weight):
            self._mapped = (
                (cubes, picks, weight),
                uncertainty_maps(cubes, picks, weight, MEASURES, progress),
            )
        maps = self._mapped[1]
        both, excess = MapComparison.of(maps, shown.quantity, shown.weighted), None
        if limit := shown.limit:
            own = MapComparison.of(maps, shown.quantity, picked_on).weighted
            excess = (
                both.above(both.conventional, limit),
                both.above(both.weighted, limit),
                both.above(own, limit),
            )
        return UncertaintyPanels(
            both, UncertaintyVectors.of(maps, shown.quantity, picked_on), excess
        )


def _constant_velocity_image(cubes: Cubes, row: int, _progress: Progress) -> Panel:
    plane = cubes.block("stack", range(len(cubes.plan.cdps)), range(row, row + 1))[0]
    return section_panel(cubes.plan, plane * np.float32(cubes.scale))


def _read_spectra(
    cubes: Cubes, place: int, weight: SvdWeight, widths: bool, _: Progress
) -> MidpointPanels:
    location, plan = read_midpoint(cubes, place, weight), cubes.plan
    traces = np.ascontiguousarray(location.stack.T)
    focusing = panel_of(traces, plan.velocity.values, plan.time, plan.velocity.step)
    return MidpointPanels(
        **vars(SpectrumPanels.of(location.spectra, widths)), location=location, focusing=focusing
    )
