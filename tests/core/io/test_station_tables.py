"""Tables of stations, as people save them."""

import pytest

from moveout.errors import InputError
from moveout.io.tables.kinds import table_kind
from moveout.io.tables.stations import read_stations
from moveout.settings import LengthUnit
from moveout.settings.stations import Station

M, FT = LengthUnit.METRES, LengthUnit.FEET
PLACES = [(1, 10.5, 20, 100), (2, 12.5, 21, 101)]


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, sources=False, name="table.csv", **more):
        (tmp_path / name).write_text(text, "utf-8")
        return read_stations(tmp_path / name, sources, **more)

    return save_and_read


def places(table):
    return [(each.number, each.x, each.y, each.elevation) for each in table.stations]


@pytest.mark.parametrize(
    "text",
    [
        "station,x,y,elevation\n1,10.5,20,100\n2,12.5,21,101",
        "Line 4 positions;;;\n\nRL;Northing;Easting;Peg\n100;20;10,5;1\n101;21;12,5;2\n;;;",
        "No\tN\tE\tHeight\n1\t20\t10.5\t100\n2\t21\t12.5\t101",
        "N°,X,Y,Z\n1,10.5,20,100\n2,12.5,21,101",
        "#,X,Y,Z\n1,10.5,20,100\n2,12.5,21,101",
        "# flag x y altitude\nG1 10.5 20 100\nG-02 12.5 21 101",
        "Station No  Easting  Northing  Elev\n1  10.5  20  100\n2  12.5  21  101",
        "ID,Stn,Distance,Easting,Northing,Elev\n7,1,0,10.5,20,100\n8,2,2,12.5,21,101",
        "PointID,X,Y,Z,Z error,Antenna height\n1,10.5,20,100,1,2\n2,12.5,21,101,1,2",
        "Geophone,Geophone X,Geophone Y,Geophone Z\n1,10.5,20,100\n2,12.5,21,101",
        "Index,Point,Lat,Lon,X,Y,Z\n0,1,50,3,10.5,20,100\n1,2,50,3,12.5,21,101",
        "station,x,y,z,type\n1,10.5,20,100,spike\n2,12.5,21,101,plate\n1,10.5,20,100,spike",
        "x,y,z\n10.5,20,100\n12.5,21,101",
        "1\t10.5\t20\t100.\n2\t12.5\t21\t101\n",
        "Line 4\n1,10.5,20,100,by the gate\n2,12.5,21,101",
        "1 10.5 20 100 by the gate\n2 12.5 21 101",
        "```csv\n1,10.5,20,100\n2,12.5,21,101\n```",
        "1;10,5;20;100\n2;12,5;21;101",
        "R 1 10.5 20 100\nS 1 0 0 0\nR 2 12.5 21 101",
    ],
)
def test_layouts(read, text):
    table = read(text)
    assert places(table) == PLACES
    assert table.unit is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("peg,distance\n1.5,3\n-2,-4", [(1.5, 3, 0, None), (-2, -4, 0, None)]),
        ("peg;position;z\n1,5;3;\n2;4;n/a", [(1.5, 3, 0, None), (2, 4, 0, None)]),
        ("peg x z\n1 3\n2 4 -9999\n3 5 7", [(1, 3, 0, None), (2, 4, 0, None), (3, 5, 0, 7)]),
        ("1 0\n2 5", [(1, 0, 0, None), (2, 5, 0, None)]),
        ("1 500000 6000000", [(1, 500000, 6000000, None)]),
    ],
)
def test_y_and_elevation_are_optional(read, text, expected):
    assert places(read(text)) == expected


