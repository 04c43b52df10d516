"""The horizon tracker on convolved sections. Its constants were set on seeds below 1000."""

import time
from itertools import pairwise

import numpy as np

from moveout.data import Axis
from moveout.depth.horizons.tracking import track_event
from moveout.errors import InputError
from moveout.synthetic.noise import in_band

TIME, FREQUENCY, CMPS, END = Axis(0.0, 0.004, 256), 25.0, 200, 140
PERIOD = 1 / FREQUENCY
HELD_OUT = 1000
# Noise is rms over the event's peak. Jitter, dip a trace and throw are in periods.
CASES = {
    "no noise": {"noise": 0.0},
    "noise 0.2": {},
    "noise 0.33": {"noise": 0.33},
    "noise 0.5": {"noise": 0.5},
    "jitter 0.08": {"jitter": 0.08},
    "dips to 0.33": {"dip": 0.33},
    "a tenth of traces bad": {"bad": 0.1},
    "phase turns by 90°": {"turn": 90.0},
    "lone event, then noise": {"beds": 0.0, "ends": True},
    "beds, then noise": {"ends": True},
    "fault of 0.55 to 1.5": {"throw": (0.55, 1.5)},
    "fault of 1.5 to 5": {"throw": (1.5, 5.0)},
    "the same, strong beds": {"throw": (1.5, 5.0), "beds": 0.35},
}


def section(seed, noise=0.2, beds=0.15, jitter=0, dip=0.08, bad=0, turn=0, throw=None, ends=False):
    """Samples, and the times of their main peak, which are NaN beyond a fault or an end."""
    rng, x = np.random.default_rng(seed), np.arange(CMPS)
    length = rng.uniform(70, 110)
    shift = dip * length / (2 * np.pi) * np.sin(2 * np.pi * (x / length + rng.random()))
    shift += jitter * rng.standard_normal(CMPS)
    if throw:
        shift[END:] += rng.choice([-1, 1]) * rng.uniform(*throw)
    hertz = np.fft.rfftfreq(2 * TIME.size, TIME.step)
    ricker = hertz**2 * np.exp(-((hertz / FREQUENCY) ** 2))
    times, strengths = np.r_[0.5, rng.uniform(0, 1, 60)], np.r_[1, rng.normal(0, beds, 60)]
    spectrum = strengths @ np.exp(-2j * np.pi * times[:, None] * hertz) * ricker
    spectra = spectrum / np.fft.irfft(ricker)[0] * np.exp(1j * np.radians(turn) * x / CMPS)[:, None]
    fine = np.arange(0.5 - PERIOD / 2.5, 0.5 + PERIOD / 3, PERIOD / 200)
    true = fine[(spectra @ np.exp(2j * np.pi * hertz[:, None] * fine)).real.argmax(axis=1)]
    samples = np.fft.irfft(spectra * np.exp(-2j * np.pi * PERIOD * shift[:, None] * hertz))
    samples, true = samples[:, : TIME.size], true + PERIOD * shift
    if ends:
        samples[END:] = 0
    samples += noise * in_band(samples.shape, TIME, FREQUENCY, rng)
    spoilt = np.flatnonzero(rng.random(CMPS) < bad)
    samples[spoilt] = rng.normal(0, 3, (len(spoilt), TIME.size)) * (spoilt % 2)[:, None]
    if throw or ends:
        true[END:] = np.nan
    return samples.astype(np.float32), true


def tracked(*arguments):
    try:
        return track_event(*arguments)
    except InputError:
        return None


def score(seeds, **options):
    """Rms error in ms, and in per cent: the event followed, tracks that hop, seeds refused."""
    errors, shares, hops = [], [], []
    for seed in seeds:
        samples, true = section(seed, **options)
        if (found := tracked(samples, TIME, 60, true[60] + PERIOD * (seed % 5 - 2) / 10)) is None:
            continue
        right = np.abs(found - true) < PERIOD / 3
        errors.append((found - true)[right])
        shares.append(right.sum() / np.isfinite(true).sum())
        hops.append((np.isfinite(found) & ~right).sum() > 3)
    rms = 1000 * np.sqrt(np.mean(np.concatenate(errors) ** 2))
    return rms, 100 * np.mean(shares), 100 * np.mean(hops), 100 * (1 - len(hops) / len(seeds))


def refused_noise(seeds):
    """Per cent of 20 clicks on each section of noise."""
    refused = []
    for rng in map(np.random.default_rng, seeds):
        noise = in_band((CMPS, TIME.size), TIME, FREQUENCY, rng)
        clicks = zip(rng.integers(CMPS, size=20), rng.uniform(0, TIME.end, 20), strict=True)
        refused += [tracked(noise, TIME, *click) is None for click in clicks]
    return 100 * np.mean(refused)


def numpy_loop(samples, k):
    """The plainest tracker: the best lag against the trace before, with no checks."""
    for before, trace in pairwise(samples):
        k += np.correlate(trace[k - 13 : k + 14], before[k - 10 : k + 11]).argmax() - 3


def seconds(job, *arguments):
    start = time.perf_counter()
    job(*arguments)
    return time.perf_counter() - start


def run(_folder, first=HELD_OUT):
    seeds = range(first, first + 100)
    print(f"{'25 Hz, 100 sections each':26}{'rms ms':>8}{'followed':>10}{'hop':>7}{'refused':>9}")
    for name, options in CASES.items():
        rms, share, hops, refused = score(seeds, **options)
        print(f"{name:26}{rms:8.2f}{share:9.1f}%{hops:6.0f}%{refused:8.0f}%")
    print(f"Noise alone: {refused_noise(seeds):.2f}% of 2,000 seeds refused")
    (samples, true), axis = section(first, noise=0), Axis(0.0, TIME.step, 2000)
    long = 0.1 * in_band((2000, axis.size), axis, FREQUENCY, np.random.default_rng(first))
    long[:, : TIME.size] += np.tile(np.r_[samples, samples[::-1]], (5, 1))
    click = long, axis, 60, true[60]
    count = np.isfinite(track_event(*click)).sum()
    ours = min(seconds(track_event, *click) for _ in range(9))
    plain = min(seconds(numpy_loop, long, TIME.nearest(true[0])) for _ in range(9))
    print(f"{count:,} CMPs: {1000 * ours:.1f} ms, {ours / plain:.1f} times a plain NumPy loop")
