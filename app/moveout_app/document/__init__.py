"""The open project, its undo stack, and the state that all panes share. No widgets."""

from moveout_app.document.axis_range import AxisRange
from moveout_app.document.cursor import Crosshair
from moveout_app.document.horizon_editor import HorizonTool
from moveout_app.document.opening import (
    OpenedProject,
    new_project,
    open_backup,
    open_demo,
    open_project,
    open_seismic,
    resume_records,
    unnamed_projects,
)
from moveout_app.document.pick_editor import PickEditor
from moveout_app.document.session import Session
from moveout_app.document.stacking_analysis import StackingAnalysis
from moveout_app.document.velocity_analysis import VelocityAnalysis
from moveout_app.document.view_model import PaneResult, ViewModel, VisiblePanes
