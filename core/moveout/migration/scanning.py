"""Scan the cubes of a migration for the peaks that its velocity field is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from moveout.data import Survey, dominant_frequency
from moveout.migration.cubes import Cubes
from moveout.migration.location import live_fold
from moveout.runtime import Progress, cached_property, map_pieces, scipy, silent
from moveout.spectra import SEMBLANCE, ScanSettings
from moveout.spectra.unbiased import UnbiasedSpectrum
from moveout.velocity.peaks import Band, Peaks, find_peaks
from moveout.velocity.scanning import Group

_SAMPLES_A_PERIOD = 2.8  # Independent ones, in noise of a wavelet's band.
_ALIKE = 3  # Migration gives so many neighbouring midpoints much the same noise.
_GAIN_WINDOWS, _GAIN_FLOOR = 10, 0.002

_scanned = WeakKeyDictionary[Cubes, dict[object, Peaks]]()


@dataclass(frozen=True)
class CubeScanner:
    """The peaks of each group of neighbouring midpoints. `scan` is from `cubes.scan_for`."""

    survey: Survey
    cubes: Cubes
    scan: ScanSettings
    measure: str = SEMBLANCE

    @cached_property
    def groups(self) -> list[Group]:
        cdps, size = self.cubes.plan.cdps.tolist(), self.cubes.plan.group
        return [tuple(cdps[first : first + size]) for first in range(0, len(cdps), size)]

    @cached_property
    def band(self) -> Band:
        plan = self.cubes.plan
        middle = plan.midpoint_index(self.survey.index.central)
        stacks = self.cubes.block("stack", range(middle, middle + 1))[:, 0]
        frequency, window = dominant_frequency(stacks, plan.time.step), plan.window * plan.time.step
        return Band(frequency, window, max(_SAMPLES_A_PERIOD * frequency * window, 1))

    def peaks(self, groups: Sequence[Group], progress: Progress = silent) -> list[Peaks]:
        known, how = _scanned.setdefault(self.cubes, {}), (self.scan, self.measure)
        new = [group for group in groups if (group, how) not in known]
        found = map_pieces(self._scan, new, progress, batch=8)
        known.update(((group, how), peaks) for group, peaks in zip(new, found, strict=True))
        return [known[group, how] for group in groups]

    def _scan(self, group: Group) -> Peaks:
        cubes, plan = self.cubes, self.cubes.plan
        first = plan.midpoint_index(group[0])
        places = range(first, first + len(group))
        middle = places[len(places) // 2]
        semblance = cubes.unbiased(first)
        power = np.square(cubes.block("stack", places)).mean(axis=1)
        power = scipy.ndimage.uniform_filter1d(power, plan.window, mode="constant").clip(0)
        level = scipy.ndimage.uniform_filter1d(power.max(axis=0), _GAIN_WINDOWS * plan.window | 1)
        power /= level + _GAIN_FLOOR * level.max() + np.float32(1e-30)
        fold = np.ascontiguousarray(live_fold(cubes, middle).T, np.float32)
        shown = None
        if self.measure != SEMBLANCE:
            shown = cubes.coherence(self.measure, places, self.scan).mean(axis=1)
        return find_peaks(
            UnbiasedSpectrum(semblance, power, power, fold),
            plan.time,
            plan.velocity.values,
            plan.offsets[~np.isnan(cubes.live(middle)[:, 0])],
            self.band,
            float(np.mean(group)),
            max(len(group) / _ALIKE, 1),
            shown,
        )
