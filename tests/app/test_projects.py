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
from support.public import CDP700_PEAKS, EAST_TEXAS_PEAKS, public
from support.user import LEFT, PLAIN


def save(user, path):
    user.press("Ctrl+S")
    user.choose_file(path)


def choose_recent(user, row):
    recent = user.window.welcome.recent
    QTest.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(row)).center())
    user.settle()


def test_a_project_reopens_as_it_was_left(picker, newcomer, tmp_path):
    save(picker, tmp_path / "work")
    picker.press("Right, W")
    picker.click("svd", 2020, 0.8)
    picker.wheel("svd", 2020, 0.8, 2)
    picker.answer("BDS", picker.window.page.commands)
    picker.press("Esc")
    picker.look_away()
    state, picture = picker.desk.state, picker.pixels("nmo")
    picker.press("Ctrl+Q")

    again = newcomer()
    assert again.window.welcome.recent.item(0).text().startswith("work.moveout")
    choose_recent(again, 0)
    again.look_away()
    assert again.desk.state == state
    assert again.desk.cursor.cdp == 107
    assert not again.pane("bds").isVisible()
    assert again.sees(PICK, "semblance", 2020, 0.8)
    assert np.array_equal(again.pixels("nmo"), picture)


def test_picks_with_no_project_name_come_back_with_their_file(picker, line_file):
    before = picker.picks
    picker.press("Ctrl+W")
    assert "3 picks" in picker.window.welcome.recent.item(0).text()
    picker.open(line_file)
    assert picker.picks == before
    picker.answer("Start afresh", picker.window.page.notices)
    assert picker.picks == []
    picker.press("Ctrl+W")
    choose_recent(picker, 0)
    assert picker.picks == before


def test_opening_the_data_again_offers_its_project(picker, line_file, tmp_path):
    save(picker, tmp_path / "line.v1")
    picker.press("Ctrl+W")
    picker.open(line_file)
    picker.answer("Open it", picker.window.page.notices)
    assert picker.window.page.path == tmp_path / "line.v1.moveout"
    assert len(picker.picks) == 3


def test_looking_without_picking_leaves_nothing_behind(user, home):
    user.press("Ctrl+W")
    assert list((home / "unnamed").iterdir()) == []


def test_export_is_in_metres_whatever_is_on_show(picker, tmp_path):
    picker.choose("display.unit", "Feet")
    picker.press("Ctrl+E")
    picker.choose_file(tmp_path / "picks.csv")
    rows = list(csv.DictReader((tmp_path / "picks.csv").read_text().splitlines()))
    assert [(float(r["time_s"]), float(r["velocity_mps"])) for r in rows] == picker.picks
    assert {row["cdp"] for row in rows} == {"106"}


@pytest.mark.parametrize(
    ("kind", "cause"), [("text", "holds text"), ("ozdata", "offset"), ("project", "project")]
)
def test_a_file_that_cannot_be_used_leaves_the_open_one_alone(picker, tmp_path, kind, cause):
    path = tmp_path / ("notes.moveout" if kind == "project" else "notes.sgy")
    path.write_text("Remember the statics.\n" * 400)
    page, before = picker.window.page, picker.picks
    picker.open(public("field/ozdata.16") if kind == "ozdata" else path)
    assert cause in picker.dialog.text()
    assert picker.dialog.informativeText()
    picker.answer("Cancel" if kind == "ozdata" else "OK")
    assert picker.window.page is page
    picker.press("Ctrl+Z")
    assert picker.picks == before[:2]


def test_a_missing_sample_interval_is_asked_for_and_remembered(newcomer, tmp_path):
    user = newcomer()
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
    assert user.desk.survey.time.step == 0.004


def test_an_unstated_unit_is_asked_for_and_picks_stay_on_their_events(newcomer, tmp_path):
    user = newcomer()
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


def test_moved_data_can_be_located(picker, line_file, tmp_path):
    before = picker.picks
    save(picker, tmp_path / "work.moveout")
    picker.press("Ctrl+W")
    moved = line_file.rename(tmp_path / "renamed.sgy")
    picker.open(tmp_path / "work.moveout")
    picker.answer("Locate…")
    picker.choose_file(moved)
    assert picker.picks == before
    assert Project(tmp_path / "work.moveout").saved.source.path == moved


def test_a_failed_save_is_announced_blocks_quitting_and_loses_nothing(picker, tmp_path):
    (tmp_path / "stick").mkdir()
    save(picker, tmp_path / "stick" / "work.moveout")
    shutil.rmtree(tmp_path / "stick")
    picker.press("Right")
    picker.click("semblance", 2020, 0.8)
    assert "not on disk" in picker.read(picker.window.page.notices)
    picker.press("Ctrl+Q")
    assert picker.window.isVisible()
    picker.answer("Save as…")
    picker.choose_file(tmp_path / "rescued.moveout")
    assert Project(tmp_path / "rescued.moveout").saved.picks.count == 4
    assert "not on disk" not in picker.read(picker.window.page.notices)


def test_edits_made_while_the_project_was_busy_are_saved_later(picker):
    path = picker.desk.document.project.path
    other = sqlite3.connect(path)
    other.execute("BEGIN EXCLUSIVE")
    picker.click("semblance", 2000, 0.8, Qt.MouseButton.RightButton)
    other.close()
    assert Project(path).saved.picks.count == 3
    picker.answer("Try again", picker.window.page.notices)
    assert Project(path).saved.picks.count == 2


def test_two_windows_cannot_have_one_project(picker, newcomer, tmp_path):
    save(picker, tmp_path / "work.moveout")
    second = newcomer()
    second.open(tmp_path / "work.moveout")
    assert "another Moveout window" in second.read()
    assert second.window.page is None


@pytest.mark.filterwarnings("ignore:Function. 'QDragEnterEvent")  # Older Qt has no other form.
def test_a_dropped_file_opens(newcomer, line_file):
    user, dropped = newcomer(), QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(line_file)])
    rest = (Qt.DropAction.CopyAction, dropped, LEFT, PLAIN)
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(50, 50), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(50, 50), *rest))
    user.settle()
    assert user.desk.survey.path == line_file


@pytest.mark.parametrize(
    ("name", "cdp", "peaks"),
    [("cdp700.su", "700", CDP700_PEAKS), ("east_texas_shots.sgy", "230", EAST_TEXAS_PEAKS)],
)
def test_field_data_can_be_picked_with_no_parameter_typed(newcomer, name, cdp, peaks):
    user = newcomer()
    user.open(public(f"field/{name}"))
    user.type_in(user.window.page.commands.cdp, cdp)
    background = np.median(user.pixels("semblance")[..., 1])
    for time, velocity in peaks:
        assert user.around("semblance", velocity, time, 3)[..., 1].max() > background + 100
        user.click("semblance", 1.03 * velocity, time)
    assert user.picks == [
        (pytest.approx(time, abs=0.05), pytest.approx(velocity, rel=0.03))
        for time, velocity in peaks
    ]
