"""SPS point and relation files."""

from dataclasses import astuple

import pytest

from moveout.errors import InputError
from moveout.io.tables.kinds import table_kind
from moveout.io.tables.sps import read_points, read_relations
from moveout.io.tables.stations import read_stations
from moveout.settings import LengthUnit
from moveout.settings.stations import Relation, Station
from support.public import public
from support.sps import header, point, relation, version

REVISIONS = pytest.mark.parametrize("revision", ["0", "2.1"])
S = point("2.1", "S", 7, 101, 1000, 2000, 30)
R = point("2.1", "R", 7, 101, 1500, 2000, 30)
X = relation("2.1", 1, 7, 101, (1, 12), 7, (101, 112))


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (tmp_path / "file").write_text("\r\n".join(lines) + "\r\n\x1a", newline="")
        return tmp_path / "file"

    return save


@REVISIONS
@pytest.mark.parametrize("stated", ["0", "2.1", None])
def test_points_are_read_by_their_layout_whatever_the_header_says(saved, revision, stated):
    path = saved(
        version(stated) if stated else "",
        point(revision, "S", 1200, 1001.5, 1338931.7, 15540693.4, 1078.7, 16.5),
        point(revision, "S", 1200, 1001.5, -20, -30, index=2),
    )
    table = read_points(path, True)
    assert table.stations == (
        Station(2, 1001.5, 1338931.7, 15540693.4, 1078.7, 16.5, 1200),
        Station(3, 1001.5, -20, -30, line=1200, index=2),
    )
    assert bool(table.warnings) == (stated not in (None, revision))
    assert table.unit is None
    assert read_stations(path, True) == table
    assert table_kind(path) == "sps s"


@REVISIONS
def test_relations_are_read_and_a_repeated_one_kept_once(saved, revision):
    card = relation(revision, 1234, 1200, 1001.5, (1001, 1023), 300, (112, 101), step=2)
    path = saved(card, card)
    expected = Relation(1, 1234, 1200, 1001.5, 1, 1001, 1023, 2, 300, 112, 101, 2)
    assert read_relations(path).relations == (expected,)
    assert table_kind(path) == "sps x"


def test_names_of_lines_match_between_files(saved):
    names = ["91LW1117", "92LW1117", "NORTH", "SOUTH", "0012"]
    points = read_points(saved(*(point("0", "R", name, 1, 0, 0) for name in names)), False)
    lines = [each.line for each in points.stations]
    cards = (relation("0", 1, "A", 1, (1, 2), f" {name.lower()}", (1, 2)) for name in names)
    assert [each.receiver_line for each in read_relations(saved(*cards)).relations] == lines
    assert len(set(lines)) == len(names)
    assert (int(lines[0]), lines[-1]) == (1117, 12)


@pytest.mark.parametrize(
    ("code", "value", "unit", "x"),
    [
        ("20", "METRES;", LengthUnit.METRES, 1000),
        ("200", "American Feet;", LengthUnit.FEET, 1000),
        ("201", "0.30480061;", LengthUnit.FEET, 1000),
        ("201", "1.00000000", LengthUnit.METRES, 1000),
        ("20", "Indian yards", LengthUnit.FEET, 3000),
        ("201", "0.201168", LengthUnit.METRES, 201.168),
        ("201", "N/A;", None, 1000),
    ],
)
def test_the_unit_comes_from_the_header(saved, code, value, unit, x):
    title = "Factor to metre" if code == "201" else "Description of grid units"
    table = read_points(saved(version("2.1"), header(code, title, value), S), True)
    assert (table.unit, table.unit_row) == (unit, 2 if unit else 1)
    assert table.stations[0].x == pytest.approx(x)


def test_one_file_may_hold_all_three_kinds(saved):
    path = saved(R, "C A remark", S, X)
    assert [read_points(path, each).stations[0].x for each in (True, False)] == [1000, 1500]
    assert read_relations(path).relations[0].row == 4
    assert table_kind(path) == "stations"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([R], r"receiver \(R\) records, where source \(S\).*order"),
        ([X], r"relation \(X\) records, where source \(S\).*order"),
        (["Station,x", "1,0"], "no SPS source records"),
        ([version("2.1")], "no SPS source records"),
        ([S, S.replace("1000.0", "1OOO.0")], "Line 2.*easting in columns 47-55.*1OOO"),
        ([S, S[:61]], "Line 2.*northing.*cut short"),
        ([S, S[:15]], "Line 2.*cut short"),
        ([S, S[1:]], "Line 2.*does not start"),
        ([S, S.replace("1000.0", "1001.0")], "Line 2.*101 is also on line 1"),
        ([header("20", "Units", "Feet"), header("201", "Factor", "1.0"), S], "Line 2.*line 1"),
        ([header("20", "Units", "Degrees"), S], "Line 1.*angles"),
    ],
)
def test_bad_points_are_refused(saved, lines, message):
    with pytest.raises(InputError, match=message):
        read_points(saved(*lines), True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (S, r"source \(S\) records, where relation \(X\)"),
        (relation("2.1", 1, 7, 101, (12, 1), 7, (101, 112)), "channels 12 to 1"),
        (relation("2.1", 1, 7, 101, (1, 12), 7, (101, 112), step=2), "steps of 2"),
        (X[:69], "last receiver in columns 70-79 is missing"),
    ],
)
def test_bad_relations_are_refused(saved, line, message):
    with pytest.raises(InputError, match=message):
        read_relations(saved(version("2.1"), line))


@pytest.mark.parametrize("kind", "sr")
def test_real_points_agree_with_splitting_at_spaces(kind):
    path = public(f"records/l2{kind}all.txt")
    rows = [line.split() for line in path.read_text().splitlines() if line[0] != "H"]
    # Day and time, of nine digits, touch the elevation.
    expected = [tuple(map(float, (*row[1:3], *row[-3:-1], row[-1][:-9]))) for row in rows]
    stations = read_points(path, kind == "s").stations
    assert [(s.line, s.number, s.x, s.y, s.elevation) for s in stations] == expected


def test_real_relations_agree_with_splitting_at_spaces():
    path = public("records/l2xall.txt")
    rows = [line.split() for line in path.read_text().splitlines() if line[0] != "H"]
    expected = [
        (r[2][:-2], r[3], r[4][:-1], 1, r[5], r[6][:-1], 1, r[7], r[8], r[9][:-1], 1) for r in rows
    ]
    found = [astuple(each)[1:] for each in read_relations(path).relations]
    assert found == [tuple(map(float, row)) for row in expected]
