"""What the strings of a SEG-2 file say of its traces."""

import math
from pathlib import Path

import numpy as np

from moveout.data import Floats
from moveout.errors import InputError
from moveout.io.seismic.seg2_strings import LOCATIONS, NUMBERS, Strings
from moveout.settings import LengthUnit

_LENGTHS = [name for names in LOCATIONS.values() for name in names]
_KEYWORDS = {name: keyword for keyword, name in NUMBERS.items()} | {
    name: keyword for keyword, names in LOCATIONS.items() for name in names
}
# Each with the number of them in a metre or a foot.
_UNITS = {
    spelling: (unit, parts)
    for spellings, unit, parts in [
        ("M METER METERS METRE METRES METRIC", LengthUnit.METRES, 1),
        ("CM CENTIMETER CENTIMETERS CENTIMETRE CENTIMETRES", LengthUnit.METRES, 100),
        ("FT FOOT FEET", LengthUnit.FEET, 1),
        ("IN INCH INCHES", LengthUnit.FEET, 12),
    ]
    for spelling in spellings.split()
}
_NO_UNIT = ("NONE", "UNKNOWN", "UNDEFINED")
_CODES = {"DEAD": 2, "TEST": 3, "RADAR": 3, "AUX": 3, "UPHOLE": 5}
_LONGEST_LIKELY_INTERVAL = 0.02  # s


def number_columns(traces: list[Strings], warnings: list[str]) -> dict[str, Floats]:
    columns = {}
    for name in sorted(_KEYWORDS.keys() & set().union(*traces)):
        values = [strings.get(name, math.nan) for strings in traces]
        if str in set(map(type, values)):
            text = next(value for value in values if isinstance(value, str))
            warnings.append(f"{_KEYWORDS[name]} is ignored where it is no number: {text[:30]!r}.")
            values = [math.nan if isinstance(value, str) else value for value in values]
        if not np.isnan(column := np.array(values, np.float64)).all():
            columns[name] = column
    return columns


def trace_codes(traces: list[Strings], path: Path, warnings: list[str]) -> Floats:
    types = [str(strings.get("TRACE_TYPE", "SEISMIC")) for strings in traces]
    if all(kind.startswith("RADAR") for kind in set(types)):
        cause = "It holds radar traces (TRACE_TYPE RADAR_DATA), which Moveout does not read."
        raise InputError(cause, "Give seismic records, or leave it out.", path)
    codes = {}
    for kind in dict.fromkeys(types):
        codes[kind] = next((code for word, code in _CODES.items() if kind.startswith(word)), 1)
    if unknown := [kind for kind, code in codes.items() if code == 1 and "SEIS" not in kind]:
        warnings.append(f"Traces of the unknown type {unknown[0][:30]!r} are taken as seismic.")
    return np.array([codes[kind] for kind in types], np.float64)


def channel_numbers(given: Floats | None, codes: Floats) -> Floats:
    """The file's own, unless some seismic traces have none or the same."""
    seismic = codes <= 2  # A dead channel still has its place in the spread.
    if given is not None:
        own = given[seismic]
        if not np.isnan(own).any() and len(set(own.tolist())) == len(own):
            return given
    return np.where(seismic, np.cumsum(seismic), np.nan)


def sample_interval(
    given: Floats | None, channels: Floats, path: Path, warnings: list[str]
) -> float | None:
    if given is None or not (stated := np.flatnonzero(given > 0)).size:
        return None
    dt = float(given[stated[0]])
    if (others := stated[np.abs(given[stated] - dt) > 1e-5 * dt]).size:
        first, other = (
            f"trace {trace + 1}" if np.isnan(channels[trace]) else f"channel {channels[trace]:g}"
            for trace in (stated[0], others[0])
        )
        raise InputError(
            f"The sample interval is {1e3 * dt:g} ms on {first}, "
            f"but {1e3 * given[others[0]]:g} ms on {other}.",
            "Export the record with one interval for all channels, or leave it out.",
            path,
        )
    if missing := len(given) - len(stated):
        warnings.append(f"Traces with no SAMPLE_INTERVAL take that of the others: {missing}.")
    if dt > _LONGEST_LIKELY_INTERVAL:
        warnings.append(
            f"SAMPLE_INTERVAL {dt:g} is read in seconds, as the standard says, but that is long "
            "for a seismic record. If it is in another unit, give the sample interval."
        )
    return dt


def scales(columns: dict[str, Floats], count: int, warnings: list[str]) -> Floats:
    """To the millivolts of one blow, by the standard. It takes their strings out of `columns`."""
    factors = columns.pop("scale", np.ones(count))
    if (unset := np.isnan(factors) | (factors == 0)).any():
        factors = np.where(unset, 1.0, factors)
        warnings.append(
            f"Traces whose DESCALING_FACTOR is zero or missing are not descaled: {unset.sum()}."
        )
    if "polarity" in columns and (reverse := columns.pop("polarity") == -1).any():
        factors = np.where(reverse, -factors, factors)
        warnings.append(f"Traces marked POLARITY -1 have their sign changed: {reverse.sum()}.")
    return factors / np.fmax(columns.get("stacked", 1), 1)


def convert_lengths(
    columns: dict[str, Floats], traces: list[Strings], path: Path, warnings: list[str]
) -> LengthUnit | None:
    """Add the datum to heights, and turn inches to feet and centimetres to metres, in place."""
    if "datum" in columns:
        datum = np.nan_to_num(columns.pop("datum"))
        for name in columns.keys() & ("selev", "gelev"):
            columns[name] += datum
    names = {str(strings.get("UNITS", "NONE")).rstrip(".") for strings in traces}
    if unknown := sorted(names.difference(_UNITS, _NO_UNIT)):
        warnings.append(f"UNITS {unknown[0][:30]!r} is not a known unit of length.")
        return None
    units = {_UNITS[name] for name in names if name in _UNITS}
    if len(units) > 1:
        cause = f"Its traces have different UNITS: {', '.join(sorted(names))}."
        raise InputError(cause, "Export the record in one unit, or leave it out.", path)
    unit, parts = units.pop() if units else (None, 1)
    for name in columns.keys() & _LENGTHS:
        columns[name] /= parts
    return unit


def mend_delay(columns: dict[str, Floats], traces: list[Strings], warnings: list[str]) -> None:
    """DMT's SUMMIT X One writes the length of its pre-trigger, where the standard has a minus."""
    instrument = str(next(filter(None, traces), {}).get("INSTRUMENT")).replace(" ", "")
    delays = columns.get("delay")
    if delays is not None and "SUMMITX" in instrument and (delays > 0).any():
        columns["delay"] = np.where(delays > 0, -delays, delays)
        warnings.append(
            f"DELAY {np.nanmax(delays):g} is read as a pre-trigger, as the SUMMIT X One means it. "
            "By the standard, recording would start that long after the shot."
        )
