"""Edits that reach along the line: automatic picking, and the pick sets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from moveout.picking.function import VelocityFunction
from moveout.picking.pick_set import PickSet
from moveout.processing.line_picking import pick_automatically
from moveout_app.jobs.tasks import Tasks
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.recent import counted


class LineEditor:
    def __init__(self, document: Document, cursor: Cursor, tasks: Tasks) -> None:
        self._document, self._cursor, self._tasks = document, cursor, tasks

    def pick_gather(self) -> None:
        self._pick(f"CDP {self._cursor.cdp}", [self._cursor.cdp])

    def pick_line(self) -> None:
        """The grid, and any other CMP that has picks, so that none is left out of step."""
        index, picks = self._document.survey.index, self._document.contents.picks
        self._pick(
            "the line", sorted({*self._cursor.grid, *(at for at in picks.cdps if at in index)})
        )

    def delete_automatic(self) -> None:
        contents = self._document.contents
        picks = contents.picks.mapped(lambda function: function.manual)
        self._document.edit("delete all automatic picks", contents.with_picks(picks))

    def add_set(self, name: str, picks: PickSet) -> None:
        self._document.set_sets("add a pick set", self._document.contents.sets.adding(name, picks))

    def rename_set(self, name: str) -> None:
        self._document.set_sets("rename the pick set", self._document.contents.sets.renaming(name))

    def delete_set(self) -> None:
        sets = self._document.contents.sets
        self._document.set_sets("delete the pick set", sets.deleting())
        self._document.told.emit(f"Deleted the pick set “{sets.active}”. Undo brings it back.")

    def choose_set(self, name: str) -> None:
        self._document.set_sets("change pick set", self._document.contents.sets.choosing(name))

    def choose_guide(self, name: str | None) -> None:
        self._document.set_sets("change the guide", self._document.contents.sets.guided_by(name))

    def _pick(self, what: str, cdps: Sequence[int]) -> None:
        document = self._document
        flow, start = document.flow, document.contents

        def adopt(found: dict[int, VelocityFunction]) -> None:
            sets, name = document.contents.sets, start.sets.active
            if document.survey is not flow.survey or name not in sets.named:
                document.told.emit("The project changed meanwhile, so nothing was picked.")
                return
            # What the user has edited meanwhile stays as it is.
            now = sets.named[name]
            found = {at: function for at, function in found.items() if now[at] == start.picks[at]}
            sets = replace(sets, named={**sets.named, name: now.updated(found)})
            document.set_sets(f"pick {what} automatically", sets)
            count = sum(pick.automatic for function in found.values() for pick in function)
            document.told.emit(
                f"{counted(count, 'automatic pick')} on {what}, drawn as diamonds."
                if count
                else "No event stands out. Try a supergather, or a wider range or corridor."
            )

        work = partial(
            pick_automatically, flow, start.scan, start.picking, cdps, start.picks,
            start.sets.guide_picks,
        )  # fmt: skip
        self._tasks.start(f"Picking {what}", work, adopt)
