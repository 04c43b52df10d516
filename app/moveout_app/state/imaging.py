"""The cubes of velocity continuation, and the image, spectra and maps that are read from them."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from PySide6.QtCore import Signal

from moveout.data import Pick, PickSet, Samples
from moveout.display.panel import Panel, panel_of
from moveout.display.settings import UncertaintyDisplay
from moveout.display.uncertainty import MapComparison, UncertaintyVectors, section_panel
from moveout.errors import InputError
from moveout.migration.cubes import Cubes
from moveout.migration.image import slice_image
from moveout.migration.location import MidpointSpectra, read_midpoint, weight_for
from moveout.migration.plan import MigrationPlan, plan_migration
from moveout.migration.settings import MEASURES
from moveout.migration.uncertainty import UncertaintyMaps, uncertainty_maps
from moveout.runtime import Progress
from moveout.spectra.settings import Measure, ScanSettings
from moveout.spectra.svd_weight import SvdWeight
from moveout.workflows.cube_cache import CubeCache, cube_key
from moveout_app.jobs.supplier import Call, Supplier
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home
from moveout_app.state.bench import Bench, SpectrumPanels
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.editor import PickEditor
from moveout_app.state.span import Span

_MIGRATING, _INVITATION = "Migrating", "Press Ctrl+R to migrate."


@dataclass(frozen=True)
class Located(SpectrumPanels):
    location: MidpointSpectra
    focusing: Panel


@dataclass(frozen=True)
class Appraised:
    """`excess` marks what passes the limit: conventional, weighted, and by the picked spectrum."""

    comparison: MapComparison
    bars: UncertaintyVectors
    excess: tuple[Panel, Panel, Panel] | None


class Imaging(Bench):
    """Nothing is read while no pane watches. `film` is a constant velocity to show the image at."""

    changed = Signal()
    built = Signal()

    def __init__(self, document: Document, cursor: Cursor, tasks: Tasks) -> None:
        migration = document.state.migration
        editor = PickEditor(document, cursor, migrated=True)
        super().__init__(document, cursor, editor, Span(document, migration.vmin, migration.vmax))
        self._tasks, self._cache = tasks, CubeCache(home.cube_folder())
        self.cubes: Cubes | None = None
        self.film: int | None = None
        self.spot: tuple[int, float] | None = None
        self._key = ""
        self._watchers: set[object] = set()
        self._sliced: tuple[Cubes, PickSet, Samples] | None = None
        self._mapped: tuple[tuple[object, ...], UncertaintyMaps] | None = None
        self._plan = lru_cache(2)(plan_migration)
        self.spectra = self.adopt(Supplier[SpectrumPanels](self, 4))
        self.image = self.adopt(Supplier[Panel](self, 2))
        self.maps = self.adopt(Supplier[Appraised](self, 2))
        self.spectra.changed.connect(self.errors_changed)
        tasks.changed.connect(self.changed)

    @property
    def plan(self) -> MigrationPlan:
        """For the parameters as they stand. Raises InputError if they or the line do not suit."""
        return self._plan(self._document.survey, self._document.state.migration.for_cubes)

    @property
    def scan(self) -> ScanSettings:
        return self._document.state.migration.scan

    @property
    def located(self) -> Located | None:
        return self.spectra.value if isinstance(self.spectra.value, Located) else None

    @property
    def sigmas(self) -> dict[Pick, float]:
        located = self.located
        return {p: located.location.sigma_at(p) for p in self.editor.function} if located else {}

    @property
    def cost(self) -> str:
        try:
            return f"It takes {self.plan.cost(MEASURES)}."
        except InputError as error:
            return f"{error.cause} {error.remedy}"

    @property
    def migrating(self) -> bool:
        return self._tasks.label == _MIGRATING

    @property
    def lack(self) -> str:
        if self.cubes:
            return ""
        try:
            self._plan(self._document.survey, self._document.state.migration.for_cubes)
        except InputError as error:
            return error.cause
        return "Migrating…" if self.migrating else _INVITATION

    @property
    def lack_in_full(self) -> str:
        """With the cost or the remedy, for a pane that has the room."""
        if self.cubes or self.migrating:
            return self.lack
        return f"{_INVITATION} {self.cost}" if self.lack == _INVITATION else self.cost

    @property
    def lack_of_maps(self) -> str:
        unpicked = "" if self.editor.picks.cdps else "Press Shift+A to pick migration velocities."
        return self.lack or unpicked

    @property
    def outdated(self) -> str:
        stale = self.cubes and self.cubes.folder.name != self._key
        return "Outdated: Ctrl+R migrates again" if stale else ""

    def watch(self, watcher: object, watching: bool) -> None:
        if watching != (watcher in self._watchers):
            self._watchers ^= {watcher}
            self.refresh()

    def show_film(self, film: int | None) -> None:
        self.film = film
        self.refresh()
        self.changed.emit()

    def mark(self, time: float) -> None:
        """Point out a time in the spectra of the current CMP."""
        self.spot = self._cursor.cdp, time
        self.changed.emit()

    def suit_stacking(self) -> None:
        state = replace(self._document.state, chosen_migration=None)
        self._document.edit("suit the stacking picks", state)

    def migrate(self) -> None:
        state = self._document.state
        try:
            plan = self.plan
        except InputError as error:
            self._tasks.refused.emit(error)
            return
        # From now on the parameters stay put, whatever becomes of the stacking picks.
        self._document.edit(
            "choose the migration", replace(state, chosen_migration=state.migration)
        )
        work = partial(
            self._cache.build, cube_key(self._document.survey, state), self._document.flow, plan
        )
        self._tasks.start(_MIGRATING, work, self._finish)

    def refresh(self) -> None:
        if not self._watchers and not self.measures:
            return
        if not self.editor.dragging:
            self._find_cubes()
        state, cubes, picks = self._document.state, self.cubes, self.editor.picks
        if cubes is None:
            for supplier in self._suppliers:
                supplier.want([])
            return

        def want(supplier: Supplier[Any], subject: object, work: Any, *arguments: object) -> None:
            supplier.want([Call((cubes, subject), work, (cubes, *arguments))])

        if self.film is None and picks.cdps:
            want(self.image, None, self._slice, picks)
        else:
            middle = cubes.plan.velocity.size // 2
            want(self.image, None, _frame, middle if self.film is None else self.film)
        if self.editor.dragging:
            return
        weight, place = weight_for(cubes, state.migration), cubes.plan.place(self._cursor.cdp)
        want(self.spectra, place, _locate, place, weight, state.display.spectral_width)
        self.errors_changed.emit()
        if picks.cdps:
            shown = state.uncertainty_display, state.migration.measure
            want(self.maps, None, self._appraise, picks, weight, *shown)
        else:
            self.maps.want([])

    def _find_cubes(self) -> None:
        if (key := cube_key(self._document.survey, self._document.state)) != self._key:
            self._key = key
            try:
                self._show(self._cache.find(key, self.plan) or self.cubes)
            except InputError:
                self._show(self.cubes)

    def _finish(self, cubes: Cubes) -> None:
        self._key = cube_key(self._document.survey, self._document.state)
        self._show(cubes)
        self.refresh()
        self.built.emit()

    def _show(self, cubes: Cubes | None) -> None:
        if cubes is not self.cubes:
            self.cubes, self.film = cubes, None
        migration = cubes.plan.migration if cubes else self._document.state.migration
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

    def _appraise(
        self,
        cubes: Cubes,
        picks: PickSet,
        weight: SvdWeight,
        shown: UncertaintyDisplay,
        picked_on: Measure,
        progress: Progress,
    ) -> Appraised:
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
        return Appraised(both, UncertaintyVectors.of(maps, shown.quantity, picked_on), excess)


def _frame(cubes: Cubes, row: int, _progress: Progress) -> Panel:
    plane = cubes.block("stack", range(len(cubes.plan.cdps)), range(row, row + 1))[0]
    return section_panel(cubes.plan, plane * np.float32(cubes.scale))


def _locate(cubes: Cubes, place: int, weight: SvdWeight, widths: bool, _: Progress) -> Located:
    location, plan = read_midpoint(cubes, place, weight), cubes.plan
    traces = np.ascontiguousarray(location.stack.T)
    focusing = panel_of(traces, plan.velocity.values, plan.time, plan.velocity.step)
    return Located(
        **vars(SpectrumPanels.of(location.spectra, widths)), location=location, focusing=focusing
    )
