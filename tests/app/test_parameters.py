"""The side panel: every change shows at once, and can be undone."""

import numpy as np
import pytest
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from moveout.preprocess import STEPS
from moveout.project.store import Project
from moveout.settings import Settings
from moveout_app import theme
from moveout_app.widgets import Form

CHANGES = [
    ("scan.vmin", "1450", "semblance"),
    ("scan.vmax", "4000", "semblance"),
    ("scan.dv", "100", "semblance"),
    ("scan.window", "120", "semblance"),
    ("scan.stretch_mute", "10", "nmo"),
    ("scan.svd_threshold", "6", "svd"),
    ("scan.svd_slope", "0.05", "svd"),
    ("scan.bds_order", "Random", "bds"),
    ("preprocessing.supergather", "5", "gather"),
    ("preprocessing.time_gain.on", "Time gain", "gather"),
    ("preprocessing.agc.on", "AGC", "gather"),
    ("preprocessing.bandpass.on", "Band (Hz)", "gather"),
    ("display.style", "Wiggle", "nmo"),
    ("display.gain", "12", "gather"),
    ("display.clip", "70", "gather"),
    ("display.reversed_polarity", "Reverse polarity", "gather"),
    ("display.spectrum_colours", "Inferno", "bds"),
    ("display.spectrum_clip", "80", "svd"),
    ("display.spectral_width", "Spectral width", "svd"),
]


def test_every_parameter_redraws_is_stored_and_is_undone(interpreter):
    for name, entry, pane in CHANGES:
        field = interpreter.field(name)
        state, before = interpreter.session.state, interpreter.pixels(pane)
        if isinstance(field, QCheckBox):
            interpreter.answer(entry, interpreter.pane("parameters"))
        elif isinstance(field, QComboBox):
            interpreter.choose(name, entry)
        else:
            interpreter.type_in(field, entry)
        assert np.abs(interpreter.pixels(pane) - before).mean() > 0.2, name
        assert (
            Project(interpreter.session.document.project.path).saved
            == interpreter.session.state
            != state
        )
        interpreter.press("Ctrl+Z")
        assert interpreter.session.state == state, name
        assert np.array_equal(interpreter.pixels(pane), before), name


def test_one_cmp_is_singular(user):
    field = user.field("preprocessing.supergather")
    assert field.text() == "1 CMP"
    user.type_in(field, "3")
    assert field.text() == "3 CMPs"
    user.press("Ctrl+Z")
    assert field.text() == "1 CMP"


def test_peaks_are_black_until_polarity_is_reversed(user):
    arrival = np.hypot(0.8, 300 / 2000)
    assert user.around("gather", 300, arrival, 0).max() < 60
    user.field("display.reversed_polarity")
    user.answer("Reverse polarity", user.pane("parameters"))
    assert user.around("gather", 300, arrival, 0).min() > 195


@pytest.mark.parametrize(
    ("name", "entry"), [("scan.vmin", "9000"), ("scan.dv", "0.1"), ("scan.window", "9000")]
)
def test_an_impossible_value_is_refused_with_a_reason(user, name, entry):
    state, field = user.session.state, user.field(name)
    shown = field.value()
    user.type_in(field, entry)
    assert user.session.state == state
    assert field.value() == shown
    assert user.pane("parameters").error_label.isVisible()


def test_the_scan_can_be_estimated_again(user):
    first = user.session.state.scan
    user.type_in(user.field("scan.vmax"), "9000")
    user.answer("Estimate from the data", user.pane("parameters"))
    assert user.session.state.scan == first


def test_ab_semblance_is_computed_once_it_is_asked_for(user):
    assert user.pane("ab").panel is None
    user.answer("AB", user.window.page.tool_bar)
    assert user.sees("#fde725", "ab", 2000, 0.8, radius=3)


def test_plots_follow_the_theme(user):
    assert user.pixels("dix").mean() > 230
    theme.apply("Dark")
    user.settle()
    assert user.pixels("dix").mean() < 50


def test_f1_lists_the_gestures_and_keys(user):
    user.press("F1")
    assert all(words in user.read() for words in ("Alt+click", "Ctrl+Shift+Z", "Next CMP"))


def test_every_declared_setting_and_step_has_its_row(user):
    keys = set()
    for fill in user.pane("parameters").pages.values():
        fill(form := Form(user.session))
        keys |= {widget.objectName() for widget in form.findChildren(QWidget)}
    state = user.session.state
    groups = {**vars(state), "migration": state.migration}
    declared = {
        f"{name}.{setting}"
        for name, group in groups.items()
        if isinstance(group, Settings)
        for setting in group.declared()
    }
    steps = {f"steps.{name}.{each}" for name, step in STEPS.items() for each in step.declared()}
    assert len(steps) > 20
    assert len(declared) > 70
    assert declared | steps <= keys


def test_a_step_keeps_its_values_while_it_is_switched_off(user):
    user.field("preprocessing.agc.on").click()
    user.type_in(user.field("preprocessing.agc"), "0.25")
    for summary in ([], ["AGC 0.25 s"]):
        user.field("preprocessing.agc.on").click()
        assert user.session.state.preprocessing.summary == summary


def test_no_page_scrolls_until_it_is_unfolded(user):
    tabs = user.pane("parameters").tabs
    for workspace in ("Pick", "Image", "Compare", "Horizons"):
        user.window.page.dock_area.switch_to(workspace)
        for number in filter(tabs.isTabVisible, range(tabs.count())):
            tabs.setCurrentIndex(number)
            user.settle()
            assert tabs.currentWidget().verticalScrollBar().maximum() == 0, tabs.tabText(number)


def test_the_workspace_tabs_take_their_own_row_before_they_hide_a_menu(user):
    bar, tabs = user.window.menuBar(), user.window.menus.workspaces
    for width, beside in ((1100, False), (1920, True)):
        user.window.resize(width, 768)
        user.settle()
        assert (tabs.isVisible(), bar.isAncestorOf(tabs)) == (True, beside)
        assert tabs.width() >= tabs.sizeHint().width()
