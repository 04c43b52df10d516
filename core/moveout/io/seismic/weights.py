"""Whether the headers' trace weights are to be applied."""

from collections.abc import Callable

import numpy as np

from moveout.data import Ints, Samples

_MAX_WEIGHT = 64  # A larger exponent would take samples out of single precision.
_TRIAL_TRACES = 64
# In powers of two: how much more uneven weights may make neighbours, and all of the trial traces.
_MAX_ROUGHENING, _MAX_SPREADING = 1.0, 3.0


def are_weights(
    exponents: Ints, traces: Ints, read: Callable[[Ints], Samples], is_su: bool
) -> bool:
    """Whether samples are to be multiplied by 2^-N, where N are the `exponents` of all traces.

    They are, unless that makes amplitudes wild, when the field holds something else. SU's importer
    applies weights and keeps the field, so there they must make amplitudes more even.
    """
    if np.abs(exponents[traces]).max() > _MAX_WEIGHT:
        return False
    if not np.ptp(exponents[traces]):
        return not is_su
    change = int(np.flatnonzero(np.diff(exponents[traces]))[0])
    some = traces[max(change - _TRIAL_TRACES // 2, 0) :][:_TRIAL_TRACES]
    with np.errstate(all="ignore"):
        level = np.log2(np.abs(read(some)).mean(axis=1, dtype=np.float64))
    if (live := np.isfinite(level)).sum() < 2:
        return not is_su
    level, weighted = level[live], (level - exponents[some])[live]
    roughening = np.abs(np.diff(weighted)).mean() - np.abs(np.diff(level)).mean()
    spreading = weighted.std() - level.std()
    return bool(
        spreading < 0 if is_su else roughening < _MAX_ROUGHENING and spreading < _MAX_SPREADING
    )
