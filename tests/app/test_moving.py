"""Moving along the line, and what is on show while the workers catch up."""

import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from moveout_app.document import stacking_analysis
from moveout_app.theme import SELECTED
from support.gathers import line_events


@pytest.fixture
def gate(monkeypatch):
    """Scans wait while it is clear. `threads` are those that they ran on."""
    gate, scan = threading.Event(), stacking_analysis.scan_cmp
    gate.set()
    gate.threads = set()

    def held(*arguments):
        gate.threads.add(threading.current_thread())
        assert gate.wait(60)
        return scan(*arguments)

    monkeypatch.setattr(stacking_analysis, "scan_cmp", held)
    yield gate
    gate.set()


def peak_velocity(user):
    panel = user.pane("semblance").panel
    return panel and panel.positions[panel.samples[:, panel.time.nearest(0.4)].argmax()]


def test_keys_field_and_navigator_change_the_cmp(interpreter):
    for keys, cdp in (
        ("Right", 107),
        ("Left, Left", 105),
        ("PgUp", 104),
        ("Left, Left, Left, Left", 101),
        ("Shift+Right", 106),
    ):
        interpreter.press(keys)
        assert interpreter.session.cursor.cdp == cdp
    interpreter.click("navigator", 110, 10)
    assert interpreter.session.cursor.cdp == 110
    assert peak_velocity(interpreter) == pytest.approx(line_events(110)[0][1], abs=12)
    interpreter.type_in(interpreter.window.page.tool_bar.cdp, "103")
    assert interpreter.session.cursor.cdp == 103
    top = interpreter.pane("navigator").frame.top
    assert interpreter.sees(SELECTED, "navigator", 106, 0.85 * top)
    assert not interpreter.sees(SELECTED, "navigator", 103, 0.85 * top)


def test_holding_an_arrow_never_shows_another_cmps_spectrum(user):
    seen = []

    def look():
        if velocity := peak_velocity(user):
            seen.append(velocity - line_events(user.session.cursor.cdp)[0][1])

    user.session.stacking.spectra.changed.connect(look)
    for keys in ["Right"] * 5 + ["Left"] * 10 + ["Right"] * 7:
        user.press(keys, settle=False)
        look()
        QApplication.processEvents()
    user.settle()
    look()
    assert seen
    assert np.abs(seen).max() < 12


def test_neighbours_are_ready_and_the_window_lives_while_a_scan_is_stuck(user, gate):
    gate.clear()
    user.press("Right", settle=False)
    assert peak_velocity(user) == pytest.approx(line_events(107)[0][1], abs=12)
    user.press("Right, Right, Right", settle=False)
    user.wait(lambda: user.pane("gather").panel is not None)
    assert user.session.cursor.cdp == 110
    assert user.around("semblance", 2080, 0.8)[..., 0].max() < 150
    gate.set()
    user.settle()
    assert user.sees("#fde725", "semblance", 2080, 0.8, radius=3)
    assert threading.main_thread() not in gate.threads


def test_an_outdated_spectrum_is_veiled(user, gate):
    fresh = user.pixels("svd").mean()
    gate.clear()
    user.session.document.set_parameters("", "scan", window=0.1)
    user.wait(lambda: user.pixels("svd").mean() > fresh + 80, seconds=20)
    gate.set()
    user.settle()
    assert user.pixels("svd").mean() < fresh + 20


def test_a_gather_that_cannot_be_read_says_so_and_comes_back(interpreter, line_file):
    whole = line_file.read_bytes()
    line_file.write_bytes(whole[: len(whole) // 2])
    interpreter.session.cursor.go_to(111)
    interpreter.settle()
    assert interpreter.pane("semblance").panel is None
    assert line_file.name in interpreter.session.stacking.spectra.error
    line_file.write_bytes(whole)
    interpreter.press("Left, Right")
    assert peak_velocity(interpreter) == pytest.approx(line_events(111)[0][1], abs=12)
    assert interpreter.session.state.picks.count == 3


def test_the_readout_follows_the_cmp_under_a_resting_pointer(user):
    user.point("semblance", 2000, 0.8)
    user.press("Right")
    assert user.window.status.readout.text().startswith("CDP 107")
