import numpy as np
import pytest
import segyio

from moveout.phase.rotation import rotate
from support import gathers
from support.sections import error, section


def written(path, samples):
    count = np.arange(len(samples))
    headers = {"cdp": 500 - 2 * count, "sx": 7 * count, "offset": 0 * count}
    return gathers.write_traces(path, samples, headers, dt=2000)


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], [dict(header) for header in file.header]


@pytest.mark.parametrize("method", ["one-system", "two-system", "windowed"])
def test_a_section_comes_back_zero_phase_with_its_headers(cli, tmp_path, method):
    data, clean, true = section("sparse", "ramp", 30)
    source, out, angles = written(tmp_path / "in.sgy", data), tmp_path / "o.sgy", tmp_path / "d.sgy"
    assert cli("phase", source, "--method", method, "--phase-out", angles, "-o", out)[0] == 0
    assert np.corrcoef(read(out)[0].ravel(), clean.ravel())[0, 1] > 0.97
    assert np.median(error(read(angles)[0], true)) < 8
    assert read(out)[1] == read(angles)[1] == read(source)[1]


def test_noise_is_left_alone_with_a_warning(cli, tmp_path):
    noise = section("gaussian", "ramp", 30)[0]
    status, _, said = cli("phase", written(tmp_path / "in.sgy", noise), "-o", tmp_path / "o.sgy")
    assert (status, "no phase information" in said) == (0, True)
    assert np.array_equal(read(tmp_path / "o.sgy")[0], noise)


def test_an_untrusted_estimate_is_marked_and_applied_only_on_request(cli, tmp_path):
    noise = section("gaussian", "ramp", 10)[0]
    source, out, seen = written(tmp_path / "in.sgy", noise), tmp_path / "o.sgy", tmp_path / "e.sgy"

    def marked(path):
        with segyio.open(path, ignore_geometry=True) as file:
            return b"NOT TO BE TRUSTED" in bytes(file.text[0])

    assert "is not applied" in cli("phase", source, "--estimate-out", seen, "-o", out)[2]
    assert np.array_equal(read(out)[0], noise)
    assert (read(seen)[0].any(), marked(seen), marked(out)) == (True, True, False)
    forced = tmp_path / "forced.sgy"
    assert "not to be trusted" in cli("phase", source, "--apply-untrusted", "-o", forced)[2]
    assert read(forced)[0] == pytest.approx(rotate(noise, read(seen)[0]), abs=1e-4)
    assert marked(forced)


def test_the_smoothing_flags_reach_the_estimate_and_are_held_to_their_ranges(cli, tmp_path):
    source = written(tmp_path / "in.sgy", section("sparse", "ramp", 6)[0])
    found = set()
    for n, flags in enumerate(([], ["--differences", "second"], ["--smooth-ratio", 3])):
        out = tmp_path / f"{n}.sgy"
        assert cli("phase", source, "--method", "two-system", *flags, "-o", out)[0] == 0
        found.add(read(out)[0].tobytes())
    assert len(found) == 3
    status, _, said = cli("phase", source, "--smooth-ratio", 11, "-o", tmp_path / "o.sgy")
    assert (status, "0.1" in said, "10" in said) == (2, True, True)


def test_gathers_are_refused(cli, line_file, tmp_path):
    status, _, said = cli("phase", line_file, "-o", tmp_path / "o.sgy")
    assert (status, "tack" in said, (tmp_path / "o.sgy").exists()) == (2, True, False)
