"""Residual statics, f-k, deconvolution and Radon against Seismic Unix, in speed and in result.

Each side reads the same SU file and, but for the statics, writes one of as many traces.
"""

import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import scipy.signal

import moveout
from benchmarks.workload import race
from moveout.data import Axis, Gather
from moveout.geometry.stations import stations_of
from moveout.io.seismic.headers import header_record
from moveout.io.seismic.segy_writer import new_headers
from moveout.nmo import correct_nmo
from moveout.preprocess import Flow
from moveout.preprocess.decon import Decon
from moveout.preprocess.fk import Fk
from moveout.runtime import run_chunks
from moveout.statics.aligning import TraceSpectra
from moveout.statics.residual import solve_residuals
from moveout.synthetic.field import FieldLine
from support.field import decibels, statics_errors, true_picks
from support.gathers import ricker

ORDER = "<" if sys.byteorder == "little" else ">"
LINE = FieldLine(seed=101, time=Axis(0, 0.002, 1501), shots=100)


def write_su(path, made, samples=None, order=slice(None), **fields):
    samples, time = made.samples if samples is None else samples, made.time
    headers = new_headers(len(samples), time, **made.headers | fields)
    headers["ns"], headers["dt"] = time.size, round(1e6 * time.step)
    traces = np.empty(len(samples), su_trace(time.size))
    traces["header"], traces["samples"] = headers, samples
    traces[order].tofile(path)
    return path


def su_trace(size):
    return np.dtype([("header", header_record(ORDER)), ("samples", f"{ORDER}f4", size)])


def peer(source, target, *words):
    with source.open("rb") as given, target.open("wb") as made:
        subprocess.run(
            [*map(str, words)], stdin=given, stdout=made, stderr=subprocess.DEVNULL, check=True
        )


def read_su(path, time):
    return np.fromfile(path, su_trace(time.size))["samples"]


def ours(source, picks=None, **options):
    target = source.with_suffix(".sgy")
    moveout.prepare_traces(source, picks, units="m", **options).save(target)
    return target


def read_ours(source, time):
    kind = np.dtype([("header", "V240"), ("samples", ">f4", time.size)])
    return np.fromfile(source.with_suffix(".sgy"), kind, offset=3600)["samples"]


def compare(name, mine, theirs, results, rounds=3, alone=None):
    """`results` gives the figure of each side, once both have run.

    `alone` are our filter on traces in memory, and their programs' reading and writing with none.
    """
    jobs = {"Moveout": mine} | ({name: theirs} if shutil.which(name) else {})
    split = alone and shutil.which(name) and shutil.which("suwind")
    times = race(
        jobs | (dict(zip(("filter", "copy"), alone, strict=True)) if split else {}), rounds
    )
    for side, result in zip(jobs, results, strict=False):
        ratio = times[side] / times["Moveout"]
        print(f"{side:10}{times[side]:8.0f} ms, {ratio:5.1f} times as long; {result()}")
    if split:
        own, other = times["filter"], times[name] - times["copy"]
        print(f"Without reading and writing: {own:.0f} and {other:.0f} ms, {other / own:.1f} times")


def in_memory(step, line, samples):
    offsets, shots = line.offsets[: line.channels], samples.reshape(line.shots, line.channels, -1)
    gathers = [Gather(shot, offsets, line.time) for shot in shots]
    return lambda: run_chunks(lambda part: step.apply(gathers[part.start]), len(gathers), 1)


def flattened(line, samples):
    picks, flat = true_picks(line).pick_set, np.empty_like(samples)
    for cdp in np.unique(line.cdps).tolist():
        rows = line.cdps == cdp
        gather = Gather(samples[rows], line.offsets[rows], line.time)
        flat[rows] = correct_nmo(gather, picks.velocity_at(cdp, line.time.values), 50).samples
    return flat


def statics(folder):
    """With the true velocities. `suresstat` is given its traces after NMO, and searches ±40 ms."""
    line = replace(LINE, statics=0.01)
    made, (sources, receivers), found = line.model(), line.stations, {}
    raw = write_su(folder / "raw.su", made)
    flat = write_su(folder / "flat.su", made, flattened(line, made.samples), tracf=receivers + 1)
    picks, counts = true_picks(line).pick_set, (line.shots, receivers.max() + 1)

    def mine():
        survey = moveout.open_survey(raw, units="m")
        spectra, stations = TraceSpectra.read(Flow(survey), picks, 30), stations_of(survey)
        delays = solve_residuals(spectra, stations, 30).delays
        found["mine"] = stations.is_source, stations.places.real, delays

    def their_result():
        delays = [np.fromfile(folder / name, "f4")[1:] / 1000 for name in ("s", "r")]
        x = line.station * np.r_[np.unique(sources), np.arange(counts[1])]
        return left(np.arange(len(x)) < counts[0], x, np.concatenate(delays).astype(float))

    def left(*found):
        return "{:.2f} ms left, {:.2f} within a spread".format(*statics_errors(line, *found))

    words = (
        f"suresstat ssol={folder / 's'} rsol={folder / 'r'} ntraces={len(sources)} ntpick=20 sub=1 "
        f"niter=5 nshot={counts[0]} nr={counts[1]} nc={line.cdps.max()} sfold=96 rfold=96 cfold=48"
    )
    theirs = partial(peer, flat, folder / "out", *words.split())
    compare("suresstat", mine, theirs, [lambda: left(*found["mine"]), their_result], rounds=1)


