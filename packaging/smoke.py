"""Run every command and the window of an installed Moveout, outside the clone, on any system."""

import os
import subprocess
import sys
import time
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

import launch
from launch import ROOT

COMMANDS = """
demo --land --write land.sgy
statics land.sgy -o statics.csv
prepare land.sgy --statics statics.csv --ground-roll --fk 600,900 --decon -o prepared.sgy
velocity land.sgy --statics statics.csv -o velocity
horizon velocity/stack.sgy --seed 314,1.21 --velocity velocity --wells log.las -o horizon.csv
demo --shots --write shots
geometry shots --sources shots/sources.csv --receivers shots/receivers.csv --mend -o joined.sgy
demo --write line.sgy
info line.sgy
spectrum line.sgy --method svd -o spectrum.npz
spectrum line.sgy --method ab --window-shape shifted -o shifted.npz
pick line.sgy --every 40 -o picks.csv
convert picks.csv --format handvel -o picks.txt
prepare line.sgy --picks picks.csv --demultiple radon -o demultiplied.sgy
stack line.sgy --picks picks.csv -o stack.sgy
image line.sgy --vmin 1400 --vmax 2800 --dv 100 --method svd -o image
compare line.sgy --stacked --second-keep 50 -o comparison
phase stack.sgy -o zero_phase.sgy
crs line.sgy --picks picks.csv -o crs
tomo crs --iterations 2 -o model
depth crs/stack.sgy --model model -o depth.sgy
gathers line.sgy --model model --cdp 160 -o gathers
schedule line.sgy -o schedule.csv
blend line.sgy --schedule schedule.csv -o blended.sgy
deblend blended.sgy --schedule schedule.csv --method median -o shots.sgy
deblend blended.sgy --schedule schedule.csv --method sparse --iterations 5 -o sparse.sgy
deblend blended.sgy --schedule schedule.csv --method direct -o direct.sgy
"""
_LAS = "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nCDP. 200 :\n~C\nDEPT.M :\nDT.US/F :\n~A\n" + "".join(
    f"{depth} 120\n" for depth in range(500, 600)
)
_PATIENCE_SECONDS = 300


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("program", nargs="?", type=Path, help="the installed moveout")
    add("--install", choices=["wheel", "git"], help="first install the clone with pip, from this")
    arguments = parser.parse_args()
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        program = (arguments.program or installed(arguments.install, folder)).absolute()
        run_commands(program, folder)
        open_window(program, folder)
        if arguments.program and (late := [*(folder / "cache").rglob("*.kernel")]):
            sys.exit(
                f"The installer lacks the machine code of {late[0].name} and {len(late) - 1} more."
            )
    print("Every command and the window work.")


def run_commands(program: Path, folder: Path) -> None:
    os.environ.update(MOVEOUT_HOME=str(folder / "home"), NUMBA_CACHE_DIR=str(folder / "cache"))
    (folder / "log.las").write_text(_LAS)
    for line in COMMANDS.strip().splitlines():
        launch.say(f"moveout {line}")
        subprocess.run([program, *line.split()], cwd=folder, check=True)
        if not (folder / line.split()[-1]).exists():
            sys.exit("That wrote nothing.")


def installed(source: str, folder: Path) -> Path:
    launch.make_environment(folder / "venv")
    python, requirement = folder / "venv" / launch.IN_VENV, f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.check_call([python, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT])
        requirement = str(next(folder.glob("*.whl")))
    subprocess.check_call([python, "-m", "pip", "install", "-q", requirement])
    return python.with_name("moveout")


def open_window(program: Path, folder: Path) -> None:
    """A file joins the recent ones once its panes are up."""
    launch.say("moveout line.sgy")
    settings, deadline = folder / "home/settings.ini", time.monotonic() + _PATIENCE_SECONDS
    with subprocess.Popen([program, "line.sgy"], cwd=folder) as window:
        while not settings.exists() and window.poll() is None and time.monotonic() < deadline:
            time.sleep(0.5)
        time.sleep(5)  # For the first spectra to be drawn.
        ended = window.poll() is not None
        window.terminate()
    if (faults := folder / "home/faults.log").exists():
        sys.exit(faults.read_text("utf-8"))
    if ended or not settings.exists():
        sys.exit("The window did not open the line.")


if __name__ == "__main__":
    main()
