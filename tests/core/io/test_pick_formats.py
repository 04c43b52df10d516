"""Card formats, keyword listings and velocity sections, and `moveout convert`."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.io.picks.listing import PickExport
from moveout.io.picks.reading import read_pick_file
from moveout.io.picks.writing import write_picks
from moveout.settings import LengthUnit, ReadOptions
from support.gathers import TIME, function, write_traces
from support.public import public

METRES = LengthUnit.METRES
PICKS = PickSet({75: function((0.5, 1500), (12, 10000)), 300: function((0, 1480))})
TEXTS = {
    "handvel": "* Line 4\nHANDVEL 300 12\n0       1480\n*HANDVEL 9\n"
    "handvel 75\n500.00001500.00012000.0010000.00\n",
    "velf": "SPNT         75\nVELF         75       500 1500\nVELF                1200010000\n"
    "SPNT 1\nVELF        300         0 1480\n",
    "vfunc": "# Line 4\nVFUNC 75\n500,1500 12000\n10000\nVFUNC 300\n0\t1480\n",
    "vfunc on an inline": "VFUNC 8 75\n500 1500 12000 10000\nVFUNC 8 300\n0 1480\n",
    "vfunc on a crossline": "VFUNC 75 8\n500 1500 12000 10000\nVFUNC 300 8\n0 1480\n",
    "keywords": "ZKEYNAME=VEL\n CDP= 300.0\n TIME= 0 VEL=1480\ncdp=75\n"
    "VEL=1500, TIME=500\nTIME=12000\nVEL=1e4",
    "bare": "# Line 4\n75 500 1500\n75 12000 10000\n300 0 1480\n",
    "bare with semicolons": "75;0,5;1500\n75;12;10000\n300;0;1480\n",
}


def read(tmp_path, text, options=None, encoding="utf-8"):
    (tmp_path / "picks").write_text(text, encoding, newline="\r\n")
    return read_pick_file(tmp_path / "picks", reading=options).picks


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", TEXTS)
def test_each_format_is_recognised_by_content(tmp_path, kind, encoding):
    assert read(tmp_path, TEXTS[kind], encoding=encoding) == PICKS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("HANDVEL 1\n100 1500\n200 15OO\n", "Line 3.*15OO"),
        ("HANDVEL 1\n100 1500 200\nHANDVEL 2\n100 1500\n", "Line 2.*lacks"),
        ("HANDVEL 1\n100 1500\nHANDVEL 1\n200 1600\n", "Line 3.*another function"),
        ("VELF 1 100 1500\n", "Line 1.*columns"),
        ("VELF          1       100 1500\n                      200 1600\n", "Line 2"),
        ("CDP=1\nTIME=100\nTIME=200 VEL=1500\n", "Line 2.*alone"),
        ("CDP=1\nTIME=100 VEL=1500\nTYME=200 VAL=1600\n", "Line 3"),
        ("1 1600 200\n1 1500 400\n", "Line 2.*header"),
        ("cdp;time (ms);vel\n1;500;1500\n1;1.000;1800\n", "Line 3.*two ways"),
        ("line,cdp,t,v\nA,1,1,1500\nA,1,2,1800\nB,1,1.5,2500\n", "2 lines: A .*, B"),
        ("sp,t,v\n1,1,1500\n1,2,1800\n2,1.5,2500\n", "Line 4.*“sp”"),
        ("VELF          1       100 1500\nVELE          2       100 1500\n", "Line 2"),
        ("VELF          1       200 1500\nVELF          1       100 2500\n", "another function"),
        ("time_s,vel\n500,1500\n", "500 s"),
        ("time_ms,vel\n0.5,1500\n1.5,1800\n", "0.0015 s"),
        ("cdp,time,amplitude\n1,0.5,1500\n", "Line 1 has no column for the velocity"),
        ("a b c\n1 200 1600\n", "no picks in a known format"),
        ("VFUNC 1 1\n100 1500\nVFUNC 2 2\n100 1600\n", "3-D.*--inline"),
        ("inline,xline,time,vel\n1,1,100,1500\n2,1,200,1500\n2,2,100,1600\n", "3-D"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_one_line_is_taken_from_a_3d_survey(tmp_path):
    text = "VFUNC 9 75\n100 1700\n" + TEXTS["vfunc on an inline"]
    assert read(tmp_path, text, ReadOptions(inline=8)) == PICKS
    assert read(tmp_path, text, ReadOptions(crossline=75)).cdps == (8, 9)


@pytest.mark.parametrize("kind", ["csv", "text", "su", "handvel", "velf", "vfunc", "vfunc2"])
@given(
    unit=st.sampled_from(LengthUnit),
    functions=st.dictionaries(
        st.integers(-999, 2**31 - 1),
        st.dictionaries(
            st.just(0) | st.integers(10, 40_000), st.floats(100, 9000), min_size=1, max_size=12
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_every_writer_round_trips(tmp_path_factory, kind, unit, functions):
    path = tmp_path_factory.getbasetemp() / "round trip"
    picks = PickSet(
        {c: function(*((t / 1000, v) for t, v in f.items())) for c, f in functions.items()}
    )
    write_picks(path, PickExport(picks, unit), kind)
    again = read_pick_file(path, unit=unit if kind[0] == "v" else METRES).picks
    assert again.cdps == picks.cdps
    for cdp in picks.cdps:
        assert again[cdp].times == pytest.approx(picks[cdp].times, abs=1e-9)
        error = {"velf": 0.5001, "handvel": 0.0501}.get(kind, 0.0051)
        assert again[cdp].velocities == pytest.approx(picks[cdp].velocities, abs=error)


@given(text=st.sampled_from(list(TEXTS.values())), at=st.integers(0, 90), noise=st.text(max_size=6))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, text, at, noise):
    try:
        outcome = read(tmp_path_factory.getbasetemp(), text[:at] + noise + text[at + 2 :]).count
    except InputError as error:
        outcome = error.path and error.remedy
    assert outcome


def test_a_velocity_section_becomes_the_picks_that_drew_it(cli, tmp_path):
    picks = PickSet({9: function((0.4, 1500), (0.8, 2100)), 4: function((0.6, 1700), (1.2, 2400))})
    samples = np.array([picks[cdp].at(TIME.values) for cdp in (9, 4)])
    path = write_traces(tmp_path / "v.sgy", samples / 0.3048, {"cdp": [9, 4]}, system=2)
    found = read_pick_file(path).picks
    for cdp in (4, 9):
        assert len(found[cdp]) == 4
        assert found[cdp].at(TIME.values) == pytest.approx(picks[cdp].at(TIME.values), rel=1e-5)
    write_traces(path, samples - 1600, {"cdp": [9, 4]})
    assert "not velocities" in cli("convert", path, "-o", tmp_path / "o")[2]


@pytest.mark.parametrize("product", ["rms", "interval"])
def test_an_exported_velocity_section_comes_back(cli, line_file, tmp_path, product):
    (tmp_path / "p").write_text("cdp,time_s,velocity_mps\n104,0.4,1600\n104,1.2,2400\n")
    cli("stack", line_file, "--picks", tmp_path / "p", "--product", product, "-o", tmp_path / "v")
    assert cli("convert", tmp_path / "v", "-o", tmp_path / "o")[0] == 0
    found = read_pick_file(tmp_path / "o").picks[110].at(np.array([0.2, 0.8, 1.4]))
    assert found == pytest.approx([1600, 2000, 2400])


@pytest.mark.parametrize(
    ("name", "functions", "first"),
    [
        ("alaska31-81_vpickorig.txt", 9, (181, 0, 7852.94)),
        ("cant12_handvels.txt", 97, (75, 1.566, 1495)),
        ("npr3_dmo.vel", 51, (54169, 0.4795, 10553.29)),
        ("stkvel.misscn.su", 12, (1000, 0, 4966.56)),
        ("stkvel.p", 4, (1500, 0.34, 6000)),
        ("vnmo_raw_RIV6.dat", None, (1, 0.7, 2899)),
    ],
)
def test_public_files_convert(cli, tmp_path, name, functions, first):
    status, _, said = cli("convert", public(f"picks/{name}"), "-o", tmp_path / "o.csv")
    assert (status, "--pick-units" in said) == (0, True)
    table = list(csv.reader((tmp_path / "o.csv").read_text().splitlines()))[1:]
    rows = [tuple(map(float, row[:3])) for row in table]
    assert first in rows
    assert functions in (None, len({row[0] for row in rows}))


def test_convert_takes_units_warns_of_what_is_lost_and_spares_its_input(cli, tmp_path):
    source, out = tmp_path / "in", tmp_path / "out.velf"
    source.write_text("cdp,time,velocity,eta\n5,50,10000,0.1\n")
    assert "--pick-times" in cli("convert", source, "-o", out)[2]
    status, _, said = cli("convert", source, "--units", "ft", "--pick-times", "ms", "-o", out)
    assert (status, "η" in said) == (0, True)
    assert out.read_text() == "VELF          5        50 3048\n"
    assert cli("convert", out, "-o", out)[0] == 2
