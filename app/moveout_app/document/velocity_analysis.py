"""A set of picks with the spectra that it is made on: stacking velocities, or migration's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Signal

from moveout.data import Pick, PickSet, Row, VelocityFunction
from moveout.display import FieldCurves, SpectrumPanels
from moveout.preprocess import Statics
from moveout.project.state import ProjectState
from moveout.runtime import counted
from moveout.spectra import MEASURE_LABELS, MEASURES, ScanSettings
from moveout.velocity.dix import Interval, dix_intervals
from moveout.velocity.doubts import Doubt, doubtful_places
from moveout.velocity.inversion import Inversion
from moveout.velocity.picking import FieldUpdate, invert_around, invert_line
from moveout.workflows.line import Line
from moveout.workflows.pick import analysis_grid, cdps_to_pick
from moveout_app.document.axis_range import AxisRange
from moveout_app.document.cursor import Crosshair
from moveout_app.document.field_solver import FieldSolver
from moveout_app.document.pick_editor import PickEditor
from moveout_app.document.view_model import ViewModel
from moveout_app.jobs import AsyncResult

if TYPE_CHECKING:
    from moveout_app.document.session import Session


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
        shown = near if state.display.neighbours and not picks.is_inverted else {}
        # With one neighbour drawn, the interpolated function would only cover it.
        between = len(shown) == 2 or not (picks[cdp] or picks.is_inverted)
        interpolated = picks.between(cdp) if between else PickSet.EMPTY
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
        self.solver = FieldSolver(self.document, self.cursor, self.editor, self.inversion)
        self._marked: tuple[int, float] | None = None
        self._curves: tuple[int, PickSet, FieldCurves] | None = None
        self._doubts: tuple[object, Iterator[Doubt]] = None, iter(())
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

    def inversion(self) -> Inversion | None:
        """That of the project as it stands, or None if there are no spectra to invert."""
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
        marked = self._marked
        return Crosshair(marked[1] if marked and marked[0] == self.cursor.cdp else None)

    @property
    def curves(self) -> FieldCurves | None:
        """The field under the current CMP, if the picks have one."""
        cdp, picks, cached = self.cursor.cdp, self.editor.picks, self._curves
        if not picks.is_inverted:
            return None
        if cached is None or cached[0] != cdp or cached[1] is not picks:
            cached = self._curves = cdp, picks, FieldCurves.at(picks, cdp)
        return cached[2]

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

    def intervals(self) -> list[Interval]:
        """Above each of the current CMP's picks. A field's picks do not err independently."""
        found, picks = dix_intervals(self.editor.function, self.sigmas), self.editor.picks
        if not picks.is_inverted:
            return found
        middles = np.array([(each.top + each.bottom) / 2 for each in found])
        errors = picks.field.row(Row.SIGMA_INTERVAL, self.cursor.cdp, middles).tolist()
        pairs = zip(found, errors, strict=True)
        return [
            replace(each, sigma=each.velocity and each.velocity * error) for each, error in pairs
        ]

    def readout(self, velocity: float, time: float) -> list[str]:
        """For the status bar: the velocity, and every visible measure at that place."""
        values, spectra = [self.session.velocity_text(velocity)], self.spectra.value
        for measure, panel in spectra.panels.items() if spectra else ():
            if (coherence := panel.value_at(velocity, time)) is not None:
                values.append(f"{MEASURE_LABELS[measure]} {coherence:.2f}")
        return values

    def mark_time(self, time: float) -> None:
        """Point out a time in the spectra of the current CMP."""
        self._marked = self.cursor.cdp, time
        self.changed.emit()
        self.errors_changed.emit()

    def go_to_doubt(self) -> None:
        """To where one hand pick would cut the uncertainty most, or if asked again, next most."""
        field, session = self.editor.stored.field, self.session
        if self._doubts[0] != field:
            self._doubts = field, cycle(doubtful_places(field))
        if not (doubt := next(self._doubts[1], None)):
            self.document.status_message.emit("Pick the line automatically first (Shift+A).")
            return
        self.cursor.go_to(doubt.cdp)
        self.cursor.times.ensure_visible(doubt.time)
        self.velocities.ensure_visible(doubt.velocity)
        self.mark_time(doubt.time)
        velocity, sigma = map(session.velocity_text, (doubt.velocity, doubt.sigma))
        time = session.time_text(doubt.time, rough=True)
        self.document.status_message.emit(
            f"A pick near {time} would help most. The field has {velocity} ± {sigma}."
        )

    def pick_cmp(self) -> None:
        self._pick_automatically(self.cursor.cdp, None)

    def pick_line(self, then: Callable[[], object] | None = None) -> None:
        """`then` is called once there is a field."""
        self._pick_automatically(None, then)

    def _pick_automatically(self, cdp: int | None, then: Callable[[], object] | None) -> None:
        """At one `cdp`, or with None, along the line."""
        if not (inversion := self.inversion()):
            self.document.status_message.emit("Migrate first (Ctrl+R).")
            return
        line = self.document.line
        if cdp is None:
            work = partial(invert_line, inversion, cdps_to_pick(line, self.editor.migrated))
        else:
            work = partial(invert_around, inversion, [cdp])
        what = "the line" if cdp is None else f"CDP {cdp}"
        self.session.tasks.start(
            f"Picking {what}", work, partial(self._store, line, cdp, what, then)
        )

    def _store(
        self,
        start: Line,
        cdp: int | None,
        what: str,
        then: Callable[[], object] | None,
        found: FieldUpdate,
    ) -> None:
        document, migrated = self.document, self.editor.migrated
        state, name = document.state, start.state.sets.active
        if document.survey is not start.survey or not (migrated or name in state.sets.named):
            document.status_message.emit("The project changed meanwhile, so nothing was picked.")
            return
        statics = (each.preprocessing.running(Statics) for each in (state, start.state))
        if not migrated and next(statics) != next(statics):
            self._pick_automatically(cdp, then)  # They are of the traces as they were.
            return
        now = state.migration_picks if migrated else state.sets.named[name]
        if cdp is not None and not now.is_inverted and len(start.survey.cdps) > 1:
            found = replace(found, profiles={})  # A part of a field would stand for all of it.
        picks = found.applied_to(now, document.survey.time.step)
        if migrated:
            state = state.with_picks(picks, migrated)
        else:
            state = replace(
                state, sets=replace(state.sets, named={**state.sets.named, name: picks})
            )
        document.edit(f"pick {what} automatically", state)
        picked = [at for at, function in found.automatic.items() if function]
        if picked and not picks[self.cursor.cdp]:
            # So that there is something to see of it.
            self.cursor.go_to(min(picked, key=lambda at: abs(at - self.cursor.cdp)))
        count = found.count if cdp is None else len(found.automatic[cdp])
        document.status_message.emit(
            f"{counted(count, 'automatic pick')} on {what}, drawn as diamonds."
            if count
            else "No event stands out. Try a supergather, or a wider range or corridor."
        )
        if then and count:
            then()
