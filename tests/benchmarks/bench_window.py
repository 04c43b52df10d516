"""From a mouse or key event to the last pixel that it changes, on a land line with its steps on."""

import statistics
import time
from dataclasses import asdict, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.workload import EVENTS, SCAN, TIME, gather, race
from moveout.preprocess import STEPS
from moveout.synthetic.field import LAND
from moveout_app.shell.application import prepare
from moveout_app.workspaces.prepare.view_model import PrepareViewModel
from support import reference
from support.field import write
from support.user import LEFT, PLAIN, User

LINE = replace(LAND, shots=100, channels=120, station=25, time=TIME)
STEPS_ON = "statics", "first_breaks", "ground_roll", "fk", "decon", "bandpass", "agc"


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


class Frames(QObject):
    """When each of a window's frames was finished."""

    def __init__(self, window):
        super().__init__(window)
        self.times = []
        window.installEventFilter(self)

    def eventFilter(self, window, event):
        if event.type() != QEvent.Type.UpdateRequest:
            return False
        window.event(event)
        self.times.append(time.perf_counter())
        return True


def painted(user, act):
    """Until the first frame after the event. What a worker computes for it comes in later ones."""
    frames, start = Frames(user.window), time.perf_counter()
    act()
    user.wait(lambda: frames.times)
    user.window.removeEventFilter(frames)
    user.settle()
    return 1000 * (frames.times[0] - start)


def other_gestures(user):
    (t0, velocity), window = EVENTS[2], user.window.windowHandle()
    found = {name: [] for name in ("hover", "zoom", "pan", "pick", "undo")}
    for n in range(30):
        point = partial(user.point, "semblance", velocity + 20 * n, t0 + 0.2, settle=False)
        found["hover"].append(painted(user, point))
    for notches in [1] * 8 + [-1] * 8 + [1] * 4:
        turn = partial(user.wheel, "semblance", velocity, t0, notches, settle=False)
        found["zoom"].append(painted(user, turn))
    user.hold("gather", 1500, t0)
    for way in [1] * 10 + [-1] * 10:
        found["pan"].append(
            painted(user, partial(user.point, "gather", 1500, t0 + 0.04 * way, False))
        )
    user.release("gather", 1500, t0)
    user.press("Home")
    for n in range(20):
        place = user.position("semblance", velocity + 200, t0 + 0.22 + 0.002 * n)
        user.point("semblance", velocity + 200, t0 + 0.22 + 0.002 * n)
        QTest.mousePress(window, LEFT, PLAIN, place)
        user.settle()
        found["pick"].append(painted(user, partial(QTest.mouseRelease, window, LEFT, PLAIN, place)))
        found["undo"].append(painted(user, partial(user.press, "Ctrl+Z", settle=False)))
    return found


def run(folder):
    prepare(QApplication.instance() or QApplication([]))
    path = write(LINE, folder / "line.sgy")
    baseline = race({"": partial(reference.corrected, gather(), 2000.0)}, rounds=21)[""]
    print(f"Platform {QApplication.platformName()}. NumPy's NMO of one gather: {baseline:.1f} ms")
    user = User((1920, 1080))
    user.window.open(path)
    user.settle()
    user.session.document.set_parameters("", "scan", **asdict(SCAN))
    model = PrepareViewModel.of(user.session)
    for kind in STEPS_ON:
        if not user.session.state.preprocessing.running(STEPS[kind]):
            model.switch(STEPS[kind], True)
            user.settle()
    fold = user.session.line.flow.gather(user.session.cursor.cdp).fold
    print(f"{fold} traces, with {', '.join(user.session.state.preprocessing.summary)}")
    for t0, velocity in EVENTS:
        user.click("semblance", velocity, t0)
    results = {"drag": drag(user), **other_gestures(user)}
    results |= {"next CMP": step(user), "arrow held": hold_key(user)}
    user.press("W")
    results["drag, wiggles"] = drag(user)
    print(f"{'1920×1080':20}{'median ms':>10}{'95 % ms':>10}{'÷ NumPy NMO':>13}")
    for name, times in results.items():
        median = statistics.median(times)
        print(f"{name:20}{median:10.1f}{np.quantile(times, 0.95):10.1f}{median / baseline:13.1f}")
    user.leave()
