"""The velocity field on hammer lines, against the truth at their five reflectors."""

import warnings

import numpy as np

import moveout
from moveout.data import Axis
from moveout.synthetic.shallow import ShallowLine
from support.near_surface import errors_at_reflectors, write_line

SEEDS = range(31, 37)
CASES = {
    "Split, 12 m each way, 0.125 ms": {},
    "Off-end, 1 s with a pre-trigger": {
        "spread": "off-end", "channels": 40, "shots": 40, "time": Axis(-0.05, 0.000125, 8000),
    },
    "Fixed spread of 24 m": {"spread": "fixed", "shots": 24},
    "0.25 m, 0.0625 ms, 400 Hz": {
        "station": 0.25, "channels": 96, "shot_step": 4, "shots": 30, "frequency": 400,
        "time": Axis(0, 0.0000625, 2048),
    },
    "1 m, 0.25 ms, 120 Hz": {
        "station": 1.0, "shots": 40, "frequency": 120, "statics": 0.0005,
        "time": Axis(0, 0.00025, 1000),
    },
    "Loud noise and ground roll": {
        "spread": "off-end", "channels": 24, "station": 1.0, "shot_step": 1, "noise": 0.15,
        "ground_roll": 3, "statics": 0.0004, "time": Axis(0, 0.000125, 2000),
    },
}  # fmt: skip


def run(folder):
    warnings.simplefilter("ignore")
    print("In %: median error and σ at the first reflector, and at the rest; share within 2σ")
    for name, ingredients in CASES.items():
        lines = (ShallowLine(seed, bends=0, **ingredients) for seed in SEEDS)
        found = [
            errors_at_reflectors(line, moveout.find_velocities(write_line(line, folder / "a.sgy")))
            for line in lines
        ]
        error, sigma = 100 * np.abs(np.concatenate(found, axis=1))
        parts = error[:, 0], sigma[:, 0], error[:, 1:], sigma[:, 1:]
        within = [100 * np.mean(np.abs(off) < 2 * size) for off, size in found]
        print(
            f"{name:32}",
            *(f"{np.median(part):5.1f}" for part in parts),
            f"{np.mean(within):4.0f} (worst {min(within):.0f})",
            flush=True,
        )
