"""Firing schedules made at random."""

import numpy as np

from moveout.data import Floats, Ints
from moveout.deblending.settings import Grouping, ScheduleSettings
from moveout.settings.read_options import Firing


def draw_schedule(
    shots: Ints, x: Floats, length: float, settings: ScheduleSettings
) -> tuple[Firing, ...]:
    """A firing for each of the shots at `x` (m), with a delay uniform in 0 to `settings.dither` s.

    In a continuous record, shots that last `length` (s) start length / `settings.shots` apart.
    """
    rng, index = np.random.default_rng(settings.seed), np.arange(len(shots))
    order = np.argsort(x, kind="stable")
    delays, records = rng.uniform(0, settings.dither, len(shots)), index // settings.shots + 1
    if settings.grouping == Grouping.RANDOM:
        order = rng.permutation(order)
    elif settings.grouping == Grouping.CONTINUOUS:
        delays, records = delays + index * length / settings.shots, np.ones_like(index)
    columns = records, shots[order], x[order].round(3), delays.round(6)
    return tuple(zip(*(column.tolist() for column in columns), strict=True))
