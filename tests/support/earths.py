"""The earths on which tomography is judged, and how it is judged."""

import numpy as np
import scipy.signal

from moveout.data import Axis
from moveout.depth.tomography.model import fitted
from support.bending import Earth


def _planes(*rows):
    return [lambda x, z=z, dip=dip: z + dip * (x - 1500) for z, dip in rows]


def _lens(x, z):
    return (
        1600
        + 0.5 * z
        + 0.06 * x
        - 220 * np.exp(-(((x - 1500) / 600) ** 2) - ((z - 650) / 250) ** 2)
    )


_LAYERS = _planes((250, 0), (450, 0.02), (700, -0.03), (950, 0.05), (1200, 0), (1450, -0.06))
LENS = Earth(_lens, _LAYERS)
VTI = Earth(lambda x, z: 1800 + 0.5 * z + 0 * x, [*_LAYERS[:-1], *_planes((1550, 0.15))], 0.2, 0.1)
SYNLV = Earth(
    lambda x, z: 1500 + 0.6 * z + 0 * x,
    [
        lambda x: 300 + 0 * x,
        lambda x: 460 + 0.15 * x,
        lambda x: 1100 - 180 * np.exp(-(((x - 1000) / 350) ** 2)),
        lambda x: np.where(x < 1100, 1350, 1450),
        lambda x: 1750 + 0 * x,
    ],
)
SIZE_C = Earth(
    lambda x, z: (
        1700 + 0.5 * z + 0.008 * x + 0.03 * z * np.sin(x / 2500)
        - 250 * np.exp(-(((x - 14000) / 2500) ** 2) - ((z - 2200) / 700) ** 2)
    ),
    [lambda x, z=z: z * (1 + 0.07 * np.sin(x / 2200 + z / 3000)) for z in range(500, 5800, 400)],
)  # fmt: skip


def write_short_line(earth, path, noise=0.1):
    """3 km of CMPs 20 m apart, with offsets to 1200 m."""
    cdp, offset = (each.ravel() for each in np.mgrid[1:151, 75:1201:75])
    return earth.write(path, cdp, offset, 20.0, Axis(0, 0.004, 476), noise)


def write_size_c(path):
    """465 shots 70 m apart, into 96 channels 35 m apart, for 7 s."""
    shot, channel = (each.ravel() for each in np.mgrid[:465, 1:97])
    return SIZE_C.write(path, 4 * shot + channel, 35 * channel, 17.5, Axis(0, 0.004, 1751), 0.5, 20)


def imaged_depths(image, z, expected, within=0.15):
    """For each trace, the depth of the envelope's peak that is nearest to the one expected."""
    found = []
    for envelope, near in zip(np.abs(scipy.signal.hilbert(image)), expected, strict=True):
        window = envelope * (np.abs(z / near - 1) < within)
        peaks = scipy.signal.find_peaks(window, 0.3 * window.max())[0]
        k = peaks[np.abs(z[peaks] - near).argmin()]
        before, at, after = envelope[k - 1 : k + 2]
        found.append(z[k] + z[1] * (before - after) / (2 * (before - 2 * at + after)))
    return np.array(found)


def model_of(velocity, epsilon=0, delta=0):
    """Each is a function of x and z, or a number."""
    x, z = np.arange(-1000.0, 4001, 20), np.arange(0.0, 2001, 10)
    values = [f(x[:, None], z) if callable(f) else f for f in (velocity, epsilon, delta)]
    return fitted(x, z, np.array(np.broadcast_arrays(*values)), 150, 75)
