"""A hammer survey of the top few tens of metres, as shot records with their truth.

Times are counted from the ground. A reflection is a hyperbola with the rms velocity under its
midpoint, and a head wave has a delay time at each end.
"""

import zlib
from dataclasses import dataclass
from typing import Literal

import numpy as np

from moveout.data import Axis, Floats, Ints, Positions, Samples
from moveout.data.shots import ShotFault
from moveout.runtime import cached_property
from moveout.synthetic import noise
from moveout.synthetic.layers import LayeredEarth

FIRST_STATION = 101
_ORIGIN, _GROUND, _BEARING = 512_340 + 5_403_210j, 87.0, 0.5  # m, m, and radians from east.
# Soil, dry sand, and wetter and firmer beds. The soil's base refracts, and is too near to reflect.
_TRANSIT = np.array([0.005, 0.009, 0.011, 0.013, 0.017, 0.021, 0.03])  # s, two-way.
_VELOCITY = np.array([300.0, 470, 780, 1190, 1470, 1750, 2000])
_REFLECTIVITY = np.array([0, 0.8, 1, -0.9, 1, 1.1, 0])
_SOUND, _RAYLEIGH = 340.0, 150.0  # m/s
_FIRST_BREAK, _AIR_WAVE = 5.0, 0.12  # Their peaks near the source, over a reflection's at 20 ms.
_MAX_STRETCH = 3.0  # Reflections fade out towards this t / t0.
_COUPLING = 0.15  # The scatter of the logarithm of a geophone's or a blow's strength.


@dataclass(frozen=True)
class PlantedFault:
    """A mistake in one shot, which is counted from 0.

    For a station, `size` is the stated number less the true one. For a trigger, it is how late
    that was, in s.
    """

    shot: int
    fault: ShotFault
    size: float = 0.0


