"""A modelled line's true reflectors and wells, to judge horizons by."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis
from moveout.depth.horizons.depth_field import DepthField, assumed_draws
from moveout.synthetic.field import DATUM, FieldLine

CDPS, METRES, TIME = np.arange(1, 401), 10.0, Axis(0, 0.01, 301)


def field_of(interval):
    """Flat layers of these velocities at the `TIME`s, with errors of 0.4 % and offsets to 1 km."""
    speeds, cdps = np.broadcast_to(interval, TIME.size)[:-1].astype(float), CDPS.astype(float)
    depth = np.r_[0, speeds.cumsum() * TIME.step / 2]
    rms = np.r_[speeds[0], np.sqrt((speeds**2).cumsum() / np.arange(1, TIME.size))]
    depth, rms = (np.tile(row, (len(cdps), 1)).astype(np.float32) for row in (depth, rms))
    errors = 0.004 * depth, rms, np.full_like(rms, 0.004), *assumed_draws(cdps, TIME, 50)
    return DepthField(cdps, TIME, depth, *errors, cdps + np.nan, 0 * cdps, METRES, 1000, 0.04, "")


@dataclass(frozen=True)
class Reflector:
    """The base of one `bed`. With `delta`, the rock's true depths are less than moveout says."""

    line: FieldLine
    bed: int
    delta: float = 0.0

    @classmethod
    def near(cls, line, depth, reach=0.12):
        """The one that stands out most from its neighbours, within so much of that depth."""
        times, depths = (each[0] for each in cls(line, slice(None))._truth([np.median(line.cdps)]))
        lag = (np.pi * line.frequency * (times - times[:, None])) ** 2
        trace = (1 - 2 * lag) * np.exp(-lag) @ line.earth.reflectivity
        strength = np.minimum(np.abs(trace), np.abs(line.earth.reflectivity))
        return cls(line, int(np.argmax(strength * (np.abs(depths / depth - 1) < reach))))

    def times(self, cdps):
        return self._truth(cdps)[0]

    def depths(self, cdps):
        return self._truth(cdps)[1]

    def seed(self):
        cdp = int(np.median(self.line.cdps))
        return cdp, float(self.times([cdp])[0])

    def checkshots(self, name, cdp, every=15):
        """Rows of a table of wells, down to a little below it."""
        times, depths = replace(self, bed=slice(every, self.bed + 2 * every, every))._truth([cdp])
        return [f"{name},{cdp},{t:.4f},{z:.1f}" for t, z in zip(times[0], depths[0], strict=True)]

    def _truth(self, cdps):
        times, velocities = self.line.earth.beds(self.line.midpoints(np.array(cdps)))
        thickness = velocities * np.diff(times, axis=1, prepend=0) / 2
        thickness[:, int(self.line.marine) :] /= np.sqrt(1 + 2 * self.delta)
        return times[:, self.bed], thickness.cumsum(axis=1)[:, self.bed]


def write_wells(path, rows, header="well,cdp,time_s,depth_m"):
    path.write_text("\n".join([header, *rows]))
    return path


def on_datum(line):
    """The options with which times and depths are counted as the truth's are."""
    return {"datum": DATUM} if line.hills else {}
