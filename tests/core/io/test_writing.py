import sys

import numpy as np
import pytest
import segyio

from moveout.data import Axis, Pick, PickSet, VelocityFunction
from moveout.errors import InputError
from moveout.io.output import whole_file, write_lines
from moveout.io.picks.csv import csv_lines
from moveout.io.picks.listing import PickExport
from moveout.io.seismic.depth_section import read_depth_section
from moveout.io.seismic.segy_writer import new_headers, write_segy
from moveout.io.seismic.trace_file import TraceFile
from moveout.settings import ReadOptions


def test_picks_are_written_in_order_with_units_in_the_header(tmp_path):
    picks = PickSet(
        {
            20: VelocityFunction([Pick(1.2, 2400.25), Pick(0.1 + 0.2, 1500.0)]),
            3: VelocityFunction([Pick(0.5, 1600.0, 0.1, True)]),
        }
    )
    write_lines(tmp_path / "picks.csv", csv_lines(PickExport(picks, "m", [np.nan, np.inf, 12.5])))
    assert (tmp_path / "picks.csv").read_text() == (
        "cdp,time_s,velocity_mps,sigma_mps,eta,automatic\n"
        "3,0.5,1600.0,,0.1,1\n20,0.3,1500.0,,0.0,0\n20,1.2,2400.25,12.5,0.0,0\n"
    )


def fail_half_way(path):
    with whole_file(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(InputError, match="No space left"):
        fail_half_way(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_permissions(tmp_path, mode):
    (path := tmp_path / "out").write_text("old")
    path.chmod(mode)
    write_lines(path, ["new"])
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new\n", mode)


@pytest.mark.parametrize(
    ("step", "revision", "stored"), [(10, 1, 10_000), (40, 2, 40), (33.5, 2, 34)]
)
def test_a_depth_step_is_written_as_its_revision_asks(tmp_path, step, revision, stored):
    depth, path = Axis(0, step, 50), tmp_path / "z"
    write_segy(path, depth, [(new_headers(2, depth, cdp=[1, 2]), np.ones((2, 50)))], [], depth=True)
    head = path.read_bytes()
    assert (head[3500], int.from_bytes(head[3216:3218], signed=True)) == (revision, stored)
    assert read_depth_section(path, ReadOptions()).depth == depth


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "in").write_text("data")
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="input"):
        write_lines(tmp_path / "folder" / ".." / "in", [], [tmp_path / "in"])
    assert (tmp_path / "in").read_text() == "data"


@pytest.mark.parametrize(
    "time",
    [
        Axis(0, 0.004, 50),
        Axis(-0.0125, 0.00025, 9),
        Axis(40.0, 0.002, 40_000),
        Axis(0, 0.04, 50),
        Axis(0, 0.08, 50),
        Axis(0.1, 0.0000625, 70_000),
    ],
)
def test_any_time_axis_comes_back_from_segy(tmp_path, time):
    samples = np.random.default_rng(0).standard_normal((3, time.size), np.float32)
    write_segy(tmp_path / "a", time, [(new_headers(3, time, cdp=[4, 5, 6]), samples)], [])
    file = TraceFile(tmp_path / "a", ReadOptions())
    assert (file.t0, file.dt, file.warnings) == (time.start, pytest.approx(time.step), [])
    assert np.array_equal(file.read(np.arange(3)), samples)


def test_any_words_make_a_text_header_of_forty_cards(tmp_path):
    time, text = Axis(0, 0.004, 9), ["Línea 北\n7 η", "long " * 40, *["more"] * 50]
    write_segy(tmp_path / "a", time, [(new_headers(1, time), np.zeros((1, 9)))], text)
    with segyio.open(tmp_path / "a", ignore_geometry=True) as file:
        header = bytes(file.text[0]).decode()
    assert header.startswith("C 1 Linea ??7 eta ")
    assert [header[80 * n : 80 * n + 3] for n in range(40)] == [f"C{n:2}" for n in range(1, 41)]
