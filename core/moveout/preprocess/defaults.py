"""The supergather, gain and band that a line seems to need."""

import math
from dataclasses import replace

import numpy as np

from moveout.data import Gather, Survey, dominant_frequency, signal_time, significant
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.decon import Decon
from moveout.preprocess.flow import Flow
from moveout.preprocess.linear_noise import decay_power, sampled_traces
from moveout.preprocess.steps import Preprocessing

# The folds that supergathers aim at. Raw traces need more for a readable spectrum.
_PROCESSED_FOLD, _RAW_FOLD = 20, 100
# A supergather wider than so many CMPs, or than this share of the spread, smears the geology.
_MAX_SUPERGATHER, _MAX_SPREAD_FRACTION = 9, 0.15
# Raw traces fall by more than this from their first third to their last, or differ by this much.
_RAW_DECAY, _RAW_CONTRAST = 3.0, 6.0
# Only modelled data are this silent between events, and gain would only lift their rounding.
_SILENT = 5e-3
# In dominant frequencies. Ground roll lies below the reflections' band, and ambient noise above.
_BAND = 0.6, 2.4
_GAP_PERIODS, _DECON_PERIODS = 0.8, 5
_AGC_WINDOWS = 6  # In a trace. More would level the noise between events too.


def estimate_preprocessing(survey: Survey, start: Preprocessing | None = None) -> Preprocessing:
    """`start`, with a supergather where fold is low, and AGC and a band-pass if traces look raw."""
    wide = replace(start or Preprocessing(), supergather=_supergather(survey, _RAW_FOLD))
    gather = Flow(survey, wide).signal(survey.index.central)
    # The bursts of blended records would pass for raw amplitudes, and are about to be removed.
    if survey.options.schedule or not _looks_raw(gather):
        return replace(wide, supergather=_supergather(survey, _PROCESSED_FOLD))
    agc = Agc(significant(gather.time.size * gather.time.step / _AGC_WINDOWS, 1))
    frequency = dominant_frequency(agc.apply(gather).samples, survey.time.step)
    band = Bandpass(*(significant(share * frequency) for share in _BAND))
    return wide.with_step(band).with_step(agc)


def estimate_decon(flow: Flow, predictive: bool) -> Decon:
    """An operator of some periods. A predictive one's gap keeps the wavelet's main lobes."""
    traces, time = sampled_traces(flow), signal_time(flow.survey)
    if not traces.fold:
        return Decon.default_for(time)
    period = 1 / dominant_frequency(Agc.default_for(time).apply(traces).samples, time.step)
    gap, length = (
        round(min(periods * period / time.step, time.size / 5)) * time.step
        for periods in (_GAP_PERIODS * predictive, _DECON_PERIODS)
    )
    return Decon(round(gap, 9), round(max(length, time.step), 9), gain=decay_power(traces))


def _supergather(survey: Survey, wanted_fold: int) -> int:
    """The fewest CMPs, an odd number, that reach the fold without smearing the geology."""
    index = survey.index
    if survey.cdp_spacing:
        widest = int(_MAX_SPREAD_FRACTION * index.longest / survey.cdp_spacing)
    else:
        # Numbers far apart mean analysis locations, not neighbours.
        widest = _MAX_SUPERGATHER if index.step <= 2 else 1
    most = max(min(widest, len(index.cdps), _MAX_SUPERGATHER) - 1, 0) | 1
    return min(math.ceil(wanted_fold / index.folds.max()) | 1, most)


def _looks_raw(gather: Gather) -> bool:
    """Whether amplitudes fall steeply with time, or differ widely between traces."""
    size = np.abs(gather.samples)
    spans = [row[first:stop] for row, (first, stop) in zip(size, gather.live, strict=True)]
    levels = [[np.median(part) for part in np.array_split(s, 3)] for s in spans if len(s) >= 3]
    if not levels:
        return False
    early, _, late = np.transpose(levels)
    if np.median(early) < _SILENT * np.median(size.max(axis=1)):
        return False
    weak, strong = np.quantile(early, [0.1, 0.9])
    return bool(np.median(early) > _RAW_DECAY * np.median(late) or strong > _RAW_CONTRAST * weak)
