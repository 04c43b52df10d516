"""Where shots are put by tables, SPS and regular spreads."""

import numpy as np
import pytest

import moveout
from moveout.errors import InputError
from support import sps
from support.records import write_seg2
from support.shot_folders import DT, ends, record, rolling, write_shots, write_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STATIONS = np.arange(101, 118)
PLACES = 500_000 + 4_100_000j + 2 * (STATIONS - 101) * (0.6 + 0.8j)
SHOT, CHANNEL = np.divmod(np.arange(66), 6)


def assert_on_the_stations(line):
    sources, receivers = ends(line)
    assert sources == pytest.approx(PLACES[SHOT], abs=0.006)
    assert receivers == pytest.approx(PLACES[SHOT + CHANNEL + 1], abs=0.006)
    assert np.array_equal(line.headers["offset"], 2 * (CHANNEL + 1))
    assert np.array_equal(line.headers["cdp"], 2 * SHOT + CHANNEL + 1)


@pytest.mark.parametrize("key", ["STATION_NUMBER", "LOCATION"])
def test_tables_are_matched_by_the_stations_that_the_records_name(tmp_path, key):
    folder = write_shots(tmp_path / "shots", rolling(), key)
    sources = write_table(tmp_path / "s.csv", STATIONS[:11], PLACES[:11])
    receivers = write_table(tmp_path / "r.csv", STATIONS[::-1], PLACES[::-1])
    line = moveout.assign_geometry(folder, sources=sources, receivers=receivers)
    assert_on_the_stations(line)
    elevations = line.headers["gelev"] / np.abs(line.headers["scalel"])
    assert elevations == pytest.approx(STATIONS[SHOT + CHANNEL + 1] / 100)


def test_locations_are_matched_to_the_distances_of_a_table(tmp_path):
    spreads = [(2.5 * n, 2.5 * np.arange(n + 1, n + 7)) for n in range(11)]
    folder = write_shots(tmp_path / "shots", spreads, "LOCATION")
    table = write_table(tmp_path / "r.csv", STATIONS, 2.5 * np.arange(17) + 0.1)
    receivers = ends(moveout.assign_geometry(folder, receivers=table))[1]
    assert receivers == pytest.approx(2.5 * (SHOT + CHANNEL + 1) + 0.1)


def test_records_that_name_nothing_take_the_rows_in_order_and_say_so(tmp_path):
    folder = write_shots(tmp_path / "shots", rolling(3), None)
    sources = write_table(tmp_path / "s.csv", [51, 52, 53], [-1, 5, 11])
    receivers = write_table(tmp_path / "r.csv", STATIONS[:6], 2 * np.arange(6))
    with pytest.warns(UserWarning, match="rows are taken by the order of the shots"):
        line = moveout.assign_geometry(folder, sources=sources, receivers=receivers)
    assert line.headers["offset"][6:12].tolist() == [-5, -3, -1, 1, 3, 5]


def test_a_rolling_spread_that_names_no_stations_is_asked_about_and_a_form_numbers_it(tmp_path):
    folder = write_shots(tmp_path / "shots", rolling(), None)
    table = write_table(tmp_path / "r.csv", STATIONS, PLACES)
    with pytest.raises(InputError, match="--spread"):
        moveout.assign_geometry(folder, receivers=table)
    form = {"first_source": 101, "first_receiver": 102, "receiver_interval": 1}
    assert_on_the_stations(
        moveout.assign_geometry(
            folder, receivers=table, spread="rolling", source_interval=1, **form
        )
    )


def test_a_missing_station_is_named_with_the_table_and_the_shot_that_needs_it(tmp_path, cli):
    folder = write_shots(tmp_path / "shots", rolling())
    table = write_table(tmp_path / "r.csv", np.delete(STATIONS, 13), np.delete(PLACES, 13))
    status, _, said = cli("geometry", folder, "--receivers", table, "-o", tmp_path / "line.sgy")
    assert status == 2
    said = " ".join(said.split())
    assert all(
        part in said for part in ("r.csv", "station 114", "8.dat, channel 6", "Add that row")
    )
    assert not (tmp_path / "line.sgy").exists()


