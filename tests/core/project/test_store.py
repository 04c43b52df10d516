import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from moveout.data import InnerMutes, Pick, PickSet, PickSets, TopMutes, VelocityFunction
from moveout.display.settings import DisplaySettings, TraceStyle
from moveout.errors import InputError
from moveout.io.fingerprint import fingerprint
from moveout.preprocess import Kill, Muting, Preprocessing, RemoveNmo
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.time_gain import TimeGain
from moveout.project.state import ProjectState, SeismicFile
from moveout.project.store import Project
from moveout.settings import LengthUnit, ReadOptions
from moveout.spectra import ScanSettings
from moveout.spectra.settings import BdsOrder
from moveout.velocity.settings import PickSettings, StackSettings
from moveout.workflows.opening import SourceError, open_source

STEPS_OUT_OF_ORDER = (
    Muting(TopMutes({101: ((0.0, 0.1), (900.5, 0.7))}), InnerMutes({105: ((300.0, 1.0),)})),
    Agc(0.5),
    Kill(frozenset({3, 200})),
    TimeGain(1.0),
    Bandpass(10.0, 60.0),
    RemoveNmo(PickSet({7: VelocityFunction([Pick(1.0, 2000.0, 0.05)])})),
)


@pytest.fixture
def state(line_file):
    first, second = Pick(0.1 + 0.2, 1600 / 3), Pick(0.8, 2000.0, 0.12, automatic=True)
    picks = PickSet({101: VelocityFunction([first, second])})
    return ProjectState(
        SeismicFile(line_file, fingerprint(line_file), ReadOptions(LengthUnit.FEET, 0.004, 12.5)),
        Preprocessing(3, STEPS_OUT_OF_ORDER),
        ScanSettings(1200, 3300, 12.5, 0.044, 40, 3.5, 2.25, BdsOrder.RANDOM, 4, 9),
        DisplaySettings(
            LengthUnit.FEET, TraceStyle.WIGGLE, 3, 95, True, True, False, "inferno", 99
        ),
        PickSets({"Stacking": PickSet(), "'; x": picks, "=B": picks}, "'; x", "=B"),
        PickSettings(7, "bds", 0.2, 12.5),
        StackSettings(0.1, 20, 9, 5, 1.5),
    )


@pytest.fixture
def project(tmp_path, state):
    return Project.create(tmp_path / "línea #1?.moveout", state, {"cdp": 104})


def with_pick(state, cdp):
    return state.with_picks(state.picks.updated({cdp: VelocityFunction([Pick(1, 2e3)])}))


def test_everything_comes_back_exactly(project, state):
    reopened = Project(project.path)
    assert (reopened.saved, reopened.view) == (state, {"cdp": 104})
    assert reopened.saved.source.options.units is LengthUnit.FEET


def test_each_save_is_on_disk_at_once(project, state):
    for edited in (
        with_pick(state, 105),
        replace(state, sets=PickSets(), display=DisplaySettings()),
    ):
        project.save(edited)
        assert Project(project.path).saved == edited


def test_a_failed_save_is_made_good_by_the_next(project, state):
    away = project.path.rename(project.path.with_name("away"))
    with pytest.raises(InputError, match="cannot be written"):
        project.save(with_pick(state, 105))
    away.rename(project.path)
    project.save(with_pick(with_pick(state, 105), 106))
    assert Project(project.path).saved.picks.cdps == (101, 105, 106)


def test_the_seismic_file_is_found_when_moved_with_the_project_or_left_behind(
    project, line_file, tmp_path_factory
):
    folder = tmp_path_factory.mktemp("moved")
    moved = folder / "copy.moveout"
    shutil.copy(project.path, moved)
    assert Project(moved).saved.source.path == line_file
    shutil.copy(line_file, folder)
    source = Project(moved).saved.source
    assert source.path == folder / "line.sgy"
    assert open_source(source).unit is LengthUnit.FEET


