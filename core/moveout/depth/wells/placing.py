"""Put wells on the line, and on its datum."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from moveout.data import Survey, Well
from moveout.errors import InputError
from moveout.geometry.line_bins import cmp_centres
from moveout.settings import LengthUnit

_ASIDE = 0.25  # In longest offsets. A well farther from the line is in other rock.
_UNREMARKED = 3  # CMP intervals.


def placed(well: Well, survey: Survey, spread: float) -> tuple[Well, str]:
    """With the CDP of the CMP nearest to it, and a warning or nothing. `spread` is in m."""
    cdps, note = survey.cdps, ""
    if well.cdp is not None:
        if not cdps[0] <= well.cdp <= cdps[-1]:
            raise InputError(
                f"Well {well.name} is off the line: it is at CDP {well.cdp}, and the line runs "
                f"from {cdps[0]} to {cdps[-1]}.",
                "Mend its CDP, or leave it out.",
            )
        return replace(well, cdp=survey.index.nearest(well.cdp), place=None), note
    if well.place is None or not survey.coordinates:
        cause = "the line has no coordinates" if well.place else "its file gives no CDP, x or y"
        remedy = "Give a table with its name and CDP first."
        raise InputError(f"Well {well.name} has no place on the line: {cause}.", remedy)
    size = 1 if well.place_in_metres else survey.metres
    distances = np.abs(cmp_centres(survey) - complex(*well.place) * size)
    cdp, aside = int(cdps[distances.argmin()]), float(distances.min())
    near = _UNREMARKED * (survey.cdp_spacing or 0)
    if aside > max(_ASIDE * spread, near):
        feet = np.abs(cmp_centres(survey) - complex(*well.place) * LengthUnit.FEET.metres).min()
        raise InputError(
            f"Well {well.name} is off the line: it is {aside:,.0f} m from CDP {cdp}, the nearest.",
            "Its x and y seem to be in feet: put that in their headings."
            if feet < _ASIDE * spread
            else "Check its x and y, give the CDP to project it on, or leave it out.",
        )
    if aside > near:
        note = f"Well {well.name} is {aside:,.0f} m from the line, and is put at CDP {cdp}."
    return replace(well, cdp=cdp, place=None), note


def on_datum(well: Well, elevation: float, velocity: float) -> Well:
    """Counted from that `elevation`, through rock of this `velocity`, if both datums are known."""
    if well.datum is None or math.isnan(elevation):
        return well
    deeper = float(elevation - well.datum)
    later = 2 * deeper / float(velocity)
    return replace(
        well,
        datum=float(elevation),
        checkshots=tuple((t + later, z + deeper) for t, z in well.checkshots),
        tops=tuple(
            replace(t, depth=t.depth + deeper, time=t.time and t.time + later) for t in well.tops
        ),
        sonic=tuple((z + deeper, v) for z, v in well.sonic),
    )


def merged(old: Well, new: Well, velocity: float) -> Well:
    """One well from two files. What the new one has replaces the old."""
    if old.datum is not None:
        new = on_datum(new, old.datum, velocity)
    tops = {top.name.casefold(): top for top in (*old.tops, *new.tops)}.values()
    return replace(
        old,
        cdp=new.cdp,
        checkshots=new.checkshots or old.checkshots,
        tops=tuple(sorted(tops, key=lambda top: top.depth)),
        sonic=new.sonic or old.sonic,
    )


def named(wells: Iterable[Well], name: str) -> Well | None:
    """Files spell one name in several ways: 15/9-F-1 and 15_9 F 1."""

    def letters(text: str) -> str:
        return "".join(c if c.isalnum() else " " for c in text.casefold()).strip()

    return next((well for well in wells if letters(well.name) == letters(name)), None)
