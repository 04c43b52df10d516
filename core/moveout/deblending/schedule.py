"""Firing schedules made at random."""

import numpy as np

from moveout.data.arrays import Floats, Ints
from moveout.data.read_options import Firing
from moveout.deblending.settings import Grouping, Scheduling


def draw_schedule(shots: Ints, x: Floats, length: float, how: Scheduling) -> tuple[Firing, ...]:
    """For shots at `x` (m) that each last `length` (s)."""
    random, place = np.random.default_rng(how.seed), np.arange(len(shots))
    order = np.argsort(x, kind="stable")
    delays, records = random.uniform(0, how.dither, len(shots)), place // how.shots + 1
    if how.grouping == Grouping.RANDOM:
        order = random.permutation(order)
    elif how.grouping == Grouping.CONTINUOUS:
        delays, records = delays + place * length / how.shots, np.ones_like(place)
    columns = records, shots[order], x[order].round(3), delays.round(6)
    return tuple(zip(*(column.tolist() for column in columns), strict=True))
