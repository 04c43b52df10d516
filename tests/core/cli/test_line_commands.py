"""`moveout pick` and `moveout stack`, mostly with default parameters on other people's data."""

from dataclasses import replace

import numpy as np
import pytest
import segyio

import moveout
from moveout.data import PickSet, TopMutes
from moveout.io.picks.reading import read_pick_file
from moveout.io.seismic.reading import read_survey
from moveout.preprocess import Muting
from moveout.project.store import Project
from moveout.settings import LengthUnit, ReadOptions
from moveout.workflows.line import new_project_state
from support import gathers
from support.public import CDP700_PEAKS, EAST_TEXAS_PEAKS, public

TRUE = "cdp,time_s,velocity_mps\n" + "".join(
    f"{cdp},{t},{v}\n" for cdp in (101, 106, 111) for t, v in gathers.line_events(cdp)
)


@pytest.fixture
def pick(cli, tmp_path):
    def call(*words):
        status, _, errors = cli("pick", *words, "-o", tmp_path / "out.csv")
        assert status == 0, errors
        return np.atleast_1d(np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True))

    return call


@pytest.fixture
def stack(cli, tmp_path):
    (tmp_path / "true.csv").write_text(TRUE)

    def call(*words):
        status, _, errors = cli("stack", *words, "-o", tmp_path / "out.sgy")
        assert status == 0, errors
        return segyio.open(tmp_path / "out.sgy", ignore_geometry=True)

    return call


@pytest.mark.parametrize("noise", [0, 0.1, 0.2])
def test_flat_reflectors_of_an_independent_model_are_picked_within_one_per_cent(
    pick, tmp_path, noise
):
    path = tmp_path / "noisy.sgy"
    path.write_bytes(public("synthetic/synlv.sgy").read_bytes())
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        samples = file.trace.raw[:]
        added = np.random.default_rng(1).standard_normal(samples.shape, np.float32)
        file.trace.raw[:] = samples + noise * np.abs(samples).max() * added
    rows = pick(path, "--every", 10)
    for time, velocity in ((0.378, 1589), (1.769, 2002)):
        on_it = rows[np.abs(rows["time_s"] - time) < 0.02]
        assert len(on_it) >= 14
        assert np.median(np.abs(on_it["velocity_mps"] / velocity - 1)) < 0.01


# The event at 1.34 s has two peaks there, and one CMP's pick moves by 2 % with the scan's limits.
ONE_CMP = "--cdp", 230, "--vmin", 600, "--vmax", 5200


@pytest.mark.parametrize(
    ("name", "options", "cdp", "peaks"),
    [
        ("cdp700.su", [], 700, CDP700_PEAKS),
        ("east_texas_shots.sgy", [*ONE_CMP, "--statics", "off"], 230, EAST_TEXAS_PEAKS),
        ("east_texas_shots.sgy", ["--statics", "off"], 230, EAST_TEXAS_PEAKS),
    ],
)
def test_field_data_are_picked_within_three_per_cent(pick, tmp_path, name, options, cdp, peaks):
    assert (pick(public(f"field/{name}"), *options)["sigma_mps"] > 0).all()
    picks = read_pick_file(tmp_path / "out.csv").picks
    times, velocities = np.transpose(peaks)
    assert picks.velocity_at(cdp, times) == pytest.approx(velocities, rel=0.03)


def test_east_texas_after_statics_is_on_its_peaks_and_as_flat_as_its_geology():
    survey = moveout.open_survey(public("field/east_texas_shots.sgy"))
    found = moveout.find_velocities(survey)
    steps = {"statics": "auto", "supergather": 7, "bandpass": (15, 60), "agc": 0.5}
    spectrum = moveout.velocity_spectrum(survey, cdp=230, vmin=1500, vmax=3500, **steps)
    for time, _ in EAST_TEXAS_PEAKS:
        near = spectrum.coherence * (np.abs(spectrum.time - time) < 0.03)[:, None]
        row, column = np.unravel_index(near.argmax(), near.shape)
        assert found.rms.samples[230 - 202, row] == pytest.approx(spectrum.velocity[column], 0.03)
    interval = found.interval.samples[:, :1150]
    assert np.abs(interval[5:] / interval[:-5] - 1).max() < 0.1
    assert 1400 < interval.min() < interval.max() < 6200


@pytest.mark.parametrize("flat", [False, True])
def test_gulf_of_mexico_picks_follow_the_primaries_and_not_the_multiples(pick, flat):
    known = public("picks/stkvel.misscn.su")
    words = ["gom_cdp_nmo.su", "--remove-nmo", known] if flat else ["gom_cdp1010_inverse_nmo.su"]
    rows = pick(public(f"field/{words[0]}"), *words[1:], "--units", "ft")
    times = np.arange(2, 3.61, 0.1)
    expected = read_pick_file(known, unit=LengthUnit.FEET).picks.velocity_at(1010, times)
    assert np.interp(times, rows["time_s"], rows["velocity_mps"]) == pytest.approx(
        expected, rel=0.03
    )
    assert (rows["velocity_mps"][rows["time_s"] > 3.6] > 1700).all()


