"""Build this system's installers into dist/, from a clone and with nothing but Python.

Linux gets a .deb and a portable archive, Windows a setup program, and macOS a disk image.
"""

import platform
import shutil
import subprocess
import sys
import tarfile
import tomllib
from argparse import ArgumentParser
from pathlib import Path

import debian
import launch
from launch import ROOT

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
VENV, APPLICATION = BUILD / "venv", BUILD / "frozen" / "moveout"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
STEM = f"moveout-{PROJECT['version']}"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "--licence-texts", type=Path, default=Path("/usr/share/common-licenses"), metavar="DIR",
        help="holds GPL-3 and LGPL-3, which the wheels of Qt and segyio leave out",
    )  # fmt: skip
    texts = parser.parse_args().licence_texts
    if not all((texts / name).is_file() for name in ("GPL-3", "LGPL-3")):
        parser.error(f"{texts} lacks GPL-3 or LGPL-3. Give a folder with both as --licence-texts.")
    freeze(texts)
    DIST.mkdir(exist_ok=True)
    for made in {"win32": for_windows, "darwin": for_macos}.get(sys.platform, for_linux)():
        print(f"{made}: {made.stat().st_size / 1e6:.0f} MB")


def freeze(licence_texts: Path) -> None:
    """In an environment of its own, so that no development tool is swept in."""
    launch.make_environment(VENV)
    python = VENV / launch.IN_VENV
    run(python, "-m", "pip", "install", "-q", f"{ROOT}[installer]")
    if sys.platform == "linux":
        tools = ["objdump", *["dpkg-shlibdeps"] * debian.is_this_system()]
        lacking = [tool for tool in tools if not shutil.which(tool)]
        launch.require(launch.missing_libraries(VENV, ["xcb", "wayland"]) + lacking)
    run(python, HERE / "notices.py", licence_texts, BUILD / "licences")
    run(python, HERE / "icon.py", BUILD / "moveout.png")
    run(python, HERE / "precompile.py", BUILD / "compiled")
    places = "--distpath", APPLICATION.parent, "--workpath", BUILD
    run(python, "-m", "PyInstaller", "-y", "--log-level=WARN", *places, HERE / "moveout.spec")


def for_linux() -> list[Path]:
    debian.add_notices(APPLICATION / "_internal")
    archive = DIST / f"{STEM}-linux-{platform.machine()}.tar.xz"
    launch.say("Packing")
    with tarfile.open(archive, "w:xz", preset=2) as packed:
        packed.add(APPLICATION, STEM, filter=_unowned)
    if not debian.is_this_system():
        launch.say("The .deb is left out: it is built on Debian or Ubuntu")
        return [archive]
    return [archive, debian.package(APPLICATION, PROJECT, BUILD / "deb", DIST)]


def _unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="root", gname="root", deep=False)


def for_windows() -> list[Path]:
    usual = "C:/Program Files (x86)/NSIS"
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit("NSIS is not installed. Install it, as with 'winget install NSIS.NSIS'.")
    setup = DIST / f"{STEM}-setup.exe"
    values = {"VERSION": PROJECT["version"], "APPLICATION": APPLICATION, "SETUP": setup}
    run(compiler, "-V2", "-WX", *(f"-D{n}={v}" for n, v in values.items()), HERE / "windows.nsi")
    return [setup]


def for_macos() -> list[Path]:
    image, volume = DIST / f"{STEM}-macos-{platform.machine()}.dmg", BUILD / "volume"
    shutil.rmtree(volume, ignore_errors=True)
    shutil.copytree(APPLICATION.with_name("Moveout.app"), volume / "Moveout.app", symlinks=True)
    (volume / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-volname", "Moveout", "-srcfolder", volume, image)
    return [image]


def run(*command: str | Path) -> None:
    if subprocess.call(command):
        sys.exit(f"This step failed, as it reports above: {' '.join(map(str, command))}")


if __name__ == "__main__":
    main()
