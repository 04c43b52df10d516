"""The functions that `moveout` offers to other programs."""

import os
import warnings
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, TypeVar

from moveout.data import Floats, Samples, Survey
from moveout.errors import InputError
from moveout.io.seismic.reading import read_survey
from moveout.preprocess.conditioning import Conditioning, conditioned_gather
from moveout.settings import LengthUnit, ReadOptions
from moveout.spectra.defaults import complete_scan
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure

Choice = TypeVar("Choice", bound=StrEnum)


class Spectrum(NamedTuple):
    time: Floats
    velocity: Floats
    coherence: Samples


def open_survey(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt: float | None = None,
    inline: int | None = None,
    crossline: int | None = None,
) -> Survey:
    """Index a SEG-Y or SU file. `units` ("m" or "ft") and `dt` (s) override its headers.

    `inline` or `crossline` chooses a line of a 3-D survey.
    """
    unit = None if units is None else _choose(LengthUnit, units)
    survey = read_survey(Path(path), ReadOptions(unit, dt, inline=inline, crossline=crossline))
    assumed = [
        'The file does not state its length unit; metres are assumed. Give units="m" or "ft".'
    ]
    for note in (*([] if survey.unit else assumed), *survey.warnings):
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return survey


def velocity_spectrum(
    survey: Survey,
    cdp: int,
    method: str = "semblance",
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    dv: float | None = None,
    window: float | None = None,
    stretch_mute: float = 50.0,
    supergather: int = 1,
    bandpass: tuple[float, float] | None = None,
    agc: float | None = None,
) -> Spectrum:
    """`time`, `velocity` and `coherence[time, velocity]`, as `moveout spectrum` writes them."""
    measure = _choose(Measure, method)
    gather = conditioned_gather(survey, cdp, Conditioning(supergather, bandpass, agc=agc))
    scan = complete_scan(gather, vmin, vmax, dv, window, stretch_mute=stretch_mute)
    spectra = scan_velocities(gather, scan, [measure])
    return Spectrum(spectra.time.values, spectra.velocity.values, spectra.coherence[measure].copy())


def _choose(kind: type[Choice], name: str) -> Choice:
    try:
        return kind(name)
    except ValueError:
        raise InputError(f"{name!r} is not known.", f"Give one of {', '.join(kind)}.") from None
