"""The Phase workspace: the residual phase of the stack or image, and its correction."""

from functools import partial

from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.workspaces.phase.controls import phase_menu, phase_page
from moveout_app.workspaces.phase.corrected_section import PhaseCorrectedSection
from moveout_app.workspaces.phase.kurtosis import KurtosisPane
from moveout_app.workspaces.phase.sections import PhasePane, PhaseSectionPane, PhaseTracesPane
from moveout_app.workspaces.phase.view_model import PhaseViewModel

_PANES = {
    "before": PaneSpec("Before", partial(PhaseSectionPane, corrected=False), 1.7),
    "after": PaneSpec("After", partial(PhaseSectionPane, corrected=True), 1.7),
    "phase": PaneSpec("Phase", PhasePane, 1.7),
    "kurtosis": PaneSpec("Kurtosis", KurtosisPane, 1.05),
    "phase traces": PaneSpec("Traces", PhaseTracesPane, 0.75, menu_text="Traces before and after"),
}

PLUGIN = Plugin(
    position=30,
    workspaces={"Phase": Workspace([*_PANES], ["before", "after", "phase"], ["Phase"])},
    panes=[PaneGroup(Area.TOP, 30, _PANES)],
    pages={"Phase": PageSpec(phase_page, 30)},
    view_models=[PhaseViewModel],
    menus={"P&hase": phase_menu},
    section_filter=PhaseCorrectedSection,
    needs_gathers=False,
)
