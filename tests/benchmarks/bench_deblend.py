"""Sparse inversion against PyLops where that imports, and direct inversion of whole surveys."""

import importlib.util

import numpy as np
import segyio

from benchmarks.workload import measured, race, report
from support.blended import DT, mobil, reference_shots, rolling_shots, separated, snr, write_shots
from support.public import FOLDER


def with_pylops(shots, times):
    """Patched f-k FISTA, with the parameters of its deblending tutorial."""
    import pylops

    shape, patch, overlap = shots[:, 0].shape, (20, 80), (10, 40)
    blend = pylops.waveeqprocessing.BlendingContinuous(
        shape[1], 1, shape[0], DT, times, dtype="c16"
    )
    fk = pylops.signalprocessing.FFT2D(patch, nffts=(128, 128), real=True)
    sizes = pylops.signalprocessing.patch2d_design(shape, patch, overlap, fk.dimsd)[1]
    patches = pylops.signalprocessing.Patch2D(
        fk.H, sizes, shape, patch, overlap, fk.dimsd, "hanning"
    )
    record, decay = blend @ shots.ravel(), (np.exp(-0.05 * np.arange(60)) + 0.2) / 1.2
    both, options = blend @ patches, {"niter": 5, "ncv": 5, "tol": 5e-2}
    found = pylops.optimization.sparsity.fista(
        both, record, niter=60, eps=5, eigsdict=options, decay=decay
    )[0]
    return (patches @ found).real


def with_numpy(shots, delays):
    """Iterative hard thresholding of the whole gather's f-k spectrum."""
    gather, places = shots[:, 0], np.rint(delays).astype(int)[:, None] + np.arange(shots.shape[2])

    def blend(traces):
        return np.bincount(places.ravel(), traces.ravel())

    record, overlap, found = blend(gather), blend(np.ones_like(gather)).clip(1), 0 * gather
    for share in np.geomspace(0.9, 1e-3, 60):
        spectrum = np.fft.rfft2(found + ((record - blend(found)) / overlap)[places])
        size = np.abs(spectrum)
        found = np.fft.irfft2(spectrum * (size > share * size.max()), gather.shape)
    return found


def field_record():
    shots, acquisition = mobil(FOLDER / "field/mobil.npy")
    jobs = {"Sparse inversion": lambda: separated(acquisition, "sparse")}
    jobs["NumPy"] = lambda: with_numpy(shots, acquisition.delays)
    if importlib.util.find_spec("pylops"):
        jobs["PyLops"] = lambda: with_pylops(shots, acquisition.delays * DT)
    print("; ".join(f"{name} {snr(job(), shots):.1f} dB" for name, job in jobs.items()))
    report(race(jobs, 3), ["PyLops", "NumPy"])


def whole_survey(folder, methods, count, rolling=False):
    sx, gx, shots = rolling_shots(count) if rolling else reference_shots(count)
    line, schedule = write_shots(folder / "shots.sgy", sx, gx, shots), folder / "s.csv"
    measured("schedule", line, "-o", schedule)
    measured("blend", line, "--schedule", schedule, "-o", folder / "b.sgy")
    for method in methods:
        options = "--schedule", schedule, "--method", method, "--velocity", 2000
        words = "deblend", folder / "b.sgy", *options, "-o", folder / "o.sgy"
        seconds, memory = min(measured(*words) for _ in range(2))  # The first may compile.
        with segyio.open(folder / "o.sgy", ignore_geometry=True) as file:
            ratio = snr(file.trace.raw[:], shots)
        spread = "rolling" if rolling else "fixed"
        print(
            f"{method}, {count} shots, {spread}: {seconds:.1f} s, {memory:.0f} MB, {ratio:.1f} dB"
        )


def run(folder):
    if FOLDER.is_dir():
        field_record()
    whole_survey(folder, ("pseudo", "median", "direct", "sparse"), 384)
    whole_survey(folder, ("direct",), 3840)
    for count in (384, 3840):
        whole_survey(folder, ("direct",), count, rolling=True)
