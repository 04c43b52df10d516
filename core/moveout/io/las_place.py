"""Where a LAS file's header puts its well, and the level from which its depths are counted."""

import re

from moveout.io.las_file import LasFile
from moveout.io.tables.measured import nearest_cdp
from moveout.io.tables.station_rows import FARTHEST
from moveout.io.tables.station_units import size_named

_COORDINATES = [
    ("X", "Y"), ("XCOORD", "YCOORD"), ("X_COORD", "Y_COORD"), ("XCOR", "YCOR"), ("XWELL", "YWELL"),
    ("XLOC", "YLOC"), ("X_LOC", "Y_LOC"), ("LOCX", "LOCY"), ("SURFX", "SURFY"), ("UTMX", "UTMY"),
    ("UTME", "UTMN"), ("EAST", "NORTH"), ("EAST", "NRTH"), ("EASTING", "NORTHING"),
]  # fmt: skip
_KELLY, _FLOOR = ("EKB", "KB", "ELKB"), ("EDF", "DF", "ERT")
# The entries with each reference's elevation. The floor is only a foot or so below the bushing.
_REFERENCES = {
    r"r?kb|kelly.*": _KELLY,
    r"r?[dr]f|rt|drill.*|derrick.*|rig.*|rotary.*": (*_FLOOR, *_KELLY),
    r"gl|gr|ground.*": ("EGL", "GL"),
}
_HIGHEST = 9000.0  # m


def length_size(unit: str) -> float | None:
    """In m. LAS has F for feet."""
    word = unit.lower().strip("[]().")
    return {"f": 0.3048, "1in": 0.00254, "0.1in": 0.00254}.get(word) or size_named([word])


def cdp_of(las: LasFile) -> int | None:
    found = _quantity(las, "CDP") or _quantity(las, "CMP")
    return nearest_cdp(found[0]) if found else None


def place_of(las: LasFile) -> tuple[tuple[float, float] | None, bool]:
    """Its map coordinates, and whether they are in m. Otherwise they are as they stand."""
    for names in _COORDINATES:
        x, y = (_quantity(las, name) for name in names)
        if x is None or y is None or x[0] == y[0] == 0:
            continue
        if size := length_size(x[1] or y[1]):
            return (x[0] * size, y[0] * (length_size(y[1]) or size)), True
        if not (x[1] or y[1]) and max(abs(x[0]), abs(y[0])) > 360:  # Less may be degrees.
            return (x[0], y[0]), False
    return None, False


def datum_of(las: LasFile, warnings: list[str]) -> float | None:
    """The elevation of the depth reference, in m."""
    stated = next((las.entries[n].value for n in ("LMF", "DREF") if n in las.entries), "")
    stated = stated.lower().replace(".", "")
    if re.fullmatch("m?sl|(mean )?sea level", stated):
        return 0.0
    own = next((n for words, n in _REFERENCES.items() if re.fullmatch(words, stated)), None)
    names = ["EREF", *(own or (*_KELLY, *_FLOOR))]
    found = [level for name in names if (level := _elevation(las, name)) is not None]
    ground, above = _elevation(las, "EPD"), _elevation(las, "APD")
    total = None if ground is None or above is None else round(ground + above, 6)
    # Zero is often left in an entry that nobody filled in.
    datum = next(filter(None, [*found, total]), found[0] if found else total)
    if datum and total and abs(datum - total) > 2:
        warnings.append(
            f"Its depths are taken to be from an elevation of {datum:g} m, though EPD and APD add "
            f"up to {total:g} m."
        )
    bare = [n for n in (*names, "APD") if (given := _quantity(las, n)) and not given[1]]
    if datum is None and bare:
        warnings.append(f"Its {bare[0]} has no unit, so the well's elevation is not known.")
    return datum


def _quantity(las: LasFile, mnemonic: str) -> tuple[float, str] | None:
    """An entry's number and unit. One that is typed after the number overrules the usual one."""
    entry = las.entries.get(mnemonic)
    parts = (
        re.fullmatch(r"([-+.,\d]+(?:[eE][-+]?\d+)?) *([a-zA-Z']*)\.?", entry.value)
        if entry
        else None
    )
    if not entry or not parts or re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", parts[1]):
        return None
    value = las.number(parts[1])
    if value is None or abs(value) > FARTHEST:
        return None
    return value, parts[2].replace("'", "ft") or entry.unit


def _elevation(las: LasFile, mnemonic: str) -> float | None:
    found = _quantity(las, mnemonic)
    if not found or not (size := length_size(found[1])) or abs(found[0] * size) > _HIGHEST:
        return None
    return round(found[0] * size, 6)
