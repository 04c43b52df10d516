"""The Traces menu: mutes, kills and NMO that the file already has."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import InnerMutes, PickSet, TopMutes
from moveout_app.state.desk import Desk
from moveout_app.state.tools import Tool
from moveout_app.window.actions import Items, action, listed, switch
from moveout_app.window.commands.pick_files import read_picks
from moveout_app.window.workspace import Workspace


def traces_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    document = desk.document

    def take(tool: Tool, taken: bool) -> None:
        desk.tools.choose(tool if taken else None)
        workspace.reveal("gather")

    tools = {
        tool: switch(owner, text, partial(take, tool), key, icon)
        for tool, text, key, icon in (
            (Tool.TOP_MUTE, "Pick the top mute", "M", "top-mute"),
            (Tool.INNER_MUTE, "Pick the inner mute", "I", "inner-mute"),
            (Tool.KILL, "Kill traces", "K", "kill"),
        )
    }

    def follow() -> None:
        for tool, item in tools.items():
            item.setChecked(tool == desk.tools.current)

    def delete_here() -> None:
        cdp, edits = desk.cursor.cdp, desk.state.edits
        top, inner = (mutes.updated({cdp: ()}) for mutes in (edits.top_mute, edits.inner_mute))
        document.set_edits("delete the mutes", cdp, top_mute=top, inner_mute=inner)

    def functions(menu: QWidget) -> list[QAction]:
        sets = desk.state.sets
        keep = action(menu, "Do not remove it", partial(desk.remove_nmo, PickSet()))
        keep.setEnabled(bool(desk.state.edits.applied_nmo.cdps))
        from_file = partial(read_picks, owner, desk, lambda _name, picks: desk.remove_nmo(picks))
        return [
            action(menu, "With velocities from a file…", from_file),
            *(
                action(menu, f"With “{name}”".replace("&", "&&"), partial(desk.remove_nmo, picks))
                for name, picks in sets.named.items()
                if picks.cdps
            ),
            keep,
        ]

    desk.tools.changed.connect(follow)
    no_mutes = {"top_mute": TopMutes(), "inner_mute": InnerMutes()}
    return [
        *tools.values(),
        None,
        action(owner, "Delete the mutes at this CMP", delete_here),
        action(
            owner,
            "Delete all mutes",
            lambda: document.set_edits("delete all mutes", None, **no_mutes),
        ),
        action(
            owner,
            "Revive all traces",
            lambda: document.set_edits("revive all traces", killed=frozenset()),
        ),
        None,
        listed(owner, "Remove applied NMO", functions),
    ]
