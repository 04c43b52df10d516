"""Horizons, their depths and wells, in the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import moveout
from moveout.data import Axis
from moveout.project.store import Project
from moveout.synthetic.field import FieldLine
from moveout.velocity.dix import dix_intervals
from moveout_app.theme import HORIZONS, WELL
from moveout_app.workspaces.horizons.view_model import HorizonsViewModel
from support.field import write
from support.horizons import Reflector, write_wells
from support.user import RIGHT

LINE = FieldLine(seed=63, shots=40, channels=48, station=50, time=Axis(0, 0.004, 401))
TARGET, UPPER = (Reflector.near(LINE, depth, 0.2) for depth in (1300, 650))
CDP, TIME = TARGET.seed()
SHIFT = Qt.KeyboardModifier.ShiftModifier

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def velocities(tmp_path_factory):
    return moveout.find_velocities(write(LINE, tmp_path_factory.mktemp("line") / "line.sgy"))


@pytest.fixture
def user(new_user, velocities, tmp_path):
    """With one horizon tracked, and the tool still in hand."""
    Project.create(tmp_path / "a.moveout", velocities._line.state, {"workspace": "Horizons"})
    user = new_user()
    user.open(tmp_path / "a.moveout")
    user.press("H")
    user.click("stack", CDP, TIME)
    return user


def horizon(user):
    return user.session.horizons.current


def depth(user):
    return HorizonsViewModel.of(user.session).current


def test_a_horizon_is_tracked_edited_named_undone_and_drawn_everywhere(user, tmp_path):
    tracked = horizon(user)
    assert tracked.times == pytest.approx(TARGET.times(tracked.cdps), abs=0.008)
    assert user.sees(HORIZONS[0], "depth section", CDP + 20, TARGET.depths([CDP + 20])[0])
    user.click("stack", *UPPER.seed())
    assert [each.name for each in user.session.state.horizons] == ["Horizon 1", "Horizon 2"]
    user.click("stack", 26, 0.02)
    assert "No event is near" in user.window.statusBar().currentMessage()
    assert len(user.session.state.horizons) == 2

    user.click("stack", CDP + 40, float(tracked.at(CDP + 40)), RIGHT)
    assert (horizon(user).name, horizon(user).cdps[-1]) == ("Horizon 1", CDP + 39)
    user.drag("stack", (CDP + 40, TIME), (CDP + 60, TIME + 0.1))
    assert horizon(user).at(CDP + 50) == pytest.approx(TIME + 0.05, abs=0.01)
    QTest.keyPress(user.window.windowHandle(), Qt.Key.Key_Shift, SHIFT)
    user.hold("stack", CDP - 30, float(tracked.at(CDP - 30)), keys=SHIFT)
    user.point("stack", CDP - 10, TIME)
    user.release("stack", CDP - 10, TIME)
    assert np.isnan(horizon(user).at([CDP - 31, CDP - 20, CDP - 9])).tolist() == [
        False,
        True,
        False,
    ]
    user.menu("Depth", "Rename the horizon…")
    user.type_in(user.dialog.findChild(QLineEdit), "Sand")
    user.activate()
    assert Project(tmp_path / "a.moveout").saved.horizons[0] == horizon(user)
    assert horizon(user).name == "Sand"
    for _ in range(4):
        user.press("Ctrl+Z")
    assert user.session.state.horizons[0] == tracked

    user.press("Esc")
    user.press("Ctrl+1")
    here, picks = float(tracked.at(user.session.cursor.cdp)), user.session.state.picks
    velocity = picks.velocity_at(user.session.cursor.cdp, np.array([here]))[0]
    assert user.sees(HORIZONS[0], "semblance", user.pane("semblance").frame.left, here)
    assert user.sees(HORIZONS[0], "gather", 1000, np.hypot(here, 1000 / velocity), tolerance=70)


def test_picks_along_the_horizon_and_dragged_layers_move_its_depth(user):
    user.press("Esc")
    true = LINE.earth.rms_velocity(LINE.midpoints(np.array([CDP])), np.array([TIME]))[0, 0]
    user.click("horizon scan", CDP, 1.02 * true)
    (pick,) = user.session.state.picks[CDP].manual
    assert (pick.time, pick.velocity) == pytest.approx((TIME, true), rel=0.01)
    user.click("horizon scan", CDP, pick.velocity, RIGHT)
    assert not user.session.state.picks[CDP].manual

    field = user.session.state.picks.field
    user.field("horizons.velocity").click()
    user.settle()
    assert horizon(user).boundary
    assert user.session.state.picks.field != field
    user.session.cursor.go_to(CDP)
    user.window.page.dock_area.show_pane("dix")
    user.settle()
    (layer,) = dix_intervals(user.pane("dix").layers)
    before, row = depth(user), int(np.searchsorted(horizon(user).cdps, CDP))
    user.drag("dix", (layer.velocity, TIME / 2), (1.15 * layer.velocity, TIME / 2))
    (pick,) = user.session.state.picks[CDP].manual
    assert pick.velocity == pytest.approx(1.15 * layer.velocity, rel=0.03)
    # Mean velocity, which gives depth, is at most the RMS velocity.
    assert 1.07 < depth(user).depth[row] / before.depth[row] < 1.18
    user.press("Ctrl+Z")
    assert np.array_equal(depth(user).depth, before.depth)


def test_a_well_is_refused_or_tied_and_the_export_is_the_commands(user, tmp_path):
    user.press("Esc")
    assert "anisotropy is not in the error bars" in user.read(user.pane("parameters"))
    shale = Reflector(LINE, TARGET.bed, 0.1)
    rows = shale.checkshots("Ash", CDP)
    user.menu("Depth", "Import wells…")
    user.choose_file(write_wells(tmp_path / "bad.csv", rows, "well,cdp,time_s,depth_ft"))
    assert "seem to be in metres" in user.dialog.text()
    user.answer("OK")
    assert not user.session.state.wells
    user.menu("Depth", "Import wells…")
    user.choose_file(write_wells(tmp_path / "wells.csv", rows))
    assert depth(user).depth[40:-40] == pytest.approx(
        shale.depths(horizon(user).cdps[40:-40]), 0.01
    )
    assert user.pane("misties").table.model().rows[-1][-1].startswith(("0.09", "0.10", "0.11"))
    assert "anisotropy" not in user.read(user.pane("parameters"))

    user.menu("Depth", "Export horizons and depths", "Horizons as CSV…")
    user.choose_file(tmp_path / "window.csv")
    moveout.track_horizon(tmp_path / "a.moveout").save(tmp_path / "command.csv")
    assert (tmp_path / "window.csv").read_text() == (tmp_path / "command.csv").read_text()
    user.menu("Depth", "Take δ from the wells")
    assert user.session.state.tomography.delta.mean == pytest.approx(0.1, abs=0.02)

    user.session.cursor.go_to(CDP + 2)
    user.press("Ctrl+1")
    user.move_away()
    rms = LINE.earth.rms_velocity(LINE.midpoints(np.array([CDP])), np.array([0.9]))[0, 0]
    assert user.sees(WELL, "semblance", rms / np.sqrt(1.2), 0.9, radius=3, tolerance=70)


def test_realisations_are_animated_and_a_high_has_its_odds(user):
    user.press("Esc")
    model, mean = HorizonsViewModel.of(user.session), depth(user)
    crest = max(model.view.highs["Horizon 1"], key=lambda high: high.relief)
    user.click("relief", crest.cdp, float(mean.depth.mean()))
    assert f"Relief {crest.relief:.1f} ± " in user.pane("relief").caption()
    still = user.pixels("depth section")
    user.press("R")
    user.wait(lambda: (model.section.value[0] or 0) >= 2)
    assert user.pane("depth section").caption().startswith("Realisation")
    assert not np.array_equal(user.pixels("depth section")[:-40], still[:-40])
    user.press("R")
    assert np.array_equal(user.pixels("depth section"), still)
