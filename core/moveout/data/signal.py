"""The part of a record that holds signal.

An engineering seismograph is often left to record for a second, and from before the trigger, when
the last reflection comes within a tenth of that. Whatever is sized by the record's length, such as
gain windows and the knots of a field, is sized by this part of it.
"""

from itertools import pairwise

import numpy as np

from moveout.data.arrays import Floats, Samples
from moveout.data.axis import Axis
from moveout.data.near_surface import FINE_INTERVAL
from moveout.data.survey import Survey, per_survey

_CMPS, _TRACES_A_CMP = 16, 24
_WINDOWS, _FEWEST_SAMPLES = 100, 8
_FEWEST_TRACES = 12
# In amplitude, over the noise at the end of the record: the faintest signal, and the least that a
# source gives. Traces that have had gain are never so loud, and say nothing of where signal ends.
_AUDIBLE, _LOUD = 1.12, 2.0
_SILENT = 1e-5  # Of a trace's loudest window. Only modelled data are so quiet.
_MARGIN = 1.3  # Reflections that are too faint for one trace can still show in a stack.
_MOST_KEPT = 0.7  # Of the record. Cutting less gains nothing.
_ALIKE = 0.1  # The correlation of neighbouring traces, above which they hold more than noise.


@per_survey
def signal_time(survey: Survey) -> Axis:
    """The survey's samples from time zero until only noise is left, or all if none can be spared.

    Coarsely sampled records are kept whole: their length was chosen for their target.
    """
    time = survey.time
    first = time.nearest(0)
    count = time.size - first
    if time.step >= FINE_INTERVAL or count < _FEWEST_SAMPLES**2:
        return time
    gathers = [_neighbours(survey, cdp)[:, first:] for cdp in survey.index.spread_evenly(_CMPS)]
    size = round(_MARGIN * _audible_samples(np.concatenate(gathers)))
    if size > _MOST_KEPT * count or _likeness([each[:, size:] for each in gathers]) > _ALIKE:
        size = count
    return Axis(time.start + first * time.step, time.step, max(size, _FEWEST_SAMPLES**2))


def _neighbours(survey: Survey, cdp: int) -> Samples:
    """Some live traces of a CMP, in order of offset, less any constant that they ride on."""
    traces, offsets = survey.index.select(cdp, cdp)
    every = -(-len(traces) // _TRACES_A_CMP)
    samples = survey.gather_of(traces[::every], offsets[::every]).samples
    samples = samples[np.ptp(samples, axis=1) > 0]
    samples = samples / np.abs(samples).max(axis=1, keepdims=True)
    return np.asarray(samples - np.median(samples, axis=1, keepdims=True))


def _audible_samples(traces: Samples) -> int:
    """How many come before the amplitude has fallen to that of the record's last third for good."""
    count: int = traces.shape[1]
    if len(traces) < _FEWEST_TRACES:
        return count
    width = max(count // _WINDOWS, _FEWEST_SAMPLES)
    windows = traces[:, : count // width * width].reshape(len(traces), -1, width)
    sizes: Floats = np.sqrt(np.square(windows, dtype=np.float64).mean(axis=2))
    sizes += _SILENT * sizes.max(axis=1, keepdims=True) + 1e-30
    late = -(sizes.shape[1] // 3)
    levels = np.median(sizes / np.median(sizes[:, late:], axis=1, keepdims=True), axis=0)
    # One window on its own is a footstep or chance.
    audible = np.flatnonzero(np.minimum(levels[:-1], levels[1:]) > _AUDIBLE)
    return int((audible[-1] + 2) * width) if len(audible) and levels.max() > _LOUD else count


def _likeness(gathers: list[Samples]) -> float:
    """The usual correlation between neighbours in a gather.

    They are of different shots, so that not even hum or traffic makes them alike.
    """
    pairs = [pair for gather in gathers for pair in pairwise(gather)]
    heard = [(a, b) for a, b in pairs if min(a.std(), b.std()) > _SILENT]
    return float(np.median([np.corrcoef(*pair)[0, 1] for pair in heard] or [0]))