def test_the_east_texas_stack_has_continuous_reflectors(stack):
    with stack(public("field/east_texas_shots.sgy")) as file:
        section = file.trace.raw[10:55][:, 300:1100]
        assert np.diff(file.attributes(segyio.su.cdpx)[:]) / 100 == pytest.approx(33.528, abs=0.02)
    assert np.corrcoef(section[:-2].ravel(), section[2:].ravel())[0, 1] > 0.75


def test_a_stack_has_one_trace_a_cmp_and_says_how_it_was_made(stack, line_file, tmp_path):
    with stack(line_file, "--picks", tmp_path / "true.csv", "--stretch-mute", 40) as file:
        assert file.trace.raw[:][:, [100, 200, 300]] == pytest.approx(np.ones((11, 3)), abs=0.15)
        assert (int(file.format), segyio.dt(file), file.bin[segyio.su.mfeet]) == (5, 4000, 1)
        header = file.header[2]
        words = (segyio.su.cdp, segyio.su.offset, segyio.su.nhs, segyio.su.scalco, segyio.su.cdpx)
        assert [header[word] for word in words] == [103, 0, 24, -100, 257500]
        text = bytes(file.text[0]).decode()
    assert all(words in text for words in ("line.sgy", "Stretch mute: 40 %", "9 picks at 3 CMPs"))


def test_velocity_sections_agree_with_the_picks_and_each_other(stack, line_file, tmp_path):
    sections = []
    for product in ("rms", "interval"):
        with stack(line_file, "--picks", tmp_path / "true.csv", "--product", product) as file:
            sections.append(file.trace[5])
    rms, interval = sections
    assert rms[[100, 150, 200]] == pytest.approx([1600, 1800, 2000])
    assert np.sqrt(np.cumsum(interval[1:] ** 2) / np.arange(1, 401)) == pytest.approx(
        rms[1:], rel=1e-4
    )


def test_nmo_gathers_keep_the_input_headers_and_delay(stack, tmp_path):
    samples, headers = gathers.line()
    path = gathers.write_traces(
        tmp_path / "late.su",
        samples[::-1, 25:],
        {n: v[::-1] for n, v in headers.items()} | {"delrt": 100},
        su=True,
        order="<",
    )
    with stack(path, "--picks", tmp_path / "true.csv", "--product", "gathers") as file:
        assert file.samples[0] == 100
        for name in ("cdp", "offset"):
            assert np.array_equal(file.attributes(getattr(segyio.su, name))[:], headers[name])
        assert np.array_equal(file.attributes(segyio.su.gx)[:], 100 * headers["gx"])
        assert file.trace.raw[:][:, 175].mean() == pytest.approx(1, abs=0.08)


def test_a_project_is_stacked_with_its_picks_and_mutes(stack, line_file, tmp_path):
    state = new_project_state(read_survey(line_file, ReadOptions()))
    state = state.with_picks(PickSet({106: gathers.function(*gathers.EVENTS)}))
    muted = state.preprocessing.with_step(Muting(TopMutes({106: ((0.0, 0.7), (1.0, 0.7))})))
    Project.create(tmp_path / "p.moveout", replace(state, preprocessing=muted), {})
    with stack(tmp_path / "p.moveout") as file:
        assert file.trace[5][[50, 200]] == pytest.approx([0, 1], abs=0.1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pick", "--every", 0], "above zero"),
        (["pick", "--cdp", 5], "no CDP 5"),
        (["pick", "--vmin", 3000, "--vmax", 2000], "highest"),
        (["pick", "--vmin", 300, "--vmax", 400], "nothing to pick"),
        (["pick", "--corridor", 5], "guide"),
        (["pick", "--supergather", 0], "supergather"),
        (["stack", "--picks", "absent.csv"], "absent.csv"),
        (["stack", "--smooth-cmps", -1], "smoothing"),
    ],
)
def test_bad_options_are_refused_and_write_nothing(cli, line_file, tmp_path, words, cause):
    status, _, errors = cli(words[0], line_file, *words[1:], "-o", tmp_path / "out")
    assert status == 2
    assert cause in errors.splitlines()[-1]
    assert not (tmp_path / "out").exists()


def test_the_picks_are_never_overwritten_by_their_stack(cli, line_file, tmp_path):
    (path := tmp_path / "true.csv").write_text(TRUE)
    assert cli("stack", line_file, "--picks", path, "-o", path)[0] == 2
    assert path.read_text() == TRUE
