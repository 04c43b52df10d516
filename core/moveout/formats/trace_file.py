"""A SEG-Y or SU file: what its headers say, and its samples on demand.

Samples are decoded here and not by segyio, which misreads unnormalised IBM floats and three-byte
integers.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from moveout.data.arrays import Ints, Records, Samples
from moveout.data.index import CmpIndex
from moveout.data.survey import Coordinates, ReadOptions
from moveout.data.units import LengthUnit
from moveout.errors import InputError, SampleIntervalError, require_positive, unreadable
from moveout.formats.geometry import read_geometry
from moveout.formats.headers import SU_OWN_BYTES, header_record, scalar_factor, scan_headers
from moveout.formats.layout import TRACE_HEADER, detect_layout
from moveout.formats.samples import decode
from moveout.parallel import Progress, silent

# Trace identification codes of dead, dummy and auxiliary traces.
_NOT_SEISMIC = range(2, 11)
_LONGEST_INTERVAL = 0.1


class TraceFile:
    """Any file of traces, whether or not velocities can be picked on it. Lengths are in metres."""

    def __init__(self, path: Path, options: ReadOptions, progress: Progress = silent) -> None:
        _check_options(options, path)
        self.path = path
        self.warnings: list[str] = []
        try:
            with path.open("rb") as file:
                self.layout = detect_layout(file, path)
                self.headers = scan_headers(file, self.layout, progress)
        except OSError as error:
            raise unreadable(path, error) from error
        self._check_lengths()
        self.seismic = self._seismic_traces()
        self.t0 = self._recording_delay()
        self.dt = self._sample_interval(options.dt)
        self.unit = self._length_unit(options.units)

        metres = (self.unit or LengthUnit.METRES).metres
        self.geometry = read_geometry({k: v[self.seismic] for k, v in self.headers.items()})
        self.warnings += self.geometry.warnings
        cdps = self.headers["cdp"][self.seismic]
        self.index = CmpIndex(self.seismic, cdps, self.geometry.offsets * metres)
        spacing = self.geometry.cmp_spacing(cdps, self.index.step)
        self.cdp_spacing = options.cdp_spacing or (spacing and spacing * metres)

    def read(self, traces: Ints) -> Samples:
        layout = self.layout
        raw = self._bytes(traces, layout.header_size, layout.trace_size)
        return decode(raw, layout.sample_format, layout.order)

    def read_headers(self, traces: Ints) -> Records:
        """Whole trace headers, as big-endian SEG-Y."""
        raw = self._bytes(traces, 0, TRACE_HEADER)
        if self.layout.is_su:
            raw[:, SU_OWN_BYTES:] = 0
        return raw.view(header_record(self.layout.order))[:, 0].astype(header_record(">"))

    @property
    def coordinates(self) -> Coordinates | None:
        if (known := self.geometry.coordinates) is None:
            return None
        sources, receivers = np.zeros((2, self.layout.traces), np.complex128)
        sources[self.seismic], receivers[self.seismic] = known.sources, known.receivers
        return Coordinates(sources, receivers)

    def _bytes(self, traces: Ints, first: int, stop: int) -> NDArray[np.uint8]:
        layout, raw = self.layout, np.empty((len(traces), stop - first), np.uint8)
        # Read, not mapped: a mapped file that shrinks or goes off line kills the process.
        try:
            with self.path.open("rb", buffering=0) as file:
                for row, trace in zip(raw, traces.tolist(), strict=True):
                    file.seek(layout.first_trace + trace * layout.trace_size + first)
                    if file.readinto(row.data) != len(row):
                        raise InputError(
                            "The file has become shorter since it was opened.",
                            "Restore it, or open it again.",
                            self.path,
                        )
        except OSError as error:
            raise unreadable(self.path, error) from error
        return raw

    def _check_lengths(self) -> None:
        layout, stated = self.layout, self.headers["ns"]
        if len(np.unique(stated[stated != 0])) > 1 and (layout.is_su or layout.left_over):
            raise InputError(
                "Its traces differ in length.",
                "Export it again with all traces of one length.",
                self.path,
            )
        if stated[0] not in (0, layout.samples % 65536):
            self.warnings.append(
                f"The trace headers say {stated[0]} samples, but the file holds {layout.samples}."
            )
        if layout.left_over:
            self.warnings.append(
                f"The file is truncated: only its {layout.traces} whole traces are used."
            )

    def _seismic_traces(self) -> Ints:
        other = np.isin(self.headers["trid"], _NOT_SEISMIC)
        if other.all():
            self.warnings.append("Every trace is marked dead or auxiliary; the marks were ignored.")
            return np.arange(len(other))
        if other.any():
            self.warnings.append(f"Traces marked dead or auxiliary are left out: {other.sum()}.")
        return np.flatnonzero(~other)

    def _recording_delay(self) -> float:
        delays = self.headers["delrt"] / 1000
        if not self.layout.is_su:
            delays = delays * scalar_factor(self.headers["sctrh"])
        delays = delays[self.seismic]
        if np.ptp(delays) > 1e-9:
            raise InputError(
                f"Its traces start at different times: {delays.min():g} to {delays.max():g} s.",
                "Shift them to one recording delay and export it again.",
                self.path,
            )
        return round(float(delays[0]), 9)

    def _sample_interval(self, given: float | None) -> float | SampleIntervalError:
        """The interval in s, or the error for those who cannot do without one."""
        stated = self.headers["dt"][self.seismic]
        if not self.layout.is_su:
            stated = stated.astype(np.int16)
        values = {float(value) for value in (self.layout.interval, *np.unique(stated))}
        # Revision 2 can hold a fraction of a microsecond, which the trace headers then round.
        values -= {value for value in values if 0 < abs(value - self.layout.interval) < 1}
        usable = sorted(value / 1e6 for value in values if value > 0)
        listed = " and ".join(f"{1000 * value:g}" for value in usable[:3])
        if given is not None:
            if usable and not np.allclose(usable, given):
                self.warnings.append(f"The headers say {listed} ms; {1000 * given:g} ms is used.")
            return given
        if len(usable) == 1:
            if min(values) < 0:
                self.warnings.append(f"One sample interval is negative; {listed} ms is used.")
            return usable[0]
        cause = (
            f"Its headers disagree on the sample interval: {listed} ms."
            if usable
            else "Its headers give no sample interval."
        )
        remedy = "Give it in seconds with --dt, as in --dt 0.004."
        return SampleIntervalError(cause, remedy, self.path)

    def _length_unit(self, given: LengthUnit | None) -> LengthUnit | None:
        stated = self.layout.unit
        if given and stated and given != stated:
            self.warnings.append(f"The header says {stated.plural}; {given.plural} are used.")
        return given or stated


def _check_options(options: ReadOptions, path: Path) -> None:
    require_positive("sample interval", options.dt, path)
    require_positive("CDP spacing", options.cdp_spacing, path)
    if options.dt is not None and options.dt > _LONGEST_INTERVAL:
        raise InputError(
            f"A sample interval of {options.dt:g} s is too long for seismic data.",
            f"Give it in seconds: {options.dt:g} ms is {options.dt / 1000:g}.",
            path,
        )
