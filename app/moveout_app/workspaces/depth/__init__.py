"""The Depth workspace: the CRS stack, tomography of its attributes, and depth images."""

from functools import partial

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.depth.crs import AttributePane
from moveout_app.workspaces.depth.gathers import (
    GATHER_PANES,
    DepthGatherPane,
    GatherViewModel,
    ResidualMoveoutPane,
)
from moveout_app.workspaces.depth.menu import depth_menu
from moveout_app.workspaces.depth.model import DepthImagePane, MisfitPane, ModelPane
from moveout_app.workspaces.depth.pages import crs_page, model_page
from moveout_app.workspaces.depth.points import CoherencePane, PointEditor, ResidualPane
from moveout_app.workspaces.depth.view_model import DepthViewModel

_TOP = {
    "attributes": PaneSpec("CRS", AttributePane, 1.5, menu_text="CRS stack and attributes"),
    "coherence": PaneSpec("Coherence", CoherencePane, 1.35),
    "residuals": PaneSpec("Residuals", ResidualPane, 1.35),
    "misfit": PaneSpec("Misfit", MisfitPane, 0.8),
}
_BOTTOM = {
    "model": PaneSpec("Model", ModelPane, 1.25),
    "isotropic": PaneSpec("Isotropic", partial(DepthImagePane, vti=False)),
    "vti": PaneSpec("VTI", partial(DepthImagePane, vti=True)),
    "depth_gather": PaneSpec(
        "Gather",
        DepthGatherPane,
        0.75,
        "The common-image gather of this CMP, which is flat where the model is right.",
        "Image gather in depth",
    ),
    "residual_moveout": PaneSpec(
        "RMO",
        ResidualMoveoutPane,
        0.85,
        "The residual moveout of that gather: by how much the model is too slow or too fast.",
        "Residual moveout in depth",
    ),
}

PLUGIN = Plugin(
    position=40,
    workspaces={
        "Depth": Workspace(
            [*_TOP, "model", "isotropic", "vti"],
            switches=["attributes", "residuals", "isotropic", "vti", *GATHER_PANES],
            pages=["Model", "CRS"],
            bottom_share=0.52,
        )
    },
    panes=[PaneGroup(Area.TOP, 50, _TOP), PaneGroup(Area.BOTTOM, 40, _BOTTOM)],
    pages={"Model": PageSpec(model_page, 40), "CRS": PageSpec(crs_page, 40)},
    view_models=[DepthViewModel, PointEditor, GatherViewModel],
    menus={"&Depth": depth_menu},
    gestures={"Click the coherence": "Add a data point", "Drag on it": "Lasso points, for Delete"},
)
