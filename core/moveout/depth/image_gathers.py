"""Common-image gathers in depth, by prestack Kirchhoff migration of each offset class."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, CmpIndex, Floats, Ints, Samples
from moveout.depth.kirchhoff import LEVELS, OVERSAMPLING, TABLE_CELLS, TAPER_RATE, filter_traces
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.slowness import medium_of
from moveout.depth.tomography.traveltimes import SLOWNESS, TAKEOFF, WEIGHT, fill_table
from moveout.preprocess import Flow
from moveout.runtime import Progress, kernel, run_chunks, silent, stage

_MAX_WIDTH = 8  # CMP spacings that one trace may stand for. Beyond, a gap is left open.
_SOURCES_PER_CHUNK = 4
_END_TAPER = 10  # CMPs at each end of the line, whose cut would image as a false event.


@dataclass(frozen=True, eq=False)
class ImageGather:
    """`samples[offset, depth]` under one CMP, at rising `offsets` (m).

    Each trace is zero outside its `live[offset]`: the first live sample, and one past the last.
    """

    cdp: int
    samples: Samples
    offsets: Floats
    depth: Axis
    live: Ints


def migrate_gathers(
    flow: Flow,
    cdps: Sequence[int],
    metres: float,
    model: DepthModel,
    depth: Axis,
    offsets: Floats,
    stretch_mute: float,
    aperture: float | None = None,
    progress: Progress = silent,
) -> list[ImageGather]:
    """The gathers at `cdps`, which lie at x = `metres` × their number, for classes at `offsets`.

        I(z) = Σ_traces Δx sqrt((Ts z² / rs⁴ + Tr z² / rr⁴) / 2π) D(Ts + Tr)

    Ts and Tr are the qP times from source and receiver, rs and rr their distances, and Δx the
    length of line that a trace stands for in its class. The rest is as in `kirchhoff.migrate`,
    which this is at zero offset. Samples stretched by over `stretch_mute` per cent are muted.
    """
    flow, index, time = flow.single, flow.survey.index, flow.survey.time
    x, places = index.cdps * np.float64(metres), np.array(cdps) * np.float64(metres)
    spacing, half = metres * index.step, float(offsets[-1] + np.diff(offsets)[-1]) / 2
    reach = max(min(aperture or depth.end, x[-1] - x[0]), 2 * spacing)
    cell = max(depth.end / LEVELS, (reach + half) / (4 * LEVELS))
    ends = x[0] - half, x[-1] + half
    tables = _tables(model, places, ends, reach + half, cell, depth, stage(progress, 0, 0.4))
    edges = (offsets[:-1] + offsets[1:]) / 2
    widths = _widths(index, x, edges, spacing)
    images = np.zeros((len(places), len(offsets), depth.size))
    rows = np.flatnonzero([np.abs(places - at).min() < reach for at in x])
    for done, row in enumerate(rows):
        progress(0.4 + 0.6 * done / len(rows))
        gather = flow.gather(int(index.cdps[row]))
        distances = np.abs(gather.offsets).astype(np.float64)
        kept = np.flatnonzero((gather.live[:, 1] > 0) & (distances <= 2 * half))
        traces, classes = (
            filter_traces(gather.samples[kept], time),
            edges.searchsorted(distances[kept]),
        )
        width = widths[row, classes]
        fade = np.sin(np.pi / 2 * min(min(row + 1, len(x) - row) / _END_TAPER, 1)) ** 2
        weights = fade * width / np.bincount(classes)[classes]
        for n in np.flatnonzero(np.abs(places - x[row]) < reach):
            dx, (first, table) = x[row] - places[n], tables[n]
            taper = min(TAPER_RATE * (1 - abs(dx) / reach), 1.0)
            _add_traces(
                traces, float(time.start), OVERSAMPLING / time.step, table, first, cell, dx,
                distances[kept] / 2, classes, taper * weights, width, float(depth.step), images[n],
            )  # fmt: skip
    found, samples = [], np.arange(depth.size)
    for cdp, image, (first, table) in zip(cdps, images, tables, strict=True):
        live = _live(table, first, cell, offsets, depth, time, stretch_mute)
        live[~image.any(axis=1)] = 0
        image[(samples < live[:, :1]) | (samples >= live[:, 1:])] = 0
        found.append(ImageGather(int(cdp), image.astype(np.float32), offsets, depth, live))
    return found


def _tables(
    model: DepthModel,
    places: Floats,
    ends: tuple[float, float],
    reach: float,
    cell: float,
    depth: Axis,
    progress: Progress,
) -> list[tuple[float, Samples]]:
    """For each place: the x of its first source from it (m), and `table[source, level, 3]` to it.

    Sources lie TABLE_CELLS cells apart, within `reach` of the place and within the `ends`. The
    last axis is that of `fill_table`.
    """
    medium, step, levels = medium_of(model), TABLE_CELLS * cell, math.ceil(depth.end / cell) + 2
    firsts = np.floor(np.maximum(places - reach, ends[0]) / step).astype(int) - 1
    stops = np.ceil(np.minimum(places + reach, ends[1]) / step).astype(int) + 2
    sources = np.unique(np.concatenate([*map(np.arange, firsts, stops)]))
    tables = [np.zeros((count, levels, 3), np.float32) for count in stops - firsts]
    middle = math.ceil((reach + 2 * step) / cell) + 2

    def work(part: slice) -> None:
        fan = np.empty((2 * middle + 1, levels, 3), np.float32)
        for source in sources[part]:
            fill_table(medium, source * step, cell, fan)
            for n in np.flatnonzero((firsts <= source) & (source < stops)):
                column, frac = divmod((places[n] - source * step) / cell + middle, 1)
                left, right = fan[int(column)], fan[int(column) + 1]
                tables[n][source - firsts[n]] = left + frac * (right - left)

    run_chunks(work, len(sources), _SOURCES_PER_CHUNK, progress)
    return [*zip((firsts * step - places).tolist(), tables, strict=True)]


def _widths(index: CmpIndex, x: Floats, edges: Floats, spacing: float) -> Floats:
    """[CMP, class]: half the distance (m) between the CMPs to either side that have that class."""
    widths = np.full((len(x), len(edges) + 1), spacing)
    held = np.zeros(widths.shape, bool)
    held[np.repeat(np.arange(len(x)), index.folds), edges.searchsorted(np.abs(index.offsets))] = 1
    for column, rows in zip(widths.T, held.T, strict=True):
        if rows.sum() > 1:
            column[rows] = np.gradient(x[rows]).clip(max=_MAX_WIDTH * spacing)
    return widths


def _live(
    table: Samples, first: float, cell: float, offsets: Floats, depth: Axis, time: Axis, mute: float
) -> Ints:
    """[offset, 2]: where a level reflector is recorded, and is not too far stretched.

    Its stretch is ∂t/∂z at zero offset, over that at the offset.
    """
    sources = first + TABLE_CELLS * cell * np.arange(len(table))
    halves, z = np.append(0, offsets) / 2, cell * np.arange(table.shape[1])
    sides = np.array([-halves, halves])
    slowness, weight = (
        np.stack([np.interp(sides, sources, level) for level in table[..., c].T], axis=-1)
        for c in (SLOWNESS, WEIGHT)
    )
    times = (slowness * np.hypot(halves[:, None], z)).sum(axis=0)
    rates = np.gradient(times, axis=1)
    spare = np.where(weight.all(axis=0), rates * (1 + mute / 100) - rates[0], -rates[0].max())
    live = np.zeros((len(offsets), 2), np.int64)
    for row in range(len(offsets)):
        margin, arrival = (np.interp(depth.values, z, each[row + 1]) for each in (spare, times))
        good = np.flatnonzero((margin > 0) & (arrival >= time.start) & (arrival <= time.end))
        if len(good):
            live[row] = good[0], good[-1] + 1
    return live


@kernel
def _add_traces(
    traces: Floats, start: float, rate: float, table: Samples, first: float, cell: float,
    dx: float, halves: Floats, classes: Ints, weights: Floats, widths: Floats, dz: float,
    image: Floats,
) -> None:  # fmt: skip
    """Add filtered traces (`rate` samples a second), whose midpoint is `dx` (m) from the gather."""
    columns = np.empty((2, table.shape[1], 3))
    for n, trace in enumerate(traces):
        for side in range(2):
            place = (dx + (2 * side - 1) * halves[n] - first) / (TABLE_CELLS * cell)
            left = min(max(int(place), 0), len(table) - 2)
            for level in range(table.shape[1]):
                for c in range(3):
                    near = table[left, level, c]
                    columns[side, level, c] = near + (place - left) * (
                        table[left + 1, level, c] - near
                    )
        for k in range(1, image.shape[1]):
            z = k * dz
            level = int(z / cell)
            u, weight = z / cell - level, weights[n]
            time = bend = slope = steep = 0.0
            for side in range(2):
                above, below = columns[side, level], columns[side, level + 1]
                weight *= above[WEIGHT] * (1 - u) + below[WEIGHT] * u
                slowness = above[SLOWNESS] * (1 - u) + below[SLOWNESS] * u
                away = dx + (2 * side - 1) * halves[n]
                r = math.sqrt(away * away + z * z)
                time += slowness * r
                bend += slowness * z * z / (r * max(r, widths[n]) ** 2)
                slope += math.copysign(above[TAKEOFF], away)
                steep += slowness * z / r
            if weight <= 0:
                continue
            # As wide as the time step to the next trace, or half that to the next depth.
            half = int(max(abs(slope) * widths[n], steep * dz / 2) * rate) + 1
            at = (time - start) * rate - 1
            i = math.floor(at)
            if half <= i < len(trace) - half - 1:
                early = trace[i - half] - 2 * trace[i] + trace[i + half]
                late = trace[i + 1 - half] - 2 * trace[i + 1] + trace[i + 1 + half]
                weight *= math.sqrt(bend / (2 * math.pi)) / (half * half)
                image[classes[n], k] += weight * (early + (at - i) * (late - early))
