"""A SEG-Y or SU file: what its headers say, and its samples on demand.

Samples are decoded here and not by segyio, which misreads unnormalised IBM floats and three-byte
integers.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from moveout.data import (
    Axis,
    CmpIndex,
    Coordinates,
    Floats,
    HeaderColumns,
    Ints,
    Samples,
    Survey,
    TraceHeaders,
)
from moveout.data.survey import FileOrder
from moveout.errors import AmbiguousFileError, InputError, unreadable
from moveout.geometry.choosing import OVERRULED, MoveoutTest
from moveout.geometry.numbering import chosen_traces, number_cmps, on_chosen_line
from moveout.geometry.readings import geometry_readings
from moveout.io.seismic import timing
from moveout.io.seismic.headers import as_records, scan_headers
from moveout.io.seismic.layout import TRACE_HEADER, detect_layout, of_varying_length
from moveout.io.seismic.samples import IBM, IEEE, INT32, decode, evident_format
from moveout.io.seismic.segy_writer import delay_fields
from moveout.io.seismic.trace_codes import seismic_traces
from moveout.io.seismic.weights import are_weights
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit, ReadOptions

_FOUR_BYTE = {IBM: "IBM", IEEE: "IEEE", INT32: "int32"}
_TRIAL_TRACES, _TRIAL_BYTES = 24, 16384
_MOST_IN_ONE_READ = 16 << 20


class TraceFile:
    """Any file of traces, whether or not velocities can be picked on it. Lengths are in metres.

    `line` are the places of the chosen line's traces, and `seismic` of its live ones. `ambiguities`
    are what the user must settle before its times and CMPs can be trusted.
    """

    def __init__(self, path: Path, options: ReadOptions, progress: Progress = silent) -> None:
        self.path, self.options = path, options
        self.warnings: list[str] = []
        self.ambiguities: list[AmbiguousFileError] = []
        self._weights: Ints | None = None
        self._shifts: Floats | None = None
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
        samples = self._as_recorded(traces)
        if self._shifts is None:
            return samples
        return timing.aligned(samples, self._shifts[traces], self.samples)

    def read_headers(self, traces: Ints) -> TraceHeaders:
        """Whole headers, as big-endian SEG-Y, with the delay and weight that `read` gives."""
        records = as_records(self._bytes(traces, 0, TRACE_HEADER), self.layout)
        if self._delays_differ or self.options.moves("delay"):
            records["delrt"], records["sctrh"] = delay_fields(self.t0)
        if self._weights is not None or self.options.moves("weight"):
            records["trwf"] = 0
        return records

    def headers_of(self, traces: Ints) -> HeaderColumns:
        """The scanned fields of these traces, which are in the file's order."""
        if len(traces) == self.layout.traces:
            return self.headers
        return {name: values[traces] for name, values in self.headers.items()}

    @property
    def coordinates(self) -> Coordinates | None:
        if (known := self.geometry.coordinates) is None:
            return None
        sources, receivers = np.zeros((2, self.layout.traces), np.complex128)
        sources[self.seismic], receivers[self.seismic] = known.sources, known.receivers
        return Coordinates(sources, receivers, known.projection)

    @property
    def survey(self) -> Survey:
        """Its sample interval is NaN for as long as that is in doubt."""
        number = "crossline" if self.options.inline is not None else "inline"
        whole = len(self.line) == self.layout.traces
        stated = self.headers["cdp" if whole or self.options.line else number]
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
            self.headers,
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
        options, self.unit = self.options, self._length_unit()
        headers = self._choose_traces()
        dt = timing.sample_interval(headers, self.layout, options.dt, self.warnings)
        self.dt = None if isinstance(dt, AmbiguousFileError) else dt
        self._weigh()

        readings = geometry_readings(headers, options, self.unit)
        self.unit = self.unit or readings[0].unit
        metres, geometry = (self.unit or LengthUnit.METRES).metres, readings[0]
        # The last reading has coordinates, if any has.
        numbering = number_cmps(headers, readings[-1], options, metres)
        test = MoveoutTest(numbering.cdps, self.unit, options)
        self._align(test, geometry.offsets)
        if self.dt:
            time = Axis(self.t0, self.dt, self.samples)
            geometry = test.geometry(readings, lambda at: (self.read(self.seismic[at]), time), time)
        if geometry.offsets is not readings[-1].offsets:
            numbering = number_cmps(headers, geometry, options, metres)
        self.geometry, self.cdps = geometry, numbering.cdps
        self.options = replace(options, bin_size=numbering.bin_size)
        self.warnings += filter(None, [*geometry.warnings, numbering.note])

        self.index = CmpIndex(self.seismic, self.cdps, geometry.offsets * metres)
        step = self.index.step
        spacing = step * (numbering.bin_size or 0) or geometry.cmp_spacing(self.cdps, step)
        self.cdp_spacing = options.cdp_spacing or (spacing and spacing * metres)
        # The moveout says little until the CMPs are settled, so they are asked about first.
        about_moveout = [numbering.ambiguity, geometry.ambiguity]
        if numbering.ambiguity and numbering.ambiguity.option not in ("line", "inline"):
            about_moveout.reverse()
        found = dt, *self.ambiguities, *about_moveout
        self.ambiguities = [each for each in found if isinstance(each, AmbiguousFileError)]
        for ambiguity in self.ambiguities:
            ambiguity.path = self.path

    def _choose_traces(self) -> HeaderColumns:
        """Set `line` and `seismic`, and return the headers of the latter."""
        options, self.line = self.options, chosen_traces(self.headers, self.options)
        if options.line:
            live = seismic_traces(self.headers, self.line, options, [])[0]
            headers = self.headers_of(live)
            geometry = geometry_readings(headers, options, self.unit)[0]
            chosen = on_chosen_line(headers, geometry, options.line)
            # A dead trace goes with the live one before it.
            self.line = self.line[chosen[(np.searchsorted(live, self.line, "right") - 1).clip(0)]]
        self.seismic, ambiguity = seismic_traces(self.headers, self.line, options, self.warnings)
        self.ambiguities += filter(None, [ambiguity])
        return self.headers_of(self.seismic)

    def _weigh(self) -> None:
        exponents = self.headers["weight"]
        if not exponents[self.seismic].any():
            return
        # One weight throughout a stack is left over from recording.
        stacked = not (
            self.headers["offset"].any() or (self.headers["sx"] != self.headers["gx"]).any()
        )
        if stacked and not np.ptp(exponents[self.seismic]) and not self.options.moves("weight"):
            return
        trial = exponents, self.seismic, self._as_recorded, self.layout.is_su
        if self.options.moves("weight") or are_weights(*trial):
            self._weights = exponents
            self.warnings.append("Its trace weights are applied (see --header weight=none).")
        elif np.ptp(exponents[self.seismic]):
            self.warnings.append(
                "Its trace weights would make amplitudes uneven, and are not applied. If they "
                "should be, give --header weight=169."
            )

    def _as_recorded(self, traces: Ints) -> Samples:
        layout = self.layout
        raw = self._bytes(traces, layout.header_size, layout.trace_size)
        samples = decode(raw, layout.sample_format, layout.order)
        if self._weights is None:
            return samples
        with np.errstate(over="ignore", invalid="ignore"):
            return np.ldexp(samples, -self._weights[traces, None].astype(np.int32), out=samples)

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

    def _align(self, test: MoveoutTest, offsets: Floats) -> None:
        delays = timing.recording_delays(self.headers)
        first, last = delays[self.seismic].min(), delays[self.seismic].max()
        self.t0, self.samples, self._delays_differ = float(first), self.layout.samples, last > first
        scaled = (delays != self.headers["delay"] / 1000).any()
        if scaled and not self.layout.revision:
            self.warnings.append(
                f"Bytes 215-216 scale its delay to {first:g} s, but are unassigned in revision 0."
            )
        if last == first or not self.dt:
            return
        shifts = (delays.clip(first, last) - first) / self.dt
        length = timing.common_length(shifts, self.samples, self.dt)
        if self._are_delays(test, delays[self.seismic], offsets):
            self._shifts, self.samples = shifts, length
            self.warnings.append(
                f"Its traces start from {first:g} to {last:g} s, and are put on one time axis."
            )
        else:
            self.t0 = 0.0
            self.warnings.append(
                "Its delay field holds something else, as the moveout shows, and is ignored."
            )

    def _are_delays(self, test: MoveoutTest, delays: Floats, offsets: Floats) -> bool:
        options, dt, size = self.options, self.dt or np.nan, self.samples

        def undelayed(rows: Ints) -> tuple[Samples, Axis]:
            return self._as_recorded(self.seismic[rows]), Axis(0.0, dt, size)

        def delayed(rows: Ints) -> tuple[Samples, Axis]:
            shifts = (delays[rows] - delays[rows].min()) / dt
            time = Axis(delays[rows].min(), dt, timing.common_length(shifts, size, dt))
            return timing.aligned(undelayed(rows)[0], shifts, time.size), time

        if options.moves("delay") or options.section or not offsets.any():
            return True
        verdict = test.uses_delays(delays, offsets, delayed, undelayed)
        if options.trust_headers and verdict is False:
            self.warnings.append(f"{OVERRULED} the moveout suggests that its delays are not true.")
        elif verdict is None and not options.trust_headers:
            cause = "Its recording delays grow with offset, as first-break times would."
            remedy = "Give --header delay=none if that is what they are, or else --trust-headers."
            self.ambiguities.append(AmbiguousFileError(cause, remedy, option="delay"))
        return options.trust_headers or verdict is not False

    def _length_unit(self) -> LengthUnit | None:
        given, stated = self.options.units, self.layout.unit
        if given and stated and given != stated:
            self.warnings.append(f"The header says {stated.plural}; {given.plural} are used.")
        return given or stated


def read_file(path: Path, options: ReadOptions, progress: Progress) -> Survey:
    return TraceFile(path, options, progress).survey
