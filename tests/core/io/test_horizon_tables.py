"""Horizons as CSV, and as OpendTect's columns."""

import numpy as np
import pytest

from moveout.data import FlatDatum, Horizon
from moveout.errors import InputError
from moveout.io.tables.horizons import HorizonColumns, HorizonFile, read_horizons, write_horizons


def horizon(name="chalk", **more):
    return Horizon(name, **more).through([101, 103], [0.5, 0.512345])


def track(name="Horizon 1", places=None, **more):
    lengths = np.array([[500.1234, np.nan], [2, np.nan], [10, np.nan]])
    return HorizonColumns(horizon(name, **more), *lengths, places)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "chalk.txt"


def test_one_plain_horizon_has_five_columns(path):
    write_horizons(path, [track()], "csv", "L1", None, [])
    assert path.read_text().splitlines() == [
        "cdp,time_s,depth_m,sigma_m,sigma_x_m",
        "101,0.500000,500.123,2.000,10.000",
        "103,0.512345,,,",
    ]
    assert read_horizons(path) == HorizonFile([horizon()], None, [])


@pytest.mark.parametrize("name", ['Top "A", east', "#2", "CDP time", "Bunter; ü", "7"])
def test_names_migration_and_the_datum_read_back(path, name):
    tracks, datum = [track(name, migrated=True), track()], FlatDatum(-12.5, 1800)
    write_horizons(path, tracks, "csv", "L1", datum, [])
    assert "sigma_x_m,horizon,migrated,datum_m,replacement_mps\n" in path.read_text("utf-8")
    assert read_horizons(path) == HorizonFile([each.horizon for each in tracks], datum, [])


def test_opendtect_takes_line_x_y_trace_and_time(path):
    write_horizons(path, [track(places=np.array([1 + 2j, 3 + 4j]))], "opendtect", "L 1", None, [])
    assert path.read_text().splitlines() == [
        '# "Line name" "X" "Y" "TraceNr" "Z (ms)"',
        '"L 1" 1.000 2.000 101 500.000',
        '"L 1" 3.000 4.000 103 512.345',
    ]
    assert read_horizons(path).horizons == [horizon()]


@pytest.mark.parametrize("name", ["Top A, east", "#2", "A;B|C", "Trace time"])
@pytest.mark.parametrize("line", ["", "*L, 1"])
def test_several_horizons_for_opendtect_read_back(path, name, line):
    write_horizons(path, [track(name), track()], "opendtect", line, None, [])
    assert read_horizons(path).horizons == [horizon(name), horizon("Horizon 1")]


def test_an_input_is_not_written_over(path):
    path.write_text("kept")
    with pytest.raises(InputError, match="in use as an input"):
        write_horizons(path, [track()], "csv", "L1", None, [path])


@pytest.mark.parametrize(
    "text",
    [
        "CMP;TWT (ms)\n103;512,345\n102;-999,25\n101;500\n101;500\n",
        "Trace\tOWT\n\tms\n101\t250\n102\t\n103\t256.1725\n",
        "trace,cdp,cdp_x,time_s\n1,101,0,0.5\n2,102,5,1e30\n3,103,10,0.512345\n",
        '# "Line name"\t"X"\t"Y"\t"TrcNr"\t"Z(s)"\n#-----\n'
        "   L1  1.0  2.0  101  0.5\n   L1  1.0  2.0  102  -\n   L1  3.0  4.0  103  0.512345\n",
        '# "Horizon Name" "Line name" "X" "Y" "TraceNr" "ShotPointNr" "Z (ms)"\n'
        ' "chalk""L 1"  1.0  2.0  101  7.00  500.0\n "chalk""L 1"  1.0  2.0  103  8.00  512.345\n',
    ],
)
def test_other_programs_tables(path, text):
    path.write_text(text)
    assert read_horizons(path) == HorizonFile([horizon()], None, [])


def test_opendtects_long_header_names_the_horizon(path):
    titles = "Line Name", "X", "Y", "Trace Nr", "ShotPoint Nr", "Z (ms)"
    head = "".join(f"# {n}: {title}\n" for n, title in enumerate(titles, 1))
    path.write_text(f'{head}# Horizon: Salt\n#---\n"L" 1 2 101 7 500.0\n"L" 1 2 103 8 512.345\n')
    assert read_horizons(path).horizons == [horizon("Salt")]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("cdp,twt_ms\n101,-500\n103,-512.345\n", "all negative"),
        ("cdp,twt_ms\n100.9,500\n103,512.345\n", "line 2 are rounded"),
        ("horizon,cdp,twt_ms\nchalk,101,500.0\n,103,512.345\nSalt,101,\n", "Salt has no times"),
    ],
)
def test_what_is_assumed_or_left_out_is_told(path, text, warning):
    path.write_text(text)
    found = read_horizons(path)
    assert found.horizons == [horizon()]
    assert warning in found.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cdp,time_s\n", "no times"),
        ('"L1" 1.0 2.0 101 500\n', "with a header"),
        ("cdp,time\n1,0.5\n", "put it in the heading"),
        ('# "Line name" "X" "Y" "TraceNr" "Z (m)"\n"L" 1 2 3 500\n', "no column for the time"),
        ("cdp,time_s\n1,500\n", "Line 2: .*too long"),
        ("cdp,time_s\n1,0.5\n2,-1\n", "Line 3: .*negative"),
        ("cdp,time_s\n,0.5\n", "Line 2: the CDP is missing"),
        ("cdp,time_s\n1,0.5\n1,0.6\n", "Line 3: chalk has two times at CDP 1.*line 2"),
        ("line,cdp,time_s\nA,1,0.5\nB,2,0.6\n", "Line 3: .*one seismic line"),
        ("cdp,time_s,migrated\n1,0.5,1\n2,0.6,0\n", "Line 3: .*both migrated and not"),
        ("cdp,time_s,migrated\n1,0.5,2\n", "Write 1 or 0"),
        ("cdp,time_s,datum_m\n1,0.5,100\n", "Give both"),
        ("cdp,time_s,datum_m,replacement_mps\n1,0.5,0,2000\n2,0.5,9,2000\n", "Line 3: its datum"),
    ],
)
def test_refusals_name_the_cause(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        read_horizons(path)
