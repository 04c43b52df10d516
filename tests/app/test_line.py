"""Working along the line: automatic picks, pick sets, trace edits, the stack, QC and exports."""

import threading

import numpy as np
import pytest
import segyio
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from moveout.data import Axis
from moveout.project.store import Project
from moveout.velocity.stack import stack_cmps
from moveout.workflows.stack import stack_recipe
from moveout_app.document import live_stack, velocity_analysis
from moveout_app.theme import BEFORE, GUIDE, IMPOSSIBLE, MUTE, SELECTED
from support import gathers
from support.gathers import EVENTS, line_events
from support.user import ALT, LEFT, RIGHT


def near(events):
    return [(pytest.approx(t, abs=0.009), pytest.approx(v, rel=0.015)) for t, v in events]


def is_stored(user):
    return Project(user.session.document.project.path).saved == user.session.state


def test_the_line_is_picked_in_one_undo_step_around_a_manual_pick(user):
    user.click("semblance", 2040, 0.81, keys=ALT)
    (manual,) = user.session.stacking.editor.function
    user.press("Shift+A")
    picks = user.session.state.picks
    assert picks.cdps == tuple(range(101, 112))
    assert list(picks[106].manual) == [manual]
    assert [(p.time, p.velocity) for p in picks[110]] == near(line_events(110))
    assert is_stored(user)
    user.press("Ctrl+Z")
    assert user.session.state.picks.count == 1


def test_a_dragged_automatic_pick_becomes_manual_and_every_pick_shows_its_error(user):
    user.press("A")
    user.drag("semblance", (2000, 0.8), (2080, 0.8))
    assert [pick.automatic for pick in user.session.stacking.editor.function] == [True, False, True]
    model = user.pane("picks").table.model()
    assert all("±" in model.index(row, column).data() for row in range(3) for column in (1, 2))


def test_a_pick_made_while_the_line_is_being_picked_survives(user, monkeypatch):
    gate, pick = threading.Event(), velocity_analysis.invert_line
    monkeypatch.setattr(velocity_analysis, "invert_line", lambda *a: gate.wait(60) and pick(*a))
    user.press("Shift+A", settle=False)
    user.session.stacking.editor.add(gathers.Pick(0.6, 1777))
    gate.set()
    user.settle()
    assert list(user.session.stacking.editor.function.manual) == [gathers.Pick(0.6, 1777)]
    assert user.session.state.picks.unsolved == []
    assert len(user.session.state.picks.cdps) == 11


def test_the_grid_is_walked_and_a_neighbour_is_drawn_and_copied(interpreter):
    copied = interpreter.picks
    interpreter.type_in(interpreter.field("picking.every"), "4")
    interpreter.press("PgDown")
    assert interpreter.session.cursor.cdp == 109
    interpreter.click("semblance", 3000, 1.5, keys=ALT)
    interpreter.move_away()
    assert interpreter.sees(BEFORE, "svd", 2200, 1.0, radius=30, tolerance=70)
    interpreter.press("C")
    assert interpreter.picks == copied


def test_sets_are_named_compared_and_swapped(interpreter):
    first = interpreter.picks
    interpreter.menu("Picks", "New pick set…")
    interpreter.type_in(interpreter.dialog.findChild(QLineEdit), "Stacking")
    assert "already" in interpreter.read()
    interpreter.type_in(interpreter.dialog.findChild(QLineEdit), "<b>Fast & loose")
    interpreter.activate()
    interpreter.click("semblance", 3000, 1.0, keys=ALT)
    interpreter.menu("Picks", "Guide", "Stacking")
    assert interpreter.sees(GUIDE, "bds", 2200, 1.0, radius=30, tolerance=70)
    interpreter.press("Ctrl+3")
    interpreter.answer("Velocity", interpreter.window.page.tool_bar)
    interpreter.choose("display.field", "RMS against guide")
    interpreter.point("velocity", 104, 1.4)
    assert float(interpreter.window.status.readout.text().split()[-2]) == pytest.approx(25, abs=1.5)
    interpreter.press("G")
    assert (interpreter.picks, interpreter.session.state.sets.guide) == (first, "<b>Fast & loose")
    assert is_stored(interpreter)


def test_a_mute_is_picked_dragged_and_honoured_along_the_line(user):
    user.press("M")
    user.click("gather", 100, 0.3)
    user.click("gather", 1100, 0.95)
    user.drag("gather", (100, 0.3), (100, 0.62))
    assert user.sees(MUTE, "gather", 100, 0.62)
    user.press("Right")
    assert not user.sees("#fde725", "semblance", 1620, 0.4)
    assert user.sees("#fde725", "semblance", 2020, 0.8)
    assert is_stored(user)
    user.press("Ctrl+Z, Ctrl+Z, Ctrl+Z")
    assert user.sees("#fde725", "semblance", 1600, 0.4)


def test_a_trace_is_killed_and_revived(interpreter):
    interpreter.press("K")
    interpreter.click("gather", 600, 0.2)
    interpreter.move_away()
    assert interpreter.sees(IMPOSSIBLE, "gather", 600, 0.2, radius=2)
    assert not interpreter.pane("nmo").panel.samples[11].any()
    interpreter.click("gather", 600, 1.0)
    assert interpreter.pane("nmo").panel.samples[11].any()


