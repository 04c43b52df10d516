"""Kills, full disks, damage and faults lose nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QLabel, QMessageBox

from moveout.project.store import Project
from moveout_app.state import analysis
from moveout_app.window.faults import reporting_faults

linux = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and resource limits")


def save(user, path):
    user.press("Ctrl+S")
    user.choose_file(path)


@linux
def test_120_kills_in_the_middle_of_editing_lose_no_finished_edit(line_file):
    command = [sys.executable, "-m", "support.kills", line_file, "120"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) > 5, "too few kills fell inside a write to prove anything"


@linux
def test_a_full_disk_is_announced_and_the_edit_is_saved_once_there_is_room(picker, tmp_path):
    import resource

    save(picker, tmp_path / "work.moveout")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (64, limits[1]))
    try:
        picker.click("semblance", 2200, 1.0)
        picker.press("Ctrl+E")
        picker.choose_file(tmp_path / "new.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "cannot be written" in picker.dialog.text()
    assert not [*tmp_path.glob("new*"), *tmp_path.glob(".*.part")]
    picker.answer("OK")
    assert "not on disk" in picker.read(picker.window.page.notices)
    picker.answer("Try again", picker.window.page.notices)
    assert Project(tmp_path / "work.moveout").saved.picks.count == 4


@pytest.mark.parametrize("start", [0, 200, 4096])
def test_a_damaged_project_is_left_alone_and_its_backup_offered(picker, tmp_path, start):
    path, before = tmp_path / "work.moveout", picker.picks
    save(picker, path)
    picker.press("Ctrl+W")
    damaged = path.read_bytes()[:start].ljust(path.stat().st_size, b"\xff")
    path.write_bytes(damaged)
    picker.open(path)
    assert "damaged" in picker.dialog.text()
    picker.answer(next(b.text() for b in picker.dialog.buttons() if "backup" in b.text()))
    assert (picker.picks, path.read_bytes()) == (before, damaged)


def test_damage_to_a_project_with_no_name_is_made_good_and_told(picker, line_file):
    path, before = picker.desk.document.project.path, picker.picks
    picker.press("Ctrl+W")
    path.write_bytes(path.read_bytes()[:5000])
    picker.open(line_file)
    assert picker.picks == before
    assert "damaged" in picker.read(picker.window.page.notices)


def test_an_empty_lock_left_by_a_crash_does_not_shut_the_user_out(picker, tmp_path):
    save(picker, tmp_path / "work.moveout")
    picker.press("Ctrl+W")
    (tmp_path / "work.moveout.lock").touch()
    picker.open(tmp_path / "work.moveout")
    assert len(picker.picks) == 3


def test_a_changed_seismic_file_is_noticed(picker, line_file, tmp_path):
    save(picker, tmp_path / "work.moveout")
    picker.press("Ctrl+W")
    line_file.write_bytes(line_file.read_bytes()[:-4] + bytes(4))
    picker.open(tmp_path / "work.moveout")
    assert "not the same" in picker.dialog.text()
    picker.answer("Use it anyway")
    assert len(picker.picks) == 3


def test_a_damaged_kernel_cache_costs_only_a_compilation(tmp_path):
    (tmp_path / "k.py").write_text(
        "from moveout.jit import kernel\n@kernel\ndef f(x):\n    return x + 1\nprint(f(1))"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for _ in range(2):
        assert (
            int(subprocess.check_output([sys.executable, tmp_path / "k.py"], env=environment)) == 2
        )
        assert [path.write_bytes(path.read_bytes()[:30]) for path in tmp_path.rglob("*.nb?")]


@pytest.mark.parametrize("where", ["slot", "task", "spectra"])
def test_a_fault_is_logged_and_shown_and_picking_goes_on(picker, home, monkeypatch, where):
    def fail(*_, **__):
        raise ZeroDivisionError("<b>out of the blue")

    with reporting_faults(picker.window), monkeypatch.context() as patch:
        if where == "slot":
            picker.desk.document.told.connect(fail)
            picker.desk.document.told.emit("")
        elif where == "task":
            picker.desk.tasks.start("Working", fail, print)
        else:
            patch.setattr(analysis, "scan_velocities", fail)
            picker.desk.document.set_parameters("", "scan", stretch_mute=60)
        picker.settle()
    assert "<b>out of the blue" in picker.dialog.text()
    assert "ZeroDivisionError" in (home / "faults.log").read_text()
    picker.answer("OK")
    picker.press("Right")
    picker.click("semblance", 2020, 0.8)
    assert Project(picker.desk.document.project.path).saved.picks.count == 4


def test_names_stay_text(picker, tmp_path):
    name = "<b>=1+1 &amp; é"
    picker.desk.line.rename_set(name)
    save(picker, tmp_path / f"{name}.moveout")
    picker.press("Ctrl+3")
    picker.menu("File", "Export SEG-Y", "Stack…")
    picker.choose_file(tmp_path / "stack.sgy")
    assert "<b>=1+1 &amp; e" in (tmp_path / "stack.sgy").read_bytes()[:3200].decode("cp037")
    picker.window.open(tmp_path / f"{name}.sgy")
    picker.settle()
    (box,) = (box for box in picker.window.findChildren(QMessageBox) if box.isVisible())
    showing = [label for label in picker.window.findChildren(QLabel) if name in label.text()]
    assert name in box.informativeText()
    assert {label.textFormat().name for label in showing} == {"PlainText"}
