"""The velocity field, sampled coarsely enough to draw at once: whole, and under one CMP."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, PickSet, Row, Survey, VelocityField, significant
from moveout.display.panel import Panel, panel_of
from moveout.display.settings import FieldKind
from moveout.velocity.multiples import multiple_velocities

_COLUMNS, _ROWS = 300, 800
_BOUNCES = 1, 2


@dataclass(frozen=True, eq=False)
class FieldPanel:
    """Velocities in m/s, or errors or differences in per cent, with the range for their colours."""

    kind: FieldKind
    panel: Panel
    low: float
    high: float
    impossible: bool = False


@dataclass(frozen=True, eq=False)
class FieldCurves:
    """An inverted field under one CMP, in m/s at `times` (s). NaN is where a curve is not.

    `multiples` are the stacking velocities that the sea floor's first bounces would have.
    """

    times: Floats
    rms: Floats
    sigma_rms: Floats
    interval: Floats
    sigma_interval: Floats
    rival: Floats
    multiples: list[Floats]

    @classmethod
    def at(cls, picks: PickSet, cdp: int) -> "FieldCurves":
        field, floor = picks.field, picks.field.sea_floor(cdp)
        times = np.linspace(0, field.knots[-1], 2 * len(field.knots) - 1)
        times = np.union1d(times, picks[cdp].manual.times)
        rms, interval = picks.velocity_at(cdp, times), field.interval(cdp, times)
        return cls(
            times,
            rms,
            rms * field.row(Row.SIGMA_RMS, cdp, times),
            interval,
            interval * field.row(Row.SIGMA_INTERVAL, cdp, times),
            np.interp(times, field.knots, field.nearest(cdp).values[Row.RIVAL]),
            [multiple_velocities(times, rms, floor, count) for count in _BOUNCES if floor],
        )


def field_panel(
    survey: Survey, picks: PickSet, guide: PickSet, seconds: float, cmps: int, kind: FieldKind
) -> FieldPanel:
    """A difference is that of `picks` from `guide`, which must not be empty then.

    An error is that of RMS velocity, for `picks` that have a field.
    """
    cdps, stride = survey.cdps, survey.time.size // _ROWS + 1
    time = Axis(
        survey.time.start, survey.time.step * stride, -(-(survey.time.size - 1) // stride) + 1
    )
    inside = [cdp for cdp in picks.cdps if cdps[0] < cdp < cdps[-1]]
    places = np.unique([*np.linspace(cdps[0], cdps[-1], _COLUMNS).round(), *inside]).astype(
        np.int64
    )
    field = VelocityField(picks, time, seconds, cmps * survey.index.step)
    values = (
        field.interval_section(places) if kind == FieldKind.INTERVAL else field.rms_section(places)
    )
    if kind == FieldKind.DIFFERENCE:
        other = VelocityField(guide, time, seconds, cmps * survey.index.step).rms_section(places)
        values = 100 * (values / other - 1)
        high = max(significant(np.abs(values).max()), 0.5)
        low = -high
    elif kind == FieldKind.ERROR:
        errors = [picks.field.row(Row.SIGMA_RMS, cdp, time.values) for cdp in places.tolist()]
        values = 100 * np.array(errors, np.float32)
        low, high = 0.0, significant(float(np.quantile(values, 0.9)), 1)
    else:
        low, high = np.quantile(values[values > 0], [0.002, 0.998]).tolist()
        low, high = 0.98 * low, 1.02 * high
    spacing = float(np.diff(places).max(initial=survey.index.step))
    panel = panel_of(values, places.astype(float), time, spacing)
    return FieldPanel(kind, panel, low, high, kind == FieldKind.INTERVAL and not values.all())
