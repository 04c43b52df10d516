"""`notices.py TEXTS FOLDER` gathers the licences of all that the installed Moveout depends on."""

import re
import shutil
import sys
import sysconfig
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

_NOTICE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_PREFACE = """Moveout is under the MIT licence, and carries the software below. Each has a folder of
notices here. Those under the LGPL are unmodified shared libraries, which you may replace, and their
source is at the addresses given. Qt's is at https://download.qt.io/official_releases/, and the
notices of the software within Qt are at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""


def with_dependencies(name: str, found: dict[str, Distribution]) -> dict[str, Distribution]:
    package = distribution(name)
    if found.setdefault(package.name, package) is package:
        for need in map(Requirement, package.requires or ()):
            if not need.marker or need.marker.evaluate({"extra": ""}):
                with_dependencies(need.name, found)
    return found


def copy_notices(package: Distribution, texts: Path, folder: Path) -> str:
    """Returns its line of the list."""
    facts = package.metadata
    licence = "".join(facts.get_all("License-Expression") or facts.get_all("License") or ())
    own = [file for file in package.files or () if _NOTICE.search(file.name)]
    sources = {
        "-".join(file.parts[1:]): Path(file.locate())
        for file in own
        if file.suffix not in (".py", ".pyc")
    }
    if licence.startswith("LGPL-3"):
        sources |= {name: texts / name for name in ("LGPL-3", "GPL-3")}
    if not sources:
        sys.exit(f"{package.name} comes with no licence text, so it cannot be passed on.")
    (folder / package.name).mkdir()
    for name, source in sources.items():
        shutil.copyfile(source, folder / package.name / name)
    links = facts.get_all("Project-URL") or facts.get_all("Home-page") or [""]
    address = next((link for link in links if re.match("(?i)source|repo", link)), links[0])
    return f"{package.name} {package.version}  {address.split(', ')[-1]}".strip()


def main(texts: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "Python").mkdir(parents=True)
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    python = next(path for place in places if (path := place / "LICENSE.txt").exists())
    shutil.copyfile(python, folder / "Python" / python.name)
    # PyInstaller's boot loader is in the program, under an exception that allows that.
    packages = [*with_dependencies("moveout", {}).values(), distribution("pyinstaller")]
    lines = [f"Python {sys.version.split()[0]}  https://www.python.org"]
    lines += [copy_notices(package, texts, folder) for package in packages]
    (folder / "README.txt").write_text("\n".join([_PREFACE, *lines, ""]), "utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
