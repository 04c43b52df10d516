"""The window on a production line in shot order, and on a tenth of it."""

import gc
import statistics
import time
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.bench_start import launch
from benchmarks.bench_window import step, timed
from benchmarks.workload import EVENTS, apart, memory, write_shots
from moveout_app.shell.application import prepare
from moveout_app.tuning import tune_process
from support.user import CTRL, PLAIN, RIGHT, User

TRACES = 250_000
# Half an hour at a gesture a second, with ten gestures at each CMP.
LOCATIONS = 180


def first_gather(user, path):
    def shown():
        return user.window.page and user.pane("gather").panel is not None

    elapsed = timed(user, partial(user.window.open, path), shown)
    user.settle()
    return elapsed


def jumps(user, pane, seed):
    """To CMPs that were not read ahead, until that pane is painted."""
    session, times = user.session, []
    for cdp in np.random.default_rng(seed).permutation(session.survey.cdps[119:-119])[:20].tolist():
        go = partial(session.cursor.go_to, cdp)
        times.append(timed(user, go, lambda: user.pane(pane).panel is not None))
        user.settle()
    return times


def pick_one_cmp(user):
    for t0, velocity in EVENTS:
        user.click("semblance", velocity, t0)
    (t0, velocity), (last, fastest) = user.picks[2], user.picks[-1]
    user.drag("semblance", (velocity, t0), (velocity + 60, t0))
    user.press("Ctrl+Z")
    user.click("semblance", fastest, last, RIGHT)
    user.press("Right")


def roam(user):
    """Zoom in on the stack, drag it to and fro, and zoom out."""
    cdp, pane = user.session.survey.cdps.mean(), user.pane("stack")

    def frame(act):
        before = pane.frame
        return timed(user, act, lambda: pane.frame != before)

    def zoom(notches):
        turn = partial(user.wheel, "stack", cdp, 2.0, notches, settle=False)
        return [frame(partial(turn, keys=keys)) for keys in (PLAIN, CTRL) * 5]

    times = zoom(1)
    user.hold("stack", cdp, 2.0)
    for way in [1] * 15 + [-1] * 15:
        to = cdp + way * pane.x_range.width / 50
        times.append(frame(partial(user.point, "stack", to, 2.0, settle=False)))
    user.release("stack", cdp, 2.0)
    return times + zoom(-1)


def work_on(path, locations):
    tune_process()
    prepare(QApplication([]))
    path = Path(path)
    user, private, found = User((1920, 1080)), [], {}
    sampler = QTimer(interval=20)
    sampler.timeout.connect(lambda: private.append(memory("RssAnon")))
    sampler.start()
    found["First gather from File › Open, ms"] = first_gather(user, path)
    for t0, velocity in EVENTS:
        user.click("semblance", velocity, t0)
    user.press("Ctrl+W")
    found["The same on reopening, ms"] = first_gather(user, path)
    found["Next CMP, ms"] = statistics.median(step(user))
    found["Jump to any CMP's gather, ms"] = statistics.median(jumps(user, "gather", 0))
    found["The same, to its three spectra, ms"] = statistics.median(jumps(user, "svd", 1))
    user.session.cursor.go_to(int(user.session.survey.cdps[119]))
    start = time.perf_counter()
    user.press("Ctrl+3")
    found["Stacking the line, ms"] = 1000 * (time.perf_counter() - start)
    found["Pan or zoom of the stack, ms"] = statistics.median(times := roam(user))
    found["The worst of those, ms"] = max(times)
    user.press("Ctrl+1")
    for location in range(1, locations + 1):
        pick_one_cmp(user)
        if location % (LOCATIONS // 3) == 0:
            gc.collect()
            found[f"Private MB after {location // 6} minutes"] = memory("RssAnon")
            found[f"Python objects after {location // 6} minutes"] = len(gc.get_objects())
            found[f"Qt objects after {location // 6} minutes"] = len(
                user.window.findChildren(QObject)
            )
    found["Peak private MB"] = max(private)
    user.leave()
    return found


def run(folder):
    columns = []
    for traces, locations in ((TRACES // 10, LOCATIONS // 3), (TRACES, LOCATIONS)):
        path = write_shots(folder / f"{traces}.sgy", traces)
        launch(path)  # Compiles the kernels.
        found = {"First gather from launch, ms": 1000 * launch(path)["gather"]}
        columns.append(found | apart(__name__, "work_on", path, locations)[0])
    print(f"{'Traces':40}{TRACES // 10:10}{TRACES:10}")
    for name, value in columns[1].items():
        print(f"{name:40}{columns[0].get(name, np.nan):10.0f}{value:10.0f}")
