import threading

import pytest

from moveout_app.shell.application import prepare
from support.gathers import EVENTS
from support.user import User


@pytest.fixture
def new_user(qapp, qtbot):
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
def user(new_user, line_file):
    """At CDP 106 of the test line, whose events are `EVENTS`."""
    user = new_user()
    user.open(line_file)
    assert user.session.cursor.cdp == 106
    return user


@pytest.fixture
def interpreter(user):
    """A user who has picked the three events."""
    for time, velocity in EVENTS:
        user.click("semblance", velocity, time)
    user.press("Esc")
    user.move_away()
    assert len(user.picks) == 3
    return user
