"""Move a click to the peak it was aimed at."""

import numpy as np

from moveout.data import Pick
from moveout.runtime import scipy
from moveout.spectra import MEASURES, Spectra
from moveout.velocity.maxima import climb

_MIN_COHERENCE = 0.5  # Of the best in reach, so that a strong but incoherent cell is not taken.


def snap_to_peak(
    spectra: Spectra, measure: str, click: Pick, time_reach: float, velocity_reach: float
) -> Pick:
    """The strongest and nearest event within reach of `click`, or else the click itself.

    Coherence is nearly flat across a wavelet, so the stack's energy decides the time. The velocity
    is then the top of the peak that the user sees at that time.
    """
    time, velocity = spectra.time, spectra.velocity
    coherence = MEASURES[measure].for_picking(spectra.coherence[measure])
    top, bottom = (time.nearest(click.time + side * time_reach) for side in (-1, 1))
    left, right = (velocity.nearest(click.velocity + side * velocity_reach) for side in (-1, 1))
    box = np.s_[top : bottom + 1, left : right + 1]
    score = spectra.power[box] * (coherence[box] > _MIN_COHERENCE * coherence[box].max())
    if not score.any():
        return click
    # Distance chooses between peaks and moves none, so clicks around one all land on its top.
    score *= score == scipy.ndimage.maximum_filter(score, (len(score) // 2 | 1, 5), mode="nearest")
    dt = (time.values[box[0]] - click.time) / max(time_reach, time.step)
    dv = (velocity.values[box[1]] - click.velocity) / max(velocity_reach, velocity.step)
    score *= coherence[box] * np.exp(-np.add.outer(dt**2, dv**2))
    row, column = (int(index) for index in np.unravel_index(score.argmax(), score.shape))
    width = right - left
    top_column = climb(coherence[top + row], left + column, left - width // 2, right + width // 2)
    return Pick(
        round(time.start + (top + row) * time.step, 9),
        round(velocity.start + top_column * velocity.step, 1),
    )
