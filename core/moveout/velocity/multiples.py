"""Multiples of the sea floor. Each bounce in the water adds t_w to t0, and v_w² t_w to v² t0."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Mask
from moveout.runtime import scipy
from moveout.settings import LengthUnit
from moveout.velocity.peaks import Peaks

WATER_VELOCITY = 1500.0
_SAME_WATER = 0.06  # In ln v. Sea water varies by half of it, and a dip adds the rest.
_CLEAR = 0.4  # The weight of a peak that is surely an event.
_LEFT = 0.1  # Of a multiple's weight. A primary can lie where one is expected.
_BESIDE, _FASTER, _DIMMING = 4, 0.08, 0.3  # In windows, in ln v, and of the weight.
_MIN_SHARE = 0.4  # Of the spectra, that must show the sea floor.


def without_multiples(
    spectra: list[Peaks], water: float | None, window: float
) -> tuple[list[Peaks], Peaks]:
    """Each spectrum's peaks, with next to no weight on multiples, and the sea floor's peaks.

    `water` is its velocity, for a line that is known to be marine. Otherwise the sea floor is the
    first event of water's velocity, in metres or feet, that repeats at twice its time.
    """
    found = [_sea_floor(peaks, water, window) for peaks in spectra]
    floors = Peaks.joined([floor for floor in found if len(floor)])
    times, velocities = (
        scipy.ndimage.median_filter(each, 5, mode="mirror") if len(each) else each
        for each in (floors.time, floors.velocity)
    )
    steady = np.abs(floors.time - times) < 2 * window
    if steady.sum() < max(_MIN_SHARE * len(spectra), 1):
        return spectra, floors[:0]
    floors, weighed = replace(floors, time=times, velocity=velocities)[_unbounced(times)], []
    times, velocities = floors.time, floors.velocity
    for peaks in spectra:
        time, velocity = (np.interp(peaks.cdp[0], floors.cdp, each) for each in (times, velocities))
        later = _are_multiples(peaks, float(time), float(velocity), window)
        weighed.append(replace(peaks, weight=peaks.weight * np.where(later, _LEFT, 1)))
    return weighed, floors


def favouring_faster(peaks: Peaks, window: float) -> Peaks:
    """One spectrum's peaks, with less weight on those that have as clear a faster one beside.

    Multiples of any kind are slower than the primaries that they arrive with.
    """
    later = np.log(peaks.time / peaks.time[:, None])
    faster = np.log(peaks.velocity / peaks.velocity[:, None]) - later.clip(0) / 2
    beside = np.abs(peaks.time - peaks.time[:, None]) < _BESIDE * window
    rivals = np.max(beside * (faster > _FASTER) * peaks.weight, axis=1, initial=0)
    return replace(
        peaks, weight=peaks.weight * (1 - _DIMMING * (rivals / peaks.weight).clip(0, 1) ** 4)
    )


def multiple_velocities(times: Floats, rms: Floats, floor: float, bounces: int) -> Floats:
    """The stacking velocity, at `times`, of the multiples of primaries whose velocity is `rms`.

    `floor` is the sea floor's time. It is NaN above the first such multiple.
    """
    moment, delay = rms**2 * times, bounces * floor
    earlier = np.interp(times - delay, times, moment) + bounces * np.interp(floor, times, moment)
    return np.sqrt(np.where(times >= delay + floor, earlier / times.clip(floor), np.nan))


def _sea_floor(peaks: Peaks, water: float | None, window: float) -> Peaks:
    """One peak, or none."""
    clear = peaks[peaks.weight > _CLEAR]
    speeds = np.array(
        [water] if water else [WATER_VELOCITY, WATER_VELOCITY / LengthUnit.FEET.metres]
    )
    of_water = (np.abs(np.log(clear.velocity[:, None] / speeds)) < _SAME_WATER).any(axis=1)
    if not water:
        faster = np.log(clear.velocity / clear.velocity[:, None])
        late = clear.time - 2 * clear.time[:, None]
        repeats = (np.abs(faster) < _SAME_WATER / 3) & (np.abs(late) < window / 2)
        # Where velocity does not rise, primaries do the same.
        rises = (faster > _SAME_WATER) & (late < 2 * window) & (clear.time > clear.time[:, None])
        of_water &= repeats.any(axis=1) & rises.any(axis=1)
    clear = clear[of_water]
    first = clear[clear.time < clear.time.min(initial=np.inf) + 2 * window]
    return first[np.argsort(-first.evidence)[:1]]


def _are_multiples(peaks: Peaks, floor: float, water: float, window: float) -> Mask:
    """Which of one spectrum's peaks lie one bounce after another peak, or after the sea floor."""
    parents = peaks[(peaks.weight > _CLEAR / 2) & (peaks.time > floor + window)]
    times = np.r_[floor, parents.time] + floor
    moments = np.r_[water**2 * floor, parents.velocity**2 * parents.time] + water**2 * floor
    near = np.abs(peaks.time[:, None] - times) < window
    off = np.abs(np.log(peaks.velocity[:, None] / np.sqrt(moments / times)))
    return np.asarray((near & (off < (peaks.width / 2).clip(0.02, 0.05)[:, None])).any(axis=1))


def _unbounced(times: Floats) -> Mask:
    """Where near offsets are missing, the first event seen may be the sea floor's multiple."""
    kept, start = np.ones(len(times), bool), int(times.argmin())
    for side in (range(start, len(times)), range(start, -1, -1)):
        last = times[start]
        for place in side:
            kept[place] = times[place] < 1.6 * last
            last = times[place] if kept[place] else last
    return kept
