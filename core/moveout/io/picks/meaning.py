"""Settle what a file's numbers are, from the user, its headings and its titles, in that order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from moveout.data import Floats
from moveout.data.conversion import to_rms
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.picks import remarks
from moveout.io.picks.listing import PickListing
from moveout.io.tables.units import METRES, SECONDS
from moveout.settings import LengthUnit
from moveout.settings.pick_options import (
    DOMAINS,
    TIME_UNITS,
    VELOCITY_TYPES,
    Domain,
    PickOptions,
    VelocityType,
)

PLAUSIBLE = 30, 50_000
"""In m/s."""

# No record is this long in s, and none this short in ms.
_SURELY_SECONDS, _SURELY_MILLISECONDS = 30, 100
# Pairs of s and m/s. Picks that are later, and all slower, are more likely near-surface ones in ms.
_TOO_SLOW = (5, 1400), (15, 3500)
_SURELY_METRES = 20  # Depths that end sooner, in rock faster than soil, may be in km.
_SOIL = 1000
# So many rows are samples of a function, and it matters little on which side they hold.
_SAMPLED = 20
_BEYOND_ANY = 1e12  # In s or m. Far more would overflow.
_SPEED_NAMES = {1: "m/s", 0.3048: "ft/s", 1000: "km/s", 304.8: "kft/s", 0.01: "cm/s"}


@dataclass(frozen=True)
class Meaning:
    """`step` is the size of the unit of time or depth, and `metres` that of velocity.

    `unit_assumed` says that nothing gave the latter for certain.
    """

    path: Path
    kind: VelocityType
    domain: Domain
    step: float
    metres: float
    unit_assumed: bool
    notes: Sequence[str]

    def __str__(self) -> str:
        sizes = METRES if self.domain == Domain.DEPTH else TIME_UNITS
        unit = next(name.split("|")[0] for name, size in sizes.items() if size == self.step)
        speed = _SPEED_NAMES[self.metres]
        kind = VELOCITY_TYPES[self.kind].partition(",")[0]
        return f"{kind} velocities in {speed}, against {DOMAINS[self.domain].lower()} in {unit}"

    def convert(self, z: Floats, v: Floats) -> tuple[Floats, Floats]:
        """One function, in the file's units and in order, as two-way time and RMS velocity."""
        kind, scale = self.kind, self.step * (2 if self.domain == Domain.ONE_WAY else 1)
        if kind == VelocityType.INTERVAL and z[0] == 0 and 1 < len(z) < _SAMPLED and v[0] != v[1]:
            if v[-1] != v[-2]:
                raise AmbiguousFileError(
                    "Its interval velocities start at zero, and may hold above or below each row.",
                    "Give --pick-type interval-above or interval-below.",
                    self.path,
                    "pick_type",
                )
            kind = VelocityType.INTERVAL_BELOW
        if z[-1] * scale > _BEYOND_ANY:
            cause = f"A time or depth of {z[-1]:g} is beyond any survey."
            raise InputError(cause, "Mend or delete that row.", self.path)
        times, velocities = to_rms(z * scale, v * self.metres, kind, self.domain == Domain.DEPTH)
        if not np.isfinite(velocities).all():
            cause = "Its average velocities fall faster than any real layers allow."
            raise InputError(cause, "Check them, or give another --pick-type.", self.path)
        return times, velocities


