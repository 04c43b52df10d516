import struct

import numpy as np
import pytest

from moveout.errors import InputError
from moveout.io.seismic import seg2
from moveout.io.seismic.segd import read_records
from support.public import public
from support.records import Channels, damaged_copies, opened, segd_record

# Every sample format holds these exactly.
SAMPLES = np.random.default_rng(2).integers(-3, 4, (3, 21)) * 4.0 ** (np.arange(21) % 5)


@pytest.fixture
def read(tmp_path):
    def make(*records):
        (path := tmp_path / "shot.segd").write_bytes(b"".join(records))
        return opened(read_records, path)

    return make


def everything(file):
    return file.read(np.arange(file.count))


@pytest.mark.parametrize("revision", [(0, 0), (1, 0), (2, 0), (2, 1)])
@pytest.mark.parametrize("code", [8015, 8022, 8024, 8036, 8038, 8042, 8044, 8048, 8058])
def test_every_sample_format_and_revision(read, code, revision):
    file = read(segd_record(SAMPLES, 0.002, code=code, revision=revision))
    assert file.kind.startswith(f"SEG-D {code}, revision {revision[0]}")
    assert (file.dt, file.unit, file.warnings) == (0.002, None, ())
    np.testing.assert_array_equal(everything(file), SAMPLES)


@pytest.mark.parametrize("mp", [-13.8564453125, 2.25])
def test_descaling(read, mp):
    file = read(segd_record([Channels(SAMPLES, mp=mp)], 0.001, code=8036))
    np.testing.assert_allclose(everything(file), SAMPLES * 2**mp, rtol=1e-6)


def test_headers(read):
    sets = [
        Channels(SAMPLES[:1], kind=3),
        Channels(SAMPLES, stations=[-5, 101.1, 70000], line=7, start=0.1, stacked=4, zeroed=(1,)),
        Channels(SAMPLES[:1], stations=[9], line=8.5),
    ]
    blocks = {"extensions": 7, "skew": 2, "extended": 120, "external": 300, "trailer": 3}
    file = read(segd_record(sets, 0.0005, record=123456, source=(-2, 55.3), label=True, **blocks))
    assert file.warnings == ()
    np.testing.assert_equal(
        dict(file.columns),
        {
            "record": [123456] * 5,
            "channel": [np.nan, 1, 2, 3, 4],
            "code": [5, 1, 2, 1, 1],
            "delay": [0, 0.1, 0.1, 0.1, 0],
            "stacked": [1, 4, 4, 4, 1],
            "source_line": [-2] * 5,
            "source_station": [55.3] * 5,
            "receiver_line": [1, 7, 7, 7, 8.5],
            "receiver_station": [1, -5, 101.1, 70000, 9],
        },
    )
    np.testing.assert_array_equal(everything(file), SAMPLES[[0, 0, 1, 2, 0]])


def test_more_channel_sets_than_two_digits_hold(read):
    file = read(segd_record([Channels([[n]], stations=[n]) for n in range(120)], 0.002))
    assert everything(file).ravel().tolist() == list(range(120))


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("traces", [1, 3])
def test_records_whose_lengths_are_given_only_by_times(read, closed, traces):
    options = {"extensions": 0, "closed": closed, "trailer": 1, "label": True}
    file = read(*(segd_record(SAMPLES[:traces], 0.002, record=n, **options) for n in (7, 8)))
    assert file.columns["record"].tolist() == [7] * traces + [8] * traces
    assert file.columns["channel"].tolist() == [*range(1, traces + 1)] * 2
    np.testing.assert_array_equal(everything(file), np.tile(SAMPLES[:traces], (2, 1)))


def test_auxiliary_sets_do_not_set_the_time_axis(read):
    long = np.ones((1, 81))
    sets = [Channels(long, kind=2, subscans=2), Channels(long, kind=9), Channels(SAMPLES)]
    file = read(segd_record(sets, 0.002, extensions=0))
    assert (file.dt, file.columns["code"].tolist()) == (0.002, [4, 9, 1, 1, 1])
    np.testing.assert_array_equal(everything(file), [[0] * 21, [1] * 21, *SAMPLES])
    assert "another sample interval" in file.warnings[0]


