"""The Pick, Panels and Stack workspaces: stacking velocities, and the stack that they give."""

from functools import partial

from moveout.spectra import MEASURE_LABELS, MEASURES
from moveout_app.document import StackingAnalysis
from moveout_app.plots import SpectrumPane
from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.picking.dix import DixPane
from moveout_app.workspaces.picking.eta import EtaPane
from moveout_app.workspaces.picking.file_menu import file_items
from moveout_app.workspaces.picking.gathers import GatherPane, NmoPane
from moveout_app.workspaces.picking.menus import go_items, picks_menu, traces_menu, view_items
from moveout_app.workspaces.picking.navigator import NavigatorPane
from moveout_app.workspaces.picking.pages import pick_page, scan_page, stack_page, traces_page
from moveout_app.workspaces.picking.pick_table import PickTablePane
from moveout_app.workspaces.picking.qc import QcPane
from moveout_app.workspaces.picking.slice import SlicePane
from moveout_app.workspaces.picking.stack import StackPane, VelocityPane
from moveout_app.workspaces.picking.trial_stacks import ConstantStacksPane, PercentStacksPane

# The ratio of the uncertainty maps has that name.
_SPECTRA = {"singular ratio" if measure == "ratio" else measure: measure for measure in MEASURES}
_TOP = {
    "gather": PaneSpec("Gather", GatherPane, 1.25),
    "nmo": PaneSpec("NMO", NmoPane, 0.95),
    **{
        name: PaneSpec(
            MEASURE_LABELS[measure],
            partial(SpectrumPane, kind=StackingAnalysis, measure=measure),
            tooltip=MEASURES[measure].description,
        )
        for name, measure in _SPECTRA.items()
    },
    "dix": PaneSpec("Interval", DixPane, 0.7),
    "eta": PaneSpec("η", EtaPane, 1.3, "The η scan of the selected pick, for long offsets."),
    "constant": PaneSpec("Constant", ConstantStacksPane, 2.4, "Stacks at constant velocities."),
    "percent": PaneSpec("Percent", PercentStacksPane, 2.2, "Stacks at percentages of the picks."),
    "stack": PaneSpec("Stack", StackPane, 3.6),
    "velocity": PaneSpec("Velocity", VelocityPane, 2.6),
}
_BOTTOM = {
    "navigator": PaneSpec("Line", NavigatorPane),
    "slice": PaneSpec("Slice", SlicePane),
    "qc": PaneSpec("QC", QcPane, 1.3),
}

PLUGIN = Plugin(
    position=10,
    workspaces={
        "Pick": Workspace(
            ["gather", "nmo", "semblance", "svd", "bds", "dix", "navigator", "slice", "picks"],
            switches=[*_SPECTRA, "eta"],
            pages=["Scan", "Pick", "Traces", "Stack"],
            is_usual=True,
        ),
        "Panels": Workspace(
            ["semblance", "constant", "percent", "navigator", "slice", "picks"],
            switches=["nmo", "semblance", "constant", "percent"],
            pages=["Stack", "Scan", "Pick", "Traces"],
        ),
        "Stack": Workspace(
            ["nmo", "semblance", "stack", "navigator", "qc", "picks"],
            switches=["nmo", "semblance", "stack", "velocity"],
            pages=["Stack", "Scan", "Pick", "Traces"],
        ),
    },
    panes=[
        PaneGroup(Area.TOP, 10, _TOP),
        PaneGroup(Area.BOTTOM, 10, _BOTTOM),
        PaneGroup(Area.SIDE, 10, {"picks": PaneSpec("Picks", PickTablePane)}),
    ],
    pages={
        "Scan": PageSpec(scan_page, 10),
        "Pick": PageSpec(pick_page, 100),
        "Traces": PageSpec(traces_page, 100),
        "Stack": PageSpec(stack_page, 100),
    },
    menus={
        "&File": file_items,
        "&Picks": picks_menu,
        "&Traces": traces_menu,
        "&Go": go_items,
        "&View": view_items,
    },
    gestures={
        "Drag a bar in the Interval pane": "Change that layer's velocity",
        "Click a trial stack": "Pick its velocity",
        "Click the η scan": "Set velocity and η",
        "Right-click it": "Set η to zero",
    },
)
