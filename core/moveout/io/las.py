"""A well's sonic log, and where the well is, from a LAS file."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from moveout.data import Floats, Mask, Well
from moveout.errors import InputError
from moveout.io.las_file import LasFile, read_las, starts_as_las
from moveout.io.las_place import cdp_of, datum_of, length_size, place_of
from moveout.io.tables.units import SPEEDS
from moveout.io.tables.well_rows import DEEPEST
from moveout.io.text import read_lines

MOST_PAIRS = 1000
_SLOWEST, _FASTEST = 1000.0, 8500.0  # m/s
_MANY_SPIKES = 0.02
_SONIC = re.compile(
    r"(DTCO|DTC|DTP|DT4P|DT|ACCO|AC|SONIC|SON|DTCOMP|DTCM|DT24|DTLN|DTLF|DTL|DTBC|DELT|BHC"
    r"|VP|VELP|PVEL|VEL|VCOMP)\d?([_:-].*)?"
)
_OTHER_WAVE = r"(?i)shear|stoneley|\bs[- ]wave|_(S|SH|SM|ST|QC|FLAG|MUD|RMS|AVG)$|fluid|\bmud"
_MICROSECONDS = "[uμ]s(ec)?s?|microsec(ond)?s?"
# The velocity in m/s at a slowness of one.
_SLOWNESSES = {
    f"({_MICROSECONDS})[/p]?(f|ft|foot|feet)": 304_800.0,
    f"({_MICROSECONDS})[/p]?(m|met(re|er))|ms/km": 1e6,
}
_BELOW_SEA = "TVDSS|SSTVD|TVD_SS|TVDMSL"
_VERTICAL = "TVD|TVDR?KB|TVDRT|TVD_R?KB"


def is_las(path: Path) -> bool:
    """False too for a file that cannot be read."""
    try:
        return path.is_file() and starts_as_las(read_lines(path, 1 << 16))
    except (InputError, OSError, ValueError):
        return False


def read_sonic(path: Path) -> tuple[Well, list[str]]:
    """The well with its compressional sonic, and warnings."""
    las, warnings = read_las(path), list[str]()
    mnemonic, velocities = _velocities(las)
    index, depths = _depths(las, np.isfinite(velocities))
    logged = np.isfinite(velocities) & np.isfinite(depths)
    kept = logged & (velocities >= _SLOWEST) & (velocities <= _FASTEST)
    share = 1 - kept.sum() / logged.sum()
    spikes = f"{share:.0%} of its {mnemonic} values are outside 1,000 to 8,500 m/s"
    if share > 0.5:
        remedy = "Check the curve's unit in the ~C section, and the NULL value."
        raise InputError(f"{spikes}.", remedy, path)
    if share > _MANY_SPIKES:
        warnings.append(f"{spikes}, and are left out.")
    if index == "MD":
        warnings.append("Its depths are measured along the hole, which is taken to be vertical.")
    name = las.entries["WELL"].value if "WELL" in las.entries else path.stem
    place, in_metres = place_of(las)
    datum = 0.0 if re.fullmatch(_BELOW_SEA, index) else datum_of(las, warnings)
    sonic = _blocked(depths[kept], 1 / velocities[kept])
    return Well(" ".join(name.split()), cdp_of(las), place, in_metres, datum, sonic=sonic), warnings


def _size(unit: str, sizes: Mapping[str, float]) -> float | None:
    text = unit.lower().strip("[]().")
    return next((size for names, size in sizes.items() if re.fullmatch(names, text)), None)


def _velocities(las: LasFile) -> tuple[str, Floats]:
    """In m/s, from the fullest compressional curve that has a unit."""
    curves = {
        n: curve
        for n, curve in enumerate(las.curves)
        if _SONIC.fullmatch(curve.mnemonic)
        and not re.search(_OTHER_WAVE, curve.mnemonic)
        and (
            re.search("(?i)compress", curve.description)
            or not re.search(_OTHER_WAVE, curve.description)
        )
    }
    if not curves:
        names = ", ".join(curve.mnemonic[:12] for curve in las.curves[:12])
        cause = f"It has no compressional sonic among {names}{'…' * (len(las.curves) > 12)}."
        remedy = "Choose a log with a DT, DTC, DTCO, AC or VP curve, or rename the curve."
        raise InputError(cause, remedy, las.path)
    found = []
    for n, curve in curves.items():
        # Zero and less are nulls by another name. The limits keep the arithmetic finite.
        if slowness := _size(curve.unit, _SLOWNESSES):
            values = las.values(n)
            found.append((curve, np.where(values > 0, slowness / values.clip(1e-9), np.nan)))
        elif speed := _size(curve.unit, SPEEDS):
            values = las.values(n)
            found.append((curve, np.where(values > 0, speed * values, np.nan)))
    if not found:
        curve = next(iter(curves.values()))
        fault = f"the unit “{curve.unit[:20]}”, which is not known" if curve.unit else "no unit"
        remedy = "Write it in the ~C section, as in DT.US/F, DT.US/M or VP.M/S."
        raise InputError(f"Its {curve.mnemonic} curve has {fault}.", remedy, las.path)
    curve, velocities = max(found, key=lambda each: np.isfinite(each[1]).sum())
    if not np.isfinite(velocities).any():
        raise InputError(f"Its {curve.mnemonic} curve is empty.", "Choose another log.", las.path)
    return curve.mnemonic, velocities


def _depths(las: LasFile, logged: Mask) -> tuple[str, Floats]:
    """In m, from a vertical curve if one runs beside most of the sonic."""
    names = [curve.mnemonic for curve in las.curves]
    kinds = _VERTICAL, _BELOW_SEA, "DEPTH?|MD"
    likely = [n for kind in kinds for n, name in enumerate(names) if re.fullmatch(kind, name)]
    for n in likely or [0]:
        if ((depths := las.values(n))[logged] ** 2 > 0).sum() >= 0.5 * logged.sum():
            break
    else:
        raise InputError(f"Its {names[n]} curve is empty.", "Export it with depths.", las.path)
    start = las.entries.get("STRT") if n == 0 else None
    unit = las.curves[n].unit or (start.unit if start else "")
    if (size := length_size(unit)) is None:
        fault = f"is in “{unit[:20]}”, which is no unit of depth" if unit else "has no unit"
        remedy = "Give a log against depth, with DEPT.M or DEPT.F in its ~C section."
        raise InputError(f"Its {names[n]} curve {fault}.", remedy, las.path)
    depths = depths * size
    farthest = depths[np.nanargmax(np.abs(depths))]
    if abs(farthest) > DEEPEST:
        cause = f"Its depth of {farthest:g} m is beyond any well."
        raise InputError(cause, "Check the depth's unit, and the NULL value.", las.path)
    return names[n], depths * (-1 if _is_elevation(las, n, depths, farthest) else 1)


def _is_elevation(las: LasFile, curve: int, depths: Floats, farthest: float) -> bool:
    """Above sea level only the way that it runs beside the measured depth can tell."""
    if curve and re.fullmatch("DEPTH?|MD", las.curves[0].mnemonic):
        both = np.array([np.abs(las.values(0)), depths])
        along, down = both[:, np.isfinite(both).all(axis=0)]
        if len(along) and (trend := down[along.argmax()] - down[along.argmin()]):
            return bool(trend < 0)
    return farthest < 0


def _blocked(depths: Floats, slowness: Floats) -> tuple[tuple[float, float], ...]:
    """The mean slowness of a block keeps the time through it. One with no samples stays a gap."""
    depths, block = np.unique(depths.round(4), return_inverse=True)
    slowness = np.bincount(block, slowness) / np.bincount(block)
    if len(depths) > MOST_PAIRS:
        steps = np.diff(depths)
        step = float(np.median(steps))
        # A sample at the edge of a gap does not stand for the gap.
        sides = np.pad(np.where(steps > 10 * step, step, steps), 1, constant_values=step)
        weights = sides[1:] + sides[:-1]
        width = step * math.ceil(((depths[-1] - depths[0]) / step + 0.75) / MOST_PAIRS)
        block = np.unique((depths - depths[0] + step / 2) // width, return_inverse=True)[1]
        total = np.bincount(block, weights)
        depths, slowness = (np.bincount(block, weights * v) / total for v in (depths, slowness))
    return tuple(zip(depths.round(4).tolist(), (1 / slowness).round(3).tolist(), strict=True))
