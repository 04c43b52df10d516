"""Writing one shot as SEG-2, in little-endian float32."""

import struct
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from moveout.data import Samples
from moveout.errors import InputError, require_positive
from moveout.io.output import whole_file
from moveout.io.seismic.seg2 import FILE_ID, FIXED_PART, TRACE_ID

_FLOAT32 = 4
_MOST_TRACES, _MOST_STRINGS, _MOST_BYTES = 16383, 65000, 2**32
_TERMINATORS = b"\1\0\0\1\n\0"  # Of a string and of a line, each after its length.


def write_seg2(
    path: Path,
    samples: Samples,
    dt: float,
    file_strings: Mapping[str, str],
    trace_strings: Sequence[Mapping[str, str]],
) -> None:
    """`samples` is [trace, time], and `dt` is in s. The strings are by their keywords."""
    require_positive("sample interval", dt, path)
    count, length = samples.shape
    if not 1 <= count <= _MOST_TRACES:
        cause = f"A SEG-2 file holds 1 to {_MOST_TRACES:,} traces, and this has {count:,}."
        raise InputError(cause, "Write it as SEG-Y.", path)
    interval = {"SAMPLE_INTERVAL": np.format_float_positional(dt, trim="0")}
    shared = _block(file_strings, path)
    blocks = [_block({**strings, **interval}, path) for strings in trace_strings]
    sizes = [FIXED_PART + 4 * count + len(shared)]
    sizes += [FIXED_PART + len(block) + 4 * length for block in blocks]
    if sum(sizes) >= _MOST_BYTES:
        raise InputError("A SEG-2 file holds at most 4 GB.", "Write it as SEG-Y.", path)
    with whole_file(path) as scratch, scratch.open("wb") as file:
        fixed = struct.pack("<4H", FILE_ID, 1, 4 * count, count) + _TERMINATORS
        file.write(fixed.ljust(FIXED_PART, b"\0"))
        file.write(np.cumsum(sizes[:-1]).astype("<u4").tobytes() + shared)
        for trace, block in zip(samples, blocks, strict=True):
            size = FIXED_PART + len(block)
            fixed = struct.pack("<2H2IB", TRACE_ID, size, 4 * length, length, _FLOAT32)
            file.write(fixed.ljust(FIXED_PART, b"\0") + block + trace.astype("<f4").tobytes())


def _block(strings: Mapping[str, str], path: Path) -> bytes:
    """In the standard's order, which is alphabetical with NOTE last, and in whole words."""
    keywords = sorted(strings, key=lambda keyword: (keyword == "NOTE", keyword))
    texts = [f"{keyword} {strings[keyword]}\0".encode("ascii", "replace") for keyword in keywords]
    if sum(len(text) + 2 for text in texts) > _MOST_STRINGS:
        raise InputError("The strings are too long for a SEG-2 descriptor.", "Shorten them.", path)
    block = b"".join(struct.pack("<H", len(text) + 2) + text for text in texts) + b"\0\0"
    return block + bytes(-len(block) % 4)
