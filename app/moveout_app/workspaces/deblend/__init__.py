"""The Deblend workspace: simultaneous sources, separated into shots."""

from functools import partial

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.deblend.controls import deblend_items, deblend_page
from moveout_app.workspaces.deblend.opening import open_blended_demo, opening_items
from moveout_app.workspaces.deblend.panes import (
    BLENDED,
    REMOVED,
    SEPARATED,
    DeblendedPane,
    DeblendedSpectrumPane,
)
from moveout_app.workspaces.deblend.point_spread import PointSpreadPane
from moveout_app.workspaces.deblend.view_model import DeblendViewModel

_PANES = {
    # Wider, since it holds the time axis.
    "blended": PaneSpec("Blended", partial(DeblendedPane, stage=BLENDED), 1.85),
    "separated": PaneSpec("Separated", partial(DeblendedPane, stage=SEPARATED), 1.5),
    "removed": PaneSpec("Removed", partial(DeblendedPane, stage=REMOVED), 1.5),
    **{
        f"spectrum {name}": PaneSpec(
            name.capitalize(),
            partial(DeblendedSpectrumPane, stage=stage),
            0.9,
            menu_text=f"Spectrum {name} deblending",
        )
        for stage, name in enumerate(("before", "after"))
    },
}
_SPREADS = {
    f"point spread {name}": PaneSpec(
        f"Pulse {name}",
        partial(PointSpreadPane, stage=stage),
        1.2,
        f"The point-spread function: what the schedule makes of one pulse, {name} deblending.",
        f"Point-spread function {name} deblending",
    )
    for stage, name in enumerate(("before", "after"))
}

PLUGIN = Plugin(
    position=50,
    workspaces={
        "Deblend": Workspace(
            [*_PANES, "navigator"],
            switches=["removed", "spectrum before", "spectrum after", *_SPREADS],
            pages=["Deblend", "Scan"],
            default_for=lambda state: state.records,
        )
    },
    panes=[PaneGroup(Area.TOP, 40, _PANES | _SPREADS)],
    pages={"Deblend": PageSpec(deblend_page, 50)},
    view_models=[DeblendViewModel],
    menus={"De&blend": deblend_items},
    window_menus={"De&blend": opening_items},
    demos={"blended": open_blended_demo},
)
