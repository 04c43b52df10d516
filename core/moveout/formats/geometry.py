"""Offsets, midpoints and CMP spacing from trace headers, in the file's own length unit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moveout.data.arrays import Floats, Ints, Points
from moveout.data.survey import Coordinates
from moveout.errors import AmbiguousFileError
from moveout.formats.headers import Headers, scalar_factor

_MOST_SCALARS = 20
_GEOGRAPHIC = [2, 3, 4]


@dataclass(frozen=True, eq=False)
class Geometry:
    """`coordinates` are None where they are absent or not lengths."""

    offsets: Floats
    coordinates: Coordinates | None
    warnings: tuple[str, ...] = ()
    doubt: AmbiguousFileError | None = None

    @cached_property
    def midpoints(self) -> Points | None:
        return self.coordinates.midpoints if self.coordinates else None

    def cmp_spacing(self, cdps: Ints, step: int) -> float | None:
        """The distance between CMPs whose numbers differ by `step`."""
        numbers = np.unique(cdps)
        if self.midpoints is None or len(numbers) < 2:
            return None
        places = cmp_places(self.midpoints, cdps)
        # A long baseline averages out coordinates that were rounded to whole units.
        lag = min(len(numbers) - 1, 20)
        distance = np.abs(places[lag:] - places[:-lag])
        return float(np.median(distance / (numbers[lag:] - numbers[:-lag]))) * step or None


def cmp_places(midpoints: Points, cdps: Ints) -> Points:
    """The mean midpoint of each CMP, in order of number."""
    _, group, folds = np.unique(cdps, return_inverse=True, return_counts=True)
    x, y = (np.bincount(group, part) / folds for part in (midpoints.real, midpoints.imag))
    return np.asarray(x + 1j * y)


def bearing(points: Points) -> complex:
    """The unit vector along which they spread most: eastward, or else due north."""
    return complex(np.exp(0.5j * np.angle(np.square(points - points.mean()).sum() + 0j)))


def read_geometry(headers: Headers, scalar: int | None) -> Geometry:
    """`scalar` is the user's, over that of the headers."""
    offsets = headers["offset"]
    ends = np.array([headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg"])
    scalars = headers["scalco"] if scalar is None else np.full(len(offsets), scalar)
    scale = scalar_factor(scalars, scalar is not None)
    geographic = bool(np.isin(headers["counit"], _GEOGRAPHIC).any())
    if not offsets.any():
        if geographic or not ends.any():
            return Geometry(offsets, None)
        odd = scalars[scale != scalar_factor(scalars, True)]
        return _from_coordinates(ends * scale, odd)
    if (ends[0] == ends[1]).all():
        middles = ends[0] if ends.any() else headers["cdpx"] + 1j * headers["cdpy"]
        if geographic or not middles.any():
            return Geometry(offsets, None)
        half = offsets / 2 * bearing(middles)
        note = "Only the CMPs have coordinates, so the offsets cannot vouch for their scale."
        return Geometry(
            offsets, Coordinates(middles * scale - half, middles * scale + half), (note,)
        )

    # Each scalar is judged by itself, since a file may have several and only some wrong.
    notes, distance = [], np.abs(ends[1] - ends[0])
    for each in np.unique(scalars[offsets != 0])[:_MOST_SCALARS]:
        has = scalars == each
        ratio = np.median(distance[has & (offsets != 0)] / np.abs(offsets[has & (offsets != 0)]))
        stated = float(scalar_factor(each, True))
        if abs(ratio * stated - 1) <= 0.1:
            scale[has] = stated
            continue
        power = 10.0 ** np.round(np.log10(ratio)) if ratio > 0 else np.inf
        if geographic or scalar is not None or abs(ratio / power - 1) > 0.1:
            note = "The coordinates contradict the offsets, and were ignored."
            return Geometry(offsets, None, () if geographic else (note,))
        scale[has] = 1 / power
        notes = [
            f"The coordinate scalar ({each}) contradicts the offsets, so the coordinates "
            "were scaled to agree with the offsets."
        ]
    return Geometry(offsets, Coordinates(*(ends * scale)), (*notes,))


def _from_coordinates(ends: Points, odd_scalars: Ints) -> Geometry:
    sources, receivers = ends
    # One end alone at zero is a shot at the origin if it lies near the spread, or else unset.
    near = np.abs(ends).min(axis=1).max() <= max(np.abs(ends - ends[:, :1]).max(), 0)
    if (sources == receivers).all() or not (sources.any() or near) or not receivers.any():
        return Geometry(np.zeros(len(sources)), Coordinates(sources, receivers))
    ahead = ((receivers - sources) / bearing(ends.ravel())).real >= 0
    doubt = None
    if len(odd_scalars):
        doubt = AmbiguousFileError(
            f"Offsets must come from the coordinates, whose scalar ({odd_scalars[0]}) is invalid.",
            "Give the right one with --coordinate-scalar.",
            option="coordinate_scalar",
        )
    note = "The offset field is zero, so offsets were taken from the coordinates."
    offsets = np.abs(receivers - sources) * np.where(ahead, 1, -1)
    return Geometry(offsets, Coordinates(sources, receivers), (note,), doubt)
