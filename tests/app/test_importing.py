"""The import dialog, and picks in other programs' formats."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QWidget

from support import gathers


def can_open(user):
    return next(b for b in user.dialog.findChildren(QPushButton) if "Open" in b.text()).isEnabled()


def test_a_line_of_a_3d_survey_is_chosen_and_kept_in_the_project(newcomer, tmp_path):
    user = newcomer()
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
    assert (user.desk.survey.options.inline, len(user.picks)) == (8, 1)
    assert user.sees("#fde725", "semblance", 2400, 1.2, radius=3)


def test_the_dialog_shows_the_headers_and_follows_a_changed_byte(newcomer, tmp_path):
    user, (samples, headers) = newcomer(), gathers.line()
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


def test_picks_go_out_as_velf_in_feet_and_come_back(picker, tmp_path):
    before = picker.desk.state.picks[106]
    picker.choose("display.unit", "Feet")
    picker.menu("File", "Export picks as", "VELF in ft/s…")
    picker.choose_file(tmp_path / "line.velf")
    picker.press("Ctrl+I")
    picker.choose_file(tmp_path / "line.velf")
    picker.answer("ft/s")
    assert picker.desk.state.sets.active == "line"
    assert abs(picker.desk.state.picks[106].velocities - before.velocities).max() < 0.16
