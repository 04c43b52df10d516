import struct

import numpy as np
import pytest

from moveout.errors import InputError
from moveout.io.seismic import seg2_writer
from moveout.io.seismic.seg2 import read_records
from moveout.settings import LengthUnit
from support.public import public
from support.records import damaged_copies, opened, write_seg2

SAMPLES = np.random.default_rng(1).integers(-30000, 30000, (3, 22))
ALL = np.arange(3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "shot.dat"


@pytest.fixture
def shot(path):
    def make(file_strings=None, trace_strings=None, samples=SAMPLES, dt=0.00025, **options):
        write_seg2(path, samples, dt, file_strings, trace_strings, **options)
        return opened(read_records, path)

    return make


def each(keyword, *values):
    return [{} if value is None else {keyword: value} for value in values]


def patch(path, place, raw):
    data = bytearray(path.read_bytes())
    data[place : place + len(raw)] = raw
    path.write_bytes(data)


def pointer(path, trace):
    return struct.unpack_from("<I", path.read_bytes(), 32 + 4 * trace)[0]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 2, 3, 4, 5])
def test_every_sample_format_in_either_byte_order(shot, order, code):
    samples = SAMPLES * (1 if code == 1 else 2 ** (np.arange(22) % 15))
    file = shot(samples=samples, order=order, code=code)
    assert (file.kind, file.count, file.samples, file.dt) == ("SEG-2", 3, 22, 0.00025)
    assert file.warnings == ()
    np.testing.assert_array_equal(file.read(np.array([2, 0, 2])), samples[[2, 0, 2]])


def test_samples_are_descaled_to_one_blow(shot):
    strings = [{"STACK": 4}, {"DESCALING_FACTOR": "2.5E-001", "POLARITY": -1}, {"STACK": 0}]
    file = shot({"DESCALING_FACTOR": 2}, strings)
    np.testing.assert_array_equal(file.read(ALL), SAMPLES * [[0.5], [-0.25], [2]])
    np.testing.assert_array_equal(file.columns["stacked"], [4, np.nan, 0])
    assert "POLARITY" in file.warnings[0]


def test_a_descaling_factor_of_zero_does_not_erase_a_trace(shot):
    file = shot({"DESCALING_FACTOR": 0})
    np.testing.assert_array_equal(file.read(ALL), SAMPLES)
    assert "DESCALING_FACTOR" in file.warnings[0]


@pytest.mark.parametrize("ends", [(b"\0", b"\n"), (b"\3\4", b"\r\n"), (b"\x1e", b"\x1b")])
def test_strings_as_instruments_write_them(shot, ends):
    shared = {"source_station_number": "\t 12", "SOURCE_LINE_NUMBER": "= 3", "Delay": "-0,010"}
    own = [
        {
            "NOTE": "x" * 2000 + "\nDELAY 9",
            "CHANNEL_NUMBER": f"{25 + trace}{ends[1].decode()}",
            "RECEIVER_STATION_NUMBER": 101.5 + trace,
            "RECEIVER_LINE_NUMBER": "0002",
            "SHOT_SEQUENCE_NUMBER": "77 ",
            "SOURCE_LOCATION": "",
        }
        for trace in range(3)
    ]
    file = shot(shared, own, ends=ends)
    assert file.warnings == ()
    assert {name: column[2] for name, column in file.columns.items()} == {
        "record": 77,
        "channel": 27,
        "code": 1,
        "delay": -0.01,
        "source_line": 3,
        "source_station": 12,
        "receiver_line": 2,
        "receiver_station": 103.5,
    }


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("1.5", [1.5]),
        ("1,5", [1.5]),
        ("1,5 -2,25", [1.5, -2.25]),
        ("1.5,2.5,3", [1.5, 2.5, 3]),
        ("1, 2, 3", [1, 2, 3]),
        ("1,2,3", [1, 2, 3]),
        ("1,5;2;3", [1.5, 2, 3]),
        ("4 m", [4]),
    ],
)
def test_locations(shot, text, place):
    columns = shot({"SOURCE_LOCATION": text}).columns
    assert [columns[name][0] for name in ("sx", "sy", "selev") if name in columns] == place


