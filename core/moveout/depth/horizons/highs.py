"""The relief of a high, and how likely it is to close along the line."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints
from moveout.runtime import scipy

_FLAT = 1e-5  # Of the depth. Less relief is rounding.


@dataclass(frozen=True)
class High:
    """Its crest is at `cdp`, and it `spills` at the CDPs of the lows on either side.

    `relief` (m) is from the crest down to the shallower of those, and `sigma` its standard error.
    `probability` is the share of the realisations in which there is any. The upper half of it lies
    between the CDPs of its `summit`.
    """

    cdp: int
    spills: tuple[int, int]
    relief: float
    sigma: float
    probability: float
    summit: tuple[int, int]

    def __str__(self) -> str:
        return (
            f"The high at CDP {self.cdp} has {self.relief:.1f} ± {self.sigma:.1f} m of relief, "
            f"between CDP {self.spills[0]} and {self.spills[1]}. It closes in "
            f"{self.probability:.0%} of the realisations"
        )


def find_highs(cdps: Ints, depth: Floats, errors: Floats, width: float) -> list[High]:
    """Those of one unbroken run, with `depth` below a level and its `errors`[CMP, draw], in m.

    All are smoothed over `width` CMPs, so that the jitter of a track makes no highs. A side's low
    is the deepest place before the horizon rises above the crest, or ends.
    """
    depth, errors = (
        scipy.ndimage.gaussian_filter1d(each, width / 2, axis=0, mode="nearest")
        for each in (depth, errors)
    )
    crests, found = scipy.signal.find_peaks(-depth, prominence=_FLAT * np.abs(depth).max())
    drawn, highs = depth[:, None] + np.hstack([errors, -errors]), []
    sides = found["left_bases"], found["right_bases"], found["prominences"]
    for crest, left, right, relief in zip(crests, *sides, strict=True):
        lower = np.flatnonzero(depth > depth[crest] + relief / 2)
        first, stop = lower[lower < crest][-1] + 1, lower[lower > crest][0]
        # At fixed places, or each realisation would close on wiggles of its own.
        reliefs = np.minimum(drawn[left], drawn[right]) - drawn[crest]
        at, *ends = cdps[[crest, left, right, first, stop - 1]].tolist()
        sigma, closed = float(reliefs.std()), float(np.mean(reliefs > 0))
        highs.append(High(at, (ends[0], ends[1]), float(relief), sigma, closed, (ends[2], ends[3])))
    return highs
