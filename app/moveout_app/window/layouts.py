"""The panes that there are, and how each workspace starts out arranging them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from moveout.migration.settings import MEASURES
from moveout.spectra.settings import Measure
from moveout_app.panes.crs import AttributePane, CoherencePane, ResidualPane
from moveout_app.panes.deblending import DeblendedPane, DeblendedSpectrumPane
from moveout_app.panes.depth import DepthImagePane, ModelPane
from moveout_app.panes.dix import DixPane
from moveout_app.panes.eta import EtaPane
from moveout_app.panes.focusing import FocusingPane
from moveout_app.panes.gather import GatherPane
from moveout_app.panes.histogram import HistogramPane
from moveout_app.panes.image import ImagePane
from moveout_app.panes.image_gather import ImageGatherPane
from moveout_app.panes.kurtosis import KurtosisPane
from moveout_app.panes.misfit import MisfitPane
from moveout_app.panes.navigator import NavigatorPane
from moveout_app.panes.nmo import NmoPane
from moveout_app.panes.parameters import ParametersPane
from moveout_app.panes.phase import PhasePane, PhaseSectionPane, PhaseTracesPane
from moveout_app.panes.pick_table import PickTablePane
from moveout_app.panes.qc import QcPane
from moveout_app.panes.slice import SlicePane
from moveout_app.panes.spectrum import SpectrumPane
from moveout_app.panes.stack import StackPane
from moveout_app.panes.summary import SummaryPane
from moveout_app.panes.time_slice import TimeSlicePane
from moveout_app.panes.trials import ConstantStacksPane, PercentStacksPane
from moveout_app.panes.uncertainty import Shows, UncertaintyPane
from moveout_app.panes.velocity import VelocityPane
from moveout_app.state.desk import Desk
from moveout_app.views.measures import DESCRIPTIONS, NAMES


@dataclass(frozen=True)
class PaneKind:
    """`share` is its part of its row's width."""

    title: str
    make: Callable[[Desk], QWidget]
    share: float = 1.0
    about: str = ""
    full_name: str = ""
    """For menus, where the title alone would be another pane's too."""


@dataclass(frozen=True)
class Layout:
    """The panes on view at first, those with a tool bar switch, and the side panel's pages."""

    shown: Sequence[str]
    switches: Sequence[str]
    pages: Sequence[str]
    side: Sequence[str] = ("picks", "parameters")
    bottom: float = 0.21
    """The bottom row's share of the height."""
    migrated: bool = False
    """Whether the keys and the pick table start on the migration picks."""