@dataclass(frozen=True)
class ShallowLine:
    """Stations are `station` m apart, and the source moves on by `shot_step` of them.

    A split spread rolls along with no geophone at the source, an off-end one lies `gap` stations
    ahead of it, and a fixed one stays while the shots go from end to end. `bends` (radians) is
    the most that the track turns from its bearing, and `relief` (m) the most that the ground
    departs from level. `statics` (s) is the rms delay of a station. `noise` and `ground_roll` are
    against a reflection at 20 ms.
    """

    seed: int = 0
    shots: int = 60
    channels: int = 48
    station: float = 0.5
    shot_step: int = 2
    spread: Literal["split", "off-end", "fixed"] = "split"
    gap: int = 2
    time: Axis = Axis(0.0, 0.000125, 800)
    frequency: float = 250.0
    bends: float = 0.25
    relief: float = 0.25
    statics: float = 0.00015
    noise: float = 0.03
    ground_roll: float = 0.6
    faults: tuple[PlantedFault, ...] = ()

    @cached_property
    def earth(self) -> LayeredEarth:
        """Under level ground, by distance along the track."""
        rng = self._random("earth")
        transit = _TRANSIT * rng.uniform(0.93, 1.07, len(_TRANSIT))
        velocity = _VELOCITY * rng.uniform(0.96, 1.04, len(_VELOCITY))
        waves = rng.uniform(60, 140, 3), rng.uniform(0, 2 * np.pi, 3)
        return LayeredEarth(transit, velocity, _REFLECTIVITY, *waves, under_water=False)

    @cached_property
    def numbers(self) -> Ints:
        """The stations', in order along the track."""
        return np.arange(FIRST_STATION, self.receiver_stations.max() + 1)

    @property
    def distances(self) -> Floats:
        """Of each station along the track from the first, in m."""
        return self.station * np.arange(len(self.numbers), dtype=np.float64)

    @cached_property
    def places(self) -> Positions:
        """Of each station on the map, as easting + i northing, in m."""
        heading = _BEARING + self.bends * self._swell("track", 50, 110)
        steps = self.station * np.exp(1j * heading)
        return np.asarray(_ORIGIN + steps.cumsum() - steps[0]).round(3)

    @cached_property
    def elevations(self) -> Floats:
        """Of each station, in m."""
        return (_GROUND + self.relief * self._swell("relief", 25, 90)).round(3)

    @cached_property
    def delays(self) -> Floats:
        """Each station's static, in s. The hammer and the geophone share it."""
        return self.statics * self._random("statics").standard_normal(len(self.numbers))

    @cached_property
    def true_source_stations(self) -> Ints:
        """[shot]: where the hammer struck."""
        if self.spread == "fixed":
            steps = np.linspace(0, self.channels - 1, self.shots)
            return FIRST_STATION + np.rint(steps).astype(np.int64)
        behind = self.channels // 2 if self.spread == "split" else 0
        return FIRST_STATION + behind + self.shot_step * np.arange(self.shots)

    @cached_property
    def source_stations(self) -> Ints:
        """[shot]: what the records state."""
        return self.true_source_stations + np.rint(self._sizes(ShotFault.STATION)).astype(np.int64)

    @cached_property
    def receiver_stations(self) -> Ints:
        """[shot, channel]: what the records state."""
        channel, source = np.arange(self.channels), self.true_source_stations[:, None]
        if self.spread == "fixed":
            return np.tile(FIRST_STATION + channel, (self.shots, 1))
        if self.spread == "off-end":
            return source + self.gap + channel
        half = self.channels // 2
        return source - half + channel + (channel >= half)

    @cached_property
    def true_receiver_stations(self) -> Ints:
        """[shot, channel]: where each channel's geophone stood."""
        stations = self.receiver_stations.copy()
        turned = [fault.shot for fault in self.faults if fault.fault is ShotFault.REVERSED]
        stations[turned] = stations[turned, ::-1]
        return stations

    @property
    def trigger_delays(self) -> Floats:
        """[shot]: how long after the blow the record's time zero came, in s."""
        return self._sizes(ShotFault.TRIGGER)

    def reflectors(self, distance: Floats) -> tuple[Floats, Floats]:
        """[distance, reflector]: t0 in s, and the rms velocity in m/s."""
        time, v2t = self._bases(distance)
        return time[:, _REFLECTIVITY != 0], np.sqrt(v2t / time)[:, _REFLECTIVITY != 0]

    def rms_velocity(self, distance: Floats, times: Floats) -> Floats:
        """[distance, time], in m/s, at `times` above zero and distances along the track in m."""
        rows = zip(*self._bases(distance), strict=True)
        return np.sqrt([np.interp(times, np.r_[0, t], np.r_[0, v2t]) / times for t, v2t in rows])

    def first_breaks(self, shot: int) -> Floats:
        """[channel]: the onset of the first wave through the ground, in s after the blow.

        The head wave along bed n comes at x / v_n + Σ_{k<n} Δt_k sqrt(1 - v_k² / v_n²), where Δt_k
        is the mean of the two-way times through bed k at the source and the receiver.
        """
        source, receivers, offsets = self._layout(shot)
        transit, velocity = self._beds(self.distances)
        transit = (transit[source] + transit[receivers]) / 2
        velocity = (velocity[source] + velocity[receivers]) / 2
        cosines = np.sqrt((1 - (velocity[:, None, :] / velocity[:, :, None]) ** 2).clip(0))
        arrivals = offsets[:, None] / velocity + (cosines * transit[:, None, :]).sum(axis=2)
        arrivals[:, 1:] += (self.delays[source] + self.delays[receivers])[:, None]
        return np.asarray(arrivals.min(axis=1))

    def record(self, shot: int) -> Samples:
        """[channel, time], with the shot's faults in it."""
        source, receivers, offsets = self._layout(shot)
        times, x = self.time.values + self.trigger_delays[shot], offsets[:, None]

        def cycles(arrivals: Floats, frequency: float = self.frequency) -> Samples:
            return np.asarray(frequency * (times - arrivals[:, None]), np.float32)

        waves = _FIRST_BREAK / (1 + x / 2) * _ringing(cycles(self.first_breaks(shot)))
        waves += _AIR_WAVE / (1 + x) * _ringing(cycles(offsets / _SOUND, 2.5 * self.frequency))
        # The longer waves of the ground roll reach deeper, and so run faster.
        for faster, lower in ((1.0, 0.4), (1.15, 0.3), (1.35, 0.2)):
            rolling = _ringing(cycles(offsets / (faster * _RAYLEIGH), lower * self.frequency))
            waves += self.ground_roll / np.sqrt(1 + x) * rolling
        middle = (self.distances[source] + self.distances[receivers]) / 2
        rise = self.elevations[source] + self.elevations[receivers]
        rise -= 2 * np.interp(middle, self.distances, self.elevations)
        delay = self.delays[source] + self.delays[receivers] + rise / self.earth.velocity[1]
        t0s, velocities = self.reflectors(middle)
        for t0, velocity, strength in zip(
            t0s.T, velocities.T, _REFLECTIVITY[_REFLECTIVITY != 0], strict=True
        ):
            arrivals = np.hypot(t0, offsets / velocity)
            size = strength * (_MAX_STRETCH - arrivals / t0).clip(0, 1) * 0.02 / arrivals
            waves += size[:, None] * _ricker(cycles(arrivals + delay))
        rng = self._random(f"shot {shot}")
        coupling = self._random("coupling").lognormal(0, _COUPLING, len(self.numbers))
        waves *= rng.lognormal(0, _COUPLING) * coupling[receivers, None]
        waves += self.noise * noise.in_band(waves.shape, self.time, self.frequency, rng)
        return np.asarray(waves, np.float32)

    def _layout(self, shot: int) -> tuple[int, Ints, Floats]:
        """The true source and receivers, counted from 0, and the distances between them."""
        source = int(self.true_source_stations[shot]) - FIRST_STATION
        receivers = self.true_receiver_stations[shot] - FIRST_STATION
        return source, receivers, np.abs(self.places[receivers] - self.places[source])

    def _beds(self, distance: Floats) -> tuple[Floats, Floats]:
        """[distance, bed]: two-way time through it, and velocity. The relief is in the sand."""
        time, velocity = self.earth.beds(distance)
        transit = np.diff(time, axis=1, prepend=0)
        height = np.interp(distance, self.distances, self.elevations) - _GROUND
        transit[:, 1] = (transit[:, 1] + 2 * height / velocity[:, 1]).clip(0)
        return transit, velocity

    def _bases(self, distance: Floats) -> tuple[Floats, Floats]:
        transit, velocity = self._beds(np.atleast_1d(distance))
        return transit.cumsum(axis=1), (velocity**2 * transit).cumsum(axis=1)

    def _sizes(self, kind: ShotFault) -> Floats:
        sizes = np.zeros(self.shots)
        for fault in self.faults:
            sizes[fault.shot] += fault.size * (fault.fault is kind)
        return sizes

    def _swell(self, ingredient: str, shortest: float, longest: float) -> Floats:
        """[station]: a smooth curve between -1 and 1, of wavelengths in that range, in m."""
        lengths = np.geomspace(shortest, longest, 3)[:, None]
        turns = self.distances / lengths + self._random(ingredient).random((3, 1))
        curve = np.sin(2 * np.pi * turns).sum(axis=0)
        return np.asarray(curve / np.abs(curve).max())

    def _random(self, ingredient: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(ingredient.encode())])


def _ringing(cycles: Samples) -> Samples:
    """A Berlage wavelet, c exp(-2.5 c) sin(2πc) from c = 0, with a peak near 1."""
    cycles = cycles.clip(0, 20)
    return np.asarray(7 * cycles * np.exp(-2.5 * cycles) * np.sin(2 * np.pi * cycles))


def _ricker(cycles: Samples) -> Samples:
    squared = (np.pi * cycles.clip(-2, 2)) ** 2
    return np.asarray((1 - 2 * squared) * np.exp(-squared))
