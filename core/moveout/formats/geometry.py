"""Offsets, midpoints and CMP spacing from trace headers, in the file's own length unit."""

from dataclasses import dataclass

import numpy as np

from moveout.data.arrays import Floats, Ints
from moveout.formats.headers import Headers, scalar_factor


@dataclass(frozen=True, eq=False)
class Geometry:
    """`midpoints[trace]` is x + iy, or None where the coordinates are absent or not lengths."""

    offsets: Floats
    midpoints: np.ndarray[tuple[int], np.dtype[np.complex128]] | None
    warnings: tuple[str, ...] = ()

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
    source = headers["sx"] + 1j * headers["sy"]
    receiver = headers["gx"] + 1j * headers["gy"]
    geographic = np.isin(headers["counit"], [2, 3, 4]).any()
    if geographic or not (source.any() or receiver.any()):
        return Geometry(offsets, None)

    scale = scalar_factor(headers["scalco"])
    midpoints, distance = (source + receiver) / 2, np.abs(receiver - source)
    if not offsets.any():
        if source.any() and receiver.any() and distance.any():
            note = "The offset field is zero, so offsets were taken from the coordinates."
            return Geometry(distance * scale, midpoints * scale, (note,))
        return Geometry(offsets, midpoints * scale)

    apart = offsets != 0
    ratio = np.median((distance * scale)[apart] / np.abs(offsets[apart]))
    if abs(ratio - 1) < 0.1:
        return Geometry(offsets, midpoints * scale)
    power = 10.0 ** np.round(np.log10(ratio)) if ratio > 0 else np.inf
    if abs(ratio / power - 1) < 0.1:
        note = (
            f"The coordinate scalar ({headers['scalco'][0]}) contradicts the offsets, so the "
            "coordinates were scaled to agree with the offsets."
        )
        return Geometry(offsets, midpoints * scale / power, (note,))
    return Geometry(offsets, None, ("The coordinates contradict the offsets, and were ignored.",))
