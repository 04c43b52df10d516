"""A workspace is one folder, which the shell finds by itself."""

import sys

import pytest

import moveout_app.workspaces
from moveout_app.shell.plugins import plugins, workspaces

RELEASED_WORKSPACES = "Pick, Panels, Stack, Image, Uncertainty, Phase, Depth, Deblend"
RELEASED_DOCKS = (
    "gather, nmo, semblance, svd, bds, ab, dix, eta, constant, percent, stack, velocity, image, "
    "conventional, weighted, ratio, before, after, phase, kurtosis, phase traces, blended, "
    "separated, removed, spectrum before, spectrum after, attributes, coherence, residuals, "
    "misfit, image gather, focusing, migrated semblance, migrated svd, migrated bds, navigator, "
    "slice, qc, time slice, histogram, summary, model, isotropic, vti, picks, parameters"
)
FOLD = """
from moveout_app.document import AxisRange, ViewModel
from moveout_app.plots import AxisLabel, Plot
from moveout_app.shell import Area, PageSpec, PaneGroup, PaneSpec, Plugin, Workspace
from moveout_app.widgets import action, label


class FoldViewModel(ViewModel):
    fold = None

    def refresh(self):
        self.fold = self.session.survey.index.fold(106) if self.panes.any_visible else None


class FoldPane(Plot):
    def __init__(self, session):
        super().__init__(session, session.cursor.cdps, AxisRange(session, 0, 50), downward=False)
        self.view_model = FoldViewModel.of(session)
        self.attach(self.view_model)

    def axis_labels(self):
        return AxisLabel("CDP"), AxisLabel("Fold")

    def draw(self, painter):
        painter.dot(106, self.view_model.fold, 5, "#ff0000")


def fold_menu(page):
    return [action(page, "To the start", lambda: page.session.cursor.go_to(0))]


PLUGIN = Plugin(
    position=15,
    workspaces={"Fold": Workspace(["gather", "fold"], ["fold"], ["Fold", "Scan"])},
    panes=[PaneGroup(Area.TOP, 15, {"fold": PaneSpec("Fold", FoldPane)})],
    pages={"Fold": PageSpec(lambda form: form.wide(label("Nothing to set")), 15)},
    view_models=[FoldViewModel],
    menus={"F&old": fold_menu},
)
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(source):
        (tmp_path / "plugins" / "fold").mkdir(parents=True)
        (tmp_path / "plugins" / "fold" / "__init__.py").write_text(source)
        folders = [*moveout_app.workspaces.__path__, str(tmp_path / "plugins")]
        monkeypatch.setattr(moveout_app.workspaces, "__path__", folders)
        plugins.cache_clear()

    yield install
    del sys.modules["moveout_app.workspaces.fold"]
    plugins.cache_clear()


def test_a_new_folder_gives_a_tab_with_its_pane_page_menu_and_state(install, new_user, line_file):
    install(FOLD)
    user = new_user()
    user.open(line_file)
    user.press("Ctrl+4")
    assert user.sees("#ff0000", "fold", 106, user.session.survey.index.fold(106))
    assert user.pane("gather").isVisible()
    assert "Nothing to set" in user.read(user.pane("parameters"))
    user.menu("Fold", "To the start")
    assert user.session.cursor.cdp == 101
    user.press("Ctrl+1")
    assert user.pane("fold").view_model.fold is None


def test_a_name_that_is_taken_is_refused(install):
    install(FOLD.replace('{"fold": PaneSpec', '{"gather": PaneSpec'))
    with pytest.raises(ValueError, match="gather"):
        plugins()


def test_the_names_that_projects_store_are_kept_in_their_order(user):
    docks = [dock.objectName() for dock in user.window.page.dock_area.docks.values()]
    for released, names in ((RELEASED_WORKSPACES, workspaces()), (RELEASED_DOCKS, docks)):
        assert ", ".join(name for name in names if name in released.split(", ")) == released
