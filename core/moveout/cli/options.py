"""Options that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from moveout.data.survey import ReadOptions
    from moveout.spectra.conditioning import Conditioning


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say, or say wrongly")
    group.add_argument("--units", choices=["m", "ft"], help="the file's length unit")
    group.add_argument("--dt", type=float, metavar="SECONDS", help="the sample interval")
    group.add_argument("--cdp-spacing", type=float, metavar="METRES", help="the CMP interval")


def reading(arguments: Namespace) -> "ReadOptions":
    from moveout.data.survey import ReadOptions
    from moveout.data.units import LengthUnit

    units = arguments.units and LengthUnit(arguments.units)
    return ReadOptions(units, arguments.dt, arguments.cdp_spacing)


def add_conditioning(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("before the analysis")
    group.add_argument("--supergather", type=int, default=1, metavar="N", help="CMPs in all")
    group.add_argument("--bandpass", type=_band, metavar="LOW,HIGH", help="corners in Hz")
    group.add_argument("--agc", type=float, metavar="SECONDS", help="the AGC window")


def conditioning(arguments: Namespace) -> "Conditioning":
    from moveout.spectra.conditioning import Conditioning

    return Conditioning(arguments.supergather, arguments.bandpass, agc=arguments.agc)


def _band(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not two frequencies, as in 15,60") from None
    return low, high
