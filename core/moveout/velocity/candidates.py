"""The peaks of a spectrum that could be reflections, and how credible each is."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats, Ints, Mask, Samples
from moveout.runtime import scipy
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings, Spectra
from moveout.velocity.dix import squared_interval_velocity

_MAX_CANDIDATES = 160  # The best path costs the cube of this.
# Without noise, the tails of wavelets and the ripples of filters are perfectly coherent. An event
# has half weight at these fractions of the strongest energy nearby, below it, and anywhere.
_NEARBY_WINDOWS, _NEARBY_FLOOR, _BELOW_FLOOR, _OVERALL_FLOOR = 5, 0.03, 0.01, 2e-4
# The fraction of a spectrum of pure noise that counts as more than chance. A gather with no peak
# _MIN_PEAK times as high is taken to hold no events.
_FALSE_ALARMS, _MIN_PEAK = 1e-4, 1.25
# How far from a peak, as a fraction of 1/v², its flanks are read.
_FLANK = 0.4
_RAMP = 0.9, 1.4  # A weight rises from 0 to 1 between these multiples of noise's semblance.
_MIN_WEIGHT = 0.02  # Weaker candidates could not pay for a pick.
_MAX_CHANCE = 0.65  # Caps noise's semblance, or nothing could be picked at low fold.
_MAX_FREEDOM = 0.6  # For each sample: interpolation and stretch smooth even white noise.
_ENERGY_POWER = 0.2  # Low, so that strong events are preferred only a little.
_SLOW_INTERVAL = 0.85  # An interval velocity below this times the rms above suggests a multiple.
# A repeat within this fraction of a strong event's velocity keeps so much of its weight, if a
# fair event is faster by this factor.
_SAME_VELOCITY, _REPEAT_WEIGHT, _FASTER = 0.02, 0.1, 1.08
_STRONG, _FAIR = 0.5, 0.3


@dataclass(frozen=True, eq=False)
class Candidates:
    """In order of time. `weights` run from 0 to 1."""

    times: Floats
    velocities: Floats
    weights: Floats

    def where(self, keep: Mask | Ints) -> "Candidates":
        return Candidates(self.times[keep], self.velocities[keep], self.weights[keep])


@dataclass(frozen=True, eq=False)
class CmpSpectra:
    """Spectra that include semblance, the live fold of any cells, and traces that show the band."""

    spectra: Spectra
    fold: Callable[[Ints, Ints], Ints]
    traces: Samples


def find_candidates(
    cmp: CmpSpectra,
    measure: str,
    scan: ScanSettings,
    limits: Callable[[Floats], tuple[Floats, Floats]],
) -> Candidates:
    """The maxima of coherence · sqrt(power), within the velocities that `limits` gives by time.

    Each weight is a product of Moveout's own heuristics: for height above noise, energy, coherence
    and fold, sharpness in velocity, and being no multiple.
    """
    spectra = cmp.spectra
    window = spectra.time.odd_samples(scan.window)
    semblance, coherence = spectra.coherence[SEMBLANCE], spectra.coherence[measure]
    power = spectra.power
    terms = MEASURES[measure].terms
    if terms > 1:  # Its events need not stack.
        power, semblance = power * coherence / np.maximum(semblance, 1e-12), coherence
    rows, columns = _local_maxima(coherence * np.sqrt(power), window)
    times, velocities = spectra.time.values[rows], spectra.velocity.values[columns]

    low, high = limits(times)
    fold = cmp.fold(rows, columns)
    height = semblance[rows, columns]
    chance = _noise_level(cmp.traces, fold, window, terms)
    weights = np.interp(height / chance, _RAMP, [0, 1]) * (velocities >= low) * (velocities <= high)
    weights *= (height > _MIN_PEAK * chance).any()
    fold = np.maximum(fold, 1)
    energy = power[rows, columns] / fold**2 * (weights > 0)
    weights *= _energy_weight(rows, energy, len(power), window)

    fullness = np.minimum(2 * fold / fold.max(initial=1), 1)
    strength = np.sqrt(height * coherence[rows, columns] * fullness)
    strength *= _resolution(semblance, spectra.velocity, rows, columns)
    # Against the best, so that a weak gather is picked as fully as a strong one.
    weights *= np.minimum(strength / (strength * np.sqrt(weights)).max(initial=0.1), 1)
    keep = np.sort(np.argsort(-weights, kind="stable")[:_MAX_CANDIDATES])
    found = Candidates(times, velocities, weights).where(keep[weights[keep] > _MIN_WEIGHT])
    return replace(found, weights=found.weights * _multiple_weight(found, scan.window))


def _local_maxima(score: Samples, window: int) -> tuple[Ints, Ints]:
    """Those clear of the edges, where a maximum belongs to something outside the scan."""
    ridge = np.zeros_like(score, bool)
    ridge[:, 1:-1] = (score[:, 1:-1] > score[:, :-2]) & (score[:, 1:-1] >= score[:, 2:])
    ridge[: window // 2] = ridge[len(score) - window :] = False
    ridge[1:-1] &= (score[1:-1] >= score[:-2]) & (score[1:-1] >= score[2:])
    rows, columns = np.nonzero(ridge & (score > 1e-6 * score.max()))
    height = score[rows, columns]
    for lag in range(-(window // 2), window // 2 + 1):
        near = (rows + lag).clip(0, len(score) - 1)
        top = np.maximum(score[near, columns - 1], score[near, columns + 1])
        keep = height >= np.maximum(top, score[near, columns])
        rows, columns, height = rows[keep], columns[keep], height[keep]
    return rows, columns


def _resolution(semblance: Samples, velocity: Axis, rows: Ints, columns: Ints) -> Floats:
    """Below 1 for a peak so broad, for its noise, that it hardly fixes a velocity."""
    sides = np.outer(np.sqrt([1 / (1 + _FLANK), 1 / (1 - _FLANK)]), velocity.values[columns])
    flanks = np.rint((sides - velocity.start) / velocity.step).clip(0, velocity.size - 1)
    height = semblance[rows, columns]
    drop = 1 - semblance[rows, flanks.astype(int)].min(axis=0) / height
    return np.asarray(np.clip(drop / np.maximum(1 - height, 0.01), 0.1, 1))


def _noise_level(traces: Samples, fold: Ints, window: int, terms: int) -> Floats:
    """At each fold M, the semblance that noise in the band of `traces` seldom reaches.

    It is a quantile of Beta(terms n / 2, (M - terms) n / 2), for n independent samples a window.
    """
    some = traces[:: len(traces) // 12 + 1].astype(np.float64)
    # Signs and the arcsine law, so that the strongest event does not set the whole trace's band.
    signs, lags = np.sign(some), np.arange(1, window)
    agreement = np.array([np.vdot(signs[:, lag:], signs[:, :-lag]) for lag in lags])
    correlation = np.sin(np.pi / 2 * agreement / max(np.count_nonzero(signs), 1))
    freedom = window**2 / (window + 2 * (window - lags) @ correlation**2)
    freedom = min(freedom, _MAX_FREEDOM * window)
    residual = np.maximum(np.arange(fold.max(initial=0) + 1) - terms, 1e-3)
    a, b = terms * freedom / 2, residual * freedom / 2
    chance = scipy.special.betaincinv(a, b, 1 - _FALSE_ALARMS)
    return np.asarray(np.minimum(chance[fold], _MAX_CHANCE))


def _energy_weight(rows: Ints, energy: Floats, length: int, window: int) -> Floats:
    """1 for the strongest event around, and near 0 for one that holds next to no energy."""
    strongest = np.zeros(length)
    np.maximum.at(strongest, rows, energy)
    size = 2 * _NEARBY_WINDOWS * window + 1
    nearby = scipy.ndimage.maximum_filter1d(strongest, size)[rows] + 1e-100
    below = np.maximum.accumulate(strongest[::-1])[::-1][rows]
    floor = _NEARBY_FLOOR * nearby + _BELOW_FLOOR * below + _OVERALL_FLOOR * strongest.max()
    return np.asarray((energy / nearby) ** _ENERGY_POWER * energy**2 / (energy**2 + floor**2))


def _multiple_weight(found: Candidates, window: float) -> Floats:
    """Near 0 for a likely multiple: one too slow to lie under the strong events above it."""
    t, v, weights = found.times, found.velocities, found.weights
    level = np.abs(t[:, None] - t) <= window
    leading = weights >= (level * weights).max(axis=1, initial=0)
    above = (t[:, None] < t) & ~level & leading[:, None]
    squared = squared_interval_velocity(t[:, None], v[:, None], t, v)
    slow = squared < (_SLOW_INTERVAL * v[:, None]) ** 2
    against = (weights**2) @ (above & slow)
    # A bounce at the surface repeats an event at its own velocity. Where no event is faster, so
    # might a primary.
    bounces = np.rint(t / np.maximum(t[:, None], window))
    repeats = (bounces >= 2) & (np.abs(bounces * t[:, None] - t) < window / 2)
    strong = leading & (weights > _STRONG)
    repeats &= (np.abs(v / v[:, None] - 1) < _SAME_VELOCITY) & strong[:, None]
    faster = v[leading & (weights > _FAIR)].max(initial=0) > _FASTER * v
    clear: Floats = 1 / (1 + (against / (2 * weights**2)) ** 2)
    return np.where(repeats.any(axis=0) & faster, _REPEAT_WEIGHT * clear, clear)
