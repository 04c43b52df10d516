"""Statics from the headers, the elevations and tables, and the datum of the outputs."""

import re
from dataclasses import replace

import numpy as np
import pytest
import segyio

import moveout
from moveout.synthetic.field import DATUM, FieldLine
from support import gathers
from support.field import correlation, survey_of, true_picks, velocity_error, write
from support.public import public

FLAT = FieldLine(seed=34, shots=36, channels=48, noise=0.1, time=gathers.TIME)
ROUGH, HILLY = replace(FLAT, statics=0.008), replace(FLAT, hills=25)
SOURCE, RECEIVER = np.rint(1000 * ROUGH.delays[[[0], [1]], ROUGH.stations]).astype(int)
ON_DATUM = {"datum": DATUM, "replacement_velocity": HILLY.replacement_velocity}


def stack(survey, **options):
    return moveout.stack_line(survey, true_picks(FLAT), **options).samples[40:-40]


def like_the_flat_line(samples):
    return correlation(samples[:, 60:-20], stack(survey_of(FLAT), statics="off")[:, 60:-20])


def headers(path, *names):
    with segyio.open(path, ignore_geometry=True) as file:
        return [file.attributes(getattr(segyio.su, name))[:] for name in names]


def text(path):
    return path.read_bytes()[:3200].decode("cp037")


@pytest.mark.parametrize(("sign", "said"), [(1, "taken as delays"), (-1, "added, as the gathers")])
def test_header_statics_are_applied_with_the_sign_that_the_gathers_show(cli, tmp_path, sign, said):
    path = write(ROUGH, tmp_path / "a.sgy", sstat=sign * SOURCE, gstat=sign * RECEIVER)
    assert like_the_flat_line(stack(path, statics="off")) < 0.8
    assert like_the_flat_line(stack(path, statics="headers")) > 0.98
    assert said in cli("stack", path, "-o", tmp_path / "s.sgy")[2]


@pytest.mark.parametrize(
    ("total", "said"),
    [(SOURCE + RECEIVER, "mark statics as applied"), (0 * SOURCE, "as if already applied")],
)
def test_statics_that_are_applied_are_not_applied_again(cli, tmp_path, total, said):
    path = write(FLAT, tmp_path / "a.sgy", sstat=SOURCE, gstat=RECEIVER, tstat=total)
    assert like_the_flat_line(stack(path)) > 0.9999
    assert said in cli("pick", path, "-o", tmp_path / "p.csv")[2]


def test_hills_that_are_corrected_but_not_marked_are_left_alone(cli, tmp_path):
    heights = {name: HILLY.model().headers[name] for name in ("selev", "gelev")}
    notes = cli("pick", write(FLAT, tmp_path / "a.sgy", **heights), "-o", tmp_path / "p.csv")[2]
    assert "No elevation statics: they blur the gathers" in notes


def test_a_lone_gather_gets_none_that_do_not_sharpen_it(cli, tmp_path):
    notes = cli("pick", public("field/cdp700.su"), "-o", tmp_path / "p.csv")[2]
    assert "they do not sharpen these few gathers" in notes


def test_the_reported_line_gets_its_statics(cli, tmp_path):
    notes = cli("pick", public("reports/statics_not_applied.sgy"), "-o", tmp_path / "p.csv")[2]
    assert "Statics from the headers" in notes


def test_prepared_traces_record_their_statics_and_get_no_more(cli, tmp_path):
    path, out = write(ROUGH, tmp_path / "a.sgy", sstat=SOURCE, gstat=RECEIVER), tmp_path / "b.sgy"
    assert cli("prepare", path, "--statics", "headers", "-o", out)[0] == 0
    source, receiver, total, offsets = headers(out, "sstat", "gstat", "tstat", "offset")
    assert offsets.tolist() == ROUGH.offsets.tolist()
    np.testing.assert_array_equal([source, receiver], [SOURCE, RECEIVER])
    assert np.abs(total).tolist() == np.abs(SOURCE + RECEIVER).tolist()
    assert "header statics" in text(out)
    assert like_the_flat_line(stack(out)) > 0.98


def test_prepare_does_nothing_unasked(tmp_path):
    samples = moveout.prepare_traces(write(HILLY, tmp_path / "a.sgy")).samples
    np.testing.assert_array_equal(samples, HILLY.model().samples)


