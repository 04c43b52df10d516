"""The Prepare workspace, and the steps that a new project chooses."""

from dataclasses import replace

import numpy as np
import pytest
import segyio
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import moveout
from moveout.cli.main import run
from moveout.preprocess import Demultiple, Kill, Statics
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.decon import Decon
from moveout.preprocess.fk import Fk
from moveout.preprocess.ground_roll import GroundRoll
from moveout.synthetic.field import FieldLine
from moveout_app.workspaces.prepare.view_model import PrepareViewModel
from support.field import write
from support.gathers import TIME
from support.user import LEFT

LINE = FieldLine(36, shots=24, channels=48, time=TIME, statics=0.006, hills=20, ground_roll=5)


@pytest.fixture
def land(new_user, tmp_path):
    user = new_user()
    user.open(write(LINE, tmp_path / "land.sgy"))
    user.wait(lambda: steps(user).find(Statics))
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "land.moveout")
    user.press("Ctrl+0")
    return user


def steps(user):
    return user.session.state.preprocessing


def click_step(user, label, tick=False):
    rows = user.field("preprocessing.steps")
    (item,) = (rows.item(n) for n in range(rows.count()) if rows.item(n).text() == label)
    box = rows.visualItemRect(item)
    place = QPoint(box.left() + 9, box.center().y()) if tick else box.center()
    QTest.mouseClick(rows.viewport(), LEFT, pos=place)
    user.settle()


def shown(user):
    return [each.samples for each in PrepareViewModel.of(user.session).gathers.value.panels]


def test_a_new_project_says_what_it_chose_and_that_can_be_undone(land):
    said = land.read(land.window)
    assert all(words in said for words in ("Ground roll at", "Elevation statics", "Residual"))
    chosen, spectrum = steps(land), land.pixels("semblance")
    land.press("Ctrl+Z")
    assert not steps(land).find(Statics)
    assert (land.pixels("semblance") != spectrum).any()
    land.press("Ctrl+Shift+Z")
    assert steps(land) == chosen


def test_before_is_after_plus_what_was_removed(land):
    land.session.document.set_steps("only", steps(land).without(*steps(land).kinds[-3:]))
    click_step(land, "Ground roll")
    before, after, removed = shown(land)
    assert removed.std() > after.std()
    np.testing.assert_allclose(after + removed, before, atol=1e-4 * np.abs(before).max())


def test_every_sort_can_be_stepped_through(land):
    model, seen = PrepareViewModel.of(land.session), {}
    for sort in ("Shot", "Receiver", "CMP", "Offset"):
        land.choose("prepare.sort", sort)
        first = model.gathers.value.traces
        land.press(".")
        seen[sort] = model.gathers.value.traces
        assert not set(first) & set(seen[sort])
    keys = *LINE.stations, LINE.cdps, np.abs(LINE.offsets)
    spans = [np.ptp(key[rows]) for key, rows in zip(keys, seen.values(), strict=True)]
    assert spans == [0, 0, 0, 3 * LINE.station]  # A CMP has every fourth offset.


def test_a_step_is_switched_off_and_moved_and_the_project_keeps_that(land, tmp_path):
    spectrum, cone = land.pixels("semblance"), steps(land).find(GroundRoll)
    click_step(land, "Ground roll", tick=True)
    assert (steps(land).running(GroundRoll), steps(land).find(GroundRoll)) == (None, cone)
    assert (land.pixels("semblance") != spectrum).any()
    click_step(land, "Deconvolution", tick=True)
    place = [type(step) for step in steps(land).steps].index(Decon)
    land.field("prepare.earlier").click()
    assert type(steps(land).steps[place - 1]) is Decon
    land.type_in(land.field("steps.decon.gap"), "24")
    assert steps(land).running(Decon).gap == 0.024
    kept = steps(land)
    land.press("Ctrl+W")
    land.open(tmp_path / "land.moveout")
    assert steps(land) == kept


