"""Options that several commands share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from moveout.cli import batch
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.read_options import FIELD_TYPES, SAMPLE_FORMATS, USUAL_FIELDS, HeaderField

if TYPE_CHECKING:
    from moveout.preprocess.conditioning import Conditioning

Settings = TypeVar("Settings", bound=Any)
MEASURES = ["semblance", "svd", "bds", "ab"]
_OFF, _OFF_WORDS = "off", ("off", "none", "0")


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say, or say wrongly")
    group.add_argument("--units", choices=["m", "ft"], help="the file's length unit")
    group.add_argument("--dt", type=float, metavar="SECONDS", help="the sample interval")
    group.add_argument("--cdp-spacing", type=float, metavar="METRES", help="the CMP interval")
    add = group.add_argument
    add("--byte-order", choices=["big", "little"])
    add("--sample-format", choices=list(SAMPLE_FORMATS), metavar="FORMAT", help="%(choices)s")
    add("--samples", type=int, metavar="N", help="in each trace")
    add(
        "--header", type=_field, action="append", default=[], metavar="NAME=BYTE[:TYPE]",
        help=f"where a field is, or NAME=none; may be repeated. Names: {', '.join(USUAL_FIELDS)}. "
        f"Types: {', '.join(FIELD_TYPES)}",
    )  # fmt: skip
    add("--coordinate-scalar", type=int, metavar="N", help="as in SEG-Y: -100 for hundredths")
    add("--bin-midpoints", action="store_true", help="number the CMPs by their coordinates")
    add("--inline", type=int, metavar="N", help="the line to take from a 3-D survey")
    add("--crossline", type=int, metavar="N")
    add("--as-2d", action="store_true", help="take it as one line, although it looks 3-D")


def reading(arguments: Namespace) -> ReadOptions:
    plain = (
        "dt cdp_spacing byte_order sample_format samples coordinate_scalar bin_midpoints inline "
        "crossline as_2d"
    )
    return ReadOptions(
        arguments.units and LengthUnit(arguments.units),
        fields=tuple(arguments.header),
        **{name: getattr(arguments, name) for name in plain.split()},
    )


def add_conditioning(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("before the analysis")
    group.add_argument("--supergather", type=int, metavar="N", help="CMPs in all")
    group.add_argument("--bandpass", type=_band, metavar="LOW,HIGH", help="corners in Hz, or off")
    group.add_argument("--agc", type=_seconds, metavar="SECONDS", help="the AGC window, or off")


def conditioning(arguments: Namespace, start: "Conditioning") -> "Conditioning":
    return overriding(start, arguments, "supergather", "bandpass", "agc")


def add_scan(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--vmin", type=float, metavar="M/S", help="the lowest trial velocity")
    add("--vmax", type=float, metavar="M/S", help="the highest trial velocity")
    add("--dv", type=float, metavar="M/S", help="the step between trial velocities")
    add("--window", type=float, metavar="SECONDS", help="rounded to an odd number of samples")
    add("--stretch-mute", type=float, metavar="PERCENT", help="default: 50")


def add_line(parser: ArgumentParser, output: str, about: str) -> None:
    """What `line.Line` needs."""
    add = parser.add_argument
    batch.add_lines(parser, output, about)
    add("--remove-nmo", type=Path, metavar="PICKS", help="the NMO that the traces already have")
    add_pick_units(parser)
    add_conditioning(parser)
    add_reading(parser)


def add_pick_units(parser: ArgumentParser) -> None:
    parser.add_argument("--pick-units", choices=["m", "ft"], help="for picks that do not say")
    parser.add_argument("--pick-times", choices=["s", "ms"], help="where that is not plain")


def overriding(settings: Settings, arguments: Namespace, *names: str) -> Settings:
    """`settings` with the values of those options that were given."""
    given = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    return replace(settings, **{name: None if v == _OFF else v for name, v in given.items()})


def _field(text: str) -> HeaderField:
    found = re.fullmatch(r"(\w+)=(\d{1,4}|none)(?::(\w+))?", text.lower())
    if not found or found[1] not in USUAL_FIELDS or found[3] not in (None, *FIELD_TYPES):
        raise ArgumentTypeError(f"{text!r} is not a known field and a byte, as in cdp=25:int32")
    name, byte, kind = found.groups()
    return name, 0 if byte == "none" else int(byte), kind or USUAL_FIELDS[name][1]


def _band(text: str) -> object:
    if text.lower() in _OFF_WORDS:
        return _OFF
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not two frequencies, as in 15,60") from None
    return low, high


def _seconds(text: str) -> object:
    try:
        return _OFF if text.lower() in _OFF_WORDS else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a time in seconds") from None
