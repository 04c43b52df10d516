import os

from moveout_app.tuning import tune_process

tune_process()

import pytest
from hypothesis import settings

from support import gathers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps the tests away from the user's own settings and unsaved projects."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MOVEOUT_HOME", str(folder))
    return folder


@pytest.fixture
def line_file(tmp_path):
    return gathers.write_traces(tmp_path / "line.sgy", *gathers.line())


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    from moveout.workflows.demo import demo_line_in

    return demo_line_in(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def dipping_file(tmp_path_factory):
    return gathers.write_traces(tmp_path_factory.mktemp("dip") / "dip.sgy", *gathers.dipping_line())
