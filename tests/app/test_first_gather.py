"""A new project shows its gather at once, and gets its scan afterwards."""

from threading import Event

import pytest

from moveout.settings import ReadOptions
from moveout_app import read_ahead
from moveout_app.shell import preparation


@pytest.fixture
def waiting(new_user, line_file, monkeypatch):
    """A user who sees the gather while the scan is still being estimated, and what lets it end."""
    release, estimate = Event(), preparation.scanned_state
    monkeypatch.setattr(
        preparation, "scanned_state", lambda flow: release.wait(60) and estimate(flow)
    )
    user = new_user()
    user.window.open(line_file)
    user.wait(lambda: user.window.page and user.pane("gather").panel is not None)
    yield user, release
    release.set()


def test_the_scan_follows_the_gather_and_is_no_step_to_undo(waiting):
    user, release = waiting
    before = user.session.state.scan
    assert user.session.stacking.spectra.pending
    assert user.pane("semblance").panel is None
    release.set()
    user.settle()
    assert user.session.state.scan != before
    assert user.pane("semblance").panel is not None
    assert not user.session.document.history.canUndo()


def test_a_scan_that_is_set_meanwhile_stands(waiting):
    user, release = waiting
    user.session.document.set_parameters("", "scan", vmax=3333.0)
    release.set()
    user.settle()
    assert user.session.state.scan.vmax == 3333
    assert user.pane("semblance").panel is not None


def test_a_file_that_is_named_at_launch_is_read_once(new_user, line_file, monkeypatch):
    reads, read = [], read_ahead.read_line
    monkeypatch.setattr(read_ahead, "read_line", lambda *given: reads.append(1) or read(*given))
    with read_ahead.reading_ahead([line_file], ReadOptions()):
        user = new_user()
        user.window.open(line_file)
        user.settle()
    assert user.pane("gather").panel is not None
    assert len(reads) == 1
