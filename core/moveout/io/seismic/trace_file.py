"""A SEG-Y or SU file: what its headers say, and its samples on demand.

Samples are decoded here and not by segyio, which misreads unnormalised IBM floats and three-byte
integers.
"""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from moveout.data import Axis, CmpIndex, Coordinates, Ints, Samples, Survey, TraceHeaders
from moveout.data.survey import FileOrder
from moveout.errors import AmbiguousFileError, InputError, unreadable
from moveout.geometry.numbering import chosen_traces, number_cmps
from moveout.geometry.offsets import read_geometry
from moveout.io.seismic import timing
from moveout.io.seismic.headers import as_records, scan_headers
from moveout.io.seismic.layout import TRACE_HEADER, detect_layout, of_varying_length
from moveout.io.seismic.samples import IBM, IEEE, INT32, decode, evident_format
from moveout.io.seismic.segy_writer import delay_fields
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit, ReadOptions

# Trace identification codes: dead, dummy and auxiliary, and a vibrator's own signals.
_NOT_SEISMIC = [*range(2, 11), *range(18, 23)]
_COMPONENTS = range(11, 18)
_FOUR_BYTE = {IBM: "IBM", IEEE: "IEEE", INT32: "int32"}
_TRIAL_TRACES, _TRIAL_BYTES = 24, 16384


