"""σ1/σ2 itself: the ratio of the two largest singular values of the window [trace, time].

It is 1 where no pattern stands out, and has no limit for one flat event, whatever its amplitudes.
"""

from moveout.data import Samples
from moveout.spectra.measure import Measure
from moveout.spectra.singular import MAX_RATIO, flat_ratios


def _tapered(ratio: Samples, taper: Samples) -> Samples:
    return 1 + (ratio - 1) * taper


MEASURE = Measure(
    "σ1/σ2",
    "The ratio of the window's two largest singular values: high where it is one flat event.",
    lambda gathers, _scan: _tapered(flat_ratios(gathers), gathers.taper),
    from_ratio=_tapered,
    quantity="σ1/σ2",
    limits=(1.0, MAX_RATIO),
    # σ1/σ2 has a cusp at the true velocity, where σ2² has a round minimum.
    for_picking=lambda ratio: 1 - ratio**-2,
)
