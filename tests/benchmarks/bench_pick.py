"""`moveout pick` on every CMP, with standard errors, against the spectra alone of `suvelan`."""

import shutil
import time
from functools import partial

from benchmarks.bench_spectra import numpy_semblance, suvelan
from benchmarks.workload import SCAN, gather, measured, race, write_line

CMPS = 200


def picking(line):
    scan = [f"--{name}={getattr(SCAN, name)}" for name in ("vmin", "vmax", "dv", "window")]
    return "pick", line, "--every=1", *scan, "-o", line.with_suffix(".csv")


def run(folder):
    measured(*picking(write_line(folder / "short.sgy", 5)))  # Compiles the kernels.
    peers = {"NumPy": CMPS * race({"": partial(numpy_semblance, gather())}, 3)[""] / 1000}
    seconds, peak = measured(*picking(write_line(folder / "line.sgy", CMPS)))
    if shutil.which("suvelan"):
        line, start = write_line(folder / "line.su", CMPS, su=True), time.perf_counter()
        suvelan(line)
        peers["suvelan"] = time.perf_counter() - start
    print(f"{CMPS} CMPs: {seconds:.1f} s, {peak:.0f} MB")
    for name, peer in peers.items():
        print(f"{name}'s spectra: {peer:.1f} s, {peer / seconds:.1f} times as long")
