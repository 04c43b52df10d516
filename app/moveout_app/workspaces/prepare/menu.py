"""The Prepare menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from moveout.preprocess import Statics
from moveout.workflows.prepare import prepare_traces
from moveout.workflows.setting_up import set_up_statics
from moveout.workflows.statics import statics_table
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, choose_input
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_TABLES = {".csv": "CSV, in m and s"}


def prepare_items(page: ProjectPage) -> MenuItems:
    model = PrepareViewModel.of(page.session)

    def in_workspace(run: Callable[[], None]) -> None:
        page.dock_area.switch_to("Prepare")
        run()

    def import_statics(path: Path) -> None:
        model.run(
            f"Reading {path.name}",
            "import statics",
            partial(set_up_statics, page.session.line, path),
        )

    filters = ["Tables (*.csv *.txt *.dat)", "All files (*)"]
    return [
        action(page, "Choose the steps from the data", partial(in_workspace, model.choose_all)),
        action(page, "Find statics", partial(in_workspace, partial(model.estimate, Statics))),
        action(page, "Find bad traces", partial(in_workspace, model.find_bad_traces)),
        None,
        action(page, "Previous gather", lambda: model.go_to(model.number - 1), ","),
        action(page, "Next gather", lambda: model.go_to(model.number + 1), "."),
        None,
        action(
            page,
            "Import statics…",
            partial(choose_input, page, "Import statics", filters, import_statics),
        ),
        action(page, "Export statics…", partial(page.export, "statics", statics_table, _TABLES)),
        action(page, "Export prepared traces…", partial(page.export, "prepared", prepare_traces)),
    ]
