"""Faults planted in shots: the finds, the misses, the false flags and the amounts' errors."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from moveout.data.shots import ShotFault
from moveout.synthetic.field import LAND, MARINE
from moveout.synthetic.shallow import PlantedFault, ShallowLine
from support.faulty_shots import (
    STATION,
    TRIGGER,
    amounts,
    drawn_flags,
    field_records,
    shallow_records,
)

SEEDS = range(501, 511)
CASES = {
    "Hammer, split": ShallowLine(),
    "Hammer, off-end": ShallowLine(spread="off-end"),
    "Hammer, fixed": ShallowLine(spread="fixed", shots=24),
    "Hammer, noisy": ShallowLine(noise=0.15),
    "Hammer, rough ground": ShallowLine(statics=0.0006, relief=1),
    "Hammer, 12 channels": ShallowLine(channels=12, station=2.0, shot_step=1, shots=30),
    "Land": replace(LAND, shots=60),
    "Marine": replace(MARINE, shots=60),
}


def sound_and_faulty(line, flags):
    if not isinstance(line, ShallowLine):
        records = field_records(line)
        return records, records.spoiled(flags)
    faults = tuple(
        PlantedFault(f.shot, f.fault, -f.amount / line.station if f.fault is STATION else f.amount)
        for f in flags
    )
    return shallow_records(line), shallow_records(replace(line, faults=faults))


def run(_folder):
    print(
        "Stations are out by 1 to 8, and triggers by ½ to 3 periods. 15% of the shots are faulty."
    )
    print("A flag is false if its fault is not there. Errors are the median and the largest.")
    for name, kind in CASES.items():
        counts, errors = Counter(), defaultdict(list)
        for seed in SEEDS:
            line, rng = replace(kind, seed=seed), np.random.default_rng(seed)
            flags = drawn_flags(rng, line.shots, line.station, 1 / line.frequency)
            sound, faulty = sound_and_faulty(line, flags)
            check = faulty.check()
            planted, found = amounts(flags), amounts(check.flags)
            counts.update(("missed", fault) for _, fault in planted.keys() - found.keys())
            counts.update(("false", fault) for _, fault in found.keys() - planted.keys())
            for key in planted.keys() & found.keys():
                errors[key[1]].append(abs(found[key] - planted[key]))
            counts["checked"] += check.checked
            counts["sound"] += len(sound.check().flags)
            counts["mended"] += len(faulty.mended(check.flags).check().flags)
        print(
            f"{name}: {counts['checked']} of {len(SEEDS) * kind.shots} shots checked,",
            f"{counts['sound']} flags on the sound lines, {counts['mended']} on the mended ones",
        )
        for fault in ShotFault:
            text = f"  {fault:16}{len(errors[fault]):4} found{counts['missed', fault]:4} missed"
            text += f"{counts['false', fault]:3} false"
            if errors[fault] and fault in (STATION, TRIGGER):
                factor, unit = (1, "m") if fault is STATION else (1000, "ms")
                middle, most = factor * np.quantile(errors[fault], [0.5, 1])
                text += f"   error {middle:.2f}, {most:.2f} {unit}"
            print(text, flush=True)
