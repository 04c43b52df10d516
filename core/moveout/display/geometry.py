"""A line's geometry, made ready to draw: its map, its stacking chart and its shots."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask, Positions, Survey, per_survey
from moveout.display.panel import Panel, panel_of
from moveout.display.raster import Pixels, Viewport
from moveout.geometry.centre_line import CentreLine
from moveout.geometry.line_bins import centre_line, cmp_centres
from moveout.geometry.mending import shots_of
from moveout.geometry.shots import PlacedShots, placed_shots
from moveout.settings import LengthUnit

NO_PLACES = "Nothing says where its sources and receivers were."
_OFFSET_CLASSES, _LONGEST_NUMBER = 60, 10_000
_QUIET = 1e-3  # Of the shot's usual peak. A dead trace is not scaled up to look alive.


@dataclass(frozen=True, eq=False)
class LinePlan:
    """Places are x + iy in m. Sources are by shot, and `cmps` by CMP.

    The last five have a value for each trace, in order of shot and channel: its shot, its midpoint,
    its receiver's distance along the line, its CDP, and whether it is in use.
    """

    placed: PlacedShots
    line: CentreLine
    sources: Positions
    source_distances: Floats
    source_elevations: Floats
    receivers: Positions
    receiver_elevations: Floats
    cmps: Positions
    cdps: Ints
    folds: Ints
    shots: Ints
    midpoints: Positions
    distances: Floats
    trace_cdps: Ints
    used: Mask

    @property
    def elevations(self) -> Floats:
        return np.concatenate([self.source_elevations, self.receiver_elevations])

    def receivers_of(self, shot: int) -> Positions:
        ends = self.placed.places.ends[1, self.placed.records.rows(shot)]
        return np.asarray(ends[np.isfinite(ends)])


@per_survey
def line_plan(survey: Survey) -> LinePlan | str:
    """Or else why there is none."""
    if not (placed := placed_shots(survey)):
        return NO_PLACES
    records, places, shots = placed.records, placed.places, shots_of(survey)
    known, heads = np.isfinite(places.ends.sum(axis=0)), records.starts[:-1]
    traces, (stations, first) = records.traces[known], np.unique(places.ends[1, known], True)
    used, cdps = survey.index.has(traces), np.zeros(len(traces), np.int64)
    cdps[used] = survey.index.place_of(traces[used])[0]
    rows = [next(iter(n + np.flatnonzero(known[records.rows(s)])), n) for s, n in enumerate(heads)]
    return LinePlan(
        placed,
        centre_line(survey),
        np.where(known[rows], places.ends[0, rows], stations[0]),
        np.array([shot.source.real for shot in shots]),
        places.elevations[0, rows],
        stations,
        places.elevations[1, known][first],
        cmp_centres(survey),
        survey.cdps,
        survey.index.folds,
        records.shots[known],
        places.ends[:, known].mean(axis=0),
        np.concatenate([shot.receivers.real for shot in shots]),
        cdps,
        used,
    )


def shot_panel(survey: Survey, number: int) -> Panel | None:
    """As recorded but for its mends, against offset, with each trace scaled to its own peak."""
    if not (placed := placed_shots(survey)) or not len((shot := shots_of(survey)[number]).traces):
        return None
    order = np.argsort(shot.offsets, kind="stable")
    samples = np.nan_to_num(placed.read(shot.traces[order]), posinf=0, neginf=0)
    peaks = np.abs(samples).max(axis=1, keepdims=True)
    samples /= np.maximum(peaks, _QUIET * np.median(peaks)).clip(1e-30)
    steps = np.diff(shot.offsets[order])
    spacing = float(np.median(steps[steps > 0])) if steps.any() else 1.0
    return panel_of(samples, shot.offsets[order], survey.time, spacing)


def break_delays(survey: Survey, breaks: Mapping[int, Floats]) -> Floats:
    """For each trace of the plan: its first break less the line's median at that offset, in s."""
    shots = shots_of(survey)
    times = np.concatenate([breaks.get(s.number, np.full(len(s.traces), np.nan)) for s in shots])
    distances = np.abs(np.concatenate([shot.offsets for shot in shots]))
    if not (picked := np.flatnonzero(np.isfinite(times))).size:
        return times
    picked = picked[np.argsort(distances[picked])]
    classes = np.array_split(picked, min(_OFFSET_CLASSES, len(picked)))
    usual = np.array([(np.median(distances[rows]), np.median(times[rows])) for rows in classes])
    return np.asarray(times - np.interp(distances, *usual.T))


def scatter(places: Positions, colours: Pixels, view: Viewport, size: tuple[int, int]) -> Pixels:
    """A rectangle of `size` pixels, across and down, at each x + iy. The rest is clear."""
    pixels = np.zeros((view.height, view.width), np.uint32)
    x = (places.real - view.left) * view.width / (view.right - view.left) - (size[0] - 1) / 2
    y = (places.imag - view.top) * view.height / (view.bottom - view.top) - (size[1] - 1) / 2
    seen = (x > -size[0]) & (x < view.width) & (y > -size[1]) & (y < view.height)
    columns, rows = np.floor(x[seen]).astype(np.int64), np.floor(y[seen]).astype(np.int64)
    colours = np.broadcast_to(colours, len(places))[seen]
    for across, down in np.ndindex(size):
        at = (rows + down).clip(0, view.height - 1), (columns + across).clip(0, view.width - 1)
        pixels[at] = colours
    return pixels


def map_origin(plan: LinePlan, unit: LengthUnit) -> tuple[complex, tuple[str, str]]:
    """Where to count from, in m, so that the axes have short numbers, and their titles."""
    places = np.append(plan.sources, plan.receivers) / unit.metres
    step = 10.0 ** np.ceil(np.log10(max(np.ptp(places.real), np.ptp(places.imag), 10)))
    x, y = (
        step * (part.min() // step) * (np.abs(part).max() >= _LONGEST_NUMBER)
        for part in (places.real, places.imag)
    )
    titles = [
        f"{name} − {at:,.0f} ({unit})" if at else f"{name} ({unit})"
        for name, at in zip("xy", (x, y), strict=True)
    ]
    return complex(x, y) * unit.metres, (
        titles[0].replace("− -", "+ "),
        titles[1].replace("− -", "+ "),
    )
