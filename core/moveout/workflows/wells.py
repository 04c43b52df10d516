"""Read wells, put them on a line, and refuse those that cannot be on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from moveout.data import Survey, Well
from moveout.depth.horizons.conversion import DepthConversion
from moveout.depth.horizons.depth_field import DepthField
from moveout.depth.wells.misties import check_well
from moveout.depth.wells.placing import merged, named, placed
from moveout.errors import InputError
from moveout.io.las import is_las, read_sonic
from moveout.io.tables.wells import read_well_table
from moveout.runtime import warn
from moveout.workflows.workflow import FilePath, FilePaths

_WEATHERED = 1800.0  # m/s. With no field, this joins two datums of one well.


def well_paths(given: FilePaths | None) -> list[Path]:
    """Tables come first, since they give the logs their places."""
    paths: Sequence[FilePath] = [given] if isinstance(given, str | PathLike) else [*(given or ())]
    return sorted(map(Path, paths), key=is_las)


def read_wells(
    paths: Sequence[Path],
    survey: Survey,
    known: Sequence[Well] = (),
    conversion: DepthConversion | None = None,
    cdp: int | None = None,
) -> tuple[Well, ...]:
    """The `known` wells, with those of these tables and LAS files. Or raise InputError.

    With a `conversion`, they are checked against its depths. `cdp` is for one that has no place.
    """
    wells, field = [*known], conversion.field if conversion else None
    sources: dict[str, Path] = {}
    for path in paths:
        try:
            for read in _read(path):
                old = named(wells, read.name)
                well = _placed(read, old, survey, field, cdp, path)
                velocity = field.surface(well.cdp)[1] if field else _WEATHERED
                whole = merged(old, well, velocity) if old else well
                wells = [*(each for each in wells if each is not old), whole]
                sources[whole.name] = sources.get(whole.name, path)
        except InputError as error:
            error.path = error.path or path
            raise
    for levels in replace(conversion, given_wells=wells).levels if conversion else ():
        if field and (path_of := sources.get(levels.well.name)):
            try:
                warn(path_of, check_well(levels, field))
            except InputError as error:
                error.path = path_of
                raise
    return tuple(sorted(wells, key=lambda well: (well.cdp, well.name)))


def _read(path: Path) -> list[Well]:
    if is_las(path):
        well, notes = read_sonic(path)
        wells = [well]
    else:
        wells, notes = read_well_table(path)
    warn(path, *notes)
    return wells


def _placed(
    well: Well,
    old: Well | None,
    survey: Survey,
    field: DepthField | None,
    cdp: int | None,
    path: Path,
) -> Well:
    """Its datum becomes an elevation where the line's is known, so that the line's may change."""
    if well.cdp is None and (old or (well.place is None and cdp is not None)):
        well = replace(well, cdp=old.cdp if old else cdp)
        warn(
            path,
            f"It does not say where well {well.name} is, so it is put at CDP {cdp}." * (not old),
        )
    well, note = placed(well, survey, field.spread if field else survey.index.longest or math.inf)
    warn(path, note)
    if field is None:
        return well
    level = field.surface(well.cdp)[0]
    if well.datum is None:
        return well if math.isnan(level) else replace(well, datum=level)
    if math.isnan(level) and (well.checkshots or well.tops) and well.datum:
        raise InputError(
            f"Well {well.name} is counted from a datum at {well.datum:g} m, and the elevation "
            "of the line's datum is not known.",
            "Count its depths and times from the line's datum, and leave out its own.",
        )
    if math.isnan(level) or abs(well.datum - level) > 0.5:
        where = (
            "is taken to be the line's"
            if math.isnan(level)
            else f"is moved to the line's, {level:.0f} m"
        )
        warn(path, f"Well {well.name}'s datum at {well.datum:g} m {where}.")
    return well