def test_heights_are_above_the_datum(shot):
    columns = shot({"DATUM": 300, "RECEIVER_LOCATION": "1 2 -3", "SOURCE_LOCATION": 5}).columns
    assert (columns["gx"][0], columns["gelev"][0]) == (1, 297)
    assert "selev" not in columns


@pytest.mark.parametrize(
    ("text", "unit", "x", "warnings"),
    [
        ("METERS", LengthUnit.METRES, 600, 0),
        ("Metre", LengthUnit.METRES, 600, 0),
        ("CENTIMETERS", LengthUnit.METRES, 6, 0),
        ("FEET", LengthUnit.FEET, 600, 0),
        ("INCHES", LengthUnit.FEET, 50, 0),
        ("NONE", None, 600, 0),
        ("", None, 600, 0),
        ("MILES", None, 600, 1),
    ],
)
def test_units(shot, text, unit, x, warnings):
    file = shot({"UNITS": text, "RECEIVER_LOCATION": 600})
    assert (file.unit, file.columns["gx"][0], len(file.warnings)) == (unit, x, warnings)


@pytest.mark.parametrize(
    ("instrument", "text", "delay", "warnings"),
    [("SUMMIT X One", 0.2, -0.2, 1), ("SUMMIT X One", -0.2, -0.2, 0), ("GEOMETRICS", 0.2, 0.2, 0)],
)
def test_only_the_summit_x_one_has_its_delay_turned(shot, instrument, text, delay, warnings):
    file = shot({"INSTRUMENT": instrument, "DELAY": text})
    assert (file.columns["delay"][0], len(file.warnings)) == (delay, warnings)


def test_a_value_that_is_no_number_is_named(shot):
    file = shot(None, each("DELAY", 0.01, "late", "nan"))
    np.testing.assert_array_equal(file.columns["delay"], [0.01, np.nan, np.nan])
    assert "DELAY" in file.warnings[0]


def test_auxiliary_traces_take_no_channel_of_the_spread(shot):
    types = each("TRACE_TYPE", "UPHOLE", "SEISMIC_DATA", "dead", "TEST_DATA", None)
    columns = shot({"CHANNEL_NUMBER": 0}, types, np.ones((5, 4))).columns
    np.testing.assert_array_equal(columns["code"], [5, 1, 2, 3, 1])
    np.testing.assert_array_equal(columns["channel"], [np.nan, 1, 2, np.nan, 3])


def test_short_traces_are_filled_with_zeros(shot):
    file = shot(samples=[[1, 2], [3, 4, 5], []], code=1)
    assert file.read(ALL).tolist() == [[1, 2, 0], [3, 4, 5], [0, 0, 0]]
    assert file.columns["code"].tolist() == [1, 1, 2]
    assert "0 to 3 samples" in file.warnings[0]


def test_an_interval_is_never_guessed(shot):
    assert shot(dt=None).dt is None
    assert shot(dt=0).dt is None
    file = shot(dt=0.25)
    assert file.dt == 0.25
    assert "in seconds" in file.warnings[0]


@pytest.mark.parametrize(
    ("strings", "words"),
    [
        (each("SAMPLE_INTERVAL", None, None, 0.001), "0.25 ms on channel 1, but 1 ms on channel 3"),
        (each("UNITS", "FEET", "METERS", None), "different UNITS"),
        (each("TRACE_TYPE", *["RADAR_DATA"] * 3), "radar"),
    ],
)
def test_refusals(shot, path, strings, words):
    with pytest.raises(InputError, match=words) as caught:
        shot(None, strings)
    assert caught.value.path == path


