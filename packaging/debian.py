"""Wrap the frozen application as a Debian package."""

import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from launch import ROOT

_PLACES = {
    "resources/desktop/moveout.desktop": "usr/share/applications/moveout.desktop",
    "resources/desktop/moveout.xml": "usr/share/mime/packages/moveout.xml",
    "resources/moveout_resources/icons/moveout.svg": (
        "usr/share/icons/hicolor/scalable/apps/moveout.svg"
    ),
    "LICENSE": "usr/share/doc/moveout/copyright",
}
# The last two notice the menu entry and the file types by their own triggers.
_BESIDE_LIBRARIES = "fonts-dejavu-core, xkb-data, desktop-file-utils, shared-mime-info"


def is_this_system() -> bool:
    return Path("/etc/debian_version").exists()


def add_notices(bundle: Path) -> None:
    """Of the system's libraries that were copied into it."""
    for library in bundle.glob("lib*.so*") if is_this_system() else ():
        if library.is_symlink():  # To one that a wheel brought.
            continue
        search = ["dpkg-query", "--search", f"*/{library.name}"]
        owner = subprocess.run(search, capture_output=True, text=True).stdout.partition(":")[0]
        if owner:
            (folder := bundle / "licences" / owner).mkdir(exist_ok=True)
            shutil.copyfile(Path("/usr/share/doc", owner, "copyright"), folder / "copyright")


def package(application: Path, project: Mapping[str, str], work: Path, folder: Path) -> Path:
    shutil.rmtree(work, ignore_errors=True)
    tree = work / "debian" / "moveout"
    shutil.copytree(application, tree / "opt/moveout", symlinks=True)
    for source, target in _PLACES.items():
        (tree / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / source, tree / target)
    (tree / "usr/share/doc/moveout/licences").symlink_to("/opt/moveout/_internal/licences")
    for name in ("usr/bin", "DEBIAN"):
        (tree / name).mkdir()
    (tree / "usr/bin/moveout").symlink_to("/opt/moveout/moveout")
    files = [path for path in tree.rglob("*") if path.is_file() and not path.is_symlink()]
    architecture = _ask("dpkg", "--print-architecture")
    fields = {
        "Package": "moveout",
        "Version": project["version"],
        "Architecture": architecture,
        "Maintainer": "The Moveout project",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": sum(path.stat().st_size for path in files) // 1024,
        "Depends": f"{_system_libraries(files, work)}, {_BESIDE_LIBRARIES}",
        "Description": f"{project['description']}\n Spectra, stacks, migration and uncertainty.",
    }
    control = "".join(f"{name}: {value}\n" for name, value in fields.items())
    (tree / "DEBIAN/control").write_text(control, "utf-8")
    _ask("chmod", "-R", "u=rwX,go=rX", tree)  # Whatever the builder's umask.
    made = folder / f"moveout_{project['version']}_{architecture}.deb"
    _ask("dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, made)
    return made


def _system_libraries(files: list[Path], work: Path) -> str:
    """The packages, with their least versions, of what the binaries link to and do not carry."""
    binaries = [path for path in files if ".so" in path.suffixes or path.name == "moveout"]
    (work / "debian/control").write_text("Source: moveout\n\nPackage: moveout\nArchitecture: any\n")
    own = sorted({f"-l{path.parent}" for path in binaries if path.name.startswith("lib")})
    options = "-O", "--ignore-missing-info", "--warnings=0"
    return _ask("dpkg-shlibdeps", *options, *own, *binaries, cwd=work).partition("=")[2]


def _ask(*command: str | Path, cwd: Path | None = None) -> str:
    result = subprocess.run(command, capture_output=True, text=True, cwd=cwd)
    if result.returncode:
        sys.exit(f"{command[0]} failed:\n{result.stderr}")
    return result.stdout.strip()
