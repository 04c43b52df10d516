"""From the start of the process to the window, with kernels to compile and without."""

import statistics
import subprocess
import sys
import time

from benchmarks.workload import apart, measured, race, write_line


def launch(*words, **how):
    return apart("benchmarks.probe", "launch", time.time(), *words, **how)[0]


def run(folder):
    line, kernels = write_line(folder / "line.sgy", 20), {"NUMBA_CACHE_DIR": str(folder / "new")}
    bare = [sys.executable, "-c", "import numpy, pyqtgraph"]
    least = race({"": lambda: subprocess.run(bare, check=True)}, 5)[""] / 1000
    print(f"Python with NumPy, Qt and pyqtgraph: {least:.2f} s")
    usual = statistics.median(launch()["window"] for _ in range(5))
    print(f"The window: {usual:.2f} s, {usual / least:.1f} times that")
    for name in ("First run", "Second run"):
        seen = launch(line, environment=kernels)
        print(f"{name}, on a line:", ", ".join(f"{sight} {s:.2f} s" for sight, s in seen.items()))
    for words in (["info", line],):
        print("moveout {}: {:.2f} s, {:.0f} MB".format(words[0], *measured(*words)))
