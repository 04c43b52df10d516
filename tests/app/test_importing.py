"""The import dialog, and picks in other programs' formats."""

from dataclasses import replace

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
    interpreter.answer("ft/s")
    assert interpreter.session.state.sets.active == "line"
    assert abs(interpreter.session.state.picks[106].velocities - before.velocities).max() < 0.16


def test_a_warning_of_an_export_is_shown(interpreter, tmp_path):
    editor = interpreter.session.stacking.editor
    editor.move(pick := editor.function.picks[1], replace(pick, eta=0.1))
    interpreter.menu("File", "Export picks as", "VELF in m/s…")
    interpreter.choose_file(tmp_path / "line.velf")
    assert interpreter.dialog.informativeText().startswith("VELF has no place for η")
    assert (tmp_path / "line.velf").exists()
