"""Moveout as a library: from arrays to results that print, plot and save."""

import json
import logging

import matplotlib.pyplot as plt
import numpy as np
import pytest
import segyio

import moveout
from moveout.data import Axis
from moveout.preprocess import Flow
from moveout.settings import ReadOptions
from moveout.workflows.crs import read_crs
from moveout.workflows.line import scanned_state
from support import gathers
from support.earths import LENS
from support.gathers import EVENTS, TIME

plt.switch_backend("Agg")


@pytest.fixture(scope="module")
def arrays():
    samples, headers = gathers.line()
    return {"traces": samples, "dt": 0.004, "cdp": headers["cdp"], "offset": headers["offset"]}


@pytest.fixture(scope="module")
def survey(arrays):
    return moveout.survey_from_arrays(**arrays, cdp_spacing=25)


@pytest.fixture(scope="module")
def picks(survey):
    return moveout.pick_velocities(survey, every=5)


@pytest.fixture(scope="module")
def crs(tmp_path_factory):
    cdp, offset = (each.ravel() for each in np.mgrid[1:25, 75:1201:75])
    path = tmp_path_factory.mktemp("crs") / "line.sgy"
    return moveout.crs_stack(LENS.write(path, cdp, offset, 20.0, Axis(0, 0.008, 200), 0.05, 15))


def samples_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def test_picks_are_the_events_that_were_modelled(picks):
    assert picks.cdp.tolist() == [101] * 3 + [106] * 3 + [111] * 3
    true = np.concatenate([gathers.line_events(cdp) for cdp in (101, 106, 111)])
    assert picks.time == pytest.approx(true[:, 0], abs=0.004)
    assert picks.velocity == pytest.approx(true[:, 1], rel=0.01)
    assert picks.automatic.all()
    assert ((picks.sigma > 0) & (picks.sigma < 30)).all()


def test_arrays_in_any_order_give_what_their_file_gives(arrays, picks, line_file, tmp_path):
    order = np.random.default_rng(0).permutation(len(arrays["cdp"]))
    shuffled = {name: v if name == "dt" else v[order].tolist() for name, v in arrays.items()}
    stack = moveout.stack_line(moveout.survey_from_arrays(**shuffled), picks)
    assert (stack.samples == moveout.stack_line(line_file, picks).samples).all()
    assert stack.samples[5, [TIME.nearest(t) for t, _ in EVENTS]] == pytest.approx(1, abs=0.1)
    assert (stack.cdp.tolist(), stack.time.tolist()) == ([*range(101, 112)], TIME.values.tolist())
    stack.save(str(tmp_path / "stack.sgy"))
    assert (samples_of(tmp_path / "stack.sgy") == stack.samples).all()


def test_the_arrays_are_neither_changed_nor_followed(arrays):
    traces = arrays["traces"].copy()
    traces[3, 5] = np.nan
    survey = moveout.survey_from_arrays(**arrays | {"traces": traces})
    with pytest.warns(UserWarning, match="NaN"):
        before = moveout.velocity_spectrum(survey, 101, agc=0.2).coherence
    assert np.isnan(traces[3, 5])
    traces[:] = 0
    with pytest.warns(UserWarning, match="NaN"):
        assert (moveout.velocity_spectrum(survey, 101, agc=0.2).coherence == before).all()


