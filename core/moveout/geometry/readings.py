"""The ways to read the offset field and the coordinates, where those do not simply agree."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, HeaderColumns, Ints, Mask, scalar_factor
from moveout.errors import AmbiguousFileError
from moveout.geometry.coordinates import StatedCoordinates, stated_coordinates
from moveout.geometry.offsets import COORDINATES, FIELD, Geometry, bearing, cmp_places
from moveout.settings import LengthUnit, ReadOptions

_MAX_SCALARS = 20  # Distinct coordinate scalars checked. Bounds the time spent on a garbled field.
_TOLERANCE = 0.1  # Offsets and coordinates agree within this fraction, which allows for bends.
_UNIT_TOLERANCE = 0.02  # Tighter, so that feet are taken only where they fit well.
_MAX_DISAGREEING = 0.05  # Of the traces. A few wrong offsets cannot move a velocity.
_SHORT_SPREAD = 1000  # On a longer one, offsets cut to whole units move a velocity by under 0.1 %.
_MAX_ROUNDING = 0.05  # Of the longest offset, for coordinates that offsets are to come from.


def trusts_offsets(options: ReadOptions) -> bool:
    """Whether the user has said that the offset field is right."""
    in_place = options.moves("offset") and options.field_places["offset"][0] == 37
    return options.trust_headers or options.offset_scalar is not None or in_place


def geometry_readings(
    headers: HeaderColumns, options: ReadOptions, unit: LengthUnit | None
) -> list[Geometry]:
    """The ways to read the headers, with the standard's first. `unit` is the one that is stated."""
    offsets = headers["offset"] * scalar_factor(np.array(options.offset_scalar or 1), any_size=True)
    metres = (unit or LengthUnit.METRES).metres
    candidates = stated_coordinates(headers, options.coordinate_scalar, metres)
    if not candidates:
        return _without_coordinates(offsets, None, headers["scalco"])
    stated = candidates[0]
    if not offsets.any():
        return [_from_coordinates(stated, options.coordinate_scalar is not None, unit)]
    if not stated.distances.any():
        return _without_coordinates(offsets, stated, headers["scalco"])
    for each in candidates:
        if (_ratios(offsets, each) == 1).all():
            return _agreeing(offsets, each, headers["cdp"], options)
    if not options.trust_headers and (mixed := _in_two_units(offsets, headers, options, unit)):
        return [mixed]
    return _contradicting(offsets, stated, headers["cdp"], options)


def _ratios(offsets: Floats, stated: StatedCoordinates) -> Floats:
    """For each trace, distance over offset. It is exactly 1 where they agree.

    Each scalar is judged by itself, since a file may have several and only some wrong.
    """
    ratios, size, distances = np.ones(len(offsets)), np.abs(offsets), stated.distances
    for scalar in np.unique(stated.scalars[size > 0])[:_MAX_SCALARS]:
        rows = stated.scalars == scalar
        typical = np.median(size[rows & (size > 0)])
        far = rows & (size >= typical)
        ratio = np.median(distances[far] / size[far])
        rounding = (1 + stated.steps[far].max()) / typical
        ratios[rows] = 1 if abs(ratio - 1) <= _TOLERANCE + min(rounding, 0.5) else ratio
    return ratios


def _agreeing(
    offsets: Floats, stated: StatedCoordinates, cdps: Ints, options: ReadOptions
) -> list[Geometry]:
    geometry = _reconciled(offsets, stated, cdps, refine=not trusts_offsets(options))
    assert geometry.coordinates
    distances = np.abs(geometry.coordinates.receivers - geometry.coordinates.sources)
    wrong = _disagree(geometry.offsets, distances, stated.steps)
    if wrong.mean() <= _MAX_DISAGREEING:
        return [geometry]
    cause = f"The offsets of {wrong.sum():,} traces contradict their coordinates"
    by_place = replace(geometry, offsets=np.copysign(distances, offsets), origin=COORDINATES)
    return [
        geometry.noting(f"{cause}, and are used."),
        by_place.noting(f"{cause}, which are used."),
    ]


