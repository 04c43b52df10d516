"""Sonic logs from LAS files."""

import subprocess
import sys

import numpy as np
import pytest

from moveout.data import Well
from moveout.errors import InputError
from moveout.io.las import is_las, read_sonic

SONIC = ((100.0, 2000.0), (101.0, 4000.0))


@pytest.fixture
def las(tmp_path):
    def write(curves="DEPT.M DT.US/M", rows="100 500\n101 250", well="", vers="2.0", wrap="NO"):
        entries = "".join(f"{entry} :\n" for entry in well.split(";") if entry)
        (path := tmp_path / "log.txt").write_text(
            f"# A log\n~Version\nVERS. {vers} :\nWRAP. {wrap} :\n~Well\nNULL. -1234.5 :\n{entries}"
            + "~Curve\n"
            + "".join(f"{curve} :\n" for curve in curves.split())
            + f"~ASCII\n{rows}\n",
            "utf-8",
        )
        return path

    return write


@pytest.mark.parametrize(
    ("curves", "rows"),
    [
        ("DEPT.M DTCO.US/F", "101 76.2\n100.5 -1234.5\n100 152.4\n99 -999.25"),
        ("DEPT.M DTS.US/M ac.µs/m", "100 900 500\n101 800 250"),
        ("DEPT.M VP.KM/S", "100,0 2,0\n101,0 4,0"),
        ("DEPT.M DT.US/M DT4P.US/M", "100 -1234.5 500\n101 300 250"),
        ("DEPT.M TVD.M DT.US/M", "110 100 500\n112 101 250"),
        ("DEPT.M TVD.M DT.US/M", "100 -1234.5 500\n101 -1234.5 250"),
        ("DEPT.M DT.US/M GR.API", "100 500.0-1234.5\n# Run 2\n101 250 x"),
    ],
)
def test_curves_and_units(las, curves, rows):
    assert read_sonic(las(curves, rows)) == (Well("log", sonic=SONIC), [])


def test_a_wrapped_log_in_feet(las):
    well, _ = read_sonic(las("DEPT.F DT.US/M", "1000\n500\n2000\n250", wrap="YES"))
    assert well.sonic == ((304.8, 2000), (609.6, 4000))


def test_version_1_2_has_the_name_after_the_colon(las):
    path = las(vers="1.2", well="WELL. WELL")
    path.write_text(path.read_text().replace("WELL :", "WELL : Alpha 1"))
    assert read_sonic(path)[0].name == "Alpha 1"


@pytest.mark.parametrize("name", ["007", "12.10", "1E5", "15/9-19 A"])
def test_a_name_is_kept_as_written(las, name):
    assert read_sonic(las(well=f"WELL. {name}"))[0].name == name


def test_tvdss_is_from_sea_level(las):
    path = las("DEPT.M TVDSS.M DT.US/M", "130 -100 500\n131 -101 250", "EKB.M 30")
    assert read_sonic(path)[0] == Well("log", datum=0, sonic=SONIC)


@pytest.mark.parametrize(
    ("entries", "facts"),
    [
        ("CDP. 120.6", {"cdp": 121}),
        ("X.F 1000;Y.F 2000", {"place": (304.8, 609.6), "place_in_metres": True}),
        ("XCOORD. 500000;YCOORD. 6000000", {"place": (5e5, 6e6)}),
        ("X. 3.5;Y. 52.1", {}),
        ("X.DEG 3.5;Y.DEG 52.1", {}),
        ("EREF.F 100;EKB.M 50", {"datum": 30.48}),
        ("EREF.M 0;EKB.M 50", {"datum": 50}),
        ("LMF. DF;EKB.M 31;EDF.M 30", {"datum": 30}),
        ("LMF. GL;EKB.M 31", {}),
        ("EKB.M -999.25;EPD.M 100;APD.M 5", {"datum": 105}),
        ("EDF.M 100 ft", {"datum": 30.48}),
    ],
)
def test_place_and_datum(las, entries, facts):
    assert read_sonic(las(well=entries)) == (Well("log", sonic=SONIC, **facts), [])


def test_an_elevation_with_no_unit_is_not_guessed(las):
    well, (warning,) = read_sonic(las(well="EKB. 100"))
    assert well.datum is None
    assert "EKB has no unit" in warning


def test_spikes_are_dropped(las):
    well, (warning,) = read_sonic(las(rows="100 500\n100.5 20\n101 250"))
    assert well.sonic == SONIC
    assert "33%" in warning


def test_blocking_keeps_the_time_and_the_gaps(las):
    depths = 100 + 0.1 * np.arange(10_000)
    slowness = np.random.default_rng(0).choice([200.0, 600.0], len(depths))
    slowness[4000:6000] = -1234.5
    rows = "\n".join(f"{z:.1f} {s}" for z, s in zip(depths, slowness, strict=True))
    z, v = np.array(read_sonic(las(rows=rows))[0].sonic).T
    assert len(z) == 800
    assert not ((z > 500) & (z < 700)).any()
    assert np.sum(1 / v) == pytest.approx(slowness[slowness > 0].sum() * 1e-7, rel=1e-6)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"curves": "DEPT.M DTS.US/M"}, "no compressional sonic among DEPT, DTS"),
        ({"curves": "DEPT.M DT."}, "DT curve has no unit"),
        ({"curves": "DEPT. DT.US/M"}, "DEPT curve has no unit"),
        ({"curves": "TIME.MS DT.US/M"}, "no unit of depth"),
        ({"rows": "100 60\n101 70"}, "100% of its DT values are outside"),
        ({"rows": "100 -1234.5"}, "DT curve is empty"),
        ({"rows": "100 500\n101\n102 250"}, "Line 12: it has 1 values"),
        ({"rows": "100 5OO"}, "Line 11: .* not a number"),
        ({"rows": "1e28 500"}, "beyond any well"),
        ({"vers": "3.0"}, "LAS 3.0"),
    ],
)
def test_refusals_name_the_cause(las, parts, message):
    with pytest.raises(InputError, match=message):
        read_sonic(las(**parts))


def test_a_log_is_known_by_its_content(las, tmp_path):
    assert is_las(las())
    for content in (b"well,cdp,time_s,depth_m\n", b"LASF\0\0\1\2", b""):
        (other := tmp_path / "other.las").write_bytes(content)
        assert not is_las(other)
        with pytest.raises(InputError):
            read_sonic(other)
    assert not is_las(tmp_path / "absent.las")


def test_lasio_is_loaded_late_and_prints_nothing(las):
    code = (
        "import pathlib, sys; from moveout.io.las import read_sonic; "
        "assert 'lasio' not in sys.modules; read_sonic(pathlib.Path(sys.argv[1]))"
    )
    path = las(well="STRT.F 1;STOP.M 2\nno entry at all\nSTEP.M 1")
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
