"""The Image and Uncertainty workspaces."""

import re
import shutil
import threading

import numpy as np
import pytest
import segyio

from moveout.migration import build
from moveout.migration.uncertainty import Quantity
from moveout.project.store import Project
from moveout_app.plots.vectors import ACROSS, DOWN
from moveout_app.theme import SELECTED
from moveout_app.workspaces.image.view_model import MigrationAnalysis
from support import gathers
from support.gathers import DIP, V


@pytest.fixture
def imaging_user(new_user, dipping_file):
    user = new_user()
    user.open(dipping_file)
    user.session.document.set_parameters("", "migration", v0=2100, vmin=1600, vmax=2600, dv=25)
    user.session.document.set_parameters("", "picking", every=4)
    user.press("Ctrl+R")
    user.move_away()
    return user


def migration_picks(user):
    return [
        (p.time, p.velocity) for p in user.session.state.migration_picks[user.session.cursor.cdp]
    ]


def test_migrating_picks_the_line_and_draws_image_gather_and_vectors(imaging_user):
    assert imaging_user.session.state.migration_picks.cdps == tuple(range(3, 64, 4))
    along = 12 * (imaging_user.session.cursor.cdp - 33)
    expected = [(0.4, V), ((0.7 + 2 * along * np.sin(DIP) / V) / np.cos(DIP), V)]
    assert migration_picks(imaging_user) == [
        (pytest.approx(t, abs=0.008), pytest.approx(v, rel=0.015)) for t, v in expected
    ]
    assert imaging_user.session.state.picks.count == 0
    assert imaging_user.around("image gather", 600, expected[1][0], 0).max() < 70
    assert imaging_user.sees(ACROSS, "image", 25, 0.696, radius=14)
    imaging_user.choose("uncertainty_display.vectors", "Vertical")
    assert not imaging_user.sees(ACROSS, "image", 25, 0.696, radius=14)
    assert imaging_user.sees(DOWN, "image", 25, 0.696, radius=14)


def test_vectors_give_the_standard_error_and_one_key_gives_the_width(imaging_user):
    def bars():
        return np.median(MigrationAnalysis.of(imaging_user.session).maps.value.vectors.down)

    maps = MigrationAnalysis.of(imaging_user.session).maps.value.comparison.maps
    assert bars() == pytest.approx(np.median(maps.on_reflectors(Quantity.SIGMA_T, "semblance")))
    imaging_user.press("U")
    assert bars() == pytest.approx(np.median(maps.on_reflectors(Quantity.WIDTH_T, "semblance")))


def test_the_image_follows_a_drag_and_the_keys_act_on_the_migration_picks(imaging_user):
    before = MigrationAnalysis.of(imaging_user.session).image.value.samples
    stored = migration_picks(imaging_user)
    time, velocity = stored[1]
    imaging_user.hold("migrated svd", velocity, time)
    imaging_user.point("migrated svd", 2500, time)
    changed = np.abs(MigrationAnalysis.of(imaging_user.session).image.value.samples - before).max(
        axis=1
    )
    here = imaging_user.session.cursor.cdp - 1
    assert changed[here] > 0.3
    assert not changed[: here - 20].any()
    imaging_user.release("migrated svd", 2500, time)
    imaging_user.press("Del")
    assert not imaging_user.session.active.editor.function.has_manual
    assert migration_picks(imaging_user) == [pytest.approx(each, rel=0.005) for each in stored]
    imaging_user.press("Ctrl+Z, Ctrl+Z")
    assert np.array_equal(MigrationAnalysis.of(imaging_user.session).image.value.samples, before)
    assert Project(imaging_user.session.document.project.path).saved == imaging_user.session.state


def test_scrubbing_shows_constant_velocities_and_returns_to_the_picks(imaging_user):
    picked = imaging_user.pixels("image")
    imaging_user.pane("image").slider.setValue(1)
    imaging_user.settle()
    assert "1600 m/s" in imaging_user.pane("image").caption()
    imaging_user.press("], ]")
    assert "1650 m/s" in imaging_user.pane("image").caption()
    assert np.abs(imaging_user.pixels("image") - picked).mean() > 2
    imaging_user.press("P")
    assert np.array_equal(imaging_user.pixels("image"), picked)


def test_migration_picks_can_start_from_the_stacking_picks(imaging_user):
    imaging_user.press("Ctrl+1")
    imaging_user.click("semblance", V, 0.4)
    imaging_user.menu("Image", "Start from the stacking picks")
    assert imaging_user.session.state.migration_picks == imaging_user.session.state.picks


