"""From a mouse or key event to the last pixel that it changes, on the spectrum workload."""

import statistics
import time
from dataclasses import asdict
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.workload import EVENTS, SCAN, gather, race, write_line
from moveout_app.shell.application import prepare
from support import reference
from support.user import User

CMPS = 60


def timed(user, act, done):
    start = time.perf_counter()
    act()
    user.wait(done)
    QApplication.processEvents()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - start)


def drag(user):
    nmo, (t0, velocity) = user.pane("nmo"), EVENTS[2]
    user.hold("semblance", velocity, t0)
    times = []
    for step in range(120):
        old = nmo.panel
        move = partial(user.point, "semblance", velocity + 100 + 40 * (step % 9), t0, settle=False)
        times.append(timed(user, move, lambda old=old: nmo.panel is not old))
    user.release("semblance", velocity, t0)
    user.press("Ctrl+Z")
    return times


def step(user):
    times = []
    for keys in ["Right"] * 10 + ["Left"] * 10:
        act = partial(user.press, keys, settle=False)
        times.append(timed(user, act, lambda: user.pane("svd").panel is not None))
        user.settle()
    return times


def hold_key(user):
    """How long the window takes over each repeat, at 30 a second, while the workers are busy."""
    times = []
    for keys in ["Right"] * 25 + ["Left"] * 25:
        due = time.perf_counter() + 1 / 30
        times.append(timed(user, partial(user.press, keys, settle=False), lambda: True))
        user.wait(lambda due=due: time.perf_counter() > due)
    user.settle()
    return times


def run(folder):
    prepare(QApplication.instance() or QApplication([]))
    path = write_line(folder / "line.sgy", CMPS)
    baseline = race({"": partial(reference.corrected, gather(), 2000.0)}, rounds=21)[""]
    print(f"Platform {QApplication.platformName()}. NumPy's NMO of one gather: {baseline:.1f} ms")
    print(f"{'':40}{'median ms':>10}{'95 % ms':>10}{'÷ NumPy NMO':>13}")
    for size in ((1366, 768), (1920, 1080)):
        user = User(size)
        user.window.open(path)
        user.settle()
        user.session.document.set_parameters("", "scan", **asdict(SCAN))
        user.settle()
        for t0, velocity in EVENTS:
            user.click("semblance", velocity, t0)
        results = {"drag": drag(user), "next CMP": step(user), "arrow held": hold_key(user)}
        user.press("W")
        results["drag, wiggles"] = drag(user)
        for name, times in results.items():
            median, title = statistics.median(times), "{}×{} ".format(*size) + name
            print(
                f"{title:40}{median:10.1f}{np.quantile(times, 0.95):10.1f}{median / baseline:13.1f}"
            )
        user.press("W")
        user.leave()
        for kept in (folder / "unnamed").glob("*"):
            kept.unlink()
        (folder / "settings.ini").unlink()
