"""Velocity spectra against plain NumPy, and against `suvelan` where that is on PATH."""

import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.workload import SCAN, WINDOW, gather, race, report, write_line
from moveout.spectra.parameters import BdsOrder, Measure
from moveout.spectra.scan import scan_velocities, sweep
from support import reference


def numpy_semblance(gather):
    box, rows = np.ones(WINDOW), []
    for velocity in SCAN.velocity.values:
        values, live = reference.corrected(gather, velocity)
        stack = np.convolve(values.sum(axis=0) ** 2, box, "same")
        energy = np.convolve(live.sum(axis=0) * (values**2).sum(axis=0), box, "same")
        rows.append(stack / np.maximum(energy, 1e-30))
    return np.transpose(rows)


def suvelan(path):
    options = f"nv=200 fv=1500 dv=15 dtratio=1 nsmooth={WINDOW}".split()
    with path.open("rb") as traces:
        subprocess.run(["suvelan", *options], stdin=traces, stdout=subprocess.DEVNULL, check=True)


def worst_ratio_error(gather):
    """Against LAPACK, over every window whose σ1/σ2 is below 100."""
    found, worst = sweep(gather, SCAN, SCAN.velocity.values, [Measure.SVD]).ratio, 0.0
    for column, velocity in enumerate(SCAN.velocity.values):
        values = np.pad(reference.corrected(gather, velocity)[0], [(0, 0), (WINDOW // 2,) * 2])
        windows = sliding_window_view(values, WINDOW, axis=1).transpose(1, 0, 2)
        first, second = np.linalg.svd(windows, compute_uv=False)[:, :2].T
        below = first < 100 * second
        worst = max(worst, np.abs(found[below, column] * second[below] / first[below] - 1).max())
    return worst


def run(folder):
    traces = gather()
    ours = partial(scan_velocities, traces, SCAN)
    random = replace(SCAN, bds_order=BdsOrder.RANDOM)
    jobs = {
        "NumPy": partial(numpy_semblance, traces),
        "semblance": partial(ours, [Measure.SEMBLANCE]),
        "BDS, near-far": partial(ours, [Measure.BDS]),
        "BDS, three random passes": partial(scan_velocities, traces, random, [Measure.BDS]),
        "SVD-weighted": partial(ours, [Measure.SVD]),
        "AB": partial(ours, [Measure.AB]),
        "semblance, SVD and BDS at once": partial(ours, list(Measure)[:3]),
    }
    if shutil.which("suvelan"):
        order = "<" if sys.byteorder == "little" else ">"
        path = write_line(folder / "cmp.su", 1, su=True, order=order)
        jobs = {"suvelan": partial(suvelan, path), **jobs}
    report(race(jobs, rounds=11), ["suvelan", "NumPy"])
    print(f"Worst error of σ1/σ2 against LAPACK: {100 * worst_ratio_error(traces):.2f} %")
