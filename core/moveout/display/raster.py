"""Draw a panel at the size of the screen, so that the cost follows pixels and not samples."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from moveout.data import Axis, Floats, Ints, Samples
from moveout.display.panel import Panel
from moveout.runtime import kernel, substitute_for

Pixels = NDArray[np.uint32]

_TRACES_AT_ONCE = 48  # Of which the nearest cache holds a line each.
_MAX_GAP = 2.5  # Trace spacings. A wider gap is left blank, so that missing data shows.
_MIN_PITCH = 4.0  # Pen widths between wiggles. Closer ones would merge.
_THINNING = 0.75  # One trace is kept in this much of a pitch. At 1, jitter would drop some.
_MAX_EXCURSION = 2.0  # Pitches at which a wiggle is clipped, so that it hides few others.
_LINE_WIDTH = 0.7  # Of the pen's. Thinner than other lines, so that the filled peaks stand out.
_LINE_ALPHA, _MUTED_ALPHA = 0.8, 0.25  # A muted stretch is faint, so that it reads as no data.


@dataclass(frozen=True)
class Viewport:
    """The positions and times at the edges of `width` by `height` pixels."""

    left: float
    right: float
    top: float
    bottom: float
    width: int
    height: int


def density(panel: Panel, view: Viewport, low: float, high: float, colours: Pixels) -> Pixels:
    """A variable-density image pixels[y, x], with `colours` spanning amplitudes `low` to `high`.

    It is linear between traces. Gaps take the colour of zero.
    """
    positions, count = panel.positions, len(panel.positions)
    edges = np.linspace(view.left, view.right, view.width + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    before = np.clip(np.searchsorted(positions, centres) - 1, 0, max(count - 2, 0))
    after = np.minimum(before + 1, count - 1)
    behind, ahead = centres - positions[before], positions[after] - centres
    gap = positions[after] - positions[before]
    joined = (behind >= 0) & (ahead >= 0) & (gap > 0) & (gap <= _MAX_GAP * panel.spacing)
    frac = np.where(joined, behind / np.where(joined, gap, 1), np.abs(ahead) < np.abs(behind))
    shown = joined | (np.minimum(np.abs(behind), np.abs(ahead)) <= panel.spacing / 2)
    if after[-1] - before[0] > view.width:  # With a trace for each pixel, one is enough.
        before = after = np.where(frac < 0.5, before, after)
    used, places = np.unique(np.concatenate([before, after]), return_inverse=True)
    rows = _resampled(panel, used, view, 1 / (high - low))
    weights = (np.array([1 - frac, frac]) * shown).astype(np.float32)
    pixels = np.empty((view.height, view.width), np.uint32)
    before, after = places.reshape(2, -1)
    _draw_density(rows, before, after, weights, -low / (high - low), colours, pixels)
    return pixels


def wiggle(panel: Panel, view: Viewport, clip: float, pen: float, colours: Pixels) -> Pixels:
    """Wiggles with filled peaks, from a table that runs from background to foreground.

    An amplitude of `clip` reaches the next trace. Traces are left out where they would crowd.
    """
    scale = view.width / (view.right - view.left)
    pitch = max(panel.spacing * scale, _MIN_PITCH * pen)
    slots = np.floor(panel.positions * scale / (_THINNING * pitch))
    chosen = np.unique(slots, return_index=True)[1]
    centres = (panel.positions[chosen] - view.left) * scale
    inside = np.abs(centres - view.width / 2) < view.width / 2 + _MAX_EXCURSION * pitch
    rows = _resampled(panel, chosen[inside], view, 1 / clip)
    pixels = np.empty((view.height, view.width), np.uint32)
    _draw_wiggles(rows, centres[inside], pitch, _LINE_WIDTH * pen, colours, pixels)
    return pixels


def compile_kernels() -> None:
    """Draw a tiny panel, so that a worker and not the window waits for the compiler."""
    panel = Panel(np.ones((2, 2), np.float32), np.arange(2.0), Axis(0, 1, 2), 1, np.ones(1))
    view, colours = Viewport(0, 1, 0, 1, 2, 2), np.zeros(256, np.uint32)
    density(panel, view, 0.0, 1.0, colours)
    wiggle(panel, view, 1.0, 1.0, colours)


def _resampled(panel: Panel, traces: Ints, view: Viewport, scale: float) -> Samples:
    time = panel.time
    step = (view.bottom - view.top) / view.height / time.step
    rows = np.zeros((view.height, len(traces)), np.float32)
    _resample(
        panel.samples, traces, (view.top - time.start) / time.step + step / 2, step, scale, rows
    )
    return rows


@kernel
def _resample(
    samples: Samples, traces: Ints, first: float, step: float, scale: float, rows: Samples
) -> None:
    """rows[y, trace] at sample first + y · step: cubic when zoomed in, a mean when zoomed out."""
    last, limit = samples.shape[1] - 1, np.float32(1e3)
    # Time is the outer loop, so that each row's weights are worked out once. Unsigned indices
    # spare the test for a negative one.
    for start in range(0, len(traces), _TRACES_AT_ONCE):
        stop = min(start + _TRACES_AT_ONCE, len(traces))
        for y in range(len(rows)):
            at = first + y * step
            if not -0.5 <= at <= last + 0.5:
                continue
            low, high = max(int(at - step / 2 + 0.5), 0), min(int(at + step / 2 + 0.5), last + 1)
            k = min(max(int(at), 0), last)
            f = min(max(at - k, 0.0), 1.0)
            taps = max(k - 1, 0), k, min(k + 1, last), min(k + 2, last)
            a, b, c, d = np.uint64(taps[0]), np.uint64(k), np.uint64(taps[2]), np.uint64(taps[3])
            # Catmull-Rom weights.
            wa = np.float32(-0.5 * f * (1 - f) ** 2 * scale)
            wb = np.float32((1 + f * f * (1.5 * f - 2.5)) * scale)
            wc = np.float32(f * (0.5 + f * (2 - 1.5 * f)) * scale)
            wd = np.float32(-0.5 * f * f * (1 - f) * scale)
            each = np.float32(scale / max(high - low, 1))
            for i in range(np.uint64(start), np.uint64(stop)):
                n, total = np.uint64(traces[i]), np.float32(0)
                if step > 2:
                    for j in range(np.uint64(low), np.uint64(max(high, low))):
                        total += each * samples[n, j]
                else:
                    total = wa * samples[n, a] + wb * samples[n, b]
                    total += wc * samples[n, c] + wd * samples[n, d]
                total = total if total > -limit else -limit
                rows[y, i] = total if total < limit else limit


@kernel
def _draw_density(
    rows: Samples,
    before: Ints,
    after: Ints,
    weights: Samples,
    zero: float,
    colours: Pixels,
    pixels: Pixels,
) -> None:
    count, origin = np.float32(len(colours)), np.float32(zero)
    for y in range(len(pixels)):
        for x in range(pixels.shape[1]):
            left, right = rows[y, np.uint64(before[x])], rows[y, np.uint64(after[x])]
            level = (origin + weights[0, x] * left + weights[1, x] * right) * count
            level = level if level > 0 else np.float32(0)
            pixels[y, x] = colours[np.uint32(level if level < count else count - np.float32(1))]


@kernel
def _fill_span(coverage: Floats, left: float, right: float, alpha: float) -> None:
    """Anti-alias a span of one row: each pixel gets `alpha` times the part of it covered."""
    for x in range(max(math.floor(left), 0), min(math.ceil(right), len(coverage))):
        coverage[x] = max(coverage[x], alpha * (min(right, x + 1) - max(left, x)))


@kernel
def _draw_wiggles(
    rows: Samples, centres: Floats, pitch: float, pen: float, colours: Pixels, pixels: Pixels
) -> None:
    coverage = np.zeros(pixels.shape[1])
    for y in range(len(pixels)):
        for i in range(len(centres)):
            here = min(max(rows[y, i], -_MAX_EXCURSION), _MAX_EXCURSION) * pitch
            above = min(max(rows[max(y - 1, 0), i], -_MAX_EXCURSION), _MAX_EXCURSION) * pitch
            left, right = min(here, above) - pen / 2, max(here, above) + pen / 2
            alpha = _LINE_ALPHA if here else _MUTED_ALPHA
            _fill_span(coverage, centres[i] + left, centres[i] + right, alpha)
            if here > 0:
                _fill_span(coverage, centres[i], centres[i] + here, 1.0)
        for x in range(len(coverage)):
            pixels[y, x] = colours[int(coverage[x] * (len(colours) - 1))]
            coverage[x] = 0


@substitute_for(_resample)
def _resample_in_numpy(
    samples: Samples, traces: Ints, first: float, step: float, scale: float, rows: Samples
) -> None:
    chosen, last, at = samples[traces].T, samples.shape[1] - 1, first + step * np.arange(len(rows))
    if step > 2:
        sums = np.pad(chosen.cumsum(axis=0, dtype=np.float64), [(1, 0), (0, 0)])
        low, high = (
            (at + side + 0.5).astype(int).clip(0, last + 1) for side in (-step / 2, step / 2)
        )
        total = (sums[high] - sums[low]) / np.maximum(high - low, 1)[:, None]
    else:
        k = at.astype(int).clip(0, last)
        a, b, c, d = (chosen[(k + n).clip(0, last)].astype(np.float64) for n in range(-1, 3))
        f = (at - k).clip(0, 1)[:, None]
        total = b + 0.5 * f * (c - a + f * (2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a)))
    inside = (at >= -0.5) & (at <= last + 0.5)
    rows[inside] = (scale * total[inside]).clip(-1e3, 1e3)


@substitute_for(_draw_density)
def _draw_density_in_numpy(
    rows: Samples, before: Ints, after: Ints, weights: Samples, zero: float, colours: Pixels,
    pixels: Pixels,
) -> None:  # fmt: skip
    values = weights[0] * rows[:, before] + weights[1] * rows[:, after] + np.float32(zero)
    colours.take((values * len(colours)).astype(np.int64), out=pixels, mode="clip")


@substitute_for(_draw_wiggles)
def _draw_wiggles_in_numpy(
    rows: Samples, centres: Floats, pitch: float, pen: float, colours: Pixels, pixels: Pixels
) -> None:
    coverage, reach = np.zeros(pixels.shape), _MAX_EXCURSION * pitch + pen
    swings = rows.T[:, :, None].clip(-_MAX_EXCURSION, _MAX_EXCURSION).astype(np.float64) * pitch
    for centre, here in zip(centres, swings, strict=True):
        columns = np.arange(
            max(int(centre - reach), 0), min(centre + reach, pixels.shape[1]), dtype=int
        )
        above, x = np.r_[here[:1], here[:-1]], columns - centre
        left, right = np.minimum(here, above) - pen / 2, np.maximum(here, above) + pen / 2
        line = np.where(here, _LINE_ALPHA, _MUTED_ALPHA) * (
            np.minimum(right, x + 1) - np.maximum(left, x)
        )
        fill = np.minimum(here, x + 1) - np.maximum(x, 0)
        coverage[:, columns] = np.maximum(coverage[:, columns], np.maximum(line, fill))
    colours.take((coverage * (len(colours) - 1)).astype(np.int64), out=pixels, mode="clip")
