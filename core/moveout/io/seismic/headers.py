"""Trace headers: their fields, and those that Moveout uses read in bulk."""

from collections.abc import Iterator
from functools import cache
from typing import BinaryIO

import numpy as np
import segyio
from numpy.typing import NDArray

from moveout.data import Floats, HeaderColumns, TraceHeaders
from moveout.io.seismic.layout import TRACE_HEADER, FileLayout
from moveout.io.seismic.samples import IBM, decode
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.settings.read_options import FIELD_TYPES, STANDARD_FIELDS

SU_OWN_BYTES = 180
"""From here on, SU's header has fields of its own."""
_FIXED = (
    *("fldr", "tracf", "ep", "scalco", "counit", "ns", "dt", "sctrh", "cdpx", "cdpy"),
    *("sstat", "gstat", "tstat", "selev", "gelev", "sdepth", "scalel"),
    *("sdel", "gdel", "swdep", "gwdep"),
)
SCANNED_FIELDS = *_FIXED, *STANDARD_FIELDS
_WHOLE_NUMBERS = ("cdp", "inline", "crossline", "trid", "weight")
_FLOATS = {"ieee": "float32", "ieee64": "float64"}
_DECODED_AT_ONCE = 50_000  # Headers. Each of NumPy's calls may have to wait for the GIL.
_CHUNK_BYTES = 64 << 20


@cache
def header_record(order: str) -> np.dtype[np.void]:
    """Every field of a trace header under its SU name."""
    words = {n: byte - 1 for n, byte in vars(segyio.su.words).items() if isinstance(byte, int)}
    names = sorted((n for n in words if words[n] < TRACE_HEADER), key=words.__getitem__)
    starts = [words[name] for name in names]
    widths = np.diff([*starts, TRACE_HEADER])
    kinds = [
        f"{order}{'u' if n in ('ns', 'dt') else 'i'}{w}" for n, w in zip(names, widths, strict=True)
    ]
    return np.dtype({"names": names, "formats": kinds, "offsets": starts})


def as_records(raw: NDArray[np.uint8], layout: FileLayout) -> TraceHeaders:
    """Big-endian SEG-Y headers, from `raw[trace, byte]`."""
    records = raw.view(header_record(layout.order))[:, 0].astype(header_record(">"))
    if layout.is_su:
        records.view(np.uint8).reshape(raw.shape)[:, SU_OWN_BYTES:] = 0
    return records


def scan_headers(
    file: BinaryIO, layout: FileLayout, options: ReadOptions, progress: Progress
) -> HeaderColumns:
    """The STANDARD_FIELDS from where `options` put them, and some others by SU's names."""
    places, parts = options.field_places, []
    for raw in _blocks(file, layout, progress):
        records = raw.view(header_record(layout.order))[:, 0]
        part = {name: records[name].astype(np.int64) for name in _FIXED}
        parts.append(part | {name: _field(raw, *at, layout) for name, at in places.items()})
    headers = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for name in _WHOLE_NUMBERS:
        headers[name] = np.rint(headers[name].clip(-(2**31), 2**31 - 1)).astype(np.int64)
    for name in ("sctrh", "cdpx", "cdpy") * layout.is_su:
        headers[name][:] = 0
    return headers


def _blocks(file: BinaryIO, layout: FileLayout, progress: Progress) -> Iterator[NDArray[np.uint8]]:
    """[trace, byte] of the next headers."""
    chunk, held = max(_CHUNK_BYTES // layout.trace_size, 1), []
    for start in range(0, layout.traces, chunk):
        traces = np.arange(start, stop := min(start + chunk, layout.traces))
        places = layout.places(traces)
        size = int(places[-1] - places[0]) + TRACE_HEADER
        mapped = np.memmap(file, np.uint8, "r", int(places[0]), (size,))
        windows = np.lib.stride_tricks.sliding_window_view(mapped, TRACE_HEADER)
        held.append(windows[places - places[0]])
        progress(stop / layout.traces)
        if len(held) * chunk >= _DECODED_AT_ONCE or stop == layout.traces:
            yield np.concatenate(held)
            held = []


def _field(raw: NDArray[np.uint8], byte: int, kind: str, layout: FileLayout) -> Floats:
    if not byte:
        return np.zeros(len(raw))
    word = raw[:, byte - 1 : byte - 1 + FIELD_TYPES[kind]].copy()
    if kind == "ibm":
        values = decode(word, IBM, layout.order)
    else:
        values = word.view(np.dtype(_FLOATS.get(kind, kind)).newbyteorder(layout.order))
    with np.errstate(invalid="ignore"):
        found = values[:, 0].astype(np.float64)
        return np.where(np.abs(found) < 1e12, found, 0)
