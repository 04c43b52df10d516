"""What a new user is told: by empty panes, tooltips, menus, the status bar and the manual."""

import re

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QComboBox, QMenu, QWidget

from moveout.runtime import compile_jobs
from moveout_app.plots import Plot, PlotPainter
from moveout_app.shell.help import ManualDialog
from moveout_app.shell.plugins import workspaces
from moveout_app.shell.project_menus import workspace_key
from moveout_app.widgets import Form, NumberField
from support import gathers


def menu_items(menu):
    for item in menu.actions():
        yield item
        if inner := QMenu.menuInAction(item):
            inner.aboutToShow.emit()
            yield from menu_items(inner)


def test_every_empty_pane_says_what_to_do(user, monkeypatch):
    said = []
    monkeypatch.setattr(PlotPainter, "placeholder", lambda _, text: said.append(text))
    with_data = {"gather", "semblance", "svd", "bds", "navigator", "constant"}
    with_data |= {
        "gather before",
        "gather after",
        "amplitude",
        "fk",
        "map",
        "shot",
        "stacking chart",
    }
    for title, workspace in workspaces().items():
        user.press(workspace_key(title))
        for name in set(workspace.panes) - with_data:
            if isinstance(pane := user.pane(name), Plot):
                said.clear()
                pane.grab()
                assert re.search(
                    r"\b(Click|Make|Open|Pick|Point|Press|See|Tick) ", "".join(said)
                ), name


def test_every_parameter_has_a_tooltip_and_every_number_its_unit(user):
    user.choose("display.unit", "Feet")
    tips = {}
    for page in user.pane("parameters").pages.values():
        page(form := Form(user.session))
        for field in form.findChildren(QWidget):
            controls = NumberField, QComboBox, QAbstractButton, QAbstractSlider
            holder = field.parent()
            if isinstance(field, controls) and form in (holder, holder.parent()):
                tips[field.objectName()] = field.toolTip()
                assert len(field.toolTip().split()) >= 4, field.objectName()
                if isinstance(field, NumberField):
                    assert re.search(r" (In \S+|It has no unit)\.$", field.toolTip())
    assert tips["scan.vmin"].endswith("In ft/s.")
    assert tips["preprocessing.bandpass"].endswith("In Hz.")
    assert tips["scan.window"].endswith("In ms.")


def test_every_tool_and_key_is_in_a_menu_and_no_key_is_taken_twice(user):
    items = list(menu_items(user.window.menuBar()))
    for title in workspaces():
        user.press(workspace_key(title))
        tools = [tool for tool in user.window.page.tool_bar.actions() if tool.text()]
        assert len(tools) > 15
        assert not [tool.text() for tool in tools if tool not in items]
    keys = [key.toString() for item in items for key in item.shortcuts()]
    assert len(keys) == len(set(keys))


def test_compiling_is_announced_while_it_lasts(new_user, monkeypatch):
    user = new_user()
    note = user.window.status.compiling_label
    with monkeypatch.context() as patch:
        patch.setattr(compile_jobs, "_under_way", ["a kernel"])
        user.wait(note.isVisible)
        assert "first use only" in user.read(user.window.status)
    user.wait(note.isHidden)


def test_the_manual_opens_and_a_link_leads_to_its_heading(new_user):
    user = new_user()
    user.menu("Help", "Manual")
    pages = user.window.findChild(ManualDialog).pages
    assert "Tutorial" in pages.toPlainText()
    pages.setSource(QUrl("files.md#picks"))
    user.settle()
    assert pages.cursorForPosition(pages.rect().topLeft()).block().text() == "Picks"
    user.answer("Contents")
    assert "Where next" in pages.toPlainText()


def test_starting_afresh_keeps_the_earlier_picks_under_recent(interpreter):
    interpreter.menu("File", "Start afresh on this file")
    assert not interpreter.picks
    texts = [item.text() for item in menu_items(interpreter.window.menuBar())]
    assert any("3 picks, not yet named" in text for text in texts)


def test_a_warning_about_the_file_names_a_menu_and_not_an_option(new_user, tmp_path):
    samples, headers = gathers.line()
    sources = 12 * headers["cdp"] - headers["offset"] // 2
    headers |= {"sx": sources, "gx": sources + headers["offset"], "scalco": -1000}
    user = new_user()
    user.open(gathers.write_traces(tmp_path / "scaled.sgy", samples, headers))
    assert "--header" in " ".join(user.session.survey.warnings)
    notice = user.read(user.window.page.notices)
    assert "at fault, see File › Read this file differently." in notice
    assert "--" not in notice
