"""Prestack lines over smooth VTI earths, by Fermat's principle and with no ray equations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, RectBivariateSpline
from scipy.ndimage import convolve1d

from moveout.io.seismic.segy_writer import new_headers, write_segy
from support.gathers import ricker

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_ALONG, _WAVES = (_NODES + 1) / 2, np.pi * np.arange(1, 6)[:, None]


@dataclass(frozen=True)
class Earth:
    """`velocity(x, z)` is vertical, and each of `reflectors` gives depth against x."""

    velocity: Callable
    reflectors: Sequence[Callable]
    epsilon: float = 0.0
    delta: float = 0.0

    @cached_property
    def group_velocity(self):
        """Against the ray's angle, over the vertical one. From Tsvankin's exact phase velocity."""
        angle, f = np.linspace(-2, 2, 2001), 0.75
        lean = self.epsilon * np.sin(angle) ** 2
        cross = 2 * (self.epsilon - self.delta) * np.sin(2 * angle) ** 2 / f
        phase = np.sqrt(1 + lean - f / 2 + f / 2 * np.sqrt((1 + 2 * lean / f) ** 2 - cross))
        slope = np.gradient(phase, angle)
        return CubicSpline(angle + np.arctan(slope / phase), np.hypot(phase, slope))

    def time(self, surface, x, z):
        """One-way. A straight path is bent by sine waves until it is quickest."""
        surface, x, z = (each[..., None] for each in np.broadcast_arrays(surface, x, z))
        run = x - surface

        def taken(bends):
            aside = bends @ np.sin(_WAVES * _ALONG)
            turn = bends @ (_WAVES * np.cos(_WAVES * _ALONG))
            dx, dz = run + z * turn, z - run * turn
            speed = self.velocity(surface + run * _ALONG + z * aside, z * _ALONG - run * aside)
            if self.epsilon or self.delta:
                speed = speed * self.group_velocity(np.arctan2(np.abs(dx), np.abs(dz)))
            return (np.hypot(dx, dz) / speed) @ _WEIGHTS / 2

        bends = np.zeros((*run.shape[:-1], len(_WAVES)))
        for nudge in np.tile(1e-3 * np.eye(len(_WAVES)), (4, 1)):
            bends += (
                nudge * _vertex(*(taken(bends + n * nudge) for n in (-1, 0, 1)), 100)[..., None]
            )
        return taken(bends)

    def arrivals(self, middle, offset):
        """[reflector, trace]"""
        found = []
        for depth in self.reflectors:
            deep = float(np.mean(depth(middle)))
            reach, step = 0.7 * np.abs(offset).max() + 0.6 * deep, min(deep / 8, 250)
            x = np.arange(middle.min() - 0.6 * deep, middle.max() + 0.6 * deep, step)[:, None]
            away = np.arange(-reach, reach, step)
            table = RectBivariateSpline(x, away, self.time(x + away, x, depth(x) + 0 * x))

            def both(at, table=table):
                return sum(table.ev(at, middle + side * offset - at) for side in (-0.5, 0.5))

            at = middle
            for _ in range(6):
                at = at + _vertex(both(at - 1), both(at), both(at + 1), deep / 6)
            found.append(both(at))
        return np.array(found)

    def write(self, path, cdp, offset, spacing, time, noise=0.0, frequency=25.0):
        """x is `spacing` times the CDP number. Noise is in the wavelet's band, rms over peak."""
        middle, random = spacing * cdp.astype(float), np.random.default_rng(0)
        arrivals = self.arrivals(middle, offset)
        wavelet = ricker(time.step * np.arange(-40, 41), frequency)
        ends = {
            "sx": np.rint(100 * middle - 50 * offset),
            "gx": np.rint(100 * middle + 50 * offset),
        }
        headers = new_headers(len(cdp), time, cdp=cdp, offset=offset, scalco=-100, **ends)

        def blocks():
            for part in np.array_split(np.arange(len(cdp)), len(cdp) // 1000 + 1):
                samples = sum(ricker(time.values - t[part, None], frequency) for t in arrivals)
                added = convolve1d(random.standard_normal(samples.shape), wavelet, mode="wrap")
                yield headers[part], samples + noise * added / added.std()

        write_segy(path, time, blocks(), [], fold=96)
        return path


def _vertex(before, at, after, most):
    return ((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-18)).clip(-most, most)