@pytest.mark.parametrize(("sensors", "codes"), [((1, 2), [1, 1]), ((2, 3, 4), [12, 14, 13])])
def test_horizontal_components_are_told_apart(read, sensors, codes):
    file = read(segd_record([Channels(SAMPLES[:1], sensor=n) for n in sensors], 0.002))
    assert file.columns["code"].tolist() == codes


def test_test_records_are_marked(read):
    file = read(segd_record(SAMPLES, 0.002, record=9, record_type=2), segd_record(SAMPLES, 0.002))
    assert file.columns["code"].tolist() == [3, 3, 3, 1, 1, 1]
    assert file.warnings[0].endswith(": 9.")


def test_one_node_is_not_passed_off_as_a_shot(read):
    assert "point 4" in read(segd_record(np.ones((6, 2)), 0.002, stations=[4] * 6)).warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"code": 48}, r"multiplexed SEG-D \(format 0048\)"),
        ({"code": 9058}, "sample format 9058"),
        ({"revision": (3, 0)}, "revision 3.0"),
        ({"revision": (1, 6), "maker": 20}, "Fairfield receiver gather"),
        ({"code": 8015, "maker": 13}, "Sercel"),
    ],
)
def test_other_kinds_are_refused_by_name(read, options, words):
    with pytest.raises(InputError, match=words) as caught:
        read(segd_record(SAMPLES, 0.002, **options))
    assert "SEG-Y" in caught.value.remedy


def test_mixed_intervals_and_scan_types_are_refused(read):
    record = segd_record(SAMPLES, 0.002)
    with pytest.raises(InputError, match=r"2 ms in .* record 1, but 1 ms in .* record 2"):
        read(record, segd_record(SAMPLES, 0.001, record=2))
    with pytest.raises(InputError, match="2 scan types"):
        read(record[:27] + b"\2" + record[28:])


def test_damaged_files(read):
    record = segd_record(SAMPLES, 0.002)
    file = read(record[:-1])
    assert file.count == 2
    assert "2 of 3 traces" in file.warnings[0]
    assert "cut short" in read(record, record[:100]).warnings[0]
    assert "last 5 bytes" in read(record, b"extra").warnings[0]
    assert read(record, bytes(512)).warnings == ()
    with pytest.raises(InputError, match="no whole trace"):
        read(record[:150])
    with pytest.raises(InputError, match="trace 2 of channel set 1"):
        read(record[:200], record[204:])
    with pytest.raises(InputError, match="label"):
        read(segd_record(SAMPLES, 0.002, label=True)[:140])


@pytest.mark.parametrize("extensions", [0, 1])
def test_damage_gives_a_result_or_an_input_error(tmp_path, extensions):
    sets = [Channels(SAMPLES[:1, :3], kind=2), Channels(SAMPLES[:2, :3])]
    (path := tmp_path / "a").write_bytes(2 * segd_record(sets, 0.002, extensions=extensions))
    assert damaged_copies(read_records, path, 300) == {"read", "refused", "foreign"}


@pytest.mark.parametrize("order", "<>")
def test_su_files_whose_trace_number_is_a_format_code_are_not_claimed(read, order):
    for number in (0x8058, 0x15, 0x58800100):
        header = struct.pack(f"{order}7i4h", number, *[1] * 10)
        assert read(header.ljust(4000, b"\0")) is None


def test_public_files_of_other_formats_are_not_claimed():
    claimed = {
        (path.name, file.kind)
        for folder in ("field", "formats", "records", "reports", "synthetic")
        for path in public(folder).rglob("*")
        for reader in (read_records, seg2.read_records)
        if path.is_file() and (file := opened(reader, path))
    }
    assert claimed == {("329.dat", "SEG-2"), ("3stomp_test.segd", "SEG-D 8058, revision 1")}


def test_a_sercel_record_agrees_with_seismic_unix():
    file = opened(read_records, public("records/3stomp_test.segd"))
    assert (file.count, file.samples, file.dt, file.warnings) == (6, 4001, 0.001, ())
    assert file.columns["receiver_station"].tolist() == [1, 1, 1, 2, 2, 2]
    # From `segdread gain=1`.
    at_one_second = [-0.1574064, 0.02805845, -0.1022566, 0.00834337, -0.00404933, -0.2501932]
    np.testing.assert_allclose(everything(file)[:, 1000], at_one_second, rtol=1e-6)
