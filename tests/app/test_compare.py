"""The Compare workspace, and one spectrum's contours over another's colours."""

from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import PickSet
from moveout.project.store import Project
from moveout_app.plots.vectors import DOWN
from moveout_app.workspaces.compare.view_model import CompareViewModel
from support.gathers import V, function


def rows(user):
    model = user.pane("comparison").table.model()
    return [dict(zip(model.headings, row, strict=True)) for row in model.rows]


@pytest.fixture
def comparing_user(new_user, dipping_file):
    user = new_user()
    user.open(dipping_file)
    user.session.document.set_parameters("", "migration", v0=2100, vmin=1600, vmax=2600, dv=40)
    user.press("Ctrl+Shift+C")
    return user


def test_two_measures_are_shown_with_their_vectors_and_each_trial_adds_a_row(comparing_user):
    user = comparing_user
    user.press("Ctrl+K")
    assert [row["Side"] for row in rows(user)] == ["Semblance", "SVD"]
    for pane in ("first side", "second side"):
        assert user.sees(DOWN, pane, 25, 0.4, radius=12, tolerance=70)
    assert (
        np.ptp(user.pixels("side difference")[5:-40, 5:100]) < np.ptp(user.pixels("first side")) / 3
    )
    alone = moveout.compare_velocities(user.session.document.project.path)
    assert rows(user)[1]["Width in v"] == f"{alone.table[1]['width_v_mps']:.3g} m/s"
    user.type_in(user.field("comparison.second_keep"), "50")
    assert "Outdated" in user.pane("second side").outdated()
    user.answer("Compare", user.pane("parameters"))
    assert [(row["Side"], row["Fold"]) for row in rows(user)][1:] == [
        ("SVD", "12"),
        ("SVD, 50 %", "6"),
    ]
    assert Project(user.session.document.project.path).saved.comparison.second_keep == 50


def test_two_pick_sets_share_a_scale_and_the_wipe_parts_them(comparing_user):
    user, document = comparing_user, comparing_user.session.document
    for name, velocity in (("Slow", V), ("Fast", V + 200)):
        sets = document.state.sets.adding(name, PickSet({33: function((0.5, velocity))}))
        document.edit("", replace(document.state, sets=sets))
    for name, text in (("first", "Picks: Slow"), ("second", "Picks: Fast"), ("truth", "Slow")):
        user.choose(f"comparison.{name}", text)
    user.answer("Before migration", user.pane("parameters"))
    user.choose("comparison.section", "Velocity")
    user.press("Ctrl+K")
    assert [row["True error"] for row in rows(user)] == ["0 m/s", "200 m/s"]
    user.point("side difference", 20, 0.3)
    assert "Slow: 2000 m/s" in user.read(user.window.status)
    assert "difference: 200 m/s" in user.read(user.window.status)
    user.window.page.dock_area.show_pane("wipe")
    user.move_away()
    slow, fast = "#440154", "#fde725"
    assert user.sees(slow, "first side", 50, 0.2, 1)
    assert user.sees(fast, "second side", 50, 0.2, 1)
    assert user.sees(fast, "wipe", 45, 0.2, 1)
    user.drag("wipe", (32.5, 0.7), (55, 0.7))
    assert user.sees(slow, "wipe", 45, 0.2, 1)
    assert user.sees(fast, "wipe", 60, 0.2, 1)
    user.choose("comparison.section", "Width in v")
    assert "no such section" in user.pane("wipe").placeholder_text()
    assert CompareViewModel.of(user.session).view.value is None


def test_a_hidden_measures_contours_are_drawn_over_the_colours(user):
    plain = user.pixels("semblance")
    user.field("display.contours.on").click()
    user.choose("display.contours", "AB")
    changed = np.abs(user.pixels("semblance") - plain).max(axis=2) > 60
    peak = user.pane("semblance").frame.to_pixel(2000, 0.8).toPoint()
    assert changed[peak.y() - 15 : peak.y() + 15, peak.x() - 30 : peak.x() + 30].any()
    assert changed.mean() < 0.15