def _contradicting(
    offsets: Floats, stated: StatedCoordinates, cdps: Ints, options: ReadOptions
) -> list[Geometry]:
    ratios = _ratios(offsets, stated)
    powers = 10.0 ** np.rint(np.log10(ratios.clip(1e-30)))
    ignored = Geometry(
        offsets, None, ("The coordinates contradict the offsets, and were ignored.",)
    )
    note = "The offset field contradicts the coordinates, so offsets were taken from those."
    plain = _from_coordinates(stated, True, None)
    by_place = replace(plain, warnings=(note,))
    if (np.abs(ratios / powers - 1) <= _TOLERANCE).all():
        # Plain coordinates under a stale scalar are common, and look just the same.
        stale = np.allclose(powers[ratios != 1], stated.steps[ratios != 1])
        by_place = _reconciled(offsets * powers, stated, cdps)
        by_place = replace(by_place, origin=COORDINATES, standard=not stale)
        by_place = by_place.noting(f"{note} The field is in units of {powers[ratios != 1][0]:g}.")
    # A wrong scalar leaves the raw numbers a power of ten from the offsets.
    raw = ratios / stated.steps
    factors = np.where(ratios == 1, 1, 10.0 ** -np.rint(np.log10(raw.clip(1e-30))) / stated.steps)
    fixed = stated.projection or options.coordinate_scalar is not None
    if fixed or (np.abs(ratios * factors - 1) > _TOLERANCE).any():
        return [ignored, by_place]
    note = (
        f"The coordinate scalar ({stated.scalars[ratios != 1][0]}) contradicts the offsets, so the "
        "coordinates were scaled to agree. If the offsets are at fault, give --header offset=none."
    )
    mended = _reconciled(offsets, stated.scaled(factors), cdps, not trusts_offsets(options))
    return [mended.noting(note), by_place]


def _in_two_units(
    offsets: Floats, headers: HeaderColumns, options: ReadOptions, unit: LengthUnit | None
) -> Geometry | None:
    """Where one is 3.28 times the other, the larger is in feet. The user's unit is the offsets'."""
    foot = LengthUnit.FEET.metres
    stated = stated_coordinates(headers, options.coordinate_scalar, 1.0)[0]
    ratios = _ratios(offsets, stated)
    if stated.projection and (ratios == 1).all():
        own, other = LengthUnit.METRES, LengthUnit.METRES
    elif (np.abs(ratios / foot - 1) < _UNIT_TOLERANCE).all():
        own, other = LengthUnit.FEET, LengthUnit.METRES
    elif (np.abs(ratios * foot - 1) < _UNIT_TOLERANCE).all() and not stated.projection:
        own, other = LengthUnit.METRES, LengthUnit.FEET
    else:
        return None
    kept = own if options.units else unit or own
    if stated.projection:
        stated = stated_coordinates(headers, options.coordinate_scalar, kept.metres)[0]
    else:
        stated = stated.scaled(other.metres / kept.metres)
    geometry = _reconciled(offsets * own.metres / kept.metres, stated, headers["cdp"])
    note = f"Its offsets are in {own.plural}, as its coordinates in {other.plural} show."
    return replace(geometry.noting(note), unit=kept)


def _without_coordinates(
    offsets: Floats, middles: StatedCoordinates | None, scalars: Ints
) -> list[Geometry]:
    """Nothing vouches for the offsets, so they may carry the coordinates' scalar."""

    def reading(offsets: Floats) -> Geometry:
        if middles is None:
            return Geometry(offsets, None)
        valid = 1 if middles.projection else scalar_factor(middles.scalars) / middles.steps
        places = middles.ends[0] * valid
        ends = places + np.outer([-0.5, 0.5], offsets * bearing(places))
        note = "Only the CMPs have coordinates, so the offsets cannot vouch for their scale."
        return Geometry(offsets, middles.placed(ends), (note,))

    if not offsets.any() or ((scale := scalar_factor(scalars)) == 1).all():
        return [reading(offsets)]
    scaled = replace(
        reading(offsets * scale), origin=f"{FIELD} with the coordinate scalar", standard=False
    )
    note = "Its offsets carry the coordinate scalar, as their moveout shows."
    return [reading(offsets), scaled.noting(note)]


