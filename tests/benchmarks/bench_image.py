"""Reference size A from gathers to image, against Madagascar where that is on PATH."""

import shutil
import subprocess
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import scipy.fft
import segyio
from PySide6.QtWidgets import QApplication

from benchmarks.bench_window import timed
from benchmarks.workload import apart, measured, memory
from moveout.migration.location import read_gathers
from moveout.runtime.cache import DiskCache
from moveout.workflows.demo import demo_line_in
from moveout.workflows.image import choose_migration, continue_velocities
from moveout.workflows.line import open_line
from moveout_app.shell.application import prepare
from moveout_app.tuning import tune_process
from moveout_app.workspaces.image.view_model import MigrationAnalysis
from support.sizes import A
from support.user import User

COUNT = 119
CHAIN = ("sfpreconstkirch", "sffourvc", "sffourvc2", "sfpick")


def ours(path, method, **how):
    limits = [
        f"--{n}={v}" for n, v in zip(("v0", "vmin", "vmax", "dv"), (A.v0, *A.scan), strict=True)
    ]
    return measured("image", path, *limits, "--method", method, "-o", path.with_suffix(""), **how)


def madagascar(sections, folder):
    """Seconds in its four programs, not counting the transposes and cosine transforms between."""
    spent = 0.0

    def call(program, options, values, axes, shape):
        nonlocal spent
        np.float32(values).tofile(folder / "in.bin")
        sizes = " ".join(
            f"n{n}={size} o{n}={start} d{n}={step}"
            for n, (size, (start, step)) in enumerate(zip(values.shape[::-1], axes, strict=True), 1)
        )
        (folder / "in.rsf").write_text(
            f'{sizes} esize=4 data_format=native_float in="{folder}/in.bin"\n'
        )
        with (folder / "in.rsf").open() as source, (folder / "out.rsf").open("w") as sink:
            start = time.perf_counter()
            words = [program, *options.split(), f"--out={folder}/out.bin"]
            subprocess.run(words, stdin=source, stdout=sink, stderr=subprocess.DEVNULL, check=True)
            spent += time.perf_counter() - start
        return np.fromfile(folder / "out.bin", np.float32).reshape(shape)

    t, half, size = (0, A.time.step), (10, 10), A.time.size
    k = (0, 0.5 / A.spacing / (A.midpoints - 1))
    scan = f"nv={COUNT} dv=-12 v0={A.v0} pad=1024 pad2=2048"
    axes = [t, (0, A.spacing), (0, 1), half]
    migrated = call("sfpreconstkirch", f"vel={A.v0}", sections[:, None], axes, sections.shape)
    cosines = scipy.fft.dct(migrated, 1, axis=1)
    call("sffourvc", scan, cosines.transpose(1, 0, 2), [t, half, k], (A.midpoints, COUNT, size))
    semblance = call("sffourvc2", scan, cosines, [t, k, half], (COUNT, A.midpoints, size))
    axes = [t, (A.scan[0], 12), (0, A.spacing)]
    call("sfpick", "rect1=10 rect2=10", semblance.transpose(1, 0, 2), axes, (A.midpoints, size))
    return spent


def plain_numpy(sections):
    """Seconds for the stack and energy cubes alone, scaled up from four velocities."""
    start = time.perf_counter()
    spectra = np.fft.rfft2(np.float64(sections), (2 * A.midpoints, 2048))
    omega, k = np.arange(1.0, 1026), np.fft.fftfreq(2 * A.midpoints)[:, None]
    once, start = time.perf_counter() - start, time.perf_counter()
    for trial in range(4):
        moved = spectra * np.exp(1j * trial * k**2 / omega)
        gathers = np.fft.irfft2(moved * np.exp(1j * trial * A.offsets[:, None, None] * omega))
        gathers.sum(axis=0), np.square(gathers).sum(axis=0)
    return once + (time.perf_counter() - start) * COUNT / 4


def scrub(path):
    prepare(QApplication.instance() or QApplication([]))
    user = User((1920, 1080))
    user.window.open(path)
    user.settle()
    limits = dict(zip(("vmin", "vmax", "dv"), A.scan, strict=True))
    user.session.document.set_parameters("", "migration", v0=A.v0, **limits)
    user.press("Ctrl+R")
    image, slider = MigrationAnalysis.of(user.session).image, user.pane("image").slider
    times = [
        timed(user, partial(slider.setValue, n + 1), lambda: not image.pending)
        for n in range(COUNT)
    ]
    usual, slow = 1000 / np.quantile(times, [0.5, 0.95])
    print(f"Scrubbing: {usual:.0f} frames a second, and over {slow:.0f} for 95 % of them")
    user.leave()


def demo_cubes(folder):
    """What the window's Migrate does, and then shows at one midpoint."""
    tune_process()
    line = open_line(demo_line_in(Path(folder)), {})
    line = replace(
        line.changed(chosen_migration=choose_migration(line, {})), disk_cache=DiskCache.of_user()
    )
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    before, times = memory("VmRSS"), [time.perf_counter()]
    cubes = continue_velocities(line)
    for place in (100, 101):
        times.append(time.perf_counter())
        read_gathers(cubes, place)
    seconds = np.diff([*times, time.perf_counter()])
    disk = sum(path.stat().st_size for path in cubes.folder.iterdir()) / 1e6
    return (
        f"The demo's cubes: {seconds[0]:.1f} s, {disk:.0f} MB of disk, and "
        f"{memory('VmHWM') - before:.0f} MB of memory above the program's {before:.0f}; "
        f"{cubes.plan.cost(cubes.measures)} foreseen. "
        f"Image gathers: {seconds[1]:.1f} s at first, and then {seconds[2]:.1f} s."
    )


def run(folder):
    path = A.write(folder / "a.sgy")
    ours(path, "svd")  # Compiles the kernels.
    scrub(path)
    print(apart(__name__, "demo_cubes", folder)[0])
    rows = {method: ours(path, method) for method in ("semblance", "svd", "bds")}
    rows["semblance, one core"] = ours(path, "semblance", cores=1)
    rows["semblance, line × 4"] = ours(A.write(folder / "a4.sgy", repeats=4), "semblance")
    rows["semblance, line × 10"] = ours(A.write(folder / "a10.sgy", repeats=10), "semblance")
    with segyio.open(path, ignore_geometry=True) as file:
        sections = file.trace.raw[:].reshape(A.midpoints, len(A.offsets), -1).transpose(1, 0, 2)
    peers = {"NumPy": plain_numpy(sections)}
    if all(map(shutil.which, CHAIN)):
        peers["Madagascar"] = madagascar(sections, folder)
    print("; ".join(f"{name} {seconds:.1f} s" for name, seconds in peers.items()))
    print(f"{'':24}{'s':>7}{'peak MB':>9}" + "".join(f"{'× ' + name:>14}" for name in peers))
    for name, (seconds, peak) in rows.items():
        ratios = (
            "" if "×" in name else "".join(f"{peer / seconds:14.1f}" for peer in peers.values())
        )
        print(f"{name:24}{seconds:7.1f}{peak:9.0f}{ratios}")
