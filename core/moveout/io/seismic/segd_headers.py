"""The headers that start a SEG-D record. Places count from 0, one less than in the standard."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from moveout.errors import InputError
from moveout.io.seismic.record_samples import COPY_AGAIN
from moveout.io.seismic.segd_samples import ENCODINGS

BLOCK, LABEL = 32, 128
LOOK_AHEAD = LABEL + 17 * BLOCK  # To the end of the first channel set's descriptor, at most.
SEISMIC = 1

_REVISIONS = ("0.0", "1.0", "2.0", "2.1")
_LABEL = re.compile(rb".{4}SD\d\.\d(RECORD|FIXREC)", re.DOTALL)
# Digits, all in binary-coded decimal: the file number, format code, and counts of other headers.
_GENERAL = re.compile(r"(\d{4}|f{4})[0189]\d{3}.{46}(?!00)\d\d(?!00)(\d\d|ff)\d\d(\d\d|ff){2}")
_SERCEL, _FAIRFIELD = 0x13, 0x20
_TEST_RECORDS = (2, 4, 6)
_CONVERT = "Export it as SEG-Y with the recorder's software, and open that."


@dataclass(frozen=True)
class ChannelSet:
    number: int
    count: int
    kind: int
    """The standard's channel type."""
    start: float
    """In s, as are `duration` and `dt`. Those are 0 if the file gives none."""
    duration: float
    dt: float
    scale: float
    stacked: float


@dataclass(frozen=True)
class RecordHeader:
    number: int
    sample_format: str
    revision: str
    is_test: bool
    source: tuple[float, float]
    """Its line and point."""
    sets: list[ChannelSet]
    first_trace: int
    """The place in the file."""
    trailer: int
    """The bytes after the last trace."""


def label_size(head: bytes) -> int:
    """That of the storage unit label which it starts with, or 0."""
    return LABEL if _LABEL.match(head) else 0


def starts_record(head: bytes) -> bool:
    """SEG-D has no signature. This asks for valid digits, and a first channel set in its place."""
    if not _GENERAL.fullmatch(head[:BLOCK].hex()):
        return False
    extra = head[11] >> 4
    if extra and head[BLOCK + 10 : BLOCK + 11] == b"\3" and head[63:64] == b"\2":
        return True  # Revision 3 has longer headers, and ends each block with its type.
    return head[BLOCK * (1 + extra) :][:2] in (b"\1\1", b"\1\xff")


def read_header(file: BinaryIO, at: int, size: int, path: Path) -> RecordHeader | None:
    """Of the record that `starts_record` has found `at` a place. None if the file ends in it."""
    file.seek(at)
    first = file.read(BLOCK)
    extra = first[11] >> 4
    more = file.read(BLOCK * extra).ljust(2 * BLOCK, b"\0")
    second, third = more[:BLOCK], more[BLOCK:]
    sample_format, revision = first[2:4].hex(), f"{second[10]}.{second[11]}"
    _refuse_unsupported(first, sample_format, revision, path)

    set_count = decimal(first[28:29], second[3:5])
    others = decimal(first[29:30]) + decimal(first[30:31], second[5:7])
    others += decimal(first[31:32], second[7:9])
    first_trace = at + BLOCK * (1 + extra + set_count + others)
    if first_trace > size:
        return None
    tenths = first[25:27].hex()[1:]  # Of 1.024 s.
    duration = int(tenths) * 0.1024 if tenths.isdigit() else int.from_bytes(second[14:17]) / 1e3
    descriptors = file.read(BLOCK * set_count)
    sets = []
    for start in range(0, len(descriptors) - BLOCK + 1, BLOCK):
        block = descriptors[start : start + BLOCK]
        if decimal(block[8:10]) < 0:
            cause = f"The descriptor of channel set {start // BLOCK + 1} is damaged."
            raise InputError(cause, COPY_AGAIN, path)
        if any(block[8:10]):
            sets.append(_channel_set(block, first[22] / 16e3, duration))
    source = fixed_point(third[3:8]), fixed_point(third[8:13])
    return RecordHeader(
        number=decimal(first[:2], second[:3]),
        sample_format=sample_format,
        revision=revision,
        is_test=first[25] >> 4 in _TEST_RECORDS,
        source=source if any(source) else (math.nan, math.nan),
        sets=sets,
        first_trace=first_trace,
        trailer=BLOCK * int.from_bytes(second[12:14]),
    )


def decimal(digits: bytes, extended: bytes = b"") -> int:
    """Binary-coded decimal, or the binary `extended` field if all its bits are set, or else -1."""
    text = digits.hex()
    if text.isdigit():
        return int(text)
    return int.from_bytes(extended) if extended and not text.strip("f") else -1


def fixed_point(raw: bytes) -> float:
    """Three bytes and two of fraction, which cannot hold a tenth exactly."""
    return round(int.from_bytes(raw, signed=True) / 2**16, 4)


def _channel_set(block: bytes, base_interval: float, record_duration: float) -> ChannelSet:
    start, end = int.from_bytes(block[2:4]) / 500, int.from_bytes(block[4:6]) / 500
    # MP is a sign and a magnitude, whose finer byte comes first.
    power = (256 * (block[7] & 0x7F) + block[6]) / (-1024 if block[7] & 0x80 else 1024)
    return ChannelSet(
        number=decimal(block[1:2], block[26:28]),
        count=decimal(block[8:10]),
        kind=block[10] >> 4,
        start=start,
        duration=max((end or record_duration) - start, 0),
        dt=base_interval / 2 ** (block[11] >> 4),
        scale=2**power,
        stacked=block[29] or math.nan,
    )


def _refuse_unsupported(first: bytes, sample_format: str, revision: str, path: Path) -> None:
    maker = first[16]
    if sample_format < "8000":
        what = f"multiplexed SEG-D (format {sample_format})"
    elif maker == _FAIRFIELD and revision in ("1.5", "1.6"):
        cause = f"It is a Fairfield receiver gather (SEG-D revision {revision}), and not a shot."
        raise InputError(
            cause, "Export shot records from the nodes as SEG-Y, and open those.", path
        )
    elif maker == _SERCEL and sample_format in ("8015", "8022", "8024"):
        # The SN358 and SN368 turn MP's bytes round, and write two's complement.
        what = f"Sercel's own variant of SEG-D {sample_format}"
    elif revision not in _REVISIONS:
        what = f"SEG-D revision {revision}"
    elif sample_format not in ENCODINGS:
        what = f"SEG-D in the sample format {sample_format}"
    elif first[27] != 1:
        what = f"SEG-D with {first[27]:x} scan types in a record"
    else:
        return
    raise InputError(f"It is {what}, which Moveout does not read.", _CONVERT, path)
