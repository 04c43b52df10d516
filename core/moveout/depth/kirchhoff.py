"""Anti-aliased Kirchhoff depth migration of a zero-offset section."""

import math
from threading import Lock

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.slowness import medium_of
from moveout.depth.tomography.traveltimes import SLOWNESS, TAKEOFF, WEIGHT, fill_table
from moveout.runtime import Progress, kernel, run_chunks, scipy, silent

OVERSAMPLING = 4  # In time, so that linear interpolation keeps the high frequencies.
_CHUNK = 48  # Traces in a thread's task.
# Traveltime tables trade accuracy for ray tracing: cells in depth, and cells between tables.
LEVELS, TABLE_CELLS = 100, 3
TAPER_RATE = 5  # The outer 1/5 of the aperture is tapered, against truncation artefacts.


def migrate(
    stack: Samples,
    x: Floats,
    time: Axis,
    model: DepthModel,
    depth: Axis,
    aperture: float | None = None,
    progress: Progress = silent,
) -> Samples:
    """The depth image [trace, depth] of `stack[trace, time]`, at the same increasing `x` (m).

        I(x, z) = Σ_traces Δx (z / r) sqrt(T / (π r²)) D(2 T)

    T is the one-way qP time from trace to image point, r their distance, and D the trace filtered
    by sqrt(-iω). A plane keeps its amplitude and phase. Anti-aliasing is by the triangle filters of
    Lumley, Claerbout and Bevc (1994). `aperture` (m) is the largest lateral move, by default the
    image's depth.
    """
    spacing, medium = float(np.median(np.diff(x))), medium_of(model)
    reach = max(min(aperture or depth.end, x[-1] - x[0]), 2 * spacing)
    cell = max(depth.end / LEVELS, reach / (4 * LEVELS))
    shape = 2 * math.ceil(reach / cell) + 3, math.ceil(depth.end / cell) + 2, 3
    image, lock = np.zeros((len(x), depth.size)), Lock()

    def work(part: slice) -> None:
        xs = x[part]
        count = min(math.ceil(np.ptp(xs) / (TABLE_CELLS * cell)), len(xs)) + 1
        sources = np.linspace(xs[0], xs[-1] + 1e-6, max(count, 2))
        tables = np.empty((len(sources), *shape), np.float32)
        for source, table in zip(sources, tables, strict=True):
            fill_table(medium, source, cell, table)
        near = slice(*np.searchsorted(x, [xs[0] - reach, xs[-1] + reach]))
        out, rate = np.zeros(image[near].shape), OVERSAMPLING / time.step
        for at, trace in zip(xs, filter_traces(stack[part], time), strict=True):
            before, frac = divmod((at - sources[0]) / (sources[1] - sources[0]), 1)
            first, second = tables[int(before)], tables[int(before) + 1]
            table = first + np.float32(frac) * (second - first)
            dx, dz = x[near] - at, depth.step
            _migrate_trace(trace, time.start, rate, table, cell, dx, reach, spacing, dz, out)
        with lock:
            image[near] += out

    run_chunks(work, len(x), _CHUNK, progress)
    return image.astype(np.float32)


def filter_traces(traces: Samples, time: Axis) -> Floats:
    """Half-differentiated for zero phase, then summed twice so that a triangle takes three taps."""
    size = scipy.fft.next_fast_len(time.size + time.size // 4 + 32, real=True)
    spectra = scipy.fft.rfft(traces.astype(np.float64), size)
    spectra *= OVERSAMPLING * np.sqrt(-2j * np.pi * scipy.fft.rfftfreq(size, time.step))
    fine = scipy.fft.irfft(spectra, OVERSAMPLING * size)[:, : OVERSAMPLING * (time.size + 16)]
    return np.ascontiguousarray(fine.cumsum(axis=1).cumsum(axis=1))


@kernel
def _migrate_trace(
    trace: Floats, start: float, rate: float, table: Samples, cell: float, distances: Floats,
    reach: float, spacing: float, dz: float, image: Floats,
) -> None:  # fmt: skip
    """Add a filtered trace (`rate` samples a second) to the image traces at `distances` (m)."""
    column = np.empty((table.shape[1], 3))
    for n, dx in enumerate(distances):
        if abs(dx) >= reach:
            continue
        place = dx / cell + len(table) // 2
        left, taper = int(place), min(TAPER_RATE * (1 - abs(dx) / reach), 1.0) * spacing
        for level in range(len(column)):
            for c in range(3):
                near = table[left, level, c]
                column[level, c] = near + (place - left) * (table[left + 1, level, c] - near)
        for k in range(1, image.shape[1]):
            z = k * dz
            level = int(z / cell)
            u = z / cell - level
            weight = column[level, WEIGHT] * (1 - u) + column[level + 1, WEIGHT] * u
            if weight <= 0:
                continue
            slowness = column[level, SLOWNESS] * (1 - u) + column[level + 1, SLOWNESS] * u
            r = math.sqrt(dx * dx + z * z)
            # As wide as the time step to the next trace, or half that to the next depth.
            half = int(max(2 * column[level, TAKEOFF] * spacing, slowness * dz) * rate) + 1
            at = (2 * slowness * r - start) * rate - 1
            i = math.floor(at)
            if half <= i < len(trace) - half - 1:
                early = trace[i - half] - 2 * trace[i] + trace[i + half]
                late = trace[i + 1 - half] - 2 * trace[i + 1] + trace[i + 1 + half]
                # Nearer than the next trace, a sum no longer stands for the integral.
                spreading = math.sqrt(slowness / (math.pi * r)) / max(r, spacing)
                weight *= taper * z * spreading / (half * half)
                image[n, k] += weight * (early + (at - i) * (late - early))
