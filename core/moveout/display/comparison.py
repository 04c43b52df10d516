"""Two sections and their difference, made ready to draw on shared scales."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Ints, Mask, Samples, significant
from moveout.display.panel import Panel, line_panel
from moveout.runtime import scipy

_THINNED = 100_000  # Samples that a scale is set from.


@dataclass(frozen=True, eq=False)
class ComparedPanels:
    """The first side's, the second's and their difference. `blanks` are 1 where those are unknown.

    The sides' colours run from `low` to `high`, and the difference's over ± `reach`.
    """

    panels: tuple[Panel, ...]
    blanks: tuple[Panel, ...]
    low: float
    high: float
    reach: float

    @classmethod
    def of(
        cls,
        first: Samples,
        second: Samples,
        known: tuple[Mask, Mask] | None,
        cdps: Ints,
        down: Axis,
    ) -> "ComparedPanels":
        """Sections are [CMP, sample]. Only what is `known` of each sets the scales."""
        masks = [*known, known[0] & known[1]] if known else []
        values = [first, second, second - first]
        seen = [each[mask] for each, mask in zip(values, masks, strict=False)] or values
        some = [each.ravel()[:: each.size // _THINNED | 1] for each in seen]
        both = np.concatenate([*some[:2], [] if len(some[0]) + len(some[1]) else [0]])
        # A few poor corners, such as the line's ends, must not take the whole scale.
        low, middle, high = np.quantile(both, [0.005, 0.7, 0.98]).tolist()
        high = min(high, 3 * middle) if middle > 0 else high
        low = 0.0 if low < high / 4 and low >= 0 else low
        reach = significant(np.quantile(np.abs(some[2]), 0.97)) if len(some[2]) else 0.0
        for number, mask in enumerate(masks):  # Or a rim of low values would be interpolated.
            if not values[number][~mask].any():
                spread = scipy.ndimage.maximum_filter(values[number], 5)
                values[number] = np.where(mask, values[number], spread)
        return cls(
            tuple(line_panel(each, cdps, down) for each in values),
            tuple(line_panel((~mask).astype(np.float32), cdps, down) for mask in masks),
            low,
            high if high > low else low + 1,
            reach or 1.0,
        )
