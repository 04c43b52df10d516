"""Field records built byte by byte from the standards. No code is shared with the readers."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.errors import InputError


def write_seg2(
    path, samples, dt, file_strings=None, trace_strings=None, order="<", code=4, ends=(b"\0", b"\n")
):
    """`samples` is a list of traces, of any lengths. With a `dt` of None, the strings give it.

    `ends` terminate a string and a line.
    """
    count = len(samples)

    def strings(given):
        texts = [f"{key} {value}".encode("latin-1") + ends[0] for key, value in given.items()]
        block = b"".join(struct.pack(order + "H", 2 + len(text)) + text for text in texts)
        return block + bytes(2 + (-2 - len(block)) % 4)

    traces = []
    for trace, own in zip(samples, trace_strings or [{}] * count, strict=True):
        text = strings(own if dt is None else {"SAMPLE_INTERVAL": dt, **own})
        if code == 3:
            data = _twenty_bits(trace, order, shifts=(0, 4, 8, 12))
        else:
            data = np.asarray(trace, order + {1: "i2", 2: "i4", 4: "f4", 5: "f8"}[code]).tobytes()
        data += bytes(-len(data) % 4)
        fixed = struct.pack(order + "HHIIB19x", 0x4422, 32 + len(text), len(data), len(trace), code)
        traces.append(fixed + text + data)
    shared = strings(file_strings or {})
    starts = np.cumsum([32 + 4 * count + len(shared), *map(len, traces)])[:-1]
    terminators = len(ends[0]), ends[0], len(ends[1]), ends[1]
    head = struct.pack(order + "4HB2sB2s18x", 0x3A55, 1, 4 * count, count, *terminators)
    Path(path).write_bytes(head + starts.astype(order + "u4").tobytes() + shared + b"".join(traces))
    return Path(path)


@dataclass
class Channels:
    """A channel set of SEG-D. `kind` is its channel type. A scan has 2^`subscans` samples."""

    samples: object
    kind: int = 1
    stations: object = None
    line: float = 1
    start: float = 0
    mp: float = 0
    subscans: int = 0
    stacked: int = 1
    sensor: int = 0
    zeroed: tuple = ()


def write_segd(path, samples, dt, **options):
    """One record. The options are those of `segd_record`."""
    Path(path).write_bytes(segd_record(samples, dt, **options))
    return Path(path)


def segd_record(
    samples,
    dt,
    record=1,
    source=(1, 1),
    stations=None,
    code=8058,
    revision=(2, 1),
    extensions=1,
    skew=0,
    extended=0,
    external=0,
    trailer=0,
    label=False,
    closed=True,
    maker=0,
    record_type=8,
):
    """`samples` is [trace, time] with their `stations`, or a list of Channels.

    `source` is a line and a point. `skew`, `extended`, `external` and `trailer` count blocks.
    If `closed`, a set's end time is that of its last sample, and otherwise one sample later.
    """
    sets = samples if isinstance(samples[0], Channels) else [Channels(samples, stations=stations)]
    old = revision == (0, 0)
    extensions *= not old
    first = {
        1: _bcd(record, 2) + _bcd(code, 2),
        11: bytes([0x24, 0x01 if old else 0x21, 0x23, 0x12, 0x30, 0x45]) + _bcd(maker, 1),
        23: bytes([round(dt * 16000)]),
        26: bytes([16 * record_type + 15, 255, 1]),
        29: b"".join(_bcd(count, 1) for count in (len(sets), skew, extended, external)),
    }
    second = {
        1: record.to_bytes(3) + struct.pack(">3H", len(sets), extended, external),
        11: bytes(revision) + trailer.to_bytes(2),
        19: b"\2",
        32: b"\2" if revision[0] == 3 else b"\0",
    }
    third = {4: _fixed(source[0]), 9: _fixed(source[1]), 14: b"\1", 19: b"\3"}
    parts = [b"   1SD2.1RECORD".ljust(128) * label, _block(first)]
    parts += [] if old else [_block(second), _block(third)]
    traces = []
    for number, channels in enumerate(sets, 1):
        count, length = np.shape(channels.samples)
        end = channels.start + (length - closed) * dt / 2**channels.subscans
        mp = round(abs(channels.mp) * 1024) + 0x8000 * (channels.mp < 0)
        descriptor = {
            1: b"\1" + _bcd(number, 1),
            3: struct.pack(">2H", round(500 * channels.start), round(500 * end)),
            7: mp.to_bytes(2, "little") + _bcd(count, 2),
            11: bytes([16 * channels.kind, 16 * channels.subscans + 3]),
            27: number.to_bytes(2) + bytes([extensions, channels.stacked]),
        }
        parts.append(_block(descriptor))
        stations = range(1, count + 1) if channels.stations is None else channels.stations
        for index, (trace, station) in enumerate(zip(channels.samples, stations, strict=True)):
            header = {
                1: _bcd(record, 2) + b"\1" + _bcd(number, 1) + _bcd(index + 1, 2),
                10: bytes([extensions, 0, 2 * (index in channels.zeroed)]),
                16: number.to_bytes(2) + record.to_bytes(3),
            }
            extension = {7: b"\1" + length.to_bytes(3), 21: bytes([channels.sensor])}
            for whole, longer, value in [(1, 11, channels.line), (4, 16, station)]:
                if value % 1:
                    extension |= {whole: b"\xff" * 3, longer: _fixed(value)}
                else:
                    extension[whole] = _fixed(value)[:3]
            more = (_block(extension) + b"\xa5" * 32 * extensions)[: 32 * extensions]
            traces.append(_block(header)[:20] + more + _segd_samples(trace, code))
    filler = b"\xa5" * 32
    return b"".join([*parts, filler * (skew + extended + external), *traces, filler * trailer])


def opened(read_records, path):
    with path.open("rb") as file:
        return read_records(path, file.read(4096))


def damaged_copies(read_records, path, count, seed=0):
    """Overwrite the file with copies that are cut or changed, and say which outcomes they had."""
    whole, random, outcomes = path.read_bytes(), np.random.default_rng(seed), set()
    for _ in range(count):
        data = bytearray(whole)
        for place in random.integers(len(data), size=random.integers(1, 6)):
            data[place] = random.choice([0, 1, 255, random.integers(256)])
        path.write_bytes(data[: random.integers(4 * len(data))])
        try:
            if file := opened(read_records, path):
                assert file.read(np.arange(file.count)).shape == (file.count, file.samples)
                assert {len(column) for column in file.columns.values()} == {file.count}
            outcomes.add("read" if file else "foreign")
        except InputError:
            outcomes.add("refused")
    return outcomes


def _block(fields):
    """By their first bytes, counted from 1 as the standard does."""
    block = bytearray(32)
    for first, value in fields.items():
        block[first - 1 : first - 1 + len(value)] = value
    return bytes(block)


def _bcd(value, size):
    return bytes.fromhex(f"{value:0{2 * size}}") if value < 100**size else b"\xff" * size


def _fixed(value):
    return round(float(value) * 65536).to_bytes(5, signed=True)


def _ranged(value, base, bits, exponent=0):
    """The least exponent at which the magnitude is a fraction of so many bits, and those bits."""
    while (fraction := round(abs(value) * 2**bits / base**exponent)) >= 2**bits:
        exponent += 1
    return exponent, fraction


def _twenty_bits(integers, order, shifts):
    values = [*map(float, integers), *[0] * (-len(integers) % 4)]
    data = b""
    for first in range(0, len(values), 4):
        exponents, words = 0, []
        for shift, value in zip(shifts, values[first : first + 4], strict=True):
            exponent, fraction = _ranged(value / 2**15, 2, 15)
            exponents |= exponent << shift
            words.append(fraction ^ 0xFFFF if value < 0 else fraction)
        data += struct.pack(order + "5H", exponents, *words)
    return data


def _segd_samples(trace, code):
    values = [float(value) for value in trace]
    if code == 8015:
        return _twenty_bits([value * 2**15 for value in values], ">", shifts=(12, 8, 4, 0))
    if code in (8036, 8038):
        size = 3 if code == 8036 else 4
        return b"".join(round(value).to_bytes(size, signed=True) for value in values)
    # Bytes, the exponent's base, and the fraction's bits.
    layouts = {8022: (1, 4, 4), 8024: (2, 4, 12), 8042: (1, 16, 5), 8044: (2, 16, 13)}
    layouts[8048] = (4, 16, 23)
    if code not in layouts:
        return np.array(values, ">f4").tobytes()
    size, base, bits = layouts[code]
    words = []
    for value in values:
        exponent, fraction = _ranged(value, base, bits, -8 if code == 8048 else 0)
        if base == 4 and value < 0:
            fraction ^= 2**bits - 1
        word = (
            (exponent + 64) << 24 | fraction << 1 if code == 8048 else exponent << bits | fraction
        )
        words.append((word | (value < 0) << (8 * size - 1)).to_bytes(size))
    return b"".join(words)
