import pytest

from moveout.cli.main import run


@pytest.fixture
def cli(capsys):
    def call(*words):
        try:
            status = run([str(word) for word in words], lambda request: pytest.fail("a window"))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
