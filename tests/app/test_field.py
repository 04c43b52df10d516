"""The inverted field in the window."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from moveout.project.store import Project
from moveout_app.theme import MULTIPLE, RIVAL
from support import gathers
from support.user import ALT, LEFT

TIME = np.array([0.8])


def line_of(path, events):
    samples, headers = gathers.line()
    made = [gathers.hyperbolic(events, seed=seed).samples for seed in range(11)]
    return gathers.write_traces(path, np.reshape(made, samples.shape), headers)


def test_one_button_gives_a_field_a_stack_and_a_report(new_user, line_file):
    user = new_user()
    user.open(line_file)
    user.press("Ctrl+Shift+A")
    assert user.session.state.picks.is_inverted
    assert user.pane("stack").panel.value_at(106, 0.8) > 0.8
    assert user.session.document.project.path.with_name("report.pdf").read_bytes()[:4] == b"%PDF"
    assert "velocities" in user.window.page.notices.bars


def test_an_edit_and_the_field_solved_for_it_are_one_undo_step_and_are_saved(user):
    user.press("Shift+A")
    before = user.session.state
    user.drag("semblance", (2000, 0.8), (2120, 0.8))
    after = user.session.state
    (pick,) = after.picks[106].manual
    assert after.picks.field.rms(106, np.array([pick.time])) == pytest.approx(pick.velocity, 0.002)
    assert after.picks.velocity_at(107, TIME) > before.picks.velocity_at(107, TIME) + 50
    assert Project(user.session.document.project.path).saved == after
    user.press("Ctrl+Z")
    assert user.session.state == before
    user.press("Ctrl+Shift+Z")
    assert user.session.state == after


def test_a_drag_that_starts_before_the_field_is_solved_is_not_ended_by_it(user):
    user.press("Shift+A")
    editor = user.session.stacking.editor
    editor.add(gathers.Pick(1.0, 2230))
    editor.start_drag(editor.function.picks[0])
    user.settle()
    assert editor.dragging
    assert editor.stored.unsolved
    editor.cancel_drag()
    user.settle()
    assert not editor.stored.unsolved


def test_plain_interpolation_has_nothing_but_the_picks(user):
    user.press("Shift+A")
    user.menu("Picks", "Interpolate the picks plainly")
    user.click("semblance", 2300, 1.0, keys=ALT)
    picks = user.session.state.picks
    assert not picks.is_inverted
    assert picks.velocity_at(106, np.array([1.6])) == picks[106].velocities[-1]


def test_a_rival_is_drawn_and_listed_and_one_click_takes_it(new_user, tmp_path):
    slow, fast = (
        [(0.3 + t, 1700 + rise * t) for t in np.arange(0, 1.2, 0.13)] for rise in (300, 900)
    )
    user, late = new_user(), np.array([1.2])
    user.open(line_of(tmp_path / "two.sgy", slow + fast[2:]))
    user.press("Shift+A, Ctrl+3, N")
    assert user.session.state.picks.velocity_at(106, late) > 2400
    assert user.sees(RIVAL, "semblance", 1970, 1.2, radius=12)
    QTest.mouseClick(user.pane("qc").take, LEFT)
    user.settle()
    assert user.session.state.picks.velocity_at(106, late) == pytest.approx(1970, rel=0.025)
    assert user.pane("qc").table.model().rows == []


def test_predicted_multiples_are_drawn_where_they_are(new_user, tmp_path):
    user = new_user()
    user.open(line_of(tmp_path / "sea.sgy", [(0.4, 1500), (0.65, 1800), (1.0, 2200), (0.8, 1500)]))
    user.press("Shift+A")
    peg_leg = np.sqrt((1800**2 * 0.65 + 1500**2 * 0.4) / 1.05)
    assert user.sees(MULTIPLE, "semblance", peg_leg, 1.05, radius=12)


def test_the_most_doubtful_place_is_in_the_gap_and_the_error_pane_shows_it(new_user, tmp_path):
    user = new_user()
    events = [(time, 1500 + 700 * time) for time in (0.3, 0.42, 0.54, 1.3, 1.42)]
    user.open(line_of(tmp_path / "gap.sgy", events))
    user.press("Shift+A")
    user.press("D")
    assert 0.7 < user.session.stacking.markers.time < 1.1
    user.press("Ctrl+3, V")
    user.choose("display.field", "Standard error")
    in_gap, on_event = (user.pane("stack").values_at(106, time)[-1] for time in (0.9, 1.3))
    assert float(in_gap.removesuffix(" %")) > 2 * float(on_event.removesuffix(" %"))
