"""All the measures asked for, from one moveout pass a velocity."""

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.nmo.kernels import correct_panel, correct_panel_with_eta
from moveout.runtime import kernel
from moveout.spectra.kernels import coherence
from moveout.spectra.kernels.singular import singular_ratios


@kernel
def sweep_velocities(
    traces: Samples,
    live: Ints,
    offsets: Floats,
    slowness: Floats,
    eta: Floats,
    start: float,
    stretch: float,
    window: int,
    full_fold: float,
    orders: Ints,
    near_far: bool,
    margin: int,
    panel: Samples,
    semblance: Samples,
    power: Samples,
    ratio: Samples,
    bds: Samples,
    ab: Samples,
) -> None:
    """Fill the last five, each [velocity, time]. Give `ratio`, `bds` or `ab` no rows to skip it."""
    count, columns = panel.shape
    spans = np.full((count, 2), margin, np.int64)
    delays, trend = np.zeros(count), np.zeros(count)
    for i in range(count):
        trend[i] = (offsets[i] / offsets[count - 1]) ** 2
    by_column = np.zeros((4, columns), np.float32)
    by_window = np.zeros((4, semblance.shape[1]), np.float32)
    for v in range(len(slowness)):
        for i in range(count):
            delays[i] = offsets[i] * slowness[v]
        if len(eta):
            correct_panel_with_eta(traces, live, delays, eta, start, stretch, margin, panel, spans)
        else:
            correct_panel(traces, live, delays, start, stretch, margin, panel, spans)
        measure_panel(
            panel, spans, trend, window, full_fold, orders, near_far, margin,
            by_column, by_window, v, semblance, power, ratio, bds, ab,
        )  # fmt: skip


@kernel
def measure_panel(
    panel: Samples,
    spans: Ints,
    trend: Floats,
    window: int,
    full_fold: float,
    orders: Ints,
    near_far: bool,
    margin: int,
    by_column: Samples,
    by_window: Samples,
    v: int,
    semblance: Samples,
    power: Samples,
    ratio: Samples,
    bds: Samples,
    ab: Samples,
) -> Floats:
    """Fill row `v` of the measures of a flat panel. Returns its fold; `by_column[0]` is its sum."""
    count, columns = panel.shape
    length, first = semblance.shape[1], margin - window // 2
    stack, energy, moment, term = by_column[0], by_column[1], by_column[2], by_column[3]
    total, fold_energy, taper, part = by_window[0], by_window[1], by_window[2], by_window[3]
    fold = coherence.sum_over_live(np.ones(count), spans, columns)
    coherence.sum_traces(panel, trend, stack, energy, moment)
    coherence.sum_windows(energy, first, window, total)
    for k in range(columns):
        term[k] = fold[k] * energy[k]
    coherence.sum_windows(term, first, window, fold_energy)
    coherence.fold_taper(fold_energy, total, full_fold, taper)
    for k in range(columns):
        term[k] = stack[k] * stack[k]
    coherence.sum_windows(term, first, window, power[v])
    coherence.share(power[v], fold_energy, taper, semblance[v])

    if len(ratio):
        singular_ratios(panel, first, window, total, ratio[v])
    if len(bds):
        kept = semblance[v]
        for r in range(len(orders)):
            coherence.differences(panel, spans, orders[r], near_far, term)
            coherence.sum_windows(term, first, window, part)
            coherence.share(part, total, kept, part)
            for k in range(length):
                bds[v, k] = kept[k] - part[k]
            kept = bds[v]
    if len(ab):
        coherence.fitted_energy(stack, moment, fold, trend, spans, term)
        coherence.sum_windows(term, first, window, part)
        coherence.share(part, total, taper, ab[v])
    return fold
