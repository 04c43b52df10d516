"""Choose between the readings of a file's headers by the moveout of its traces, or else ask."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, CmpIndex, Floats, Ints, Samples
from moveout.errors import AmbiguousFileError
from moveout.geometry.moveout import Reflections, find_reflections
from moveout.geometry.offsets import COORDINATES, FIELD, Geometry
from moveout.geometry.readings import trusts_offsets
from moveout.settings import LengthUnit, ReadOptions

OVERRULED = "Its headers are trusted, but"
"""How a warning starts where the data would have been read otherwise."""

_MIN_FOLD, _MAX_FOLD, _MAX_SUPERGATHER = 24, 48, 9  # Of the gathers that are tried.
_PLACES = 0.5, 0.25, 0.75  # Along the line.
_SHORTEST, _LONGEST = 1, 100_000  # A longest offset beyond these is something else.
# The longest offset over the length of the record, in m/s. Outside this range the scale is checked.
_USUAL_REACH = 20, 3000
# A reading wins with this share of plausible events and lead, or else with this gain in coherence.
_MIN_SHARE, _MIN_LEAD, _MIN_GAIN = 0.5, 0.25, 1.15
_COARSE_SPREAD, _MIN_REPEATS = 50, 1.5  # Whole offsets are suspect if shorter, and so repeated.
_MIN_CORRELATION = 0.8  # Of delay with offset, as first-break times have.
_NEAR_SURFACE_INTERVAL, _SHALLOW = 0.001, 0.25  # In s. The second is of the last reflection.

Read = Callable[[Ints], tuple[Samples, Axis]]
"""The samples of some of the seismic traces, with their time axis."""


@dataclass(frozen=True, eq=False)
class MoveoutTest:
    """`cdps` are those of the seismic traces, and `unit` is the length unit if that is stated."""

    cdps: Ints
    unit: LengthUnit | None
    options: ReadOptions

    def geometry(self, readings: Sequence[Geometry], read: Read, time: Axis) -> Geometry:
        """The one that gives a plausible moveout. If none does, the first, with its ambiguity."""
        first, options = readings[0], self.options
        if first.ambiguity or not first.longest or options.section:
            return first
        settled = trusts_offsets(options)
        if first.origin == COORDINATES:
            settled = options.coordinate_scalar is not None or options.moves("offset")
        if settled and not options.trust_headers and first.longest <= _LONGEST:
            return first
        possible = [each for each in readings if _SHORTEST <= each.longest <= _LONGEST]
        chosen = self._plausible(possible or [first], read, time)
        if not options.trust_headers:
            return chosen
        note = f"{OVERRULED} the moveout suggests that offsets should come from {chosen.origin}."
        return first if chosen.origin == first.origin else first.noting(note)

    def uses_delays(
        self, delays: Floats, offsets: Floats, delayed: Read, undelayed: Read
    ) -> bool | None:
        """Whether the recording delays are true ones. None if that must be asked."""
        for rows in self._gathers(offsets):
            with_delays, without = (
                self._found(read, rows, offsets) for read in (delayed, undelayed)
            )
            if (winner := _more_coherent([with_delays, without])) is not None:
                return winner == 0
        varying = np.ptp(delays) and np.ptp(distances := np.abs(offsets))
        return None if varying and np.corrcoef(delays, distances)[0, 1] > _MIN_CORRELATION else True

    def _plausible(self, readings: Sequence[Geometry], read: Read, time: Axis) -> Geometry:
        first, metres = readings[0], (self.unit or LengthUnit.METRES).metres
        reach = first.longest * metres / max(time.end, time.size * time.step)
        usual = _USUAL_REACH[0] <= reach <= _USUAL_REACH[1] and first.origin == FIELD
        if len(readings) == 1 and usual:
            return self._if_fine_enough(first)
        contradictory = readings[-1].origin == COORDINATES and len(readings) > 1
        seen: list[tuple[Reflections, float]] = []
        for rows in self._gathers(readings[-1].offsets):
            found = self._each_found(readings, read, rows)
            far = [float(np.abs(each.offsets[rows]).max()) for each in readings]
            shares = [
                events.plausible_share(offset * metres, self.unit is None, each.standard)
                for events, offset, each in zip(found, far, readings, strict=True)
            ]
            if not contradictory and shares[0] >= _MIN_SHARE:
                # Near the surface whole metres are too coarse, so scaled offsets are as likely.
                likely = found[0].plausible_share(far[0] * metres, self.unit is None, False)
                deep = likely >= _MIN_SHARE and found[0].times.max() > _SHALLOW
                if deep or min(shares[1:], default=0) < _MIN_SHARE:
                    return self._if_fine_enough(first)
                return replace(first, ambiguity=_contradiction(readings, [(found[0], far[0])]))
            if (winner := _winner(shares, found)) is not None:
                return readings[winner]
            seen += [(found[0], far[0])] * found[0].has_moveout
        if contradictory:
            # Where both have one scale and neither is more coherent, the choice matters little.
            same = abs(readings[1].longest / first.longest - 1) < 0.1 and first.confirmed
            return first if same else replace(first, ambiguity=_contradiction(readings, seen))
        tiny = reach < _USUAL_REACH[0] / 4 and time.step > _NEAR_SURFACE_INTERVAL
        if seen or first.longest > _LONGEST or (tiny and first.origin == COORDINATES):
            return replace(first, ambiguity=_implausible(first, seen))
        return self._if_fine_enough(first)

    def _if_fine_enough(self, geometry: Geometry) -> Geometry:
        offsets, places = geometry.offsets, geometry.coordinates
        if geometry.longest > _LONGEST:
            return replace(geometry, ambiguity=_implausible(geometry, []))
        if geometry.longest > _COARSE_SPREAD or (offsets % 1).any() or np.ptp(offsets) < 3:
            return geometry
        # Coordinates tell the two sides of a split spread apart, where the offsets have no sign.
        known = places.receivers - places.sources if places and geometry.confirmed else offsets
        distinct = len(np.unique(np.transpose([self.cdps, known.real, known.imag]), axis=0))
        if places and geometry.confirmed and (np.append(known, places.sources).real % 1).any():
            return geometry
        if len(offsets) < _MIN_REPEATS * distinct:
            return geometry.noting(
                f"Its offsets are whole numbers up to {geometry.longest:g}. If they were rounded, "
                f"velocities may be {100 / geometry.longest:.0f} % out."
            )
        cause = (
            f"Its offsets are whole numbers up to {geometry.longest:g} that repeat in a CMP, so "
            "they may have lost their fractions, and no coordinates supply those."
        )
        remedy = (
            "Give a finer field with --header offset=BYTE, or --trust-headers if they are exact."
        )
        return replace(geometry, ambiguity=AmbiguousFileError(cause, remedy, option="offset"))

    def _each_found(
        self, readings: Sequence[Geometry], read: Read, rows: Ints
    ) -> list[Reflections]:
        """Readings that differ only in scale share one scan."""
        shapes = [np.abs(each.offsets[rows]) for each in readings]
        shapes = [shape / (shape.max() or 1) for shape in shapes]
        first = self._found(read, rows, readings[0].offsets)
        return [
            first
            if np.allclose(shape, shapes[0], atol=0.002)
            else self._found(read, rows, each.offsets)
            for shape, each in zip(shapes, readings, strict=True)
        ]

    def _found(self, read: Read, rows: Ints, offsets: Floats) -> Reflections:
        samples, time = read(rows)
        return find_reflections(samples, offsets[rows], time)

    def _gathers(self, offsets: Floats) -> list[Ints]:
        """A few supergathers of good fold along the line, by their traces."""
        index = CmpIndex(np.arange(len(self.cdps)), self.cdps, offsets)
        full = index.cdps[index.folds >= 0.7 * index.folds.max()]
        width = min(-(-_MIN_FOLD // int(index.folds.max())), _MAX_SUPERGATHER)
        centres = dict.fromkeys(int(full[int(place * len(full))]) for place in _PLACES)
        gathers = (index.select(*index.span(cdp, width))[0] for cdp in centres)
        return [rows[:: -(-len(rows) // _MAX_FOLD)] for rows in gathers]


def _winner(shares: Sequence[float], found: Sequence[Reflections]) -> int | None:
    best = int(np.argmax(shares))
    if len(shares) == 1 or shares[best] < _MIN_SHARE:
        return None
    coherent = _more_coherent(found)
    if coherent is not None and shares[coherent] >= _MIN_SHARE:
        return coherent
    return (
        best if shares[best] - shares[1 - best] >= _MIN_LEAD and coherent in (None, best) else None
    )


def _more_coherent(found: Sequence[Reflections]) -> int | None:
    first, second = (each.coherence for each in found)
    return 0 if first > _MIN_GAIN * second else 1 if second > _MIN_GAIN * first else None


def _typical(seen: Sequence[tuple[Reflections, float]]) -> float:
    return float(np.median(np.concatenate([events.velocities(far) for events, far in seen])))


def _contradiction(
    readings: Sequence[Geometry], seen: Sequence[tuple[Reflections, float]]
) -> AmbiguousFileError:
    field, places = (each.longest for each in readings)
    evidence = "its traces show no moveout to tell by"
    if seen:
        velocity = _typical(seen)
        evidence = f"velocities would be near {velocity:,.0f} or {velocity * places / field:,.0f}"
    other = "its coordinates give"
    remedy = "or --header offset=none if the coordinates are"
    if readings[1].origin != COORDINATES:
        other, remedy = "with the coordinate scalar to", "or else that scalar"
    return AmbiguousFileError(
        f"Its offset field runs up to {field:,.6g} and {other} {places:,.6g}, and {evidence}.",
        f"Give --offset-scalar 1 if the field is right, {remedy}.",
        option="offset_scalar",
    )


def _implausible(
    geometry: Geometry, seen: Sequence[tuple[Reflections, float]]
) -> AmbiguousFileError:
    derived = geometry.origin == COORDINATES
    subject = "coordinates give offsets" if derived else "offsets run"
    cause = f"Its {subject} up to {geometry.longest:.6g}"
    cause += f", so that velocities would be near {_typical(seen):,.0f}." if seen else "."
    remedy = (
        "Give their scale with --coordinate-scalar"
        if derived
        else "Give their scale with --offset-scalar, or their place with --header offset=BYTE:TYPE"
    )
    remedy += ". Check the sample interval too. If all is right, give --trust-headers."
    return AmbiguousFileError(
        cause, remedy, option="coordinate_scalar" if derived else "offset_scalar"
    )
