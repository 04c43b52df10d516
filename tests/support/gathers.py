"""Gathers in closed form, and files of them written byte by byte."""

import struct

import numpy as np

from moveout.data import Axis, Gather, Pick, VelocityFunction
from moveout.io.seismic.reading import read_survey
from moveout.settings import ReadOptions

EVENTS = [(0.4, 1600.0), (0.8, 2000.0), (1.2, 2400.0)]
OFFSETS = np.arange(50.0, 1201.0, 50.0)
TIME = Axis(0.0, 0.004, 401)
V, DIP = 2000.0, np.radians(12)  # Of the dipping line.


def ricker(time, frequency=25.0):
    argument = (np.pi * frequency * time) ** 2
    return (1 - 2 * argument) * np.exp(-argument)


def arrival(t0, v, x, eta=0.0):
    bend = 2 * eta * x**4 / (v**2 * (t0**2 * v**2 + (1 + 2 * eta) * x**2)) if eta else 0
    return np.sqrt(t0**2 + (x / v) ** 2 - bend)


def function(*rows):
    return VelocityFunction(Pick(*row) for row in rows)


def survey(folder, samples, headers):
    return read_survey(write_traces(folder / "made.sgy", samples, headers), ReadOptions())


def hyperbolic(events=EVENTS, offsets=OFFSETS, time=TIME, noise=0.1, seed=0, frequency=25.0):
    samples = noise * np.random.default_rng(seed).standard_normal((len(offsets), time.size))
    for t0, velocity, *eta in events:
        samples += ricker(time.values - arrival(t0, velocity, offsets, *eta)[:, None], frequency)
    return Gather(samples.astype(np.float32), np.asarray(offsets, float), time)


def line_events(cdp):
    """Each CMP has velocities of its own, so that one cannot pass for another."""
    return [(t0, velocity + 20.0 * (cdp - 106)) for t0, velocity in EVENTS]


def line(cdps=range(101, 112)):
    """Samples, and headers by SU's names."""
    samples = np.concatenate([hyperbolic(line_events(cdp), seed=cdp).samples for cdp in cdps])
    cdp, offset = np.repeat(list(cdps), len(OFFSETS)), np.tile(OFFSETS, len(cdps)).astype(int)
    middle = 25 * cdp
    return samples, {
        "cdp": cdp,
        "offset": offset,
        "sx": middle - offset // 2,
        "gx": middle + offset // 2,
    }


_FIELDS = {
    "fldr": (8, "i"),
    "cdp": (20, "i"),
    "trid": (28, "h"),
    "offset": (36, "i"),
    "gelev": (40, "i"),
    "selev": (44, "i"),
    "scalel": (68, "h"),
    "scalco": (70, "h"),
    "sx": (72, "i"),
    "sy": (76, "i"),
    "gx": (80, "i"),
    "gy": (84, "i"),
    "counit": (88, "h"),
    "sstat": (98, "h"),
    "gstat": (100, "h"),
    "tstat": (102, "h"),
    "delrt": (108, "h"),
    "ns": (114, "H"),
    "dt": (116, "H"),
    "trwf": (168, "h"),
    "cdpx": (180, "i"),
    "iline": (188, "i"),
    "xline": (192, "i"),
    "sctrh": (214, "h"),
    "spare": (232, "f"),
}


def write_traces(path, samples, headers, *, su=False, order=">", dt=4000, system=1, lengths=None):
    count, length = samples.shape
    lengths = np.full(count, length) if lengths is None else lengths
    content = bytearray()
    if not su:
        content += "C 1 TEST".ljust(3200).encode("cp037") + bytes(400)
        struct.pack_into(f"{order}HHHHH", content, 3216, dt, 0, length % 2**16, 0, 5)
        struct.pack_into(f"{order}H", content, 3254, system)
    fields = {"ns": lengths, "dt": dt, **headers}
    for trace in range(count):
        header = bytearray(240)
        for name, values in fields.items():
            byte, kind = _FIELDS[name]
            struct.pack_into(order + kind, header, byte, int(np.broadcast_to(values, count)[trace]))
        content += header + samples[trace, : lengths[trace]].astype(f"{order}f4").tobytes()
    path.write_bytes(content)
    return path


def survey_3d(path, numbered=True):
    """Inline 8 is the test line."""
    samples, headers = line()
    inline = np.repeat([7, 8, 9], len(samples))
    headers = {name: np.tile(values, 3) for name, values in headers.items()}
    lines = {"iline": inline, "xline": headers["cdp"]} if numbered else {}
    rest = {"cdp": 11 * inline + headers["cdp"], "sy": 50 * inline, "gy": 50 * inline}
    return write_traces(
        path, np.vstack([0 * samples, samples, 2 * samples]), headers | lines | rest
    )


def patched(path, byte, kind, *values):
    content = bytearray(path.read_bytes())
    struct.pack_into(kind, content, byte - 1, *values)
    path.write_bytes(content)
    return path


def dipping_line():
    """A flat reflector at 0.4 s, and a plane that images at 0.716 s under CDP 33."""
    x, offsets, time = 12.0 * np.arange(64), np.arange(60, 721, 60), Axis(0, 0.004, 251)
    middle, offset = np.repeat(x, len(offsets)), np.tile(offsets, len(x))
    zero_offset = 0.7 + 2 * (middle - 384) * np.sin(DIP) / V
    arrivals = np.hypot(0.4, offset / V), np.hypot(zero_offset, offset * np.cos(DIP) / V)
    samples = sum(ricker(time.values - each[:, None]) for each in arrivals)
    samples += 0.1 * np.random.default_rng(0).standard_normal(samples.shape)
    headers = {
        "cdp": middle / 12 + 1,
        "offset": offset,
        "sx": middle - offset / 2,
        "gx": middle + offset / 2,
    }
    return samples, headers
