"""The Compare workspace: what two measures, pick sets, folds or depth models give."""

from functools import partial

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.compare.page import compare_items, compare_page
from moveout_app.workspaces.compare.panes import ComparePane, Shown, WipePane
from moveout_app.workspaces.compare.table import ComparisonTable
from moveout_app.workspaces.compare.view_model import CompareViewModel

_TOP = {
    "first side": PaneSpec("First", partial(ComparePane, shown=Shown.FIRST), 2, "", "First side"),
    "second side": PaneSpec(
        "Second", partial(ComparePane, shown=Shown.SECOND), 2, "", "Second side"
    ),
    "wipe": PaneSpec("Wipe", WipePane, 4, "Both sides in one pane, parted by a line to drag."),
    "side difference": PaneSpec(
        "Difference",
        partial(ComparePane, shown=Shown.DIFFERENCE),
        2,
        "The second side less the first.",
        "Difference of the sides",
    ),
}

PLUGIN = Plugin(
    position=25,
    workspaces={
        "Compare": Workspace(
            ["first side", "second side", "side difference", "comparison"],
            switches=list(_TOP),
            pages=["Compare", "Maps", "Image"],
            key="Ctrl+Shift+C",
        )
    },
    panes=[
        PaneGroup(Area.TOP, 25, _TOP),
        PaneGroup(Area.BOTTOM, 25, {"comparison": PaneSpec("Comparison", ComparisonTable, 2)}),
    ],
    pages={"Compare": PageSpec(compare_page, 15)},
    view_models=[CompareViewModel],
    menus={"&Image": compare_items},
    gestures={"Drag the line in the Wipe pane": "Show more of one side"},
)
