"""Find out from its content whether a file is SEG-Y or SU, and where its traces lie."""

import re
import struct
from codecs import BOM_BE, BOM_LE
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from moveout.data.units import LengthUnit
from moveout.errors import InputError
from moveout.formats.samples import IEEE, SAMPLE_BYTES, ByteOrder, decode

TRACE_HEADER = 240
_TEXT_HEADER = 3200
_FILE_HEADER = 3600
_MAX_TEXT_HEADERS = 1000
_ORDERS: tuple[ByteOrder, ...] = (">", "<")
_END_OF_TEXT = re.compile(r"\(\(\s*SEG\s*:\s*EndText\s*\)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """`interval` (µs) and `unit` are the binary header's, and SU has none."""

    is_su: bool
    order: ByteOrder
    sample_format: int
    samples: int
    file_size: int
    first_trace: int = 0
    header_size: int = TRACE_HEADER
    interval: float = 0
    unit: LengthUnit | None = None

    @property
    def trace_size(self) -> int:
        return self.header_size + self.samples * SAMPLE_BYTES[self.sample_format]

    @property
    def traces(self) -> int:
        return max(self.file_size - self.first_trace, 0) // self.trace_size

    @property
    def left_over(self) -> int:
        """Bytes after the last whole trace."""
        return (self.file_size - self.first_trace) % self.trace_size


def detect_layout(file: BinaryIO, path: Path) -> Layout:
    size = file.seek(0, 2)
    head = _read(file, 0, _FILE_HEADER)
    candidates = [*_as_segy(file, head, size), *_as_su(head, size)] if not _is_text(head) else []
    scored = [(_evidence(file, layout), layout) for layout in candidates if layout.traces]
    best = max((score for score, _ in scored), default=0)
    if not best:
        raise InputError(*_why_not(head, size, candidates), path)
    tied = [layout for score, layout in scored if score == best]
    return tied[0] if len(tied) == 1 else max(tied, key=lambda one: _plausibility(file, one))


def _read(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)


def _is_text(head: bytes) -> bool:
    # Every seismic header has zero bytes. Text has them only in UTF-16, and then not in pairs.
    return b"\0\0" not in head and (b"\0" not in head or head[:2] in (BOM_LE, BOM_BE))


def _as_su(head: bytes, size: int) -> Iterator[Layout]:
    if len(head) >= TRACE_HEADER:
        for order in _ORDERS:
            if samples := struct.unpack_from(f"{order}H", head, 114)[0]:
                yield Layout(True, order, IEEE, samples, size)


def _as_segy(file: BinaryIO, head: bytes, size: int) -> Iterator[Layout]:
    if len(head) < _FILE_HEADER:
        return
    for order in _ORDERS:
        interval, _, samples, _, sample_format = struct.unpack_from(f"{order}hhHHh", head, 3216)
        if sample_format not in SAMPLE_BYTES:
            continue
        system = struct.unpack_from(f"{order}h", head, 3254)[0]
        unit = {1: LengthUnit.METRES, 2: LengthUnit.FEET}.get(system)
        text_headers, extra_headers = struct.unpack_from(f"{order}hH", head, 3504)
        if head[3500] == 2:
            long_samples, long_interval = struct.unpack_from(f"{order}Id", head, 3268)
            samples = long_samples or samples
            interval = long_interval if 1e-3 < long_interval < 1e7 else interval
        else:
            extra_headers = 0
        if text_headers == -1:
            text_headers = _count_text_headers(file)
        # Before revision 1 the count's bytes were free for any use, so try without it as well.
        for count in dict.fromkeys([max(text_headers, 0), 0]):
            first = _FILE_HEADER + _TEXT_HEADER * count
            for length in dict.fromkeys([samples, _stated_samples(file, first, order)]):
                if length:
                    header = TRACE_HEADER * (1 + extra_headers)
                    yield Layout(
                        False, order, sample_format, length, size, first, header, interval, unit
                    )


def _count_text_headers(file: BinaryIO) -> int:
    for count in range(_MAX_TEXT_HEADERS):
        block = _read(file, _FILE_HEADER + count * _TEXT_HEADER, _TEXT_HEADER)
        if any(_END_OF_TEXT.search(block.decode(code)) for code in ("latin-1", "cp037")):
            return count + 1
    return 0


def _stated_samples(file: BinaryIO, trace_start: int, order: ByteOrder) -> int:
    return int.from_bytes(_read(file, trace_start + 114, 2), "big" if order == ">" else "little")


def _evidence(file: BinaryIO, layout: Layout) -> int:
    """How well the file bears a layout out; 0 where it does not at all."""
    first, *later = (
        _stated_samples(file, layout.first_trace + trace * layout.trace_size, layout.order)
        for trace in sorted({0, layout.traces // 2, layout.traces - 1})
    )
    fits = layout.left_over == 0
    repeats = bool(later) and first != 0 and all(count == first for count in later)
    if layout.is_su:
        return 4 * repeats + 2 * (fits and (repeats or not later))
    return 4 * repeats + 2 * fits + (first == layout.samples or fits)


def _plausibility(file: BinaryIO, layout: Layout) -> float:
    """The share of ordinary numbers in a trace: the wrong byte order scatters the exponents."""
    start = layout.first_trace + layout.traces // 2 * layout.trace_size + layout.header_size
    raw = np.frombuffer(_read(file, start, layout.trace_size - layout.header_size), np.uint8)
    size = np.abs(decode(raw[np.newaxis], layout.sample_format, layout.order))
    with np.errstate(invalid="ignore"):
        return float(((size == 0) | ((size > 1e-15) & (size < 1e15))).mean())


def _why_not(head: bytes, size: int, candidates: list[Layout]) -> tuple[str, str]:
    choose = "Choose a SEG-Y or SU file of prestack traces."
    if size == 0:
        return "The file is empty.", choose
    if _is_text(head):
        return "The file holds text, not seismic traces.", choose
    if segy := [layout for layout in candidates if not layout.is_su]:
        if segy[0].traces == 0:
            return "The file has SEG-Y headers but not one whole trace.", "Copy or export it again."
        return (
            f"Its size does not fit traces of {segy[0].samples} samples, as the SEG-Y header says.",
            "Export it again with all traces of one length.",
        )
    return (
        "The file is neither SEG-Y with a known sample format nor SU with traces of one length.",
        choose,
    )