def test_applied_nmo_is_removed_with_a_file_whose_unit_is_asked_for(new_user, tmp_path):
    flat = gathers.hyperbolic([(t, np.inf) for t, _ in EVENTS])
    user = new_user()
    user.open(
        gathers.write_traces(
            tmp_path / "flat.sgy", flat.samples, {"offset": flat.offsets}, system=0
        )
    )
    (tmp_path / "v.par").write_text("tnmo=0.4,0.8,1.2\nvnmo=5249,6562,7874\n")
    user.menu("Traces", "Remove applied NMO", "With velocities from a file…")
    user.answer("Metres")
    user.choose_file(tmp_path / "v.par")
    user.choose("pick_units", "ft/s")
    user.answer("Import")
    user.press("A")
    assert user.picks == near(EVENTS)


def test_only_the_cmps_that_an_edit_reaches_are_stacked_again(user, monkeypatch):
    user.press("Shift+A")
    user.menu("Picks", "Interpolate the picks plainly")
    user.press("Ctrl+3")
    assert user.around("stack", 106.3, 0.8, 0).max() < 40
    stacked = []
    monkeypatch.setattr(
        live_stack,
        "stack_cmps",
        lambda recipe, cdps: stacked.extend(cdps) or stack_cmps(recipe, cdps),
    )
    user.drag("semblance", (2000, 0.8), (2600, 0.8))
    assert stacked == [106]
    assert user.around("stack", 106.15, 0.8, 0).max() > 70
    whole = stack_cmps(stack_recipe(user.session.line), user.session.survey.cdps)
    assert np.array_equal(user.session.stack.panel.samples, whole)
    user.click("stack", 109, 1.0)
    assert user.session.cursor.cdp == 109


def test_the_field_tints_the_stack(interpreter):
    interpreter.press("Ctrl+3")
    interpreter.press("V")
    (shallow,), (deep,) = (interpreter.around("stack", 103, time, 0)[0] for time in (0.25, 1.45))
    assert shallow[2] > shallow[0] + 60
    assert deep[0] > deep[2] + 60


def test_trial_stacks_can_be_picked_on(user):
    user.press("Ctrl+2")
    user.click("constant", 2060, 0.81)
    ((time, coarse),) = user.picks
    assert (time, coarse) == (pytest.approx(0.8, abs=0.009), pytest.approx(2000, abs=105))
    user.click("percent", 96.3, 0.8)
    assert user.picks == [(pytest.approx(0.8, abs=0.009), pytest.approx(0.96 * coarse, abs=0.1))]


def test_picking_eta_flattens_long_offsets(new_user, tmp_path):
    gather = gathers.hyperbolic([(1.2, 2200, 0.2)], np.arange(50.0, 3001, 50), Axis(0, 0.004, 601))
    user = new_user()
    user.open(
        gathers.write_traces(tmp_path / "vti.sgy", gather.samples, {"offset": gather.offsets})
    )
    user.click("semblance", 2400, 1.2, keys=ALT)
    user.answer("η", user.window.page.tool_bar)
    assert user.pane("nmo").panel.samples[:, 300].mean() < 0.6
    user.click("eta", 2250, 0.15)
    (pick,) = user.session.stacking.editor.function
    assert (pick.velocity, pick.eta) == (
        pytest.approx(2200, rel=0.01),
        pytest.approx(0.2, abs=0.03),
    )
    assert user.pane("nmo").panel.samples[:, 300].mean() > 0.85
    assert user.pane("semblance").panel.value_at(pick.velocity, 1.2) > 0.8
    user.click("eta", 2250, 0.3, RIGHT)
    assert not user.session.stacking.editor.function.has_eta


def test_a_qc_row_leads_to_its_pick_and_goes_once_that_is_mended(user):
    user.press("Shift+A")
    user.click("semblance", 1500, 1.0, keys=ALT)
    user.press("Left, Left, Ctrl+3")
    table = user.pane("qc").table
    assert [table.model().index(0, column).data() for column in (0, 2)] == ["106", "Two answers"]
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 3)).center()
    )
    user.settle()
    assert user.sees(SELECTED, "semblance", 1500, 1.0)
    user.press("Del")
    assert table.model().rowCount() == 0


def test_sections_and_panes_are_exported(interpreter, tmp_path):
    interpreter.press("Ctrl+3")
    interpreter.menu("File", "Export SEG-Y", "Stack…")
    interpreter.choose_file(tmp_path / "stack.sgy")
    with segyio.open(tmp_path / "stack.sgy", ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], interpreter.session.stack.panel.samples)
    for name in ("pane.png", "pane.pdf"):
        interpreter.menu("File", "Export a pane as PNG or PDF", "Semblance…")
        interpreter.choose_file(tmp_path / name)
    assert (tmp_path / "pane.pdf").read_bytes().startswith(b"%PDF")
    image = QImage(str(tmp_path / "pane.png"))
    axis = [image.pixelColor(x, y).lightness() for x in range(60, 130) for y in range(300, 900, 3)]
    assert np.median(axis) == 255
    assert min(axis) < 130


def test_each_workspace_keeps_its_own_panes(interpreter):
    interpreter.press("Ctrl+3")
    interpreter.menu("View", "Panes", "Gather")
    interpreter.press("Ctrl+2")
    assert not interpreter.pane("gather").isVisible()
    interpreter.press("Ctrl+3")
    assert interpreter.pane("gather").isVisible()
