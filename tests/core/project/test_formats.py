"""Projects of every format open whole."""

import os
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from moveout.data import (
    Horizon,
    InnerMutes,
    Pick,
    PickSet,
    StationStatics,
    Thomsen,
    Top,
    TopMutes,
    VelocityFunction,
    Well,
)
from moveout.deblending.settings import DeblendSettings
from moveout.depth.crs.settings import CrsSettings
from moveout.depth.horizons.settings import HorizonSettings
from moveout.depth.tomography.settings import TomographySettings
from moveout.display.depth_settings import DepthDisplay
from moveout.display.settings import DisplaySettings, UncertaintyDisplay
from moveout.errors import InputError
from moveout.geometry.sorts import Sort
from moveout.io.seismic.reading import read_survey
from moveout.migration.settings import MigrationSettings
from moveout.phase.settings import PhaseSettings
from moveout.preprocess import Demultiple, Kill, Muting, Preprocessing, RemoveNmo, Statics
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.clean_mute import CleanMute
from moveout.preprocess.decon import Decon
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.fk import Fk
from moveout.preprocess.ground_roll import GroundRoll
from moveout.preprocess.statics import FieldStatics
from moveout.preprocess.time_gain import TimeGain
from moveout.project import schema
from moveout.project.store import Project
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.geometry import LineGeometry, Repeats, ShotEdit, Spread, StationKey
from moveout.settings.stations import Relation, RelationTable, Station, StationTable
from moveout.spectra import ScanSettings
from moveout.velocity.settings import PickSettings, StackSettings
from support import gathers

FIXTURES = Path(__file__).parents[2] / "fixtures"
STEPS = Bandpass(10, 60), TimeGain(1), Agc(0.5)


def stored(version, folder):
    path = folder / "old.moveout"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((FIXTURES / f"format_{version}.sql").read_text("utf-8"))
    return Project(path)


def test_every_format_has_a_fixture():
    assert len(list(FIXTURES.glob("format_*.sql"))) == schema.FORMAT_VERSION


@pytest.mark.skipif(not hasattr(os, "seteuid"), reason="uses POSIX permissions")
def test_an_old_project_opens_in_a_read_only_folder_and_is_upgraded_by_its_first_save():
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name), os.geteuid()
        path = stored(1, folder).path
        before = path.read_bytes()
        folder.chmod(0o555)
        os.seteuid(user or 65534)  # Root may write anywhere.
        try:
            project = Project(path)
            edited = replace(project.saved, picking=PickSettings(9))
            with pytest.raises(InputError, match="cannot be written"):
                project.save(edited)
        finally:
            os.seteuid(user)
            folder.chmod(0o755)
        assert path.read_bytes() == before
        project.save(edited)
        assert Project(path).saved == edited


def test_format_1(tmp_path):
    project = stored(1, tmp_path)
    state, picks = project.saved, project.saved.picks
    assert state.source.path == tmp_path / "line.sgy"
    assert state.source.options == ReadOptions("ft", 0.004, 12.5, as_2d=True, trust_headers=True)
    assert state.preprocessing == Preprocessing(3, (CleanMute(repeated=False), *STEPS))
    assert state.scan == ScanSettings(1200, 3300, 12.5, 0.044, 40, 3.5, 2.25, "random", 4, 9)
    assert state.display == DisplaySettings("ft", "wiggle", 3, 95, True, True, False, "inferno", 99)
    assert [(cdp, pick.time, pick.velocity) for cdp in picks.cdps for pick in picks[cdp]] == [
        (101, 0.4, 1500),
        (101, 0.8, 1900.25),
        (109, 1.2, 2460),
    ]
    assert state.sets.names == ["Stacking"]
    assert project.view == {"cdp": 109, "times": [0.2, 1.4]}


