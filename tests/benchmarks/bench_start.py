"""From the start of the process to the window, the first gather and a command's first work."""

import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.workload import apart, measured, race, write_line, write_shots

ROUNDS = 5


def launch(*words, **how):
    return apart("benchmarks.probe", "launch", time.time(), *words, **how)[0]


def run(folder):
    small, large = write_line(folder / "line.sgy", 20), write_shots(folder / "large.sgy", 250_000)
    apart("moveout.workflows.warm_up", "warm_up")
    cases = {
        "Empty window": ([], False),
        "First run": ([small], True),
        "Later run": ([small], False),
        "2 GB line": ([large], False),
    }
    seen = {name: [] for name in cases}
    for _ in range(ROUNDS):
        for name, (words, first) in cases.items():
            home = tempfile.mkdtemp(dir=folder)
            places = {"MOVEOUT_HOME": home} | ({"NUMBA_CACHE_DIR": home} if first else {})
            seen[name].append(launch(*words, environment=places))
    empty = statistics.median(each["window"] for each in seen["Empty window"])
    for name, runs in seen.items():
        sights = [sight for sight in ("window", "gather", "spectra", "stall") if sight in runs[0]]
        times = {sight: statistics.median(each[sight] for each in runs) for sight in sights}
        print(f"{name}:", ", ".join(f"{sight} {s:.2f} s" for sight, s in times.items()), end="")
        print(f"; gather ÷ empty window {times['gather'] / empty:.2f}" if "gather" in times else "")
    bare = [sys.executable, "-c", "import numpy, pyqtgraph"]
    least = race({"": lambda: subprocess.run(bare, check=True)}, ROUNDS)[""] / 1000
    print(f"Python with NumPy, Qt and pyqtgraph: {least:.2f} s")
    for name in ("spectrum", "pick", "velocity", "image", "crs"):
        waits = [
            apart(
                "benchmarks.probe", "first_read", time.time(), name, small, "-o", folder / "a.csv"
            )[0]
            for _ in range(ROUNDS)
        ]
        print(f"moveout {name} opens its file after {statistics.median(waits):.2f} s")
    print("moveout info: {:.2f} s, {:.0f} MB".format(*measured("info", small)))