class TraceFile:
    """Any file of traces, whether or not velocities can be picked on it. Lengths are in metres.

    `line` are the places of the chosen line's traces, and `seismic` of its live ones. `ambiguities`
    are what the user must settle before its times and CMPs can be trusted.
    """

    def __init__(self, path: Path, options: ReadOptions, progress: Progress = silent) -> None:
        self.path, self.options = path, options
        self.warnings: list[str] = []
        try:
            with path.open("rb") as file:
                self._scan(file, progress)
            self._check_format()
            self._arrange()
        except OSError as error:
            raise unreadable(path, error) from error
        except InputError as error:
            error.path = path
            raise

    def read(self, traces: Ints) -> Samples:
        layout = self.layout
        raw = self._bytes(traces, layout.header_size, layout.trace_size)
        samples = decode(raw, layout.sample_format, layout.order)
        if self._shifts is None:
            return samples
        return timing.aligned(samples, self._shifts[traces], self.samples)

    def read_headers(self, traces: Ints) -> TraceHeaders:
        """Whole trace headers, as big-endian SEG-Y, with the delay that `read` gives them."""
        records = as_records(self._bytes(traces, 0, TRACE_HEADER), self.layout)
        if self._shifts is not None or self.options.moves("delay"):
            records["delrt"], records["sctrh"] = delay_fields(self.t0)
        return records

    @property
    def coordinates(self) -> Coordinates | None:
        if (known := self.geometry.coordinates) is None:
            return None
        sources, receivers = np.zeros((2, self.layout.traces), np.complex128)
        sources[self.seismic], receivers[self.seismic] = known.sources, known.receivers
        return Coordinates(sources, receivers)

    @property
    def survey(self) -> Survey:
        """Its sample interval is NaN for as long as that is in doubt."""
        number = "crossline" if self.options.inline is not None else "inline"
        stated = self.headers["cdp" if len(self.line) == self.layout.traces else number]
        return Survey(
            self.path,
            self.options,
            Axis(self.t0, self.dt or np.nan, self.samples),
            self.index,
            self.unit,
            self.cdp_spacing,
            tuple(self.warnings),
            self.read,
            self.read_headers,
            self.coordinates,
            FileOrder(self.line, stated[self.line]),
            tuple(self.ambiguities),
        )

    def _scan(self, file: BinaryIO, progress: Progress) -> None:
        layout = detect_layout(file, self.options)
        self.headers = scan_headers(file, layout, self.options, progress)
        stated = self.headers["ns"]
        differ = len(np.unique(stated[stated != 0])) > 1
        if (differ or layout.left_over) and layout.lengths is None and not self.options.samples:
            if varying := of_varying_length(file, layout):
                layout = varying
                self.headers = scan_headers(file, layout, self.options, progress)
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
        if layout.sample_format in _FOUR_BYTE and not self.options.sample_format:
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

    def _arrange(self) -> None:
        options = self.options
        self.line = chosen_traces(self.headers, options)
        self.seismic = self._seismic_traces()
        headers = {name: values[self.seismic] for name, values in self.headers.items()}
        dt = timing.sample_interval(headers, self.layout, options.dt, self.warnings)
        self.dt = None if isinstance(dt, AmbiguousFileError) else dt
        self._align()
        self.unit = self._length_unit()

        metres = (self.unit or LengthUnit.METRES).metres
        self.geometry = geometry = read_geometry(headers, options.coordinate_scalar)
        numbering = number_cmps(headers, geometry, options, metres)
        self.warnings += filter(None, [*geometry.warnings, numbering.note])
        self.options, self.cdps = replace(options, bin_size=numbering.bin_size), numbering.cdps
        self.index = CmpIndex(self.seismic, self.cdps, geometry.offsets * metres)
        step = self.index.step
        spacing = step * (numbering.bin_size or 0) or geometry.cmp_spacing(self.cdps, step)
        self.cdp_spacing = options.cdp_spacing or (spacing and spacing * metres)
        found = dt, geometry.ambiguity, numbering.ambiguity
        self.ambiguities = [each for each in found if isinstance(each, AmbiguousFileError)]
        for ambiguity in self.ambiguities:
            ambiguity.path = self.path

    def _bytes(self, traces: Ints, first: int, stop: int) -> NDArray[np.uint8]:
        """Zeros stand for what a short trace lacks."""
        layout, raw = self.layout, np.zeros((len(traces), stop - first), np.uint8)
        spans = zip(layout.places(traces).tolist(), layout.sizes(traces).tolist(), strict=True)
        # Read, not mapped: a mapped file that shrinks or goes off line kills the process.
        try:
            with self.path.open("rb", buffering=0) as file:
                for row, (place, size) in zip(raw, spans, strict=True):
                    file.seek(place + first)
                    if file.readinto(wanted := row.data[: size - first]) != len(wanted):
                        raise InputError(
                            "The file has become shorter since it was opened.",
                            "Restore it, or open it again.",
                            self.path,
                        )
        except OSError as error:
            raise unreadable(self.path, error) from error
        return raw

    def _seismic_traces(self) -> Ints:
        codes = self.headers["trid"][self.line]
        if len(np.intersect1d(codes, _COMPONENTS)) > 1:
            self.warnings.append("It mixes several sensor components. Export one of them alone.")
        other = np.isin(codes, _NOT_SEISMIC)
        # Padding at the end of a file reads as traces with blank headers.
        blank = ~np.any([values[self.line] for values in self.headers.values()], axis=0)
        other |= blank & self.headers["ns"].any()
        if other.all():
            self.warnings.append("Every trace is marked dead or auxiliary; the marks were ignored.")
            return self.line
        if other.any():
            self.warnings.append(f"Traces marked dead or auxiliary are left out: {other.sum()}.")
        return self.line[~other]

    def _align(self) -> None:
        delays = timing.recording_delays(self.headers)
        first, last = delays[self.seismic].min(), delays[self.seismic].max()
        self.t0, self.samples, self._shifts = float(first), self.layout.samples, None
        scaled = (delays != self.headers["delay"] / 1000).any()
        if scaled and not self.layout.revision:
            self.warnings.append(
                f"Bytes 215-216 scale its delay to {first:g} s, but are unassigned in revision 0."
            )
        if last > first and self.dt:
            self._shifts = (delays.clip(first, last) - first) / self.dt
            self.samples = timing.common_length(self._shifts, self.samples, self.dt)
            self.warnings.append(
                f"Its traces start from {first:g} to {last:g} s, and are put on one time axis."
            )

    def _length_unit(self) -> LengthUnit | None:
        given, stated = self.options.units, self.layout.unit
        if given and stated and given != stated:
            self.warnings.append(f"The header says {stated.plural}; {given.plural} are used.")
        return given or stated


def read_file(path: Path, options: ReadOptions, progress: Progress) -> Survey:
    return TraceFile(path, options, progress).survey
