"""The Picks and Traces menus, and what picking adds to the Go and View menus."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import PickSet, PickSets
from moveout.preprocess import Kill, Muting, RemoveNmo
from moveout_app.document import PickEditor
from moveout_app.shell import ProjectPage
from moveout_app.widgets import (
    MenuItems,
    action,
    ask_name,
    check_when,
    dynamic_menu,
    enable_when,
    toggle_action,
)
from moveout_app.workspaces.picking.file_menu import choose_picks
from moveout_app.workspaces.picking.mute_editor import TraceTool
from moveout_app.workspaces.picking.qc import QcPane
from moveout_app.workspaces.picking.whole_line import find_velocities


def picks_menu(page: ProjectPage) -> MenuItems:
    session = page.session

    def editor() -> PickEditor:
        return session.active.editor

    plainly = action(page, "Interpolate the picks plainly", lambda: editor().drop_field())
    enable_when(session.picks_changed, lambda: editor().stored.is_inverted, plainly)
    everything = partial(find_velocities, page)
    return [
        action(page, "Find velocities, stack and report", everything, "Ctrl+Shift+A", "velocities"),
        action(
            page, "Pick this CMP automatically", lambda: session.active.pick_cmp(), "A", "automatic"
        ),
        action(page, "Pick the line automatically", lambda: session.active.pick_line(), "Shift+A"),
        action(page, "Accept the automatic picks here", lambda: editor().accept(), "Ctrl+Return"),
        action(page, "Delete all automatic picks", lambda: editor().delete_automatic()),
        plainly,
        None,
        action(page, "Copy from the picked CMP before", lambda: editor().copy_neighbour(-1), "C"),
        action(
            page, "Copy from the picked CMP after", lambda: editor().copy_neighbour(1), "Shift+C"
        ),
        None,
        *_pick_set_items(page),
    ]


def _pick_set_items(page: ProjectPage) -> MenuItems:
    document = page.session.document

    def sets() -> PickSets:
        return document.state.sets

    def choose_guide(name: str | None) -> None:
        document.set_sets("change the guide", sets().guided_by(name))

    def actives(menu: QWidget) -> list[QAction]:
        return [_choice(menu, name, sets().active, document.choose_set) for name in sets().names]

    def guides(menu: QWidget) -> list[QAction]:
        others = (name for name in sets().names if name != sets().active)
        return [_choice(menu, name, sets().guide, choose_guide) for name in (None, *others)]

    def swap() -> None:
        if guide := sets().guide:
            document.choose_set(guide)
        else:
            document.status_message.emit("Choose a set to compare with, under Picks › Guide.")

    def add(title: str, name: str, picks: PickSet) -> None:
        ask_name(page, title, sets().free_name(name), partial(document.add_set, picks=picks))

    def duplicate() -> None:
        add("Duplicate", sets().active, sets().picks)

    def rename(name: str) -> None:
        document.set_sets("rename the pick set", sets().renaming(name))

    def delete() -> None:
        name = sets().active
        document.set_sets("delete the pick set", sets().deleting())
        document.status_message.emit(f"Deleted the pick set “{name}”. Undo brings it back.")

    return [
        dynamic_menu(page, "Pick set", actives),
        dynamic_menu(page, "Guide", guides),
        action(page, "Swap with the guide", swap, "G"),
        action(page, "New pick set…", partial(add, "New pick set", "Picks", PickSet())),
        action(page, "Duplicate the pick set…", duplicate),
        action(
            page, "Rename the pick set…", lambda: ask_name(page, "Rename", sets().active, rename)
        ),
        action(page, "Delete the pick set", delete),
    ]


def _choice(
    menu: QWidget, name: str | None, current: str | None, choose: Callable[[Any], None]
) -> QAction:
    item = toggle_action(menu, (name or "None").replace("&", "&&"), lambda _: choose(name))
    item.setChecked(name == current)
    return item


def traces_menu(page: ProjectPage) -> MenuItems:
    session, edit = page.session, page.session.document.set_step

    def tool_item(tool: TraceTool, text: str, key: str, icon: str) -> QAction:
        def take(taken: bool) -> None:
            session.set_tool(tool if taken else None)
            page.dock_area.show_pane("gather")

        item = toggle_action(page, text, take, key, icon)
        check_when(session.tool_changed, lambda: session.tool == tool, item)
        return item

    def delete_here() -> None:
        cdp, muting = session.cursor.cdp, session.state.preprocessing.get(Muting)
        top, inner = muting.top.updated({cdp: ()}), muting.inner.updated({cdp: ()})
        edit("delete the mutes", Muting(top, inner), cdp)

    def remove_nmo(applied: PickSet) -> None:
        edit("remove the applied NMO", RemoveNmo(applied.plain))
        session.stacking.estimate_scan()  # The range so far was estimated from flat events.

    def nmo_items(menu: QWidget) -> list[QAction]:
        keep_nmo = partial(edit, "keep the applied NMO", RemoveNmo())
        keep = action(menu, "Do not remove it", keep_nmo)
        keep.setEnabled(bool(session.state.preprocessing.find(RemoveNmo)))
        from_file = partial(choose_picks, page, lambda _name, picks: remove_nmo(picks))
        return [
            action(menu, "With velocities from a file…", from_file),
            *(
                action(menu, f"With “{name}”".replace("&", "&&"), partial(remove_nmo, picks))
                for name, picks in session.state.sets.named.items()
                if picks.cdps
            ),
            keep,
        ]

    return [
        tool_item(TraceTool.TOP_MUTE, "Pick the top mute", "M", "top-mute"),
        tool_item(TraceTool.INNER_MUTE, "Pick the inner mute", "I", "inner-mute"),
        tool_item(TraceTool.KILL, "Kill traces", "K", "kill"),
        None,
        action(page, "Delete the mutes at this CMP", delete_here),
        action(page, "Delete all mutes", partial(edit, "delete all mutes", Muting())),
        action(page, "Revive all traces", partial(edit, "revive all traces", Kill())),
        None,
        dynamic_menu(page, "Remove applied NMO", nmo_items),
    ]


def go_items(page: ProjectPage) -> MenuItems:
    def next_finding() -> None:
        page.dock_area.show_pane("qc")
        cast(QcPane, page.dock_area.pane("qc")).visit_next()

    return [
        action(page, "Next QC finding", next_finding, "N"),
        action(
            page, "Go to the most doubtful place", lambda: page.session.active.go_to_doubt(), "D"
        ),
    ]


def view_items(page: ProjectPage) -> MenuItems:
    document = page.session.document

    def set_overlay(shown: bool) -> None:
        document.set_parameters("change “Over the stack”", "display", field_over_stack=shown)

    overlay = toggle_action(page, "Velocity over the stack", set_overlay, "V")
    check_when(document.changed, lambda: document.state.display.field_over_stack, overlay)
    return [overlay]
