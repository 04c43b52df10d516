"""Trace headers: their fields, and those that Moveout uses read in bulk."""

from collections.abc import Mapping
from functools import cache
from typing import BinaryIO

import numpy as np
import segyio

from moveout.data.arrays import Floats, Ints
from moveout.formats.layout import TRACE_HEADER, Layout
from moveout.parallel import Progress

Headers = Mapping[str, Ints]

SU_OWN_BYTES = 180
"""From here on, SU's header has fields of its own."""
_USED = "cdp trid offset scalco sx sy gx gy counit delrt ns dt sctrh".split()  # noqa: SIM905
_CHUNK_BYTES = 64 << 20


@cache
def header_record(order: str, size: int = TRACE_HEADER) -> np.dtype[np.void]:
    """Every field of a trace header under its SU name, in a record of `size` bytes."""
    words = {n: byte - 1 for n, byte in vars(segyio.su.words).items() if isinstance(byte, int)}
    names = sorted((n for n in words if words[n] < TRACE_HEADER), key=words.__getitem__)
    starts = [words[name] for name in names]
    widths = np.diff([*starts, TRACE_HEADER])
    kinds = [
        f"{order}{'u' if n in ('ns', 'dt') else 'i'}{w}" for n, w in zip(names, widths, strict=True)
    ]
    return np.dtype({"names": names, "formats": kinds, "offsets": starts, "itemsize": size})


def scan_headers(file: BinaryIO, layout: Layout, progress: Progress) -> Headers:
    record = header_record(layout.order, layout.trace_size)
    headers = {name: np.empty(layout.traces, np.int64) for name in _USED}
    chunk = max(_CHUNK_BYTES // layout.trace_size, 1)
    for start in range(0, layout.traces, chunk):
        count = min(chunk, layout.traces - start)
        position = layout.first_trace + start * layout.trace_size
        mapped = np.memmap(file, record, "r", position, (count,))
        for name, values in headers.items():
            values[start : start + count] = mapped[name]
        progress((start + count) / layout.traces)
    return headers


def scalar_factor(scalar: Ints) -> Floats:
    """What a SEG-Y scalar multiplies by. Anything but a power of ten is taken as unset."""
    size = np.where(np.isin(np.abs(scalar), [10, 100, 1000, 10000]), np.abs(scalar), 1)
    return np.where(scalar < 0, 1 / size, size)
