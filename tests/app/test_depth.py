"""The Depth workspace."""

import shutil

import numpy as np
import pytest
import segyio
from PySide6.QtWidgets import QLineEdit

from moveout.data import Thomsen
from moveout.project.store import Project
from moveout.runtime.cache import DiskCache
from moveout.workflows.depth_gathers import depth_gathers
from moveout_app.theme import HOVER, PICK, SELECTED
from moveout_app.workspaces.depth import view_model
from moveout_app.workspaces.depth.gathers import GatherViewModel
from moveout_app.workspaces.depth.points import PointEditor
from moveout_app.workspaces.depth.view_model import DepthViewModel
from support.earths import VTI, imaged_depths, write_short_line
from support.user import RIGHT

FLAT = 1.151
"""The time of the reflector at 1200 m."""


@pytest.fixture(scope="module")
def vti_line(tmp_path_factory):
    return write_short_line(VTI, tmp_path_factory.mktemp("vti") / "vti.sgy")


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="module")
def picked():
    return []


@pytest.fixture
def depth_user(new_user, vti_line, cache, picked, monkeypatch):
    """Has picked the line and stacked it. The tests share the picks, and the cached stack."""
    monkeypatch.setattr(DiskCache, "of_user", lambda: DiskCache(cache))
    user = new_user()
    user.open(vti_line)
    if picked:
        user.session.document.edit("pick", user.session.state.with_picks(*picked))
    else:
        user.press("Shift+A")
        picked.append(user.session.state.picks)
    user.press("Ctrl+T")
    return user


def imaged(user, vti):
    image = DepthViewModel.of(user.session).images[vti].value
    return imaged_depths(image.samples[[70]], image.time.values, [1260])[0]


def test_points_are_added_lassoed_deleted_and_undone(depth_user):
    user, found = depth_user, depth_user.session.state.points
    on_flat = [point for point in found if abs(point.time - FLAT) < 0.01]
    first = on_flat[5]
    assert user.sees(PICK, "coherence", first.cdp, first.time, 2)
    user.click("coherence", first.cdp, first.time, RIGHT)
    assert set(found) - set(user.session.state.points) == {first}
    user.click("coherence", first.cdp, first.time + 0.012)
    user.move_away()
    assert first._replace(automatic=False) in user.session.state.points
    assert user.sees(HOVER, "coherence", first.cdp, first.time, 2)
    corners = [(60.5, 1.09), (120.5, 1.09), (120.5, 1.21), (60.5, 1.21)]
    user.hold("coherence", *corners[0])
    for corner in corners[1:]:
        user.point("coherence", *corner)
    user.release("coherence", *corners[-1])
    inside = {point for point in on_flat if 60 < point.cdp <= 120}
    assert PointEditor.of(user.session).selected == inside
    assert user.sees(SELECTED, "coherence", *max(inside)[:2], 2)
    user.press("Del")
    edited = user.session.state.points
    assert len(edited) == len(found) - len(inside)
    assert Project(user.session.document.project.path).saved.points == edited

    user.type_in(user.field("crs.smoothing"), "2")
    assert "Outdated" in user.pane("coherence").outdated()
    user.press("Ctrl+T")
    again = user.session.state.points
    assert again != edited
    assert [(n.cdp, n.automatic) for n in again] == [(n.cdp, n.automatic) for n in edited]
    user.menu("Depth", "Find points")
    assert [n.cdp for n in user.session.state.points if not n.automatic] == [first.cdp]
    for _ in range(6):
        user.press("Ctrl+Z")
    assert user.session.state.points == found


