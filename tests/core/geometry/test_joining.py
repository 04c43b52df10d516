"""Many files as one line: their order, bad ones, repeats and single shots."""

import os

import numpy as np
import pytest
import segyio

import moveout
from moveout.errors import InputError
from support import gathers
from support.public import public
from support.records import write_seg2, write_segd
from support.shot_folders import DT, SAMPLES, ends, record, rolling, write_shots, write_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def folder(tmp_path):
    return write_shots(tmp_path / "shots", rolling(first=1), "LOCATION")


def test_the_command_writes_shots_in_natural_order_and_leaves_them_as_they_were(folder, cli):
    (folder / "notes.txt").write_text("Windy.")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cli("geometry", folder, "-o", folder.parent / "line.sgy")[0] == 0
    assert before == {path: path.read_bytes() for path in folder.iterdir()}
    with segyio.open(folder.parent / "line.sgy", ignore_geometry=True) as file:
        wanted = np.concatenate([record(number, 6) for number in range(1, 12)])
        assert np.array_equal(file.trace.raw[:], wanted)
        assert segyio.tools.dt(file) == 250
        field = {name: file.attributes(getattr(segyio.su, name))[:] for name in _NAMES}
    shot, channel = np.divmod(np.arange(66), 6)
    assert np.array_equal([field["fldr"], field["tracf"]], [shot + 1, channel + 1])
    assert np.array_equal([field["offset"], field["cdp"]], [channel + 1, 2 * shot + channel + 1])
    assert field["sx"] / np.abs(field["scalco"]) == pytest.approx(shot + 1)


_NAMES = "fldr", "tracf", "offset", "cdp", "sx", "scalco"


def test_a_record_is_never_the_output(folder, cli):
    before = (folder / "3.dat").read_bytes()
    assert cli("geometry", folder, "-o", folder / "3.dat")[0] == 2
    assert (folder / "3.dat").read_bytes() == before


def test_an_output_in_the_folder_is_not_taken_for_a_shot(folder):
    moveout.assign_geometry(folder).save(folder / "line.sgy")
    assert len(moveout.assign_geometry(folder).samples) == 66


def test_a_bad_file_is_named_and_can_be_left_out(folder, cli):
    (folder / "4.dat").write_bytes((folder / "4.dat").read_bytes()[:40])
    output = folder.parent / "line.sgy"
    status, _, said = cli("geometry", folder, "-o", output)
    assert (status, output.exists()) == (2, False)
    assert "4.dat" in said
    assert "--skip-bad" in said
    for options in {"skip_bad": True}, {"leave_out": ["4.dat"]}:
        samples = moveout.assign_geometry(folder, **options).samples
        assert np.array_equal(samples[18:24], record(5, 6))


@pytest.mark.parametrize(
    ("dt", "units", "words"), [(2 * DT, "METERS", "0.5 ms"), (DT, "FEET", "feet")]
)
def test_a_file_that_differs_from_the_rest_is_named(folder, dt, units, words):
    write_seg2(folder / "7.dat", record(7, 6), dt, {"UNITS": units})
    with pytest.raises(InputError, match=words) as refusal:
        moveout.assign_geometry(folder)
    assert "7.dat" in str(refusal.value)


@pytest.mark.parametrize("su", [False, True])
def test_a_file_for_each_shot_gives_the_gathers_of_one_file(tmp_path, su):
    shot, channel = np.divmod(np.arange(72), 6)
    samples = record(0, 72)
    headers = {"fldr": shot + 1, "sx": 10 * shot, "gx": 10 * (shot + channel + 1)}
    headers |= {"offset": 10 * (channel + 1), "cdp": 2 * shot + channel + 1}
    whole = moveout.open_survey(gathers.write_traces(tmp_path / "all.sgy", samples, headers))
    paths = [
        gathers.write_traces(
            tmp_path / f"shot{n}.{'su' if su else 'sgy'}",
            samples[shot == n],
            {name: values[shot == n] for name, values in headers.items()},
            su=su,
        )
        for n in range(12)
    ]
    joined = moveout.open_survey(paths[::-1])
    assert np.array_equal(joined.cdps, whole.cdps)
    for cdp in whole.cdps:
        assert np.array_equal(joined.gather(cdp).samples, whole.gather(cdp).samples)
        assert np.array_equal(joined.gather(cdp).offsets, whole.gather(cdp).offsets)


