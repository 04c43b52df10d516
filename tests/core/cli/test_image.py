import numpy as np
import pytest
import segyio

from support import gathers
from support.public import public

NAMES = ["image", "velocity", "mask", *(f"{a}_{b}" for a in ("width", "sigma") for b in "vtx")]


def read(folder):
    sections = {}
    for name in NAMES:
        with segyio.open(folder / f"{name}.sgy", ignore_geometry=True) as file:
            sections[name] = file.trace.raw[:]
    assert len(list(folder.iterdir())) == len(NAMES) + 1
    assert all(np.isfinite(values).all() for values in sections.values())
    return sections


def test_an_independent_model_is_imaged_at_its_times_and_velocities(cli, tmp_path):
    assert cli("image", public("synthetic/synlv.sgy"), "-o", tmp_path)[0] == 0
    found, x = read(tmp_path), 12.5 * np.arange(160)
    image = found["image"]
    for depth in (460 + 0.15 * x, 1100 - 180 * np.exp(-(((x - 1000) / 350) ** 2)), 1750 + 0 * x):
        time = 2 / 0.6 * np.log1p(0.6 * depth / 1500)
        rms = 1500 * np.sqrt(np.expm1(0.6 * time) / (0.6 * time))
        for place in range(15, 145):
            sample = round(time[place] / 0.004)
            peak = sample - 8 + np.abs(image[place, sample - 8 : sample + 9]).argmax()
            assert 0.004 * peak == pytest.approx(time[place], abs=0.008)
            assert found["velocity"][place, peak] == pytest.approx(rms[place], rel=0.015)
            assert 0 < found["sigma_v"][place, peak] < found["width_v"][place, peak]
    # The fault is at trace 88: no diffraction reaches more than five traces past it.
    upper, lower = (np.abs(image[:, k - 6 : k + 7]).max(axis=1) for k in (360, 381))
    assert upper[94:120].max() < 0.15 * upper[60]
    assert lower[55:83].max() < 0.15 * lower[120]
    assert not found["width_v"][:, :60].any()
    words = "--seed", "81,1.045", "--velocity", tmp_path, "-o", tmp_path / "h.csv"
    assert cli("horizon", tmp_path / "image.sgy", *words)[0] == 0
    dome = np.genfromtxt(tmp_path / "h.csv", delimiter=",", names=True)[15:145]
    true = 1100 - 180 * np.exp(-(((12.5 * (dome["cdp"] - 1) - 1000) / 350) ** 2))
    assert dome["depth_m"] == pytest.approx(true, rel=0.01)
    assert dome["migrated"].all()
    assert dome["sigma_x_m"][45] > 5 * dome["sigma_x_m"][65]  # On the flank, and on the crest.


def test_the_east_texas_line_gives_continuous_reflectors(cli, tmp_path):
    assert (
        cli("image", public("field/east_texas_shots.sgy"), "--method", "svd", "-o", tmp_path)[0]
        == 0
    )
    found = read(tmp_path)
    image = found["image"][10:55, 300:1100]
    assert np.corrcoef(image[:-2].ravel(), image[2:].ravel())[0, 1] > 0.75
    assert found["velocity"][28, 1045] == pytest.approx(2800, rel=0.08)


@pytest.mark.parametrize(
    ("fault", "words", "cause"),
    [
        ("one CMP", [], "at least 8 CMPs"),
        ("one offset", [], "offsets"),
        ("no coordinates", [], "--cdp-spacing"),
        ("", ["--v0", -1], "above zero"),
        ("", ["--vmin", 1500, "--vmax", 1600, "--dv", 60], "five velocities"),
        ("", ["--earliest", 1e-6], "would take"),
    ],
)
def test_what_cannot_be_migrated_is_refused(cli, tmp_path, fault, words, cause):
    samples, headers = gathers.line()
    keep = {"one CMP": headers["cdp"] == 104, "one offset": headers["offset"] == 300}.get(
        fault, ...
    )
    names = ("cdp", "offset") if fault == "no coordinates" else headers
    path = gathers.write_traces(
        tmp_path / "a.sgy", samples[keep], {n: headers[n][keep] for n in names}
    )
    status, _, errors = cli("image", path, *words, "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert cause in errors.splitlines()[-1]


def test_an_image_can_keep_whole_realisations_for_its_horizons(cli, line_file, tmp_path):
    scan = "--vmin", 1400, "--vmax", 2800, "--dv", 100, "--realisations"
    assert cli("image", line_file, *scan, "-o", tmp_path)[0] == 0
    words = "--seed", "106,0.8", "--velocity", tmp_path, "-o", tmp_path / "h.csv"
    status, _, said = cli("horizon", tmp_path / "image.sgy", *words)
    assert (status, "is assumed" in said) == (0, False)
    assert np.loadtxt(tmp_path / "h.csv", delimiter=",", skiprows=1)[:, 2] == pytest.approx(
        786, 0.04
    )
