"""The Phase workspace."""

import numpy as np
import pytest
import segyio

from moveout.project.store import Project
from moveout_app.theme import PICK
from support import gathers
from support.sections import rotated, section
from support.user import RIGHT

DATA, CLEAN, _ = section("sparse", "constant", 40)


@pytest.fixture
def phaser(newcomer, tmp_path):
    user, headers = newcomer(), {"cdp": np.arange(1, 41), "offset": np.zeros(40)}
    user.open(gathers.write_traces(tmp_path / "stack.sgy", DATA, headers, dt=2000))
    user.answer("Open as a section")
    user.look_away()
    return user


def degrees(user, time):
    return user.desk.phase.result.value.degrees.value_at(user.desk.cursor.cdp, time)


def test_the_path_is_drawn_and_bent_by_a_pick_that_is_saved_and_undone(phaser):
    assert phaser.sees(PICK, "kurtosis", 35, 1.0, tolerance=70)
    phaser.click("kurtosis", -20, 1.0)
    assert degrees(phaser, 1.0) == pytest.approx(-20, abs=2)
    phaser.drag("kurtosis", (-20, 1.0), (0, 1.0))
    assert degrees(phaser, 1.0) == pytest.approx(0, abs=2)
    assert "1 pick" in phaser.window.status.summary.text()
    assert Project(phaser.desk.document.project.path).saved == phaser.desk.state
    phaser.click("kurtosis", 0, 1.0, RIGHT)
    assert degrees(phaser, 1.0) == pytest.approx(35, abs=5)
    phaser.press("Ctrl+Z")
    assert degrees(phaser, 1.0) == pytest.approx(0, abs=2)


def test_the_key_flips_after_to_before(phaser):
    after = phaser.pixels("after")[40:]
    phaser.press("B")
    assert np.abs(phaser.pixels("after")[40:] - after).mean() > 1
    phaser.press("B")
    assert np.array_equal(phaser.pixels("after")[40:], after)


def test_slider_and_polarity_reach_the_export(phaser, tmp_path):
    phaser.field("phase.slider").setValue(30)
    phaser.field("phase.reversed_polarity").click()
    phaser.settle()
    phaser.menu("Phase", "Export the corrected section…")
    phaser.choose_file(tmp_path / "after.sgy")
    with segyio.open(tmp_path / "after.sgy", ignore_geometry=True) as file:
        assert np.corrcoef(file.trace.raw[:].ravel(), rotated(CLEAN, 210).ravel())[0, 1] > 0.98


def test_applying_turns_the_stack_and_can_be_undone(picker):
    picker.desk.document.set_parameters("", "phase", reversed_polarity=True)
    picker.press("Ctrl+3")
    plain = picker.around("stack", 105, 0.8, 0).mean()
    picker.menu("Phase", "Apply to stack and image")
    assert abs(picker.around("stack", 105, 0.8, 0).mean() - plain) > 100
    assert "Phase corrected" in picker.pane("stack").remark()
    picker.press("Ctrl+Z")
    assert picker.around("stack", 105, 0.8, 0).mean() == plain
