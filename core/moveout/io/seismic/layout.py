"""Find out from its content whether a file is SEG-Y or SU, and where its traces lie."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import BinaryIO

import numpy as np

from moveout.data import Ints
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.samples import SAMPLE_BYTES, ByteOrder, decode
from moveout.io.seismic.text_header import (
    FILE_HEADER,
    TEXT_HEADER,
    count_text_headers,
    count_trailers,
    is_text,
    read_at,
)
from moveout.runtime import cached_property
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.read_options import MAX_SAMPLES, SAMPLE_FORMATS

TRACE_HEADER = 240
_GOOD_SCORE = 4
_ORDERS: dict[str, ByteOrder] = {"big": ">", "little": "<"}


@dataclass(frozen=True, eq=False)
class FileLayout:
    """`interval` (µs), `unit` and `stated_samples` are the binary header's, and SU has none.

    Where traces vary in length, `lengths` has each one's samples, and `samples` is the most.
    """

    is_su: bool
    order: ByteOrder
    sample_format: int
    samples: int
    file_size: int
    first_trace: int = 0
    header_size: int = TRACE_HEADER
    interval: float = 0
    unit: LengthUnit | None = None
    stated_samples: int = 0
    revision: int = 0
    lengths: Ints | None = None

    @property
    def trace_size(self) -> int:
        return self.header_size + self.samples * SAMPLE_BYTES[self.sample_format]

    @property
    def traces(self) -> int:
        if self.lengths is not None:
            return len(self.lengths)
        return max(self.file_size - self.first_trace, 0) // self.trace_size

    @property
    def left_over(self) -> int:
        """Bytes after the last whole trace."""
        return self.file_size - int(self.places(np.array([self.traces]))[0])

    def places(self, traces: Ints) -> Ints:
        """The byte at which each starts."""
        before = traces * self.trace_size if self.lengths is None else self._before[traces]
        return self.first_trace + before

    def sizes(self, traces: Ints) -> Ints:
        return self.places(traces + 1) - self.places(traces)

    @cached_property
    def _before(self) -> Ints:
        assert self.lengths is not None
        sizes = self.header_size + self.lengths * SAMPLE_BYTES[self.sample_format]
        return np.append(0, np.cumsum(sizes))


def detect_layout(file: BinaryIO, options: ReadOptions) -> FileLayout:
    size = file.seek(0, 2)
    head = read_at(file, 0, FILE_HEADER)
    orders = [order for name, order in _ORDERS.items() if options.byte_order in (None, name)]
    candidates = [
        layout
        for order in orders * (not is_text(head))
        for layout in (
            *_as_segy(file, head, size, order, options),
            *_as_su(head, size, order, options),
        )
    ]
    scored = [(_score(file, layout), layout) for layout in candidates if layout.traces]
    best = max((score for score, _ in scored), default=0)
    if best < _GOOD_SCORE and not options.samples:
        for layout in candidates:
            if varying := of_varying_length(file, layout):
                return varying
    if not best and options.samples and (as_segy := [one for _, one in scored if not one.is_su]):
        return as_segy[0]
    if not best:
        raise _format_error(head, size, candidates)
    tied = [layout for score, layout in scored if score == best]
    if (longest := max(layout.samples for layout in tied)) > MAX_SAMPLES:
        raise InputError(
            f"Its traces have {longest:,} samples, and the limit is {MAX_SAMPLES:,}.",
            "Cut them shorter, or give the true number with --samples.",
        )
    return tied[0] if len(tied) == 1 else max(tied, key=lambda one: _plausibility(file, one))


def of_varying_length(file: BinaryIO, layout: FileLayout) -> FileLayout | None:
    """The layout in which each header gives its own trace's length, if that leads to the end."""
    place, lengths, intervals = layout.first_trace, list[int](), set[int]()
    while place + TRACE_HEADER <= layout.file_size:
        count, stated = struct.unpack(f"{layout.order}HH", read_at(file, place + 114, 4))
        intervals.add(stated)
        if not count or len(intervals) > 4:
            return None
        end = place + layout.header_size + count * SAMPLE_BYTES[layout.sample_format]
        if end > layout.file_size:
            break
        place = end
        lengths.append(count)
    if len(set(lengths)) < 2 or not (
        place == layout.file_size or (len(intervals) == 1 and any(intervals))
    ):
        return None
    return replace(layout, samples=max(lengths), lengths=np.array(lengths))


def _as_su(head: bytes, size: int, order: ByteOrder, options: ReadOptions) -> Iterator[FileLayout]:
    if len(head) >= TRACE_HEADER:
        samples = options.samples or struct.unpack_from(f"{order}H", head, 114)[0]
        if samples:
            yield FileLayout(
                True, order, SAMPLE_FORMATS[options.sample_format or "ieee"], samples, size
            )


