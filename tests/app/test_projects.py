"""Opening, saving, reopening and exporting, and never losing a pick."""

import csv
import shutil
import sqlite3

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from moveout.project.store import Project
from moveout_app.theme import PICK
from support import gathers
from support.public import CDP700_PEAKS, EAST_TEXAS_PEAKS_AFTER_STATICS, public
from support.user import LEFT, PLAIN


def save(user, path):
    user.press("Ctrl+S")
    user.choose_file(path)


def choose_recent(user, row):
    recent = user.window.welcome.recent
    QTest.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(row)).center())
    user.settle()


def test_a_project_reopens_as_it_was_left(interpreter, new_user, tmp_path):
    save(interpreter, tmp_path / "work")
    interpreter.press("Right, W")
    interpreter.click("svd", 2020, 0.8)
    interpreter.wheel("svd", 2020, 0.8, 2)
    interpreter.answer("BDS", interpreter.window.page.tool_bar)
    interpreter.press("Esc")
    interpreter.move_away()
    state, picture = interpreter.session.state, interpreter.pixels("nmo")
    interpreter.press("Ctrl+Q")

    again = new_user()
    assert again.window.welcome.recent.item(0).text().startswith("work.moveout")
    choose_recent(again, 0)
    again.move_away()
    assert again.session.state == state
    assert again.session.cursor.cdp == 107
    assert not again.pane("bds").isVisible()
    assert again.sees(PICK, "semblance", 2020, 0.8)
    assert np.array_equal(again.pixels("nmo"), picture)


def test_picks_with_no_project_name_come_back_with_their_file(interpreter, line_file):
    before = interpreter.picks
    interpreter.press("Ctrl+W")
    assert "3 picks" in interpreter.window.welcome.recent.item(0).text()
    interpreter.open(line_file)
    assert interpreter.picks == before
    interpreter.answer("Start afresh", interpreter.window.page.notices)
    assert interpreter.picks == []
    interpreter.press("Ctrl+W")
    choose_recent(interpreter, 0)
    assert interpreter.picks == before


def test_opening_the_data_again_offers_its_project(interpreter, line_file, tmp_path):
    save(interpreter, tmp_path / "line.v1")
    interpreter.press("Ctrl+W")
    interpreter.open(line_file)
    interpreter.answer("Open it", interpreter.window.page.notices)
    assert interpreter.window.page.path == tmp_path / "line.v1.moveout"
    assert len(interpreter.picks) == 3


def test_looking_without_picking_leaves_nothing_behind(user, home):
    user.press("Ctrl+W")
    assert list((home / "unnamed").iterdir()) == []


def test_export_is_in_metres_whatever_is_on_show(interpreter, tmp_path):
    interpreter.choose("display.unit", "Feet")
    interpreter.press("Ctrl+E")
    interpreter.choose_file(tmp_path / "picks.csv")
    rows = list(csv.DictReader((tmp_path / "picks.csv").read_text().splitlines()))
    assert [(float(r["time_s"]), float(r["velocity_mps"])) for r in rows] == interpreter.picks
    assert {row["cdp"] for row in rows} == {"106"}


@pytest.mark.parametrize(
    ("kind", "cause"), [("text", "holds text"), ("ozdata", "offset"), ("project", "project")]
)
def test_a_file_that_cannot_be_used_leaves_the_open_one_alone(interpreter, tmp_path, kind, cause):
    path = tmp_path / ("notes.moveout" if kind == "project" else "notes.sgy")
    path.write_text("Remember the statics.\n" * 400)
    page, before = interpreter.window.page, interpreter.picks
    interpreter.open(public("field/ozdata.16") if kind == "ozdata" else path)
    assert cause in interpreter.dialog.text()
    assert interpreter.dialog.informativeText()
    interpreter.answer("Cancel" if kind == "ozdata" else "OK")
    assert interpreter.window.page is page
    interpreter.press("Ctrl+Z")
    assert interpreter.picks == before[:2]


def test_a_missing_sample_interval_is_asked_for_and_remembered(new_user, tmp_path):
    user = new_user()
    user.open(gathers.write_traces(tmp_path / "no_dt.sgy", *gathers.line(), dt=0))
    assert user.window.page is None
    assert "sample interval" in user.read()
    QTest.keyClicks(user.dialog.findChild(QLineEdit, "dt"), "4")
    user.settle()
    user.answer("Open")
    assert user.sees("#fde725", "semblance", 2000, 0.8, radius=3)
    save(user, tmp_path / "work.moveout")
    user.press("Ctrl+W")
    user.open(tmp_path / "work.moveout")
    assert user.session.survey.time.step == 0.004


