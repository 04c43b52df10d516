"""Ten picks where Moveout is most doubtful, against ten evenly spaced, by a user who knows."""

import warnings

import numpy as np

from moveout.synthetic.field import FieldLine
from support.field import OtherEarth, guided_and_even, survey_of, with_blind_zone

SEEDS = range(411, 417)


def run(_folder):
    warnings.simplefilter("ignore")
    cases = {
        "A zone with no signal": lambda seed: (
            line := FieldLine(seed, noise=1),
            with_blind_zone(line, 0.45, 0.85, 1.2, 3),
        ),
        "Few reflectors, in noise": lambda seed: (
            line := OtherEarth(seed, noise=4, kind="blocky"),
            survey_of(line),
        ),
        "Fast carbonate": lambda seed: (line := FieldLine(seed, carbonate=True), survey_of(line)),
        "Clean": lambda seed: (line := FieldLine(seed), survey_of(line)),
    }
    print("Mean RMS error in %: with no hand picks, with ten doubtful ones, and with ten even ones")
    for name, make in cases.items():
        errors = np.array([guided_and_even(*make(seed), 10) for seed in SEEDS])
        wins = np.sum(errors[:, 1] < errors[:, 2])
        print(
            f"{name:26}",
            *(f"{e:6.3f}" for e in errors.mean(axis=0)),
            f" better on {wins} of {len(errors)}",
            flush=True,
        )
