"""Install a .deb in a new, minimal Debian, use it there as an ordinary user, and remove it.

Run as root, with debootstrap, Xvfb, openbox and xdotool. The last three stay outside the new
system, so that it holds only what the package declares.
"""

import os
import shutil
import sqlite3
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from launch import say

_HOME, _UID = "/home/analyst", "1000"
_DATA, _CACHE = f"{_HOME}/.local/share/moveout", f"{_HOME}/.cache/moveout"
_PATH = "PATH=/usr/sbin:/usr/bin:/sbin:/bin"
_REGISTERS = ("usr/share/applications/mimeinfo.cache", "usr/share/mime/globs2")
_PATIENCE_SECONDS = 300
# Each workspace, with the key that starts its work.
_WORKSPACES = {
    "Pick": "shift+a",
    "Panels": "Right",
    "Stack": "n",
    "Image": "ctrl+r",
    "Uncertainty": "Right",
    "Phase": "b",
    "Depth": "ctrl+m",
}
_PEAKS = [(481, 311), (522, 447)]  # On the semblance pane, at 1366×768.


class System:
    """The new Debian."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def __truediv__(self, name: str) -> Path:
        return self.root / name.lstrip("/")

    def inside(self, *options: str) -> list[str]:
        """Its /proc is mounted for the one command, so that none is left when the root goes."""
        return ["unshare", f"--root={self.root}", "--mount-proc", *options, "env", "-i", _PATH]

    def administer(self, script: str) -> None:
        words = [*self.inside(), "DEBIAN_FRONTEND=noninteractive", "sh", "-ec", script]
        done = subprocess.run(words, capture_output=True, text=True)
        expect(done.returncode == 0, f"{script}\n{done.stdout}{done.stderr}")

    def registers_projects(self) -> list[bool]:
        paths = [self / name for name in _REGISTERS]
        return [path.exists() and "x-moveout-project" in path.read_text() for path in paths]

    def kernels(self) -> list[str]:
        """Those that had to be compiled here."""
        return [path.name for path in (self / _HOME).rglob("*.kernel")]

    def rows(self, table: str) -> int:
        address = f"{(self / _HOME / 'first.moveout').as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, uri=True)) as project:
            return int(project.execute(f"SELECT count(*) FROM {table}").fetchone()[0])


class Window:
    def __init__(self, process: subprocess.Popen[bytes], pictures: Path | None) -> None:
        self._process, self._pictures = process, pictures

    def do(self, *words: object) -> None:
        subprocess.run(["xdotool", *map(str, words)], check=True)
        self.wait(self._is_idle, f"It never came to rest after {words}.")

    def wait_for(self, title: str) -> None:
        self.wait(lambda: title in self._title(), f"No window was called {title!r}.")
        self.wait(self._is_idle, "It never came to rest.")

    def look(self, name: str) -> None:
        expect(self._title().endswith("– Moveout"), f"{name}: {self._title()!r} is in the way.")
        if self._pictures:
            subprocess.run(["import", "-window", "root", self._pictures / f"{name}.png"])

    def wait(self, condition: Callable[[], bool], failure: str) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            expect(self._process.poll() is None and time.monotonic() < deadline, failure)
            time.sleep(0.2)

    def _title(self) -> str:
        words = ["xdotool", "getactivewindow", "getwindowname"]
        return subprocess.run(words, capture_output=True, encoding="utf-8").stdout.strip()

    def _is_idle(self) -> bool:
        def ticks() -> int:
            fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2]
            return sum(map(int, fields.split()[11:13]))

        before = ticks()
        time.sleep(1.5)
        return ticks() - before < 10


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path)
    parser.add_argument("--suite", default="bookworm", help="the release of Debian")
    parser.add_argument("--pictures", type=Path, metavar="DIR", help="needs ImageMagick")
    arguments = parser.parse_args()
    tools = "debootstrap", "Xvfb", "openbox", "xdotool"
    expect(all(map(shutil.which, tools)), __doc__)
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as folder, desktop():
        system = System(Path(folder) / "root")
        install(system, arguments.package, arguments.suite)
        use(system, arguments.pictures)
        remove(system)
    print("The package installs, works, compiles nothing and is removed cleanly.")


def install(system: System, package: Path, suite: str) -> None:
    say(f"Making a minimal Debian {suite}")
    words: list[str | Path] = ["debootstrap", "--variant=minbase", suite, system.root]
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
    shutil.copyfile(package, system / "tmp/moveout.deb")
    say("Installing")
    system.administer("apt-get update; apt-get install -y --no-install-recommends /tmp/moveout.deb")
    system.administer(f"useradd --create-home --uid {_UID} {Path(_HOME).name}")
    expect(not list((system / "usr/bin").glob("python*")), "It brought Python with it.")
    expect(all(system.registers_projects()), "Projects are not associated with it.")


def use(system: System, pictures: Path | None) -> None:
    def pick(window: Window) -> None:
        for x, y in _PEAKS:
            window.do("mousemove", x, y, "sleep", 0.2, "click", 1)

    say("Picking the demo, and saving")
    with running(system, _HOME, "demo", pictures=pictures) as window:
        pick(window)
        window.do("key", "ctrl+s")
        window.wait_for("Save project")
        window.do("type", f"{_HOME}/first.moveout")
        window.do("key", "Return")
        window.wait_for("first")
        window.look("saved")
    expect(system.rows("picks") == len(_PEAKS), "The project does not hold the picks.")

    say("Reopening from another folder")
    with running(system, "/tmp", f"{_HOME}/first.moveout", pictures=pictures) as window:
        window.do("key", "Next")
        pick(window)
        window.look("reopened")
        expect(system.rows("picks") == 2 * len(_PEAKS), "The reopened project lost picks.")
        expect(not system.kernels(), f"It had to compile {system.kernels()}.")
        for number, (name, key) in enumerate(_WORKSPACES.items(), 1):
            say(f"The {name} workspace")
            window.do("key", f"ctrl+{number}")
            window.do("key", key)
            window.look(name)
    expect(system.rows("picks WHERE automatic") > 20, "The line was not picked.")
    expect(any((system / _CACHE / "cubes").iterdir()), "Nothing was migrated.")
    expect(system.rows("models") > 0, "No depth model was built.")

    say("The Deblend workspace")
    with running(system, _HOME, "demo", "--blended", pictures=pictures) as window:
        window.look("Deblend")


def remove(system: System) -> None:
    say("Removing")
    system.administer("rm /tmp/moveout.deb; apt-get purge -y moveout")
    places = [system / name for name in ("etc", "opt", "usr", "var/lib")]
    left = [path for place in places for path in place.rglob("*moveout*")]
    expect(not left and not any(system.registers_projects()), f"It left something behind: {left}")
    expect(system.rows("picks") > 0, "The user's project went with it.")


@contextmanager
def desktop() -> Iterator[None]:
    words = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
        subprocess.Popen("openbox", stderr=subprocess.DEVNULL)  # It ends with the server.
        try:
            yield
        finally:
            server.terminate()


@contextmanager
def running(system: System, folder: str, *words: str, pictures: Path | None) -> Iterator[Window]:
    user = system.inside(f"--wd={folder}", f"--setuid={_UID}", f"--setgid={_UID}")
    settings = f"HOME={_HOME}", "LANG=C.UTF-8", f"DISPLAY={os.environ['DISPLAY']}"
    with subprocess.Popen([*user, *settings, "moveout", *words]) as process:
        try:
            window = Window(process, pictures)
            window.wait_for("– Moveout")
            yield window
            subprocess.run(["xdotool", "key", "ctrl+q"], check=True)
            expect(process.wait(60) == 0, "It did not exit cleanly.")
        finally:
            process.kill()
            if (faults := system / _DATA / "faults.log").exists():
                sys.exit(faults.read_text("utf-8"))


def expect(holds: bool, failure: str) -> None:
    if not holds:
        sys.exit(failure)


if __name__ == "__main__":
    main()
