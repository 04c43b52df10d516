"""The trace header fields that Moveout uses, read in bulk."""

from collections.abc import Mapping
from typing import BinaryIO

import numpy as np

from moveout.data.arrays import Floats, Ints
from moveout.formats.layout import Layout
from moveout.parallel import Progress

Headers = Mapping[str, Ints]

# Name: first byte, counted from 1 as in the standard, and type.
_FIELDS = {
    "cdp": (21, "i4"),
    "trid": (29, "i2"),
    "offset": (37, "i4"),
    "scalco": (71, "i2"),
    "sx": (73, "i4"),
    "sy": (77, "i4"),
    "gx": (81, "i4"),
    "gy": (85, "i4"),
    "counit": (89, "i2"),
    "delrt": (109, "i2"),
    "ns": (115, "u2"),
    "dt": (117, "u2"),
    "time_scalar": (215, "i2"),
}
_CHUNK_BYTES = 64 << 20


def scan_headers(file: BinaryIO, layout: Layout, progress: Progress) -> Headers:
    record = np.dtype(
        {
            "names": list(_FIELDS),
            "formats": [layout.order + kind for _, kind in _FIELDS.values()],
            "offsets": [byte - 1 for byte, _ in _FIELDS.values()],
            "itemsize": layout.trace_size,
        }
    )
    headers = {name: np.empty(layout.traces, np.int64) for name in _FIELDS}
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
