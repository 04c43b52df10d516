import json

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.reading import read_survey
from moveout.io.seismic.trace_file import TraceFile
from moveout.settings import LengthUnit, ReadOptions
from moveout.workflows.info import file_info
from support.gathers import OFFSETS, line, write_traces
from support.public import public

SAMPLES, HEADERS = line()
AS_STATED = ReadOptions()


def written(tmp_path, samples=SAMPLES, headers=None, **layout):
    return write_traces(tmp_path / "traces", samples, {**HEADERS, **(headers or {})}, **layout)


def all_samples(path):
    file = TraceFile(path, AS_STATED)
    return file.read(np.arange(file.source.count))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("su", [False, True])
def test_any_format_byte_order_and_trace_order_gives_the_same_gathers(tmp_path, su, order):
    shuffle = np.random.default_rng(0).permutation(len(SAMPLES))
    headers = {name: values[shuffle] for name, values in HEADERS.items()}
    survey = read_survey(
        written(tmp_path, SAMPLES[shuffle], headers, su=su, order=order), AS_STATED
    )
    assert (survey.time.step, survey.cdp_spacing, survey.warnings) == (0.004, 25, ())
    assert survey.unit == (None if su else LengthUnit.METRES)
    for cdp in range(101, 112):
        assert_array_equal(survey.gather(cdp).samples, SAMPLES[HEADERS["cdp"] == cdp])
        assert_array_equal(survey.gather(cdp).offsets, OFFSETS)


@given(
    su=st.booleans(),
    order=st.sampled_from("<>"),
    traces=st.integers(1, 9),
    # The last three read the same in both byte orders.
    length=st.integers(1, 1200) | st.sampled_from([257, 514, 1028]),
)
def test_the_layout_is_found_for_any_size(tmp_path_factory, su, order, traces, length):
    samples = np.random.default_rng(length).standard_normal((traces, length)).astype(np.float32)
    path = write_traces(tmp_path_factory.mktemp("any") / "file", samples, {}, su=su, order=order)
    assert_array_equal(all_samples(path), samples)


@given(
    su=st.booleans(),
    edits=st.lists(st.tuples(st.integers(0, 4200), st.integers(0, 255)), max_size=30),
    keep=st.integers(0, 9000),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, su, edits, keep):
    headers = {name: values[:12] for name, values in HEADERS.items()}
    path = write_traces(tmp_path_factory.mktemp("bad") / "file", SAMPLES[:12, :50], headers, su=su)
    content = bytearray(path.read_bytes())
    for byte, value in edits:
        content[byte] = value
    path.write_bytes(content[:keep])
    try:
        outcome = file_info(path).traces >= 1
    except InputError as error:
        outcome = error.path == path and error.remedy
    assert outcome


def test_feet_become_metres(tmp_path):
    stated = read_survey(written(tmp_path, system=2), AS_STATED)
    given = read_survey(written(tmp_path, su=True), ReadOptions(LengthUnit.FEET))
    afterwards = read_survey(written(tmp_path, su=True), AS_STATED).in_unit(LengthUnit.FEET)
    for survey in (stated, given, afterwards):
        assert_allclose(survey.index.offsets[:24], OFFSETS * 0.3048)
        assert survey.cdp_spacing == pytest.approx(7.62)


def test_a_supergather_takes_neighbours_but_does_not_cross_a_gap(tmp_path):
    path = write_traces(tmp_path / "gap.sgy", *line([1, 2, 3, 4, 5, 40, 41]))
    survey = read_survey(path, AS_STATED)
    folds = [
        survey.gather(cdp, count).fold // 24 for cdp, count in [(3, 3), (3, 4), (1, 3), (5, 5)]
    ]
    assert folds == [3, 4, 2, 3]
    assert (np.diff(survey.gather(3, 3).offsets) >= 0).all()


def test_a_missing_or_disputed_interval_is_asked_for(tmp_path):
    with pytest.raises(AmbiguousFileError, match=r"no sample interval.*--dt"):
        read_survey(written(tmp_path, dt=0), AS_STATED)
    assert read_survey(written(tmp_path, dt=0), ReadOptions(dt=0.002)).time.step == 0.002
    with pytest.raises(AmbiguousFileError, match="2 and 4 ms"):
        read_survey(written(tmp_path, headers={"dt": 2000}), AS_STATED)
    with pytest.raises(InputError, match=r"4 ms is 0\.004"):
        read_survey(written(tmp_path, dt=0), ReadOptions(dt=4))


