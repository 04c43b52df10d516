import pytest

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.io.picks.reading import read_pick_file
from support.gathers import function
from support.public import public

EXPECTED = PickSet({7: function((0.5, 1500.5), (1.25, 2000)), 1200: function((0.75, 1800))})
PLAIN = "cdp,time_s,velocity_mps\n7,0.5,1500.5\n7,1.25,2000\n1200,0.75,1800\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "picks").write_bytes(text.encode(encoding))
    return read_pick_file(tmp_path / "picks").picks


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"]
)
def test_any_encoding(tmp_path, encoding):
    assert read(tmp_path, "Línea 7\r\n\r\n" + PLAIN.replace("\n", "\r\n"), encoding) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "CDP;Time (ms);Vrms [m/s]\n7;500;1.500,5\n;;\n7;1.250;2.000\n1200;750;1800",
        "Time, velocity and CDP of line 7\nVEL\tCMP\tTWT\n1500,5\t7\t0,5\n2000\t7\t1,25\n"
        "1800\t1200\t0,75",
        "# CDP   Time (ms)   Velocity (km/s)\n 7 500 1.5005\n# checked\n1200 750 1.8\n 7 1250 2",
        '"cdp","cdp_x","t0","v_int","v_rms"\n,,ms,m/s,m/s\n'
        '7,1,500,9,"1,500.5"\n7,1,1250,9,2e3\n'
        '"1,200",1,750,9,1800',
        "cdp=7,1200 \\\ntnmo=0.5,\n1.25 vnmo=1500.5,2000 # ok\ntnmo = .75 \\\nvnmo=1800 smute=1.5",
    ],
)
def test_any_layout(tmp_path, text):
    found = read(tmp_path, text)
    assert found.cdps == EXPECTED.cdps
    for cdp in found.cdps:
        assert found[cdp].times == pytest.approx(EXPECTED[cdp].times)
        assert found[cdp].velocities == pytest.approx(EXPECTED[cdp].velocities)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("7,2,fast", "not a number"),
        ("7,nan,2000", "not a number"),
        ("#DIV/0!,2,2000", "not a number"),
        ("7,2", "missing"),
        ("7,2,0,2000,5", "fields"),
        ("7,-1,2000", "time"),
        ("7.5,2,2000", "CDP"),
        ("7,2,2.5", "seismic velocity"),
        ("7,0.5,1700", "already"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"Line 5: .*{cause}"):
        read(tmp_path, PLAIN + row)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp;t;v\n7;1,250;2,000", "two ways"),
        ("t,v\n50,2000", "in s or in ms"),
        ("t,vel,vrms\n1,2000,2100", "could both be"),
        ("cdp=1,2\ntnmo=1\nvnmo=2000", "2 CDPs"),
        ("tnmo=1,2\nvnmo=2000", "2 times have 1"),
        ("", "no picks"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "functions", "cdp", "first"),
    [
        ("stkvel.misscn.su", 12, 1001, (0, 4970.03)),
        ("alaska31-81_vpickorig.txt", 9, 229, (0.0257912, 7764.71)),
        ("stkvel.p", 4, 3000, (0, 5000)),
        ("vnmo_raw_RIV6.dat", None, 1, (0.7, 2899)),
    ],
)
def test_public_files(name, functions, cdp, first):
    picks = read_pick_file(public(f"picks/{name}")).picks
    assert picks[cdp].picks[0] == function(first).picks[0]
    assert len(picks.cdps) == functions or (functions is None and picks.cdps[-1] == 515)
