"""Offsets, midpoints and CMP spacing from trace headers, in the file's own length unit."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Coordinates, Floats, Ints, Positions
from moveout.errors import AmbiguousFileError
from moveout.runtime import cached_property
from moveout.settings import LengthUnit

_BASELINE = 20  # CMPs. A long baseline averages out coordinates that were rounded to whole units.

FIELD, COORDINATES = "the offset field", "the coordinates"


@dataclass(frozen=True, eq=False)
class Geometry:
    """One reading of the headers. `origin` says in words where its offsets come from.

    It is `confirmed` if the offset field and the coordinates agree on it. `unit` is the length
    unit, where they show what that is.
    """

    offsets: Floats
    coordinates: Coordinates | None
    warnings: tuple[str, ...] = ()
    ambiguity: AmbiguousFileError | None = None
    origin: str = FIELD
    confirmed: bool = False
    unit: LengthUnit | None = None
    standard: bool = True
    """Whether to believe it even if velocities are as slow as soil's at depth."""

    @cached_property
    def longest(self) -> float:
        return float(np.abs(self.offsets).max())

    def noting(self, warning: str) -> "Geometry":
        return replace(self, warnings=(warning, *self.warnings))

    @cached_property
    def midpoints(self) -> Positions | None:
        return self.coordinates.midpoints if self.coordinates else None

    def cmp_spacing(self, cdps: Ints, step: int) -> float | None:
        """The distance between CMPs whose numbers differ by `step`."""
        numbers = np.unique(cdps)
        if self.midpoints is None or len(numbers) < 2:
            return None
        places = cmp_places(self.midpoints, cdps)
        lag = min(len(numbers) - 1, _BASELINE)
        distance = np.abs(places[lag:] - places[:-lag])
        return float(np.median(distance / (numbers[lag:] - numbers[:-lag]))) * step or None


def cmp_places(midpoints: Positions, cdps: Ints) -> Positions:
    """The mean midpoint of each CMP, in order of number."""
    _, group, folds = np.unique(cdps, return_inverse=True, return_counts=True)
    x, y = (np.bincount(group, part) / folds for part in (midpoints.real, midpoints.imag))
    return np.asarray(x + 1j * y)


def bearing(points: Positions) -> complex:
    """The principal axis exp(i arg(Σ (z - mean)²) / 2) of points z = x + iy: eastward, or north."""
    return complex(np.exp(0.5j * np.angle(np.square(points - points.mean()).sum() + 0j)))
