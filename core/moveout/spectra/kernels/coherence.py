"""Sums across the traces of a panel, and the coherence measures made of them."""

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import if_less, load, splat, store

# Samples are scaled to a peak of 1, so a window with less energy than this is empty.
EMPTY = 1e-30
# One or two traces are coherent whatever they hold.
BLIND_FOLD = 2


@kernel
def sum_over_live(values: Floats, spans: Ints, columns: int) -> Floats:
    """For each column, the sum of one value a trace over the traces that are live there."""
    total = np.zeros(columns)
    for i in range(len(values)):
        total[spans[i, 0]] += values[i]
        total[spans[i, 1]] -= values[i]
    running = 0.0
    for k in range(columns):
        running += total[k]
        total[k] = running
    return total


@kernel
def sum_traces(
    panel: Samples, trend: Floats, stack: Samples, energy: Samples, moment: Samples
) -> None:
    """Σa, Σa² and Σφa of each column, where φ is `trend`."""
    for k in range(0, panel.shape[1], LANES):
        plain = squared = weighted = splat(0)
        for i in range(len(panel)):
            a = load(panel, (i, k))
            plain += a
            squared += a * a
            weighted += a * splat(trend[i])
        store(stack, k, plain)
        store(energy, k, squared)
        store(moment, k, weighted)


@kernel
def sum_windows(values: Samples, first: int, window: int, out: Samples) -> None:
    """out[k] = Σ values[first + k : first + k + window].

    Summed afresh each time: a running sum would leave a strong event's rounding in weak ones.
    """
    for k in range(0, len(out), LANES):
        total = splat(0)
        for lag in range(window):
            total += load(values, first + k + lag)
        store(out, k, total)


@kernel
def fold_taper(fold_energy: Samples, energy: Samples, full_fold: float, out: Samples) -> None:
    """0 to 1 as a window's fold, weighted by energy, goes from BLIND_FOLD to `full_fold`."""
    zero, one = splat(0), splat(1)
    for k in range(0, len(out), LANES):
        total = load(energy, k)
        rise = (load(fold_energy, k) / total - splat(BLIND_FOLD)) / splat(full_fold - BLIND_FOLD)
        rise = if_less(rise, splat(1e-5), zero, if_less(rise, one, rise, one))
        store(out, k, if_less(total, splat(EMPTY), zero, rise))


@kernel
def share(part: Samples, whole: Samples, scale: Samples, out: Samples) -> None:
    """out = scale · part / whole, with the quotient clipped to [0, 1]."""
    zero, one = splat(0), splat(1)
    for k in range(0, len(out), LANES):
        quotient = load(part, k) / (load(whole, k) + splat(EMPTY))
        quotient = if_less(quotient, zero, zero, if_less(quotient, one, quotient, one))
        store(out, k, quotient * load(scale, k))


@kernel
def fitted_energy(
    stack: Samples, moment: Samples, fold: Floats, trend: Floats, spans: Ints, out: Samples
) -> None:
    """Σb² of each column, where b = A + Bφ is the least-squares fit across its live traces."""
    first = sum_over_live(trend, spans, len(out))
    second = sum_over_live(trend * trend, spans, len(out))
    for k in range(len(out)):
        count = max(fold[k], 1.0)
        mean = first[k] / count
        spread = second[k] - mean * first[k]
        fitted = stack[k] ** 2 / count
        # Traces that share one offset fix no gradient.
        if spread > 1e-7 * second[k] + 1e-14:
            fitted += (moment[k] - mean * stack[k]) ** 2 / spread
        out[k] = fitted


@kernel
def differences(panel: Samples, spans: Ints, order: Ints, near_far: bool, out: Samples) -> None:
    """M / (4 (M - 1)) · Σ (a[i] - a[i-1])² of each column, over its M live traces in `order`.

    With `near_far`, those traces are taken from the two ends of `order` in turn. That has to
    follow the mute: once the far traces are gone, a fixed order would pair only near ones.
    """
    live, sequence = np.empty_like(order), np.empty_like(order)
    column, end = 0, len(out) - LANES
    while column < end:
        count, change = 0, end
        for i in order:
            if spans[i, 0] > column:
                change = min(change, spans[i, 0])
            elif spans[i, 1] > column:
                change = min(change, spans[i, 1])
                live[count] = i
                count += 1
        for j in range(count):
            sequence[j] = live[(count - 1 - j // 2 if j % 2 else j // 2) if near_far else j]
        scale = splat(count / (4 * max(count - 1, 1)))
        # Lanes past `change` are overwritten on the next round.
        for k in range(column, change, LANES):
            total = splat(0)
            previous = load(panel, (sequence[0] if count else 0, k))
            for j in range(1, count):
                current = load(panel, (sequence[j], k))
                total += (current - previous) * (current - previous)
                previous = current
            store(out, k, total * scale)
        column = change