TOP = {
    "gather": PaneKind("Gather", GatherPane, 1.25),
    "nmo": PaneKind("NMO", NmoPane, 0.95),
    **{
        m.value: PaneKind(NAMES[m], partial(SpectrumPane, measure=m), about=DESCRIPTIONS[m])
        for m in Measure
    },
    "dix": PaneKind("Interval", DixPane, 0.7),
    "eta": PaneKind("η", EtaPane, 1.3, "The η scan of the selected pick, for long offsets."),
    "constant": PaneKind("Constant", ConstantStacksPane, 2.4, "Stacks at constant velocities."),
    "percent": PaneKind("Percent", PercentStacksPane, 2.2, "Stacks at percentages of the picks."),
    "stack": PaneKind("Stack", StackPane, 3.6),
    "velocity": PaneKind("Velocity", VelocityPane, 2.6),
    "image": PaneKind("Image", ImagePane, 3.6),
    **{
        shows.name.lower(): PaneKind(
            shows.name.capitalize(), partial(UncertaintyPane, shows=shows), 1.8
        )
        for shows in Shows
    },
    "before": PaneKind("Before", partial(PhaseSectionPane, corrected=False), 1.7),
    "after": PaneKind("After", partial(PhaseSectionPane, corrected=True), 1.7),
    "phase": PaneKind("Phase", PhasePane, 1.7),
    "kurtosis": PaneKind("Kurtosis", KurtosisPane, 1.05),
    "phase traces": PaneKind("Traces", PhaseTracesPane, 0.75, full_name="Traces before and after"),
    **{
        name: PaneKind(name.capitalize(), partial(DeblendedPane, stage=stage), 1.5)
        for stage, name in enumerate(("blended", "separated", "removed"))
    },
    **{
        f"spectrum {name}": PaneKind(
            name.capitalize(),
            partial(DeblendedSpectrumPane, stage=stage),
            0.9,
            full_name=f"Spectrum {name} deblending",
        )
        for stage, name in enumerate(("before", "after"))
    },
    "attributes": PaneKind("CRS", AttributePane, 1.5, full_name="CRS stack and attributes"),
    "coherence": PaneKind("Coherence", CoherencePane, 1.35),
    "residuals": PaneKind("Residuals", ResidualPane, 1.35),
    "misfit": PaneKind("Misfit", MisfitPane, 0.8),
    "image gather": PaneKind("Gather", ImageGatherPane, 1.0, full_name="Image gather"),
    "focusing": PaneKind("Focusing", FocusingPane, 1.0, "The stack cube here, against velocity."),
    **{
        f"migrated {m}": PaneKind(
            NAMES[m],
            partial(SpectrumPane, measure=m, migrated=True),
            1.05,
            DESCRIPTIONS[m],
            f"{NAMES[m]} (migration)",
        )
        for m in MEASURES
    },
}
BOTTOM = {
    "navigator": PaneKind("Line", NavigatorPane),
    "slice": PaneKind("Slice", SlicePane),
    "qc": PaneKind("QC", QcPane, 1.3),
    "time slice": PaneKind("Time slice", TimeSlicePane, 1.5),
    "histogram": PaneKind("Histogram", HistogramPane),
    "summary": PaneKind("Summary", SummaryPane, 1.6),
    "model": PaneKind("Model", ModelPane, 1.25),
    "isotropic": PaneKind("Isotropic", partial(DepthImagePane, vti=False), 1.0),
    "vti": PaneKind("VTI", partial(DepthImagePane, vti=True), 1.0),
}
SIDE = {
    "picks": PaneKind("Picks", PickTablePane),
    "parameters": PaneKind("Parameters", ParametersPane),
}

LAYOUTS = {
    "Pick": Layout(
        ["gather", "nmo", "semblance", "svd", "bds", "dix", "navigator", "slice"],
        [*Measure, "eta"],
        ["Scan", "Pick", "Traces", "Stack", "View"],
    ),
    "Panels": Layout(
        ["semblance", "constant", "percent", "navigator", "slice"],
        ["nmo", "semblance", "constant", "percent"],
        ["Stack", "Scan", "Pick", "Traces", "View"],
    ),
    "Stack": Layout(
        ["nmo", "semblance", "stack", "navigator", "qc"],
        ["nmo", "semblance", "stack", "velocity"],
        ["Stack", "Scan", "Pick", "Traces", "View"],
    ),
    "Image": Layout(
        [
            "image",
            "image gather",
            "focusing",
            "migrated semblance",
            "migrated svd",
            "navigator",
            "time slice",
        ],
        ["focusing", *(f"migrated {measure}" for measure in MEASURES)],
        ["Image", "Maps", "Pick", "Traces", "View"],
        bottom=0.27,
        migrated=True,
    ),
    "Uncertainty": Layout(
        ["conventional", "weighted", "ratio", "migrated semblance", "histogram", "summary"],
        ["image", "ratio", "migrated semblance", "migrated svd"],
        ["Maps", "Image", "Pick", "Traces", "View"],
        migrated=True,
    ),
    "Phase": Layout(
        ["before", "after", "phase", "kurtosis", "phase traces"],
        ["before", "after", "phase"],
        ["Phase", "View"],
        side=["parameters"],
    ),
    "Depth": Layout(
        ["attributes", "coherence", "residuals", "misfit", "model", "isotropic", "vti"],
        ["attributes", "residuals", "isotropic", "vti"],
        ["Model", "CRS", "View"],
        side=["parameters"],
        bottom=0.52,
    ),
    "Deblend": Layout(
        ["blended", "separated", "removed", "spectrum before", "spectrum after", "navigator"],
        ["removed", "spectrum before", "spectrum after"],
        ["Deblend", "Scan", "View"],
        side=["parameters"],
    ),
}
