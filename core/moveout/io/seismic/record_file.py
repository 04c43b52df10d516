"""What a reader of field records gives, whatever their format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from moveout.data import Floats, Ints, Samples
from moveout.settings import LengthUnit

RECORD_FIELDS = {
    "record": "The field record number",
    "channel": "Counted from 1 among the record's seismic traces, unless the file numbers them",
    "code": "SEG-Y's trace identification code: 1 seismic, 2-10 auxiliary, 11-14 a component",
    "delay": "The time of the first sample after the shot, in s. It is negative for a pre-trigger",
    "stacked": "The number of blows or sweeps that the instrument has summed",
    "source_line": "",
    "source_station": "",
    "receiver_line": "",
    "receiver_station": "",
    "sx": "A location with one number is an x. It may be a distance, or a station number",
    "sy": "",
    "selev": "",
    "gx": "",
    "gy": "",
    "gelev": "",
}


@dataclass(frozen=True, eq=False)
class RecordFile:
    """One file of one or more shots. It holds no open handle, and no samples.

    `columns` has some of the RECORD_FIELDS, each with a value for every trace: NaN where the file
    gives none. Lengths are in `unit`, which is None if the file does not state it.
    """

    path: Path
    kind: str
    """For the user, as in "SEG-2" or "SEG-D 8058, revision 2.1"."""
    count: int
    """Of its traces."""
    samples: int
    """In the longest trace. Zeros fill the others."""
    dt: float | None
    """In s, and None if the file gives none."""
    unit: LengthUnit | None
    columns: Mapping[str, Floats]
    read: Callable[[Ints], Samples]
    """[trace, time] of these traces, counted from 0, descaled. It raises only InputError."""
    warnings: tuple[str, ...] = ()
