"""The main window: menus, docks, opening and saving. Workspaces plug into it."""

from moveout_app.shell.application import run_application
from moveout_app.shell.import_dialog import ImportDialog
from moveout_app.shell.main_window import MainWindow
from moveout_app.shell.plugins import (
    Area,
    PageSpec,
    PaneGroup,
    PaneSpec,
    Plugin,
    Workspace,
    filtered_section,
    pane_specs,
)
from moveout_app.shell.project_page import ProjectPage
from moveout_app.shell.records_dialog import RecordsDialog
