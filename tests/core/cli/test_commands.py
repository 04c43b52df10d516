import json
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moveout
from support.gathers import line, line_events, write_traces
from support.public import CDP700_PEAKS, public


def test_info_gives_the_facts_of_the_contract(cli, line_file):
    samples, _ = line()
    status, out, err = cli("info", line_file, "--json")
    assert (status, err) == (0, "")
    assert json.loads(out) == {
        "traces": 264, "samples": 401, "dt": 0.004, "t0": 0, "cdps": 11, "cdp_min": 101,
        "cdp_max": 111, "cdp_spacing": 25, "max_fold": 24, "offset_min": 50, "offset_max": 1200,
        "amplitude_min": float(samples.min()), "amplitude_max": float(samples.max()),
        "warnings": [],
    }  # fmt: skip
    assert "offset_max     1200 m" in cli("info", line_file)[1]


def test_info_says_what_a_file_does_not_tell_and_takes_it_from_options(cli, tmp_path):
    path = write_traces(tmp_path / "bare.su", *line(), su=True, dt=0)
    status, out, err = cli("info", path, "--json")
    assert (status, json.loads(out)["dt"]) == (0, None)
    assert "--dt" in err
    assert "--units" in err
    _, out, err = cli("info", path, "--json", "--units", "ft", "--dt", 0.002, "--cdp-spacing", 9)
    facts = json.loads(out)
    assert (facts["dt"], facts["offset_max"], facts["cdp_spacing"], err) == (0.002, 365.76, 9, "")


@pytest.mark.parametrize("method", ["semblance", "svd", "bds", "ab"])
def test_spectrum_finds_the_events_of_the_cmp_asked_for(cli, line_file, tmp_path, method):
    output = tmp_path / "spectrum.npz"
    scan = ["--vmin", 1400, "--vmax", 2900, "--dv", 10, "--window", 0.04, "--stretch-mute", 60]
    status, out, err = cli(
        "spectrum", line_file, "--cdp", 110, "--method", method, *scan, "-o", output
    )
    assert (status, out) == (0, "")
    assert "window of 11 samples" in err
    with np.load(output) as saved:
        time, velocity, coherence = saved["time"], saved["velocity"], saved["coherence"]
    assert_array_equal(velocity, np.arange(1400, 2901, 10))
    assert coherence.shape == (len(time), 151) == (401, 151)
    for t0, true in line_events(110):
        assert velocity[coherence[round(t0 / 0.004)].argmax()] == pytest.approx(true, rel=0.015)

    same = moveout.velocity_spectrum(
        moveout.open_survey(line_file), 110, method,
        vmin=1400, vmax=2900, dv=10, window=0.04, stretch_mute=60,
    )  # fmt: skip
    assert_array_equal(same.coherence, coherence)


def test_spectrum_honours_a_recording_delay(cli, tmp_path):
    samples, headers = line()
    path = write_traces(tmp_path / "late.sgy", samples[:, 50:], {**headers, "delrt": 200})
    cli("spectrum", path, "-o", tmp_path / "out.npz")
    with np.load(tmp_path / "out.npz") as saved:
        assert saved["time"][150] == pytest.approx(0.8)
        assert saved["velocity"][saved["coherence"][150].argmax()] == pytest.approx(2000, abs=20)


def test_spectrum_of_field_data_needs_no_options(cli, tmp_path):
    assert cli("spectrum", public("field/cdp700.su"), "-o", tmp_path / "out.npz")[0] == 0
    with np.load(tmp_path / "out.npz") as saved:
        time, velocity, coherence = saved["time"], saved["velocity"], saved["coherence"]
    for t0, true in CDP700_PEAKS:
        assert velocity[coherence[round(t0 / 0.002)].argmax()] == pytest.approx(true, rel=0.02)
    assert coherence[time < 0.6].max() < 0.8 * coherence.max()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--cdp 7", "nearest is 101"),
        ("--vmin 3000 --vmax 2000", "not above the lowest"),
        ("--vmin nan", "above zero"),
        ("--dv 0", "above zero"),
        ("--dv 0.0001", "larger step"),
        ("--window 44", "longer than"),
        ("--stretch-mute -5", "above zero"),
        ("--supergather 0", "Give 1 to"),
        ("--bandpass 60,15", "pass band"),
        ("--bandpass 60", "as in 15,60"),
        ("--method best", "invalid choice"),
        ("--dt 4", "in seconds"),
    ],
)
def test_bad_options_give_status_two_and_one_line(cli, line_file, tmp_path, words, cause):
    status, out, err = cli("spectrum", line_file, *words.split(), "-o", tmp_path / "out.npz")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert list(tmp_path.iterdir()) == [line_file]


def test_bad_files_are_named_with_cause_and_remedy(cli, line_file, tmp_path):
    (tmp_path / "empty").mkdir()
    for words, named, cause in [
        (["info", tmp_path / "absent.sgy"], "absent.sgy", "Check the path"),
        ([tmp_path / "absent.sgy"], "absent.sgy", "Check the path"),
        (["info", tmp_path / "empty"], "empty", "holds no seismic records"),
        (["spectrum", line_file, "-o", line_file], "line.sgy", "Choose another name"),
        (["spectrum", line_file, "-o", tmp_path / "no" / "x.npz"], "x.npz", "folder that exists"),
        (["spectrum", line_file, "-o", tmp_path], tmp_path.name, "name of a file"),
    ]:
        status, _, err = cli(*words)
        assert (status, named in err, cause in err) == (2, True, True), err


def test_a_shot_record_without_offsets_is_refused(cli, tmp_path):
    status, _, err = cli("spectrum", public("field/ozdata.16"), "-o", tmp_path / "out.npz")
    assert status == 2
    assert "ozdata.16: Every trace has offset zero" in err


def test_demo_writes_the_same_line_each_time(cli, demo_file, tmp_path):
    assert cli("demo", "--write", tmp_path / "line.sgy") == (0, "", "")
    assert (tmp_path / "line.sgy").read_bytes() == demo_file.read_bytes()


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [(["info", "line.sgy"], {"PySide6", "numba"}), (["--help"], {"PySide6", "numba", "numpy"})],
)
def test_quick_commands_load_neither_qt_nor_the_compiler(line_file, words, unwanted):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from moveout_app.main import main; sys.exit(main())"
    )
    output = subprocess.check_output([sys.executable, "-c", program, *words], cwd=line_file.parent)
    loaded = set(output.decode().splitlines()[-1].split())
    assert "moveout.cli.main" in loaded
    assert not loaded & unwanted


@pytest.mark.parametrize("setup", ["pass", "sys.stdout = sys.stderr = None"])
def test_it_runs_in_a_legacy_code_page_and_with_no_console(tmp_path, setup):
    program = f"import sys; {setup}; from moveout_app.main import main; sys.exit(main())"
    words = [sys.executable, "-c", program, "info", "ση.sgy"]
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252:strict"}
    write_traces(tmp_path / "ση.sgy", *line(), su=True)
    result = subprocess.run(words, cwd=tmp_path, env=legacy, capture_output=True)
    assert result.returncode == 0, result.stderr
    assert (b"metres are assumed" in result.stderr) == (setup == "pass")


def test_the_python_interface_warns_of_assumed_units(tmp_path):
    path = write_traces(tmp_path / "line.su", *line(), su=True)
    with pytest.warns(UserWarning, match="metres are assumed"):
        moveout.open_survey(path)
    with pytest.raises(moveout.InputError, match="m, ft"):
        moveout.open_survey(path, units="yards")