def test_models_are_built_kept_compared_exported_and_reopened(depth_user, tmp_path):
    user = depth_user
    user.press("Ctrl+M")
    assert imaged(user, False) == pytest.approx(1200 * np.sqrt(1.2), rel=0.02)
    assert "isotropic" in user.pane("vti").placeholder_text()
    user.menu("Depth", "Keep the model as…")
    user.dialog.findChild(QLineEdit).setText("Plain")
    user.answer("OK")
    user.type_in(user.field("tomography.epsilon"), "0.2")
    (table := tmp_path / "well.csv").write_text("depth_m,delta\n0,0.1\n2000,0.1\n")
    user.menu("Depth", "Load δ…")
    user.choose_file(table)
    assert "Ctrl+M builds again" in user.pane("model").caption()
    user.press("Ctrl+M")
    assert imaged(user, True) == pytest.approx(1200, rel=0.02)
    assert imaged(user, False) == pytest.approx(1200 * np.sqrt(1.2), rel=0.02)
    assert user.sees("#101418", "model", 100, 1200, 5)
    assert user.around("vti", 100, 1200, 2).min() < 80

    choice = user.pane("model").choice
    difference = 100 * (2200 / (1800 * np.sqrt(1.2) + 400) - 1)
    for name, expected in (("Difference", difference), ("δ", 0.1), ("Velocity", 2200)):
        choice.setCurrentText(name)
        choice.activated.emit(choice.currentIndex())
        user.point("model", 80, 800)
        value = user.window.status.readout.text().split("    ")[-1].split()[0].replace("−", "-")
        assert float(value) == pytest.approx(expected, rel=0.1)
    user.point("model", 80, 2200)
    assert "no rays here" in user.window.status.readout.text()

    user.press("Ctrl+Shift+C")
    user.choose("comparison.first", "Model: Plain")
    user.choose("comparison.second", "Model: Latest")
    user.choose("comparison.section", "Velocity")
    user.press("Ctrl+K")
    user.point("side difference", 80, 800)
    value = user.window.status.readout.text().split()[-2].replace("−", "-")
    assert float(value) == pytest.approx(1800 * (1 - np.sqrt(1.2)), rel=0.1)
    user.window.page.dock_area.switch_to("Depth")

    user.menu("Depth", "Export the VTI image…")
    user.choose_file(tmp_path / "image.sgy")
    with segyio.open(tmp_path / "image.sgy", ignore_geometry=True) as file:
        assert file.trace.raw[:] == pytest.approx(
            DepthViewModel.of(user.session).images[True].value.samples, abs=1e-5
        )
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "depth.moveout")
    user.press("Ctrl+W")
    user.open(tmp_path / "depth.moveout")
    assert list(user.session.state.models) == ["Plain", "Latest"]
    assert imaged(user, True) == pytest.approx(1200, rel=0.02)
    user.menu("Depth", "Delete the model")
    assert imaged(user, False) > 1280
    assert list(Project(tmp_path / "depth.moveout").saved.models) == ["Plain"]


def test_the_gather_of_this_cmp_says_whether_the_model_is_right(depth_user):
    user = depth_user
    for name in ("isotropic", "vti"):
        user.pane(name).parent().close()
    user.menu("Depth", "Check the model on gathers")
    assert "Ctrl+M" in user.pane("depth_gather").placeholder_text()
    chosen = {"epsilon": Thomsen.constant(0.2), "delta": Thomsen.constant(0.1)}
    user.session.document.set_parameters("", "tomography", widening=2, fit="all", **chosen)
    user.press("Ctrl+M")
    view_model, state = GatherViewModel.of(user.session), user.session.state
    gather, events = view_model.gather.value, view_model.scan.value.scan.events
    assert gather.gather.cdp == user.session.cursor.cdp
    assert [event.too_fast for event in events] == pytest.approx([0] * 6, abs=1.5)
    assert user.pane("residual_moveout").caption().startswith("6 events")
    user.point("residual_moveout", 8, 1200)
    assert "% too fast" in user.window.status.readout.text()
    assert user.sees(HOVER, "depth_gather", 1050, np.hypot(1200, 525 * 0.4), 3)
    user.session.document.set_parameters("", "depth_display", measure="bds")
    user.settle()
    assert (view_model.gather.value, view_model.scan.value.scan.measure) == (gather, "bds")

    built, kept = state.models["Latest"], Project(user.session.document.project.path).saved
    assert kept.models["Latest"].isotropic.widening == built.model.widening > 0
    assert np.array_equal(kept.models["Latest"].rays.residuals, built.rays.residuals)
    again = depth_gathers(user.session.document.project.path, cdp=gather.gather.cdp)
    assert np.array_equal(again.coherence[0], view_model.scan.value.scan.coherence)


def test_a_cancelled_run_keeps_its_last_iterate(depth_user, monkeypatch):
    user, solve = depth_user, view_model.iterate_models

    def stalling(*arguments):
        steps = solve(*arguments)
        yield from (next(steps), next(steps))
        while True:
            arguments[-1](0.5)

    monkeypatch.setattr(view_model, "iterate_models", stalling)
    user.press("Ctrl+M", settle=False)
    model_panels = DepthViewModel.of(user.session).model_panels
    user.wait(lambda: model_panels.value and len(model_panels.value.solution.misfits) == 2)
    user.window.status.cancel.click()
    user.settle()
    assert len(Project(user.session.document.project.path).saved.models["Latest"].misfits) == 2
    assert imaged(user, False) > 1280


def test_what_is_missing_is_said_and_loses_nothing(depth_user, cache):
    user = depth_user
    PointEditor.of(user.session).delete(user.session.state.points[3:])
    user.press("Ctrl+M")
    assert "There are 3 data points" in user.read()
    user.answer("OK")
    user.press("Ctrl+Z")
    user.press("Ctrl+M")
    path, points = user.session.survey.path, user.session.state.points
    user.press("Ctrl+W")
    shutil.rmtree(cache)
    user.open(path)
    assert "Ctrl+T" in user.pane("isotropic").placeholder_text()
    assert DepthViewModel.of(user.session).model_panels.value.points == points
