"""The Prepare workspace: what is done to the traces, and what each step does to them."""

from functools import partial

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.prepare.gathers import AFTER, REMOVED, BeforePane, ComparedPane
from moveout_app.workspaces.prepare.menu import prepare_items
from moveout_app.workspaces.prepare.page import steps_page
from moveout_app.workspaces.prepare.stack import RawStackPane
from moveout_app.workspaces.prepare.stations import ElevationPane, StaticsPane
from moveout_app.workspaces.prepare.transforms import AmplitudePane, FkPane, RadonPane
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_GATHERS = {
    "gather before": PaneSpec("Before", BeforePane, 1.4, menu_text="Gather before the steps"),
    "gather after": PaneSpec(
        "After", partial(ComparedPane, stage=AFTER), 1.25, menu_text="Gather after the steps"
    ),
    "gather removed": PaneSpec(
        "Removed", partial(ComparedPane, stage=REMOVED), 1.25, menu_text="What the steps removed"
    ),
    "stack before": PaneSpec("Stack before", RawStackPane, 3.6, "The stack with no step but gain."),
}
_BOTTOM = {
    "amplitude": PaneSpec("Amplitude", AmplitudePane, 1.1),
    "fk": PaneSpec("F-k", FkPane, 1.1),
    "radon": PaneSpec("Radon", RadonPane),
    "elevation": PaneSpec("Elevation", ElevationPane),
    "statics": PaneSpec("Statics", StaticsPane, 1.15),
}

PLUGIN = Plugin(
    position=5,
    workspaces={
        "Prepare": Workspace(
            [*[*_GATHERS][:3], "semblance", *_BOTTOM],
            switches=["gather before", "gather after", "gather removed", "stack before", "stack"],
            pages=["Steps", "Scan", "Traces"],
            bottom_share=0.34,
        )
    },
    panes=[PaneGroup(Area.TOP, 5, _GATHERS), PaneGroup(Area.BOTTOM, 20, _BOTTOM)],
    pages={"Steps": PageSpec(steps_page, 5)},
    view_models=[PrepareViewModel],
    menus={"P&repare": prepare_items},
    gestures={
        "Drag a pink line in Prepare": "Move that corner, cut or edge, and switch its step on",
        "Drag a step in the list": "Change the order",
    },
)
