"""Kills, full disks, damage and faults lose nothing."""

import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QLabel, QMessageBox

from moveout.project.store import Project
from moveout_app.document import stacking_analysis
from moveout_app.shell.crash_report import reporting_exceptions

linux = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and resource limits")


def save(user, path):
    user.press("Ctrl+S")
    user.choose_file(path)


@linux
def test_kills_in_editing_save_as_migration_and_export_lose_nothing():
    command = [sys.executable, "-m", "support.kills", "120", "30", "30", "30"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    editing, *others = (int(line.split("; ")[1].split()[0]) for line in done.stdout.splitlines())
    assert editing > 5, "too few kills fell inside a write to prove anything"
    assert sum(others) > 5


@linux
def test_a_full_disk_is_announced_and_the_edit_is_saved_once_there_is_room(interpreter, tmp_path):
    import resource

    save(interpreter, tmp_path / "work.moveout")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (64, limits[1]))
    try:
        interpreter.click("semblance", 2200, 1.0)
        interpreter.press("Ctrl+E")
        interpreter.choose_file(tmp_path / "new.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "cannot be written" in interpreter.dialog.text()
    assert not [*tmp_path.glob("new*"), *tmp_path.glob(".*.part")]
    interpreter.answer("OK")
    assert "not on disk" in interpreter.read(interpreter.window.page.notices)
    interpreter.answer("Try again", interpreter.window.page.notices)
    assert Project(tmp_path / "work.moveout").saved.picks.count == 4


@pytest.mark.parametrize("start", [0, 200, 4096])
def test_a_damaged_project_is_left_alone_and_its_backup_offered(interpreter, tmp_path, start):
    path, before = tmp_path / "work.moveout", interpreter.picks
    save(interpreter, path)
    interpreter.press("Ctrl+W")
    damaged = path.read_bytes()[:start].ljust(path.stat().st_size, b"\xff")
    path.write_bytes(damaged)
    interpreter.open(path)
    assert "damaged" in interpreter.dialog.text()
    interpreter.answer(next(b.text() for b in interpreter.dialog.buttons() if "backup" in b.text()))
    assert (interpreter.picks, path.read_bytes()) == (before, damaged)


def test_damage_to_a_project_with_no_name_is_made_good_and_told(interpreter, line_file):
    path, before = interpreter.session.document.project.path, interpreter.picks
    interpreter.press("Ctrl+W")
    path.write_bytes(path.read_bytes()[:5000])
    interpreter.open(line_file)
    assert interpreter.picks == before
    assert "damaged" in interpreter.read(interpreter.window.page.notices)


def test_an_empty_lock_left_by_a_crash_does_not_shut_the_user_out(interpreter, tmp_path):
    save(interpreter, tmp_path / "work.moveout")
    interpreter.press("Ctrl+W")
    (tmp_path / "work.moveout.lock").touch()
    interpreter.open(tmp_path / "work.moveout")
    assert len(interpreter.picks) == 3


def test_a_changed_seismic_file_is_noticed(interpreter, line_file, tmp_path):
    save(interpreter, tmp_path / "work.moveout")
    interpreter.press("Ctrl+W")
    line_file.write_bytes(line_file.read_bytes()[:-4] + bytes(4))
    interpreter.open(tmp_path / "work.moveout")
    assert "not the same" in interpreter.dialog.text()
    interpreter.answer("Use it anyway")
    assert len(interpreter.picks) == 3


@pytest.mark.parametrize("where", ["slot", "task", "spectra"])
def test_a_fault_is_logged_and_shown_and_picking_goes_on(interpreter, home, monkeypatch, where):
    def fail(*_, **__):
        raise ZeroDivisionError("<b>out of the blue")

    with reporting_exceptions(interpreter.window), monkeypatch.context() as patch:
        if where == "slot":
            interpreter.session.document.status_message.connect(fail)
            interpreter.session.document.status_message.emit("")
        elif where == "task":
            interpreter.session.tasks.start("Working", fail, print)
        else:
            patch.setattr(stacking_analysis, "scan_cmp", fail)
            interpreter.session.document.set_parameters("", "scan", stretch_mute=60)
        interpreter.settle()
    assert "<b>out of the blue" in interpreter.dialog.text()
    assert "ZeroDivisionError" in (home / "faults.log").read_text()
    interpreter.answer("OK")
    interpreter.press("Right")
    interpreter.click("semblance", 2020, 0.8)
    assert Project(interpreter.session.document.project.path).saved.picks.count == 4


def test_names_stay_text(interpreter, tmp_path):
    name = "<b>=1+1 &amp; é"
    interpreter.session.document.set_sets("", interpreter.session.state.sets.renaming(name))
    save(interpreter, tmp_path / f"{name}.moveout")
    interpreter.press("Ctrl+3")
    interpreter.menu("File", "Export SEG-Y", "Stack…")
    interpreter.choose_file(tmp_path / "stack.sgy")
    assert "<b>=1+1 &amp; e" in (tmp_path / "stack.sgy").read_bytes()[:3200].decode("cp037")
    interpreter.window.open(tmp_path / f"{name}.sgy")
    interpreter.settle()
    (box,) = (box for box in interpreter.window.findChildren(QMessageBox) if box.isVisible())
    showing = [label for label in interpreter.window.findChildren(QLabel) if name in label.text()]
    assert name in box.informativeText()
    assert {label.textFormat().name for label in showing} == {"PlainText"}