def settle(
    listing: PickListing, titles: Sequence[str], given: PickOptions, unit: LengthUnit
) -> Meaning:
    """`titles` are the lines above the rows. `unit` serves where nothing gives one."""
    notes, path = list[str](), listing.path
    domain = given.pick_domain or _domain(listing, titles)
    kind = given.pick_type or listing.kind or _kind(path, titles, domain)
    if given.pick_type and listing.kind and not given.pick_type.startswith(listing.kind[:3]):
        notes.append(f"Its heading says {listing.kind} velocity; {kind} is used.")
    if kind == VelocityType.INTERVAL and listing.kind == VelocityType.INTERVAL_BELOW:
        kind = listing.kind
    seconds, declared = remarks.declared_units(titles)
    depth_metres = listing.depth_metres or remarks.mentioned_unit(titles, "depth", METRES)
    stated, (mentioned, incidental) = listing.metres or declared, remarks.mentioned_speed(titles)
    if given.pick_units and stated not in (None, given.pick_units.metres):
        notes.append(
            f"It states its own velocity unit, which is used in place of {given.pick_units}/s."
        )
    metres = (
        stated or (given.pick_units and given.pick_units.metres) or (not incidental and mentioned)
    )
    if not metres and domain == Domain.DEPTH and depth_metres in (1, 0.3048):
        metres = depth_metres
    if assumed := not metres:
        metres = mentioned or unit.metres
    assert metres
    if domain == Domain.DEPTH:
        step = depth_metres or _depth_unit(listing, metres)
    elif given.pick_times:
        step = TIME_UNITS[given.pick_times]
    else:
        seconds = listing.seconds or seconds
        step = seconds or remarks.mentioned_unit(titles, "time|twt|owt", SECONDS) or 0
        step = step or _time_unit(listing, metres)
    meaning = Meaning(path, kind, domain, step, metres, assumed, ())
    if assumed:
        speed = _SPEED_NAMES[metres]
        notes.append(
            f"It does not say whether its velocities are in metres or feet, so {speed} is "
            "assumed. Give --pick-units m or ft."
        )
    if (kind, domain) != (VelocityType.RMS, Domain.TWO_WAY):
        notes.append(f"{meaning} were converted to RMS velocities against two-way time.")
    return replace(meaning, notes=notes)


def _domain(listing: PickListing, titles: Sequence[str]) -> Domain:
    allowed = listing.domains
    found = [each for each in remarks.mentioned_domains(titles) if each in allowed]
    if len(allowed) == 1 or len(found) == 1:
        return allowed[0] if len(allowed) == 1 else found[0]
    if not found and allowed[0] == Domain.TWO_WAY:
        return allowed[0]
    named = " or ".join(DOMAINS[each].lower() for each in Domain if each in (found or allowed))
    cause = f"Its velocities could be against {named}."
    raise AmbiguousFileError(cause, "Say which with --pick-domain.", listing.path, "pick_domain")


def _kind(path: Path, titles: Sequence[str], domain: Domain) -> VelocityType:
    found = remarks.mentioned_types(titles)
    if len(found) == 1 or not (found or domain == Domain.DEPTH):
        return found.pop() if found else VelocityType.RMS
    cause = "It gives velocities against depth, and does not say which kind."
    if found:
        cause = f"Its remarks leave open whether its velocities are {' or '.join(sorted(found))}."
    raise AmbiguousFileError(cause, "Say what it holds with --pick-type.", path, "pick_type")


def _time_unit(listing: PickListing, metres: float) -> float:
    latest = max(listing.entries, key=lambda row: abs(row.time))
    time, fastest = abs(latest.time), metres * max(row.velocity for row in listing.entries)
    whole = listing.in_milliseconds and all(row.time % 1 == 0 for row in listing.entries)
    in_ms = whole or time >= (_SURELY_SECONDS if listing.in_milliseconds else _SURELY_MILLISECONDS)
    step = 0.001 if in_ms else 1.0
    too_slow = any(time * step > t and fastest < v for t, v in _TOO_SLOW[: 1 if in_ms else 2])
    if whole or ((in_ms or time <= _SURELY_SECONDS) and not too_slow):
        return step
    units = "ms or in µs" if in_ms else "s or in ms"
    raise AmbiguousFileError(
        f"Line {latest.line}: a time of {latest.time:g} could be in {units}.",
        "Give --pick-times, or put the unit in the heading, as in time_ms.",
        listing.path,
        "pick_times",
    )


def _depth_unit(listing: PickListing, metres: float) -> float:
    """That of the velocities, unless km would be more likely."""
    deepest = max(abs(row.time) for row in listing.entries)
    fastest = metres * max(row.velocity for row in listing.entries)
    if metres in (1, 0.3048) and (deepest >= _SURELY_METRES or fastest < _SOIL):
        return metres
    raise AmbiguousFileError(
        f"Its depths end at {deepest:g}, and it does not say in which unit.",
        "Put that in the heading or in --pick-columns, as in depth_m or depth_km.",
        listing.path,
        "pick_columns",
    )
