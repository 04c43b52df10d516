"""A few receivers of the rolling line. Deblending takes each alone, and costs in proportion."""

import numpy as np

from support.gathers import hyperbolic, write_traces


def short_spread(path, first, last):
    """The traces of `support.blended.rolling_line` with receivers from x = `first` to `last`."""
    shots, channels = np.divmod(np.arange(72 * 30), 30)
    sx, gx = 10 * shots, 40 * (shots // 4) + 20 + 40 * channels
    shots, sx, gx = (each[(gx >= first) & (gx <= last)] for each in (shots, sx, gx))
    headers = {"fldr": shots + 1, "sx": sx, "gx": gx, "offset": gx - sx}
    samples = hyperbolic(offsets=gx - sx, noise=0).samples
    return write_traces(path, samples, headers | {"cdp": 500 + (sx + gx) // 10})
