"""Stations that are given by latitude and longitude."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import Projection
from moveout.data.coordinates import DEGREES
from moveout.io.tables.table import Table
from moveout.io.text import bad_line, number_in
from moveout.settings.stations import Station

_AXES = {"x": ("longitude", "e", "w", 360), "y": ("latitude", "n", "s", 90)}
_FARTHEST = 5  # Degrees from the origin. There, lengths are short by 0.4 %.
_CLOSEST = 0.01  # No geophones are as close in metres, and few as far apart in degrees.


def angle(table: Table, line: int, cells: Mapping[str, str], axis: str) -> float:
    """In degrees east or north."""
    name, plus, minus, most = _AXES[axis]
    text = cells[axis].lower()
    plain = text.strip(f"{plus}{minus}° ").replace(",", ".")
    if (value := number_in(plain)) is None or abs(value) > most:
        cause = f"“{cells[axis][:30]}” is not a {name}." if text else f"the {name} is missing."
        raise bad_line(table.path, line, cause, "Give decimal degrees, as in -3.18827.")
    backward = minus in text or (
        plus not in text and any(re.fullmatch(f"{minus}(est|outh)?", w) for w in table.words[axis])
    )
    return -abs(value) if backward else value


def origin_of(table: Table) -> complex:
    """A whole degree, as for a seismic file. All rows count, whichever kind is wanted."""
    middle = (
        sorted(angle(table, line, cells, axis) for line, cells in table.rows)[len(table.rows) // 2]
        for axis in "xy"
    )
    return complex(*map(round, middle))


def projected(
    path: Path, stations: Sequence[Station], origin: complex, notes: list[str]
) -> list[Station]:
    degrees = np.array([complex(each.x, each.y) for each in stations])
    east = ((degrees.real - origin.real + 180) % 360 - 180) * np.cos(np.radians(origin.imag))
    if (far := np.hypot(east, degrees.imag - origin.imag) > _FARTHEST).any():
        cause = "it is over 500 km from the other stations."
        remedy = "Check its latitude and longitude, and their signs."
        raise bad_line(path, stations[far.argmax()].row, cause, remedy)
    notes.append(
        "Its latitudes and longitudes are taken as WGS 84, and turned into metres east and north "
        f"of latitude {origin.imag:g}°, longitude {origin.real:g}°."
    )
    points = Projection(DEGREES, 1, origin, 1.0).to_plane(degrees).tolist()
    return [replace(each, x=at.real, y=at.imag) for each, at in zip(stations, points, strict=True)]


def check_not_degrees(
    table: Table, stations: Sequence[Station], has_unit: bool, notes: list[str]
) -> None:
    points = np.unique([complex(each.x, each.y) for each in stations])
    sizes = sorted(float(np.abs(part).max()) for part in (points.real, points.imag))
    could_be = len(points) > 1 and 0 < sizes[0] <= 90 and sizes[1] <= 360
    close = could_be and np.median(np.abs(np.diff(points))) < _CLOSEST
    headed = any(re.fullmatch("deg|degrees?|dd", word) for word in table.words["x"])
    remedy = "If so, head them longitude and latitude."
    if headed or (close and not has_unit):
        remedy += " If not, put their unit in the headings, as in x_m."
        raise bad_line(table.path, stations[0].row, "its x and y look like degrees.", remedy)
    if close:
        notes.append(f"Its stations are so close that x and y may be degrees. {remedy}")
