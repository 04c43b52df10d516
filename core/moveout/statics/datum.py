"""Move results between the floating datum, on which all is computed, and a flat one.

With τ the two-way time from the floating datum down to the flat one, v_r the replacement velocity,
and primes for the floating datum:

    t0' = t0 + τ        v'² t0' = v² t0 + v_r² τ
"""

from collections.abc import Sequence

import numpy as np

from moveout.data import Axis, Datum, FlatDatum, Floats, Horizon, PickSet, Samples, Survey
from moveout.errors import InputError
from moveout.geometry.stations import stations_of
from moveout.geometry.surface import Topography, topography_of
from moveout.preprocess import Flow, Statics
from moveout.preprocess.statics import FieldStatics, shifted
from moveout.runtime import scipy

_FLOATING = "floating (the surface, smoothed over a spread)"
_MAX_CHANGE = 2  # A pick whose velocity would change by more lies too near the datum to move.


def datum_of(flow: Flow) -> Datum:
    """That of the outputs. Refuses a flat datum that the line cannot be moved to."""
    survey = flow.survey
    statics = flow.preprocessing.running(Statics)
    flat = flow.preprocessing.datum
    ground = topography_of(survey)
    floats = statics is not None and (
        statics.origin == FieldStatics.ELEVATIONS or statics.floating or statics.has_datum
    )
    if flat is not None:
        if isinstance(ground, str):
            raise no_datum(ground, survey)
        if statics is None or not (floats or ground.applied):
            cause = "A flat datum needs statics to the floating datum, and there are none."
            raise InputError(cause, "Take them from the elevations, or leave out the datum.")
        datum = flat_datum(survey, FlatDatum(flat, statics.replacement_velocity))
        if (
            np.abs(datum.shifts if datum.shifts is not None else 0).max()
            > survey.time.size * survey.time.step / 2
        ):
            raise InputError(
                f"A datum at {flat:g} m would move half of each trace off its time axis.",
                f"Give one in metres near the surface, which is at {ground.surface.mean():.1f} m.",
            )
        return datum
    if isinstance(ground, Topography) and (floats or ground.applied):
        return Datum(
            Datum.text if ground.applied else _FLOATING, floating_elevations(survey, ground)
        )
    if floats:
        return Datum(_FLOATING)
    if statics and statics.origin != FieldStatics.NONE:
        return Datum("that of the statics in the input's headers")
    if statics and statics.table.column("elevation").any():
        return Datum("that of the table of statics")
    return Datum()


def no_datum(why: str, survey: Survey) -> InputError:
    remedy = "Leave out the datum, or mend the headers."
    return InputError(f"The line cannot be moved to a datum: {why}.", remedy, survey.path)


def flat_datum(survey: Survey, flat: FlatDatum) -> Datum:
    if isinstance(ground := topography_of(survey), str):
        raise no_datum(ground, survey)
    shifts = 2 * (floating_elevations(survey, ground) - flat.elevation) / flat.velocity
    return Datum(str(flat), np.full(len(shifts), flat.elevation), flat, shifts)


def moved_traces(samples: Samples, shifts: Floats | None, time: Axis) -> Samples:
    """Seismic `samples[row, time]`, earlier by each row's shift."""
    if shifts is None:
        return samples
    recorded = samples != 0
    live = np.c_[recorded.argmax(axis=1), time.size - recorded[:, ::-1].argmax(axis=1)]
    return shifted(samples, live, shifts / time.step)[0]


def moved_values(
    values: Samples, shifts: Floats | None, time: Axis, outside: float | None = 0
) -> Samples:
    """The same for a map, from the nearest sample. With None, its ends hold beyond them."""
    if shifts is None:
        return values
    places = np.arange(time.size) + np.rint(shifts / time.step).astype(np.int64)[:, None]
    moved = np.take_along_axis(values, places.clip(0, time.size - 1), axis=1)
    if outside is not None:
        moved[(places < 0) | (places >= time.size)] = outside
    return moved


