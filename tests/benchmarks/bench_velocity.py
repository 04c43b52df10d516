"""The field's errors and error bars, on modelled lines whose seeds set no constant."""

import warnings

import numpy as np

import moveout
from moveout.synthetic.field import DATUM, FieldLine
from support.field import OtherEarth, field_errors, survey_of

RAW = {"first_breaks": True, "bad_traces": 0.005, "decay": 1.5}
LINES = {
    "Clean": {},
    "Noise 3 times the signal": {"noise": 3},
    "8 ms of statics": {"statics": 0.008},
    "30 m hills": {"hills": 30},
    "Ground roll": {"ground_roll": 6},
    "Those three, raw": {"statics": 0.008, "hills": 30, "ground_roll": 6, **RAW},
    "Fast carbonate": {"carbonate": True},
    "Strong multiples": {"marine": True, "station": 25, "multiples": 1.5, "first_breaks": True},
}
KINDS = "rough", "blocky", "folded", "overpressured"


def lines(ingredients):
    """Four over the demo's kind of earth, and one over each other kind with another wavelet."""
    yield from (FieldLine(seed, **ingredients) for seed in range(431, 435))
    for seed, kind, frequency in zip(range(435, 439), KINDS, (24, 32, 28, 22), strict=True):
        yield OtherEarth(seed, kind=kind, frequency=frequency, **ingredients)


def scores(line):
    """[quantity, score]: mean error in %, median σ over that, and the shares within 1σ and 2σ."""
    found = moveout.find_velocities(survey_of(line), datum=DATUM if line.hills else None)
    sizes = [(np.abs(error), sigma) for error, sigma in field_errors(line, found).values()]
    return [
        [100 * e.mean(), np.median(s) / e.mean(), np.mean(e < s), np.mean(e < 2 * s)]
        for e, s in sizes
    ]


def run(_folder):
    warnings.simplefilter("ignore")
    print("Of RMS velocity, interval velocity and depth: the mean of 8 lines, and the worst.")
    every = []
    for name, ingredients in LINES.items():
        every.append(found := np.array([scores(line) for line in lines(ingredients)]))
        mean, most, least = found.mean(axis=0), found.max(axis=0), found.min(axis=0)
        print(name)
        print(
            "  error, %  ",
            *(f"{a:5.2f} ({b:.2f})" for a, b in zip(mean[:, 0], most[:, 0], strict=True)),
        )
        print(
            "  σ / error ",
            *(f"{a:5.1f} ({b:.1f}) " for a, b in zip(mean[:, 1], most[:, 1], strict=True)),
        )
        print(
            "  within 2σ ",
            *(f"{a:5.0%} ({b:.0%}) " for a, b in zip(mean[:, 3], least[:, 3], strict=True)),
            flush=True,
        )
    every = np.concatenate(every)
    print("All, within 1σ and 2σ:", *(f"{a:.0%}, {b:.0%};" for a, b in every.mean(axis=0)[:, 2:]))
    print("Lines under 85 % within 2σ:", *(every[:, :, 3] < 0.85).sum(axis=0), f"of {len(every)}")
    print("Lines with σ over 3 times the error:", *(every[:, :, 1] > 3).sum(axis=0))
