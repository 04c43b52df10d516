"""The Image and Uncertainty workspaces."""

import re
import shutil
import threading

import numpy as np
import pytest
import segyio

from moveout.data import Axis
from moveout.migration import build
from moveout.project.store import Project
from moveout_app.theme import SELECTED
from moveout_app.views.vectors import ACROSS, DOWN
from support import gathers

V, DIP = 2000.0, np.radians(12)


@pytest.fixture(scope="module")
def dipping_file(tmp_path_factory):
    """A flat reflector at 0.4 s, and a plane that images at 0.716 s under CDP 33."""
    x, offsets, time = 12.0 * np.arange(64), np.arange(60, 721, 60), Axis(0, 0.004, 251)
    middle, offset = np.repeat(x, len(offsets)), np.tile(offsets, len(x))
    zero_offset = 0.7 + 2 * (middle - 384) * np.sin(DIP) / V
    arrivals = np.hypot(0.4, offset / V), np.hypot(zero_offset, offset * np.cos(DIP) / V)
    samples = sum(gathers.ricker(time.values - each[:, None]) for each in arrivals)
    samples += 0.1 * np.random.default_rng(0).standard_normal(samples.shape)
    headers = {
        "cdp": middle / 12 + 1,
        "offset": offset,
        "sx": middle - offset / 2,
        "gx": middle + offset / 2,
    }
    return gathers.write_traces(tmp_path_factory.mktemp("dip") / "dip.sgy", samples, headers)


@pytest.fixture
def imager(newcomer, dipping_file):
    user = newcomer()
    user.open(dipping_file)
    user.desk.document.set_parameters("", "migration", v0=2100, vmin=1600, vmax=2600, dv=25)
    user.desk.document.set_parameters("", "picking", every=4)
    user.press("Ctrl+R")
    user.look_away()
    return user


def migration_picks(user):
    return [(p.time, p.velocity) for p in user.desk.state.migration_picks[user.desk.cursor.cdp]]


def test_migrating_picks_the_line_and_draws_image_gather_and_vectors(imager):
    expected = [(0.4, V), (0.7 / np.cos(DIP), V)]
    assert migration_picks(imager) == [
        (pytest.approx(t, abs=0.008), pytest.approx(v, rel=0.015)) for t, v in expected
    ]
    assert imager.desk.state.picks.count == 0
    assert imager.around("image gather", 600, expected[1][0], 0).max() < 70
    assert imager.sees(ACROSS, "image", 25, 0.696, radius=14)
    imager.choose("uncertainty_display.vectors", "Vertical")
    assert not imager.sees(ACROSS, "image", 25, 0.696, radius=14)
    assert imager.sees(DOWN, "image", 25, 0.696, radius=14)


def test_the_image_follows_a_drag_and_the_keys_act_on_the_migration_picks(imager):
    before, stored = imager.desk.imaging.image.value.samples, migration_picks(imager)
    time, velocity = stored[1]
    imager.hold("migrated svd", velocity, time)
    imager.point("migrated svd", 2500, time)
    changed = np.abs(imager.desk.imaging.image.value.samples - before).max(axis=1)
    assert changed[32] > 0.3
    assert not changed[:27].any()
    imager.let_go("migrated svd", 2500, time)
    imager.press("Del")
    assert migration_picks(imager) == stored[:1]
    imager.press("Ctrl+Z, Ctrl+Z")
    assert np.array_equal(imager.desk.imaging.image.value.samples, before)
    assert Project(imager.desk.document.project.path).saved == imager.desk.state


def test_scrubbing_shows_constant_velocities_and_returns_to_the_picks(imager):
    picked = imager.pixels("image")
    imager.pane("image").slider.setValue(1)
    imager.settle()
    assert "1600 m/s" in imager.pane("image").remark()
    imager.press("], ]")
    assert "1650 m/s" in imager.pane("image").remark()
    assert np.abs(imager.pixels("image") - picked).mean() > 2
    imager.press("P")
    assert np.array_equal(imager.pixels("image"), picked)


