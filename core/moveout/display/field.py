"""The velocity field, sampled coarsely enough to draw at once."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, PickSet, Survey, VelocityField, significant
from moveout.display.panel import Panel, panel_of
from moveout.display.settings import FieldKind

_COLUMNS, _ROWS = 300, 800


@dataclass(frozen=True, eq=False)
class FieldPanel:
    """Velocities in m/s, or differences in per cent, with the range for their colours."""

    kind: FieldKind
    panel: Panel
    low: float
    high: float
    impossible: bool = False


def field_panel(
    survey: Survey, picks: PickSet, guide: PickSet, seconds: float, cmps: int, kind: FieldKind
) -> FieldPanel:
    """A difference is that of `picks` from `guide`, which must not be empty then."""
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
    else:
        low, high = np.quantile(values[values > 0], [0.002, 0.998]).tolist()
        low, high = 0.98 * low, 1.02 * high
    spacing = float(np.diff(places).max(initial=survey.index.step))
    panel = panel_of(values, places.astype(float), time, spacing)
    return FieldPanel(kind, panel, low, high, kind == FieldKind.INTERVAL and not values.all())