def test_one_gather_with_a_delay(arrays):
    late = arrays["traces"][120:144, 50:]
    survey = moveout.survey_from_arrays(late, 0.004, 7, gathers.OFFSETS, t0=0.2)
    assert moveout.pick_velocities(survey).time == pytest.approx([0.4, 0.8, 1.2], abs=0.004)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"dt": 4}, "4 ms is 0.004"),
        ({"dt": None}, "not given"),
        ({"dt": -1}, "above zero"),
        ({"traces": np.zeros((401, 264))}, "transpose"),
        ({"traces": np.zeros((11, 24, 401))}, "Reshape"),
        ({"traces": np.zeros((264, 401), complex)}, "real numbers"),
        ({"traces": [[1, 2], [3]]}, "equal rows"),
        ({"traces": np.ones((264, 4))}, "only 4 samples"),
        ({"cdp": np.full(264, 1.5)}, "not whole"),
        ({"offset": np.full(264, np.nan)}, "NaN"),
        ({"offset": 0}, "no moveout"),
        ({"t0": np.inf}, "first sample"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(arrays, change, cause):
    with pytest.raises(moveout.InputError, match=cause):
        moveout.survey_from_arrays(**arrays | change)


def test_bad_options_are_refused_by_name(survey):
    with pytest.raises(TypeError, match=r"no option 'v_min'\. Try 'vmin'"):
        moveout.pick_velocities(survey, v_min=1500)
    for options, cause in (
        ({"every": 2.5}, "whole number"),
        ({"vmin": "slow"}, "Give a number"),
        ({"method": "best"}, "semblance, svd"),
        ({"units": "ft"}, "already says"),
    ):
        with pytest.raises(moveout.InputError, match=cause):
            moveout.pick_velocities(survey, **options)


def test_progress_rises_to_one_and_can_cancel(survey, capsys):
    seen = []
    moveout.stack_line(survey, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)

    def cancel(fraction):
        if fraction > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        moveout.stack_line(survey, progress=cancel)
    assert not capsys.readouterr().err
    moveout.stack_line(survey, progress=True)
    assert "Stacking" in capsys.readouterr().err


def test_choices_are_logged_and_assumptions_are_warned_of_at_the_callers_line(tmp_path, caplog):
    path = gathers.write_traces(tmp_path / "line.su", *gathers.line(), su=True)
    with (
        caplog.at_level(logging.INFO),
        pytest.warns(UserWarning, match='give units="ft"') as caught,
    ):
        moveout.pick_velocities(path, cdp=106)
    assert caught[0].filename == __file__
    assert "Inverting semblance" in caplog.text


def test_every_result_prints_plots_and_saves(survey, picks, crs, line_file, tmp_path):
    stack, schedule = moveout.stack_line(survey, picks), moveout.schedule_shots(line_file)
    model, blended = moveout.build_depth_model(crs), moveout.blend_shots(line_file, schedule)
    blended.save(tmp_path / "blended.sgy")
    results = {
        "Semblance at CDP 106": moveout.velocity_spectrum(survey),
        "9 picks": picks,
        "CMP stack": stack,
        "264 traces": moveout.stack_line(survey, picks, product="gathers"),
        "sigma_x": moveout.migrate_line(survey, vmin=1400, vmax=2800, dv=100),
        "phase correction": moveout.correct_phase(stack, rotate=30),
        "shots in": schedule,
        "Blended records": blended,
        "Shots from": moveout.deblend_shots(tmp_path / "blended.sgy", schedule, method="pseudo"),
        "rnip": crs,
        "coverage": model,
        "against depth": moveout.migrate_to_depth(crs, model),
    }
    for number, (words, result) in enumerate(results.items()):
        assert words in repr(result)
        assert len(repr(result)) < 250
        axes = result.plot()
        assert axes.has_data()
        assert "(" in axes.get_ylabel()
        axes.figure.canvas.draw()
        plt.close(axes.figure)
        result.save(path := tmp_path / str(number))
        assert sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
    moveout.file_info(line_file).save(tmp_path / "info.json")
    assert json.loads((tmp_path / "info.json").read_text())["traces"] == 264


def test_a_result_is_never_saved_over_its_input(line_file, picks):
    for result in (moveout.stack_line(line_file, picks), moveout.file_info(line_file)):
        with pytest.raises(moveout.InputError, match="never written to"):
            result.save(line_file)


def test_folders_carry_their_settings_without_the_text_headers(crs, tmp_path):
    model = moveout.build_depth_model(crs, delta=0.05, epsilon=0.1)
    crs.save(tmp_path / "crs")
    for path in (tmp_path / "crs").glob("*.sgy"):
        if path.name != "angle.sgy":
            path.write_bytes(b" " * 3200 + path.read_bytes()[3200:])
    facts = json.loads((tmp_path / "crs/crs.json").read_text())
    (tmp_path / "crs/crs.json").write_text(json.dumps(facts | {"v0": 1234.5}))
    assert read_crs(tmp_path / "crs", ReadOptions(), None).sections.v0 == 1234.5
    crs.save(tmp_path / "crs")
    again = moveout.build_depth_model(tmp_path / "crs", delta=0.05, epsilon=0.1)
    assert (again.velocity.samples == model.velocity.samples).all()
    again.save(tmp_path / "model")
    image = moveout.migrate_to_depth(tmp_path / "crs/stack.sgy", tmp_path / "model")
    assert (image.samples == moveout.migrate_to_depth(crs, model).samples).all()


def test_an_edited_velocity_section_wins_over_the_manifest(crs, tmp_path):
    moveout.build_depth_model(crs).save(tmp_path)
    before = moveout.migrate_to_depth(crs, tmp_path)
    with segyio.open(tmp_path / "velocity.sgy", "r+", ignore_geometry=True) as file:
        file.trace = file.trace.raw[:] * np.float32(0.9)
    after = moveout.migrate_to_depth(crs, tmp_path)
    depths = [each.depth[np.abs(each.samples[12]).argmax()] for each in (before, after)]
    assert depths[1] / depths[0] == pytest.approx(0.9, abs=0.04)


def test_a_line_in_feet_gets_velocities_that_are_round_in_feet(line_file):
    survey = moveout.open_survey(line_file, units="ft")
    state = scanned_state(Flow(survey))
    scan, migration = state.scan, state.migration
    chosen = np.array([scan.vmin, scan.vmax, scan.dv, migration.vmin, migration.vmax, migration.dv])
    assert chosen / 0.3048 / 5 == pytest.approx(np.rint(chosen / 0.3048 / 5))
