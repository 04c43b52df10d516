"""Edits that reach along the line: automatic picking, and the pick sets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from moveout.data import PickSet, VelocityFunction
from moveout.migration.image import pick_cubes
from moveout.migration.location import weight_for
from moveout.velocity.line_picking import pick_automatically
from moveout_app.jobs.tasks import Tasks
from moveout_app.state.bench import Focus
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.imaging import Imaging
from moveout_app.state.words import counted


class LineEditor:
    """Automatic picking acts on the picks that have the focus."""

    def __init__(
        self, document: Document, cursor: Cursor, tasks: Tasks, focus: Focus, imaging: Imaging
    ) -> None:
        self._document, self._cursor, self._tasks = document, cursor, tasks
        self._focus, self._imaging = focus, imaging
        imaging.built.connect(self._pick_new_cubes)

    def pick_gather(self) -> None:
        self._pick(f"CDP {self._cursor.cdp}", [self._cursor.cdp], self._focus.editor.migrated)

    def pick_line(self) -> None:
        self._pick_grid(self._focus.editor.migrated)

    def delete_automatic(self) -> None:
        editor = self._focus.editor
        picks = editor.stored.mapped(lambda function: function.manual)
        state = self._document.state.with_picks(picks, editor.migrated)
        self._document.edit("delete all automatic picks", state)

    def start_from_stacking(self) -> None:
        state = self._document.state
        if not state.picks.cdps:
            self._document.told.emit("There are no stacking picks to start from.")
            return
        picks = state.picks.mapped(
            lambda function: VelocityFunction(replace(pick, eta=0.0) for pick in function)
        )
        self._document.edit("start from the stacking picks", state.with_picks(picks, True))

    def add_set(self, name: str, picks: PickSet) -> None:
        self._document.set_sets("add a pick set", self._document.state.sets.adding(name, picks))

    def rename_set(self, name: str) -> None:
        self._document.set_sets("rename the pick set", self._document.state.sets.renaming(name))

    def delete_set(self) -> None:
        sets = self._document.state.sets
        self._document.set_sets("delete the pick set", sets.deleting())
        self._document.told.emit(f"Deleted the pick set “{sets.active}”. Undo brings it back.")

    def choose_set(self, name: str) -> None:
        self._document.set_sets("change pick set", self._document.state.sets.choosing(name))

    def choose_guide(self, name: str | None) -> None:
        self._document.set_sets("change the guide", self._document.state.sets.guided_by(name))

    def _pick_new_cubes(self) -> None:
        if not self._document.state.migration_picks.cdps:
            self._pick_grid(migrated=True)

    def _pick_grid(self, migrated: bool) -> None:
        """And any other CMP that has picks, so that none is left out of step."""
        index, picks = self._document.survey.index, self._document.state.picks_of(migrated)
        picked = (at for at in picks.cdps if at in index)
        self._pick("the line", sorted({*self._cursor.grid, *picked}), migrated)

    def _pick(self, what: str, cdps: Sequence[int], migrated: bool) -> None:
        document, cubes = self._document, self._imaging.cubes
        flow, start = document.flow, document.state
        before = start.picks_of(migrated)

        def adopt(found: dict[int, VelocityFunction]) -> None:
            state, name = document.state, start.sets.active
            if document.survey is not flow.survey or not (migrated or name in state.sets.named):
                document.told.emit("The project changed meanwhile, so nothing was picked.")
                return
            # What the user has edited meanwhile stays as it is.
            now = state.migration_picks if migrated else state.sets.named[name]
            found = {at: function for at, function in found.items() if now[at] == before[at]}
            if migrated:
                state = state.with_picks(now.updated(found), migrated)
            else:
                named = {**state.sets.named, name: now.updated(found)}
                state = replace(state, sets=replace(state.sets, named=named))
            document.edit(f"pick {what} automatically", state)
            picked = [cdp for cdp, function in found.items() if function]
            if picked and not state.picks_of(migrated)[self._cursor.cdp]:
                # So that there is something to see of it.
                self._cursor.go_to(min(picked, key=lambda cdp: abs(cdp - self._cursor.cdp)))
            count = sum(pick.automatic for function in found.values() for pick in function)
            document.told.emit(
                f"{counted(count, 'automatic pick')} on {what}, drawn as diamonds."
                if count
                else "No event stands out. Try a supergather, or a wider range or corridor."
            )

        if not migrated:
            guide = start.sets.guide_picks
            work = partial(pick_automatically, flow, start.scan, start.picking, cdps, before, guide)
        elif cubes and not self._imaging.outdated:
            spectrum = start.migration, weight_for(cubes, start.migration), start.picking
            work = partial(pick_cubes, cubes, *spectrum, cdps, before, start.picks)
        else:
            document.told.emit("Migrate first (Ctrl+R).")
            return
        self._tasks.start(f"Picking {what}", work, adopt)