@pytest.mark.parametrize(
    ("top", "unit", "row", "x", "z", "warned"),
    [
        ("stn,x_m,z_m", M, 1, 100, 50, False),
        ("stn,X (US survey feet),Z (ftUS)", FT, 1, 100, 50, False),
        ("stn,x [km],z [cm]", M, 1, 100_000, 0.5, False),
        ("stn,x (km),z", M, 1, 100_000, 50, True),
        ("stn,x (ft),z (m)", FT, 1, 100, 50 / 0.3048, False),
        ("stn,x,Elevation (masl)", M, 1, 100, 50, True),
        ("stn,x,z\n,ft,ft", FT, 2, 100, 50, False),
        ("Survey\nUnits: US survey feet\nstn,x,z", FT, 2, 100, 50, False),
        ("Coordinates in m, elevations in feet\nstn,x,z", M, 1, 100, 15.24, False),
        ("Elevations in feet\nstn,x (m),z", M, 2, 100, 15.24, False),
        ("Three Mile Creek, 2 m spacing, 10 feet off the road\nstn,x,z", None, 2, 100, 50, False),
    ],
)
def test_units(read, top, unit, row, x, z, warned):
    table = read(f"{top}\n1,100,50")
    assert (table.unit, table.unit_row, bool(table.warnings)) == (unit, row, warned)
    assert places(table) == [pytest.approx((1, x, 0, z))]


def test_a_column_or_the_cells_may_give_the_unit(read):
    table = read("stn,x,z\n1,2.5 km,30cm\n2,5 km,")
    assert (table.unit, places(table)) == (M, [(1, 2500, 0, 0.3), (2, 5000, 0, None)])
    assert read("stn,x,units\n1,0,ft\n2,5,feet").unit == FT


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("type,id,x\nshot,1,5\nGeophone,1,0\nG,2,10", None),
        ("id,x,code\n1,5,SP\n1,0,R\n2,10,R\n9,99,BM", "left out: 1, the first on line 5"),
        ("id,x\nS-1,5\nG1,0\nBM1,99\nG2,10", "left out: 1, the first on line 4"),
        ("id,x\nS1,5\n1,0\n2,10", "line 3, are taken as receivers"),
        ("Shot,Shot X,Geophone,Geophone X\n1,5,1,0\n,,2,10", None),
    ],
)
def test_one_table_may_hold_both_kinds(read, tmp_path, text, warning):
    sources, receivers = read(text, True), read(text, False)
    assert [(each.number, each.x) for each in sources.stations] == [(1, 5)]
    assert [(each.number, each.x) for each in receivers.stations] == [(1, 0), (2, 10)]
    assert warning in receivers.warnings[0] if warning else not receivers.warnings
    assert table_kind(tmp_path / "table.csv") == "stations"


@pytest.mark.parametrize("text", ["id,x\nG1,0", "geophone,x\n1,0"])
def test_receivers_serve_as_sources_with_a_warning(read, text):
    assert "taken as sources" in read(text, True).warnings[0]


def test_an_observers_log(read):
    header = "File,Line,Shot,Station,X,Hole depth,First geophone,Last geophone\n"
    table = read(header + "L2_0012.sg2,2,1,101.5,3,1.5,G1,G24\n13,2,2,101.5,4,,2,25", True)
    assert table.stations == (
        Station(2, 101.5, 3, depth=1.5, line=2, record=12, first_receiver=1),
        Station(3, 101.5, 4, line=2, record=13, first_receiver=2),
    )


def test_a_line_or_an_index_tells_stations_apart(read):
    table = read("line,station,index,x\nA,1,1,0\nA,1,2,5\nB,1,1,9")
    assert [each.index for each in table.stations] == [1, 2, 1]
    assert len({each.line for each in table.stations}) == 2
    counted = read("index,station,x\n1,7,0\n2,8,5\n3,9,9")
    assert {each.index for each in counted.stations} == {1}


@pytest.mark.parametrize("west", ["-3.001", "3.001°W"])
def test_degrees_become_metres(read, west):
    table = read(f"id,Latitude,Longitude,alt_ft\n1,60,-3,100\n2,60.001,{west},")
    assert table.unit == M
    assert "latitude 60°, longitude -3°" in table.warnings[0]
    # At 60° a degree is 55,800 m of longitude and 111,412 m of latitude.
    expected = [(1, 0, 0, 30.48), (2, -55.8, 111.412, None)]
    assert places(table) == [pytest.approx(row, abs=0.003) for row in expected]


