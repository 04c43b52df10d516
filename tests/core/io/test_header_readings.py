"""Headers that are scaled, cut short, geographic or misused give the true moveout or a question."""

import tracemalloc

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

import moveout
from moveout.data import Axis
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.depth_section import read_depth_section
from moveout.settings import ReadOptions
from support.gathers import OFFSETS, hyperbolic, line, patched, write_traces
from support.public import public

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SAMPLES, HEADERS = line()
DEEP = {"events": [(0.6, 1800), (1.2, 2300)], "offsets": OFFSETS, "dt": 4000, "frequency": 25}
SHALLOW = {
    "events": [(0.04, 300)],
    "offsets": 0.9 + 0.5 * np.arange(24),
    "dt": 250,
    "frequency": 150,
}
SOFT = {"events": [(0.08, 110)], "offsets": 0.4 + 0.4 * np.arange(24), "dt": 500, "frequency": 70}


def made(folder, site, fields, noise=0.1, **layout):
    """Three CMPs. `fields` gives the headers from the true offsets and midpoints."""
    time, offsets = Axis(0, site["dt"] / 1e6, 376), site["offsets"]
    gathers = [
        hyperbolic(site["events"], offsets, time, noise, n, site["frequency"]) for n in range(3)
    ]
    cdp, x = np.repeat([101, 102, 103], len(offsets)), np.tile(offsets, 3)
    headers = {"cdp": cdp, **fields(x, 1000 + (cdp - 101) * (offsets[1] - offsets[0]) / 2)}
    samples = np.concatenate([gather.samples for gather in gathers])
    return write_traces(folder / "made.sgy", samples, headers, dt=site["dt"], **layout)


def ends(x, middle, factor, scalar=None):
    places = {"sx": np.rint(factor * (middle - x / 2)), "gx": np.rint(factor * (middle + x / 2))}
    return places | {"scalco": -factor if scalar is None else scalar}


def assert_true_events(path, site, **options):
    survey = moveout.open_survey(path, **options)
    time, velocity, coherence = moveout.velocity_spectrum(survey, 102)
    for t0, true in site["events"]:
        assert velocity[coherence[np.abs(time - t0).argmin()].argmax()] == pytest.approx(
            true, rel=0.015
        )
    return survey


@pytest.mark.parametrize(
    ("site", "fields"),
    [
        (DEEP, lambda x, m: {"offset": 10 * x, **ends(x, m, 10)}),
        (DEEP, lambda x, m: {"offset": -1000 * x, **ends(x, m, 1000)}),
        (DEEP, lambda x, m: {"offset": 100 * x, **ends(x, m, 1, 1)}),
        (DEEP, lambda x, m: {"offset": 10 * x, "scalco": -10}),
        (DEEP, lambda x, m: {"offset": x, "scalco": -10}),
        (DEEP, lambda x, m: {"offset": x, **ends(x, m, 1, -10)}),
        (DEEP, lambda x, m: {"offset": x / 50, **ends(x, m, 10)}),
        (DEEP, lambda x, m: {"offset": 7, **ends(x, m, 10)}),
        (DEEP, lambda x, m: {"offset": np.rint(x / 0.3048), **ends(x, m, 10)}),
        (DEEP, lambda x, m: {"offset": x, **ends(x / 0.3048, m / 0.3048, 10)}),
        (DEEP, lambda x, m: {"offset": np.where(x > 800, x - 800, x), **ends(x, m, 10)}),
        (DEEP, lambda x, m: {"offset": x, **ends(x, m, 10), "counit": 3}),
        (SHALLOW, lambda x, m: {"offset": np.floor(x), **ends(x, m, 100)}),
        (SHALLOW, lambda x, m: {"offset": -np.rint(x), **ends(x, m, 1000)}),
        (SHALLOW, lambda x, m: {"offset": np.rint(100 * x), **ends(x, m, 100)}),
        (SHALLOW, lambda x, m: {"offset": np.rint(100 * x), "scalco": -100}),
        (SHALLOW, lambda x, m: ends(x, m, 100)),
        (SOFT, lambda x, m: {"offset": np.floor(x), **ends(x, m, 100)}),
    ],
    ids=[
        *("tenths", "thousandths", "hundredths beside whole coordinates", "tenths alone"),
        *("a scalar for nothing", "a wrong scalar", "stations", "a constant", "feet"),
        *("coordinates in feet", "wrapped", "lengths marked as degrees", "cut", "rounded"),
        *("centimetres", "centimetres alone", "coordinates alone", "shear waves"),
    ],
)
def test_the_data_decide(tmp_path, site, fields):
    assert_true_events(made(tmp_path, site, fields), site)


