"""Run Moveout, or its tests, from a clone on a machine that has nothing but Python.

    python3 packaging/launch.py [ARGUMENTS]          as `moveout ARGUMENTS`
    python3 packaging/launch.py --test [ARGUMENTS]   as `pytest ARGUMENTS`

Everything it needs goes into `.venv` in the clone, apart from system libraries.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
IN_VENV = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"
PYTHON = VENV / IN_VENV

# Where Debian's name for a package does not follow from the library's.
_DEBIAN = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
    "libbrotlidec.so.1": "libbrotli1",
}
_ARCH = (
    "dbus fontconfig glib2 libglvnd libxkbcommon-x11 xcb-util-cursor xcb-util-image "
    "xcb-util-keysyms xcb-util-renderutil xcb-util-wm"
)
_INSTALL = {
    "apt-get": "apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "
    "--no-install-recommends",
    "dnf": "dnf install -y",
    "zypper": "zypper --non-interactive install",
    "pacman": "pacman -S --needed --noconfirm",
}
_FONT, _XVFB, _ENSUREPIP = "a font", "Xvfb", "Python's venv module"
_PACKAGES = {
    _FONT: {"apt-get": "fonts-dejavu-core", "dnf": "dejavu-sans-fonts",
            "zypper": "dejavu-fonts", "pacman": "ttf-dejavu"},
    _XVFB: {"apt-get": "xvfb", "dnf": "xorg-x11-server-Xvfb",
            "zypper": "xorg-x11-server-Xvfb", "pacman": "xorg-server-xvfb"},
    "dpkg-shlibdeps": {"apt-get": "dpkg-dev"},
    "objdump": dict.fromkeys(_INSTALL, "binutils"),
    _ENSUREPIP: {"apt-get": "python{}.{}-venv".format(*sys.version_info)},
}  # fmt: skip
_COMMANDS_WITHOUT_WINDOW = (
    "info", "statics", "prepare", "spectrum", "pick", "convert", "stack", "image", "phase",
    "schedule", "blend", "deblend", "crs", "tomo", "depth",
)  # fmt: skip


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is run by whatever Python is there
        sys.exit("Moveout needs Python 3.11 or later. Run this file with a newer Python.")
    testing = arguments[:1] == ["--test"]
    make_environment()
    install_project(".[dev]" if testing else ".")
    needs_window = not any(word in _COMMANDS_WITHOUT_WINDOW for word in arguments[:1])
    if sys.platform == "linux" and needs_window and "--write" not in arguments:
        require(missing_libraries() + [_FONT] * (not has_font()))
    if testing:
        if sys.platform == "linux" and not shutil.which("Xvfb"):
            # Only one test needs it, and that one says so when it is skipped.
            install([_XVFB])
        parallel = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
        return subprocess.call([PYTHON, "-m", "pytest", *parallel, *arguments[1:]], cwd=ROOT)
    command = [str(PYTHON.with_name("moveout")), *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)  # So that signals reach the program itself.
    return subprocess.call(command)


def make_environment(venv: Path = VENV) -> None:
    if succeeds(venv / IN_VENV, "-c", "import pip"):
        return
    if not succeeds(sys.executable, "-c", "import ensurepip"):
        require([_ENSUREPIP])
    say(f"Making a Python environment in {venv}")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", venv]):
        sys.exit(f"{venv} could not be made. Clone Moveout into a folder that you may write to.")


def install_project(requirement: str) -> None:
    """Install once for each state of pyproject.toml and each place that the clone has been in."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    if stamp.exists() and stamp.read_text() in (f"{state} {requirement}", f"{state} .[dev]"):
        return
    say("Installing Moveout's Python packages, which takes a minute")
    pip: list[str | Path] = [PYTHON, "-m", "pip", "--disable-pip-version-check", "install", "-q"]
    if subprocess.call([*pip, "-e", requirement], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. Mend what pip reports above, and run again.")
    stamp.write_text(f"{state} {requirement}")


def missing_libraries(venv: Path = VENV, platforms: Sequence[str] = ("xcb",)) -> list[str]:
    """What Qt and those of its plugins link to and the system lacks."""
    qt = next(venv.glob("lib/python*/site-packages/PySide6/Qt"))
    needed = [qt / "lib/libQt6Widgets.so.6"]
    needed += [path for name in platforms for path in qt.glob(f"plugins/platforms/libq{name}*")]
    plain = {**os.environ, "LC_ALL": "C"}
    listing = subprocess.run(["ldd", *needed], capture_output=True, text=True, env=plain).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def has_font() -> bool:
    folders = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in folders)


def require(needs: list[str]) -> None:
    if not needs or install(needs):
        return
    if command := install_command(needs):
        sys.exit(f"Moveout needs system packages. Paste this, then run again:\n\n"
                 f"sudo sh -c '{command}'\n")  # fmt: skip
    sys.exit(f"Install these with your package manager, then run again: {', '.join(needs)}")


def install(needs: list[str]) -> bool:
    """Install system packages if that takes no password."""
    command = install_command(needs)
    if not command:
        return False
    prefix = [] if sys.platform == "win32" or os.geteuid() == 0 else ["sudo", "-n"]
    if not succeeds(*prefix, "true"):
        return False
    say(f"Installing system packages: {command}")
    return subprocess.call([*prefix, "sh", "-c", command], stdout=sys.stderr) == 0


def install_command(needs: list[str]) -> str:
    manager = next((name for name in _INSTALL if shutil.which(name)), "")
    packages = dict.fromkeys(package_for(need, manager) for need in needs)
    return f"{_INSTALL[manager]} {' '.join(packages)}" if manager and all(packages) else ""


def package_for(need: str, manager: str) -> str:
    if need in _PACKAGES:
        return _PACKAGES[need].get(manager, "")
    if manager == "apt-get":
        name, _, version = need.lower().partition(".so.")
        return _DEBIAN.get(need, name + "-" * name[-1].isdigit() + version)
    return _ARCH if manager == "pacman" else f'"{need}()(64bit)"'


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def say(text: str) -> None:
    print(f"{text}…", file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
