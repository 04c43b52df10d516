"""The image: the stack cube, sliced along the picked velocities."""

from collections.abc import Iterator

import numpy as np

from moveout.data import Axis, Floats, Ints, PickSet, Samples
from moveout.migration.cubes import Cubes
from moveout.nmo import longest_offset
from moveout.runtime import Progress, scipy, silent

_BLOCK_CELLS = 1_000_000  # Of a cube, read at once. Bounds memory.
_ENOUGH_FOLD = 1 / 3


def blocks(cubes: Cubes, places: range | None = None) -> Iterator[range]:
    """Runs of midpoints whose part of a cube is small."""
    plan = cubes.plan
    places = range(len(plan.cdps)) if places is None else places
    size = max(_BLOCK_CELLS // (plan.velocity.size * plan.time.size), 8)
    return (places[first : first + size] for first in range(0, len(places), size))


def velocities_of(cubes: Cubes, picks: PickSet, places: range) -> Floats:
    """[midpoint, time], held within the scan."""
    plan, times = cubes.plan, cubes.plan.time.values
    rows = [picks.velocity_at(cdp, times) for cdp in plan.cdps[places.start : places.stop].tolist()]
    return np.clip(rows, plan.velocity.start, plan.velocity.end)


def fold_along(cubes: Cubes, places: range, velocities: Floats | Samples) -> tuple[Ints, Samples]:
    """The fold[midpoint, time] within the stretch mute at these velocities, and its weight.

    The weight falls from 1 to 0 where less than a third of the offsets that could be there are,
    as in the corners of a line. So few cannot cancel each other's migration smiles.
    """
    plan = cubes.plan
    longest = longest_offset(plan.time.values, velocities, plan.migration.stretch_mute)
    usual = np.searchsorted(plan.offsets, longest).clip(1)
    fold = np.take_along_axis(cubes.folds[places.start : places.stop], usual, 1)
    return fold, np.minimum(fold / (_ENOUGH_FOLD * usual), 1).astype(np.float32)


def slice_along(cube: Samples, axis: Axis, velocities: Floats) -> Samples:
    """cube[velocity, row, time] at velocities[row, time], linearly."""
    at = ((velocities - axis.start) / axis.step).clip(0, len(cube) - 1)
    below = np.minimum(at.astype(np.int64), len(cube) - 2)[None]
    slow, fast = (np.take_along_axis(cube, below + step, 0)[0] for step in (0, 1))
    return np.asarray(slow + (at - below[0]) * (fast - slow), np.float32)


def slice_image(cubes: Cubes, picks: PickSet, places: range | None = None) -> Samples:
    """I[midpoint, time] = C(t, x, v(t, x)), from the stack cube C and the picks' v (Fomel).

    It fades out where the fold does.
    """
    axis, parts = cubes.plan.velocity, []
    for block in blocks(cubes, places):
        velocities = velocities_of(cubes, picks, block)
        first = max(axis.nearest(velocities.min()) - 1, 0)
        rows = range(first, min(axis.nearest(velocities.max()) + 2, axis.size))
        part = Axis(axis.start + first * axis.step, axis.step, len(rows))
        sliced = slice_along(cubes.block("stack", block, rows), part, velocities)
        parts.append(sliced * fold_along(cubes, block, velocities)[1])
    return np.concatenate(parts) * np.float32(cubes.scale)


def time_slice(cubes: Cubes, time: float, progress: Progress = silent) -> Samples:
    """[midpoint, velocity] of the stack cube."""
    sample, parts = cubes.plan.time.nearest(time), []
    for block in blocks(cubes):
        progress(block.start / len(cubes.plan.cdps))
        parts.append(cubes.block("stack", block)[:, :, sample].T)
    return np.ascontiguousarray(np.concatenate(parts) * np.float32(cubes.scale))


def upsample(section: Samples, thinned: Axis, time: Axis) -> Samples:
    """`section[trace, time]` from the `thinned` axis back to `time`, by Fourier interpolation.

    It is zero at the times that `thinned` does not cover.
    """
    factor = round(thinned.step / time.step)
    padded = scipy.fft.next_fast_len(thinned.size + 32, real=True) | 1
    finer = factor * scipy.fft.irfft(scipy.fft.rfft(section, padded), factor * padded)
    first = time.nearest(thinned.start)
    count = min(factor * thinned.size, time.size - first)
    whole = np.zeros((len(section), time.size), np.float32)
    whole[:, first : first + count] = finer[:, :count]
    return whole
