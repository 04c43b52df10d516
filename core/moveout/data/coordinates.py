"""Where sources and receivers are, on a plane."""

from dataclasses import dataclass

import numpy as np

from moveout.data.arrays import Floats, Ints, Positions
from moveout.data.headers import scalar_factor

ARC_SECONDS, DEGREES, PACKED_DMS = 2, 3, 4
"""SEG-Y's codes for coordinates that are angles. The last is ±DDDMMSS.ss."""

_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999  # Of WGS 84.
_INVERSE_STEPS = 8  # Each gains over a digit, within 500 km of the origin.


@dataclass(frozen=True)
class Projection:
    """Between a file's geographic coordinates and the plane that touches the Earth at `origin`.

    `code` and `scalar` are those of the headers, and `origin` is longitude + i latitude in
    degrees. On the plane, x + iy is east and north in units of `metres`. Lengths are short by
    (d / R)² / 2 at most, which is 0.01 % at a distance d of 100 km from the origin.
    """

    code: int
    scalar: int
    origin: complex
    metres: float

    def to_plane(self, degrees: Positions) -> Positions:
        latitude, centre = np.radians(degrees.imag), np.radians(self.origin.imag)
        east = np.radians(degrees.real - self.origin.real)
        (axial, height), (axial_0, height_0) = _meridian(latitude), _meridian(np.array(centre))
        outward = axial * np.cos(east) - axial_0
        north = (height - height_0) * np.cos(centre) - outward * np.sin(centre)
        return np.asarray((axial * np.sin(east) + 1j * north) / self.metres)

    def to_headers(self, points: Positions) -> Positions:
        """The whole numbers that stand for these points in the file's own form."""
        degrees, metres_a_degree = np.full(points.shape, self.origin), np.radians(_RADIUS)
        for _ in range(_INVERSE_STEPS):
            miss = (points - self.to_plane(degrees)) * self.metres / metres_a_degree
            degrees += miss.real / np.cos(np.radians(degrees.imag)) + 1j * miss.imag
        size = float(scalar_factor(np.array(self.scalar), any_size=True))
        x, y = (
            np.rint(_from_degrees(part, self.code, size) / size)
            for part in ((degrees.real + 180) % 360 - 180, degrees.imag)
        )
        return np.asarray(x + 1j * y)


@dataclass(frozen=True, eq=False)
class Coordinates:
    """x + iy of every trace of a file, in its length unit. Geographic ones have a `projection`."""

    sources: Positions
    receivers: Positions
    projection: Projection | None = None

    @property
    def midpoints(self) -> Positions:
        return (self.sources + self.receivers) / 2

    def of(self, traces: Ints) -> "Coordinates":
        return Coordinates(self.sources[traces], self.receivers[traces], self.projection)


def to_degrees(values: Floats, code: int) -> Floats:
    """NaN where a packed value has 60 or more minutes or seconds."""
    if code != PACKED_DMS:
        return values / (3600 if code == ARC_SECONDS else 1)
    degrees, rest = np.divmod(np.abs(values).round(6), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    angle = np.sign(values) * (degrees + minutes / 60 + seconds / 3600)
    return np.where((minutes < 60) & (seconds <= 60), angle, np.nan)


def _from_degrees(degrees: Floats, code: int, step: float) -> Floats:
    if code != PACKED_DMS:
        return degrees * (3600 if code == ARC_SECONDS else 1)
    minutes, seconds = np.divmod((np.rint(np.abs(degrees) * 3600 / step) * step).round(6), 60)
    return np.asarray(np.sign(degrees) * (minutes // 60 * 10_000 + minutes % 60 * 100 + seconds))


def _meridian(latitude: Floats) -> tuple[Floats, Floats]:
    """A point's distance from the Earth's axis, and from the plane of the equator, in m."""
    normal = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    return normal * np.cos(latitude), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
