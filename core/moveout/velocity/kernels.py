"""Spectra around one event, for many weightings of its traces. Times are counted in samples."""

import math

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.nmo.equation import arrival
from moveout.nmo.kernels import cubic
from moveout.runtime import kernel


@kernel
def cut_windows(
    traces: Samples,
    rows: Ints,
    offsets: Floats,
    slowness: Floats,
    eta: Floats,
    t0: float,
    start: float,
    out: Samples,
) -> None:
    """out[trace, trial] is the window centred on the arrival for that slowness and η.

    It is shifted and not stretched, since NMO stretch would bias the peak.
    """
    count = out.shape[2]
    for i in range(len(rows)):
        trace = traces[rows[i]]
        for trial in range(len(slowness)):
            first = arrival(t0, offsets[i] * slowness[trial], eta[trial]) - start - count // 2
            j, window = math.floor(first), out[i, trial]
            if j < 1 or j + count + 2 > len(trace):
                for k in range(count):
                    window[k] = cubic(trace, first + k)
                continue
            # The same interpolation, with its weights worked out once.
            f, part = first - j, trace[j - 1 :]
            a, d = np.float32(-0.5 * f * (1 - f) ** 2), np.float32(-0.5 * f * f * (1 - f))
            b = np.float32(1 + f * f * (1.5 * f - 2.5))
            c = np.float32(1) - a - b - d
            for k in range(count):
                window[k] = a * part[k] + b * part[k + 1] + c * part[k + 2] + d * part[k + 3]


@kernel
def stack_energies(cells: Samples, weights: Samples, trend: Samples, out: Samples) -> None:
    """out[draw, cell] is the energy that the traces' mean fits, or with a `trend`, a line."""
    size = cells.shape[1]
    stack, moment = np.empty(size, np.float32), np.empty(size, np.float32)
    for draw in range(len(weights)):
        stack.fill(0)
        moment.fill(0)
        fold = first = second = 0.0
        for i in range(len(cells)):
            weight, row = weights[draw, i], cells[i]
            if not weight:
                continue
            fold += weight
            for cell in range(size):
                stack[cell] += weight * row[cell]
            if len(trend):
                lever = weight * trend[i]
                first, second = first + lever, second + lever * trend[i]
                for cell in range(size):
                    moment[cell] += lever * row[cell]
        mean, spread, fit = np.float32(first / fold), second - first * first / fold, out[draw]
        plain, tilted = np.float32(1 / fold), np.float32(1 / spread if spread > 1e-6 else 0)
        for cell in range(size):
            rest = moment[cell] - mean * stack[cell]
            fit[cell] = plain * stack[cell] * stack[cell] + tilted * rest * rest