@pytest.mark.parametrize(
    ("site", "fields", "question", "answer"),
    [
        (
            SHALLOW,
            lambda x, m: {"offset": np.rint(10 * x), **ends(x, m, 10)},
            "near (2,9|3,0).. or (29|30).",
            {"header": "offset=none"},
        ),
        (
            DEEP,
            lambda x, m: {"offset": x / 2, **ends(x, m, 10)},
            "600 and .* 1,200",
            {"header": "offset=none"},
        ),
        (
            DEEP,
            lambda x, m: {"offset": x, **ends(2 * x, m, 10)},
            "1,200 and .* 2,400",
            {"offset_scalar": 1},
        ),
        (
            SHALLOW,
            lambda x, m: {"offset": np.rint(100 * x)},
            "near (29|30),",
            {"offset_scalar": -100},
        ),
        (
            SHALLOW,
            lambda x, m: {"offset": np.rint(10 * x), "scalco": -10},
            "124 .* 12.4",
            {"offset_scalar": -10},
        ),
        (DEEP, lambda x, m: ends(x, m, 1, -10), "offsets up to 120", {"coordinate_scalar": 1}),
        (SHALLOW, lambda x, m: ends(x, m, 100, 0), "near (29|30),", {"coordinate_scalar": -100}),
        (
            SHALLOW,
            lambda x, m: {"offset": np.floor(x), "fldr": np.rint(100 * x)},
            "fractions",
            {"header": "offset=9", "offset_scalar": -100},
        ),
    ],
)
def test_what_the_data_cannot_decide_is_asked(tmp_path, site, fields, question, answer):
    path = made(tmp_path, site, fields)
    with pytest.raises(AmbiguousFileError, match=question):
        moveout.open_survey(path)
    assert_true_events(path, site, **answer)


def test_noise_and_flat_gathers_decide_nothing(tmp_path):
    for events in ([], [(0.4, 1e6), (0.8, 1e6), (1.2, 12_000)]):
        site = DEEP | {"events": events}
        with pytest.raises(AmbiguousFileError, match="no moveout to tell by"):
            moveout.open_survey(
                made(tmp_path, site, lambda x, m: {"offset": x, **ends(x, m, 1, -10)})
            )
        plain = made(tmp_path, site, lambda x, m: {"offset": x, "scalco": -10})
        assert moveout.open_survey(plain).index.offsets.max() == 1200


@pytest.mark.parametrize(
    "option", [{"trust_headers": True}, {"offset_scalar": 1}, {"header": "offset=37"}]
)
def test_the_user_beats_the_data(tmp_path, option):
    path = made(tmp_path, DEEP, lambda x, m: {"offset": 10 * x, **ends(x, m, 10)})
    assert moveout.open_survey(path, **option).index.offsets.max() == 12_000


@pytest.mark.parametrize(
    "delays",
    [lambda x: 12 + x / 1.7, lambda x: x / 4, lambda x: 900 - x / 2, lambda x: x * 37 % 300],
    ids=["first breaks", "fast ones", "falling", "scattered"],
)
def test_a_delay_field_that_holds_something_else(tmp_path, delays):
    path = made(tmp_path, DEEP, lambda x, m: {"offset": x, "delrt": delays(x)})
    survey = assert_true_events(path, DEEP)
    assert (survey.time, survey.gather(101).headers["delrt"].any()) == (Axis(0, 0.004, 376), False)
    assert moveout.open_survey(path, header="delay=109").time.size > 376


