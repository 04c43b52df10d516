"""The Horizons workspace: how deep each reflector is, give or take how much."""

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.horizons.depths import DepthSectionPane, ReliefPane
from moveout_app.workspaces.horizons.menu import horizon_items
from moveout_app.workspaces.horizons.page import horizons_page
from moveout_app.workspaces.horizons.scan import HorizonScanPane
from moveout_app.workspaces.horizons.tables import HorizonListPane, MistiePane
from moveout_app.workspaces.horizons.view_model import HorizonsViewModel

_TOP = {"depth section": PaneSpec("Depth section", DepthSectionPane, 3.6)}
_BOTTOM = {
    "horizon scan": PaneSpec("Along the horizon", HorizonScanPane, 1, "Semblance on this horizon."),
    "relief": PaneSpec("Horizon depth", ReliefPane, 1, "This horizon alone, with its error bands."),
    "misties": PaneSpec("Misties", MistiePane, 1.2, "The wells' misties, and their δ."),
}

PLUGIN = Plugin(
    position=35,
    workspaces={
        "Horizons": Workspace(
            ["stack", "depth section", "horizon scan", "relief", "horizons"],
            switches=["stack", "image", "semblance", "dix", "misties"],
            pages=["Horizons", "Stack", "Pick"],
            bottom_share=0.4,
            key="Ctrl+Shift+H",
        )
    },
    panes=[
        PaneGroup(Area.TOP, 30, _TOP),
        PaneGroup(Area.BOTTOM, 35, _BOTTOM),
        PaneGroup(Area.SIDE, 20, {"horizons": PaneSpec("Horizons", HorizonListPane)}),
    ],
    pages={"Horizons": PageSpec(horizons_page, 35)},
    view_models=[HorizonsViewModel],
    menus={"&Depth": horizon_items},
    gestures={
        "Click the stack or the image after H": "Track that reflector",
        "Drag, Shift+drag or right-click there": "Draw, erase or cut off a part of it",
        "Click along the horizon": "Pick that velocity",
        "Click a high in depth": "Give its relief, and how likely it is to close",
    },
)
