"""Demultiplexed SEG-D up to revision 2.1: one or more records, each of sets of like channels."""

from pathlib import Path

import numpy as np

from moveout.data import Floats, Ints
from moveout.errors import InputError, unreadable
from moveout.io.seismic.record_file import RecordFile
from moveout.io.seismic.record_samples import COPY_AGAIN, StoredTraces
from moveout.io.seismic.segd_headers import (
    SEISMIC,
    label_size,
    starts_record,
)
from moveout.io.seismic.segd_samples import ENCODINGS
from moveout.io.seismic.segd_traces import Trace, find_traces

# SEG-Y's codes, by sensor type: a hydrophone, then geophones and accelerometers.
_COMPONENTS = {1: 11, 2: 12, 3: 14, 4: 13, 5: 13, 6: 12, 7: 14, 8: 13, 9: 13}
_MOST_AT_A_STATION = 4  # Three components and a hydrophone.


def read_records(path: Path, head: bytes) -> RecordFile | None:
    """None if it is not SEG-D. `head` is the start of the file."""
    label = label_size(head)
    if not starts_record(head[label:]):
        if label:
            cause = "It has a SEG-D storage unit label, but no record follows that."
            raise InputError(cause, COPY_AGAIN, path)
        return None
    warnings: list[str] = []
    try:
        with path.open("rb", buffering=0) as file:
            traces = list(find_traces(file, path, warnings))
    except OSError as error:
        raise unreadable(path, error) from error
    if not traces:
        raise InputError("This SEG-D file is cut short, with no whole trace.", COPY_AGAIN, path)
    dt, lengths = _sampling(traces, path, warnings)
    stored = StoredTraces(
        path,
        np.array([trace.start for trace in traces]),
        lengths,
        [ENCODINGS[trace.record.sample_format] for trace in traces],
        np.array([trace.channels.scale for trace in traces]),
        int(lengths.max()),
    )
    first = traces[0].record
    kind = f"SEG-D {first.sample_format}, revision {first.revision.removesuffix('.0')}"
    columns = _columns(traces, warnings)
    return RecordFile(
        path, kind, len(traces), stored.samples, dt, None, columns, stored.read, tuple(warnings)
    )


def _sampling(traces: list[Trace], path: Path, warnings: list[str]) -> tuple[float | None, Ints]:
    """The seismic channels' interval, and how many samples of each trace fit their time axis."""
    seismic = [trace for trace in traces if trace.channels.kind == SEISMIC] or traces
    first, longest = seismic[0], max(trace.length for trace in seismic)
    dt = first.channels.dt
    if other := next((trace for trace in seismic if trace.channels.dt != dt), None):
        one, another = (
            f"{1e3 * trace.channels.dt:g} ms in channel set {trace.channels.number} "
            f"of record {trace.record.number}"
            for trace in (first, other)
        )
        remedy = "Export the channels that you need as SEG-Y, with one interval."
        raise InputError(f"The sample interval is {one}, but {another}.", remedy, path)
    if (shortest := min(trace.length for trace in seismic)) < longest:
        warnings.append(f"Traces have {shortest:,} to {longest:,} samples. Zeros fill them.")
    if unlike := sum(trace.channels.dt != dt for trace in traces):
        warnings.append(f"Auxiliary traces at another sample interval read as zeros: {unlike}.")
    lengths = [min(trace.length, longest) * (trace.channels.dt == dt) for trace in traces]
    return dt or None, np.array(lengths)


def _columns(traces: list[Trace], warnings: list[str]) -> dict[str, Floats]:
    given = {
        "record": [trace.record.number for trace in traces],
        "channel": [trace.channel for trace in traces],
        "code": [trace.code for trace in traces],
        "delay": [trace.channels.start for trace in traces],
        "stacked": [trace.channels.stacked for trace in traces],
        "source_line": [trace.record.source[0] for trace in traces],
        "source_station": [trace.record.source[1] for trace in traces],
        "receiver_line": [trace.line for trace in traces],
        "receiver_station": [trace.point for trace in traces],
    }
    columns = {name: np.array(values, np.float64) for name, values in given.items()}
    live = columns["code"] == 1
    components = np.array([_COMPONENTS.get(trace.sensor, 1) for trace in traces])[live]
    # Geophones may share a spread with hydrophones, but horizontal ones must be told apart.
    if components.max(initial=0) > 12 and len(np.unique(components)) > 1:
        columns["code"][live] = components
    stations = columns["receiver_station"][live]
    if len(stations) > _MOST_AT_A_STATION and (stations == stations[0]).all():
        warnings.append(
            f"Every trace has the receiver point {stations[0]:g}, as in one node's continuous "
            "recording. If these are shot records, give their geometry."
        )
    if tests := sorted({trace.record.number for trace in traces if trace.record.is_test}):
        listed = ", ".join(map(str, tests[:12]))
        warnings.append(f"The traces of test records are marked as auxiliary: {listed}.")
    return {name: column for name, column in columns.items() if not np.isnan(column).all()}
