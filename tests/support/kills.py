"""Kill forked processes at seeded moments of editing, Save as, migration and export.

`python tests/support/kills.py [KILLS ...]` takes a count for each of those, and by default 250.
"""

import os
import random
import shutil
import signal
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from PySide6.QtCore import QCoreApplication

from moveout.data import Pick, VelocityFunction
from moveout.display import compile_kernels
from moveout.preprocess import Kill
from moveout.project import schema
from moveout.project.store import Project
from moveout.runtime import silent
from moveout.settings import ReadOptions
from moveout.workflows.opening import open_survey, read_section
from moveout.workflows.picks import VelocityPicks, read_picks
from moveout.workflows.results import Section
from moveout_app.document import open_seismic
from moveout_app.document.document import Document

TESTS = Path(__file__).resolve().parents[1]
chance = random.Random(6)


def edited(state, step):
    """Each step touches several tables, so that half of one would show."""
    picks = VelocityFunction(Pick(0.1 * k, 1500 + step) for k in range(1 + step % 9))
    functions = dict.fromkeys(range(101, 102 + step % 11), picks)
    state = state.with_picks(state.picks.updated(functions))
    return replace(state, preprocessing=state.preprocessing.with_step(Kill(frozenset({step}))))


def step_of(state):
    (step,) = state.preprocessing.get(Kill).traces
    return step


def killed(steps):
    """Run the generator `steps` in a child, and kill that. Returns how many it had finished."""
    listen, report = os.pipe()
    if not (child := os.fork()):
        try:
            for _ in steps:
                os.write(report, b".")
            signal.pause()
        finally:
            sys.excepthook(*sys.exc_info())
            os._exit(1)
    os.close(report)
    with os.fdopen(listen, "rb", 0) as pipe:
        assert pipe.read(1)
        time.sleep(chance.uniform(0, 0.03))
        os.kill(child, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(child, 0)[1])
        return 1 + len(pipe.read())


def cut_short(folder):
    """Whether a write was under way. Its scratch files are cleared away."""
    parts = list(folder.glob(".*.part*"))
    for part in parts:
        part.unlink()
    return bool(parts) or any(folder.glob("*-journal"))


def editing(line, _folder):
    def edits(step):
        opened = open_seismic(line, ReadOptions(), True, silent)
        document = Document(QCoreApplication([]), opened)
        for later in count(step + 1):
            yield document.edit("", edited(document.state, later))

    first = open_seismic(line, ReadOptions(), True, silent)
    expected, step = edited(first.state, 0), 0
    first.project.save(expected)
    first.lock.unlock()
    while True:
        finished = step + killed(edits(step))
        torn = cut_short(first.project.path.parent)
        again = open_seismic(line, ReadOptions(), True, silent)
        again.lock.unlock()
        assert step_of(again.state) in (finished, finished + 1)
        while step < step_of(again.state):
            step += 1
            expected = edited(expected, step)
        assert again.state == expected
        yield torn


def saving_as(line, folder):
    """Over a project that the last kill may have left in the middle of a commit."""
    start, path = open_seismic(line, ReadOptions(), False, silent).state, folder / "a.moveout"

    def state_at(step):
        function = VelocityFunction(Pick(0.1 * k, 1500 + step) for k in range(5))
        picks = start.picks.updated(dict.fromkeys(range(200, 300), function))
        return edited(start.with_picks(picks), step)

    def saves(step):
        for later in count(step + 1, 2):
            yield (project := Project.create(path, state_at(later), {}))
            yield project.save(state_at(later + 1))

    step = 0
    while True:
        finished = step + killed(saves(step))
        torn = cut_short(folder)
        with tempfile.TemporaryDirectory() as copy:  # Opening the original would mend it.
            found = Project(
                Path(shutil.copytree(folder, copy, dirs_exist_ok=True), path.name)
            ).saved
        step = step_of(found)
        assert step in (finished, finished + 1)
        assert found == state_at(step)
        yield torn


def migrating(_line, folder):
    def upgrades(paths):
        for path in paths:
            yield Project(path).save_view({"cdp": 1})

    def contents(project):
        models = {name: each.points for name, each in project.saved.models.items()}
        return replace(project.saved, models=models)

    for version in range(1, schema.FORMAT_VERSION):
        with closing(sqlite3.connect(folder / str(version))) as database:
            database.executescript((TESTS / f"fixtures/format_{version}.sql").read_text("utf-8"))
    while True:
        old = folder / str(chance.randrange(1, schema.FORMAT_VERSION))
        paths = [Path(shutil.copy(old, folder / f"{n}.moveout")) for n in range(12)]
        finished, before = killed(upgrades(paths)), Project(old)
        torn = cut_short(folder)
        for number, project in enumerate(map(Project, paths[: finished + 2])):
            assert contents(project) == contents(before)
            assert project.view in [{"cdp": 1}, before.view][: 1 + (number >= finished)]
        yield torn


def exporting(line, folder):
    survey, step = open_survey(line), 0
    start = open_seismic(line, ReadOptions(), False, silent).state

    def exports(step):
        for later in count(step + 1):
            VelocityPicks(edited(start, later).picks).save(folder / "picks.csv")
            samples = np.full((len(survey.cdps), survey.time.size), later, np.float32)
            yield Section("Stack", samples, survey).save(folder / "stack.sgy")

    while True:
        step += killed(exports(step))
        torn = cut_short(folder)
        section = read_section(folder / "stack.sgy", ReadOptions(), silent).samples
        assert section.shape == (len(survey.cdps), survey.time.size)
        assert np.unique(section).tolist() in ([step], [step + 1])
        picks = read_picks(folder / "picks.csv")
        assert picks.velocity[0] - 1500 in (step, step + 1)
        assert len(picks) == edited(start, int(picks.velocity[0]) - 1500).picks.count
        yield torn


def main(counts):
    sys.path[0] = str(TESTS)
    from support import gathers

    compile_kernels()
    for trial, kills in zip((editing, saving_as, migrating, exporting), counts, strict=True):
        with tempfile.TemporaryDirectory() as name:
            os.environ["MOVEOUT_HOME"] = f"{name}/home"
            (folder := Path(name, "work")).mkdir()
            rounds = trial(gathers.write_traces(Path(name, "line.sgy"), *gathers.line()), folder)
            torn = sum(next(rounds) for _ in range(kills))
        print(
            f"{trial.__name__}: {kills} kills lost nothing; {torn} fell inside a write", flush=True
        )


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [250] * 4)
