"""Lines that behave like field data, each with its truth.

A reflection is a hyperbola with the rms velocity under its midpoint, and no migration is needed.
Every ingredient has random numbers of its own, so a line without one is otherwise the same.
"""

import zlib
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.runtime import Progress, cached_property, kernel, run_chunks, scipy, silent
from moveout.synthetic import noise
from moveout.synthetic.demo import DemoLine
from moveout.synthetic.kirchhoff import ricker_spectrum
from moveout.synthetic.layers import WATER_VELOCITY, LayeredEarth

DATUM = 200.0
"""The elevation, in m, from which the earth's times are counted on land."""
_OVERSAMPLING = 8
_SHOT_STEP = 2  # Stations.
_MARINE_GAP = 5  # Stations from the source to the first receiver.
_BOUNCES = 3
_MAX_STRETCH = 3.0  # Reflections fade out towards this t / t0, as they do past the critical angle.


@dataclass(frozen=True)
class FieldLine:
    """A split spread on land, or a streamer if `marine`, in shot order. Its fold is `channels` / 4.

    `noise` and `ground_roll` are rms over the reflections'. `statics` (s) is the rms delay of a
    station, and `hills` (m) the most that the surface departs from DATUM. `bad_traces` is a share
    of all traces. `multiples` is the strength of each bounce in the water, against the sea
    floor's own. `phase` turns the wavelet, in degrees. Amplitudes fall as time to the `decay`.
    """

    seed: int = 0
    marine: bool = False
    shots: int = 110
    channels: int = 96
    station: float = 30.0
    time: Axis = Axis(0.0, 0.004, 751)
    frequency: float = 28.0
    noise: float = 0.3
    statics: float = 0.0
    hills: float = 0.0
    ground_roll: float = 0.0
    first_breaks: bool = False
    bad_traces: float = 0.0
    multiples: float = 0.0
    phase: float = 0.0
    carbonate: bool = False
    decay: float = 0.0

    @cached_property
    def earth(self) -> LayeredEarth:
        return LayeredEarth.drawn(self._random("earth"), self.marine, self.carbonate)

    @property
    def title(self) -> str:
        kind = "marine" if self.marine else "land"
        return f"Moveout demo: a synthetic {kind} line, in shot order"

    @property
    def replacement_velocity(self) -> float:
        """That of the hills, in m/s."""
        return float(self.earth.velocity[0])

    @cached_property
    def stations(self) -> tuple[Ints, Ints]:
        """The source's and the receiver's of each trace. Station n is at x = n × `station`."""
        shot, channel = np.divmod(np.arange(self.shots * self.channels), self.channels)
        half, source = self.channels // 2, _SHOT_STEP * shot
        if self.marine:
            return source, source + _MARINE_GAP + channel
        return source + half, source + channel + (channel >= half)

    @property
    def cdps(self) -> Ints:
        return np.asarray(np.add(*self.stations))

    @property
    def offsets(self) -> Floats:
        return (self.stations[1] - self.stations[0]) * self.station

    def midpoints(self, cdps: Ints) -> Floats:
        return cdps * self.station / 2

    @cached_property
    def elevations(self) -> Floats:
        """Of each station, in m."""
        x, rng = self.station * np.arange(self.stations[1].max() + 1), self._random("hills")
        if self.marine or not self.hills:
            return np.zeros_like(x)
        lengths = np.geomspace(250, 5000, 9)[:, None] * rng.uniform(0.8, 1.2, (9, 1))
        relief = (lengths**0.6 * np.sin(2 * np.pi * (x / lengths + rng.random((9, 1))))).sum(axis=0)
        return np.asarray(DATUM + self.hills * relief / np.abs(relief).max()).round(1)

    @cached_property
    def delays(self) -> Floats:
        """[source or receiver, station]: the residual statics, in s."""
        return self.statics * self._random("statics").standard_normal((2, len(self.elevations)))

    @cached_property
    def bad(self) -> Ints:
        """The places of the bad traces."""
        count = len(self.cdps)
        return np.sort(self._random("bad").permutation(count)[: round(self.bad_traces * count)])

    def model(self, progress: Progress = silent) -> DemoLine:
        time, offsets = self.time, self.offsets
        source, receiver = self.stations
        rise = (self.elevations[source] + self.elevations[receiver] - 2 * DATUM) * bool(self.hills)
        lift = rise / self.replacement_velocity
        delay = self.delays[0, source] + self.delays[1, receiver]
        samples = self._reflections(lift, delay, progress)
        level = self._reflections_level
        if self.first_breaks:
            velocities = WATER_VELOCITY if self.marine else 800.0, 1.1 * self.earth.velocity[1]
            late = self.earth.transit[0] * 0.7 if self.marine else 0.04 + lift + delay
            samples += level * noise.first_breaks(offsets, time, velocities, late, self.frequency)
        if self.ground_roll:
            rolling = noise.ground_roll(offsets, time, self._random("ground roll"))
            samples += np.float32(level * self.ground_roll) * rolling
        band = noise.in_band(samples.shape, time, self.frequency, self._random("noise"))
        samples += np.float32(level * self.noise) * band
        noise.spoil(samples, self.bad, time, self._random("spoiling"))
        samples /= (1 + 4 * time.values.astype(np.float32)) ** self.decay
        return DemoLine(samples, time, self._headers(), self._description())

    @property
    def _reflections_level(self) -> float:
        """The rms of the primaries: each is a Ricker wavelet, whose energy is 0.3 / f."""
        beds = self.earth.reflectivity[int(self.marine) :]
        return float(np.sqrt(0.3 / self.frequency * (beds**2).sum() / self.earth.transit.sum()))

    def _reflections(self, lift: Floats, delay: Floats, progress: Progress) -> Samples:
        """`lift` is the two-way time from the surface down to DATUM, which adds to t0."""
        time, cdps, offsets = self.time, self.cdps, self.offsets
        length = scipy.fft.next_fast_len(time.size + time.size // 4, real=True)
        hertz = scipy.fft.rfftfreq(length, time.step)
        wavelet = ricker_spectrum(hertz, self.frequency)
        turn = np.exp(1j * np.radians(self.phase)) / scipy.fft.irfft(wavelet, length)[0]
        traces = np.empty((len(cdps), time.size), np.float32)

        def work(rows: slice) -> None:
            t0, v2t, strength = self._events(self.midpoints(cdps[rows]))
            t0, v2t = t0 + lift[rows, None], v2t + self.replacement_velocity**2 * lift[rows, None]
            t0, v2t = t0.clip(1e-3), v2t.clip(1.0)
            arrivals = np.sqrt(t0**2 + offsets[rows, None] ** 2 * t0 / v2t)
            fading = (_MAX_STRETCH - arrivals / t0).clip(0, 1)
            places = (arrivals + delay[rows, None]) * _OVERSAMPLING / time.step
            spikes = np.zeros((len(places), length * _OVERSAMPLING), np.float32)
            # The wavelets of the latest events would wrap round to time zero.
            fading[places > (length + time.size) / 2 * _OVERSAMPLING] = 0
            _add_spikes(places, strength * fading, spikes)
            spectrum = scipy.fft.rfft(spikes)[:, : len(hertz)] * wavelet * turn
            traces[rows] = scipy.fft.irfft(spectrum, length)[:, : time.size]

        run_chunks(work, len(cdps), 256, progress)
        return traces

    def _events(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """[x, event]: t0, v² t0 and strength.

        n bounces in the water add n t_w to t0, and n v_w² t_w to v² t0. A peg-leg can take them
        at the source's end or the receiver's, in n + 1 ways.
        """
        (time, v2t), strength = self.earth.reflectors(x), self.earth.reflectivity
        bounces = range(1 + _BOUNCES * bool(self.marine and self.multiples))
        factor = -self.multiples * strength[0]
        ways = np.arange(len(strength)) > 0
        return (
            np.hstack([time + n * time[:, :1] for n in bounces]),
            np.hstack([v2t + n * v2t[:, :1] for n in bounces]),
            np.hstack([strength * factor**n * (1 + n * ways) for n in bounces]),
        )

    def _headers(self) -> dict[str, Ints]:
        source, receiver = self.stations
        shot, channel = np.divmod(np.arange(len(source)), self.channels)
        tenths = {
            "sx": source * self.station,
            "gx": receiver * self.station,
            "selev": self.elevations[source],
            "gelev": self.elevations[receiver],
        }
        if self.marine:
            floor = self.earth.beds(
                self.station * np.arange(len(self.elevations), dtype=np.float64)
            )[0][:, 0]
            depth = WATER_VELOCITY / 2 * floor
            tenths |= {"swdep": depth[source], "gwdep": depth[receiver]}
        numbers = {"fldr": shot + 1, "tracf": channel + 1, "cdp": self.cdps, "offset": self.offsets}
        numbers |= {name: 10 * values for name, values in tenths.items()}
        fixed = {"scalco": -10, "scalel": -10, "counit": 1}
        whole = {name: np.rint(values).astype(np.int64) for name, values in numbers.items()}
        return whole | {name: np.full_like(shot, value) for name, value in fixed.items()}

    def _description(self) -> list[str]:
        times, place = np.arange(0.5, self.time.end, 0.5), "sea level" if self.marine else "a datum"
        lines = [
            self.title,
            f"{self.shots} shots of {self.channels} channels, {self.station:g} m apart",
            f"True rms velocities (m/s), from {place}" + f" at {DATUM:g} m" * (not self.marine),
            "T0 (s)  " + "".join(f"{time:7.1f}" for time in times),
        ]
        cdps = np.quantile(self.cdps, [0.25, 0.5, 0.75]).astype(np.int64)
        for cdp, row in zip(
            cdps, self.earth.rms_velocity(self.midpoints(cdps), times), strict=True
        ):
            lines.append(f"CDP {cdp:<4}" + "".join(f"{velocity:7.0f}" for velocity in row))
        if self.hills:
            lines.append(f"Velocity of the hills: {self.replacement_velocity:.0f} m/s")
        return lines

    def _random(self, ingredient: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(ingredient.encode())])


LAND = FieldLine(
    seed=11, noise=0.5, statics=0.008, hills=30, ground_roll=4, first_breaks=True,
    bad_traces=0.005, phase=20, carbonate=True, decay=1.2,
)  # fmt: skip
MARINE = FieldLine(
    seed=12, marine=True, station=25, noise=0.3, first_breaks=True, multiples=1, phase=-30
)


@kernel
def _add_spikes(places: Floats, strengths: Floats, spikes: Samples) -> None:
    for trace in range(len(places)):
        for event in range(places.shape[1]):
            k = int(places[trace, event])
            if 0 <= k < spikes.shape[1] - 1:
                later = strengths[trace, event] * (places[trace, event] - k)
                spikes[trace, k] += strengths[trace, event] - later
                spikes[trace, k + 1] += later
