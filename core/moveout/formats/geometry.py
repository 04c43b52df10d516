"""Offsets, midpoints and CMP spacing from trace headers, in the file's own length unit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moveout.data.arrays import Floats, Ints, Points
from moveout.data.survey import Coordinates
from moveout.formats.headers import Headers, scalar_factor

_MOST_SCALARS = 20


@dataclass(frozen=True, eq=False)
class Geometry:
    """`coordinates` are None where they are absent or not lengths."""

    offsets: Floats
    coordinates: Coordinates | None
    warnings: tuple[str, ...] = ()

    @cached_property
    def midpoints(self) -> Points | None:
        return self.coordinates.midpoints if self.coordinates else None

    def cmp_spacing(self, cdps: Ints, step: int) -> float | None:
        """The distance between CMPs whose numbers differ by `step`."""
        numbers, group, folds = np.unique(cdps, return_inverse=True, return_counts=True)
        if self.midpoints is None or len(numbers) < 2:
            return None
        x, y = (
            np.bincount(group, part) / folds for part in (self.midpoints.real, self.midpoints.imag)
        )
        # A long baseline averages out coordinates that were rounded to whole units.
        lag = min(len(numbers) - 1, 20)
        distance = np.hypot(x[lag:] - x[:-lag], y[lag:] - y[:-lag])
        return float(np.median(distance / (numbers[lag:] - numbers[:-lag]))) * step or None


def read_geometry(headers: Headers) -> Geometry:
    offsets = headers["offset"].astype(np.float64)
    source, receiver = (headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg")
    geographic = np.isin(headers["counit"], [2, 3, 4]).any()
    if geographic or not (source.any() or receiver.any()):
        return Geometry(offsets, None)

    scale = scalar_factor(headers["scalco"])
    distance, stated = np.abs(receiver - source), Coordinates(*np.array([source, receiver]) * scale)
    if not offsets.any():
        if source.any() and receiver.any() and distance.any():
            note = "The offset field is zero, so offsets were taken from the coordinates."
            return Geometry(distance * scale, stated, (note,))
        return Geometry(offsets, stated)

    # Each scalar is judged by itself, since a file may have several and only some wrong.
    notes, scalars = [], headers["scalco"]
    for scalar in np.unique(scalars[offsets != 0])[:_MOST_SCALARS]:
        judged = (scalars == scalar) & (offsets != 0)
        ratio = np.median((distance * scale)[judged] / np.abs(offsets[judged]))
        power = 10.0 ** np.round(np.log10(ratio)) if ratio > 0 else np.inf
        if abs(ratio / power - 1) > 0.1:
            return Geometry(
                offsets, None, ("The coordinates contradict the offsets, and were ignored.",)
            )
        if power != 1:
            scale[scalars == scalar] /= power
            notes = [
                f"The coordinate scalar ({scalar}) contradicts the offsets, so the coordinates "
                "were scaled to agree with the offsets."
            ]
    return Geometry(offsets, Coordinates(*np.array([source, receiver]) * scale), (*notes,))
