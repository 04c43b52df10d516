"""A horizon's dip, and its place before and after time migration."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moveout.data import Floats, Horizon, Ints
from moveout.runtime import scipy

Velocities = Callable[[Floats, Floats], Floats]
"""RMS velocity in m/s, at CDP numbers and times."""

_FITTED_CMPS = 15  # So many give one dip.
_STEEPEST = 0.9  # The sine of the dip.


def time_dips(cdps: Floats, times: Floats, metres: float) -> Floats:
    """dt/dx in s/m, along one unbroken run, of a parabola through the times around each CMP."""
    if len(times) < 3:
        return np.zeros(len(times))
    width = min(_FITTED_CMPS, (len(times) - 1) | 1)
    by_row = scipy.signal.savgol_filter(times, width, 2, deriv=1)
    return np.asarray(by_row / (np.gradient(cdps) * metres))


def dip_sines(horizon: Horizon, line: Ints, velocities: Velocities, metres: float) -> Floats:
    """At each of its CDPs. v dt/dx / 2 is sin θ on the stack, and tan θ on the image."""
    cdps, times = horizon.cdps.astype(np.float64), horizon.times
    dips = [time_dips(cdps[run], times[run], metres) for run in horizon.runs(line)]
    ratio = velocities(cdps, times) * np.concatenate([np.zeros(0), *dips]) / 2
    return np.asarray(ratio / np.hypot(1, ratio * horizon.migrated)).clip(-_STEEPEST, _STEEPEST)


def on_section(
    horizon: Horizon, migrated: bool, line: Ints, velocities: Velocities, metres: float
) -> Horizon:
    """The horizon on the image if `migrated`, or else on the stack, at the CDPs that it has."""
    if horizon.migrated == migrated or not horizon.data:
        return replace(horizon, migrated=migrated)
    times = moved_times(horizon, line, velocities, metres)[0]
    return replace(horizon, migrated=migrated).through(horizon.cdps, times)


def moved_times(
    horizon: Horizon, line: Ints, velocities: Velocities, metres: float
) -> tuple[Floats, Floats]:
    """Its times on the other of the stack and the image, and how much of each is a guess, in s.

    A point of the stack at (x, t) lies at (x - v t sin θ / 2, t cos θ) on the image. Where a run
    moves off some of its CDPs, its end is carried on straight to cover them.
    """
    sines, to_image = dip_sines(horizon, line, velocities, metres), not horizon.migrated
    cdps, cosines = horizon.cdps.astype(np.float64), np.sqrt(1 - sines**2)
    stack, speeds = horizon.times / cosines**horizon.migrated, velocities(cdps, horizon.times)
    moves = speeds * stack * sines / (2 * metres)
    places, times = (cdps - moves, stack * cosines) if to_image else (cdps + moves, stack)
    slopes = 2 * metres * sines / (speeds * cosines**to_image)
    found, carried = np.zeros((2, len(cdps)))
    for run in horizon.runs(line):
        # Noise in the dips puts neighbours out of order, but moves each along the reflector.
        order = run.start + np.argsort(places[run], kind="stable")
        beyond = cdps[run] - cdps[run].clip(places[order[0]], places[order[-1]])
        carried[run] = beyond * slopes[np.where(beyond < 0, order[0], order[-1])]
        found[run] = np.interp(cdps[run], places[order], times[order])
    return (found + carried).clip(0), np.abs(carried)
