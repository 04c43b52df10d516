"""A line's depths with their realisations: from its velocities, to a folder, and back."""

from dataclasses import astuple, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Axis, Datum, Floats, InvertedField, Row, Samples, Survey, VelocityField
from moveout.data.inverted_field import DRAWS
from moveout.depth.horizons.depth_field import DepthField, assumed_draws
from moveout.errors import InputError
from moveout.geometry.surface import Topography, marine_sign, topography_of
from moveout.io.manifest import read_manifest, write_manifest
from moveout.io.output import whole_file
from moveout.io.seismic.output_headers import stated_datum
from moveout.preprocess import Statics
from moveout.runtime import scipy, silent, warn
from moveout.settings import ReadOptions
from moveout.spectra.defaults import PERIODS_PER_WINDOW
from moveout.statics.datum import floating_elevations, moved_depth, moved_rms, moved_values
from moveout.workflows.line import Line
from moveout.workflows.opening import read_section
from moveout.workflows.pick import residual_statics

FIELD_FILES = _ARRAYS, _MANIFEST = "realisations.npz", "realisations.json"
_COLUMNS, _ROWS = 200, 400  # Beside the CMPs that velocities are interpolated between.
_REPLACEMENT_ERROR = 0.12  # Of the replacement velocity, and so of the shift to a flat datum.
_ASIDE = 3  # The next CMP counts as so many samples away.
_CDPS_A_SPREAD = 100  # Where the CMP spacing is not known.


def relative_errors(
    field: InvertedField, row: Row, cdps: Floats, time: Axis, datum: Datum
) -> Samples:
    """[CMP, time], on that datum, which has a shift for each of the `cdps` if it is flat."""
    errors = np.empty((len(cdps), time.size), np.float32)
    for trace, cdp in zip(errors, cdps.tolist(), strict=True):
        trace[:] = field.row(row, cdp, time.values)
    errors = moved_values(errors, datum.shifts, time, None)
    if datum.shifts is not None and row != Row.SIGMA_INTERVAL:
        times = time.values.clip(time.step)
        errors[:] = np.hypot(errors, _REPLACEMENT_ERROR * datum.shifts[:, None] / (2 * times))
    return errors


def depth_field(line: Line, migrated: bool = False) -> DepthField:
    """By the stacking velocities or the migration's, on the datum of the line's outputs."""
    survey, state = line.survey, line.state
    picks = state.migration_picks if migrated else line.picks
    even = np.linspace(0, len(survey.cdps) - 1, _COLUMNS).astype(np.int64)
    rows = np.union1d(even, np.searchsorted(survey.cdps, picks.anchors.cdps).clip(max=even[-1]))
    cdps, whole = survey.cdps[rows], line.datum
    known = {name: getattr(whole, name) for name in ("elevations", "shifts")}
    datum = replace(whole, **{name: v[rows] for name, v in known.items() if v is not None})
    end = max(survey.time.end, survey.time.step)
    count = min(round(end / survey.time.step), _ROWS)
    time, smooth = Axis(0.0, end / count, count + 1), state.stacking
    smoothing = () if migrated else (smooth.smooth_seconds, smooth.smooth_cmps * survey.index.step)
    velocities = VelocityField(picks, time, *smoothing)
    depth = moved_depth(velocities.depth_section(cdps), datum, time)
    spread, places, field = survey.index.longest or 1.0, cdps.astype(np.float64), picks.field
    metres = (survey.cdp_spacing or spread / _CDPS_A_SPREAD) / survey.index.step
    statics = state.preprocessing.running(Statics)
    sigma = sigma_rms = np.zeros_like(depth)
    floors, draws = np.zeros(len(cdps)), (places[:1], np.zeros(1), np.ones((1, 1, DRAWS), "f4"))
    if picks.is_inverted:
        sigma = np.abs(depth) * relative_errors(field, Row.SIGMA_DEPTH, places, time, datum)
        sigma_rms = relative_errors(field, Row.SIGMA_RMS, places, time, datum)
        for n, floor in enumerate(map(field.sea_floor, places)):
            floors[n] = floor and np.interp(floor, time.values, depth[n])
        if all(field[cdp].draw_data for cdp in field.cdps):
            drawn = np.array([field[cdp].draws for cdp in field.cdps], np.float32)
            draws = np.array(field.cdps, np.float64), field.knots, drawn
        else:
            draws = assumed_draws(places, time, spread / metres)
    return DepthField(
        places, time, depth, sigma, moved_rms(velocities.rms_section(cdps), datum, time), sigma_rms,
        *draws, _elevations(survey, whole, bool(floors.any()))[rows], floors,
        metres, spread, state.scan.window / PERIODS_PER_WINDOW, datum.text,
        statics.replacement_velocity if statics and whole.elevations is not None else 0.0,
        residual_statics(line), migrated,
    )  # fmt: skip


