"""A section against time, stretched to depth."""

import numpy as np

from moveout.data import Axis, Floats, Samples, round_step
from moveout.runtime import kernel

_LARGEST_STEP = 32  # m. SEG-Y holds it in millimetres, in two signed bytes.


def depth_axis(depths: Samples, time: Axis, dt: float) -> Axis:
    """For `depths`[column, time]: a round step near one time sample in the slowest rock."""
    slowest = float(np.quantile(np.diff(depths), 0.05)) / time.step
    deepest = float(depths[:, -1].max())
    step = round_step(max(slowest * dt, deepest * dt / (3 * time.end), 0.001), 1)
    step = min(step, _LARGEST_STEP)
    return Axis(0.0, step, int(deepest / step) + 1)


def stretched(
    samples: Samples,
    starts: Floats,
    dt: float,
    depths: Samples,
    time: Axis,
    columns: Floats,
    down: Axis,
) -> Samples:
    """[CMP, depth] from `samples`[CMP, time], which start at `starts` (s), by cubic interpolation.

    Each CMP lies at one of the fractional `columns` of `depths`[column, `time`], in m.
    """
    section, first = np.zeros((len(samples), down.size), np.float32), (time.start - starts) / dt
    _stretch(samples, first, time.step / dt, depths / np.float32(down.step), columns, section)
    return section


@kernel
def _stretch(
    samples: Samples, first: Floats, pace: float, depths: Samples, columns: Floats, section: Samples
) -> None:
    for row in range(len(samples)):
        left = int(columns[row])
        right, share, trace = min(left + 1, len(depths) - 1), columns[row] - left, samples[row]
        cell, top = 0, 0.0
        for k in range(depths.shape[1]):
            base = depths[left, k] + share * (depths[right, k] - depths[left, k])
            while cell < min(base, section.shape[1]):
                at = first[row] + pace * (k - (base - cell) / max(base - top, 1e-9))
                n = int(at)
                if k > 0 and 1 <= n < len(trace) - 2:
                    a, b, c, d, f = trace[n - 1], trace[n], trace[n + 1], trace[n + 2], at - n
                    curve = 2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a)
                    section[row, cell] = b + f * (c - a + f * curve) / 2
                cell += 1
            top = base
