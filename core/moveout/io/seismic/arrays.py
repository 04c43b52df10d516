"""A survey whose traces are arrays in memory."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moveout.data import Axis, CmpIndex, Coordinates, Floats, Survey
from moveout.data.survey import IN_MEMORY, FileOrder
from moveout.errors import InputError, require_within
from moveout.io.seismic.segy_writer import coordinate_scalar, new_headers, set_coordinates
from moveout.settings import LengthUnit, ReadOptions


def array_survey(
    traces: ArrayLike,
    dt: float,
    cdp: ArrayLike,
    offset: ArrayLike,
    t0: float = 0.0,
    cdp_spacing: float | None = None,
    path: Path = IN_MEMORY,
    ends: Mapping[str, ArrayLike] | None = None,
) -> Survey:
    """`traces[trace, time]`, with a CDP number and an offset (m) for each, or one for all.

    A reader that takes its whole file into memory ends here too, and gives its `path`. `ends`
    has some of `source_x`, `receiver_x`, `source_elevation` and `receiver_elevation`, in m.
    """
    samples = _numbers("traces", traces, np.float32)
    if samples.ndim != 2 or not samples.size:
        remedy = "Give one row for each trace. Reshape [CMP, offset, time] to [trace, time]."
        raise InputError(f"The traces have the shape {samples.shape}.", remedy)
    cdps, offsets = _column("cdp", cdp, len(samples)), _column("offset", offset, len(samples))
    if (cdps % 1).any() or np.abs(cdps).max() >= 2**31:
        raise InputError("Some CDP numbers are not whole, or too large.", "Give integers.")
    if dt is None:
        raise InputError("The sample interval is not given.", "Give dt in seconds.")
    options = ReadOptions(LengthUnit.METRES, dt, cdp_spacing)
    require_within("time of the first sample", t0, -100, 100)
    time, rows = Axis(float(t0), float(dt), samples.shape[1]), np.arange(len(samples))
    line = FileOrder(rows, cdps.astype(np.int64))
    index = CmpIndex(*line, offsets)
    headers = new_headers(len(rows), time, cdp=line.cdps, offset=np.rint(offsets))
    given = {name: _column(name, values, len(rows)) for name, values in (ends or {}).items()}
    places, columns = None, {}
    if sides := _pair(given, "x"):
        places = Coordinates(sides[0].astype(np.complex128), sides[1].astype(np.complex128))
        set_coordinates(headers, coordinate_scalar(places.sources, places.receivers), places)
    if sides := _pair(given, "elevation"):
        columns = {"selev": sides[0], "gelev": sides[1]}
        headers["selev"], headers["gelev"] = np.rint(100 * np.array(sides))
        headers["scalel"] = -100
    read = partial(np.take, samples, axis=0), partial(np.take, headers)
    return Survey(
        path, options, time, index, options.units, cdp_spacing, (), *read, places, line, (), columns
    )


def _pair(given: Mapping[str, Floats], what: str) -> list[Floats]:
    names = f"source_{what}", f"receiver_{what}"
    if (names[0] in given) != (names[1] in given):
        raise InputError("Only one of `{}` and `{}` is given.".format(*names), "Give both.")
    return [given[name] for name in names if name in given]


def _numbers(name: str, values: ArrayLike, kind: type[Any]) -> NDArray[Any]:
    """A copy, since gathers are cached and must not change behind the cache."""
    try:
        if not np.iscomplexobj(values):
            with np.errstate(over="ignore"):
                return np.array(values, kind, order="C")
    except (TypeError, ValueError):
        pass
    raise InputError(f"`{name}` is not an array of real numbers.", "Give one with equal rows.")


def _column(name: str, values: ArrayLike, count: int) -> Floats:
    column = _numbers(name, values, np.float64)
    if column.shape not in ((), (count,)):
        remedy = "Give one for each trace. If the traces are [time, trace], transpose them."
        raise InputError(f"`{name}` has the shape {column.shape}, for {count:,} traces.", remedy)
    if not np.isfinite(column).all():
        raise InputError(f"`{name}` holds NaN or infinity.", "Mend or leave out those traces.")
    return np.broadcast_to(column, count).copy()
