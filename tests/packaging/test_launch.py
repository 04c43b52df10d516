import importlib.util
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="system packages are Linux's")


@pytest.fixture
def launch():
    path = Path(__file__).parents[2] / "packaging" / "launch.py"
    spec = importlib.util.spec_from_file_location("launch", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    ("library", "package"),
    [("libxcb-cursor.so.0", "libxcb-cursor0"), ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
     ("libEGL.so.1", "libegl1"), ("libdbus-1.so.3", "libdbus-1-3"), ("libX11.so.6", "libx11-6"),
     ("libglib-2.0.so.0", "libglib2.0-0")],
)  # fmt: skip
def test_libraries_get_debians_names(launch, library, package):
    assert launch.package_for(library, "apt-get") == package


def test_without_the_right_to_install_there_is_one_line_to_paste(launch, monkeypatch):
    monkeypatch.setattr(launch.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(launch, "succeeds", lambda *command: False)
    with pytest.raises(SystemExit) as stop:
        launch.require(["libxcb-cursor.so.0", "libEGL.so.1"])
    (line,) = (line for line in str(stop.value).splitlines() if line.startswith("sudo"))
    assert line.endswith("libxcb-cursor0 libegl1'")
