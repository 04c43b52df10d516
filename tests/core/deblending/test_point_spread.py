"""The point-spread function, against closed forms."""

import numpy as np
import pytest

import moveout
from moveout.deblending.point_spread import pulse
from moveout.workflows.point_spread import point_spread
from support.blended import DT, blend, reference_shots, write_shots
from support.gathers import ricker

SX, GX, SHOTS = reference_shots(40, range(4, 10))
# The pulse is on shot 20, whose fellow is fired 0.2 s before it, reversed and half as strong.
DELAYS = np.random.default_rng(0).integers(0, 150, 40) * DT
DELAYS[18:20] = 0.1, 0.3
SCHEDULE = [(n // 2 + 1, n + 1, SX[n], DELAYS[n], 1 if n % 2 else -0.5) for n in range(40)]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spread")
    records = blend(SHOTS * np.array(SCHEDULE)[:, 4, None, None], [row[:4] for row in SCHEDULE])
    rows = (",".join(map(str, row)) for row in SCHEDULE)
    (folder / "s.csv").write_text("\n".join(["record,shot,source_x_m,delay_s,amplitude", *rows]))
    return write_shots(folder / "b.sgy", np.zeros(20), GX, records), folder / "s.csv"


def test_between_far_shots_a_pulse_is_a_ricker_wavelet_on_one_trace():
    found = pulse(1e5 * np.arange(3.0), 101, 10, 0.5, 0.1, 1e5)
    assert found[0] == pytest.approx(ricker(np.arange(101) - 50, 0.1), abs=1e-4)
    assert not found[1:].any()


def test_a_pulse_holds_no_wave_slower_than_the_slowest():
    power = np.abs(np.fft.rfft2(pulse(5.0 * np.arange(-64, 64), 256, 10, 0.5, 0.125, 5))) ** 2
    slower = np.abs(np.fft.fftfreq(128, 5))[:, None] > 0.125 * np.fft.rfftfreq(256) + 0.002
    assert power[slower].sum() < 1e-3 * power.sum()


def test_before_deblending_each_trace_has_its_fellow_as_a_ghost(files):
    found = point_spread(*files, method="pseudo")
    assert found.pulse[20, len(found.time) // 2] == pytest.approx(1, abs=1e-5)
    # Offsets rise as shots fall, so shot 20 is trace 20, and its fellow is the next.
    ghosts = found.before - found.pulse
    assert ghosts[21, 50:] == pytest.approx(-2 * found.pulse[20, :-50], abs=1e-4)
    assert ghosts[20, :-50] == pytest.approx(-0.5 * found.pulse[21, 50:], abs=1e-4)
    assert found.levels[0, 21].max() == pytest.approx(20 * np.log10(2), abs=0.1)


@pytest.mark.parametrize("method", ["direct", "sparse"])
def test_inversion_takes_the_ghosts_away(files, method):
    before, after = point_spread(*files, method=method).snr
    assert (before < 0, after > 25) == (True, True)


def test_the_median_on_cmps_is_shown_on_a_cmp(files):
    with pytest.warns(UserWarning, match="25% of the traces"):
        found = point_spread(*files, 30, method="median", sort="cmp", traces=5)
    assert (found.title, list(np.diff(found.offset))) == ("CDP 30", [30] * 5)
    with pytest.raises(moveout.InputError, match="no CDP 999"):
        point_spread(*files, 999)


def test_the_command_writes_it_without_deblending_the_line(cli, files, tmp_path):
    words = "deblend", files[0], "--schedule", files[1], "--method", "pseudo"
    for name in "p.npz", "p.png":
        assert cli(*words, "--cdp", 20, "--point-spread", tmp_path / name)[0] == 0
    saved = np.load(tmp_path / "p.npz")
    assert sorted(saved) == ["after", "before", "offset", "pulse", "time"]
    assert np.array_equal(saved["after"], point_spread(*files, 20, method="pseudo").after)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert ".png, .pdf, .svg or .npz" in cli(*words, "--point-spread", tmp_path / "p.jpg")[2]
    assert "No output was named" in cli(*words)[2]