def test_format_2(tmp_path):
    state = stored(2, tmp_path).saved
    sets = state.sets
    assert (sets.names, sets.active, sets.guide) == (["Final", "Regional"], "Final", "Regional")
    assert sets.picks[101].picks == (Pick(0.4, 1500), Pick(0.8, 1900.25, 0.1, automatic=True))
    assert sets.guide_picks[109].picks == (Pick(1.2, 2460),)
    assert state.preprocessing.steps == (
        RemoveNmo(PickSet({7: VelocityFunction([Pick(1, 2000, 0.05)])})),
        CleanMute(repeated=False),
        *STEPS,
        Kill(frozenset({3, 200})),
        Muting(TopMutes({101: ((0, 0.1), (900, 0.7))}), InnerMutes({105: ((300, 1),)})),
    )
    assert state.picking == PickSettings(7, "bds", 0.2, 12.5)
    assert state.stacking == StackSettings(0.1, 20, 9, 5, 1.5)
    assert state.display == DisplaySettings(
        "ft",
        "wiggle",
        3,
        95,
        True,
        True,
        False,
        "inferno",
        99,
        neighbours=False,
        error_bars=False,
        spectral_width=True,
        field="interval",
        field_over_stack=True,
    )


def test_format_3(tmp_path):
    state = stored(3, tmp_path).saved
    assert state.sets.names == ["Final", "Regional"]
    assert state.source.options == ReadOptions(
        "ft",
        0.004,
        12.5,
        False,
        "big",
        "ieee",
        401,
        (("cdp", 9, "int32"),),
        -10,
        8,
        bin_size=25,
        trust_headers=True,
    )
    assert state.migration_picks[105].picks == (Pick(0.8, 1990),)
    assert state.migration == MigrationSettings(
        2000, 1500, 2600, 20, 0.044, 60, 45, 24, 0.3, 900, "svd", 2.5, 3.5
    )
    assert state.uncertainty_display == UncertaintyDisplay("sigma_x", "bds", "t", 5, 100, 0.01, 25)
    assert state.phase == PhaseSettings(
        "windowed", True, 0.5, 12, -15, True, ((105, 0.8, 30),), True, True
    )


def test_format_4(tmp_path):
    state = stored(4, tmp_path).saved
    assert state.deblending == DeblendSettings("median", 1400, 30, 7, "cmp", "Pseudo-deblending")
    assert state.records.options.schedule == ((1, 1, 0, 0.25), (1, 2, 25, 1.5))
    assert state.truth.path == tmp_path / "shots.sgy"
    assert state.crs == CrsSettings(1600, 150, 15, 45, 2)
    epsilon = Thomsen(((0.1, 0.2), (0.15, 0.25)), (0, 900), (101, 109), "e.sgy")
    assert state.tomography == TomographySettings(
        0.4, 3, "power", 1700, 0.5, 0.75, epsilon, Thomsen.constant(0.05), 400, 120, 2, 9, 1000, 5
    )
    assert state.points == ((103, 0.8, 1e-5, 6e-7, 0.75, 1), (105, 1.2, -2e-5, 3e-7, 0.5, 0))
    assert state.depth_display == DepthDisplay("angle", "coverage", "Kept", "Kept", False, True)
    kept, at = state.models["Kept"], np.array([500.0])
    assert (kept.points, kept.settings) == (state.points[:1], state.tomography)
    assert (kept.metres, kept.depth.end, kept.misfits) == (12.5, 1000, (4, 0.5))
    values = [
        each.sampled(n, at, at).item() for each in (kept.model, kept.isotropic) for n in range(3)
    ]
    assert values == pytest.approx([2000, 0.125, 0.0625, 2500, 0, 0])


def comparable(state):
    """Paths are relative to the project, and models hold arrays."""
    models = {name: (each.points, each.settings) for name, each in state.models.items()}
    return replace(state, models=models)


def test_format_5_holds_what_format_4_did(tmp_path):
    old = stored(4, tmp_path)
    old.path.unlink()
    new = stored(5, tmp_path)
    assert (comparable(new.saved), new.view) == (comparable(old.saved), old.view)


def test_format_6(tmp_path):
    table = [(True, 0, 5, 0.004, -0.002, 120), (False, 25, 5, 0, 0.0015, 121)]
    steps = (
        CleanMute(),
        Kill(frozenset({3})),
        FirstBreaks(1900, 0.08),
        GroundRoll(250, 600, 0.12, 2, 1.5),
        Statics(FieldStatics.HEADERS_ADDED, 1800, True, StationStatics.from_plain(table)),
        Decon(0.02, 0.12, 1, 2),
        Fk(700, 1100, Sort.RECEIVER),
        Demultiple(0.03, 0.4, PickSet({7: VelocityFunction([Pick(1, 2000)])})),
    )
    assert stored(6, tmp_path).saved.preprocessing == Preprocessing(
        3, steps, frozenset({"decon"}), 150
    )


