"""The gather and scan that the benchmarks share, and how they are timed."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from moveout.data import Axis
from moveout.spectra import ScanSettings
from support import gathers

OFFSETS, TIME = np.arange(25.0, 3001.0, 25.0), Axis(0.0, 0.002, 2001)
EVENTS = [(0.5, 1700), (1.0, 2000), (1.5, 2400), (2.0, 2800), (2.6, 3200), (3.3, 3700)]
WINDOW = 11
SCAN = ScanSettings(1500, 1500 + 199 * 15, 15, WINDOW * TIME.step)
# The peak that the system reports to a parent would include the parent's own.
_APART = """
import importlib, json, sys
module, function, arguments = sys.argv[1:]
result = getattr(importlib.import_module(module), function)(*json.loads(arguments))
peak = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
print(json.dumps([result, int(peak) / 1024]))
"""


def gather(seed=0):
    return gathers.hyperbolic(EVENTS, OFFSETS, TIME, noise=0.2, seed=seed)


def write_line(path, cmps, su=False):
    """The noise repeats every 20 CMPs."""
    order = "<" if su and sys.byteorder == "little" else ">"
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


def write_shots(path, traces):
    """The same gathers in shot order, as IBM floats of 2,000 samples."""
    kinds = np.array([gather(seed).samples[:, :2000] for seed in range(20)])
    exponent = np.frexp(kinds)[1].astype(np.int64) + 3 >> 2
    fraction = np.ldexp(np.abs(kinds), 24 - 4 * exponent).astype(np.int64)
    words = (kinds < 0).astype(np.int64) << 31 | exponent + 64 << 24 | fraction
    channels, fields = np.arange(len(OFFSETS)), {"offset": OFFSETS, "scalco": -10}
    content = bytearray(gathers.write_traces(path, kinds[0], fields, dt=2000).read_bytes())
    content[3225] = 1
    shot = np.frombuffer(content, ">u4", offset=3600).reshape(len(OFFSETS), -1)
    with path.open("wb") as file:
        file.write(content[:3600])
        for number in range(1, round(traces / len(OFFSETS)) + 1):
            shot[:, 2], shot[:, 5] = number, number + channels
            shot[:, 18], shot[:, 20] = 125 * number, 125 * number + 10 * OFFSETS
            shot[:, 60:] = words[(number + channels) % 20, channels]
            file.write(shot.tobytes())
    return path


def memory(kind):
    """Megabytes of this process, by a name in /proc/self/status."""
    return int(Path("/proc/self/status").read_text().split(f"{kind}:")[1].split()[0]) / 1024


def apart(module, function, *arguments, cores=None, environment=None):
    """What a benchmark's function returns in a new process, and that process's peak megabytes."""
    words = [sys.executable, "-c", _APART, module, function, json.dumps(arguments, default=str)]
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    result = subprocess.run(
        words, capture_output=True, text=True, cwd=Path(__file__).parents[1],
        env=os.environ | (environment or {}), preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )  # fmt: skip
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout.splitlines()[-1])


def measured(*words, **how):
    """Seconds and peak resident megabytes of a whole `moveout` command."""
    start = time.perf_counter()
    status, peak = apart("benchmarks.probe", "command", *words, **how)
    assert status == 0, words
    return time.perf_counter() - start, peak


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
