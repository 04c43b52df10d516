"""The gestures, and what they draw."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from moveout.project.store import Project
from moveout_app.theme import HOVER, IMPOSSIBLE, PICK, SELECTED
from support.gathers import EVENTS
from support.user import ALT, LEFT, RIGHT

SPECTRA = ("semblance", "svd", "bds")


def near(time, velocity):
    return pytest.approx(time, abs=0.009), pytest.approx(velocity, rel=0.015)


def on_disk(user):
    picks = Project(user.session.document.project.path).saved.picks
    return [(pick.time, pick.velocity) for pick in picks[user.session.cursor.cdp]]


def event_time(user, offset, time):
    """The time of the darkest pixel of the NMO pane near `time`."""
    frame = user.pane("nmo").frame
    column = user.around("nmo", offset, time, 25)[:, 22:29].sum(axis=(1, 2))
    rows = np.flatnonzero(column <= column.min() + 60)
    return time + (rows.mean() - 25) * (frame.bottom - frame.top) / frame.height


@pytest.mark.parametrize("pane", SPECTRA)
def test_a_click_near_a_peak_lands_on_it_and_shows_in_every_spectrum(user, pane):
    assert not any(user.sees(SELECTED, name, 2000, 0.8) for name in SPECTRA)
    user.click(pane, 2070, 0.82)
    assert user.picks == on_disk(user) == [near(0.8, 2000)]
    assert all(user.sees(SELECTED, name, 2000, 0.8) for name in SPECTRA)
    user.move_away()
    assert user.sees(SELECTED, "gather", 1000, np.hypot(0.8, 1000 / 2000), radius=2)


@pytest.mark.parametrize("way", ["alt", "switch"])
def test_a_pick_can_be_placed_freely(user, way):
    if way == "alt":
        user.click("semblance", 2100, 0.825, keys=ALT)
    else:
        user.press("S")
        user.click("semblance", 2100, 0.825)
    assert user.picks == [near(0.825, 2100)]


def test_spectra_are_bright_at_the_events_and_dark_between(user):
    for name in SPECTRA:
        for time, velocity in EVENTS:
            assert user.sees("#fde725", name, velocity, time, radius=3)
            assert user.around(name, velocity, time + 0.2, 3)[..., 1].mean() < 70


def test_the_nmo_gather_follows_a_drag_and_only_the_drop_is_stored(interpreter):
    before, steps = interpreter.picks, interpreter.session.document.history.count()
    assert event_time(interpreter, 900, 0.8) == pytest.approx(0.8, abs=0.008)
    interpreter.hold("bds", 2000, 0.8)
    interpreter.point("bds", 2150, 0.8)
    interpreter.point("bds", 2300, 0.8)
    undercorrected = np.sqrt(0.8**2 + (900 / 2000) ** 2 - (900 / 2300) ** 2)
    assert event_time(interpreter, 900, 0.8) == pytest.approx(undercorrected, abs=0.008)
    assert interpreter.sees(SELECTED, "semblance", 2300, 0.8)
    assert on_disk(interpreter) == before
    interpreter.release("bds", 2300, 0.8)
    assert on_disk(interpreter) == [before[0], near(0.8, 2300), before[2]]
    assert interpreter.session.document.history.count() == steps + 1


@pytest.mark.parametrize("keys", ["Esc", "Right"])
def test_an_interrupted_drag_changes_nothing(interpreter, keys):
    before = interpreter.session.state.picks
    interpreter.hold("semblance", 2000, 0.8)
    interpreter.point("semblance", 2300, 0.9)
    interpreter.press(keys)
    interpreter.point("semblance", 2350, 0.9)
    interpreter.release("semblance", 2350, 0.9)
    assert interpreter.session.state.picks == interpreter.session.stacking.editor.picks == before


def test_a_drag_stops_short_of_the_next_pick(interpreter):
    interpreter.drag("semblance", (2000, 0.8), (2100, 1.5))
    times = [time for time, _ in interpreter.picks]
    assert len(times) == 3
    assert times[1] == pytest.approx(times[2] - 0.004)


@pytest.mark.parametrize("way", ["right-click", "point and Delete", "select and Delete"])
def test_deleting_undoing_and_redoing(interpreter, way):
    before = interpreter.picks
    if way == "right-click":
        interpreter.click("svd", 2000, 0.8, RIGHT)
    elif way == "point and Delete":
        interpreter.point("svd", 2000, 0.8)
        interpreter.press("Del")
    else:
        interpreter.press("Down, Down, Del")
    assert interpreter.picks == on_disk(interpreter) == [before[0], before[2]]
    interpreter.press("Ctrl+Z")
    interpreter.move_away()
    assert interpreter.picks == on_disk(interpreter) == before
    assert interpreter.sees(PICK, "bds", 2000, 0.8)
    interpreter.press("Ctrl+Shift+Z")
    assert interpreter.picks == on_disk(interpreter) == [before[0], before[2]]


def test_a_right_click_on_nothing_deletes_nothing(interpreter):
    interpreter.click("semblance", 2000, 0.8)
    interpreter.click("semblance", 1500, 1.3, RIGHT)
    assert len(interpreter.picks) == 3


def test_undo_returns_to_the_cmp_that_it_changes(interpreter):
    interpreter.press("Right, Right, Ctrl+Z")
    assert interpreter.session.cursor.cdp == 106
    assert len(interpreter.picks) == 2


def test_hovering_draws_that_hyperbola_and_reads_out(user):
    arrival = np.hypot(1.0, 1100 / 1500)
    assert not user.sees(HOVER, "gather", 1100, arrival, radius=4)
    user.point("svd", 1500, 1.0)
    assert user.sees(HOVER, "gather", 1100, arrival, radius=4)
    user.point("svd", 2000, 0.8)
    words = user.window.status.readout.text().split()
    assert float(words[words.index("m/s") - 1]) == pytest.approx(2000, abs=15)
    assert float(words[words.index("Semblance") + 1]) > 0.7
    assert user.sees("#1668c7", "slice", 2000, float(words[words.index("Semblance") + 1]), 4)


def test_an_impossible_interval_is_flagged_in_spectrum_curve_and_table(interpreter):
    assert not interpreter.sees(IMPOSSIBLE, "semblance", 1750, 0.9)
    interpreter.click("semblance", 1500, 1.0, keys=ALT)
    interpreter.move_away()
    assert interpreter.sees(IMPOSSIBLE, "semblance", 1750, 0.9)
    red, green, _ = interpreter.around("dix", 1300, 0.84, 1)[1, 1]
    assert red > green + 30
    assert interpreter.pane("picks").table.model().index(2, 2).data() == "Impossible"


def start_typing(user, row, column):
    table = user.pane("picks").table
    place = table.visualRect(table.model().index(row, column)).center()
    QTest.mouseClick(table.viewport(), LEFT, pos=place)
    QTest.mouseDClick(table.viewport(), LEFT, pos=place)
    return next(entry for entry in table.findChildren(QLineEdit) if entry.isVisible())


def type_in_table(user, row, column, text):
    user.type_in(start_typing(user, row, column), text)


def test_the_table_moves_picks_in_the_unit_on_show(interpreter):
    interpreter.choose("display.unit", "Feet")
    type_in_table(interpreter, 1, 1, "7000")
    assert on_disk(interpreter)[1][1] == pytest.approx(2133.6)


@pytest.mark.parametrize("key", ["Tab", "Return"])
def test_a_pick_is_added_by_typing_its_time_and_then_its_velocity(interpreter, key):
    start_typing(interpreter, 3, 0)
    for keys in ("1, ., 0", key, "2, 2, 2, 2", "Return"):
        interpreter.press(keys)
    assert on_disk(interpreter)[2] == (1.0, 2222)
    assert len(interpreter.picks) == 4


def test_a_cell_being_typed_in_is_kept_when_the_cmp_changes(interpreter):
    start_typing(interpreter, 1, 1)
    interpreter.press("2, 1, 1, 1")
    interpreter.session.cursor.step(1)
    assert interpreter.picks == []
    assert interpreter.session.state.picks[106].picks[1].velocity == 2111


def test_focus_alone_selects_no_pick(interpreter):
    interpreter.pane("picks").table.setFocus()
    interpreter.press("Del")
    assert len(interpreter.picks) == 3


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [(1, "fast", "not a number"), (1, "-5", "velocity"), (1, "nan", "velocity"),
     (1, "1.6", "m/s"), (0, "800", "in seconds"), (0, "nan", "time")],
)  # fmt: skip
def test_the_table_refuses_nonsense(interpreter, column, text, cause):
    before = interpreter.picks
    type_in_table(interpreter, 1, column, text)
    assert interpreter.picks == before
    assert cause in interpreter.read(interpreter.pane("picks"))


def test_keys_typed_in_a_field_do_not_reach_the_picks(interpreter):
    interpreter.press("Down")
    field = interpreter.field("scan.vmax")
    field.setFocus()
    interpreter.press("Home, Del, Left, Backspace")
    assert len(interpreter.picks) == 3
    assert interpreter.session.cursor.cdp == 106


def test_the_wheel_zooms_every_pane_about_the_pointer_and_home_resets(user):
    user.wheel("gather", 600, 0.8, 4)
    user.wheel("svd", 2000, 0.8, 2, Qt.KeyboardModifier.ControlModifier)
    frames = [user.pane(name).frame for name in ("gather", "nmo", "bds", "dix")]
    assert {(frame.top, frame.bottom) for frame in frames} == {(frames[0].top, frames[0].bottom)}
    assert frames[0].bottom - frames[0].top < 0.8
    assert (frames[0].top + frames[0].bottom) / 2 == pytest.approx(0.8, abs=0.01)
    assert user.sees("#fde725", "bds", 2000, 0.8, radius=3)
    user.drag("semblance", (2200, 0.9), (2200, 0.7))
    assert user.pane("gather").frame.top > frames[0].top
    assert user.picks == []
    user.press("Home")
    assert (user.pane("bds").frame.top, user.pane("bds").frame.bottom) == (0, pytest.approx(1.6))


def test_axis_ticks_stay_over_their_values_when_a_pane_is_resized(user):
    pane = user.pane("semblance")
    for width in (1366, 1900, 1500):
        user.window.resize(width, 768)
        user.settle()
        image, row = pane.grab().toImage(), int(pane.origin.y()) - 2
        for velocity in (2000, 3000):
            column = round(pane.origin.x() + pane.frame.pixel_x(velocity))
            assert min(image.pixelColor(column + n, row).lightness() for n in (-1, 0, 1)) < 150


@pytest.mark.parametrize("widths", [(1900, 1366), (1366, 1900)])
@pytest.mark.parametrize("keys", [("Ctrl+3", "Ctrl+1"), ("Ctrl+W", None)])
def test_an_arrangement_keeps_its_proportions_in_another_window(user, line_file, widths, keys):
    def shares():
        found = [user.pane(name).width() for name in ("gather", "nmo", "semblance", "svd", "bds")]
        return np.divide(found, sum(found))

    user.window.resize(widths[0], 768)
    user.settle()
    before, (away, back) = shares(), keys
    user.press(away)
    user.window.resize(widths[1], 768)
    user.settle()
    if back:
        user.press(back)
    else:
        user.open(line_file)
    assert shares() == pytest.approx(before, abs=0.01)


def test_a_larger_window_widens_the_plots_and_not_the_side_panel(user):
    side, gather = user.pane("parameters").width(), user.pane("gather").width()
    for size in ((900, 560), (1366, 768), (1900, 1000)):
        user.window.resize(*size)
        user.settle()
    assert user.pane("parameters").width() <= side + 10
    assert user.pane("gather").width() > 1.2 * gather
