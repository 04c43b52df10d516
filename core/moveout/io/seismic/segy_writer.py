"""Write big-endian IEEE SEG-Y, a block of traces at a time."""

import struct
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from moveout.data import Axis, Coordinates, Positions, Samples, TraceHeaders
from moveout.io.output import whole_file
from moveout.io.seismic.headers import header_record
from moveout.io.seismic.samples import IEEE
from moveout.settings import LengthUnit

_LINES, _WIDTH = 38, 76
_CDP_ENSEMBLES, _STACKED = 2, 4
_SPELLED = str.maketrans(
    {
        "–": "-",
        "−": "-",
        "η": "eta",
        "°": "deg",
        "σ": "sigma",
        "ε": "epsilon",
        "δ": "delta",
        "λ": "lambda",
        "“": '"',
        "”": '"',
    }
)


def new_headers(count: int, time: Axis, **fields: ArrayLike) -> TraceHeaders:
    """Trace headers with `fields`, under SU's names, and the recording delay of `time`."""
    headers = np.zeros(count, header_record(">"))
    delays = dict(zip(("delrt", "sctrh"), delay_fields(time.start), strict=True))
    for name, values in {"trid": 1, **delays, **fields}.items():
        headers[name] = values
    return headers


def delay_fields(seconds: float) -> tuple[int, int]:
    """The recording delay and its scalar that come nearest."""
    delay = 1000 * seconds
    scalars = [s for s in (1, -10, -100, -1000, 10, 100, 10000) if abs(delay / _factor(s)) < 2**15]
    scalar = min(
        scalars, key=lambda s: round(abs(round(delay / _factor(s)) * _factor(s) - delay), 6)
    )
    return round(delay / _factor(scalar)), scalar


def coordinate_scalar(*points: Positions, fewest: bool = False, finest: int = -100) -> int:
    """The finest, down to `finest`, with which these fit; with `fewest`, 1 if they are whole."""
    if fewest and all(np.allclose(each, each.round(), 0, 1e-3) for each in points):
        return 1
    largest = max(float(np.abs(each).max()) for each in points)
    scalars = (s for s in (-1000, -100, -10, 1, 10, 100, 1000) if s >= finest)
    return next((s for s in scalars if largest / _factor(s) < 2**31 - 1), 10000)


def set_coordinates(
    headers: TraceHeaders, scalar: int, places: Coordinates, bins: Positions | None = None
) -> None:
    """Those that were geographic are written so again, with the scalar that they had.

    The CMPs are at the centres of their `bins`, or else at the traces' own midpoints.
    """
    middles = places.midpoints if bins is None else bins
    projection = places.projection
    headers["scalco"] = projection.scalar if projection else scalar
    headers["counit"] = projection.code if projection else 1
    for prefix, points in ("s", places.sources), ("g", places.receivers), ("cdp", middles):
        stored = projection.to_headers(points) if projection else points / _factor(scalar)
        headers[f"{prefix}x"], headers[f"{prefix}y"] = np.rint(stored.real), np.rint(stored.imag)


def write_segy(
    path: Path,
    time: Axis,
    blocks: Iterable[tuple[TraceHeaders, Samples]],
    text: Sequence[str],
    inputs: Iterable[Path] = (),
    fold: int = 1,
    unit: LengthUnit = LengthUnit.METRES,
    renumber: bool = True,
    shots: bool = False,
    stanza: Sequence[str] = (),
    depth: bool = False,
) -> None:
    """A `fold` of 1 marks a section, and more marks CMP gathers. `unit` is the headers'.

    `shots` marks records as recorded. A `stanza` goes into extended text headers. With
    `depth`, the axis is in m.
    """
    extended = "".join(
        f"{part:80}" for line in stanza for part in textwrap.wrap(line, 79, break_on_hyphens=False)
    )
    extra = -(-len(extended) // 3200)
    interval = round(time.step * (1e3 if depth else 1e6), 6)
    revision = 1 if interval % 1 == 0 and max(interval, time.size) < 2**15 else 2
    if depth:  # Revision 1 has no unit for it, and millimetres are the custom.
        text = [*text, f"The depth step is in {'mm' if revision == 1 else 'm'} in the headers"]
        interval = interval if revision == 1 else time.step
    short = [count if count < 2**16 else 0 for count in (round(interval), time.size)]
    binary = bytearray(400)
    traces = min(fold, 2**15 - 1)
    struct.pack_into(">hhHHHH", binary, 12, traces, 0, short[0], short[0], short[1], short[1])
    struct.pack_into(
        ">hhh", binary, 24, IEEE, traces, 1 if shots else _STACKED if fold == 1 else _CDP_ENSEMBLES
    )
    struct.pack_into(">h", binary, 54, 1 if unit is LengthUnit.METRES else 2)
    struct.pack_into(">BBhh", binary, 300, revision, 0, 1, extra)
    if revision == 2:
        struct.pack_into(">Id", binary, 68, time.size, interval)
        struct.pack_into(">I", binary, 96, 0x01020304)
    trace = np.dtype([("header", header_record(">")), ("samples", ">f4", time.size)])
    with whole_file(path, inputs) as scratch, scratch.open("wb") as file:
        file.write(
            _text_header(text, revision) + binary + extended.ljust(3200 * extra).encode("cp037")
        )
        written = 0
        for headers, samples in blocks:
            block = np.empty(len(samples), trace)
            block["header"], block["samples"] = headers, samples
            headers = block["header"]
            if renumber:
                headers["tracl"] = headers["tracr"] = written + 1 + np.arange(len(block))
            headers["dt"], headers["ns"] = short
            file.write(block.view(np.uint8).data)
            written += len(block)


def _text_header(text: Sequence[str], revision: int) -> bytes:
    lines = [part for line in text for part in textwrap.wrap(_plain(line), _WIDTH) or [""]]
    lines = [*lines, *[""] * _LINES][:_LINES]
    lines += ["SEG Y REV1" if revision == 1 else "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    return "".join(f"C{n:2} {line:{_WIDTH}}" for n, line in enumerate(lines, 1)).encode("cp037")


def _plain(line: str) -> str:
    """Printable ASCII, which is all that the versions of EBCDIC agree on."""
    letters = unicodedata.normalize("NFKD", line.translate(_SPELLED))
    return "".join(c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c))


def _factor(scalar: int) -> float:
    return -1 / scalar if scalar < 0 else scalar
