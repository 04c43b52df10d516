"""Commands on a raw land line of 2 GB and on a tenth of it, and how soon a step is drawn."""

import statistics
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QApplication

from benchmarks.bench_window import timed
from benchmarks.workload import apart, measured
from moveout.data import Axis
from moveout.geometry.sorts import Sort
from moveout.preprocess import STEPS
from moveout.synthetic.field import LAND
from moveout_app.shell.application import prepare
from moveout_app.tuning import tune_process
from moveout_app.workspaces.prepare.view_model import PrepareViewModel
from support.field import write
from support.user import User

# The setting that is changed, and the sort that the step is seen in.
CHANGES = {
    "first_breaks": ("delay", Sort.SHOT),
    "ground_roll": ("slowest", Sort.SHOT),
    "statics": ("replacement_velocity", Sort.SHOT),
    "fk": ("reject", Sort.SHOT),
    "decon": ("length", Sort.SHOT),
    "bandpass": ("high", Sort.SHOT),
    "demultiple": ("cut", Sort.CMP),
}


def write_line(path, traces):
    line = replace(LAND, shots=traces // 120, channels=120, station=25, time=Axis(0, 0.002, 2000))
    write(line, path)


def redraws(path):
    """Median ms from an edit until the gather after it, and the semblance, are painted."""
    tune_process()
    prepare(QApplication([]))
    user, found = User((1920, 1080)), {}
    user.open(path)
    user.press("Shift+A")
    user.press("Ctrl+0")
    model, document = PrepareViewModel.of(user.session), user.session.document
    for name, (setting, sort) in CHANGES.items():
        kind, start, times = STEPS[name], document.state.preprocessing, []
        model.set_sort(sort)
        model.select(kind)
        model.switch(kind, True)
        user.settle()
        for pane in ("gather after", "semblance") * 7:
            steps, old = document.state.preprocessing, user.pane(pane).panel
            step = replace(steps.find(kind), **{setting: 1.01 * getattr(steps.find(kind), setting)})
            edit = partial(document.set_steps, "change", steps.with_step(step))
            times.append(
                timed(user, edit, lambda pane=pane, old=old: user.pane(pane).panel is not old)
            )
            user.settle()
        found[kind.label] = statistics.median(times[::2]), statistics.median(times[1::2])
        document.set_steps("restore", start)
    user.leave()
    return found


def run(folder):
    demo, out = write(LAND, folder / "demo.sgy"), folder / "out"
    measured("stack", demo, "--fk", "500,800", "--decon", "-o", out)  # Compiles the kernels.
    for traces in (25_000, 250_000):
        apart(__name__, "write_line", path := folder / f"{traces}.sgy", traces)
        for words in ("statics",), ("stack",), ("stack", "--statics", "off", "--fk", "500,800"):
            seconds, peak = measured(words[0], path, *words[1:], "-o", out)
            print(f"{traces} traces, {' '.join(words)}: {seconds:.0f} s, {peak:.0f} MB", flush=True)
    for title, path in ("land demo", demo), ("120 channels of 2,000 samples", folder / "25000.sgy"):
        for step, (gather, spectrum) in apart(__name__, "redraws", path)[0].items():
            print(f"{title}, {step}: gather {gather:.0f} ms, semblance {spectrum:.0f} ms")