def test_true_delays_that_grow_with_offset_are_used_and_on_noise_are_asked_about(tmp_path):
    starts = (OFFSETS / 4000 // 0.004) * 0.004
    traces = [
        hyperbolic(DEEP["events"], x[None], Axis(t, 0.004, 376), seed=int(x)).samples
        for x, t in zip(OFFSETS, starts, strict=True)
    ]
    headers = {"cdp": 102, "offset": OFFSETS, "delrt": np.rint(1000 * starts)}
    assert_true_events(write_traces(tmp_path / "a", np.concatenate(traces), headers), DEEP)
    noise = hyperbolic([], OFFSETS).samples
    with pytest.raises(AmbiguousFileError, match="grow with offset"):
        moveout.open_survey(write_traces(tmp_path / "a", noise, headers))


def packed(degrees):
    seconds = np.round(np.abs(degrees) * 3600, 2)
    return np.sign(degrees) * (seconds // 3600 * 1e4 + seconds % 3600 // 60 * 100 + seconds % 60)


@pytest.mark.parametrize("with_offsets", [False, True])
@pytest.mark.parametrize(
    ("code", "scalar", "stored", "start", "metres"),
    [
        # The lengths of a degree are the published ones of WGS 84.
        (2, -1000, lambda d: d * 3600, 4 + 60j, 55_800),
        (2, -100, lambda d: d * 3600, 179.995 - 30j, 96_486),
        (4, -100, packed, -71.001 - 45j, 111_132j),
    ],
)
def test_geographic_coordinates(tmp_path, code, scalar, stored, start, metres, with_offsets):
    def at(distance):
        degrees = start + distance / np.conj(metres)
        return np.rint(-scalar * stored((degrees.real + 180) % 360 - 180)), np.rint(
            -scalar * stored(degrees.imag)
        )

    def fields(x, middle):
        places = zip(
            ("sx", "sy", "gx", "gy"), (*at(middle - x / 2), *at(middle + x / 2)), strict=True
        )
        return {**dict(places), "scalco": scalar, "counit": code, "offset": x * with_offsets}

    survey = assert_true_events(made(tmp_path, DEEP, fields, system=0), DEEP)
    assert_allclose(np.sort(np.abs(survey.gather(102).offsets)), OFFSETS, atol=0.5)
    assert survey.cdp_spacing == pytest.approx(25, abs=0.1)
    moveout.stack_line(survey).save(tmp_path / "stack.sgy")
    moveout.stack_line(survey, product="gathers").save(tmp_path / "nmo.sgy")
    for name, first in ("stack.sgy", at(1000.0)), ("nmo.sgy", at(975.0)):
        with segyio.open(tmp_path / name, ignore_geometry=True) as file:
            header = file.header[int(np.abs(file.attributes(37)[:24]).argmin())]
            assert [header[byte] for byte in (71, 89)] == [scalar, code]
            assert_allclose([header[byte] for byte in (73, 77)], first, atol=1, rtol=0)


def test_degrees_too_coarse_for_offsets_are_refused(tmp_path):
    def fields(x, m):
        return {
            "sx": 400 - x // 1200,
            "gx": 400 + x // 1200,
            "sy": 5700,
            "gy": 5700,
            "scalco": -100,
            "counit": 3,
        }

    with pytest.raises(AmbiguousFileError, match="too coarse"):
        moveout.open_survey(made(tmp_path, DEEP, fields))


@pytest.mark.parametrize("su", [False, True])
def test_trace_weights_are_applied_once(tmp_path, su):
    weights = np.random.default_rng(1).integers(-2, 12, len(SAMPLES))
    stored = SAMPLES * 2.0 ** weights[:, None]
    survey = moveout.open_survey(
        write_traces(tmp_path / "a", stored, HEADERS | {"trwf": weights}, su=su)
    )
    assert_array_equal(survey.gather(101).samples, SAMPLES[:24])
    assert not survey.gather(101).headers["trwf"].any()
    # The field is left over, or counts the channels.
    for numbers in (weights, np.arange(len(SAMPLES)) % 24, 300 * weights):
        path = write_traces(tmp_path / "a", SAMPLES, HEADERS | {"trwf": numbers}, su=su)
        survey = moveout.open_survey(path)
        assert_array_equal(survey.gather(101).samples, SAMPLES[:24])
        assert "weight=169" in survey.warnings[0]


def test_weights_restore_the_decay_of_traces_stored_at_full_scale(tmp_path):
    weights = np.tile(np.arange(24) // 4, 11)
    survey = moveout.open_survey(write_traces(tmp_path / "a", SAMPLES, HEADERS | {"trwf": weights}))
    assert_array_equal(survey.gather(101).samples[-1], SAMPLES[23] / 32)


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        ({"sstat": 20, "gstat": HEADERS["cdp"] - 105}, "statics of up to 26 ms"),
        ({"gstat": HEADERS["cdp"] - 105, "tstat": HEADERS["cdp"] - 105}, None),
        ({"gelev": 50 * HEADERS["cdp"], "scalel": -10}, "elevations vary by 50 m"),
        ({"gelev": 300, "selev": 300}, None),
    ],
)
def test_statics_and_elevations_are_reported(tmp_path, fields, warning):
    warnings = moveout.file_info(write_traces(tmp_path / "a", SAMPLES, HEADERS | fields)).warnings
    assert warning in warnings[0] if warning else not warnings


def test_trace_codes(tmp_path):
    def opened(codes, **options):
        path = write_traces(tmp_path / "a", SAMPLES, HEADERS | {"trid": np.resize(codes, 264)})
        return moveout.open_survey(path, **options).gather(101).fold

    assert [opened([1, code]) for code in (23, 25, 41, 42, 16384 + 1, 16384 + 2)] == [
        12,
        12,
        12,
        24,
        24,
        12,
    ]
    for codes, question in ([25], "not seismic data against time"), ([11, 12], "components"):
        with pytest.raises(AmbiguousFileError, match=question):
            opened(codes)
    assert (opened([11, 12], trace_code=12), opened([25], header="trid=none")) == (12, 24)


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("interval", [32_768, 40_000, 62_500])
def test_long_intervals(tmp_path, su, interval):
    path = write_traces(tmp_path / "a", SAMPLES, HEADERS, dt=interval, su=su)
    assert moveout.file_info(path).dt == interval / 1e6


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("minor", "kind", "count"), [(0, "I", [2]), (1, "HH", [2, 3]), (0, "HH", [2, 0])]
)
def test_extra_trace_headers_of_both_revisions(tmp_path, order, minor, kind, count):
    padded = np.hstack([np.zeros((264, 120), np.float32), SAMPLES])
    path = write_traces(tmp_path / "a", padded, HEADERS | {"ns": 401}, order=order)
    patched(
        patched(patched(path, 3221, f"{order}H", 401), 3501, "BB", 2, minor),
        3507,
        order + kind,
        *count,
    )
    assert_array_equal(moveout.open_survey(path).gather(111).samples, SAMPLES[-24:])


