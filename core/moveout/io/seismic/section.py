"""The samples of a stacked section."""

import numpy as np

from moveout.data import Samples, Survey
from moveout.runtime import Progress, silent

_BLOCK = 256


def file_section(survey: Survey, progress: Progress = silent) -> Samples:
    """A trace that holds NaN or infinity counts as dead."""
    section = np.empty((len(survey.cdps), survey.time.size), np.float32)
    for first in range(0, len(section), _BLOCK):
        progress(first / len(section))
        traces = survey.read_traces(survey.index.traces[first : first + _BLOCK])
        traces[~np.isfinite(traces).all(axis=1)] = 0
        section[first : first + _BLOCK] = traces
    return section