@pytest.mark.parametrize("su", [False, True])
def test_a_truncated_file_gives_its_whole_traces_and_says_so(tmp_path, su):
    path = written(tmp_path, su=su)
    path.write_bytes(path.read_bytes()[:-100])
    survey = read_survey(path, AS_STATED)
    assert survey.gather(111).fold == 23
    assert "truncated" in survey.warnings[0]


def test_bad_traces_are_left_out_and_reported(tmp_path):
    samples = SAMPLES.copy()
    samples[1, 50], samples[2, 60] = np.nan, np.inf
    path = written(tmp_path, samples, {"trid": np.where(np.arange(len(samples)) == 0, 2, 1)})
    survey = read_survey(path, AS_STATED)
    gather = survey.gather(101)
    assert_array_equal(gather.samples[:2], 0)
    assert_array_equal(gather.samples[2:], SAMPLES[3:24])
    assert "dead or auxiliary" in survey.warnings[0]
    assert "NaN" in gather.warnings[0]


def test_offsets_come_from_the_coordinates_where_the_field_is_empty(tmp_path):
    survey = read_survey(written(tmp_path, headers={"offset": 0}), AS_STATED)
    assert_array_equal(survey.gather(105).offsets, OFFSETS)
    assert "from the coordinates" in survey.warnings[0]


@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        ({"offset": 0, "sx": 0, "gx": 0}, "offset zero"),
        ({"cdp": np.arange(len(SAMPLES))}, "No CMP has traces at two"),
        (
            {
                "cdp": np.arange(264) % 5,
                "sx": 10 * np.arange(264),
                "gx": 10 * np.arange(264) + HEADERS["offset"],
            },
            "far apart.*--bin-midpoints",
        ),
        ({"cdp": 0, "sx": 0, "gx": 0}, "neither CDP numbers nor coordinates"),
        ({"offset": 0, "scalco": -3}, "--coordinate-scalar"),
        ({"delrt": 100 * np.arange(len(SAMPLES))}, "delay=none"),
    ],
)
def test_unusable_geometry_is_refused_with_the_cause(tmp_path, headers, cause):
    with pytest.raises(InputError, match=cause):
        read_survey(written(tmp_path, headers=headers), AS_STATED)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"cdp,time\n1,2\n" * 900, "holds text"),
        (b" " * (240 + 4 * 0x2020), "holds text"),
        (("cdp,time\n" * 900).encode("utf-16"), "holds text"),
        (bytes(9000), "neither"),
        (np.random.default_rng(0).bytes(500_000), "neither"),
    ],
    ids=range(6),
)
def test_other_files_are_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "file.sgy").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_survey(tmp_path / "file.sgy", AS_STATED)


def test_a_file_that_shrinks_while_open_gives_a_message(line_file):
    survey = read_survey(line_file, AS_STATED)
    line_file.write_bytes(line_file.read_bytes()[:9000])
    with pytest.raises(InputError, match="shorter"):
        survey.gather(111)


def test_public_files_give_their_expected_facts():
    expected = json.loads(public("formats/expected.json").read_text())
    assert len(expected) > 30
    for name, facts in expected.items():
        summary = vars(file_info(public(f"formats/{name}")))
        assert {key: summary[key] for key in facts} == pytest.approx(facts, abs=0), name


def test_samples_agree_with_obspy():
    arrays = list(public("formats/obspy").glob("*.npy"))
    assert arrays
    for array in arrays:
        assert_array_equal(all_samples(array.with_suffix("")).ravel(), np.load(array).ravel())


@pytest.mark.parametrize("name", ["field/31_81_PR.SGY", "field/east_texas_shots.sgy"])
def test_samples_agree_with_segyio(name):
    with segyio.open(str(public(name)), ignore_geometry=True) as file:
        assert_array_equal(all_samples(public(name)), file.trace.raw[:])


@pytest.mark.parametrize("order", ["lsb", "msb"])
def test_three_byte_integers_equal_the_same_data_in_two(order):
    three, two = (all_samples(public(f"formats/segyio/Format{n}{order}.sgy")) for n in (7, 3))
    assert_array_equal(three, two)


def test_cmp_spacing_survives_a_wrong_scalar_and_rounded_coordinates():
    texas = read_survey(public("field/east_texas_shots.sgy"), AS_STATED)
    assert texas.cdp_spacing == pytest.approx(110 * 0.3048)
    assert "scalar" in texas.warnings[0]
    assert read_survey(public("synthetic/synlv.sgy"), AS_STATED).cdp_spacing == pytest.approx(12.5)
