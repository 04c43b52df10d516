"""The residual moveout of a common-image gather, which says how far its model is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moveout.data import Axis, Floats, Mask, Samples
from moveout.depth.gather_settings import GatherSettings
from moveout.depth.image_gathers import ImageGather
from moveout.depth.tomography.model import DELTA, VELOCITY, DepthModel
from moveout.runtime import Progress, counted, scipy, silent
from moveout.spectra import MEASURES, ScanSettings
from moveout.spectra.coherence import FlatGathers, offset_trend, sum_gathers
from moveout.spectra.events import find_events
from moveout.spectra.measure import with_estimates

_TRIALS = 40  # To each side of zero.
_BLOCK = 9  # Trials that are held at once.
_OVERSAMPLING = 4  # In depth, so that linear interpolation keeps the short wavelengths.
_MIN_SEMBLANCE = 0.4  # Of an event. Noise in a gather of twenty traces seldom reaches it.
_MIN_POWER = 0.01  # Of the strongest event's: below it are the tails that migration leaves.


class Event(NamedTuple):
    """At `depth` (m), the model above is `too_fast` by so many per cent."""

    depth: float
    too_fast: float
    coherence: float


@dataclass(frozen=True, eq=False)
class ResidualMoveout:
    """`coherence[trial, depth]`, where the model is too fast by `trials` (%), and its peaks."""

    gather: ImageGather
    measure: str
    trials: Axis
    coherence: Samples
    events: tuple[Event, ...]
    bending: Floats
    """A(z) of `scan_residuals`, at each depth."""

    def curve(self, depth: float, too_fast: float) -> Floats:
        """The depth at each offset of an event that is at `depth` at zero offset."""
        bending = np.interp(depth, self.gather.depth.values, self.bending)
        return _curves(np.array([depth]), bending, too_fast, self.gather.offsets)[:, 0]


def verdict(events: Sequence[Event]) -> str:
    if not events:
        return "No event is coherent within the scan"
    errors = np.array([event.too_fast for event in events])
    text = f"{counted(len(errors), 'event')}: median {np.median(errors):+z.1f} %"
    return f"{text}, worst {errors[np.abs(errors).argmax()]:+z.1f} %"


def scan_residuals(
    gather: ImageGather,
    model: DepthModel,
    x: float,
    scan: ScanSettings,
    settings: GatherSettings,
    progress: Progress = silent,
) -> ResidualMoveout:
    """The coherence along the curves of level reflectors, in a model that is g times too fast.

        z² = z0² + A (g² - 1) h²        A = z0 v(z0) / ∫ v (1 + 2δ) dz

    h is the half offset, and v the vertical velocity under `x` (m). At constant velocity A is 1,
    and the curve is Al-Yahya's. Elsewhere it holds for short offsets, and g is the ratio of NMO
    velocities down to z0. The window is that of `scan`, at the mean velocity.
    """
    depth, z, measure = gather.depth, gather.depth.values, MEASURES[settings.measure]
    velocity, delta = (model.sampled(each, np.array([x]), z)[0] for each in (VELOCITY, DELTA))
    bending = velocity * np.arange(1, depth.size + 1) / np.cumsum(velocity * (1 + 2 * delta))
    window = min(max(depth.odd_samples(scan.window * velocity.mean() / 2), 3), depth.size - 1 | 1)
    trials = Axis(-settings.span, settings.span / _TRIALS, 2 * _TRIALS + 1)
    semblance, stack, computed = np.zeros((3, trials.size, depth.size), np.float32)
    if len(rows := np.flatnonzero(gather.live[:, 1])) > 2:
        offsets, (first, stop) = gather.offsets[rows], gather.live[rows].T[:, :, None]
        scaled = gather.samples[rows] / (np.abs(gather.samples).max() or 1)
        fine = scipy.signal.resample_poly(scaled, _OVERSAMPLING, 1, axis=1)
        flat = FlatGathers.empty(_BLOCK, offset_trend(offsets), depth.size, window)
        for start in range(0, trials.size, _BLOCK):
            progress(start / trials.size)
            part = slice(start, start + _BLOCK)
            for n, trial in enumerate(trials.values[part]):
                places = _curves(z, bending, trial, offsets) / depth.step
                _flatten(fine, places, (places >= first.clip(1)) & (places <= stop - 1), flat, n)
            sum_gathers(flat)
            stack[part], semblance[part] = flat.stack, flat.semblance
            computed[part] = measure.compute(flat, scan)[:, : depth.size]
    # Of the mean trace, since the sum would draw shallow events down to where more are live.
    power = scipy.ndimage.convolve1d(stack**2, np.hanning(window + 2), mode="constant")
    if measure.estimate:
        scan = with_estimates(scan, measure.estimate(semblance.T, power.T, computed.T, window))
    coherence = measure.coherence(semblance, computed, scan)
    events = _events(coherence, semblance, power, window, trials, depth)
    return ResidualMoveout(gather, settings.measure, trials, coherence, events, bending)


def _curves(z: Floats, bending: Floats | float, too_fast: float, offsets: Floats) -> Floats:
    """[offset, z]: the depths (m), and zero where there are none."""
    growth = bending * ((1 + too_fast / 100) ** 2 - 1)
    return np.asarray(np.sqrt((z**2 + growth * (offsets[:, None] / 2) ** 2).clip(0)))


def _flatten(fine: Samples, places: Floats, live: Mask, flat: FlatGathers, n: int) -> None:
    """Fill gather `n` with the oversampled traces at `places[trace, depth]`, in samples."""
    at = (places * _OVERSAMPLING).clip(0, fine.shape[1] - 2)
    before = at.astype(np.int64)
    early, late = (np.take_along_axis(fine, before + lag, 1) for lag in (0, 1))
    flat.samples[n] = (early + (at - before) * (late - early)) * live
    spans = np.transpose([live.argmax(axis=1), live.shape[1] - live[:, ::-1].argmax(axis=1)])
    flat.spans[n] = flat.margin + spans * live.any(axis=1, keepdims=True)


def _events(
    coherence: Samples, semblance: Samples, power: Samples, window: int, trials: Axis, depth: Axis
) -> tuple[Event, ...]:
    """The peaks of the stack's energy, each at the measure's best trial, by a parabola."""
    found = []
    for k, n in sorted(zip(*find_events(semblance.T, power.T, window), strict=True)):
        best = int(coherence[:, k].argmax())
        clear = semblance[n, k] >= _MIN_SEMBLANCE and power[n, k] >= _MIN_POWER * power.max()
        if clear and 0 < best < trials.size - 1:
            before, at, after = coherence[best - 1 : best + 2, k].tolist()
            shift = (before - after) / min(2 * (before - 2 * at + after), -1e-12)
            found.append(
                Event(float(depth.values[k]), trials.start + trials.step * (best + shift), at)
            )
    return tuple(found)