def test_a_changed_or_missing_seismic_file_is_noticed(state, line_file):
    line_file.write_bytes(line_file.read_bytes()[:-4] + bytes(4))
    with pytest.raises(SourceError, match="not the same"):
        open_source(state.source)
    line_file.unlink()
    with pytest.raises(SourceError, match="not there"):
        open_source(state.source)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("PRAGMA user_version = 99", "newer Moveout"),
        ("PRAGMA application_id = 0", "not a Moveout project"),
        ("DROP TABLE picks", "is damaged"),
        ("UPDATE settings SET value = '[' WHERE name = 'scan'", "is damaged"),
        ("UPDATE picks SET velocity_mps = -1", "is damaged"),
    ],
)
def test_a_project_that_cannot_be_read_is_left_untouched(project, damage, cause):
    with closing(sqlite3.connect(project.path)) as database, database:
        database.execute(damage)
    before = project.path.read_bytes()
    with pytest.raises(InputError, match=cause):
        Project(project.path)
    assert project.path.read_bytes() == before


def test_a_project_never_replaces_its_seismic_file(state, line_file):
    with pytest.raises(InputError, match="input"):
        Project.create(line_file, state, {})
    assert fingerprint(line_file) == state.source.fingerprint


def test_every_change_of_sets_and_edits_is_stored(project, state):
    sets = state.sets
    for changed in (
        replace(state, sets=sets.renaming("Final")),
        replace(
            state,
            sets=sets.choosing("=B"),
            preprocessing=Preprocessing(1, (Kill(frozenset({3, 4})),)),
        ),
        replace(state, sets=sets.deleting().deleting().deleting()),
        replace(state, sets=sets.adding("New", sets.picks).guided_by(None)),
        state,
    ):
        project.save(changed)
        assert Project(project.path).saved == changed


def crash_in_a_commit(path):
    """Leaves the file half changed, and beside it the journal that would mend it."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA cache_size = 1")
        database.execute("UPDATE picks SET velocity_mps = 999")
        files = {each: each.read_bytes() for each in (path, Path(f"{path}-journal"))}
    for each, content in files.items():
        each.write_bytes(content)


def with_many(state, velocity):
    function = VelocityFunction(Pick(0.1 * k, velocity) for k in range(20))
    return state.with_picks(PickSet(dict.fromkeys(range(300), function)))


@pytest.mark.parametrize("old_file_is_gone", [False, True])
def test_a_crashed_projects_journal_is_not_rolled_into_its_successor(
    project, state, old_file_is_gone
):
    project.save(with_many(state, 1500))
    crash_in_a_commit(project.path)
    if old_file_is_gone:
        project.path.unlink()
    Project.create(project.path, with_many(state, 2500), {})
    assert Project(project.path).saved == with_many(state, 2500)


@pytest.mark.skipif(not hasattr(os, "seteuid"), reason="uses POSIX permissions")
@pytest.mark.parametrize("mode", [0o444, 0o666])
def test_a_crashed_project_opens_in_a_read_only_folder(state, mode):
    with tempfile.TemporaryDirectory() as name:
        path, user = Path(name, "a.moveout"), os.geteuid()
        Project.create(path, with_many(state, 1500), {})
        crash_in_a_commit(path)
        for each in Path(name).iterdir():
            each.chmod(mode)
        Path(name).chmod(0o555)
        os.seteuid(user or 65534)  # Root may write anywhere.
        try:
            picks = Project(path).saved.picks
        finally:
            os.seteuid(user)
            Path(name).chmod(0o755)
    assert picks == with_many(state, 1500).picks


def test_a_locked_project_says_so_and_is_not_replaced(project, state):
    with closing(sqlite3.connect(project.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        for attempt in (
            lambda: project.save(with_pick(state, 105)),
            lambda: Project.create(project.path, with_pick(state, 105), {}),
            lambda: Project(project.path),
        ):
            with pytest.raises(InputError, match="Another program has the project locked"):
                attempt()
    assert Project(project.path).saved == state


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' names are always Unicode")
def test_names_that_are_not_utf_8(state, line_file, tmp_path):
    (folder := tmp_path / os.fsdecode(b"l\xednea")).mkdir()
    path = line_file.rename(folder / os.fsdecode(b"a\xf1o.sgy"))
    state = replace(state, source=replace(state.source, path=path))
    assert Project.create(path.with_suffix(".moveout"), state, {}).saved == state
