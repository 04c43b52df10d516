"""How often the moveout settles doubtful headers rightly, asks, or is wrong, on random earths."""

import warnings
from collections import Counter

import numpy as np

import moveout
from moveout.data import Axis
from moveout.errors import AmbiguousFileError
from support.gathers import hyperbolic, write_traces

TRIALS = 40
# The ranges of the first velocity (m/s), the record (s) and the frequency (Hz).
SITES = {
    "rock": ((1500, 3500), (1.5, 4), (15, 40)),
    "soil": ((100, 500), (0.1, 0.3), (60, 150)),
}


def faults(x, middle):
    def ends(factor, scalar):
        places = {"sx": middle - x / 2, "gx": middle + x / 2}
        return {name: np.rint(factor * at) for name, at in places.items()} | {"scalco": scalar}

    return {
        "none": {"offset": x.round(), **ends(100, -100)},
        "coordinates alone": ends(100, -100),
        "offsets × 10": {"offset": (10 * x).round(), **ends(10, -10)},
        "offsets × 100": {"offset": (100 * x).round(), **ends(100, -100)},
        "a stale scalar": {"offset": x.round(), **ends(1, -100)},
        "scalar 10 too small": {"offset": x.round(), **ends(100, -1000)},
        "scalar 100 too large": {"offset": x.round(), **ends(100, 1)},
        "first breaks as delays": {"offset": x.round(), **ends(100, -100)},
    }


def outcomes(path, site, seed):
    chance = np.random.default_rng(seed)
    top, length, frequency = (chance.uniform(*span) for span in site)
    time = Axis(0, round(1e6 / frequency / 10) / 1e6, round(10 * frequency * length))
    times = np.sort(chance.uniform(0.2, 0.9, chance.integers(1, 7))) * length
    events = [(t, top * (1 + 0.6 * t / length)) for t in times]
    fold, noise = chance.choice([12, 24, 48]), chance.uniform(0, 0.6)
    offsets = np.linspace(1 / fold, 1, fold) * top * length * chance.uniform(0.2, 0.5)
    gathers = [hyperbolic(events, offsets, time, noise, seed + n, frequency) for n in range(3)]
    samples, x = np.concatenate([each.samples for each in gathers]), np.tile(offsets, 3)
    cdp = np.repeat([1, 2, 3], fold)
    for fault, headers in faults(x, 9000 + cdp * offsets[0] / 2).items():
        delays = {"delrt": 1000 * x / top * ("delays" in fault), "cdp": cdp}
        write_traces(path, samples, headers | delays, dt=round(time.step * 1e6))
        try:
            survey = moveout.open_survey(path)
        except AmbiguousFileError:
            yield fault, "asked"
        else:
            scale = survey.index.offsets.max() / offsets[-1]
            yield fault, "right" if abs(scale - 1) < 0.02 and survey.time == time else "wrong"


def run(folder):
    warnings.simplefilter("ignore")
    for name, site in SITES.items():
        trials = (outcomes(folder / "line.sgy", site, 5000 + 10 * n) for n in range(TRIALS))
        counts = Counter(outcome for trial in trials for outcome in trial)
        print(f"{name:26}{'right':>7}{'asked':>7}{'wrong':>7}")
        for fault in dict.fromkeys(fault for fault, _ in counts):
            cells = (counts[fault, kind] for kind in ("right", "asked", "wrong"))
            print(f"{fault:26}" + "".join(f"{cell:7}" for cell in cells))
