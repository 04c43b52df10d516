"""From a folder of shots to a line, in the window."""

import shutil

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

import moveout
from moveout.data import Axis
from moveout.data.shots import ShotFault
from moveout.display.geometry import map_origin
from moveout.synthetic.shallow import PlantedFault, ShallowLine
from moveout.workflows.demo_shots import ShotFolder
from moveout_app.theme import IMPOSSIBLE
from moveout_app.workspaces.geometry.view_model import GeometryViewModel
from support.shot_folders import rolling, write_shots
from support.user import LEFT, PLAIN

FAULTS = PlantedFault(5, ShotFault.STATION, 3), PlantedFault(11, ShotFault.REVERSED)
LINE = ShallowLine(seed=3, shots=20, channels=32, time=Axis(0, 0.00025, 320), faults=FAULTS)


@pytest.fixture
def folder(tmp_path):
    ShotFolder(LINE).save(tmp_path / "shots")
    return tmp_path / "shots"


@pytest.fixture
def surveyor(new_user, folder):
    user = new_user()
    drop(user, [folder])
    assert "20 shots: 640 traces" in user.read()
    user.answer("Open")
    return user


def drop(user, paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    user.settle()


def on_map(user, place):
    plan = GeometryViewModel.of(user.session).plan
    at = place - map_origin(plan, user.session.unit)[0]
    return at.real, at.imag


def test_faults_are_flagged_mended_and_exported_as_the_command_does(surveyor, folder, tmp_path):
    user, model = surveyor, GeometryViewModel.of(surveyor.session)
    assert "in 2 shots" in user.read(user.window.page.notices)
    assert user.sees(IMPOSSIBLE, "map", *on_map(user, model.plan.sources[11]))
    user.press("F")
    assert model.shot == 5
    user.answer("Mend all", user.window.page.notices)
    assert not model.flags
    assert model.plan.sources[5] == pytest.approx(LINE.places[LINE.true_source_stations[5] - 101])

    user.menu("Prepare", "Export the shots as one SEG-Y…")
    user.choose_file(tmp_path / "window.sgy")
    user.answer("OK")
    tables = {end: folder / f"{end}.csv" for end in ("sources", "receivers")}
    with pytest.warns(UserWarning, match="numbered by midpoint"):
        moveout.assign_geometry(folder, mend=True, **tables).save(tmp_path / "command.sgy")
    written = [(tmp_path / f"{name}.sgy").read_bytes()[3200:] for name in ("window", "command")]
    assert written[0] == written[1]

    user.press("Ctrl+Z")  # The steps, which were chosen again.
    user.press("Ctrl+Z")
    assert [flag.shot for flag in model.flags] == [5, 11]


def test_a_click_on_the_map_goes_to_that_cmp(surveyor):
    plan = GeometryViewModel.of(surveyor.session).plan
    surveyor.click("map", *on_map(surveyor, plan.cmps[30]))
    assert surveyor.session.cursor.cdp == plan.cdps[30]


def test_the_line_is_redrawn_by_a_drag_and_no_pick_is_lost(surveyor):
    user, model = surveyor, GeometryViewModel.of(surveyor.session)
    user.press("Ctrl+1")
    user.click("semblance", 800, 0.04)
    user.menu("Prepare", "Redraw the line")
    before = model.plan.line.points
    user.drag("map", on_map(user, before[0]), on_map(user, before[0] + 1.5j))
    assert model.plan.line.points[0] == pytest.approx(before[0] + 1.5j, abs=0.15)
    assert user.session.state.count == 1
    user.press("Ctrl+Z")
    assert np.array_equal(model.plan.line.points, before)


def test_a_project_keeps_its_mends_when_its_folder_is_moved(surveyor, new_user, folder, tmp_path):
    surveyor.answer("Mend all", surveyor.window.page.notices)
    surveyor.press("Ctrl+S")
    surveyor.choose_file(folder / "line.moveout")
    geometry = surveyor.session.survey.options.geometry
    samples = surveyor.session.survey.gather(40).samples
    surveyor.window.close()
    moved = shutil.move(folder, tmp_path / "elsewhere")
    for table in moved.glob("*.csv"):
        table.unlink()
    user = new_user()
    user.open(moved / "line.moveout")
    assert len(geometry.edits) == 2
    assert user.session.survey.options.geometry == geometry
    assert np.array_equal(user.session.survey.gather(40).samples, samples)


def test_a_bad_file_is_named_and_a_spread_is_typed_in(new_user, tmp_path):
    folder = write_shots(tmp_path / "shots", rolling(), None)
    (folder / "11.dat").write_bytes((folder / "11.dat").read_bytes()[:40])
    user = new_user()
    drop(user, sorted(folder.iterdir()))
    assert "11.dat will be left out" in user.read()
    user.choose("origin", "A regular spread")
    user.choose("spread", "Rolling")
    for name, text in ("receiver_interval", "2"), ("source_interval", "4"), ("first_receiver", "2"):
        user.dialog.findChild(QWidget, name).setText(text)
    user.settle()
    user.answer("Open")
    index = user.session.survey.index
    assert (len(index.traces), index.longest) == (60, 12)

    user.menu("Prepare", "Assign geometry…")
    user.dialog.findChild(QWidget, "first_receiver").setText("6")
    user.settle()
    user.answer("OK")
    assert user.session.survey.index.longest == 16
