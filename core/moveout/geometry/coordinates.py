"""The coordinates that trace headers state, scaled and put on a plane."""

from dataclasses import dataclass

import numpy as np

from moveout.data import (
    Coordinates,
    Floats,
    HeaderColumns,
    Ints,
    Positions,
    Projection,
    scalar_factor,
)
from moveout.data.coordinates import ARC_SECONDS, DEGREES, PACKED_DMS, to_degrees

_METRES_A_DEGREE = 111_000
_MAX_EXTENT = 20  # Degrees. No line is longer, so such numbers are not angles.


@dataclass(frozen=True, eq=False)
class StatedCoordinates:
    """`ends[source or receiver, trace]` in the file's length unit, and zero where they are unset.

    `steps` are the lengths that each trace's coordinates are rounded to.
    """

    ends: Positions
    scalars: Ints
    steps: Floats
    projection: Projection | None = None

    @property
    def distances(self) -> Floats:
        return np.asarray(np.abs(self.ends[1] - self.ends[0]))

    def scaled(self, factors: Floats | float) -> "StatedCoordinates":
        return StatedCoordinates(self.ends * factors, self.scalars, self.steps * factors)

    def placed(self, ends: Positions) -> Coordinates:
        return Coordinates(ends[0], ends[1], self.projection)


def stated_coordinates(
    headers: HeaderColumns, scalar: int | None, metres: float
) -> list[StatedCoordinates]:
    """As angles, if they are labelled so and can be, and then as lengths. None if there are none.

    Without sources and receivers, both ends are the CMP. `scalar` overrides the headers', and
    `metres` is the size of the file's length unit.
    """
    ends = np.array([headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg"])
    if not ends.any():
        ends[:] = headers["cdpx"] + 1j * headers["cdpy"]
    if not ends.any():
        return []
    scalars = headers["scalco"] if scalar is None else np.full(ends.shape[1], scalar)
    steps = scalar_factor(scalars, any_size=True)
    lengths = StatedCoordinates(ends * steps, scalars, steps)
    codes = headers["counit"][np.isin(headers["counit"], [ARC_SECONDS, DEGREES, PACKED_DMS])]
    angles = _projected(lengths, int(codes[0]), metres) if len(codes) else None
    return [angles, lengths] if angles else [lengths]


def _projected(stated: StatedCoordinates, code: int, metres: float) -> StatedCoordinates | None:
    known = stated.ends != 0
    degrees = to_degrees(stated.ends.real, code) + 1j * to_degrees(stated.ends.imag, code)
    if not ((np.abs(degrees.real) <= 360) & (np.abs(degrees.imag) <= 90)).all():
        return None
    # A whole degree, so that files of one survey are on one plane.
    origin = complex(degrees[known][-1].round())
    east = (degrees[known].real - origin.real + 180) % 360
    if max(np.ptp(east), np.ptp(degrees[known].imag)) > _MAX_EXTENT:
        return None
    projection = Projection(code, int(stated.scalars[stated.steps.argmin()]) or 1, origin, metres)
    steps = stated.steps * _METRES_A_DEGREE / (1 if code == DEGREES else 3600) / metres
    return StatedCoordinates(
        projection.to_plane(degrees) * known, stated.scalars, steps, projection
    )
