"""SEG-2 and SEG-D records, with their facts under SEG-Y's names."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from moveout.data import Axis, Coordinates, Floats, HeaderColumns, Ints, TraceHeaders
from moveout.io.seismic.headers import SCANNED_FIELDS
from moveout.io.seismic.record_file import RecordFile
from moveout.io.seismic.segy_writer import (
    coordinate_scalar,
    delay_fields,
    new_headers,
    set_coordinates,
)
from moveout.runtime.registry import collect
from moveout.settings import ReadOptions

FIELD_FORMATS: dict[str, Callable[[Path, bytes], RecordFile | None]] = collect(
    "moveout.io.seismic", "read_records", "seg2", "segd"
)
"""Each is a module's `read_records(path, first bytes)`, which gives None for another format."""

STATION_COLUMNS = "source_station", "receiver_station", "source_line", "receiver_line"
"""SEG-Y has no place for these. They are NaN where they are not stated."""
_WHOLE = {"record": "fldr", "channel": "tracf", "code": "trid", "stacked": "nvs"}
_LENGTHS = "sx", "sy", "selev", "gx", "gy", "gelev"
_LONGEST_DELAY, _LARGEST = 1e3, 1e12


class FieldFile:
    """A TraceSource. Its lengths need no scalar, and its delays are in ms."""

    is_field_format, is_su, revision = True, False, 1

    def __init__(self, file: RecordFile, options: ReadOptions) -> None:
        self.path, self.kind, self.unit = file.path, file.kind, file.unit
        self.count, self.samples, self.read = file.count, file.samples, file.read
        self.interval, self.warnings = round(1e6 * (file.dt or 0), 6), [*file.warnings]
        zeros, unset = np.zeros(file.count, np.int64), np.full(file.count, np.nan)

        def column(name: str, largest: float) -> Floats:
            values = file.columns.get(name, unset)
            return np.where(np.abs(values) < largest, values, 0)

        self.headers: HeaderColumns = {
            **dict.fromkeys(SCANNED_FIELDS, zeros),
            **{field: column(name, 2**31 - 1).astype(np.int64) for name, field in _WHOLE.items()},
            **{name: column(name, _LARGEST) for name in _LENGTHS},
            **{name: file.columns.get(name, unset) for name in STATION_COLUMNS},
            "delay": 1000 * column("delay", _LONGEST_DELAY),
            "ns": zeros + file.samples,
            **{name: zeros for name, byte, _ in options.fields if not byte},
        }

    def read_headers(self, traces: Ints) -> TraceHeaders:
        own = {name: values[traces] for name, values in self.headers.items()}
        numbers = {field: own[field] for field in _WHOLE.values()}
        headers = new_headers(len(traces), Axis(0.0, 1.0, 1), **numbers)
        headers["trid"][own["trid"] == 0] = 1
        for delay in np.unique(own["delay"]).tolist():
            rows = own["delay"] == delay
            headers["delrt"][rows], headers["sctrh"][rows] = delay_fields(delay / 1000)
        places = Coordinates(own["sx"] + 1j * own["sy"], own["gx"] + 1j * own["gy"])
        if len(traces):
            set_coordinates(headers, coordinate_scalar(places.sources, places.receivers), places)
        return headers

    def text(self) -> str:
        return ""
