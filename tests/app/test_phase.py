"""The Phase workspace."""

import numpy as np
import pytest
import segyio

from moveout.project.store import Project
from moveout_app.theme import PICK
from moveout_app.workspaces.phase.view_model import PhaseViewModel
from support import gathers
from support.sections import rotated, section
from support.user import RIGHT

DATA, CLEAN, _ = section("sparse", "constant", 40)


def opened(user, path, samples):
    headers = {"cdp": np.arange(len(samples)) + 1, "offset": np.zeros(len(samples))}
    user.open(gathers.write_traces(path, samples, headers, dt=2000))
    user.answer("Open as a section")
    user.move_away()
    return user


@pytest.fixture
def phase_user(new_user, tmp_path):
    return opened(new_user(), tmp_path / "stack.sgy", DATA)


def degrees(user, time):
    return PhaseViewModel.of(user.session).result.value.degrees.value_at(
        user.session.cursor.cdp, time
    )


def test_the_path_is_drawn_and_bent_by_a_pick_that_is_saved_and_undone(phase_user):
    assert phase_user.sees(PICK, "kurtosis", 35, 1.0, tolerance=70)
    phase_user.click("kurtosis", -20, 1.0)
    assert degrees(phase_user, 1.0) == pytest.approx(-20, abs=2)
    phase_user.drag("kurtosis", (-20, 1.0), (0, 1.0))
    assert degrees(phase_user, 1.0) == pytest.approx(0, abs=2)
    assert "1 pick" in phase_user.window.status.summary.text()
    assert Project(phase_user.session.document.project.path).saved == phase_user.session.state
    phase_user.click("kurtosis", 0, 1.0, RIGHT)
    assert degrees(phase_user, 1.0) == pytest.approx(35, abs=5)
    phase_user.press("Ctrl+Z")
    assert degrees(phase_user, 1.0) == pytest.approx(0, abs=2)


def test_the_key_flips_after_to_before(phase_user):
    after = phase_user.pixels("after")[40:]
    phase_user.press("B")
    assert np.abs(phase_user.pixels("after")[40:] - after).mean() > 1
    phase_user.press("B")
    assert np.array_equal(phase_user.pixels("after")[40:], after)


def test_slider_and_polarity_reach_the_export(phase_user, tmp_path):
    phase_user.field("phase.slider").setValue(30)
    phase_user.field("phase.reversed_polarity").click()
    phase_user.settle()
    phase_user.menu("Phase", "Export the corrected section…")
    phase_user.choose_file(tmp_path / "after.sgy")
    with segyio.open(tmp_path / "after.sgy", ignore_geometry=True) as file:
        assert np.corrcoef(file.trace.raw[:].ravel(), rotated(CLEAN, 210).ravel())[0, 1] > 0.98


def test_an_untrusted_estimate_is_shown_and_applied_only_on_request(new_user, tmp_path):
    user = opened(new_user(), tmp_path / "noise.sgy", section("gaussian", "ramp", 12)[0])
    assert user.pane("phase").caption() == "No phase information"
    hidden = user.pixels("phase")[40:]
    user.field("phase.show_untrusted").click()
    user.settle()
    assert user.pane("phase").caption() == "Not to be trusted, and not applied"
    assert np.abs(user.pixels("phase")[40:] - hidden).mean() > 10
    assert degrees(user, 1.0) == 0
    user.field("phase.apply_untrusted").click()
    user.settle()
    assert degrees(user, 1.0) != 0
    assert "untrusted" in user.pane("after").caption()


def test_applying_turns_the_stack_and_can_be_undone(interpreter):
    interpreter.session.document.set_parameters("", "phase", reversed_polarity=True)
    interpreter.press("Ctrl+3")
    plain = interpreter.around("stack", 105, 0.8, 0).mean()
    interpreter.menu("Phase", "Apply to stack and image")
    assert abs(interpreter.around("stack", 105, 0.8, 0).mean() - plain) > 100
    assert "Phase corrected" in interpreter.pane("stack").caption()
    interpreter.press("Ctrl+Z")
    assert interpreter.around("stack", 105, 0.8, 0).mean() == plain
