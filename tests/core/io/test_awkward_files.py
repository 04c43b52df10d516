"""Each kind of fault in a seismic file gives what the clean file gives, or a question."""

import json

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from moveout import velocity_spectrum
from moveout.data import Axis
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.reading import read_survey
from moveout.io.seismic.text_header import text_header
from moveout.io.seismic.trace_file import TraceFile
from moveout.project.rescaling import with_cdp_spacing
from moveout.settings import ReadOptions
from moveout.workflows.info import file_info
from moveout.workflows.line import new_project_state
from support.gathers import OFFSETS, hyperbolic, line, patched, survey_3d, write_traces
from support.public import public

SAMPLES, HEADERS = line()


@pytest.fixture
def written(tmp_path):
    def write(headers=None, samples=SAMPLES, **layout):
        path = tmp_path / "lígne 線"
        return write_traces(path, samples, {**HEADERS, **(headers or {})}, **layout)

    return write


def assert_clean(path, warning=None, first=101, **options):
    survey = read_survey(path, ReadOptions(**options))
    assert_array_equal(survey.cdps, first + np.arange(11))
    assert (survey.time, survey.cdp_spacing) == (Axis(0, 0.004, 401), pytest.approx(25, rel=1e-3))
    for place, cdp in enumerate(survey.cdps):
        assert_allclose(survey.gather(cdp).samples, SAMPLES[24 * place :][:24], rtol=2e-6)
        assert_allclose(survey.gather(cdp).offsets, OFFSETS, atol=0.02)
    assert warning in " ".join(survey.warnings) if warning else not survey.warnings
    return survey


def asked(path, option):
    with pytest.raises(AmbiguousFileError, match=option):
        read_survey(path, ReadOptions())
    return path


@pytest.mark.parametrize("order", "<>")
def test_ieee_labelled_ibm(written, order):
    path = patched(written(order=order), 3225, f"{order}h", 1)
    assert_clean(path, "look like IEEE")
    given = read_survey(path, ReadOptions(sample_format="ibm"))
    assert not np.allclose(given.gather(101).samples, SAMPLES[:24])


def test_ibm_is_left_alone_or_found_under_the_wrong_label(written):
    path = patched(written(), 3225, ">h", 1)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.trace = SAMPLES.copy()
    assert_clean(path)
    assert_clean(patched(path, 3225, ">h", 5), "look like IBM")


def test_unnormalised_ibm_from_a_fixed_point_recorder_stays_ibm(written):
    counts = np.rint(SAMPLES * 2**17).astype(np.int64)
    words = (np.abs(counts) | 0x46 << 24 | (counts < 0) << 31).astype(np.uint32)
    survey = read_survey(patched(written(samples=words.view("f4")), 3225, ">h", 1), ReadOptions())
    assert_array_equal(survey.gather(101).samples, counts[:24])


@pytest.mark.parametrize("order", "<>")
def test_a_missing_format_or_length_is_asked_for(written, order):
    path = asked(patched(written(order=order), 3225, "h", 0), "--sample-format")
    assert_clean(path, sample_format="ieee")
    path = asked(patched(written({"ns": 0}, order=order), 3221, "h", 0), "--samples")
    assert_clean(path, samples=401)


def test_conflicting_lengths_are_settled_by_the_file(written):
    assert_clean(patched(written(), 3221, ">h", 1000), "binary header says 1000")
    assert_clean(written({"ns": 1000}), "trace headers say 1000")
    assert_clean(written({"ns": 0}))
    assert_clean(patched(written(), 3221, ">h", 0))


@given(
    su=st.booleans(),
    order=st.sampled_from("<>"),
    lengths=st.lists(st.integers(1, 401), min_size=2, max_size=12),
)
def test_traces_of_varying_length_are_filled_with_zeros(tmp_path_factory, su, order, lengths):
    samples, lengths = SAMPLES[: len(lengths), : max(lengths)], np.array(lengths)
    path = tmp_path_factory.mktemp("vary") / "file"
    file = TraceFile(
        write_traces(path, samples, {}, su=su, order=order, lengths=lengths), ReadOptions()
    )
    expected = samples * (np.arange(max(lengths)) < lengths[:, None])
    assert_array_equal(file.read(np.arange(file.source.count)), expected)


@pytest.mark.parametrize("su", [False, True])
def test_more_than_32767_samples(tmp_path, su):
    gather = hyperbolic(time=Axis(0, 0.0005, 40_000), offsets=OFFSETS[:3])
    path = write_traces(tmp_path / "long", gather.samples, {"offset": OFFSETS[:3]}, su=su, dt=500)
    assert_array_equal(read_survey(path, ReadOptions()).gather(0).samples, gather.samples)


