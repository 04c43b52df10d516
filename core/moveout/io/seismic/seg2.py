"""SEG-2, the format of engineering seismographs: one shot a file, described by keyword strings."""

import os
import struct
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from moveout.errors import InputError, unreadable
from moveout.io.seismic import seg2_columns
from moveout.io.seismic.record_file import RecordFile
from moveout.io.seismic.record_samples import COPY_AGAIN, Encoding, StoredTraces, plain, twenty_bit
from moveout.io.seismic.seg2_strings import StringReader, Strings

FILE_ID, TRACE_ID = 0x3A55, 0x4422
FIXED_PART = 32  # The bytes of either descriptor before its pointers or strings.

_ORDERS = {struct.pack(f"{order}H", FILE_ID): order for order in "<>"}
_ENCODINGS = {
    order: {
        1: plain(f"{order}i2"),
        2: plain(f"{order}i4"),
        3: twenty_bit(order, (0, 4, 8, 12)),
        4: plain(f"{order}f4"),
        5: plain(f"{order}f8"),
    }
    for order in "<>"
}
_USUAL_DESCRIPTOR = 1024  # One read takes in most trace descriptors.
_MOST_FILE_STRINGS = 2**20  # Bytes


class _Trace(NamedTuple):
    start: int
    length: int
    encoding: Encoding
    strings: Strings


# It stays as a dead trace if whole ones follow, so that they keep their places in the spread.
_LOST = _Trace(0, 0, _ENCODINGS["<"][4], {})


def read_records(path: Path, head: bytes) -> RecordFile | None:
    """None if it is not SEG-2. `head` is the start of the file."""
    order = _ORDERS.get(head[:2])
    if order is None or len(head) < FIXED_PART:
        return None
    warnings: list[str] = []
    try:
        with path.open("rb", buffering=0) as file:
            if not _is_seg2(file, head, order):
                return None
            traces = _read_traces(file, head, order, path, warnings)
    except OSError as error:
        raise unreadable(path, error) from error
    starts, lengths, encodings, strings = map(list, zip(*traces, strict=True))
    columns = seg2_columns.number_columns(strings, warnings)
    codes = columns["code"] = seg2_columns.trace_codes(strings, path, warnings)
    codes[(codes == 1) & (np.array(lengths) == 0)] = 2
    channels = columns["channel"] = seg2_columns.channel_numbers(columns.get("channel"), codes)
    dt = seg2_columns.sample_interval(columns.pop("dt", None), channels, path, warnings)
    unit = seg2_columns.convert_lengths(columns, strings, path, warnings)
    seg2_columns.mend_delay(columns, strings, warnings)
    scales = seg2_columns.scales(columns, len(traces), warnings)
    longest = max(lengths)
    stored = StoredTraces(path, np.array(starts), np.array(lengths), encodings, scales, longest)
    if min(lengths) < longest:
        warnings.append(f"Traces have {min(lengths):,} to {longest:,} samples. Zeros fill them.")
    return RecordFile(
        path, "SEG-2", len(traces), longest, dt, unit, columns, stored.read, tuple(warnings)
    )


def _is_seg2(file: BinaryIO, head: bytes, order: str) -> bool:
    """Two bytes prove little: they also start "U:", and an SU file whose first trace is 14933."""
    revision, table, count = struct.unpack_from(f"{order}3H", head, 2)
    if revision == 1 and head[8] in (1, 2) and head[11] in (1, 2) and table >= 4 * count:
        return True
    # Some writers leave the revision and the terminators blank.
    if not count or len(head) < FIXED_PART + 4:
        return False
    (first,) = struct.unpack_from(f"{order}I", head, FIXED_PART)
    file.seek(first)
    return first >= FIXED_PART + 4 * count and file.read(2) == struct.pack(f"{order}H", TRACE_ID)


def _read_traces(
    file: BinaryIO, head: bytes, order: str, path: Path, warnings: list[str]
) -> list[_Trace]:
    size = os.fstat(file.fileno()).st_size
    table, count = struct.unpack_from(f"{order}2H", head, 4)
    if not count:
        raise InputError("This SEG-2 file has no traces.", COPY_AGAIN, path)
    file.seek(FIXED_PART)
    raw = file.read(4 * count)
    pointers = struct.unpack(f"{order}{count}I", raw) if len(raw) == 4 * count else ()
    ends = head[9 : 9 + min(head[8], 2)] or b"\0", head[12 : 12 + min(head[11], 2)] or b"\n"
    strings_start = file.seek(FIXED_PART + max(table, 4 * count))
    span = min(filter(None, pointers), default=0) - strings_start
    read_strings = StringReader(order, ends).read
    shared = read_strings(file.read(min(max(span, 0), _MOST_FILE_STRINGS)))

    fixed_part = struct.Struct(f"{order}2H2IB").unpack_from
    traces, used = [], 0
    for number, pointer in enumerate(pointers, 1):
        if not pointer or pointer + FIXED_PART > size:
            traces.append(_LOST)
            continue
        file.seek(pointer)
        block = file.read(_USUAL_DESCRIPTOR).ljust(FIXED_PART, b"\0")
        # The size of the data block is not used: early SUMMITs wrote it wrongly.
        mark, descriptor, _, length, code = fixed_part(block)
        if mark != TRACE_ID or descriptor < FIXED_PART:
            cause = f"The descriptor of trace {number} is damaged, or not where the file says."
            raise InputError(cause, COPY_AGAIN, path)
        if (encoding := _ENCODINGS[order].get(code)) is None:
            cause = f"Trace {number} has the sample format {code}, and SEG-2 has only 1 to 5."
            raise InputError(cause, COPY_AGAIN, path)
        whole = descriptor + encoding.bytes_of(length)
        if pointer + whole > size:
            traces.append(_LOST)
            continue
        if (used := used + whole) > size:
            raise InputError("Its traces overlap, so its headers are damaged.", COPY_AGAIN, path)
        if descriptor > len(block):
            block += file.read(descriptor - len(block))
        strings = shared | read_strings(block[:descriptor], FIXED_PART)
        traces.append(_Trace(pointer + descriptor, length, encoding, strings))
    if not (kept := sum(trace is not _LOST for trace in traces)):
        raise InputError("This SEG-2 file is cut short, with no whole trace.", COPY_AGAIN, path)
    if kept < count:
        warnings.append(f"The file is cut short or damaged: {kept} of {count} traces are whole.")
    while traces[-1] is _LOST:
        traces.pop()
    return traces