def test_migration_picks_can_start_from_the_stacking_picks(imager):
    imager.press("Ctrl+1")
    imager.click("semblance", V, 0.4)
    imager.menu("Image", "Start from the stacking picks")
    assert imager.desk.state.migration_picks == imager.desk.state.picks


def test_the_maps_are_read_out_limited_and_lead_to_their_spectra(imager):
    imager.press("Ctrl+5")
    imager.click("weighted", 17, 0.4)
    assert imager.desk.cursor.cdp == 17
    plain, weighted = map(float, re.findall(r"([\d.]+) m/s", imager.window.status.readout.text()))
    assert weighted < 0.8 * plain
    imager.look_away()
    assert imager.sees(SELECTED, "migrated semblance", 2500, 0.4, radius=2)
    imager.desk.document.set_parameters("", "uncertainty_display", limit_v=(plain + weighted) / 2)
    imager.settle()
    marked, clear = (imager.around(name, 20, 0.4, 0)[0, 0] for name in ("conventional", "weighted"))
    assert marked[0] > 200 > 100 > marked[1]
    assert clear[0] < 150
    assert all(word in imager.read(imager.pane("summary")) for word in ("Standard error", "Over"))


def test_cubes_are_outdated_by_an_edit_and_found_again_without_a_run(
    imager, dipping_file, monkeypatch
):
    monkeypatch.setattr(build, "_build_piece", lambda *_: pytest.fail("migrated again"))
    fresh = imager.pixels("migrated svd")
    imager.type_in(imager.field("migration.v0"), "1900")
    assert imager.pixels("migrated svd").mean() > fresh.mean() + 60
    imager.press("Ctrl+Z")
    assert np.array_equal(imager.pixels("migrated svd"), fresh)
    imager.press("Ctrl+W")
    imager.open(dipping_file)
    assert not imager.desk.imaging.outdated
    assert imager.desk.imaging.maps.value is not None


def test_a_lost_cache_says_so_and_loses_no_pick(imager, home):
    picks = imager.desk.state.migration_picks
    shutil.rmtree(home / "cubes")
    imager.press("Right")
    assert "Migrate again" in imager.pane("migrated svd").error()
    imager.press("Ctrl+R")
    assert imager.pane("migrated svd").panel is not None
    assert imager.desk.state.migration_picks == picks


def test_a_cancelled_run_leaves_nothing(newcomer, dipping_file, home, monkeypatch):
    user, started, go_on, piece = (
        newcomer(),
        threading.Event(),
        threading.Event(),
        build._build_piece,
    )
    monkeypatch.setattr(
        build, "_build_piece", lambda *a: (started.set(), go_on.wait(60), piece(*a))
    )
    user.open(dipping_file)
    user.press("Ctrl+R", settle=False)
    user.wait(started.is_set)
    user.window.status.cancel.click()
    go_on.set()
    user.wait(lambda: not any((home / "cubes").iterdir()))
    assert user.desk.imaging.cubes is None


def test_a_single_gather_is_told_why_it_cannot_be_migrated(newcomer, tmp_path):
    user, gather = newcomer(), gathers.hyperbolic()
    user.open(
        gathers.write_traces(tmp_path / "one.sgy", gather.samples, {"offset": gather.offsets})
    )
    user.press("Ctrl+R")
    assert "at least 8 CMPs" in user.dialog.text()


def test_the_report_is_one_page_and_the_export_is_what_is_shown(imager, tmp_path):
    imager.menu("Image", "Uncertainty report…")
    imager.choose_file(tmp_path / "report.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 1
    imager.menu("Image", "Export the image and maps…")
    imager.choose_file(tmp_path)
    with segyio.open(tmp_path / "image.sgy", ignore_geometry=True) as file:
        assert np.allclose(file.trace.raw[:], imager.desk.imaging.image.value.samples, atol=1e-5)
