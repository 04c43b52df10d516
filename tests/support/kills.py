"""Edit a project that has no name in forked processes, and kill each at a seeded moment."""

import os
import random
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from moveout.data import Pick, VelocityFunction
from moveout.display import compile_kernels
from moveout.preprocess import Kill
from moveout.runtime import silent
from moveout.settings import ReadOptions
from moveout_app.document import open_seismic
from moveout_app.document.document import Document


def edited(state, step):
    """Each step touches several tables, so that half of one would show."""
    picks = VelocityFunction(Pick(0.1 * k, 1500 + step) for k in range(1 + step % 9))
    functions = dict.fromkeys(range(101, 102 + step % 11), picks)
    state = state.with_picks(state.picks.updated(functions))
    return replace(state, preprocessing=state.preprocessing.with_step(Kill(frozenset({step}))))


def edit_until_killed(path, report):
    opened = open_seismic(path, ReadOptions(), True, silent)
    document = Document(QCoreApplication([]), opened.survey, opened.project, opened.state)
    step = max(opened.state.preprocessing.get(Kill).traces)
    while True:
        step += 1
        document.edit("", edited(document.state, step))
        os.write(report, b".")


def main(path, rounds):
    compile_kernels()
    first = open_seismic(path, ReadOptions(), True, silent)
    expected, step, chance, torn = edited(first.state, 0), 0, random.Random(6), 0
    first.project.save(expected)
    first.lock.unlock()
    for _ in range(rounds):
        listen, report = os.pipe()
        if not (child := os.fork()):
            edit_until_killed(path, report)
        os.close(report)
        with os.fdopen(listen, "rb", 0) as pipe:
            assert pipe.read(1)
            time.sleep(chance.uniform(0, 0.03))
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
            finished = step + 1 + len(pipe.read())
        torn += Path(f"{first.project.path}-journal").exists()
        again = open_seismic(path, ReadOptions(), True, silent)
        again.lock.unlock()
        (reached,) = again.state.preprocessing.get(Kill).traces
        assert reached in (finished, finished + 1)
        while step < reached:
            step += 1
            expected = edited(expected, step)
        assert again.state == expected
    print(torn)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
