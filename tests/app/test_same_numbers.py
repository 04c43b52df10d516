"""Each job gives the same numbers from the window, the command line and Python."""

import csv

import numpy as np
import pytest
import segyio

import moveout
from moveout.cli.main import run
from moveout.data import Axis
from moveout.workflows.crs import CrsStack
from moveout.workflows.image import TimeImage
from moveout.workflows.stack import PRODUCTS
from moveout.workflows.tomography import VelocityModel
from moveout.workflows.velocity import LineVelocities
from support.earths import LENS
from support.short_spread import short_spread
from support.user import RIGHT


def command(*words):
    assert run([str(word) for word in words], pytest.fail) == 0


def export(user, path, *titles):
    if not path.suffix:
        path.mkdir()
    user.menu(*titles)
    user.choose_file(path)
    assert user.dialog is None, user.read()


def traces(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def assert_same(window, cli, python):
    assert traces(window).any()
    np.testing.assert_array_equal(traces(window), traces(cli))
    np.testing.assert_array_equal(traces(window), python.samples)


def assert_same_folders(kind, window, cli, python):
    for name in kind.names:
        mine = traces(window / f"{name}.sgy")
        assert mine.any() or name in ("epsilon", "delta")
        np.testing.assert_array_equal(mine, traces(cli / f"{name}.sgy"), name)
        np.testing.assert_array_equal(mine, python[name].samples, name)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def layered_file(tmp_path_factory):
    cdp, offset = (each.ravel() for each in np.mgrid[1:49, 75:901:75])
    path = tmp_path_factory.mktemp("layers") / "layers.sgy"
    return LENS.write(path, cdp, offset, 20.0, Axis(0, 0.004, 301), 0.1)


@pytest.fixture
def layered(new_user, layered_file):
    user = new_user()
    user.open(layered_file)
    return user


@pytest.mark.parametrize("measure", ["semblance", "svd", "bds"])
def test_spectrum(user, line_file, measure):
    command("spectrum", line_file, "--method", measure, "-o", "cli.npz")
    python = moveout.velocity_spectrum(line_file, method=measure)
    window = user.pane(measure).panel
    np.testing.assert_array_equal(window.positions, python.velocity)
    np.testing.assert_array_equal(window.samples.T, python.coherence)
    np.testing.assert_array_equal(np.load("cli.npz")["coherence"], python.coherence)


def test_pick_and_convert(user, line_file, folder):
    user.press("Shift+A")
    export(user, folder / "window.csv", "File", "Export picks…")
    export(user, folder / "window.velf", "File", "Export picks as", "VELF in m/s…")
    command("pick", line_file, "-o", "cli.csv")
    command("convert", "cli.csv", "-o", "cli.velf")
    picks = moveout.pick_velocities(line_file)
    picks.save("python.csv")
    moveout.read_picks("python.csv").save("python.velf")
    assert len(picks) == 33
    for suffix in ("csv", "velf"):
        texts = {(folder / f"{way}.{suffix}").read_text() for way in ("window", "cli", "python")}
        assert len(texts) == 1


def test_stack_and_its_other_products(user, line_file, folder):
    user.press("Shift+A")
    for product, title in PRODUCTS.items():
        window, cli = folder / f"window_{product}.sgy", folder / f"cli_{product}.sgy"
        export(user, window, "File", "Export SEG-Y", f"{title}…")
        command("stack", line_file, "--product", product, "-o", cli)
        assert_same(window, cli, moveout.stack_line(line_file, product=product))


def test_image(layered, layered_file, folder):
    layered.press("Ctrl+R")
    export(layered, folder / "window", "Image", "Export the image and maps…")
    command("image", layered_file, "-o", "cli")
    python = moveout.migrate_line(layered_file)
    assert_same_folders(TimeImage, folder / "window", folder / "cli", python)
    assert rows(folder / "window" / "picks.csv") == rows(folder / "cli" / "picks.csv")
    assert layered.session.state.migration_picks.plain == python.picks.pick_set


def test_velocity(user, line_file, folder):
    user.press("Shift+A")
    export(user, folder / "window", "File", "Export velocities and report…")
    command("velocity", line_file, "-o", "cli")
    assert_same_folders(
        LineVelocities, folder / "window", folder / "cli", moveout.find_velocities(line_file)
    )


def test_phase(layered, layered_file, folder):
    layered.press("Shift+A")
    layered.press("Ctrl+6")
    command("stack", layered_file, "-o", "stack.sgy")
    others = "--phase-out", "cli_phase.sgy", "--confidence-out", "cli_confidence.sgy"
    command("phase", "stack.sgy", "-o", "cli_corrected section.sgy", *others)
    python = moveout.correct_phase(moveout.stack_line(layered_file))
    parts = {"corrected section": python, "phase": python.degrees, "confidence": python.confidence}
    for name, section in parts.items():
        export(layered, folder / f"{name}.sgy", "Phase", f"Export the {name}…")
        assert_same(folder / f"{name}.sgy", folder / f"cli_{name}.sgy", section)
    np.testing.assert_array_equal(layered.pane("after").panel.samples, python.samples)


def test_schedule_blend_and_deblend(new_user, folder):
    user, shots = new_user(), short_spread(folder / "shots.sgy", 880, 1000)
    user.open(shots)
    user.menu("Deblend", "Blend this line as a trial…")
    user.answer("OK")
    user.choose_file(folder / "window.sgy")
    export(user, folder / "window_shots.sgy", "Deblend", "Deblend the line…")
    command("schedule", shots, "-o", "cli.csv")
    command("blend", shots, "--schedule", "cli.csv", "-o", "cli.sgy")
    command("deblend", "cli.sgy", "--schedule", "cli.csv", "-o", "cli_shots.sgy")
    schedule = moveout.schedule_shots(shots)
    schedule.save("python.csv")
    records = moveout.blend_shots(shots, schedule)
    records.save("python.sgy")
    tables = [rows(folder / f"{way}.csv") for way in ("window_schedule", "cli", "python")]
    assert tables[0] == tables[1] == tables[2]
    assert_same("window.sgy", "cli.sgy", records)
    assert_same("window_shots.sgy", "cli_shots.sgy", moveout.deblend_shots("python.sgy", schedule))


def test_crs_tomo_and_depth(layered, layered_file, folder):
    layered.press("Shift+A")
    layered.press("Ctrl+M")
    export(layered, folder / "window_crs", "Depth", "Export the CRS sections…")
    export(layered, folder / "window_model", "Depth", "Export the model…")
    export(layered, folder / "window.sgy", "Depth", "Export the isotropic image…")
    command("crs", layered_file, "-o", "cli_crs")
    command("tomo", "cli_crs", "-o", "cli_model")
    command("depth", "cli_crs/stack.sgy", "--model", "cli_model", "-o", "cli.sgy")
    crs = moveout.crs_stack(layered_file)
    model = moveout.build_depth_model(crs)
    image = moveout.migrate_to_depth(crs, model)
    assert_same_folders(CrsStack, folder / "window_crs", folder / "cli_crs", crs)
    assert_same_folders(VelocityModel, folder / "window_model", folder / "cli_model", model)
    assert_same("window.sgy", "cli.sgy", image)
    np.testing.assert_array_equal(layered.pane("isotropic").panel.samples, image.samples)


def test_tomo_takes_the_points_that_were_edited_in_a_project(layered, folder):
    layered.press("Shift+A")
    layered.press("Ctrl+T")
    found = layered.session.state.points
    layered.click("coherence", found[7].cdp, found[7].time, RIGHT)
    layered.press("Ctrl+M")
    layered.press("Ctrl+S")
    layered.choose_file(folder / "work.moveout")
    export(layered, folder / "window", "Depth", "Export the model…")
    command("tomo", "work.moveout", "-o", "cli")
    python = moveout.build_depth_model("work.moveout")
    assert python.solution.points == (*found[:7], *found[8:])
    assert rows(folder / "cli" / "points.csv") == rows(folder / "window" / "points.csv")
    assert_same_folders(VelocityModel, folder / "window", folder / "cli", python)
