"""The Image and Uncertainty workspaces: migration velocities, their image and its uncertainty."""

from functools import partial

from moveout.spectra import MEASURE_LABELS, MEASURES, MIGRATION_MEASURES
from moveout_app.plots import SpectrumPane
from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.image.image import ImagePane
from moveout_app.workspaces.image.maps import MapKind, MapPane
from moveout_app.workspaces.image.menu import image_menu
from moveout_app.workspaces.image.pages import maps_page, migration_page
from moveout_app.workspaces.image.slices import FocusingPane, ImageGatherPane, TimeSlicePane
from moveout_app.workspaces.image.statistics import HistogramPane, SummaryPane
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_SECTIONS = {
    "image": PaneSpec("Image", ImagePane, 3.6),
    **{
        kind.name.lower(): PaneSpec(kind.name.capitalize(), partial(MapPane, kind=kind), 1.8)
        for kind in MapKind
    },
}
_SPECTRA = {
    f"migrated {measure}": PaneSpec(
        MEASURE_LABELS[measure],
        partial(SpectrumPane, kind=MigrationAnalysis, measure=measure),
        1.05,
        MEASURES[measure].description,
        f"{MEASURE_LABELS[measure]} (migration)",
    )
    for measure in MIGRATION_MEASURES
}
_GATHERS = {
    "image gather": PaneSpec("Gather", ImageGatherPane, menu_text="Image gather"),
    "focusing": PaneSpec("Focusing", FocusingPane, 1.0, "The stack cube here, against velocity."),
}
_BOTTOM = {
    "time slice": PaneSpec("Time slice", TimeSlicePane, 1.5),
    "histogram": PaneSpec("Histogram", HistogramPane),
    "summary": PaneSpec("Summary", SummaryPane, 1.6),
}
_SEMBLANCE, _SVD = "migrated semblance", "migrated svd"

PLUGIN = Plugin(
    position=20,
    workspaces={
        "Image": Workspace(
            ["image", *_GATHERS, _SEMBLANCE, _SVD, "navigator", "time slice", "picks"],
            switches=["focusing", *_SPECTRA],
            pages=["Image", "Maps", "Pick", "Traces"],
            bottom_share=0.27,
            analysis=MigrationAnalysis,
        ),
        "Uncertainty": Workspace(
            ["conventional", "weighted", "ratio", _SEMBLANCE, "histogram", "summary", "picks"],
            switches=["image", "ratio", _SEMBLANCE, _SVD],
            pages=["Maps", "Image", "Pick", "Traces"],
            analysis=MigrationAnalysis,
        ),
    },
    panes=[
        PaneGroup(Area.TOP, 20, _SECTIONS),
        PaneGroup(Area.TOP, 100, _GATHERS | _SPECTRA),
        PaneGroup(Area.BOTTOM, 20, _BOTTOM),
    ],
    pages={"Image": PageSpec(migration_page, 20), "Maps": PageSpec(maps_page, 20)},
    view_models=[MigrationAnalysis],
    menus={"&Image": image_menu},
)
