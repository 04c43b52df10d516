"""Velocity spectra against plain NumPy, and against the peers that are installed."""

import importlib.util
import shutil
import subprocess
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np

from benchmarks.workload import SCAN, TIME, WINDOW, gather, measured, race, report, write_line
from moveout.runtime import parallel
from moveout.spectra import scan_velocities
from moveout.spectra.scan import sweep
from moveout.spectra.settings import BdsOrder, WindowShape
from support import reference
from support.public import FOLDER
from support.short_cuts import field_gathers, svd_short_cut_errors

ONE_CORE = "semblance", "BDS, near-far", "SVD-weighted"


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


def sfvscan(gather, folder):
    gather.samples.tofile(folder / "cmp.bin")
    axes = "n1=2001 o1=0 d1=0.002 n2=120 o2=25 d2=25 esize=4 data_format=native_float"
    (folder / "cmp.rsf").write_text(f'{axes} in="{folder}/cmp.bin"\n')
    options = f"semblance=y half=n nv=200 v0=1500 dv=15 nb={WINDOW // 2} --out={folder}/scan.bin"
    with (folder / "cmp.rsf").open() as source, (folder / "scan.rsf").open("w") as sink:
        words = ["sfvscan", *options.split()]
        subprocess.run(words, stdin=source, stdout=sink, stderr=subprocess.DEVNULL, check=True)


def seiskit(gather):
    import pandas
    from seiskit import SeismicData
    from seiskit.proc.velocity import semblance

    data = SeismicData(gather.samples, TIME.step, pandas.DataFrame({"offset": gather.offsets}))
    semblance(data, SCAN.vmin, SCAN.vmax, SCAN.velocity.size, SCAN.window)


def seisvelan(gather):
    from seisvelan._geofunc import _semb

    samples, velocities = np.ascontiguousarray(gather.samples.T), SCAN.velocity.values
    _semb(samples, TIME.values, gather.offsets, velocities, TIME.step, WINDOW // 2)


def peers(traces, folder):
    found = {}
    if shutil.which("suvelan"):
        found["suvelan"] = partial(suvelan, write_line(folder / "cmp.su", 1, su=True))
    if shutil.which("sfvscan"):
        found["sfvscan"] = partial(sfvscan, traces, folder)
    for peer in (seiskit, seisvelan):
        if importlib.util.find_spec(peer.__name__):
            found[peer.__name__] = partial(peer, traces)
    return found


def worst_ratio_error(gather):
    """Against LAPACK, over every window of full weight whose σ1/σ2 is below 100."""
    found, worst = sweep(gather, SCAN, SCAN.velocity.values, ["ratio"])[1]["ratio"], 0.0
    for column, velocity in enumerate(SCAN.velocity.values):
        windows, live = reference.shifted(gather, velocity, WINDOW)
        first, second = np.linalg.svd(windows.transpose(1, 0, 2), compute_uv=False)[:, :2].T
        below = (first < 100 * second) & (live.sum(axis=0) >= gather.fold / 6)
        worst = max(worst, np.abs(found[below, column] * second[below] / first[below] - 1).max())
    return worst


def on_one_core(job):
    def alone():
        with mock.patch.object(parallel, "THREADS", 1):
            job()

    return alone


def short_cuts():
    """What those of the SVD weight change on other people's gathers."""
    for name, case in field_gathers().items():
        error, moved, peaks = svd_short_cut_errors(*case)
        print(f"{name}: SVD-weighted within {error:.4f}, and {peaks} peaks within {moved:.4%}")


def run(folder):
    traces = gather()
    ours = partial(scan_velocities, traces, SCAN)
    random = replace(SCAN, bds_order=BdsOrder.RANDOM)
    wide = replace(SCAN, window=31 * TIME.step)
    shifted = replace(SCAN, window_shape=WindowShape.SHIFTED)
    jobs = {
        "NumPy": partial(numpy_semblance, traces),
        "semblance": partial(ours, ["semblance"]),
        "BDS, near-far": partial(ours, ["bds"]),
        "BDS, three random passes": partial(scan_velocities, traces, random, ["bds"]),
        "SVD-weighted": partial(ours, ["svd"]),
        "SVD-weighted, 31-sample window": partial(scan_velocities, traces, wide, ["svd"]),
        "σ1/σ2": partial(ours, ["ratio"]),
        "semblance, shifted": partial(scan_velocities, traces, shifted, ["semblance"]),
        "AB": partial(ours, ["ab"]),
        "semblance, SVD and BDS at once": partial(ours, ["semblance", "svd", "bds"]),
    }
    jobs |= {f"{name}, one core": on_one_core(jobs[name]) for name in ONE_CORE}
    times = race(peers(traces, folder) | jobs, rounds=11)
    report(times, ["suvelan", "NumPy"])
    wider = times["SVD-weighted, 31-sample window"] / times["SVD-weighted"]
    each = times["semblance"] + times["SVD-weighted"] + times["BDS, near-far"]
    print(f"The wider window costs {wider:.1f} times as much")
    print(f"Three at once cost {times['semblance, SVD and BDS at once'] / each:.0%} of three apart")
    options = "--vmin", SCAN.vmin, "--vmax", SCAN.vmax, "--dv", SCAN.dv, "--window", SCAN.window
    line = write_line(folder / "cmp.sgy", 1)
    words = "spectrum", line, *options, "--method=svd", "-o", folder / "out.npz"
    seconds, peak = min(measured(*words) for _ in range(2))  # The first may compile.
    print(f"The whole spectrum command: {seconds:.1f} s, {peak:.0f} MB")
    print(f"Worst error of σ1/σ2 against LAPACK: {100 * worst_ratio_error(traces):.2f} %")
    if FOLDER.is_dir():
        short_cuts()