def _disagree(offsets: Floats, distances: Floats, steps: Floats) -> Mask:
    size = np.abs(offsets)
    return np.asarray(np.abs(distances - size) > _TOLERANCE * size + 0.01 * size.max() + 1 + steps)


def _reconciled(
    offsets: Floats, stated: StatedCoordinates, cdps: Ints, refine: bool = True
) -> Geometry:
    """Where some traces lack their offset or their coordinates, the other stands in.

    With `refine`, so do the coordinates where the offsets have lost their fractions.
    """
    ends, distances, longest = stated.ends, stated.distances, np.abs(offsets).max()
    wrong, notes = _disagree(offsets, distances, stated.steps), []
    missing = (ends == 0).any(axis=0) & wrong & ((offsets != 0) | (distances > 2 * longest))
    missing &= not missing.all()
    direction = bearing(ends[:, ~missing].ravel())
    signs = np.where(((ends[1] - ends[0]) / direction).real < 0, -1, 1)
    signs *= -1 if (signs * offsets)[~missing].sum() < 0 else 1
    sides = np.where(offsets != 0, np.sign(offsets), signs if offsets.min() < 0 else 1)
    if (unset := wrong & (offsets == 0) & ~missing).any():
        offsets = np.where(unset, sides * distances, offsets)
        notes.append(f"Offsets of zero were taken from the coordinates: {unset.sum()}.")
    lost = np.abs(distances - np.abs(offsets)) * ~missing
    whole = not (offsets[~unset] % 1).any() and np.quantile(lost, 0.9) <= 1 + 2 * stated.steps.max()
    if refine and whole and longest < _SHORT_SPREAD and (lost > 2 * stated.steps).any():
        near = ~missing & (lost <= 1 + 2 * stated.steps)
        offsets = np.where(near, sides * distances.round(6), offsets)
        notes.append("The offset field has lost its fractions, so the coordinates gave them.")
    if missing.any():
        numbers = np.unique(cdps[~missing])
        middles = np.interp(cdps, numbers, cmp_places(ends.mean(axis=0)[~missing], cdps[~missing]))
        ends = np.where(missing, middles + np.outer([-0.5, 0.5], offsets * direction), ends)
        notes.append(f"Traces with no coordinates were put at their CMP: {missing.sum()}.")
    return Geometry(offsets, stated.placed(ends), (*notes,), confirmed=True)


def _from_coordinates(stated: StatedCoordinates, given: bool, unit: LengthUnit | None) -> Geometry:
    """`given` says that the scalar is the user's."""
    valid = scalar_factor(stated.scalars, given or stated.projection is not None)
    invalid = stated.scalars[valid != scalar_factor(stated.scalars, any_size=True)]
    stated = stated.scaled(valid / stated.steps) if len(invalid) else stated
    sources, receivers = ends = stated.ends
    found = (unit or LengthUnit.METRES) if stated.projection else None
    geometry = Geometry(np.zeros(len(sources)), stated.placed(ends), origin=COORDINATES, unit=found)
    # One end alone at zero is a shot at the origin if it lies near the spread, or else unset.
    near = np.abs(ends).min(axis=1).max() <= max(np.abs(ends - ends[:, :1]).max(), 0)
    if (sources == receivers).all() or not (sources.any() or near) or not receivers.any():
        return geometry
    ahead = ((receivers - sources) / bearing(ends.ravel())).real >= 0
    geometry = replace(geometry, standard=False)  # Nothing vouches for their scale.
    note = "The offset field is zero, so offsets were taken from the coordinates."
    geometry = replace(geometry.noting(note), offsets=stated.distances * np.where(ahead, 1, -1))
    if len(invalid):
        cause = f"Offsets must come from the coordinates, whose scalar ({invalid[0]}) is invalid."
        remedy = "Give the right one with --coordinate-scalar."
    elif stated.projection and stated.steps.max() > _MAX_ROUNDING * geometry.longest:
        cause = "Offsets must come from its geographic coordinates, which are too coarse."
        remedy = "Check --coordinate-scalar, or give the offsets' place with --header offset=BYTE."
    else:
        return geometry
    return replace(
        geometry, ambiguity=AmbiguousFileError(cause, remedy, option="coordinate_scalar")
    )