def test_a_table_in_feet_is_converted_if_it_says_so_and_asked_about_if_not(tmp_path):
    folder = write_shots(tmp_path / "shots", rolling(first=1), "LOCATION")
    stations = np.arange(1, 18)
    stated = write_table(tmp_path / "a.csv", stations, stations / 0.3048, "station,x_ft,y_ft,z_ft")
    silent = write_table(tmp_path / "b.csv", stations, stations / 0.3048, "station,x,y,z")
    with pytest.warns(UserWarning, match=r"a\.csv, line 1: It is in feet"):
        lines = [moveout.assign_geometry(folder, receivers=stated)]
    with pytest.raises(InputError, match=r"Line 3.* seems to be in feet.*--table-units ft"):
        moveout.assign_geometry(folder, receivers=silent)
    lines.append(moveout.assign_geometry(folder, receivers=silent, table_units="ft"))
    for line in lines:
        assert ends(line)[1] == pytest.approx(SHOT + CHANNEL + 2, abs=0.002)


def test_tables_in_different_coordinates_are_refused(tmp_path):
    folder = write_shots(tmp_path / "shots", rolling())
    sources = write_table(tmp_path / "s.csv", STATIONS, 1j * PLACES.conj())
    receivers = write_table(tmp_path / "r.csv", STATIONS, PLACES)
    with pytest.raises(InputError, match="x before y"):
        moveout.assign_geometry(folder, sources=sources, receivers=receivers)


@pytest.mark.parametrize("revision", ["0", "2.1"])
def test_sps_relates_channels_to_stations(tmp_path, revision):
    for n in range(11):
        strings = [{"SHOT_SEQUENCE_NUMBER": 700 + n}] * 6
        write_seg2(tmp_path / f"{700 + n}.dat", record(n, 6), DT, {}, strings)
    rows = [
        [
            sps.point(revision, kind, 7, n, at.real, at.imag, 30, index=index)
            for n, at in zip(STATIONS, PLACES, strict=True)
        ]
        for index, kind in enumerate("SR", 1)
    ]
    rows.append(
        [
            sps.relation(revision, 700 + n, 7, 101 + n, (1, 6), 7, (102 + n, 107 + n))
            for n in range(11)
        ]
    )
    paths = [tmp_path / f"line.{kind}ps" for kind in "srx"]
    for path, lines in zip(paths, rows, strict=True):
        path.write_text("\n".join([sps.version(revision), *lines]))
    assert_on_the_stations(moveout.assign_geometry(tmp_path, sps=paths))


@pytest.mark.parametrize(
    ("form", "sources", "receivers"),
    [
        ({"spread": "fixed", "first_receiver": 1}, [0, 4, 8], [[1, 3, 5, 7]] * 3),
        (
            {"spread": "fixed", "first_receiver": 7, "receiver_interval": -2},
            [0, 4, 8],
            [[7, 5, 3, 1]] * 3,
        ),
        (
            {"spread": "rolling", "first_source": 3, "gap": 2},
            [3, 7, 11],
            [[0, 2, 6, 8], [4, 6, 10, 12], [8, 10, 14, 16]],
        ),
        (
            {"spread": "rolling", "first_receiver": 6, "roll_every": 2},
            [0, 4, 8],
            [[6, 8, 10, 12], [6, 8, 10, 12], [14, 16, 18, 20]],
        ),
        (
            {"spread": "towed", "first_source": 20, "near_offset": 5},
            [20, 24, 28],
            [[15, 13, 11, 9], [19, 17, 15, 13], [23, 21, 19, 17]],
        ),
    ],
)
def test_a_regular_spread(tmp_path, form, sources, receivers):
    folder = write_shots(tmp_path / "shots", rolling(3, 4), None)
    line = moveout.assign_geometry(folder, **{"receiver_interval": 2, "source_interval": 4, **form})
    assert ends(line)[0][::4].real.tolist() == sources
    assert ends(line)[1].real.reshape(3, 4).tolist() == receivers


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "do not say where"),
        ({"spread": "towed", "receiver_interval": 2}, "--near-offset"),
        ({"spread": "fixed", "receiver_interval": 2}, "--source-interval"),
        ({"receiver_interval": 2}, "--spread"),
    ],
)
def test_what_is_wanting_is_asked_for(tmp_path, options, words):
    folder = write_shots(tmp_path / "shots", rolling(3), None)
    with pytest.raises(InputError, match=words):
        moveout.assign_geometry(folder, **options)
