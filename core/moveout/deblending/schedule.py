"""Firing schedules made at random."""

import numpy as np

from moveout.data import Floats, Ints
from moveout.deblending.settings import Grouping, Polarity, ScheduleSettings
from moveout.io.tables.schedule import shortened
from moveout.settings.read_options import Firing


def draw_schedule(
    shots: Ints, x: Floats, length: float, settings: ScheduleSettings
) -> tuple[Firing, ...]:
    """A firing for each of the shots at `x` (m), with a delay uniform in 0 to `settings.dither` s.

    In a continuous record, shots that last `length` (s) start length / `settings.shots` apart.
    Amplitudes are uniform about 1. They are drawn last, so that they leave a seed's delays alone.
    """
    rng, index = np.random.default_rng(settings.seed), np.arange(len(shots))
    order = np.argsort(x, kind="stable")
    delays, records = rng.uniform(0, settings.dither, len(shots)), index // settings.shots + 1
    if settings.grouping == Grouping.RANDOM:
        order = rng.permutation(order)
    elif settings.grouping == Grouping.CONTINUOUS:
        delays, records = delays + index * length / settings.shots, np.ones_like(index)
    amplitudes = 1 + settings.amplitude_spread / 100 * rng.uniform(-1, 1, len(shots))
    if settings.polarity == Polarity.ALTERNATING:
        amplitudes[1::2] *= -1
    elif settings.polarity == Polarity.RANDOM:
        amplitudes *= rng.choice([-1, 1], len(shots))
    columns = records, shots[order], x[order].round(3), delays.round(6), amplitudes.round(4)
    return shortened([*zip(*(column.tolist() for column in columns), strict=True)])


def amplitudes_in(table: Floats, rows: Ints) -> Floats | None:
    """Those in these `rows` of a schedule as an array. None if it has none, so that all are 1."""
    return table[rows, 4] if table.shape[1] > 4 else None