def test_two_tables_share_a_plane_across_half_a_degree(read, tmp_path):
    receivers = read("id,lat,lon\n1,60,3.4999", name="r.csv")
    sources = read("id,lat,lon\n1,60,3.5001", True, beside=tmp_path / "r.csv")
    assert sources.stations[0].x - receivers.stations[0].x == pytest.approx(11.16, abs=0.01)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1 10 20 5", "taken as station, x, y, elevation"),
        ("x,z\n0,5", "counted from 1"),
        ("id,x_m,y_m\n1,3.0001,50\n2,3.0002,50", "may be degrees"),
        ("id,x,z\n1,0,-999", "line 2 are taken to mean none"),
    ],
)
def test_what_is_assumed_is_said(read, text, warning):
    assert warning in read(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table of stations"),
        ("station,x", "no table of stations"),
        ("station,elevation\n1,5", "Line 1 has no column for the x"),
        ("Punkt,x,y\n101,5,5", "Line 1 has no column for the station"),
        ("a,b,c,d\n1,2,3,4", "no table of stations"),
        ("station,x\n1,0\n2,5\n1,9", "Line 4: station 1 is also on line 2"),
        ("station,x,y\n1,0,0\n2,5,", "Line 3: the y is missing"),
        ("station,x\n1,0\n,5", "Line 3: the station is missing"),
        ("station,x\nG1,0\nG2a,5", "Line 3: the station “G2a”"),
        ("station,x,z\n1,0,1O", "Line 2: the elevation “1O”"),
        ("station,x\n1,1e300", "Line 2.*too large"),
        ("station;x\n1;1,500", "Line 2.*two ways"),
        ("id,x,kind\n1,0,S", "sources, and no receivers"),
        ("id,x,kind\n1,0,R\n2,5,", "Line 3.*source or a receiver"),
        ("id,x\nS1,0\nG1,5\n2,6", "Line 4.*source or a receiver"),
        ("Units: m\nUnits: ft\nid,x\n1,0", "Line 2.*line 1"),
        ("stn,x\n1,2 m\n2,5 ft", "Line 2: the x “2 m”"),
        ("1,n/a,0,0\n2,5,0,0", "Line 1: the x “n/a”"),
        ("1 about 3 0 0\n2 5 0 0", "Line 1"),
        ("1 0 100\n2 5 101", "Line 1.*three columns"),
        ("0 100\n2 101\n4 99", "x and elevation"),
        ("0.94 0 0 0\n1.92 0 0 0", "first column"),
        ("1 1 0 0 5\n1 2 5 0 5", "more than four"),
        ("id,x,y\n1,3.0001,50\n2,3.0002,50", "look like degrees.*longitude"),
        ("id,lat,lon\n1,95,3", "Line 2.*not a latitude"),
        ("id,lat,lon\n1,50°30'10,3", "decimal degrees"),
        ("id,lat,lon\n1,50,3\n2,50,3\n3,-50,3", "Line 4.*500 km"),
    ],
)
def test_refusals(read, tmp_path, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert caught.value.path == tmp_path / "table.csv"


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("shots.geo", b"1\t0.00\t0\t0.\n2\t1.92\t0\t0\n", "sources"),
        ("receivers.geo", b"1\t0.00\t0\t0.\n2\t0.94\t0\t0\n", "receivers"),
        ("a.txt", b"1 0 0 0\n2 5 0 0\n", "stations"),
        ("shots.csv", b"geophone,x\n1,0\n", "receivers"),
        ("a.csv", b"id,x\nS1,0\n", "sources"),
        ("a.csv", b"ffid,station,x\n1,1,0\n", "sources"),
        ("Line2_rcv.csv", b"peg,x\n1,0\n2,5,5,5\n", "receivers"),
        ("a.csv", b"peg,x\n1,0\n", "stations"),
        ("picks.dat", b"1 1 0.006 0.005 0.007\n1 2 0.012 0.011 0.013\n", ""),
        ("picks.txt", b"1 0.5 1500 0\n1 0.9 1800 0\n", ""),
        ("shots.csv", b"sp,x,time,velocity\n1,0,0.5,1500\n", ""),
        ("README.md", b"The shot position of each station is in shots.geo.\n\n31 shots\n", ""),
        ("shot1.dat", b"\x55\x3a\1\0\0\1" * 99, ""),
        ("absent.csv", None, ""),
    ],
)
def test_a_table_is_known_by_content_and_then_by_name(tmp_path, name, content, kind):
    if content:
        (tmp_path / name).write_bytes(content)
    assert table_kind(tmp_path / name) == kind
