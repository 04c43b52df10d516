"""Where each trace was shot and recorded: by its headers, or by the form of a regular spread."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Positions, Survey, scalar_factor
from moveout.errors import AmbiguousFileError
from moveout.geometry.records import Records
from moveout.settings import LengthUnit
from moveout.settings.geometry import LineGeometry, Spread

ENDS = "source", "receiver"


@dataclass(frozen=True, eq=False)
class Places:
    """[source or receiver, row of the Records], in m. `ends` are x + iy, and NaN if not known.

    `stations` are NaN, and elevations and depths zero, where there are none. `unit` is that in
    which the lengths were given, or None if metres had to be assumed.
    """

    ends: Positions
    elevations: Floats
    depths: Floats
    stations: Floats
    unit: LengthUnit | None
    warnings: tuple[str, ...] = ()

    @property
    def has_spread(self) -> bool:
        """Whether the receivers stand at more than one offset, as they do not in blank headers."""
        known = np.isfinite(self.ends).all(axis=0)
        return len(np.unique((self.ends[1] - self.ends[0])[known].round(6))) > 1


def stated_places(survey: Survey, records: Records, as_written: bool = False) -> Places:
    """`as_written` takes coordinates that contradict the offsets too, as station numbers do."""

    def column(name: str, blank: float = 0) -> Floats:
        values = survey.columns.get(name)
        return np.full(len(traces), blank, float) if values is None else values[traces] * 1.0

    traces = records.traces
    ends = np.array([column(f"{end}x") + 1j * column(f"{end}y") for end in "sg"])
    ends *= scalar_factor(column("scalco")) * as_written
    if survey.coordinates and not as_written:
        ends = np.array([survey.coordinates.sources[traces], survey.coordinates.receivers[traces]])
    scale = scalar_factor(column("scalel")) * survey.metres
    stations = np.array([column(f"{end}_station", np.nan) for end in ENDS])
    stations[0] = np.where(np.isnan(stations[0]) & (column("ep") != 0), column("ep"), stations[0])
    elevations = np.array([column("selev"), column("gelev")]) * scale
    return Places(ends * survey.metres, elevations, column("sdepth") * scale, stations, survey.unit)


def spread_places(records: Records, form: LineGeometry, unit: LengthUnit | None) -> Places:
    """Shot point n is at s0 + n Δs, and channel k, counted from 0, is at

    fixed: r0 + k Δr,  rolling: that plus how far the spread has rolled,  towed: behind the source
    by the near offset + k Δr.
    """
    point, step = records.shots // form.shots_per_point, form.receiver_interval or 0.0
    if form.source_interval is None and point.any():
        cause = f"There are {len(records):,} shots, and the source interval is not given."
        raise AmbiguousFileError(cause, "Give it with --source-interval.", option="source_interval")
    move, channel = form.source_interval or 0.0, records.channel_places
    sources = form.first_source + point * move
    if form.spread == Spread.TOWED:
        behind = abs(step) * (
            channel
            if step > 0
            else np.ptp(records.channel_ranges) // records.channel_step - channel
        )
        receivers = sources - np.copysign((form.near_offset or 0) + behind, move or 1)
    else:
        receivers = form.first_receiver + channel * step
    if form.spread == Spread.ROLLING:
        past = (receivers - form.first_source) * np.sign(step) > -1e-6
        receivers += np.copysign(form.gap, step) * past * (not past.all())
        receivers += (point - point % form.roll_every) * move
    zeros = np.zeros((2, len(point)))
    ends = np.array([sources, receivers], np.complex128).round(6)
    return Places(ends, zeros, zeros[0], zeros + np.nan, unit or LengthUnit.METRES)