@pytest.mark.parametrize(("traces", "blocks"), [(264, 3), (0, 3), (0, 0)])
@pytest.mark.parametrize("code", ["ascii", "cp037"])
def test_an_unstated_number_of_trailers(tmp_path, traces, blocks, code):
    path = patched(
        patched(write_traces(tmp_path / "a", SAMPLES, HEADERS), 3501, "B", 2),
        3513,
        ">QQi",
        traces,
        0,
        -1,
    )
    path.write_bytes(path.read_bytes() + "((SEG: EndText))".ljust(3200).encode(code) * blocks)
    survey = moveout.open_survey(path)
    assert (len(survey.index.traces), survey.warnings) == (264, ())


@pytest.mark.parametrize(
    ("revision", "stored", "system", "step"),
    [
        (2, 10, 1, 10),
        (2, 5, 1, 5),
        (2, 50, 2, 15.24),
        (2, 10_000, 1, 10),
        (1, 10_000, 1, 10),
        (1, 10, 1, 10),
        (1, 40_000, 1, 40),
    ],
)
def test_depth_steps(tmp_path, revision, stored, system, step):
    path = write_traces(
        tmp_path / "z", np.ones((3, 301)), {"cdp": [1, 2, 3], "trid": 25}, dt=stored, system=system
    )
    assert read_depth_section(patched(path, 3501, "B", revision), ReadOptions()).depth == Axis(
        0, step, 301
    )


def test_a_fractional_depth_step_and_a_doubtful_one(tmp_path):
    path = write_traces(tmp_path / "z", np.ones((3, 301)), {"cdp": [1, 2, 3]}, dt=50)
    with pytest.raises(InputError, match="whole units or in thousandths"):
        read_depth_section(path, ReadOptions())
    patched(patched(path, 3501, "B", 2), 3273, ">d", 49.5)
    assert read_depth_section(path, ReadOptions()).depth.step == 49.5


def test_too_long_a_trace_is_refused_before_its_scan_is_allocated(tmp_path):
    samples = np.random.default_rng(0).standard_normal((4, 400_000), np.float32)
    path = write_traces(tmp_path / "a", samples, {"offset": OFFSETS[:4], "ns": 0}, dt=250)
    patched(patched(path, 3501, "B", 2), 3269, ">I", 400_000)
    tracemalloc.start()
    with pytest.raises(InputError, match="400000 samples"):
        moveout.velocity_spectrum(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25 * samples.nbytes


@pytest.mark.parametrize(
    "name", ["cdp700.su", "elf_cmp.sgy", "gom_cdp1010_inverse_nmo.su", "east_texas_shots.sgy"]
)
@pytest.mark.parametrize("fault", ["offsets", "scalar", "delays"])
def test_field_gathers_are_never_misread(tmp_path, name, fault):
    true = moveout.open_survey(public(f"field/{name}"), units="ft" if name[0] == "g" else None)
    gather = true.gather(true.index.central, 3)
    x, tenth = gather.offsets.round(), 10 if fault == "offsets" else 1
    headers = {
        "cdp": 1,
        "offset": x * tenth,
        **ends(x, 9000, tenth, -10 if fault != "delays" else 1),
    }
    headers["delrt"] = np.abs(x) / 3 * (fault == "delays")
    path = write_traces(tmp_path / "a", gather.samples, headers, dt=round(gather.time.step * 1e6))
    survey = moveout.open_survey(path)
    assert_allclose(survey.index.offsets, x, atol=1)
    assert survey.time.size == gather.time.size


@pytest.mark.parametrize("option", [{"header": "offset=none"}, {"coordinate_scalar": -10}])
def test_the_user_may_insist_on_slow_shear_waves(tmp_path, option):
    site = DEEP | {"events": [(0.9, 160), (1.2, 190)], "offsets": OFFSETS / 10}
    assert_true_events(made(tmp_path, site, lambda x, m: ends(x, m, 10)), site, **option)