def test_an_unstated_unit_is_asked_for_and_picks_stay_on_their_events(new_user, tmp_path):
    user = new_user()
    user.open(gathers.write_traces(tmp_path / "line.su", *gathers.line(), su=True))
    assert "metres or feet" in user.read(user.window.page.notices)
    user.click("semblance", 2000, 0.8)
    user.answer("Feet", user.window.page.notices)
    assert user.picks[0][1] == pytest.approx(609.6, rel=0.015)
    assert user.sees("#fde725", "semblance", 609.6, 0.8, radius=3)
    assert "metres or feet" not in user.read(user.window.page.notices)
    user.press("Ctrl+Z")
    assert user.picks[0][1] == pytest.approx(2000, rel=0.015)
    assert "metres or feet" in user.read(user.window.page.notices)


def test_moved_data_can_be_located(interpreter, line_file, tmp_path):
    before = interpreter.picks
    save(interpreter, tmp_path / "work.moveout")
    interpreter.press("Ctrl+W")
    moved = line_file.rename(tmp_path / "renamed.sgy")
    interpreter.open(tmp_path / "work.moveout")
    interpreter.answer("Locate…")
    interpreter.choose_file(moved)
    assert interpreter.picks == before
    assert Project(tmp_path / "work.moveout").saved.source.path == moved


def test_a_failed_save_is_announced_blocks_quitting_and_loses_nothing(interpreter, tmp_path):
    (tmp_path / "stick").mkdir()
    save(interpreter, tmp_path / "stick" / "work.moveout")
    shutil.rmtree(tmp_path / "stick")
    interpreter.press("Right")
    interpreter.click("semblance", 2020, 0.8)
    assert "not on disk" in interpreter.read(interpreter.window.page.notices)
    interpreter.press("Ctrl+Q")
    assert interpreter.window.isVisible()
    interpreter.answer("Save as…")
    interpreter.choose_file(tmp_path / "rescued.moveout")
    assert Project(tmp_path / "rescued.moveout").saved.picks.count == 4
    assert "not on disk" not in interpreter.read(interpreter.window.page.notices)


def test_edits_made_while_the_project_was_busy_are_saved_later(interpreter):
    path = interpreter.session.document.project.path
    other = sqlite3.connect(path)
    other.execute("BEGIN EXCLUSIVE")
    interpreter.click("semblance", 2000, 0.8, Qt.MouseButton.RightButton)
    other.close()
    assert Project(path).saved.picks.count == 3
    interpreter.answer("Try again", interpreter.window.page.notices)
    assert Project(path).saved.picks.count == 2


def test_two_windows_cannot_have_one_project(interpreter, new_user, tmp_path):
    save(interpreter, tmp_path / "work.moveout")
    second = new_user()
    second.open(tmp_path / "work.moveout")
    assert "another Moveout window" in second.read()
    assert second.window.page is None


@pytest.mark.filterwarnings("ignore:Function. 'QDragEnterEvent")  # Older Qt has no other form.
def test_a_dropped_file_opens(new_user, line_file):
    user, drag_finished = new_user(), QMimeData()
    drag_finished.setUrls([QUrl.fromLocalFile(line_file)])
    rest = (Qt.DropAction.CopyAction, drag_finished, LEFT, PLAIN)
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(50, 50), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(50, 50), *rest))
    user.settle()
    assert user.session.survey.path == line_file


@pytest.mark.parametrize(
    ("name", "cdp", "peaks"),
    [
        ("cdp700.su", "700", CDP700_PEAKS),
        ("east_texas_shots.sgy", "230", EAST_TEXAS_PEAKS_AFTER_STATICS),
    ],
)
def test_field_data_can_be_picked_with_no_parameter_typed(new_user, name, cdp, peaks):
    user = new_user()
    user.open(public(f"field/{name}"))
    user.type_in(user.window.page.tool_bar.cdp, cdp)
    background = np.median(user.pixels("semblance")[..., 1])
    for time, velocity in peaks:
        assert user.around("semblance", velocity, time, 3)[..., 1].max() > background + 100
        user.click("semblance", 1.03 * velocity, time)
    assert user.picks == [
        (pytest.approx(time, abs=0.05), pytest.approx(velocity, rel=0.03))
        for time, velocity in peaks
    ]
