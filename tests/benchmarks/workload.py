"""The gather and scan that the benchmarks share, and how they are timed."""

import statistics
import subprocess
import sys
import time

import numpy as np

from moveout.data.axis import Axis
from moveout.spectra.parameters import Scan
from support import gathers

OFFSETS, TIME = np.arange(25.0, 3001.0, 25.0), Axis(0.0, 0.002, 2001)
EVENTS = [(0.5, 1700), (1.0, 2000), (1.5, 2400), (2.0, 2800), (2.6, 3200), (3.3, 3700)]
WINDOW = 11
SCAN = Scan(1500, 1500 + 199 * 15, 15, WINDOW * TIME.step)
# The peak that the system reports to a parent would include the parent's own.
_MEASURED = """
from moveout_app.main import main
assert main() == 0
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def gather(seed=0):
    return gathers.hyperbolic(EVENTS, OFFSETS, TIME, noise=0.2, seed=seed)


def write_line(path, cmps, su=False, order=">"):
    """The noise repeats every 20 CMPs."""
    kinds = min(cmps, 20)
    samples = np.concatenate([gather(seed).samples for seed in range(kinds)])
    headers = {"offset": np.tile(OFFSETS, kinds)}
    content = gathers.write_traces(path, samples, headers, su=su, order=order, dt=2000).read_bytes()
    start = 0 if su else 3600
    words = (
        np.frombuffer(content, f"{order}i4", offset=start).reshape(kinds, len(OFFSETS), -1).copy()
    )
    with path.open("wb") as file:
        file.write(content[:start])
        for cmp in range(cmps):
            words[cmp % kinds, :, 5] = cmp + 1
            file.write(words[cmp % kinds].tobytes())
    return path


def measured(*words):
    """Seconds and peak resident megabytes of a whole `moveout` command."""
    start, command = time.perf_counter(), [sys.executable, "-c", _MEASURED, *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return time.perf_counter() - start, int(result.stdout.split()[-1]) / 1024


def race(jobs, rounds):
    """Median ms of each job. They take turns, so that a busy spell slows them all alike."""
    times = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(values[1:]) for name, values in times.items()}


def report(times, baselines):
    baselines = [name for name in baselines if name in times]
    print(f"{'':34}{'ms':>9}" + "".join(f"{'× ' + name:>16}" for name in baselines))
    for name, value in times.items():
        ratios = "".join(f"{times[baseline] / value:16.1f}" for baseline in baselines)
        print(f"{name:34}{value:9.1f}{ratios}")
