import threading

import pytest

from moveout_app.window.application import prepare
from support.gathers import EVENTS
from support.user import User


@pytest.fixture
def newcomer(qapp, qtbot):
    """Makes a user with an empty window. No job thread may outlive the windows."""
    prepare(qapp)
    users = []

    def make():
        users.append(User())
        return users[-1]

    yield make
    for user in users:
        user.leave()
    assert not [t.name for t in threading.enumerate() if t.name.startswith("moveout-job")]


@pytest.fixture
def user(newcomer, line_file):
    """At CDP 106 of the test line, whose events are `EVENTS`."""
    user = newcomer()
    user.open(line_file)
    assert user.desk.cursor.cdp == 106
    return user


@pytest.fixture
def picker(user):
    """A user who has picked the three events."""
    for time, velocity in EVENTS:
        user.click("semblance", velocity, time)
    user.press("Esc")
    user.look_away()
    assert len(user.picks) == 3
    return user