def test_corners_and_edges_are_dragged_each_as_one_undo_step(land):
    click_step(land, "Ground roll")
    start, cone = steps(land), steps(land).find(GroundRoll)
    land.drag("gather before", (600, 600 / cone.fastest), (600, 0.4))
    assert steps(land).find(GroundRoll).fastest == pytest.approx(1500, rel=0.03)
    band = PrepareViewModel.of(land.session).shown(Bandpass)
    land.drag("amplitude", (band.low, -20), (band.low + 8, -20))
    assert steps(land).running(Bandpass).low == pytest.approx(band.low + 8, abs=1.5)
    land.drag("fk", (0.015, 0.015 * 1200), (0.015, 30))
    assert steps(land).running(Fk).keep == pytest.approx(2000, rel=0.08)
    for _ in range(3):
        land.press("Ctrl+Z")
    assert steps(land) == start


def test_the_radon_cut_is_dragged(interpreter):
    interpreter.press("Ctrl+0")
    click_step(interpreter, "Radon demultiple", tick=True)
    step = steps(interpreter).running(Demultiple)
    assert step.picks == interpreter.session.state.picks
    interpreter.drag("radon", (step.cut, 1.3), (2 * step.cut, 1.3))
    assert steps(interpreter).running(Demultiple).cut == pytest.approx(2 * step.cut, rel=0.1)


def test_the_demultiple_asks_for_picks(user):
    user.press("Ctrl+0")
    click_step(user, "Radon demultiple", tick=True)
    assert "Make or import some picks first" in user.read()
    assert not steps(user).find(Demultiple)


def test_bad_traces_are_only_proposed_until_they_are_killed(new_user, tmp_path):
    line, user = replace(LINE, ground_roll=0, bad_traces=0.01), new_user()
    user.open(write(line, tmp_path / "bad.sgy"))
    user.wait(lambda: steps(user).find(Kill))
    user.press("Ctrl+Z")
    user.menu("Prepare", "Find bad traces")
    assert not steps(user).find(Kill)
    user.answer("Kill them", user.window)
    assert set() < steps(user).find(Kill).traces <= set(line.bad.tolist())


def test_statics_and_traces_are_the_same_from_the_window_the_command_line_and_python(
    land, tmp_path
):
    line = tmp_path / "land.sgy"
    for item, name in ("Export statics…", "w.csv"), ("Export prepared traces…", "w.sgy"):
        land.menu("Prepare", item)
        land.choose_file(tmp_path / name)
    moveout.find_statics(line).save(tmp_path / "p.csv")
    for words in ("statics", line, "c.csv"), ("prepare", line.with_suffix(".moveout"), "c.sgy"):
        assert run([words[0], str(words[1]), "-o", str(tmp_path / words[2])], pytest.fail) == 0
    assert len({(tmp_path / f"{name}.csv").read_text() for name in "wcp"}) == 1
    python = moveout.prepare_traces(line.with_suffix(".moveout")).samples
    for name in ("w.sgy", "c.sgy"):
        with segyio.open(tmp_path / name, ignore_geometry=True) as file:
            np.testing.assert_array_equal(file.trace.raw[:], python)


def test_a_table_of_statics_is_imported(land, tmp_path):
    table = tmp_path / "t.csv"
    rows = [f"receiver,{30 * n},4" for n in np.unique(LINE.stations[1])]
    table.write_text("\n".join(["kind,x_m,delay_ms", *rows]))
    land.menu("Prepare", "Import statics…")
    land.choose_file(table)
    assert set(steps(land).running(Statics).table.column("elevation")) == {0.004}


def test_the_welcome_page_opens_the_marine_demo_which_gets_no_statics(new_user):
    user = new_user()
    user.answer("Marine demo: multiples", user.window)
    user.wait(lambda: user.window.page and steps(user).summary)
    assert steps(user).summary == ["first breaks muted"]
