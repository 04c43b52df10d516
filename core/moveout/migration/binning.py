"""From CMP gathers of any geometry to regular common-offset sections."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, CmpIndex, Floats, Gather, Ints, Samples
from moveout.migration.kernels import add_at_offset
from moveout.runtime import scipy

_MAX_HOLE = 8  # Traces. Interpolating across more would smear dipping events.
_FOLD_QUANTILE = 0.9  # The line's full fold, whatever its ends and a few crowded CMPs have.
_OFFSET_QUANTILE = 0.995  # So that a few wild offsets do not widen every class.
_ROLL_OFF = 0.85, 1.15  # The low-pass ramp, times the highest frequency. A sharper one would ring.


@dataclass(frozen=True, eq=False)
class OffsetSections:
    """`samples[class, midpoint, time]`, and the first and last live time of each trace."""

    samples: Samples
    live: Floats


def offset_classes(index: CmpIndex, max_count: int) -> Floats:
    """Each class's offset (m): the line's own if they are no more than its fold, or bin means."""
    distances = np.abs(index.offsets[:: len(index.offsets) // 200_000 | 1])
    count = min(max_count, max(int(np.quantile(index.folds, _FOLD_QUANTILE)), 3))
    values = np.unique(distances.round(1))
    if len(values) <= count:
        return values
    edges = np.linspace(values[0], np.quantile(distances, _OFFSET_QUANTILE), count + 1)
    bins = np.searchsorted(edges[1:-1], distances)
    sizes = np.bincount(bins)
    means: Floats = np.bincount(bins, distances)[sizes > 0] / sizes[sizes > 0]
    return means


def bin_gather(
    gather: Gather, offsets: Floats, velocity: Floats, time: Axis, highest: float
) -> tuple[Samples, Floats]:
    """The mean samples[class, time], and live[class, (first, last)] in s; NaN for an empty class.

    Each trace is low-passed to `highest` (Hz), and moved from its offset x to its class's x_c by
    differential NMO, t² = t_c² + (x² - x_c²) / v², with `velocity[time]` in m/s.
    """
    rows = np.flatnonzero(gather.live[:, 1])
    distances = np.abs(gather.offsets[rows]).astype(np.float64)
    classes: Ints = np.searchsorted((offsets[:-1] + offsets[1:]) / 2, distances)
    axis, traces = gather.time, _low_passed(gather.samples[rows], gather.time.step, highest)
    total, fold = np.zeros((2, len(offsets), time.size), np.float32)
    add_at_offset(
        traces, axis.start + axis.step * (gather.live[rows] - (0.0, 1.0)), axis.start, axis.step,
        distances, classes, offsets, 1 / velocity**2, time.values, total, fold,
    )  # fmt: skip
    used = fold > 0
    ends = np.array([used.argmax(axis=1), time.size - 1 - used[:, ::-1].argmax(axis=1)])
    live = np.where(used.any(axis=1), time.start + time.step * ends, np.nan).T
    total /= np.maximum(fold, 1)
    return total, live


def fill_holes(sections: OffsetSections) -> None:
    """Interpolate across short runs of missing traces, each of which would migrate to a smile."""
    for samples, live in zip(sections.samples, sections.live, strict=True):
        known = np.flatnonzero(~np.isnan(live[:, 0]))
        gaps = np.diff(known)
        for at in np.flatnonzero((gaps > 1) & (gaps <= _MAX_HOLE + 1)):
            left, right = known[at : at + 2]
            fraction = np.arange(1, right - left)[:, None] / (right - left)
            for values in (samples, live):
                values[left + 1 : right] = (1 - fraction) * values[left] + fraction * values[right]


def _low_passed(samples: Samples, dt: float, highest: float) -> Samples:
    count = samples.shape[1]
    padded = scipy.fft.next_fast_len(count + 32, real=True)
    response = np.interp(scipy.fft.rfftfreq(padded, dt) / highest, _ROLL_OFF, [1, 0])
    spectrum = scipy.fft.rfft(samples, padded) * response.astype(np.float32)
    return np.ascontiguousarray(scipy.fft.irfft(spectrum, padded)[:, :count])