def _elevations(survey: Survey, datum: Datum, under_water: bool) -> Floats:
    """Those of time zero at each CMP, in m, or NaN. With no statics, it is at the ground."""
    if datum.elevations is not None:
        return datum.elevations
    if datum.text == Datum.text and isinstance(ground := topography_of(survey), Topography):
        return floating_elevations(survey, ground)
    return np.full(len(survey.cdps), 0 if under_water or marine_sign(survey) else np.nan, float)


def write_depth_field(folder: Path, field: DepthField, beside: list[str]) -> None:
    """It is read back only while the sections `beside` it are as they were written."""
    values: dict[str, Any] = {each.name: getattr(field, each.name) for each in fields(field)}
    arrays = {name: v for name, v in values.items() if isinstance(v, np.ndarray)}
    with whole_file(folder / _ARRAYS) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)  # type: ignore[arg-type]
    facts = {name: v for name, v in values.items() if name not in arrays}
    write_manifest(folder / _MANIFEST, facts | {"time": astuple(field.time)}, [_ARRAYS, *beside])


def read_depth_field(folder: Path, period: float) -> DepthField:
    """From what `velocity` or `image` wrote. `period` (s) serves if that has no realisations."""
    if facts := read_manifest(folder / _MANIFEST):
        with np.load(folder / _ARRAYS) as arrays:
            known = {
                each.name: facts[each.name] for each in fields(DepthField) if each.name in facts
            }
            known["time"] = Axis(*facts["time"])
            return DepthField(**known, **arrays)
    for names in ("depth", "sigma_depth"), ("velocity", "sigma_v"):
        if all((folder / f"{name}.sgy").is_file() for name in names):
            break
    else:
        raise InputError(
            "This folder has no velocities." if folder.is_dir() else "There is no such folder.",
            "Give one that 'moveout velocity' or 'moveout image' wrote.",
            folder,
        )
    first, sigma = (read_section(folder / f"{name}.sgy", ReadOptions(), silent) for name in names)
    survey, values, migrated = first.survey, first.samples, "velocity" in names
    if values.shape != sigma.samples.shape or survey.time.size < 2 or not sigma.samples.any():
        raise InputError(
            f"{names[1]}.sgy does not go with {names[0]}.sgy.", "Write it again.", folder
        )
    advice = " 'moveout image --realisations' writes them." * migrated
    warn(
        folder,
        f"It has no realisations of its depths, so how their errors vary is assumed.{advice}",
    )
    shares, times = sigma.samples / np.abs(values).clip(1e-3), survey.time.values.clip(0)
    if not migrated:  # Mean velocity stands in for RMS velocity.
        mean = np.asarray(2 * values / times.clip(survey.time.step), np.float32).clip(1)
        return _assumed(survey, values, mean, shares, period)
    # The map is blank between reflectors, where the nearest one's error holds.
    nearest = scipy.ndimage.distance_transform_edt(shares == 0, (_ASIDE, 1), False, True)
    steps = np.sqrt((np.diff(values**2 * times, prepend=0) * np.diff(times, prepend=0)).clip(0))
    depth = np.cumsum(steps / 2, axis=1, dtype=np.float32)
    return replace(_assumed(survey, depth, values, shares[*nearest], period), migrated=True)


def _assumed(
    survey: Survey, depth: Samples, rms: Samples, shares: Samples, period: float
) -> DepthField:
    """With errors of these `shares`. Offsets are taken to reach half the greatest depth."""
    cdps, time, spread = survey.cdps.astype(np.float64), survey.time, float(depth.max()) / 2
    metres = (survey.cdp_spacing or spread / _CDPS_A_SPREAD) / survey.index.step
    datum = stated_datum(survey)
    return DepthField(
        cdps, time, depth, shares * np.abs(depth), rms, shares,
        *assumed_draws(cdps, time, spread / metres),
        0 * cdps + (datum.flat.elevation if datum.flat else np.nan), 0 * cdps,
        metres, spread, period, datum.text,
    )  # fmt: skip
