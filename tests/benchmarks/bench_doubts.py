"""Ten picks where Moveout is most doubtful, against ten evenly spaced, by a user who knows."""

import warnings
from functools import partial

import numpy as np

from moveout.synthetic.field import FieldLine
from support.field import OtherEarth, guided_and_even, survey_of, with_blind_zone

SEEDS, SHOTS = range(421, 427), 260


def blind(seed):
    line = FieldLine(seed, shots=SHOTS, noise=1)
    return line, with_blind_zone(line, 0.55, 0.85, 0.9, 3)


def whole(kind, seed, **ingredients):
    line = kind(seed, shots=SHOTS, **ingredients)
    return line, survey_of(line)


def run(_folder):
    warnings.simplefilter("ignore")
    cases = {
        "A zone with no signal": blind,
        "Fast carbonate": partial(whole, FieldLine, carbonate=True),
        "Few reflectors, in noise": lambda seed: whole(
            partial(OtherEarth, kind="blocky"), seed, noise=4
        ),
        "Clean": partial(whole, FieldLine),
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