def test_segd_records_are_placed_by_their_station_numbers(tmp_path):
    for n, (source, receivers) in enumerate(rolling(3), 1):
        options = {"record": n, "source": (1, source), "stations": receivers}
        write_segd(tmp_path / f"{n}.segd", record(n, 6), 0.002, **options)
    table = write_table(tmp_path / "stations.csv", range(101, 110), 25 * np.arange(9))
    line = moveout.assign_geometry(tmp_path, receivers=table)
    assert line.headers["offset"].tolist() == [25, 50, 75, 100, 125, 150] * 3
    assert ends(line)[0][::6].tolist() == [0, 25, 50]


@pytest.mark.parametrize(
    ("choice", "alike", "gains"),
    [
        ("auto", True, [2]),
        ("auto", False, [1, -3]),
        ("stack", False, [-1]),
        ("first", True, [1]),
        ("last", True, [3]),
        ("keep", True, [1, 3]),
    ],
)
def test_repeated_shots_are_stacked_or_chosen_between(folder, choice, alike, gains):
    strings = [{"SOURCE_LOCATION": 11, "RECEIVER_LOCATION": x} for x in range(12, 18)]
    again = record(11, 6) * (3 if alike else -3)
    write_seg2(folder / "12.dat", again, DT, {"UNITS": "METERS"}, strings)
    samples = moveout.assign_geometry(folder, repeats=choice).samples[60:]
    assert samples == pytest.approx(np.concatenate([gain * record(11, 6) for gain in gains]))


def test_the_mends_of_a_shot_reach_its_traces_and_headers(folder):
    line = moveout.assign_geometry(
        folder, reverse=["2.dat"], negate=[3], move={"4.dat": -2}, shift={5: 4 * DT}, leave_out=[6]
    )
    (sources, receivers), shots = ends(line), line.samples.reshape(10, 6, SAMPLES)
    assert receivers[6:12].real.tolist() == [8, 7, 6, 5, 4, 3]
    assert np.array_equal(shots[2], -record(3, 6))
    assert sources[::6].real.tolist() == [1, 2, 3, 2, 5, 7, 8, 9, 10, 11]
    assert shots[4][:, 4:] == pytest.approx(record(5, 6)[:, :-4], abs=1e-5)
    with pytest.raises(InputError, match=r"no shot 40\.dat"):
        moveout.assign_geometry(folder, reverse=["40.dat"])


@pytest.mark.skipif(os.name != "posix", reason="limits the file handles")
def test_there_may_be_more_files_than_file_handles(tmp_path):
    import resource

    folder = write_shots(tmp_path / "shots", rolling(300, 3, first=1), "LOCATION")
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (200, limits[1]))
    try:
        survey = moveout.open_survey(folder)
        assert sum(survey.gather(cdp).fold for cdp in survey.cdps) == 900
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_a_single_shot_is_scanned_as_one_gather_with_a_note(tmp_path):
    strings = [{"SOURCE_LOCATION": 0, "RECEIVER_LOCATION": x} for x in gathers.OFFSETS]
    samples = gathers.hyperbolic().samples
    path = write_seg2(tmp_path / "1.dat", samples, 0.004, {"UNITS": "METERS"}, strings)
    with pytest.warns(UserWarning, match="assumes flat layers"):
        survey = moveout.open_survey(path)
    _, velocity, coherence = moveout.velocity_spectrum(survey, vmin=1400, vmax=2800, dv=10)
    for time, true in gathers.EVENTS:
        assert velocity[coherence[round(time / 0.004)].argmax()] == pytest.approx(true, rel=0.015)


def test_a_real_seg2_shot_opens_as_one_gather():
    assert len(moveout.open_survey(public("records/329.dat")).cdps) == 1
