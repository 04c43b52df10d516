"""The bytes of a SEG-Y or SU file: its header fields at once, and its samples on demand.

Samples are decoded here and not by segyio, which misreads unnormalised IBM floats and three-byte
integers.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from moveout.data import HeaderColumns, Ints, Samples, TraceHeaders
from moveout.errors import AmbiguousFileError, InputError, unreadable
from moveout.io.seismic.headers import as_records, scan_headers
from moveout.io.seismic.layout import TRACE_HEADER, FileLayout, detect_layout, of_varying_length
from moveout.io.seismic.samples import IBM, IEEE, INT32, decode, evident_format
from moveout.io.seismic.text_header import FILE_HEADER, read_at, text_header
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.settings.read_options import SAMPLE_FORMATS

_FOUR_BYTE = {IBM: "IBM", IEEE: "IEEE", INT32: "int32"}
_TRIAL_TRACES, _TRIAL_BYTES = 24, 16384
_MOST_IN_ONE_READ = 16 << 20
# The interval, length and format, in SEG-Y's binary header and in SU's first trace header.
_STAMP = {False: slice(3216, FILE_HEADER), True: slice(114, 118)}


class SegyFile:
    """A TraceSource. One of the size and form of the file that it is `like` takes its layout."""

    is_field_format = False

    def __init__(
        self, path: Path, options: ReadOptions, progress: Progress, like: "SegyFile | None" = None
    ) -> None:
        self.path = path
        self.warnings: list[str] = []
        self.headers: HeaderColumns
        with path.open("rb") as file:
            head, size = read_at(file, 0, FILE_HEADER), file.seek(0, 2)
            twin = like if like and like._stamp == (size, head[_STAMP[like.is_su]]) else None
            layout = twin.layout if twin and twin.layout.lengths is None else None
            self._scan(file, layout or detect_layout(file, options), options, progress)
        if not (layout or options.sample_format):
            self._check_format()
        layout = self.layout
        self._stamp: tuple[int, bytes] = size, head[_STAMP[layout.is_su]]
        self.count, self.samples, self.interval = layout.traces, layout.samples, layout.interval
        self.unit, self.revision = layout.unit, layout.revision
        self.is_su: bool = layout.is_su
        coding = next(name for name, code in SAMPLE_FORMATS.items() if code == layout.sample_format)
        order = "big" if layout.order == ">" else "little"
        self.kind = f"{'SU' if self.is_su else 'SEG-Y'}, {order}-endian {coding}"

    def read(self, traces: Ints) -> Samples:
        layout = self.layout
        raw = self._bytes(traces, layout.header_size, layout.trace_size)
        return decode(raw, layout.sample_format, layout.order)

    def read_headers(self, traces: Ints) -> TraceHeaders:
        return as_records(self._bytes(traces, 0, TRACE_HEADER), self.layout)

    def text(self) -> str:
        return "" if self.is_su else text_header(self.path, self.layout.first_trace, 2**15)

    def _scan(
        self, file: BinaryIO, layout: FileLayout, options: ReadOptions, progress: Progress
    ) -> None:
        self.headers = scan_headers(file, layout, options, progress)
        stated = self.headers["ns"]
        differ = len(np.unique(stated[stated != 0])) > 1
        if (differ or layout.left_over) and layout.lengths is None and not options.samples:
            if varying := of_varying_length(file, layout):
                layout = varying
                self.headers = scan_headers(file, layout, options, progress)
            elif differ and (layout.is_su or layout.left_over):
                raise AmbiguousFileError(
                    "Its trace headers give lengths that do not add up to the file.",
                    "If all traces have one length, give it with --samples.",
                    option="samples",
                )
        self.layout, ending = layout, f"samples, but the file holds {layout.samples}."
        if layout.lengths is not None:
            self.warnings.append(f"Traces differ in length: zeros fill them to {layout.samples}.")
        elif stated[0] not in (0, layout.samples % 65536):
            self.warnings.append(f"The trace headers say {stated[0]} {ending}")
        elif layout.stated_samples not in (0, layout.samples, layout.samples % 65536):
            self.warnings.append(f"The binary header says {layout.stated_samples} {ending}")
        if layout.left_over:
            self.warnings.append(
                f"The file is truncated: only its {layout.traces} whole traces are used."
            )

    def _check_format(self) -> None:
        layout = self.layout
        if layout.sample_format in _FOUR_BYTE:
            some = np.unique(np.linspace(0, layout.traces - 1, _TRIAL_TRACES).astype(np.int64))
            stop = min(layout.trace_size, layout.header_size + _TRIAL_BYTES)
            found = evident_format(self._bytes(some, layout.header_size, stop), layout.order)
            if found and found != layout.sample_format:
                labelled, actual = _FOUR_BYTE[layout.sample_format], _FOUR_BYTE[found]
                note = f"Its samples are labelled {labelled} but look like {actual}"
                if layout.traces == 1:  # Too little to overrule the header on.
                    self.warnings.append(f"{note}. If so, give --sample-format {actual.lower()}.")
                else:
                    self.layout = replace(layout, sample_format=found)
                    self.warnings.append(f"{note}, and are read so.")

    def _bytes(self, traces: Ints, first: int, stop: int) -> NDArray[np.uint8]:
        """Zeros stand for what a short trace lacks."""
        layout = self.layout
        in_a_row = layout.lengths is None and len(traces) > 1 and (np.diff(traces) == 1).all()
        if in_a_row and len(traces) * layout.trace_size <= _MOST_IN_ONE_READ:
            raw = np.empty((len(traces), layout.trace_size), np.uint8)
            self._read_into([(raw.reshape(-1), int(layout.places(traces[:1])[0]))])
            return raw[:, first:stop] if first else raw[:, :stop].copy()
        raw = np.zeros((len(traces), stop - first), np.uint8)
        spans = zip(raw, layout.places(traces).tolist(), layout.sizes(traces).tolist(), strict=True)
        self._read_into((row[: size - first], place + first) for row, place, size in spans)
        return raw

    def _read_into(self, parts: Iterable[tuple[NDArray[np.uint8], int]]) -> None:
        """Read, not mapped: a mapped file that shrinks or goes off line kills the process."""
        try:
            with self.path.open("rb", buffering=0) as file:
                for wanted, place in parts:
                    file.seek(place)
                    while len(wanted) and (count := file.readinto(wanted.data)):
                        wanted = wanted[count:]
                    if len(wanted):
                        raise InputError(
                            "The file has become shorter since it was opened.",
                            "Restore it, or open it again.",
                            self.path,
                        )
        except OSError as error:
            raise unreadable(self.path, error) from error
