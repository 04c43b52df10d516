"""From the drop of a pick to the last pixel of the restacked section, on a 2,000-CMP line."""

import statistics
from dataclasses import asdict
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.bench_window import timed
from benchmarks.workload import EVENTS, SCAN, gather, race, write_line
from moveout.data import PickSet
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.clean_mute import CleanMute
from moveout_app.shell.application import prepare
from support import reference
from support.gathers import function
from support.user import User

CMPS, EVERY = 2000, 25


def edits(user, pause):
    """Each at a location not visited before, with or without time to read ahead."""
    session, (t0, velocity), times = user.session, EVENTS[2], []
    for cdp in session.state.picks.cdps[5:75:7]:
        session.cursor.go_to(cdp)
        pick = session.stacking.editor.function.picks[2]
        if pause:
            user.settle()
        move = partial(
            session.stacking.editor.move, pick, pick.moved(t0, pick.velocity + 0.02 * velocity)
        )
        times.append(timed(user, move, lambda: not session.stack.stale.any()))
        user.settle()
    return statistics.median(times), max(times)


def run(folder):
    prepare(QApplication.instance() or QApplication([]))
    user = User((1920, 1080))
    user.window.open(write_line(folder / "line.sgy", CMPS))
    user.settle()
    session = user.session
    session.document.set_parameters("", "scan", **asdict(SCAN))
    picks = PickSet({cdp: function(*EVENTS) for cdp in range(1, CMPS + 1, EVERY)})
    session.document.edit("", session.state.with_picks(picks))
    user.press("Ctrl+3")
    traces, velocity = gather(), np.full(2001, 2000.0)
    plain = race({"": partial(reference.corrected, traces, velocity)}, 21)[""] * (2 * EVERY - 1)
    print(f"NumPy's NMO of the {2 * EVERY - 1} CMPs that an edit reaches: {plain:.0f} ms")
    print(f"{'':52}{'median ms':>10}{'worst ms':>10}{'× NumPy':>9}")
    for name, steps in (("plain", ()), ("band-pass and AGC", (Bandpass(10, 60), Agc(0.5)))):
        session.document.set_parameters("", "preprocessing", steps=(CleanMute(), *steps))
        user.settle()
        for pause, when in ((True, "after a look"), (False, "on arrival")):
            median, worst = edits(user, pause)
            print(f"{f'edit {when}, {name}':52}{median:10.0f}{worst:10.0f}{plain / median:9.1f}")
    user.leave()
