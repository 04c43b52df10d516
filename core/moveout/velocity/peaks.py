"""The peaks of velocity spectra, with their precision: the data that a field is fitted to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.runtime import kernel, scipy
from moveout.spectra.unbiased import UnbiasedSpectrum

MIN_FOLD = 3  # Two traces would fit any time and velocity.
# Log-likelihood ratios against noise. A spectrum of noise has about one peak that reaches the
# second, so a peak there is as likely chance as not.
_LEAST_EVIDENCE, EVEN_ODDS = 4.0, 7.0
_MOST_SEMBLANCE = 0.99
_LEAST_SHARE = 0.04  # Of the spectrum's highest semblance.
_TIMING = 0.14  # Periods. A neighbour as strong as an event moves its time about so far.
_LEAST_POWER = 1e-3  # Of its highest power. Without noise, semblance is high on empty tails too.


class Band(NamedTuple):
    """The dominant `frequency` (Hz), and the independent `samples` of noise in a `window` (s)."""

    frequency: float
    window: float
    samples: float


@dataclass(frozen=True, eq=False)
class Peaks:
    """Each array has a value for every peak. `cdp` is the middle of the gathers that it is of.

    `sigma` is the error of ln v that noise and other events would leave on one of the `gathers`
    summed, and `width` the peak's in ln v. `evidence` is the log-likelihood ratio of an event to
    noise, and `weight`, from 0 to 1, how much the peak counts for.
    """

    cdp: Floats
    time: Floats
    velocity: Floats
    evidence: Floats
    sigma: Floats
    gathers: Floats
    width: Floats
    weight: Floats

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, which: Any) -> Self:
        return type(self)(*(values[which] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        names = (each.name for each in fields(cls))
        return cls(*(np.concatenate([[], *(getattr(part, n) for part in parts)]) for n in names))


def find_peaks(
    spectrum: UnbiasedSpectrum,
    time: Axis,
    velocities: Floats,
    distances: Floats,
    band: Band,
    cdp: float,
    gathers: float,
    shown: Samples | None = None,
) -> Peaks:
    """Every event of a spectrum, whatever its velocity. `distances` (m) are a gather's, rising.

    An event's time is where the stack's power peaks, and its velocity where the semblance U does,
    or the coherence `shown`. With M traces, N independent samples in all the gathers' windows and n
    in one's, and d = ∂t/∂ln v of each trace:

        evidence = -N ((M - 1) ln(1 - U) + ln(1 + (M - 1) U)) / 2
        σ² = (1 - U) (1 + 1 / (M U)) / (n M U ω² var d) + (δt / t0)²

    δt is how far the events beside it move its time.
    """
    semblance, power, _, fold = spectrum
    half = max(time.odd_samples(band.window) // 2, 1)
    power = scipy.ndimage.uniform_filter1d(power, half | 1, axis=1, mode="constant")
    columns, rows = _crests(np.ascontiguousarray(semblance), power, fold, half)
    height, count = semblance[columns, rows].astype(float), fold[columns, rows].astype(float)
    unexplained = np.log1p(-height.clip(0, _MOST_SEMBLANCE))
    evidence = (
        -gathers * band.samples * ((count - 1) * unexplained + np.log1p((count - 1) * height)) / 2
    )
    strength = power[columns, rows]
    kept = (evidence > _LEAST_EVIDENCE) & (time.values[rows] > 0)
    kept &= rows < time.size - 2 * half  # The end of the record cuts the last wavelets short.
    best = height[kept].max(initial=0)
    kept &= (height > _LEAST_SHARE * best) & (
        strength > _LEAST_POWER * strength[kept].max(initial=0)
    )
    columns, rows, height, count = columns[kept], rows[kept], height[kept], count[kept]
    weight = np.sqrt(height / best) / (1 + np.exp(EVEN_ODDS - evidence[kept]))

    t0, delays = time.values[rows], distances / velocities[columns, None]
    rates = delays**2 / np.hypot(t0[:, None], delays)
    live = np.arange(len(distances)) < np.maximum(count[:, None], MIN_FOLD)
    spread = np.std(rates, axis=1, where=live) if len(rows) else np.zeros(0)
    width = 1 / np.maximum(2 * math.pi * band.frequency * spread, 1e-3)
    steps = np.abs(np.gradient(np.log(velocities)))[columns]
    reach = np.rint(0.4 * width / steps).astype(np.int64).clip(1)
    cells = power, velocities**-2.0, columns, rows, reach
    plain, shifts = _tops(np.ascontiguousarray(semblance), *cells)
    sloths = plain if shown is None else _tops(np.ascontiguousarray(shown), *cells)[0]
    velocity = sloths**-0.5
    # Along a peak's ridge, v² t keeps its value.
    centre = t0 + shifts * time.step
    velocity *= np.sqrt(t0 / centre)
    noise = np.exp(unexplained[kept]) * (1 + 1 / (count * height)) / (band.samples * count * height)
    beside = (rows[:, None] + [-2 * half - 1, 2 * half + 1]).clip(0, time.size - 1)
    crowding = (power[columns[:, None], beside].max(axis=1) / power[columns, rows]).clip(0.03, 1)
    sigma = np.hypot(width * np.sqrt(noise), _TIMING * np.sqrt(crowding) / (band.frequency * t0))
    # Another measure moves a peak the same way all along an event, so that shift counts double.
    sigma = np.hypot(sigma, np.nan_to_num(np.log(sloths / plain)))
    same = np.ones(len(rows))
    found = Peaks(
        cdp * same, centre, velocity, evidence[kept], sigma, gathers * same, width, weight
    )
    return found[np.isfinite(sloths)]


@kernel
def _crests(semblance: Samples, power: Samples, fold: Samples, half: int) -> tuple[Ints, Ints]:
    """The cells that are maxima of semblance in velocity, and of the power along their ridge."""
    count, size = semblance.shape
    columns, rows = [], []
    for v in range(1, count - 1):
        for k in range(1, size - 1):
            here = semblance[v, k]
            if here <= 0 or here <= semblance[v - 1, k] or here < semblance[v + 1, k]:
                continue
            highest = fold[v, k] > MIN_FOLD - 0.5
            for way in (-1, 1):
                at, row = v, k + way
                while highest and 0 <= row < size and abs(row - k) <= half:
                    at = _uphill(semblance, at, row)
                    highest = power[at, row] < power[v, k] or abs(at - v) > count // 8
                    row += way
            if highest:
                columns.append(v)
                rows.append(k)
    return np.array(columns, np.int64), np.array(rows, np.int64)


@kernel
def _uphill(values: Samples, at: int, row: int) -> int:
    while at + 1 < len(values) and values[at + 1, row] > values[at, row]:
        at += 1
    while at > 0 and values[at - 1, row] > values[at, row]:
        at -= 1
    return at


@kernel
def _tops(
    coherence: Samples, power: Samples, sloths: Floats, columns: Ints, rows: Ints, reach: Ints
) -> tuple[Floats, Floats]:
    """Each crest's 1 / v² between the `sloths`, or NaN if it is no peak, and its shift in rows.

    Parabolas through three cells give them. A peak is symmetric in 1 / v², and a broad one's top is
    rippled, so there the cells are `reach` apart.
    """
    found, shifts = np.full(len(rows), np.nan), np.zeros(len(rows))
    for n in range(len(rows)):
        k, last = rows[n], len(coherence) - 1
        v = _uphill(coherence, columns[n], k)
        if abs(v - columns[n]) > 2 * reach[n] or not 0 < v < last:
            continue
        side = min(reach[n], v, last - v)
        slow, fast, top = v - side, v + side, coherence[v, k]
        apart = sloths[slow] - sloths[v], sloths[fast] - sloths[v]
        found[n] = sloths[v] + _vertex(apart, top - coherence[slow, k], top - coherence[fast, k])
        before, after = _uphill(coherence, v, k - 1), _uphill(coherence, v, k + 1)
        falls = power[v, k] - power[before, k - 1], power[v, k] - power[after, k + 1]
        shift = _vertex((-1.0, 1.0), falls[0], falls[1])
        shifts[n] = shift if np.isfinite(shift) else 0.0
    return found, shifts


@kernel
def _vertex(places: tuple[float, float], first: float, second: float) -> float:
    """Of the parabola that falls so far from 0 to `places` on either side; NaN if it rises."""
    a, b = places
    if first < 0 or second < 0 or first + second == 0:
        return np.nan
    return (first * b * b - second * a * a) / (2 * (first * b - second * a))
