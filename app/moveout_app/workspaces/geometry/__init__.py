"""The Geometry workspace: where the shots and receivers were, and what is wrong with that."""

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.geometry.chart import StackingChartPane
from moveout_app.workspaces.geometry.map import MapPane
from moveout_app.workspaces.geometry.menu import geometry_items
from moveout_app.workspaces.geometry.page import geometry_page
from moveout_app.workspaces.geometry.shot import ShotPane
from moveout_app.workspaces.geometry.shot_list import ShotListPane
from moveout_app.workspaces.geometry.view_model import GeometryViewModel

_TOP = {
    "map": PaneSpec("Map", MapPane, 1.6, "Sources, receivers, midpoints, fold and elevation."),
    "shot": PaneSpec("Shot", ShotPane, 1.3, "One shot as recorded, with its first breaks."),
}
_BOTTOM = {
    "stacking chart": PaneSpec("Stacking chart", StackingChartPane, 1.6),
    "shots": PaneSpec("Shots", ShotListPane, 1.3),
}

PLUGIN = Plugin(
    position=2,
    workspaces={
        "Geometry": Workspace(
            [*_TOP, *_BOTTOM],
            switches=["map", "shot", "stacking chart", "gather", "stack"],
            pages=["Geometry"],
            bottom_share=0.42,
            default_for=lambda state: state.source.options.files and not state.count,
        )
    },
    panes=[PaneGroup(Area.TOP, 2, _TOP), PaneGroup(Area.BOTTOM, 15, _BOTTOM)],
    pages={"Geometry": PageSpec(geometry_page, 2)},
    view_models=[GeometryViewModel],
    menus={"P&repare": geometry_items},
    gestures={
        "Click the map or the stacking chart": "Go to that CMP, and to the nearest shot",
        "Drag the pink line on a shot": "Change its velocity",
        "Drag, click or right-click while redrawing": "Move, add or remove a point of the line",
    },
)