@pytest.mark.parametrize("code", ["cp037", "ascii"])
def test_extended_text_headers(written, code):
    path = patched(written(), 3505, ">h", 2)
    blocks = [f"C 1 BLOCK {n}".ljust(3200).encode(code) for n in range(3)]
    content = path.read_bytes()
    path.write_bytes(blocks[0] + content[3200:3600] + blocks[1] + blocks[2] + content[3600:])
    assert_clean(path)
    assert text_header(path, 10_000).split("\n")[::40] == [f"C 1 BLOCK {n}" for n in range(3)]


@pytest.mark.parametrize(
    ("starts", "scalar"), [([0.2], 1), ([-0.1], -10), ([0.3], 10), ([0, 0.1, 0.25], 1)]
)
def test_delays_are_honoured_in_moveout_and_written_back(cli, tmp_path, starts, scalar):
    t0 = np.resize(starts, 24)
    traces = [
        hyperbolic(offsets=x[None], time=Axis(t, 0.004, 401), noise=0)
        for x, t in zip(OFFSETS, t0, strict=True)
    ]
    delays = np.rint(1000 * t0 * (1 / scalar if scalar > 0 else -scalar))
    headers = {"cdp": 1, "offset": OFFSETS, "delrt": delays, "sctrh": scalar}
    path = write_traces(tmp_path / "late.sgy", np.concatenate([t.samples for t in traces]), headers)
    survey = read_survey(path, ReadOptions())
    assert_allclose(
        survey.gather(1).samples[:, 100:350],
        hyperbolic(time=survey.time, noise=0).samples[:, 100:350],
        atol=0.01,
    )
    time, velocity, coherence = velocity_spectrum(survey, 1, vmin=1500, vmax=2600, dv=10)
    assert velocity[coherence[np.abs(time - 0.8).argmin()].argmax()] == 2000
    (tmp_path / "v").write_text("time_s,velocity_mps\n0.8,2000\n")
    for product in ("stack", "gathers"):
        cli("stack", path, "--picks", tmp_path / "v", "--product", product, "-o", tmp_path / "o")
        again = TraceFile(tmp_path / "o", ReadOptions())
        assert (again.t0, again.samples, again.warnings) == (min(starts), survey.time.size, [])


@pytest.mark.parametrize(
    ("factor", "scalar", "warning"),
    [(1, 0, None), (1, 7, "scalar"), (100, 1, "scalar"), (1, -1000, "scalar"), (4, -4, None)],
)
def test_coordinate_scalars(written, factor, scalar, warning):
    places = {name: HEADERS[name] * factor for name in ("sx", "gx")}
    assert_clean(written({**places, "scalco": scalar}), warning)


def test_cmp_coordinates_alone_give_the_spacing(written):
    assert_clean(written({"sx": 0, "gx": 0, "cdpx": 25 * HEADERS["cdp"]}), "Only the CMPs")


@pytest.mark.parametrize("degrees", [0, 35, 90, -60])
def test_coordinates_alone_give_offsets_and_cmps(written, degrees):
    headers = {"cdp": 0, "offset": 0, "scalco": -100}
    for end in "sg":
        place = 100 * (HEADERS[f"{end}x"] * np.exp(1j * np.radians(degrees)) + 5e5 + 6e6j)
        headers |= {f"{end}x": place.real.round(), f"{end}y": place.imag.round()}
    assert_clean(written(headers), "numbered by midpoint", first=1)


def test_bins_stay_as_they_were_picked_on_when_the_spacing_is_changed(written):
    path = written({"cdp": 0})
    binned = read_survey(path, ReadOptions())
    survey, _ = with_cdp_spacing(binned, new_project_state(binned), 50)
    assert len(read_survey(path, survey.options).cdps) == 11
    assert len(read_survey(path, ReadOptions(cdp_spacing=50)).cdps) == 6


@pytest.mark.parametrize("name", ["synthetic/synlv.sgy", "field/east_texas_shots.sgy"])
def test_binning_gives_other_peoples_cmps(name):
    stated, binned = (
        read_survey(public(name), ReadOptions(fields=fields))
        for fields in ((), (("cdp", 0, "int32"),))
    )
    assert_array_equal(binned.index.traces, stated.index.traces)
    assert_array_equal(binned.index.folds, stated.index.folds)
    assert binned.cdp_spacing == pytest.approx(stated.cdp_spacing, rel=1e-3)