def _as_segy(
    file: BinaryIO, head: bytes, size: int, order: ByteOrder, options: ReadOptions
) -> Iterator[FileLayout]:
    if len(head) < FILE_HEADER:
        return
    interval, _, samples, _, code = struct.unpack_from(f"{order}HhHHh", head, 3216)
    interval = stored_interval(interval)
    if options.sample_format and (options.byte_order or not (code and code % 256 == 0)):
        code = SAMPLE_FORMATS[options.sample_format]
    if code not in SAMPLE_BYTES:
        return
    system = struct.unpack_from(f"{order}h", head, 3254)[0]
    unit = {1: LengthUnit.METRES, 2: LengthUnit.FEET}.get(system)
    (text_headers,) = struct.unpack_from(f"{order}h", head, 3504)
    if text_headers == -1:
        text_headers = count_text_headers(file)
    # Before revision 1 the count's bytes were free for any use, so try without it as well.
    starts = [FILE_HEADER + TEXT_HEADER * max(text_headers, 0), FILE_HEADER]
    uncounted = FILE_HEADER
    while uncounted < 20 * TEXT_HEADER and is_text(
        read_at(file, uncounted, TEXT_HEADER) or b"\0\0"
    ):
        uncounted += TEXT_HEADER
    starts.append(uncounted)
    # Some write the revision as one little-endian number, and not as two bytes.
    revision, extra_headers, traces = head[3500] or head[3501], [0], 0
    if revision == 2:
        long_samples, long_interval = struct.unpack_from(f"{order}Id", head, 3268)
        samples = long_samples or samples
        interval = long_interval if 1e-3 < long_interval < 1e7 else interval
        traces, start, trailers = struct.unpack_from(f"{order}QQi", head, 3512)
        starts += [start] * (FILE_HEADER < start < size)
        if trailers != -1:
            traces = 0
        else:  # Their number is not stated, so that of the traces or their own look must serve.
            trailers = 0 if traces else count_trailers(file, size)
        size -= TEXT_HEADER * trailers if 0 < TEXT_HEADER * trailers < size else 0
        # Their count has four bytes in revision 2.0. In 2.1 it has two, and a survey type follows.
        counts = [struct.unpack_from(order + kind, head, 3506)[0] for kind in "IH"]
        extra_headers = [n for n in counts[:: -1 if head[3501] == 1 else 1] if n < 2**16]
    for first, extra in product(dict.fromkeys(starts), dict.fromkeys(extra_headers)):
        stated = samples, _stated_samples(file, first, order)
        header = TRACE_HEADER * (1 + extra)
        for length in filter(None, [options.samples] if options.samples else dict.fromkeys(stated)):
            end = (
                min(first + traces * (header + length * SAMPLE_BYTES[code]), size)
                if traces
                else size
            )
            facts = interval, unit, samples, revision
            yield FileLayout(False, order, code, length, end, first, header, *facts)


def stored_interval(value: int) -> float:
    """Of two bytes. A round or small negative number is an error, and not a long interval."""
    signed = value - 2**16
    negative = value >= 2**15 and value % 25 and (signed % 25 == 0 or signed > -1000)
    return float(signed if negative else value)


def _stated_samples(file: BinaryIO, trace_start: int, order: ByteOrder) -> int:
    return int.from_bytes(read_at(file, trace_start + 114, 2), "big" if order == ">" else "little")


def _score(file: BinaryIO, layout: FileLayout) -> int:
    """How well the file bears a layout out; 0 where it does not at all."""
    cut_short = int(layout.left_over >= TRACE_HEADER)
    # A header's length and interval repeat, even where its header is wrong or one of them is unset.
    first, *later = (
        read_at(file, layout.first_trace + trace * layout.trace_size + 114, 4)
        for trace in sorted({0, layout.traces // 2, max(layout.traces - 1, cut_short)})
    )
    fits, part = layout.left_over == 0, slice(2 if any(first[:2]) else 4)
    repeats = bool(later) and any(first) and all(each[part] == first[part] for each in later)
    if layout.is_su:
        return _GOOD_SCORE * repeats + 2 * (fits and (repeats or not later))
    stated = _stated_samples(file, layout.first_trace, layout.order)
    return _GOOD_SCORE * repeats + 2 * fits + (stated == layout.samples or fits)


def _plausibility(file: BinaryIO, layout: FileLayout) -> float:
    """The share of ordinary numbers in a trace: the wrong byte order scatters the exponents."""
    start = layout.first_trace + layout.traces // 2 * layout.trace_size + layout.header_size
    raw = np.frombuffer(read_at(file, start, layout.trace_size - layout.header_size), np.uint8)
    size = np.abs(decode(raw[np.newaxis], layout.sample_format, layout.order))
    with np.errstate(invalid="ignore"):
        return float(((size == 0) | ((size > 1e-15) & (size < 1e15))).mean())


def _format_error(head: bytes, size: int, candidates: list[FileLayout]) -> InputError:
    choose = "Choose a SEG-Y or SU file of traces."
    if size == 0:
        return InputError("The file is empty.", choose)
    if is_text(head):
        return InputError("The file holds text, not seismic traces.", choose)
    count = "Give the number of samples in a trace with --samples."
    if segy := [layout for layout in candidates if not layout.is_su]:
        if segy[0].traces == 0:
            cause = f"It has SEG-Y headers but not one whole trace of {segy[0].samples:,} samples."
            return InputError(cause, "Copy or export it again, or give the true --samples.")
        cause = f"It is truncated, or its traces do not have the stated {segy[0].samples} samples."
        return AmbiguousFileError(cause, count, option="samples")
    if size > FILE_HEADER and re.match(rb"C[ 0-9]|\xc3[\x40\xf0-\xf9]|\x40{8}| {8}", head):
        if any(int.from_bytes(head[3224:3226], end) in SAMPLE_BYTES for end in ("big", "little")):
            return AmbiguousFileError("Its headers give no trace length.", count, option="samples")
        return AmbiguousFileError(
            f"Its sample format code ({int.from_bytes(head[3224:3226])}) is not a known one.",
            "Give the format with --sample-format.",
            option="sample_format",
        )
    return InputError("The file is neither SEG-Y with a known sample format nor SU.", choose)
