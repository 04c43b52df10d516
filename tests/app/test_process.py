"""The real program in a process of its own, where a crash on start or exit would show."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from moveout.project.store import Project
from support.gathers import EVENTS

MOVEOUT = Path(sys.executable).with_name("moveout")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux signals and X11")


@pytest.fixture
def display():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


def test_the_window_opens_on_x11_and_exits_cleanly(display, line_file, home):
    environment = {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
    with subprocess.Popen([MOVEOUT, line_file], env=environment, stderr=subprocess.PIPE) as program:
        deadline, settings = time.monotonic() + 120, home / "settings.ini"
        while not settings.exists() and program.poll() is None and time.monotonic() < deadline:
            time.sleep(0.02)
        program.send_signal(signal.SIGTERM)
        errors = program.communicate(timeout=60)[1].decode()
    assert program.returncode == 0, errors
    assert "Traceback" not in errors
    assert line_file.name in settings.read_text()


def test_a_killed_window_has_lost_no_pick(line_file, home, new_user):
    script = f"""
import os, signal
from PySide6.QtWidgets import QApplication
from support.user import User
application, user = QApplication([]), User()
user.open({str(line_file)!r})
for time, velocity in {EVENTS}:
    user.click("semblance", velocity, time)
os.kill(os.getpid(), signal.SIGKILL)
"""
    killed = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[1])
    assert killed.returncode == -signal.SIGKILL
    (kept,) = (home / "unnamed").glob("*.moveout")
    assert Project(kept).saved.picks.count == 3
    user = new_user()
    user.open(line_file)
    assert len(user.picks) == 3


def test_no_display_is_a_plain_error():
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in names}
    result = subprocess.run([MOVEOUT], env=environment, capture_output=True, text=True)
    assert result.returncode == 2
    assert "no display" in result.stderr
