# PyInstaller's recipe for all three systems. `build.py` runs it.
import re
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

import moveout

ICON, NOTICES, COMPILED = (
    str(Path(workpath).parent / name) for name in ("moveout.png", "licences", "compiled")
)
# Measures, steps, formats and workspaces are imported by name.
MODULES = [*collect_submodules("moveout"), *collect_submodules("moveout_app")]
SCIPY = {
    f"scipy.{part}"
    for source in Path(moveout.__file__).parent.rglob("*.py")
    for part in re.findall(r"\bscipy\.([a-z]+)\.", source.read_text("utf-8"))
}
# pyqtgraph imports the two of OpenGL, though nothing is drawn with them.
QT = "Core Gui Widgets Svg OpenGL OpenGLWidgets"
QT_LIBRARIES = f"{QT} DBus XcbQpa WaylandClient WlShellIntegration".split()
QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)|xdgdesktopportal|styles/"
    r"|(compose|ibus)platform|imageformats/(lib)?q(svg|jpeg)|iconengines/|wayland-(shell|decor)"
)
# Desktops often lack these, or have another version. Every other library must be the desktop's own.
CARRIED = re.compile(
    r"lib(python|sqlite3|ffi|bz2|lzma|crypto|ssl|mpdec|xkbcommon"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|util|xkb))"
)
UNUSED = [
    "dask", "distributed", "matplotlib", "tkinter", "setuptools", "pkg_resources", "yaml",
    "readline",  # It is under the GPL.
    "curses", "pyqtgraph.examples", "pyqtgraph.opengl", "numba.np.ufunc.omppool",
    "numba.np.ufunc.tbbpool", "PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools",
]  # fmt: skip


def is_wanted(name, source):
    name = Path(name).as_posix()
    if "PySide6/" in name and "/translations/" in name:
        return False
    if "PySide6/" in name and "/plugins/" in name:
        return bool(QT_PLUGINS.search(name))
    if library := re.search(r"(?:^|/)(?:lib)?Qt6?([A-Z]\w+)\.(?:so\.6|dll|framework)", name):
        return library[1] in QT_LIBRARIES
    if sys.platform == "linux" and re.match(r"(/usr)?/lib(64)?/(?!python)", source):
        return bool(CARRIED.match(name))
    return not name.endswith("opengl32sw.dll") and "pyqtgraph/icons/peegee" not in name


found = Analysis(
    ["frozen.py"],
    hiddenimports=[*MODULES, *sorted(SCIPY), "moveout_resources"],
    datas=[
        *collect_data_files("moveout_resources"),
        *copy_metadata("moveout"),
        *copy_metadata("lasio"),  # Or it asks git for its version.
        (NOTICES, "licences"),
        (COMPILED, "moveout/runtime/compiled"),
    ],
    excludes=UNUSED,
    # Machine code is known by the hash of its source. Help is read from the source too.
    module_collection_mode={"moveout": "pyz+py"},
)
files = [entry for entry in found.binaries + found.datas if is_wanted(*entry[:2])]
modules = PYZ(found.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


programs = [program("moveout", console=sys.platform != "darwin")]
if sys.platform == "win32":  # There, a program has a console or cannot print.
    programs.append(program("moveout-window", console=False))
folder = COLLECT(*programs, files, name="moveout")

if sys.platform == "darwin":
    kinds = {"Moveout project": ["moveout"], "Seismic data": ["sgy", "segy", "su"]}
    BUNDLE(
        folder,
        name="Moveout.app",
        icon=ICON,
        version=version("moveout"),
        bundle_identifier="org.moveout.Moveout",
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": n, "CFBundleTypeExtensions": e, "CFBundleTypeRole": "Editor"}
                for n, e in kinds.items()
            ],
        },
    )
