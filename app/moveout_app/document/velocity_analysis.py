"""A set of picks with the spectra that it is made on: stacking velocities, or migration's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from moveout.data import Pick, PickSet, Survey, VelocityFunction
from moveout.display import SpectrumPanels
from moveout.preprocess import Statics
from moveout.project.state import ProjectState
from moveout.spectra import MEASURE_LABELS, MEASURES, ScanSettings
from moveout.workflows.pick import analysis_grid, cdps_to_pick
from moveout_app.document.axis_range import AxisRange
from moveout_app.document.cursor import Crosshair
from moveout_app.document.pick_editor import PickEditor
from moveout_app.document.view_model import ViewModel
from moveout_app.jobs import AsyncResult
from moveout_app.text import counted

if TYPE_CHECKING:
    from moveout_app.document.session import Session

AutomaticPicking = Callable[..., dict[int, VelocityFunction]]


@dataclass(frozen=True)
class ReferenceFunctions:
    """The functions drawn beside the current CMP's picks. Each is empty where there is none."""

    neighbours: dict[int, VelocityFunction]
    interpolated: VelocityFunction
    guide: VelocityFunction
    corridor: list[VelocityFunction]

    @classmethod
    def at(cls, cdp: int, state: ProjectState, migrated: bool) -> "ReferenceFunctions":
        """The guide of the migration picks is the stacking picks."""
        picks, corridor = state.picks_of(migrated), state.picking.corridor
        near = {at: picks[at] for at in picks.neighbours(cdp) if at is not None}
        shown = near if state.display.neighbours else {}
        # With one neighbour drawn, the interpolated function would only cover it.
        interpolated = picks.between(cdp) if len(shown) == 2 or not picks[cdp] else PickSet.EMPTY
        guide = middle = (state.picks if migrated else state.sets.guide_picks).function_at(cdp)
        if corridor and not guide:
            middle = picks.mapped(lambda function: function.manual).function_at(cdp)
        factors = (max(1 - corridor / 100, 0.01), 1 + corridor / 100) if corridor and middle else ()
        return cls(shown, interpolated, guide, [middle.scaled(factor) for factor in factors])


class VelocityAnalysis(ViewModel):
    """A set of picks, its editor, and the spectra that it is picked on.

    There is one subclass for stacking velocities and one for migration velocities. Spectrum
    panes, the pick table and the Picks menu work on either.
    """

    errors_changed = Signal()
    spectra: AsyncResult[SpectrumPanels]
    velocity_heading = "RMS"

    def __init__(self, session: "Session", velocities: AxisRange, migrated: bool) -> None:
        super().__init__(session)
        self.editor = PickEditor(self.document, self.cursor, migrated)
        self.velocities = velocities
        self._references: tuple[int, object, ReferenceFunctions] | None = None
        # The editor signals every change of the document and of the CMP too.
        self.editor.changed.connect(self.refresh)
        self.editor.changed.connect(session.picks_changed)
        self.errors_changed.connect(session.errors_changed)

    @property
    def scan(self) -> ScanSettings:
        raise NotImplementedError

    @property
    def sigmas(self) -> dict[Pick, float]:
        """The standard errors known of the current CMP's picks."""
        raise NotImplementedError

    @property
    def names(self) -> tuple[str, str]:
        """What the picks and their guide are called."""
        raise NotImplementedError

    def automatic_picker(self, cdps: Sequence[int]) -> AutomaticPicking | None:
        """The job that picks these CMPs, or None after saying why there is none."""
        raise NotImplementedError

    @property
    def placeholder_text(self) -> str:
        """Why there are no spectra, if the user can mend that."""
        return ""

    @property
    def outdated(self) -> str:
        """Why the spectra are not current, and will not become so by themselves."""
        return ""

    @property
    def markers(self) -> Crosshair:
        """A time and a velocity to point out on the spectra."""
        return Crosshair()

    @property
    def measures(self) -> frozenset[str]:
        """Those whose panes are visible."""
        return frozenset(filter(self.panes.showing, MEASURES))

    @property
    def grid(self) -> list[int]:
        """The CMPs that are picked automatically, and that PgUp and PgDn visit."""
        return analysis_grid(self.document.line, self.editor.migrated)

    @property
    def references(self) -> ReferenceFunctions:
        cdp, state, cached = self.cursor.cdp, self.document.state, self._references
        if cached is None or cached[0] != cdp or cached[1] is not state:
            cached = cdp, state, ReferenceFunctions.at(cdp, state, self.editor.migrated)
            self._references = cached
        return cached[2]

    def readout(self, velocity: float, time: float) -> list[str]:
        """For the status bar: the velocity, and every visible measure at that place."""
        values, spectra = [self.session.velocity_text(velocity)], self.spectra.value
        for measure, panel in spectra.panels.items() if spectra else ():
            if (coherence := panel.value_at(velocity, time)) is not None:
                values.append(f"{MEASURE_LABELS[measure]} {coherence:.2f}")
        return values

    def pick_cmp(self) -> None:
        self._pick_automatically(f"CDP {self.cursor.cdp}", [self.cursor.cdp])

    def pick_line(self) -> None:
        self._pick_automatically("the line", cdps_to_pick(self.document.line, self.editor.migrated))

    def _pick_automatically(self, what: str, cdps: Sequence[int]) -> None:
        if work := self.automatic_picker(cdps):
            store = partial(self._store_picks, what, self.document.survey, self.document.state)
            self.session.tasks.start(f"Picking {what}", work, store)

    def _store_picks(
        self, what: str, survey: Survey, start: ProjectState, found: dict[int, VelocityFunction]
    ) -> None:
        document, migrated = self.document, self.editor.migrated
        state, name, before = document.state, start.sets.active, start.picks_of(migrated)
        if document.survey is not survey or not (migrated or name in state.sets.named):
            document.status_message.emit("The project changed meanwhile, so nothing was picked.")
            return
        if not migrated and state.preprocessing.running(Statics) != start.preprocessing.running(
            Statics
        ):
            self._pick_automatically(what, [*found])  # They are of the traces as they were.
            return
        # What the user has edited meanwhile stays as it is.
        now = state.migration_picks if migrated else state.sets.named[name]
        found = {cdp: function for cdp, function in found.items() if now[cdp] == before[cdp]}
        if migrated:
            state = state.with_picks(now.updated(found), migrated)
        else:
            named = {**state.sets.named, name: now.updated(found)}
            state = replace(state, sets=replace(state.sets, named=named))
        document.edit(f"pick {what} automatically", state)
        picked = [cdp for cdp, function in found.items() if function]
        if picked and not state.picks_of(migrated)[self.cursor.cdp]:
            # So that there is something to see of it.
            self.cursor.go_to(min(picked, key=lambda cdp: abs(cdp - self.cursor.cdp)))
        count = sum(pick.automatic for function in found.values() for pick in function)
        document.status_message.emit(
            f"{counted(count, 'automatic pick')} on {what}, drawn as diamonds."
            if count
            else "No event stands out. Try a supergather, or a wider range or corridor."
        )
