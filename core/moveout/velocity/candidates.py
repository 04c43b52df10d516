"""The peaks of a spectrum that could be reflections, and how credible each is."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats, Ints, Mask, Samples
from moveout.runtime import scipy
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings, Spectra
from moveout.velocity.dix import squared_interval_velocity

_MOST = 160
# Without noise, the tails of wavelets and the ripples of filters are perfectly coherent. An event
# is half as credible at these shares of the strongest energy nearby, below it, and anywhere.
_NEARBY_WINDOWS, _NEARBY_SHARE, _BELOW_SHARE, _OVERALL_SHARE = 5, 0.03, 0.01, 2e-4
# The share of a spectrum of pure noise that counts as more than chance. A gather with no peak
# _SURE times as high is taken to hold no events.
_FALSE_ALARMS, _SURE = 1e-4, 1.25
# How far from a peak, as a share of 1/v², its flanks are read.
_ASIDE = 0.4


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
    evidence: CmpSpectra,
    measure: str,
    scan: ScanSettings,
    limits: Callable[[Floats], tuple[Floats, Floats]],
) -> Candidates:
    """`limits` gives the velocities allowed at some times."""
    spectra = evidence.spectra
    window = spectra.time.odd_samples(scan.window)
    semblance, coherence = spectra.coherence[SEMBLANCE], spectra.coherence[measure]
    power = spectra.power
    terms = MEASURES[measure].terms
    if terms > 1:  # Its events need not stack.
        power, semblance = power * coherence / np.maximum(semblance, 1e-12), coherence
    rows, columns = _local_maxima(coherence * np.sqrt(power), window)
    times, velocities = spectra.time.values[rows], spectra.velocity.values[columns]

    low, high = limits(times)
    fold = evidence.fold(rows, columns)
    height = semblance[rows, columns]
    chance = _chance(evidence.traces, fold, window, terms)
    weights = (
        np.interp(height / chance, [0.9, 1.4], [0, 1]) * (velocities >= low) * (velocities <= high)
    )
    weights *= (height > _SURE * chance).any()
    fold = np.maximum(fold, 1)
    weights *= _loudness(rows, power[rows, columns] / fold**2 * (weights > 0), len(power), window)

    strength = np.sqrt(
        height * coherence[rows, columns] * np.minimum(2 * fold / fold.max(initial=1), 1)
    )
    strength *= _resolution(semblance, spectra.velocity, rows, columns)
    # Against the best, so that a weak gather is picked as fully as a strong one.
    weights *= np.minimum(strength / (strength * np.sqrt(weights)).max(initial=0.1), 1)
    keep = np.sort(np.argsort(-weights, kind="stable")[:_MOST])
    found = Candidates(times, velocities, weights).where(keep[weights[keep] > 0.02])
    return replace(found, weights=found.weights * _unshadowed(found, scan.window))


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
    """Below 1 for a peak so broad, for its share of noise, that it hardly fixes a velocity."""
    aside = np.outer(np.sqrt([1 / (1 + _ASIDE), 1 / (1 - _ASIDE)]), velocity.values[columns])
    flanks = np.rint((aside - velocity.start) / velocity.step).clip(0, velocity.size - 1)
    height = semblance[rows, columns]
    drop = 1 - semblance[rows, flanks.astype(int)].min(axis=0) / height
    resolution: Floats = np.clip(drop / np.maximum(1 - height, 0.01), 0.1, 1)
    return resolution


def _chance(traces: Samples, fold: Ints, window: int, terms: int) -> Floats:
    """At each fold, the coherence that noise in this band seldom reaches: a beta quantile."""
    some = traces[:: len(traces) // 12 + 1].astype(np.float64)
    # Signs, so that the loudest event does not speak for the whole trace.
    signs, lags = np.sign(some), np.arange(1, window)
    agreement = np.array([np.vdot(signs[:, lag:], signs[:, :-lag]) for lag in lags])
    correlation = np.sin(np.pi / 2 * agreement / max(np.count_nonzero(signs), 1))
    freedom = window**2 / (window + 2 * (window - lags) @ correlation**2)
    freedom = min(freedom, 0.6 * window)  # Interpolation and stretch smooth even white noise.
    spare = np.maximum(np.arange(fold.max(initial=0) + 1) - terms, 1e-3)
    chance: Floats = scipy.special.betaincinv(
        terms * freedom / 2, spare * freedom / 2, 1 - _FALSE_ALARMS
    )
    return np.minimum(chance[fold], 0.65)  # Or nothing could be picked at low fold.


def _loudness(rows: Ints, energy: Floats, length: int, window: int) -> Floats:
    """1 for the strongest event around, and near 0 for one that holds next to no energy."""
    strongest = np.zeros(length)
    np.maximum.at(strongest, rows, energy)
    nearby = (
        scipy.ndimage.maximum_filter1d(strongest, 2 * _NEARBY_WINDOWS * window + 1)[rows] + 1e-100
    )
    below = np.maximum.accumulate(strongest[::-1])[::-1][rows]
    floor = _NEARBY_SHARE * nearby + _BELOW_SHARE * below + _OVERALL_SHARE * strongest.max()
    loudness: Floats = (energy / nearby) ** 0.2 * energy**2 / (energy**2 + floor**2)
    return loudness


def _unshadowed(found: Candidates, window: float) -> Floats:
    """Near 0 for a likely multiple: one too slow to lie under the strong events above it."""
    t, v, weights = found.times, found.velocities, found.weights
    level = np.abs(t[:, None] - t) <= window
    leading = weights >= (level * weights).max(axis=1, initial=0)
    above = (t[:, None] < t) & ~level & leading[:, None]
    slow = squared_interval_velocity(t[:, None], v[:, None], t, v) < (0.85 * v[:, None]) ** 2
    shadow = (weights**2) @ (above & slow)
    # A bounce at the surface repeats an event at its own velocity. Where no event is faster, so
    # might a primary.
    bounces = np.rint(t / np.maximum(t[:, None], window))
    repeats = (bounces >= 2) & (np.abs(bounces * t[:, None] - t) < window / 2)
    repeats &= (np.abs(v / v[:, None] - 1) < 0.02) & (leading & (weights > 0.5))[:, None]
    faster = v[leading & (weights > 0.3)].max(initial=0) > 1.08 * v
    clear: Floats = 1 / (1 + (shadow / (2 * weights**2)) ** 2)
    return np.where(repeats.any(axis=0) & faster, 0.1 * clear, clear)
