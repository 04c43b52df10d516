"""Offsets, midpoints and CMP spacing from trace headers, in the file's own length unit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moveout.data import Coordinates, Floats, HeaderColumns, Ints, Positions, scalar_factor
from moveout.errors import AmbiguousFileError

_MAX_SCALARS = 20  # Distinct coordinate scalars checked. Bounds the time spent on a garbled field.
_SHORTEST, _LONGEST = 20, 100_000  # The range of a believable longest offset.
_GEOGRAPHIC = [2, 3, 4]  # SEG-Y's codes for coordinates that are angles.
_TOLERANCE = 0.1  # Offsets and coordinates agree within this fraction, which allows for bends.
_UNIT_TOLERANCE = 0.02  # Tighter, so that feet are suggested only where they fit well.
_BASELINE = 20  # CMPs. A long baseline averages out coordinates that were rounded to whole units.


@dataclass(frozen=True, eq=False)
class Geometry:
    """`coordinates` are None where they are absent or not lengths."""

    offsets: Floats
    coordinates: Coordinates | None
    warnings: tuple[str, ...] = ()
    ambiguity: AmbiguousFileError | None = None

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


def read_geometry(headers: HeaderColumns, scalar: int | None) -> Geometry:
    """Offsets and coordinates, checked against each other. `scalar` overrides the headers'."""
    geometry = _from_headers(headers, scalar)
    longest, derived = np.abs(geometry.offsets).max(), not headers["offset"].any()
    if longest > _LONGEST or (derived and scalar is None and 0 < longest < _SHORTEST):
        ambiguity = AmbiguousFileError(
            f"Its {'coordinates give offsets' if derived else 'offsets run'} up to {longest:.4g}.",
            "Check the coordinates, or give --coordinate-scalar."
            if derived
            else "Give their place and type with --header offset=BYTE:TYPE.",
            option="coordinate_scalar" if derived else "offset",
        )
        return replace(geometry, ambiguity=ambiguity)
    return geometry


def _from_headers(headers: HeaderColumns, scalar: int | None) -> Geometry:
    offsets = headers["offset"]
    ends = np.array([headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg"])
    scalars = headers["scalco"] if scalar is None else np.full(len(offsets), scalar)
    scale = scalar_factor(scalars, scalar is not None)
    geographic = bool(np.isin(headers["counit"], _GEOGRAPHIC).any())
    if not offsets.any():
        if geographic or not ends.any():
            return Geometry(offsets, None)
        invalid = scalars[scale != scalar_factor(scalars, True)]
        return _from_coordinates(ends * scale, invalid)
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
    for each in np.unique(scalars[offsets != 0])[:_MAX_SCALARS]:
        rows = scalars == each
        ratio = np.median(distance[rows & (offsets != 0)] / np.abs(offsets[rows & (offsets != 0)]))
        stated = float(scalar_factor(each, True))
        if abs(ratio * stated - 1) <= _TOLERANCE:
            scale[rows] = stated
            continue
        power = 10.0 ** np.round(np.log10(ratio)) if ratio > 0 else np.inf
        if geographic or scalar is not None or abs(ratio / power - 1) > _TOLERANCE:
            note = "The coordinates contradict the offsets, and were ignored."
            for unit, size in (("ft", 0.3048), ("m", 1 / 0.3048)):
                if abs(ratio * stated / size - 1) < _UNIT_TOLERANCE:
                    note += (
                        f" They fit if the offsets alone are in {unit}: if so, give --units {unit}."
                    )
            return Geometry(offsets, None, () if geographic else (note,))
        scale[rows] = 1 / power
        notes = [
            f"The coordinate scalar ({each}) contradicts the offsets, so the coordinates "
            "were scaled to agree. If the offsets are at fault, give --header offset=none."
        ]
    return _fill_missing(offsets, ends * scale, headers["cdp"], notes)


def _fill_missing(offsets: Floats, ends: Positions, cdps: Ints, notes: list[str]) -> Geometry:
    """Where some traces lack their offset or their coordinates, the other stands in."""
    longest, spans = np.abs(offsets).max(), ends[1] - ends[0]
    allowed = _TOLERANCE * np.abs(offsets) + 0.01 * longest + 1
    wrong = np.abs(np.abs(spans) - np.abs(offsets)) > allowed
    missing = (ends == 0).any(axis=0) & wrong & ((offsets != 0) | (np.abs(spans) > 2 * longest))
    if missing.all() or not wrong.any():
        return Geometry(offsets, Coordinates(*ends), (*notes,))
    direction = bearing(ends[:, ~missing].ravel())
    signs = np.where((spans / direction).real < 0, -1, 1)
    signs *= -1 if (signs * offsets)[~missing].sum() < 0 else 1
    if (unset := wrong & (offsets == 0) & ~missing).any():
        offsets = np.where(unset, np.abs(spans) * (signs if offsets.min() < 0 else 1), offsets)
        notes = [*notes, f"Offsets of zero were taken from the coordinates: {unset.sum()}."]
    if missing.any():
        numbers = np.unique(cdps[~missing])
        middles = np.interp(cdps, numbers, cmp_places(ends.mean(axis=0)[~missing], cdps[~missing]))
        ends = np.where(missing, middles + np.outer([-0.5, 0.5], offsets * direction), ends)
        notes = [*notes, f"Traces with no coordinates were put at their CMP: {missing.sum()}."]
    return Geometry(offsets, Coordinates(*ends), (*notes,))


def _from_coordinates(ends: Positions, bad_scalars: Ints) -> Geometry:
    sources, receivers = ends
    # One end alone at zero is a shot at the origin if it lies near the spread, or else unset.
    near = np.abs(ends).min(axis=1).max() <= max(np.abs(ends - ends[:, :1]).max(), 0)
    if (sources == receivers).all() or not (sources.any() or near) or not receivers.any():
        return Geometry(np.zeros(len(sources)), Coordinates(sources, receivers))
    ahead = ((receivers - sources) / bearing(ends.ravel())).real >= 0
    ambiguity = None
    if len(bad_scalars):
        ambiguity = AmbiguousFileError(
            f"Offsets must come from the coordinates, whose scalar ({bad_scalars[0]}) is invalid.",
            "Give the right one with --coordinate-scalar.",
            option="coordinate_scalar",
        )
    note = "The offset field is zero, so offsets were taken from the coordinates."
    offsets = np.abs(receivers - sources) * np.where(ahead, 1, -1)
    return Geometry(offsets, Coordinates(sources, receivers), (note,), ambiguity)
