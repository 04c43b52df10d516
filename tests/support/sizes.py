"""Modelled lines of the two reference sizes, with their true velocities."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d

from moveout.data import Axis
from moveout.io.seismic.segy_writer import new_headers, write_segy
from moveout.synthetic.earth import Reflector
from moveout.synthetic.kirchhoff import model_traces
from support.gathers import ricker


@dataclass(frozen=True)
class Size:
    midpoints: int
    spacing: float
    offsets: np.ndarray
    time: Axis
    frequency: float
    interval_velocities: tuple
    v0: float
    scan: tuple

    def reflectors(self, x):
        """Seven layers that dip and fold, repeating along the line."""
        wave, end = 2 * np.pi * x / 2000, self.time.end
        times = np.array([
            end * (0.19 + 0.108 * n + 0.004 * n * np.sin(wave + 0.4 * n) + 0.012 * np.sin(wave / 2))
            for n in range(7)
        ])  # fmt: skip
        layers = np.diff(times, axis=0, prepend=0) * np.square(self.interval_velocities)[:, None]
        rms = np.sqrt(layers.cumsum(axis=0) / times)
        return [
            Reflector(t, v, (-1) ** (n // 2))
            for n, (t, v) in enumerate(zip(times, rms, strict=True))
        ]

    def write(self, path, noise=0.2, repeats=1):
        """Noise is in the wavelet's band, rms over peak."""
        offsets, count = self.offsets, self.midpoints * repeats
        x = np.arange(-1400, count * self.spacing + 1400, 100 / self.frequency)
        reflectors, random = self.reflectors(x), np.random.default_rng(0)
        wavelet = ricker(self.time.step * np.arange(-40, 41), self.frequency)

        def blocks():
            for cmps in np.array_split(np.arange(count), 4 * repeats):
                cdp, offset = np.repeat(cmps + 1, len(offsets)), np.tile(offsets, len(cmps))
                middle = (cdp - 1.0) * self.spacing
                samples = model_traces(reflectors, x, middle, offset, self.time, self.frequency)
                added = convolve1d(random.standard_normal(samples.shape), wavelet, mode="wrap")
                ends = {
                    "sx": np.rint(100 * (middle - offset / 2)),
                    "gx": np.rint(100 * (middle + offset / 2)),
                }
                headers = new_headers(
                    len(cdp), self.time, cdp=cdp, offset=np.rint(offset), scalco=-100, **ends
                )
                yield headers, samples + noise * added / added.std()

        write_segy(path, self.time, blocks(), [], fold=len(offsets))
        return path


A = Size(
    200, 10.0, np.arange(20.0, 701, 20), Axis(0, 0.002, 801), 25,
    (1500, 1650, 1800, 1950, 2100, 2300, 2500), 2800, (1080, 2500, 12),
)  # fmt: skip
B = Size(
    315, 12.5, np.linspace(50, 1000, 37).round(), Axis(0, 0.001, 1001), 80,
    (1700, 1800, 1900, 2000, 2100, 2250, 2400), 2200, (1570, 2250, 10),
)  # fmt: skip