def test_format_7_holds_a_field_and_earlier_ones_are_plainly_interpolated(tmp_path):
    old = stored(6, tmp_path)
    old.path.unlink()
    state = stored(7, tmp_path).saved
    assert state.picks.plain == old.saved.picks
    assert (state.picking.water_velocity, state.display.field) == (1490, "error")
    profile, times = state.picks.field[101], np.array([0.5, 1.0])
    assert (profile.step, profile.sea_floor, profile.solved_for) == (0.5, 0.5, 77)
    assert state.picks.field.interval(101, times) == pytest.approx([1500, 2500])
    assert profile.values[1:, 1] == pytest.approx([0.02, 0.05, 0.015, 1, 1700])


def test_format_8_holds_many_files_and_their_geometry(tmp_path):
    options = stored(8, tmp_path).saved.source.options
    assert (options.files, options.left_out, options.skip_bad) == (
        ("2.dat", "10.dat"),
        ("10.dat",),
        True,
    )
    source = Station(2, 101, 10, 20, 87.5, 1.5, 7, 2, 12, 102)
    assert options.geometry == LineGeometry(
        StationTable("line.sps", (source,), LengthUnit.FEET, 3),
        StationTable("line.rps", (Station(2, 102, 12, 20),), warnings=("A remark.",)),
        RelationTable("line.xps", (Relation(2, 12, 7, 101, 2, 1, 24, 1, 7, 102, 125, 1),)),
        *(LengthUnit.METRES, StationKey.ORDER, StationKey.NUMBER),
        *(Spread.ROLLING, 2, 4, 1, 3, 5, 6, 7, 8),
        *(-0.01, Repeats.LAST, 9, 0.5, ((0, 0), (30, 5)), 0.25),
        (ShotEdit(1, (11, 21, 88), 0.003, True, True, True),),
    )


def test_format_9_holds_horizons_wells_and_realisations(tmp_path):
    old = stored(8, tmp_path)
    old.path.unlink()
    state = stored(9, tmp_path).saved
    assert (old.saved.horizons, old.saved.picks.field[101].draws.size) == ((), 0)
    assert state.picks.field[101].draws.tolist() == [[1, -1] * 50] * 3
    assert state.horizons == (
        Horizon("Sand", migrated=True, boundary=True, seeds=(102,)).through(
            [101, 102], [0.8, 0.81]
        ),
        Horizon("Coal").through([109], [1.2]),
    )
    tops, sonic = (Top("Sand", 800, 0.8), Top("Coal", 1300)), ((400, 1900), (410, 2000))
    assert state.wells == (Well("Ash-1", 105, None, False, 87.5, ((0.5, 450),), tops, sonic),)
    assert state.depth_conversion == HorizonSettings("migration", True)
    assert (state.tomography.start, state.tomography.well) == ("well", ((10, 1800),))


@pytest.mark.parametrize("version", range(1, schema.FORMAT_VERSION))
def test_an_upgrade_that_fails_leaves_the_old_format_whole(version, tmp_path, monkeypatch):
    project = stored(version, tmp_path)
    before = project.path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "_STEPS", (*schema._STEPS, "DROP TABLE no_such_table"))
        with pytest.raises(InputError, match="cannot be written"):
            project.save_view({"cdp": 1})
    assert project.path.read_bytes() == before
    project.save_view({"cdp": 1})
    assert comparable(Project(project.path).saved) == comparable(project.saved)


def test_an_old_project_keeps_the_reading_that_its_picks_were_made_on(tmp_path):
    samples, headers = gathers.line()
    tenths = {name: 10 * headers[name] for name in ("offset", "sx", "gx")} | {"scalco": -10}
    twice = {
        name: np.tile(values, 2) for name, values in (headers | tenths).items() if name != "scalco"
    }
    path = gathers.write_traces(
        tmp_path / "line.sgy", np.tile(samples, (2, 1)), twice | {"scalco": -10}
    )
    options = replace(stored(1, tmp_path).saved.source.options, units="m")
    survey = read_survey(path, options)
    assert (survey.index.offsets.max(), survey.index.folds.max()) == (12_000, 48)
    assert "offsets should come from the coordinates" in survey.warnings[0]