def fk(folder):
    """Unaliased ground roll, on shots 5 m apart. `sudipfilt` takes one shot a run."""
    line = replace(LINE, marine=True, station=5, channels=240, shots=40, ground_roll=3, noise=0)
    made, quiet = line.model(), replace(line, ground_roll=0).model().samples
    source = write_su(folder / "fk.su", made)
    rows = np.arange(len(quiet)).reshape(line.shots, -1)
    shots = [write_su(folder / f"shot{n}.su", made, order=each) for n, each in enumerate(rows)]
    slopes = ",".join(f"{1 / velocity:g}" for velocity in (-1100, -1500, 1500, 1100))

    def each_shot(ending, *words):
        for shot in shots:
            peer(shot, shot.with_suffix(ending), *words)

    def gain(after):
        return f"{decibels(made.samples, after, quiet):.1f} dB"

    def their_result():
        return gain(np.vstack([read_su(shot.with_suffix(".out"), line.time) for shot in shots]))

    mine = partial(ours, source, fk=(1100, 1500))
    theirs = partial(each_shot, ".out", "sudipfilt", "dx=5", f"slopes={slopes}", "amps=0,1,1,0")
    alone = in_memory(Fk(1100, 1500), line, made.samples), partial(each_shot, ".copy", "suwind")
    results = [lambda: gain(read_ours(source, line.time)), their_result]
    compare("sudipfilt", mine, theirs, results, 5, alone)


def decon(folder):
    """White reflectivity under a wavelet that rings every 80 ms. Gap 50 ms, length 200 ms."""
    made = LINE.model()
    spikes = np.random.default_rng(0).laplace(size=made.samples.shape)
    wavelet = ricker(LINE.time.step * np.arange(-12, 13), 45)
    clean = scipy.signal.lfilter(wavelet, 1, spikes).astype("f4")
    ringing = scipy.signal.lfilter([1], [1, *[0] * 39, 0.6], clean).astype("f4")
    source, out = write_su(folder / "decon.su", made, ringing), folder / "out"

    def gain(read, path):
        return f"{decibels(ringing, read(path, LINE.time), clean):.1f} dB"

    mine = partial(ours, source, decon=(0.05, 0.2, 0.1))
    theirs = partial(peer, source, out, "supef", "minlag=0.05", "maxlag=0.248", "pnoise=0.001")
    alone = (
        in_memory(Decon(0.05, 0.2), LINE, ringing),
        partial(peer, source, folder / "copy", "suwind"),
    )
    results = [partial(gain, read_ours, source), partial(gain, read_su, out)]
    compare("supef", mine, theirs, results, 5, alone)


def radon(folder):
    """CMP gathers of fold 48. `suradon` is given them after NMO, and both are judged after NMO."""
    line = replace(LINE, marine=True, station=12.5, channels=192, shots=70, multiples=1, noise=0)
    made, order = line.model(), np.lexsort((line.offsets, line.cdps))
    order = order[np.bincount(line.cdps)[line.cdps[order]] == 48]
    before = flattened(line, made.samples)
    truth = flattened(line, replace(line, multiples=0).model().samples)[order]
    source, out = write_su(folder / "radon.su", made, order=order), folder / "out"
    flat = write_su(folder / "flat.su", made, before, order)

    def my_result():
        after = made.samples.copy()
        after[order] = read_ours(source, line.time)
        return f"{decibels(before[order], flattened(line, after)[order], truth):.1f} dB"

    def their_result():
        return f"{decibels(before[order], read_su(out, line.time) * (truth != 0), truth):.1f} dB"

    words = "choose=1 offref=2450 pmin=-110 pmax=600 dp=12 pmula=25 pmulb=25 f1=65 f2=75"
    mine = partial(ours, source, true_picks(line), demultiple=(0.025, 0.6))
    theirs = partial(peer, flat, out, "suradon", *words.split())
    compare("suradon", mine, theirs, [my_result, their_result])


def run(folder):
    for each in (statics, fk, decon, radon):
        print(f"{each.__name__}: {each.__doc__}")
        each(folder)