def test_the_maps_are_read_out_limited_and_lead_to_their_spectra(imaging_user):
    imaging_user.press("Ctrl+5")
    imaging_user.click("weighted", 17, 0.4)
    assert imaging_user.session.cursor.cdp == 17
    plain, weighted = map(
        float, re.findall(r"([\d.]+) m/s", imaging_user.window.status.readout.text())
    )
    assert weighted < 0.8 * plain
    imaging_user.move_away()
    assert imaging_user.sees(SELECTED, "migrated semblance", 2500, 0.4, radius=2)
    imaging_user.session.document.set_parameters(
        "", "uncertainty_display", limit_v=(plain + weighted) / 2
    )
    imaging_user.settle()
    marked, clear = (
        imaging_user.around(name, 20, 0.4, 0)[0, 0] for name in ("conventional", "weighted")
    )
    assert marked[0] > 200 > 100 > marked[1]
    assert clear[0] < 150
    assert all(
        word in imaging_user.read(imaging_user.pane("summary"))
        for word in ("Standard error", "Over")
    )


def test_cubes_are_outdated_by_an_edit_and_found_again_without_a_run(
    imaging_user, dipping_file, monkeypatch
):
    monkeypatch.setattr(build, "_build_piece", lambda *_: pytest.fail("migrated again"))
    fresh = imaging_user.pixels("migrated svd")
    imaging_user.type_in(imaging_user.field("migration.v0"), "1900")
    assert imaging_user.pixels("migrated svd").mean() > fresh.mean() + 60
    imaging_user.press("Ctrl+Z")
    assert np.array_equal(imaging_user.pixels("migrated svd"), fresh)
    imaging_user.press("Ctrl+W")
    imaging_user.open(dipping_file)
    assert not MigrationAnalysis.of(imaging_user.session).outdated
    assert MigrationAnalysis.of(imaging_user.session).maps.value is not None


def test_a_lost_cache_says_so_and_loses_no_pick(imaging_user, home):
    picks = imaging_user.session.state.migration_picks
    shutil.rmtree(home / "cubes")
    imaging_user.press("Right")
    assert "Migrate again" in imaging_user.pane("migrated svd").error()
    imaging_user.press("Ctrl+R")
    assert imaging_user.pane("migrated svd").panel is not None
    assert imaging_user.session.state.migration_picks == picks


def test_a_cancelled_run_leaves_nothing(new_user, dipping_file, home, monkeypatch):
    user = new_user()
    started = threading.Event()
    go_on = threading.Event()
    piece = build._build_piece
    monkeypatch.setattr(
        build, "_build_piece", lambda *a: (started.set(), go_on.wait(60), piece(*a))
    )
    user.open(dipping_file)
    user.press("Ctrl+R", settle=False)
    user.wait(started.is_set)
    user.window.status.cancel.click()
    go_on.set()
    user.wait(lambda: not any((home / "cubes").iterdir()))
    assert MigrationAnalysis.of(user.session).cubes is None


def test_a_single_gather_is_told_why_it_cannot_be_migrated(new_user, tmp_path):
    user, gather = new_user(), gathers.hyperbolic()
    user.open(
        gathers.write_traces(tmp_path / "one.sgy", gather.samples, {"offset": gather.offsets})
    )
    user.press("Ctrl+R")
    assert "at least 8 CMPs" in user.dialog.text()


def test_the_report_is_one_page_and_the_export_is_what_is_shown(imaging_user, tmp_path):
    imaging_user.menu("Image", "Uncertainty report…")
    imaging_user.choose_file(tmp_path / "report.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 1
    imaging_user.menu("Image", "Export the image and maps…")
    imaging_user.choose_file(tmp_path)
    with segyio.open(tmp_path / "image.sgy", ignore_geometry=True) as file:
        assert np.allclose(
            file.trace.raw[:],
            MigrationAnalysis.of(imaging_user.session).image.value.samples,
            atol=1e-5,
        )


def test_the_grid_keys_follow_the_picks_that_are_being_worked_on(imaging_user):
    for workspace, cdp in (("Ctrl+4", 11), ("Ctrl+1", 13)):
        imaging_user.press(workspace)
        imaging_user.session.cursor.go_to(10)
        imaging_user.press("PgDown")
        assert imaging_user.session.cursor.cdp == cdp


def test_a_horizon_on_the_image_takes_migration_velocities_to_depth(imaging_user):
    user = imaging_user
    user.press("Ctrl+4")
    user.press("Ctrl+R")
    user.press("H")
    user.click("image", 33, 0.716)
    user.press("Ctrl+Shift+H")
    assert user.pane("depth section").caption().startswith("Image by migration velocities")
    (found,) = user.session.depths.view.value.depths.values()
    true = 700 / np.cos(DIP) + 12 * np.array([-8, 0, 8]) * np.tan(DIP)
    assert np.interp([25, 33, 41], found.horizon.cdps, found.depth) == pytest.approx(
        true, rel=0.015
    )
    assert user.session.horizons.on(migrated=False)[0].at(33) == pytest.approx(0.7, abs=0.004)
