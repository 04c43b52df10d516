"""Finding the traces of a SEG-D file, which has no index of them."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from moveout.errors import InputError
from moveout.io.seismic.record_samples import COPY_AGAIN
from moveout.io.seismic.segd_headers import (
    BLOCK,
    LOOK_AHEAD,
    SEISMIC,
    ChannelSet,
    RecordHeader,
    decimal,
    fixed_point,
    label_size,
    read_header,
    starts_record,
)
from moveout.io.seismic.segd_samples import ENCODINGS

_TRACE_HEADER = 20
_DEAD, _DUMMY = 2, 3
# SEG-Y's codes, by channel type: seismic, time break, uphole, water break, timing and signatures.
_CODES = {SEISMIC: 1, 2: 4, 3: 5, 4: 8, 5: 7, 8: 9, 9: 9}
_ZEROED = (1, 2)  # Of the trace edit codes.
_NO_NUMBER = b"\xff\xff\xff"


class Trace(NamedTuple):
    record: RecordHeader
    channels: ChannelSet
    start: int
    length: int
    channel: float
    code: int
    sensor: int
    line: float
    point: float


def find_traces(file: BinaryIO, path: Path, warnings: list[str]) -> Iterator[Trace]:
    size, at = os.fstat(file.fileno()).st_size, 0
    while at < size:
        head = _peek(file, at, LOOK_AHEAD)
        label = label_size(head)  # Files that were joined end to end each bring theirs.
        if not starts_record(head[label:]):
            if any(head) or size - at > 2**16:
                warnings.append(f"The last {size - at:,} bytes are no record, and are ignored.")
            return
        if (record := read_header(file, at + label, size, path)) is None:
            warnings.append("The file is cut short, in the headers of its last record.")
            return
        at, whole = record.first_trace, 0
        for trace, end in _record_traces(file, record, size, path):
            at, whole = end, whole + 1
            yield trace
        if whole < (count := sum(channels.count for channels in record.sets)):
            warnings.append(
                f"The file is cut short: {whole} of {count} traces of record {record.number} "
                "are whole."
            )
            return
        at += record.trailer


def _record_traces(
    file: BinaryIO, record: RecordHeader, size: int, path: Path
) -> Iterator[tuple[Trace, int]]:
    """Each whole trace, and where it ends."""
    at, seismic = record.first_trace, 0
    for channels in record.sets:
        usual = 0
        for number in range(1, channels.count + 1):
            if len(header := _peek(file, at, _TRACE_HEADER + BLOCK)) < _TRACE_HEADER:
                return
            if header[2] != 1 or decimal(header[3:4], header[15:17]) != channels.number:
                cause = (
                    f"In record {record.number}, trace {number} of channel set {channels.number} "
                    "is damaged, or not where the headers say."
                )
                raise InputError(cause, COPY_AGAIN, path)
            if (start := at + _TRACE_HEADER + BLOCK * header[9]) > size:
                return
            extension = header[_TRACE_HEADER:] if header[9] else bytes(BLOCK)
            if not (length := int.from_bytes(extension[7:10])):
                length = usual = usual or _length(file, record, channels, header, start, size, path)
            if (at := start + ENCODINGS[record.sample_format].bytes_of(length)) > size:
                return
            code, channel = _CODES.get(channels.kind, _DUMMY), math.nan
            if channels.kind == SEISMIC:
                channel = seismic = seismic + 1  # The file's numbers restart in every set.
                code = _DUMMY if record.is_test else _DEAD if header[11] in _ZEROED else code
            station = _receiver(extension)
            yield Trace(record, channels, start, length, channel, code, extension[20], *station), at


def _length(
    file: BinaryIO,
    record: RecordHeader,
    channels: ChannelSet,
    header: bytes,
    start: int,
    size: int,
    path: Path,
) -> int:
    """From the set's times. Whether its end time has a sample is told by what follows a trace."""
    if not (channels.dt and channels.duration):
        cause = f"Its headers do not say how long the traces of channel set {channels.number} are."
        raise InputError(cause, COPY_AGAIN, path)
    steps = max(round(channels.duration / channels.dt), 1)
    for length in (steps + 1, steps):
        end = start + ENCODINGS[record.sample_format].bytes_of(length)
        after = _peek(file, end + record.trailer, LOOK_AHEAD)
        if (
            _peek(file, end, 3) == header[:3]
            or end + record.trailer == size
            or starts_record(after[label_size(after) :])
        ):
            return length
    return steps + 1


def _peek(file: BinaryIO, at: int, count: int) -> bytes:
    file.seek(at)
    return file.read(count)


def _receiver(extension: bytes) -> tuple[float, float]:
    """Its line and point. One with a fraction is in a field of its own."""
    line, point = (
        fixed_point(extended if whole == _NO_NUMBER and any(extended) else whole + b"\0\0")
        for whole, extended in [
            (extension[:3], extension[10:15]),
            (extension[3:6], extension[15:20]),
        ]
    )
    return (line, point) if line or point else (math.nan, math.nan)