def test_a_buried_source_is_brought_up_to_the_surface(tmp_path):
    level = np.full(len(SOURCE), 2000)
    path = write(FLAT, tmp_path / "a.sgy", selev=level, gelev=level, sdepth=level // 10 + 40)
    moved = moveout.prepare_traces(path, statics="elevations", replacement_velocity=2000).samples
    np.testing.assert_allclose(moved[:, 103:], FLAT.model().samples[:, 100:-3], atol=1e-5)


def test_with_a_datum_the_stack_and_velocities_are_those_of_a_flat_surface():
    survey = survey_of(HILLY)
    assert like_the_flat_line(stack(survey)) < 0.8  # Time zero is not moved unasked.
    assert like_the_flat_line(stack(survey, **ON_DATUM)) > 0.97
    assert velocity_error(HILLY, moveout.stack_line(survey, product="rms", **ON_DATUM)) < 0.7


def test_with_a_datum_the_image_and_the_crs_stack_are_those_of_a_flat_surface():
    lines, inner = ((FLAT, {}), (HILLY, ON_DATUM)), np.s_[50:-50, 100:350]
    scan = {"vmin": 1500, "vmax": 2700, "dv": 40}
    flat, moved = (moveout.migrate_line(survey_of(line), **scan, **how) for line, how in lines)
    assert correlation(flat.image.samples[inner], moved.image.samples[inner]) > 0.99
    assert np.abs(moved.velocity.samples / flat.velocity.samples - 1)[inner].mean() < 0.005
    flat, moved = (moveout.crs_stack(survey_of(line), v0=1800, **how) for line, how in lines)
    assert correlation(flat.stack.samples[inner], moved.stack.samples[inner]) > 0.99
    assert np.median(np.abs(moved.angle.samples - flat.angle.samples)[inner]) < 0.2


def test_picks_go_to_a_datum_by_the_equation_and_come_back(tmp_path):
    survey, options = survey_of(HILLY), {"statics": "elevations", "replacement_velocity": 1800}
    high, low = (moveout.pick_velocities(survey, cdp=110, datum=z, **options) for z in (290, 200))
    assert high.time == pytest.approx(low.time + 0.1)
    assert high.velocity**2 * high.time == pytest.approx(low.velocity**2 * low.time + 1800**2 * 0.1)
    high.save(tmp_path / "high.csv")
    assert moveout.read_picks(tmp_path / "high.csv").datum == 290
    stacks = (moveout.stack_line(survey, p, **options) for p in (tmp_path / "high.csv", low))
    assert correlation(*(each.samples for each in stacks)) > 0.9999


@pytest.mark.parametrize("command", ["stack", "prepare", "image", "crs"])
def test_every_output_names_its_datum(cli, tmp_path, command):
    path = write(replace(HILLY, shots=12, channels=24), tmp_path / "a.sgy")
    out = tmp_path / ("out" if command in ("image", "crs") else "out.sgy")
    scan = ["--dv", 200] * (command == "image")
    assert cli(command, path, "--datum", 240, *scan, "-o", out)[0] == 0
    for file in [*out.glob("*.sgy")] or [out]:
        assert re.search(r"Datum: flat[^C]* 240 m", text(file))
        datum, scalar, total = headers(file, "gdel", "scalel", "tstat")
        assert datum * np.abs(scalar) ** np.sign(scalar).astype(float) == pytest.approx(240)
        assert total.any()


@pytest.mark.parametrize("datum", [[], ["--datum", 230]])
def test_a_written_table_gives_the_same_traces(cli, tmp_path, datum):
    path, table = write(replace(ROUGH, hills=25), tmp_path / "a.sgy"), tmp_path / "t.csv"
    assert cli("statics", path, *datum, "-o", table)[0] == 0
    assert table.read_text().startswith("kind,x_m,y_m,elevation_s,residual_s")
    found = moveout.prepare_traces(path, statics="auto", datum=datum[1] if datum else None)
    assert correlation(moveout.prepare_traces(path, statics=table).samples, found.samples) > 0.9999


def own_table(path, heading="kind,x_m,delay_ms", shift=0, rows=slice(None)):
    lines = [
        f"{kind},{30 * n + shift},{1000 * ROUGH.delays[end, n]}"
        for end, kind in enumerate(("Shot", "REC"))
        for n in np.unique(ROUGH.stations[end])
    ]
    path.write_text("\n".join([heading, *lines[rows]]))
    return path


def test_another_programs_table_is_subtracted(tmp_path):
    table = own_table(tmp_path / "t.csv", shift=2)
    assert like_the_flat_line(stack(survey_of(ROUGH), statics=table)) > 0.995
    with pytest.warns(UserWarning, match="no row for 3 of the line's"):
        stack(survey_of(ROUGH), statics=own_table(table, rows=slice(3, None)))


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"heading": "kind,x_m,delay"}, "could be in s or in ms"),
        ({"heading": "kind,x_m,delay_s"}, "is no static"),
        ({"heading": "kind,x_m,fold"}, "Give rows under the header"),
        ({"shift": 500_000}, "Check that it is this line's table"),
        ({"rows": slice(0)}, "It holds no statics"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, fault, said):
    with pytest.raises(moveout.InputError, match=said):
        stack(survey_of(ROUGH), statics=own_table(tmp_path / "t.csv", **fault))


NOWHERE = dict.fromkeys(("sx", "gx"), 0 * SOURCE)


@pytest.mark.parametrize(
    ("line", "fields", "why"),
    [
        (ROUGH, NOWHERE, "it has no coordinates"),
        (replace(ROUGH, marine=True), {}, "it is a marine line"),
        (replace(ROUGH, channels=8), {}, "its fold of 2 is too low"),
    ],
)
def test_a_line_that_can_have_no_statics_is_told_why(cli, tmp_path, line, fields, why):
    path = write(line, tmp_path / "a.sgy", **fields)
    status, _, notes = cli("statics", path, "-o", tmp_path / "t.csv")
    assert (status, (tmp_path / "t.csv").exists()) == (2, False)
    assert f"No statics can be found: {why}" in notes
    np.testing.assert_array_equal(*(stack(path, statics=how) for how in ("auto", "off")))


@pytest.mark.parametrize(
    ("kept", "why"), [(0, "elevations are all zero"), (30, "have an elevation of zero")]
)
def test_elevations_of_zero_are_no_elevations(cli, tmp_path, kept, why):
    given = HILLY.model().headers
    ends = zip(("selev", "gelev"), HILLY.stations, strict=True)
    path = write(HILLY, tmp_path / "a.sgy", **{n: given[n] * (at < kept) for n, at in ends})
    assert not moveout.find_statics(path).elevation.any()
    status, _, notes = cli("stack", path, "--datum", 200, "-o", tmp_path / "s.sgy")
    assert (status, why in notes) == (2, True)


def test_a_datum_in_the_wrong_unit_is_refused():
    with pytest.raises(moveout.InputError, match="off its time axis"):
        stack(survey_of(HILLY), datum=6000)
