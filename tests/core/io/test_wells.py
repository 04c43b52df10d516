"""Tables of checkshots and tops."""

import pytest

from moveout.data import Top, Well
from moveout.errors import InputError
from moveout.io.tables.wells import read_well_table

HEADER = "well,cdp,time_s,depth_m\n"
SHOTS = ((0.5, 500.0), (1.0, 1200.0))


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "Alpha.csv").write_text(text, "utf-8")
        return read_well_table(path)

    return read


def test_rows_are_sorted_without_repeats_or_the_origin(read):
    rows = "A,100.5,1.0,1200\nB,7,0.2,180\nA,101,0,0\nA,101,0.5,500\na,101,0.5,500\n"
    wells = [Well("A", 101, checkshots=SHOTS), Well("B", 7, checkshots=((0.2, 180),))]
    assert read(HEADER + rows) == (wells, [])


@pytest.mark.parametrize(
    "text",
    [
        "TWT (ms);TVD (m)\n500,0;500\n1000;1200\n",
        "Checkshots\n\nDepth\tOWT\nm\tms\n500\t250\n1200\t500\n",
        "One-way time (µs),Depth (km)\n250000,0.5\n500000,1.2\n",
        "MD (m)  TVD (m)  Time (s)\n510 500 0.5\n1300 1200 1.0\n",
        "Measured depth (m),True vertical depth (m),OWT_s,TWT_s\n9,500,0.25,0.5\n10,1200,0.5,1\n",
    ],
)
def test_headings_as_people_write_them(read, text):
    assert read(text) == ([Well("Alpha", checkshots=SHOTS)], [])


@pytest.mark.parametrize("name", ["A", "MD-1", '"#1"'])
@pytest.mark.parametrize("gap", [",", " "])
def test_the_name_and_place_may_be_on_the_first_row_only(read, name, gap):
    text = f"well,cdp,x_ft,y_ft,kb_ft,time_s,depth_m\n{name},5,1000,2000,100,0.5,500\n,,,,,1,1200\n"
    well = Well(name.strip('"'), 5, (304.8, 609.6), True, 30.48, SHOTS)
    assert read(text.replace(",", gap)) == ([well], [])


def test_coordinates_with_no_unit_are_as_they_stand(read):
    (well,), _ = read("well,CDP X,CDP Y,time_s,depth_ft\nA,10,20,1,5000\n")
    assert well == Well("A", None, (10, 20), False, checkshots=((1, 1524),))


def test_a_top_is_no_checkshot(read):
    rows = "A,1,0.5,500,\nA,1,0.8,900,Top Chalk\nA,1,,700,Shale\nA,1,1,1200,\n"
    (well,), warnings = read("well,cdp,time_s,depth_m,marker\n" + rows)
    assert (well.checkshots, warnings) == (SHOTS, [])
    assert well.tops == (Top("Shale", 700), Top("Top Chalk", 900, 0.8))


@pytest.mark.parametrize("depth", ["Top (m)", "Top depth (m)", "depth_m"])
def test_tops_need_no_times(read, depth):
    text = f"Well name,Formation,{depth},Base depth (m)\nA,Chalk,900,950\nA,Total depth,990,\n"
    assert read(text) == ([Well("A", tops=(Top("Chalk", 900), Top("Total depth", 990)))], [])


@pytest.mark.parametrize("sign", ["", "-"])
def test_tvdss_is_from_sea_level_with_either_sign(read, sign):
    text = f"kb_m,MD_m,TVDSS_m,twt_s\n30,530,{sign}500,0.5\n30,1230,{sign}1200,1\n"
    assert read(text) == ([Well("Alpha", datum=0, checkshots=SHOTS)], [])


@pytest.mark.parametrize(
    "text",
    [
        "srd_m,tvdss_m,twt_s\n1000,-500,0.5\n,200,1\n",
        "srd_m,tvdss_m,twt_s\n1000,500,0.5\n,-200,1\n",
        "srd_m,kb_m,tvd_m,twt_s\n1000,1020,520,0.5\n,,1220,1\n",
        "srd_m,kb_m,TVD SRD (m),twt_s\n1000,1020,500,0.5\n,,1200,1\n",
    ],
)
def test_depths_are_counted_from_where_times_start(read, text):
    assert read(text) == ([Well("Alpha", datum=1000, checkshots=SHOTS)], [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("time_s,md_m\n0.5,500\n1,1200\n", "taken to be vertical"),
        ("time_s,depth_m\n0.5,500\n-999.25,800\n1,1200\n", "Line 3 lacks"),
        ("lat,lon,time_s,depth_m\n50,3,0.5,500\n50,3,1,1200\n", "Latitudes"),
        (HEADER + "A,1,0.5,500\nA,1,1,1200\n#2,5,1,900\n", "Line 4 is taken for a remark"),
        (HEADER + "A,1,0.5,500\nA,1,1,1200\nTotal,2,1.5,1700\n", "row of totals"),
        (HEADER + "A,1,0.5,500\nA,1,1,1200\nB,5,,\n", "Well B has no checkshots"),
    ],
)
def test_what_is_assumed_or_left_out_is_told(read, text, warning):
    (well,), (told,) = read(text)
    assert well.checkshots == SHOTS
    assert warning in told


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        (HEADER, "no checkshots"),
        ("well,depth_m\nA,500\n", "no column of times or of tops"),
        ("well,time,depth_m\nA,0.5,500\n", "time has no unit.*put it in the heading"),
        ("well,time_s,depth\nA,0.5,500\n", "depth has no unit.*put it in the heading"),
        ("kb,time_s,depth_m\n30,0.5,500\n", "KB has no unit"),
        (HEADER + "A,1,0.5,500\nA,1,1,400\n", "Line 3: depth falls with time.*line 2"),
        (HEADER + "A,1,0.5,500\nA,1,1,500\n", "Line 3: depth falls with time"),
        ("time_s,tvdss_m\n0.5,900\n1,500\n", "depth falls with time"),
        ("top,time_s,depth_m\nP,0.5,900\nQ,1,500\n", "depth falls with time"),
        (HEADER + "A,1,0.5,500\nA,1,0.5,600\n", "one time has two depths"),
        (HEADER + "A,1,0.5,500\nA,2,1,1200\n", "Line 3: well A is at two places"),
        (HEADER + "A,1,-0.5,500\n", "Line 2: the time -0.5 s is negative"),
        (HEADER + "A,1,0.5,-500\n", "Line 2: .*TVDSS"),
        (HEADER + "A,1,0,30\nA,1,1,1200\n", "Line 2: .*start at zero"),
        (HEADER + "A,1,500,500\n", "Line 2: .*too long"),
        (HEADER + "A,1,5,50000\n", "Line 2: .*beyond any well"),
        ("time_ms,depth_m\n0.5,500\n", "Line 2: .*average velocity"),
        (HEADER + ",1,0.5,500\nB,2,1,1200\n", "Line 2: it names no well"),
        ('time_s,depth_m,top\n0.5,500,"Chalk\n1,1200,Salt\n', "Line 2: .*never closed"),
    ],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert caught.value.path.name == "Alpha.csv"
