"""A file of traces, or several as one: what the headers mean, and the samples on one time axis."""

from dataclasses import replace
from pathlib import Path

import numpy as np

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
    scalar_factor,
)
from moveout.data.shifting import shifted
from moveout.data.survey import FileOrder
from moveout.errors import AmbiguousFileError, InputError
from moveout.geometry.choosing import OVERRULED, MoveoutTest
from moveout.geometry.numbering import CmpNumbering, chosen_traces, number_cmps, on_chosen_line
from moveout.geometry.offsets import Geometry
from moveout.geometry.readings import geometry_readings
from moveout.io.seismic import timing
from moveout.io.seismic.joined import JoinedFiles, open_traces
from moveout.io.seismic.segy_writer import delay_fields
from moveout.io.seismic.trace_codes import seismic_traces
from moveout.io.seismic.weights import are_weights
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit, ReadOptions


class TraceFile:
    """Any file of traces, whether or not velocities can be picked on it. Lengths are in metres.

    `line` are the places of the chosen line's traces, and `seismic` of its live ones. `ambiguities`
    are what the user must settle before its times and CMPs can be trusted.
    """

    def __init__(self, path: Path, options: ReadOptions, progress: Progress = silent) -> None:
        self.path, self.options = path, options
        self.ambiguities: list[AmbiguousFileError] = []
        self._weights: Ints | None = None
        self._shifts: Floats | None = None
        try:
            self.source = source = open_traces(path, options, progress)
            if isinstance(source, JoinedFiles):
                self.options = source.options
            self.headers, self.warnings = source.headers, [*source.warnings]
            self._arrange()
        except InputError as error:
            error.path = error.path or path
            raise

    def read(self, traces: Ints) -> Samples:
        samples = self._as_recorded(traces)
        if self._shifts is None:
            return samples
        return shifted(samples, self._shifts[traces], self.samples)

    def read_headers(self, traces: Ints) -> TraceHeaders:
        """Whole headers, as big-endian SEG-Y, with the delay and weight that `read` gives."""
        records = self.source.read_headers(traces)
        if self._delays_differ or self.options.moves("delay"):
            records["delrt"], records["sctrh"] = delay_fields(self.t0)
        if self._weights is not None or self.options.moves("weight"):
            records["trwf"] = 0
        return records

    def headers_of(self, traces: Ints) -> HeaderColumns:
        """The scanned fields of these traces, which are in the file's order."""
        if len(traces) == self.source.count:
            return self.headers
        return {name: values[traces] for name, values in self.headers.items()}

    @property
    def coordinates(self) -> Coordinates | None:
        if (known := self.geometry.coordinates) is None:
            return None
        sources, receivers = np.zeros((2, self.source.count), np.complex128)
        sources[self.seismic], receivers[self.seismic] = known.sources, known.receivers
        return Coordinates(sources, receivers, known.projection)

    @property
    def survey(self) -> Survey:
        """Its sample interval is NaN for as long as that is in doubt."""
        number = "crossline" if self.options.inline is not None else "inline"
        whole = len(self.line) == self.source.count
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
            self.source.files if isinstance(self.source, JoinedFiles) else None,
            self.source.is_field_format,
        )

    def _arrange(self) -> None:
        options, self.unit = self.options, self._length_unit()
        headers = self._choose_traces()
        dt = timing.sample_interval(headers, self.source.interval, options.dt, self.warnings)
        self.dt = None if isinstance(dt, AmbiguousFileError) else dt
        self._weigh()

        if self.source.is_field_format:
            geometry, numbering = self._as_stated(headers)
        else:
            geometry, numbering = self._most_plausible(headers)
        metres = (self.unit or LengthUnit.METRES).metres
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

    def _as_stated(self, headers: HeaderColumns) -> tuple[Geometry, CmpNumbering]:
        """Offsets and CMPs are left until the records have been given their geometry."""
        ends = np.array([headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg"])
        places = Coordinates(*ends * scalar_factor(headers["scalco"])) if ends.any() else None
        offsets, cdps = np.zeros(len(self.seismic)), np.zeros(len(self.seismic), np.int64)
        self._align(MoveoutTest(cdps, self.unit, self.options), offsets)
        return Geometry(offsets, places), CmpNumbering(cdps)

    def _most_plausible(self, headers: HeaderColumns) -> tuple[Geometry, CmpNumbering]:
        options = self.options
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
        return geometry, numbering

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
        trial = exponents, self.seismic, self._as_recorded, self.source.is_su
        if self.options.moves("weight") or are_weights(*trial):
            self._weights = exponents
            self.warnings.append("Its trace weights are applied (see --header weight=none).")
        elif np.ptp(exponents[self.seismic]):
            self.warnings.append(
                "Its trace weights would make amplitudes uneven, and are not applied. If they "
                "should be, give --header weight=169."
            )

    def _as_recorded(self, traces: Ints) -> Samples:
        samples = self.source.read(traces)
        if self._weights is None:
            return samples
        with np.errstate(over="ignore", invalid="ignore"):
            return np.ldexp(samples, -self._weights[traces, None].astype(np.int32), out=samples)

    def _align(self, test: MoveoutTest, offsets: Floats) -> None:
        delays = timing.recording_delays(self.headers)
        first, last = delays[self.seismic].min(), delays[self.seismic].max()
        self.t0, self.samples, self._delays_differ = float(first), self.source.samples, last > first
        scaled = (delays != self.headers["delay"] / 1000).any()
        if scaled and not self.source.revision:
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
            return shifted(undelayed(rows)[0], shifts, time.size), time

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
        given, stated = self.options.units, self.source.unit
        if given and stated and given != stated:
            self.warnings.append(f"The header says {stated.plural}; {given.plural} are used.")
        return given or stated