@pytest.mark.parametrize(("place", "words"), [(0, "trace 2 is damaged"), (12, "format 9")])
def test_a_damaged_descriptor_is_named(shot, path, place, words):
    shot()
    patch(path, pointer(path, 1) + place, b"\x09")
    with pytest.raises(InputError, match=words):
        opened(read_records, path)


def test_a_file_that_is_cut_short_gives_its_whole_traces(shot, path):
    before = shot()
    path.write_bytes(path.read_bytes()[:-1])
    file = opened(read_records, path)
    assert file.count == 2
    assert "2 of 3 traces" in file.warnings[0]
    with pytest.raises(InputError, match="shorter"):
        before.read(ALL)
    path.write_bytes(path.read_bytes()[:40])
    with pytest.raises(InputError, match="no whole trace"):
        opened(read_records, path)
    path.unlink()
    with pytest.raises(InputError, match="cannot be read"):
        before.read(ALL)


def test_a_lost_trace_keeps_its_place(shot, path):
    shot()
    patch(path, pointer(path, 1) + 8, b"\xff" * 4)
    file = opened(read_records, path)
    assert file.columns["code"].tolist() == [1, 2, 1]
    np.testing.assert_array_equal(file.read(ALL), SAMPLES * [[1], [0], [1]])


def test_a_small_file_cannot_stand_for_a_huge_record(shot, path):
    with pytest.raises(InputError, match="far fewer"):
        shot(samples=[np.ones(50000), *[[1]] * 200])
    shot(samples=[np.ones(1000), [1], [1]])
    patch(path, 36, struct.pack("<2I", *[pointer(path, 0)] * 2))
    with pytest.raises(InputError, match="overlap"):
        opened(read_records, path)


def test_a_blank_revision_and_terminators(shot, path):
    shot()
    patch(path, 2, bytes(2))
    patch(path, 8, bytes(6))
    assert opened(read_records, path).dt == 0.00025


def test_other_files_with_the_same_first_bytes_are_not_claimed(path):
    su = [struct.pack("<7i2H", n, n, 1, 1, 1, 1, 1, 1, 1).ljust(999, b"\1") for n in (14933, 80469)]
    for data in [*su, b"U:", b"U: the velocities of line 7\n" * 9, b":U" + bytes(4000)]:
        path.write_bytes(data)
        assert opened(read_records, path) is None


def test_damage_gives_a_result_or_an_input_error(shot, path):
    shot({"UNITS": "FEET"}, each("RECEIVER_LOCATION", "1 2 3", 4, "5,5"), SAMPLES[:, :4], code=3)
    assert damaged_copies(read_records, path, 400) == {"read", "refused", "foreign"}


def test_a_geometrics_shot_agrees_with_seismic_unix():
    file = opened(read_records, public("records/329.dat"))
    counts = np.fromfile(public("records/329.su"), ">f4").reshape(3, -1)[:, 60:]
    # That conversion is neither descaled nor divided by the two blows, and drops fractions.
    np.testing.assert_allclose(file.read(ALL) * 2 / 1.6985e-4, counts, atol=1.01, rtol=0)
    assert (file.dt, file.unit, file.warnings) == (62.5e-6, LengthUnit.METRES, ())
    assert file.columns["gx"].tolist() == [0, 1, 2]


def test_the_writer_follows_the_standard(path, tmp_path):
    shared, own = {"NOTE": "Wet", "UNITS": "FEET"}, each("STACK", "1", "20", "300")
    seg2_writer.write_seg2(path, SAMPLES.astype("f4"), 62.5e-6, shared, own)
    expected = write_seg2(tmp_path / "b", SAMPLES, "0.0000625", dict(reversed(shared.items())), own)
    assert path.read_bytes() == expected.read_bytes()
    with pytest.raises(InputError, match="16,383"):
        seg2_writer.write_seg2(path, np.ones((16384, 1), "f4"), 0.001, {}, [{}] * 16384)
