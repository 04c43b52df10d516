"""Firing schedules made at random."""

import numpy as np

from moveout.data import Floats, Ints
from moveout.deblending.settings import Grouping, ScheduleSettings
from moveout.settings.read_options import Firing


def draw_schedule(
    shots: Ints, x: Floats, length: float, how: ScheduleSettings
) -> tuple[Firing, ...]:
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
