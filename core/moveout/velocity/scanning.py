"""Scan the gathers of a line for the peaks that its field is fitted to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import LRUCache

from moveout.data import (
    Axis,
    Floats,
    Gather,
    PickSet,
    Samples,
    Survey,
    dominant_frequency,
    signal_time,
)
from moveout.preprocess import Flow
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.filtering import peak
from moveout.runtime import Progress, cached_property, map_pieces, scipy, silent
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings, scan_velocities
from moveout.spectra.scan import sweep
from moveout.spectra.unbiased import UnbiasedSpectrum, unbiased_semblance
from moveout.velocity.peaks import MIN_FOLD, Band, Peaks, find_peaks

_BAND = 0.25, 2.2  # In dominant frequencies.
_SAMPLES_A_PERIOD, _TRIALS_A_PERIOD = 8, 6
_FEWEST_TRIALS, _MOST_TRIALS = 48, 480
_GAIN_PERIODS, _GAIN_FLOOR = 12, 0.02
_GROUPS_A_SPREAD, _MAX_GROUP_METRES = 16, 100  # Wider groups smear dipping events.
_FEWEST_GROUPS = 16
_KEPT_SCANS = 3

Group = tuple[int, ...]
"""The CDP numbers of the gathers whose spectra are summed."""

_scanned, _lock = WeakKeyDictionary[Survey, LRUCache[object, dict[object, Any]]](), Lock()


def group_size(survey: Survey) -> int:
    """How many neighbouring CMPs have their spectra summed."""
    if spacing := survey.cdp_spacing:
        size = round(min(survey.index.longest / _GROUPS_A_SPREAD, _MAX_GROUP_METRES) / spacing)
    else:  # Numbers far apart mean analysis locations, not neighbours.
        size = 5 if survey.index.step <= 2 else 1
    return max(min(size, len(survey.cdps) // _FEWEST_GROUPS), 1)


@dataclass(frozen=True)
class GatherScanner:
    """The peaks of each group of neighbouring CMPs. `etas` are picks that give η."""

    flow: Flow
    scan: ScanSettings
    measure: str = SEMBLANCE
    etas: PickSet = field(default_factory=PickSet)

    @cached_property
    def groups(self) -> list[Group]:
        """Their supergathers do not overlap."""
        index, width = self.flow.survey.index, self.flow.preprocessing.supergather
        centres = index.cdps[min(width // 2, len(index.cdps) // 2) :: width]
        each = max(round(group_size(self.flow.survey) / width), 1)
        numbers = (centres - centres[0]) // (each * width * index.step)
        return [tuple(g.tolist()) for g in np.split(centres, np.flatnonzero(np.diff(numbers)) + 1)]

    @cached_property
    def band(self) -> Band:
        if Band not in self._known:
            self._known[Band] = self._measure_band()
        band: Band = self._known[Band]
        return band

    def _measure_band(self) -> Band:
        """A window of W samples has W / Σ r² independent ones, for the autocorrelation r."""
        survey = self.flow.survey
        time = signal_time(survey)
        agc = Agc.default_for(time)
        gathers = [self.flow.single.signal(cdp) for cdp in survey.index.spread_evenly(3)]
        samples = np.concatenate([agc.apply(gather).samples for gather in gathers])
        frequency = max(dominant_frequency(samples, time.step), 4 / (time.size * time.step))
        gathers = [_levelled(gather, frequency) for gather in gathers]
        time, samples = gathers[0].time, np.concatenate([gather.samples for gather in gathers])
        power = np.square(np.abs(scipy.fft.rfft(samples))).sum(axis=0, dtype=float)
        window = time.odd_samples(self.scan.window)
        lagged = scipy.fft.irfft(power + 1e-30)[:window]
        overlaps = (window - np.arange(len(lagged))) * np.square(lagged / lagged[0])
        return Band(frequency, window * time.step, window**2 / (2 * overlaps.sum() - window))

    @cached_property
    def velocities(self) -> Floats:
        """Even in slowness, of which the farthest trace's time is nearly a linear function."""
        slow, fast = 1 / self.scan.vmin, 1 / self.scan.vmax
        periods = 0.75 * self.flow.survey.index.longest * (slow - fast) * self.band.frequency
        count = min(max(math.ceil(_TRIALS_A_PERIOD * periods), _FEWEST_TRIALS), _MOST_TRIALS)
        return 1 / np.linspace(slow, fast, count)

    def peaks(self, groups: Sequence[Group], progress: Progress = silent) -> list[Peaks]:
        """Each is scanned once, so that an edit costs only its fit."""
        known, times = self._known, self.flow.survey.time.values
        etas = (self.etas.eta_at(group[0], times).round(3).tobytes() for group in groups)
        keys = [(group, hash(eta)) for group, eta in zip(groups, etas, strict=True)]
        if new := [key for key in keys if key not in known]:
            assert len(self.velocities)  # Worked out before the threads or a cluster start.
            found = map_pieces(self._scan, [group for group, _ in new], progress, batch=8)
            known.update(zip(new, found, strict=True))
        return [known[key] for key in keys]

    @property
    def _known(self) -> dict[object, Any]:
        kept = _scanned.setdefault(self.flow.survey, LRUCache(_KEPT_SCANS))
        with _lock:
            return kept.setdefault((self.flow.preprocessing, self.scan, self.measure), {})

    def _scan(self, group: Group) -> Peaks:
        read = (self.flow.gather(cdp) for cdp in group)
        usable = (gather for gather in read if np.count_nonzero(gather.live[:, 1]) >= MIN_FOLD)
        if not (gathers := [_levelled(gather, self.band.frequency) for gather in usable]):
            return Peaks.joined([])
        cdp, time = float(np.mean([gather.cdp for gather in gathers])), gathers[0].time
        eta = self.etas.eta_at(round(cdp), time.values)
        spectrum, shown = unbiased_semblance(gathers, self.scan, self.velocities, eta), None
        if self.measure != SEMBLANCE or MEASURES[SEMBLANCE].is_shifted(self.scan):
            spectrum, shown = self._on_measure(gathers, spectrum, eta)
        fullest = max(gathers, key=lambda gather: gather.fold)
        distances = np.sort(np.abs(fullest.offsets[fullest.live[:, 1] > 0]))
        return find_peaks(
            spectrum, time, self.velocities, distances, self.band, cdp, len(gathers), shown
        )

    def _on_measure(
        self, gathers: Sequence[Gather], spectrum: UnbiasedSpectrum, eta: Floats
    ) -> tuple[UnbiasedSpectrum, Samples | None]:
        """A measure that fits more than the mean finds events that semblance cannot."""
        measure, scan = MEASURES[self.measure], self.scan
        if measure.estimate and None in vars(scan).values():
            scan = scan_velocities(gathers[0], scan, [self.measure]).scan
        shown = np.zeros_like(spectrum.semblance)
        for gather in gathers:
            found = sweep(gather, scan, self.velocities, [self.measure], eta=eta)[1]
            shown += measure.for_picking(found[self.measure]).T / len(gathers)
        if measure.terms == 1:
            return spectrum, shown
        fold = spectrum.fold / np.float32(measure.terms)
        fitted = np.where(fold > 1.5, (fold * shown - 1) / (fold - 1).clip(0.5), np.float32(0))
        # At times when an event does stack, semblance places it better.
        flips = spectrum.semblance.max(axis=0) < 0.85 * fitted.max(axis=0)
        own = fitted, fitted * spectrum.energy, spectrum.energy, fold
        return UnbiasedSpectrum(*np.where(flips, own, spectrum)), None


def _levelled(gather: Gather, frequency: float) -> Gather:
    """In the band about that `frequency`, no finer sampled than it needs, and of even amplitude.

    Unlike AGC, the gain has a floor, so that the silence between modelled events stays silent.
    """
    time = gather.time
    gather = Bandpass(*(share * frequency for share in _BAND)).apply(gather)
    by = max(int(1 / (_SAMPLES_A_PERIOD * frequency * time.step)), 1)
    samples = gather.samples[:, ::by] / peak(gather.samples)
    energy, length = np.square(samples), round(_GAIN_PERIODS / (frequency * by * time.step))
    coarse = replace(gather, time=Axis(time.start, by * time.step, samples.shape[1]))
    coarse = coarse.with_samples(samples, -(-gather.live // by))
    local, live = (
        scipy.ndimage.uniform_filter1d(values, length | 1, axis=1, mode="constant")
        for values in (energy, coarse.live_mask().astype(np.float32))
    )
    floor = _GAIN_FLOOR * energy.mean(axis=1, keepdims=True) + np.float32(1e-20)
    return coarse.with_samples(samples / np.sqrt(local.clip(0) / live.clip(0.01) + floor))
