"""Velocities of other kinds, several lines and other programs' layouts give the true picks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import moveout
from moveout.data.conversion import to_rms
from moveout.errors import InputError
from moveout.io.tables.schedule import read_schedule
from support.gathers import patched, write_traces

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TRUE = [(105, 0.6, 1800), (105, 1.2, 2300), (120, 0.6, 1850), (120, 1.2, 2350)]
RMS = "105 600 1800\n105 1200 2300\n120 600 1850\n120 1200 2350\n"
INTERVAL = "105 600 1800\n105 1200 2709.24\n120 600 1850\n120 1200 2760.89\n"
AVERAGE = "105 600 1800\n105 1200 2254.62\n120 600 1850\n120 1200 2305.45\n"
DEPTHS = "105 540 {}\n105 1352.77 {}\n120 555 {}\n120 1383.27 {}\n"
OTHER = "105 670 2010\n105 1270 2510\n120 670 2060\n120 1270 2560\n"


def against_depth(table):
    return DEPTHS.format(*table.split()[2::3])


def read(folder, text, **options):
    (folder / "picks").write_text(text, "utf-8")
    return moveout.read_picks(folder / "picks", **options)


def assert_true(picks):
    assert_allclose(np.transpose([picks.cdp, picks.time, picks.velocity]), TRUE, rtol=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"CDP TIME {name}\n{INTERVAL}"
            for name in ("VEL_INTV", "Vint", "IntVel", "v_dix", "Interval velocity (m/s)")
        ),
        *(
            f"{title}\nCDP Time Velocity\n{INTERVAL}"
            for title in (
                "Interval velocities",
                "# Velocity type: INTERVAL",
                "Int. velocities",
                "# Velocities are interval",
                "Interval P-wave velocities",
                "Intervallgeschwindigkeiten",
                "Dix interval velocities from RMS velocities",
                "# RMS velocities converted to interval velocities",
            )
        ),
        *(
            f"{title}\nCDP Time Velocity\n{RMS}"
            for title in (
                "RMS velocities from interval velocities",
                "# Velocity interval 15 CDPs, sample interval 4 ms",
                "# average velocity 2000 m/s, water depth 80 m",
                "Picks for depth conversion",
                "# Use Dix to get interval velocities",
                "# Average velocity error 20 m/s",
                "# Velocities at 1 km interval",
                "# Migration: one-way wave equation",
                "# Surface velocity 1.5 km/s",
                "# Times are two-way, not one-way",
            )
        ),
        f"Interval velocities\n{INTERVAL}",
        f"# Depth domain interval velocities\n{against_depth(INTERVAL)}",
        f"# Time velocity pairs\n{RMS}",
        "cdp t v type\n" + INTERVAL.replace("\n", " Interval\n"),
        "105 600 1800 1200 2300\n120 600 1850 1200 2350",
        "Line 7 CDP 105\n600 1800\n1200 2300\nLine 7 CDP 120\n600 1850\n1200 2350",
        f"Interval velocities\nCDP Time Vrms\n{RMS}",
        f"cdp twt vavg\n{AVERAGE}",
        f"# CDP Depth Vint\n{against_depth(INTERVAL)}",
        f"CDP Z(m) Average velocity\n{against_depth(AVERAGE)}",
        f"CDP TVD Vrms\n{against_depth(RMS)}",
        f"# Interval velocity against depth\n{against_depth(INTERVAL)}",
        "cdp,depth_km,vint (km/s)\n105,0.54,1.8\n105,1.35277,2.70924\n120,0.555,1.85\n"
        "120,1.38327,2.76089",
        "cdp,top_time,vint\n105,0,1800\n105,600,2709.24\n105,1200,9000\n120,0,1850\n"
        "120,600,2760.89\n120,1200,9000",
        "cdp,time_top,time_base,vint\n105,0,600,1800\n105,600,1200,2709.24\n120,0,600,1850\n"
        "120,600,1200,2760.89",
        "* INTERVAL VELOCITIES\nHANDVEL 105\n600 1800 1200 2709.24\nHANDVEL 120\n"
        "600 1850 1200 2760.89",
        "SKEYNAME=DEPTH\nCDP=105\nDEPTH=540 VEL_INT=1800\nDEPTH=1352.77 VEL_INT=2709.24\n"
        "CDP=120\nDEPTH=555 VEL_INT=1850\nDEPTH=1383.27 VEL_INT=2760.89",
        *(
            f"CDP,{name},Vrms\n105,300,1800\n105,600,2300\n120,300,1850\n120,600,2350"
            for name in ("1-way time (ms)", "OWT", "Time (one way)", "OneWayTime")
        ),
        "One-way times\nCDP Time Vrms\n105 300 1800\n105 600 2300\n120 300 1850\n120 600 2350",
        "CDP One way time Vrms\n105 300 1800\n105 600 2300\n120 300 1850\n120 600 2350",
        *(
            f"CDP,{name},Vrms\n105,6e5,1800\n105,12e5,2300\n120,6e5,1850\n120,12e5,2350"
            for name in ("Time (µs)", "t_us", "TWT [microseconds]")
        ),
        "cdp twt depth vint vrms\n105 600 5 9 1800\n105 1200 6 9 2300\n120 600 5 9 1850\n"
        "120 1200 6 9 2350",
        "  CDP TIME VEL_RMS\n  105 600 1800\n      1200 2300\n  120 600 1850\n      1200 2350",
        "cdp,x,y,t,v\n105,1,2,600,1800\n,,,1200,2300\n120,3,4,600,1850\n,,,1200,2350",
        "105 600 1800\n    1200 2300\n120 600 1850\n    1200 2350",
        "CDP 105\n600 1800\n1200 2300\nCDP: 120\n600 1850\n1200 2350",
        "time vel\n# cmp=105 x=5\n600 1800\n1200 2300\n# cmp=120 x=9\n600 1850\n1200 2350",
        f"# Columns: cmp  time[ms]  velocity[m/s]\n{RMS}",
        "# Format: velocity, CDP, time\n1800 105 600\n2300 105 1200\n1850 120 600\n2350 120 1200",
        "# Column 1: time (ms)\n# Column 2: CDP\n# Column 3: RMS velocity\n600,105,1800\n"
        "1200,105,2300\n600,120,1850\n1200,120,2350",
        "SPNT        105      1005\nVELF                  600 1800 1200 2300\n"
        "SPNT        120      1020\nVELF                  600 1850\nVELF                 1200 2350",
        "HANDVEL 7 105\n600 1800 1200 2300\nHANDVEL 7 120\n600 1850 1200 2350",
        "HANDVEL 105 7\n600 1800 1200 2300\nHANDVEL 120 7\n600 1850 1200 2350",
        "cdp=105,120\ntnmo=-0.1,0.6,1.2\nvnmo=1500,1800,2300\ntnmo=-0.1,0.6,1.2\n"
        "vnmo=1500,1850,2350",
        "cdp,twt,vrms\n105,-600,1800\n105,-1200,2300\n120,-600,1850\n120,-1200,2350",
        "cdp t v\n105 600 1800\n120 600 1850\n105 1200 2300\n120 1200 2350",
        "cdp t v\n105 600 1800\n105 1200 2300\ncdp t v\n120 600 1850\n120 1200 2350",
        "line cdp t v\n1 105 600 1800\n2 105 1200 2300\n3 120 600 1850\n4 120 1200 2350",
    ],
)
def test_a_file_that_says_what_it_is(tmp_path, text):
    picks = read(tmp_path, text)
    if "top_time" in text:  # The first layer's top is a pick too.
        assert picks.time[0] == 0
        picks = read(
            tmp_path, "".join(f"{c} {t} {v}\n" for c, t, v, *_ in picks.pick_set.to_plain() if t)
        )
    assert_true(picks)


@pytest.mark.parametrize(
    ("text", "question", "options"),
    [
        (INTERVAL, None, {"pick_type": "interval"}),
        (f"cdp time vint\n{RMS}", None, {"pick_type": "rms"}),
        (against_depth(INTERVAL), None, {"pick_type": "interval", "pick_domain": "depth"}),
        (f"# replacement velocity 6000 ft/s\n{RMS}", None, {"pick_units": "m"}),
        (f"Velocities in ft/s\ncdp t v\n{RMS}", None, {"pick_units": "m"}),
        (f"cdp depth velocity\n{against_depth(AVERAGE)}", "which kind", {"pick_type": "average"}),
        (f"cdp t v\n{INTERVAL}# Interval velocities", "interval or rms", {"pick_type": "interval"}),
        (
            f"# RMS velocities\n{OTHER}# Interval velocities\n{INTERVAL}",
            "2 lines",
            {"pick_line": 2},
        ),
        (f"cdp z vrms\n{RMS}", "two-way time or depth", {"pick_domain": "two-way"}),
        (f"# Interval velocities checked\n{RMS}", "interval or rms", {"pick_type": "rms"}),
        (f"A B C\n{INTERVAL}", "--pick-columns", {"pick_columns": "cdp,time ms,vint"}),
        (
            "9 1800 105 6e5\n9 2300 105 12e5\n9 1850 120 6e5\n9 2350 120 12e5",
            "--pick-columns",
            {"pick_columns": "skip,v,cdp,t", "pick_times": "us"},
        ),
        (
            f"# Line 1\ncdp t v\n{OTHER}# Line 2\ncdp t v\n{RMS}",
            "2 lines: 1 .*, 2",
            {"pick_line": 2},
        ),
        (
            f"cdp t v\nLine North\n{RMS}Line South\n905 600 1500\n",
            "North .*South",
            {"pick_line": "north"},
        ),
        (
            f"# LINE=A-1\n{RMS}# LINE=A-2\n# Interval velocities\n{INTERVAL}",
            "2 lines",
            {"pick_line": "A-2"},
        ),
        (f"95 500 1500\n95 900 1600\n{OTHER}{RMS}", "2 lines", {"pick_line": 2}),
        (
            f"cdp t v\n{RMS}cdp t v\n100 500 1500\n100 900 1600\n130 500 1500\n130 900 1600",
            "2 lines",
            {"pick_line": 1},
        ),
        (
            "line,cdp,t,v\n"
            + "".join(
                f"L.{n},{row.replace(' ', ',')}\n"
                for n, rows in enumerate((OTHER, RMS))
                for row in rows.splitlines()
            ),
            "2 lines",
            {"pick_line": "L.1"},
        ),
        (
            "HANDVEL 6 105\n600 1500\nHANDVEL 6 120\n600 1500\nHANDVEL 7 105\n"
            "600 1800 1200 2300\nHANDVEL 7 120\n600 1850 1200 2350",
            "6 .*, 7",
            {"pick_line": 7},
        ),
        (
            "cdp=105,120,105,120\ntnmo=1\nvnmo=1500\ntnmo=1\nvnmo=1500\ntnmo=0.6,1.2\n"
            "vnmo=1800,2300\ntnmo=0.6,1.2\nvnmo=1850,2350",
            "2 lines",
            {"pick_line": 2},
        ),
    ],
)
def test_the_user_says_what_the_file_does_not(tmp_path, text, question, options):
    if question:
        with pytest.raises(InputError, match=question):
            read(tmp_path, text)
    assert_true(read(tmp_path, text, **options))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t vint\n0 1500\n600 1800\n1200 2700\n", "interval-above or interval-below"),
        ("CDP 105\n600 1800 1800\n1200 2300 2709\n", "three columns under each CDP"),
        ("t v\n10000 300\n25000 380\n", "in ms or in µs"),
        ("t v\n12 200\n28 310\n", "in s or in ms"),
        ("depth vint\n0.5 1800\n1.3 2700\n", "depth_km"),
        ("t vavg\n600 3000\n700 2000\n", "real layers"),
        ("600 1800 1800\n1200 2300 2709\n1500 2500 3100\n", "--pick-columns"),
        (f"cdp t v\n{RMS}120 1500\n", "Line 6"),
        (f"cdp t v\n{RMS}".replace("1850", "18\x0050"), "Line 4.*NUL"),
        (f"cdp t v\n{RMS * 200}\0\0\0\0{RMS}", "Line 802.*NUL"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_schedule_names_its_missing_column(tmp_path):
    (tmp_path / "s").write_text("record,shot,delay_s\n1,1,0.5\n")
    with pytest.raises(InputError, match="Line 1 has no column for the source x"):
        read_schedule(tmp_path / "s")


@given(layers=st.lists(st.tuples(st.floats(5, 900), st.floats(100, 6000)), min_size=1, max_size=9))
def test_every_description_of_one_earth_gives_one_function(layers):
    thickness, interval = np.transpose(layers)
    times, depths = np.cumsum(2 * thickness / interval), np.cumsum(thickness)
    rms = np.sqrt(np.cumsum(2 * thickness * interval) / times)
    for kind, velocities in {
        "rms": rms,
        "interval": interval,
        "average": 2 * depths / times,
    }.items():
        assert_allclose(to_rms(times, velocities, kind, False), [times, rms], rtol=1e-7)
        assert_allclose(to_rms(depths, velocities, kind, True), [times, rms], rtol=1e-7)


@pytest.mark.parametrize(
    ("title", "revision", "step", "options"),
    [
        ("INTERVAL VELOCITY IN DEPTH", 2, 5, {}),
        ("VINT, DEPTH DOMAIN, M/S", 1, 5000, {}),
        ("PSDM INTERVAL VELOCITY, SAMPLE INTERVAL 5 M", 1, 5000, {}),
        ("INTERVAL VELOCITY", 1, 5000, {"pick_domain": "depth"}),
        ("MODEL", 2, 5, {"pick_type": "interval", "pick_domain": "depth"}),
    ],
)
def test_a_depth_section_of_a_gradient_gives_the_closed_form(
    tmp_path, title, revision, step, options
):
    velocity = 1500 + 0.6 * (5 * np.arange(401) - 2.5)
    path = write_traces(tmp_path / "v", np.tile(velocity, (2, 1)), {"cdp": [1, 2]}, dt=step)
    patched(patched(path, 3501, "B", revision), 1, "80s", f"C 1 {title:76}".encode("cp037"))
    if options:
        with pytest.raises(InputError, match="--pick-domain"):
            moveout.read_picks(path)
    times = np.linspace(0.1, 1.9, 10)
    true = 1500 * np.sqrt(np.expm1(0.6 * times) / (0.6 * times))
    assert_allclose(moveout.read_picks(path, **options).pick_set[2].at(times), true, rtol=0.0015)


def test_a_near_surface_section_is_read_and_two_lines_are_not_merged(tmp_path):
    velocity = np.linspace(250, 450, 200) + np.array([[0], [0], [0], [50], [50], [50]])
    path = write_traces(tmp_path / "v", velocity, {"cdp": [1, 2, 3, 1, 2, 3]}, dt=500)
    with pytest.raises(InputError, match="2 lines"):
        moveout.read_picks(path)
    assert moveout.read_picks(path, pick_line=2).velocity.tolist() == [300, 500] * 3


@pytest.mark.parametrize(
    ("options", "keys"), [((), "1 105"), (("--inline", 8), "8 105"), (("--crossline", 8), "105 8")]
)
def test_vfunc_with_two_keys(cli, tmp_path, options, keys):
    (tmp_path / "in").write_text(RMS)
    assert (
        cli("convert", tmp_path / "in", "--format", "vfunc2", *options, "-o", tmp_path / "o")[0]
        == 0
    )
    assert (tmp_path / "o").read_text().startswith(f"VFUNC {keys}\n600 1800 1200 2300\n")
    assert_true(moveout.read_picks(tmp_path / "o"))
