"""The levels at which a well and the seismic line can be compared."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Well
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.horizons.errors import Points

_MOST_CHECKSHOTS = 30  # More would lie within one knot of the field.


@dataclass(frozen=True, eq=False)
class Levels:
    """The `well` has these `depths` (m) at the `points`, in order. `names` are those of tops."""

    well: Well
    points: Points
    depths: Floats
    names: list[str]


def levels_of(well: Well, horizons: Mapping[str, Points], field: DepthField) -> Levels:
    """Its checkshots within the field's times, and its tops that have a time or a horizon.

    A top belongs to the horizon of its name.
    """
    shots = [each for each in well.checkshots if 0 < each[0] <= field.time.end]
    kept = np.unique(np.linspace(0, len(shots) - 1, min(len(shots), _MOST_CHECKSHOTS)).round())
    cdp, by_name = np.array([float(well.cdp or 0)]), {n.casefold(): p for n, p in horizons.items()}
    rows = [(shots[int(n)][1], "", Points.at(cdp, np.array([shots[int(n)][0]]))) for n in kept]
    for top in well.tops:
        points = by_name.get(top.name.casefold())
        if points and (here := np.flatnonzero(points.cdps == cdp)).size:
            rows.append((top.depth, top.name, points[here]))
        elif top.time and 0 < top.time <= field.time.end:
            rows.append((top.depth, top.name, Points.at(cdp, np.array([top.time]))))
    rows.sort(key=lambda row: row[0])
    points = Points.joined([row[2] for row in rows])
    return Levels(well, points, np.array([row[0] for row in rows]), [row[1] for row in rows])