def moved_rms(velocity: Samples, datum: Datum, time: Axis) -> Samples:
    """[CMP, time]. Within τ of a lower datum the equation is unsteady, so the value at τ holds."""
    if datum.flat is None or datum.shifts is None:
        return velocity
    times, filling, moved = time.values, datum.flat.velocity**2, np.empty_like(velocity)
    for row, before, shift in zip(moved, velocity, datum.shifts.tolist(), strict=True):
        t0 = times.clip(max(shift, time.step))
        earlier = t0 + shift
        squared = np.where(earlier > 0, np.interp(earlier, times, before) ** 2, filling)
        row[:] = np.sqrt(
            ((squared * earlier - filling * shift) / t0).clip(squared / _MAX_CHANGE**2)
        )
    return moved


def moved_interval(velocity: Samples, datum: Datum, time: Axis) -> Samples:
    """[CMP, time]. Above the floating datum it is the replacement velocity."""
    if datum.flat is None or datum.shifts is None:
        return velocity
    moved = moved_values(velocity, datum.shifts, time, None)
    moved[time.values + datum.shifts[:, None] < 0] = datum.flat.velocity
    return moved


def moved_depth(depth: Samples, datum: Datum, time: Axis) -> Samples:
    """[CMP, time]. Above the floating datum, depth grows at the replacement velocity."""
    if datum.flat is None or datum.shifts is None:
        return depth
    times, speed, moved = time.values, datum.flat.velocity / 2, np.empty_like(depth)
    for row, before, shift in zip(moved, depth, datum.shifts.tolist(), strict=True):
        earlier = times + shift
        beyond = (earlier - time.end).clip(0) * np.diff(before[-2:]).sum() / time.step
        row[:] = (
            np.interp(earlier, times, before) + beyond + speed * (earlier.clip(None, 0) - shift)
        )
    return moved


def moved_spectrum(
    coherence: Samples, time: Axis, velocity: Axis, shift: float, filling: float
) -> Samples:
    """[time, velocity], where `filling` is the replacement velocity."""
    t0 = time.values[:, None]
    earlier = (t0 + shift).clip(1e-9)
    before = np.sqrt(((velocity.values**2 * t0 + filling**2 * shift) / earlier).clip(0))
    places = np.broadcast_arrays(
        (t0 + shift - time.start) / time.step, (before - velocity.start) / velocity.step
    )
    return np.asarray(scipy.ndimage.map_coordinates(coherence, places, order=1))


def moved_picks(
    picks: PickSet, datum: Datum, survey: Survey, sigmas: Sequence[float] = (), back: bool = False
) -> tuple[PickSet, list[float]]:
    """With their standard errors, to the flat datum or `back`. Those that end above it are lost."""
    if datum.flat is None or datum.shifts is None:
        return picks, [*sigmas]
    rows, errors, given = [], [], iter(sigmas)
    for cdp, time, velocity, *rest in picks.to_plain():
        shift = float(np.interp(cdp, survey.cdps, datum.shifts)) * (-1 if back else 1)
        t0, sigma = time - shift, next(given, None)
        ratio = (time - shift * (datum.flat.velocity / velocity) ** 2) / t0 if t0 > 0 else 0
        if _MAX_CHANGE**-2 < ratio < _MAX_CHANGE**2:
            rows.append((cdp, t0, velocity * ratio**0.5, *rest))
            errors += [] if sigma is None else [sigma * time / t0 / ratio**0.5]
    return PickSet.from_plain(rows), errors


def moved_horizon(horizon: Horizon, datum: Datum, survey: Survey, back: bool = False) -> Horizon:
    """To the flat datum, or `back`. What ends above time zero is lost."""
    if datum.shifts is None:
        return horizon
    times = horizon.times - np.interp(horizon.cdps, survey.cdps, datum.shifts) * (-1 if back else 1)
    return horizon.through(horizon.cdps, np.where(times < 0, np.nan, times))


def floating_elevations(survey: Survey, ground: Topography) -> Floats:
    """The floating datum's, at each CMP."""
    stations = stations_of(survey)
    assert stations
    return ground.floating_at(survey.index.mean_by_cmp(stations.midpoints))
