"""Hammer lines as SEG-Y files, and how far a velocity field is from their truth."""

import numpy as np

from moveout.synthetic.demo import DemoLine
from moveout.synthetic.shallow import FIRST_STATION
from moveout.workflows.demo import as_traces


def write_line(line, path):
    """A straight `ShallowLine`, with coordinates in mm. Its CDP n is at n half stations."""
    source = np.repeat(line.source_stations, line.channels) - FIRST_STATION
    receiver = line.receiver_stations.ravel() - FIRST_STATION
    shot, channel = np.divmod(np.arange(len(source)), line.channels)
    fields = {
        "fldr": shot + 1,
        "tracf": channel + 1,
        "cdp": source + receiver,
        "offset": (receiver - source) * line.station,
        "sx": 1000 * (100 + line.distances[source]),
        "gx": 1000 * (100 + line.distances[receiver]),
        "selev": 1000 * line.elevations[source],
        "gelev": 1000 * line.elevations[receiver],
        "scalco": np.full_like(shot, -1000),
        "scalel": np.full_like(shot, -1000),
        "counit": np.ones_like(shot),
    }
    headers = {name: np.rint(values).astype(np.int64) for name, values in fields.items()}
    samples = np.concatenate([line.record(number) for number in range(line.shots)])
    as_traces(DemoLine(samples, line.time, headers, []), {"shots": True}).save(path)
    return path


def errors_at_reflectors(line, found):
    """[CMP, reflector]: the error and the σ of RMS velocity, as shares, away from the ends."""
    inner = slice(len(found.rms.cdp) // 8, -(len(found.rms.cdp) // 8))
    times, true = line.reflectors(found.rms.cdp[inner] * line.station / 2)

    def at_reflectors(section):
        rows = zip(times, section.samples[inner], strict=True)
        return np.array([np.interp(t0, section.time, trace) for t0, trace in rows])

    return at_reflectors(found.rms) / true - 1, at_reflectors(found.sigma_rms) / true