def test_fields_in_other_bytes(cli, written):
    path = written({"cdp": 3, "fldr": HEADERS["cdp"], "offset": 5, "spare": HEADERS["offset"]})
    assert_clean(path, fields=(("cdp", 9, "int32"), ("offset", 233, "ieee")))
    facts = json.loads(cli("info", path, "--json", "--header=cdp=9", "--header=offset=233:ieee")[1])
    assert (facts["cdps"], facts["offset_max"]) == (11, 1200)
    for wrong in ("cdp=239", "depth=9", "cdp=9:real"):
        assert cli("info", path, "--header", wrong)[0] == 2


def test_a_3d_survey_is_recognised_and_one_line_taken(tmp_path):
    path = asked(survey_3d(tmp_path / "cube"), "inlines 7 to 9.*--inline")
    assert_clean(path, inline=8)
    across = read_survey(path, ReadOptions(crossline=102))
    assert (across.cdps.tolist(), across.cdp_spacing) == ([7, 8, 9], 50)
    assert_array_equal(across.gather(9).samples, 2 * SAMPLES[24:48])
    with pytest.raises(InputError, match="no inline 3"):
        read_survey(path, ReadOptions(inline=3))
    asked(survey_3d(path, numbered=False), "in rows")


def test_rows_of_cmps_are_noticed_however_they_are_numbered(tmp_path):
    inline, along = np.repeat([7, 8, 9, 10], len(SAMPLES)), np.tile(HEADERS["cdp"], 4)
    headers = {name: np.tile(values, 4) for name, values in HEADERS.items()}
    headers |= {"sy": 50 * inline, "gy": 50 * inline}
    for cdp in (11 * inline + np.where(inline % 2, along, 212 - along), along):
        numbers = {"cdp": cdp, "iline": inline}
        path = write_traces(tmp_path / "cube", np.tile(SAMPLES, (4, 1)), headers | numbers)
        asked(path, "in rows")
    assert_clean(path, inline=8)


def test_a_few_unset_fields_are_made_good_or_asked_about(written):
    some = np.arange(len(SAMPLES)) % 50 == 7
    assert_clean(written({"offset": HEADERS["offset"] * ~some}), "Offsets of zero")
    assert_clean(written({end: HEADERS[end] * ~some for end in ("sx", "gx")}), "no coordinates")
    asked(written({"cdp": HEADERS["cdp"] * ~some, "sx": 0, "gx": 0}), "no CDP number")
    asked(written({"offset": 0, "scalco": -1000}), "up to 1.2.*--coordinate-scalar")
    asked(written({"offset": 10**9, "sx": 0, "gx": 0}), "offset=BYTE:TYPE")


def test_integers_and_floats_are_told_apart(written):
    assert_clean(patched(written(), 3225, ">h", 2), "look like IEEE")
    for counts, kind, label in ((SAMPLES * 1e5, np.int32, 5), (SAMPLES * 50, np.float32, 1)):
        path = patched(written(samples=counts.round().astype(kind).view("f4")), 3225, ">h", label)
        assert_array_equal(
            read_survey(path, ReadOptions()).gather(101).samples, counts[:24].round()
        )


def test_a_2d_line_with_other_numbers_in_those_bytes_is_not_3d(written):
    assert_clean(written({"iline": HEADERS["sx"] // 25, "xline": HEADERS["gx"] // 25}))
    assert_clean(written({"iline": HEADERS["cdp"], "xline": 2 * HEADERS["cdp"]}))


def test_a_line_of_a_public_3d_stack_agrees_with_segyio():
    path = public("formats/segyio/f3.sgy")
    survey = read_survey(path, ReadOptions(section=True, inline=120))
    with segyio.open(path) as file:
        assert_array_equal(survey.read_traces(survey.index.traces), file.iline[120])
        assert_array_equal(survey.cdps, file.xlines)


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("stanzas-unknown-count", "stanzas-known-count"),
        ("trace-header-extension1", "stanzas-known-count"),
        ("rotated-small-rev2", "small"),
        ("Format15lsb", "Format15msb"),
    ],
)
def test_public_files_with_no_expected_facts_equal_their_plain_twins(name, twin):
    files = (TraceFile(public(f"formats/segyio/{n}.sgy"), ReadOptions()) for n in (name, twin))
    assert_array_equal(*(np.sort(file.read(file.line), axis=0) for file in files))


def test_sizes_beyond_the_limits_are_refused(tmp_path, written):
    path = patched(patched(written({"ns": 0}), 3501, "B", 2), 3269, ">I", 2**31)
    with pytest.raises(InputError, match="2,147,483,648 samples"):
        file_info(path)
    with pytest.raises(InputError, match="2,000,000"):
        ReadOptions(samples=10**9)
    many = write_traces(tmp_path / "many", np.ones((20_001, 8)), {"offset": np.arange(20_001)})
    with pytest.raises(InputError, match="20,000 traces"):
        read_survey(many, ReadOptions())
