"""The import dialog, and picks in other programs' formats."""

import os
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QWidget

from support import gathers


def can_open(user):
    return next(b for b in user.dialog.findChildren(QPushButton) if "Open" in b.text()).isEnabled()


def test_a_line_of_a_3d_survey_is_chosen_and_kept_in_the_project(new_user, tmp_path):
    user = new_user()
    user.open(gathers.survey_3d(tmp_path / "cube.sgy"))
    assert "3-D survey" in user.read()
    assert not can_open(user)
    QTest.keyClick(user.dialog.findChild(QWidget, "line"), Qt.Key.Key_Down)
    user.settle()
    assert "CDP 101 to 111" in user.read()
    user.answer("Open")
    user.click("semblance", 2000, 0.8)
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "work.moveout")
    user.press("Ctrl+W")
    user.open(tmp_path / "work.moveout")
    assert (user.session.survey.options.inline, len(user.picks)) == (8, 1)
    assert user.sees("#fde725", "semblance", 2400, 1.2, radius=3)


def test_the_dialog_shows_the_headers_and_follows_a_changed_byte(new_user, tmp_path):
    user, (samples, headers) = new_user(), gathers.line()
    moved = {"cdp": headers["cdp"], "fldr": headers["offset"]}
    user.open(gathers.write_traces(tmp_path / "odd.sgy", samples, moved))
    user.answer("Import options…")
    preview = user.dialog.preview
    assert preview.text.toPlainText() == "C 1 TEST"
    assert not can_open(user)
    before = preview.offsets.grab().toImage()
    user.dialog.findChild(QWidget, "offset").setValue(9)
    user.settle()
    assert [preview.table.model().index(1, column).data() for column in range(3)] == [
        "2",
        "101",
        "100",
    ]
    assert preview.offsets.grab().toImage() != before
    user.answer("Open")
    assert user.sees("#fde725", "semblance", 2000, 0.8, radius=3)


def test_picks_go_out_as_velf_in_feet_and_come_back(interpreter, tmp_path):
    before = interpreter.session.state.picks[106]
    interpreter.choose("display.unit", "Feet")
    interpreter.menu("File", "Export picks as", "VELF in ft/s…")
    interpreter.choose_file(tmp_path / "line.velf")
    interpreter.press("Ctrl+I")
    interpreter.choose_file(tmp_path / "line.velf")
    interpreter.choose("pick_units", "ft/s")
    interpreter.answer("Import")
    assert interpreter.session.state.sets.active == "line"
    assert abs(interpreter.session.state.picks[106].velocities - before.velocities).max() < 0.16


def test_a_warning_of_an_export_is_shown(interpreter, tmp_path):
    editor = interpreter.session.stacking.editor
    editor.move(pick := editor.function.picks[1], replace(pick, eta=0.1))
    interpreter.menu("File", "Export picks as", "VELF in m/s…")
    interpreter.choose_file(tmp_path / "line.velf")
    assert interpreter.dialog.informativeText().startswith("VELF has no place for η")
    assert (tmp_path / "line.velf").exists()


def test_one_of_two_lines_of_interval_velocities_is_imported(user, tmp_path):
    rows = "cdp time_ms velocity_mps\n105 600 {}\n105 1200 2709.24\n"
    (tmp_path / "v.txt").write_text(f"# Line A\n{rows.format(1500)}# Line B\n{rows.format(1800)}")
    user.press("Ctrl+I")
    user.choose_file(tmp_path / "v.txt")
    assert "2 lines" in user.read()
    user.choose("pick_line", "B")
    user.choose("pick_type", "Interval")
    assert "Interval velocities in m/s, against two-way time in ms: 2 picks" in user.read()
    user.answer("Import")
    assert user.session.state.picks[105].velocities == pytest.approx([1800, 2300], abs=0.1)


def test_one_of_two_seismic_lines_is_chosen(new_user, tmp_path):
    user, (samples, headers) = new_user(), gathers.line()
    twice = {name: np.tile(headers[name], 2) for name in ("cdp", "offset")}
    user.open(gathers.write_traces(tmp_path / "two.sgy", np.vstack([samples, 0 * samples]), twice))
    assert ("2 lines" in user.read(), can_open(user)) == (True, False)
    user.choose("line", "Line number")
    user.answer("Open")
    assert user.window.windowTitle().startswith("two.sgy, line 1")
    assert user.sees("#fde725", "semblance", 2000, 0.8, radius=3)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' names are always Unicode")
def test_a_file_whose_name_is_not_utf_8_is_picked_and_taken_up_again(new_user, line_file):
    user, path = new_user(), line_file.rename(line_file.with_name(os.fsdecode(b"l\xednea.sgy")))
    for picks in (0, 1):
        user.window.open(path)
        user.settle()
        assert len(user.picks) == picks
        user.click("semblance", 2000, 0.8)
        user.press("Ctrl+W")
