"""The Picks menu: automatic picking, copying, and pick sets."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import PickSet
from moveout_app.dialogs.name import ask_name
from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action, listed


def picks_menu(owner: QWidget, desk: Desk) -> Items:
    line, focus = desk.line, desk.focus

    def add(title: str, start: Callable[[], tuple[str, PickSet]]) -> None:
        name, picks = start()
        name = desk.state.sets.free_name(name)
        ask_name(owner, title, name, lambda name: line.add_set(name, picks))

    def swap() -> None:
        if guide := desk.state.sets.guide:
            line.choose_set(guide)
        else:
            desk.document.told.emit("Choose a set to compare with, under Picks › Guide.")

    def choices(menu: QWidget, guides: bool) -> list[QAction]:
        sets = desk.state.sets
        chosen = sets.guide if guides else sets.active
        names: list[str | None] = [name for name in sets.names if name != sets.active or not guides]
        items = []
        for name in [None] * guides + names:
            run = (
                partial(line.choose_guide, name) if guides else partial(line.choose_set, name or "")
            )
            items.append(action(menu, (name or "None").replace("&", "&&"), run))
            items[-1].setCheckable(True)
            items[-1].setChecked(name == chosen)
        return items

    return [
        action(owner, "Pick this CMP automatically", line.pick_gather, "A", "automatic"),
        action(owner, "Pick the line automatically", line.pick_line, "Shift+A"),
        action(
            owner, "Accept the automatic picks here", lambda: focus.editor.accept(), "Ctrl+Return"
        ),
        action(owner, "Delete all automatic picks", line.delete_automatic),
        None,
        action(
            owner, "Copy from the picked CMP before", lambda: focus.editor.copy_neighbour(-1), "C"
        ),
        action(
            owner,
            "Copy from the picked CMP after",
            lambda: focus.editor.copy_neighbour(1),
            "Shift+C",
        ),
        None,
        listed(owner, "Pick set", partial(choices, guides=False)),
        listed(owner, "Guide", partial(choices, guides=True)),
        action(owner, "Swap with the guide", swap, "G"),
        action(owner, "New pick set…", partial(add, "New pick set", lambda: ("Picks", PickSet()))),
        action(
            owner,
            "Duplicate the pick set…",
            partial(add, "Duplicate", lambda: (desk.state.sets.active, desk.state.picks)),
        ),
        action(
            owner,
            "Rename the pick set…",
            lambda: ask_name(owner, "Rename", desk.state.sets.active, line.rename_set),
        ),
        action(owner, "Delete the pick set", line.delete_set),
    ]
