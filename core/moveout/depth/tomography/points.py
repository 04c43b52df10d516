"""Data points: coherent samples of the CRS sections that agree with their neighbours."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Ints, significant
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.runtime import Progress, scipy, silent

# Side lobes and noise are below these fractions of the envelope's peak nearby, and on the trace.
_MIN_LOCAL, _MIN_GLOBAL = 0.2, 0.01
_LOCAL_PERIODS = 10  # The length of the window that counts as nearby.
_MIN_SEPARATION = 1.2  # In periods. Closer peaks belong to one wavelet.
_NEIGHBOUR_THRESHOLD = 0.7  # Times the threshold, so that a marginal event finds its neighbours.
# How far, as a fraction, the NMO velocity may lie from that along the event, and from the trend.
_EVENT_TOLERANCE, _TREND_TOLERANCE = 0.03, 0.2
_TREND_POINTS, _TREND_PERIODS = 40, 3  # The trend is the median of so many points, so near in time.


class DataPoint(NamedTuple):
    """`time` is two-way, `p` is in s/m, and `m_nip` in s/m²."""

    cdp: int
    time: float
    p: float
    m_nip: float
    coherence: float
    automatic: bool = True

    @property
    def velocity(self) -> float:
        """The NMO velocity less the effect of dip, in m/s: 1 / v² = t0 M_NIP / 2 + p²."""
        return float((self.time * self.m_nip / 2 + self.p**2) ** -0.5)


def rescaled(points: Sequence[DataPoint], along: float, offsets: float) -> tuple[DataPoint, ...]:
    """The points after distances along the line, and offsets, are multiplied by these factors."""
    return tuple(n._replace(p=n.p / along, m_nip=n.m_nip / offsets**2) for n in points)


def ray_data(points: Sequence[DataPoint], metres: float, moves: Floats | None = None) -> Floats:
    """Rows of x, one-way time, p and M_NIP. `moves[point]` are added to the first three."""
    data = np.array([(n.cdp * metres, n.time / 2, n.p, n.m_nip) for n in points]).reshape(-1, 4)
    if moves is not None:
        data[:, :3] += moves
    return data


def default_threshold(sections: CrsSections) -> float:
    """0.5, or less where even the best events fall short of a coherence of 1."""
    best = np.quantile(sections.values[Attribute.COHERENCE][:: len(sections.cdps) // 200 + 1], 0.99)
    return round(float(np.clip(0.5 * best, 0.05, 0.5)), 2)


def default_spacing(sections: CrsSections) -> int:
    """CMPs between points: about a wavelength and a half, and at least 20 places on the line."""
    step = sections.metres * float(np.median(np.diff(sections.cdps)))
    return max(round(min(1.5 * sections.v0 * sections.period / step, len(sections.cdps) / 20)), 1)


def find_points(
    sections: CrsSections, threshold: float | None, every: int | None, progress: Progress = silent
) -> list[DataPoint]:
    """Envelope peaks above the coherence `threshold`, at every `every`th CMP.

    Least squares is sensitive to outliers, so a point must agree with four neighbouring CMPs and
    with the line's trend. These tests are Moveout's own heuristics.
    """
    threshold = default_threshold(sections) if threshold is None else threshold
    every = every or default_spacing(sections)
    near, count, kept = max(every // 2, 1), len(sections.cdps), []
    for row in range(near, count - near, every):
        progress(row / count)
        rows = [n for n in (row + lag * near for lag in (-2, -1, 1, 2)) if 0 <= n < count]
        others = [_peaks(sections, other, _NEIGHBOUR_THRESHOLD * threshold) for other in rows]
        kept += [n for n in _peaks(sections, row, threshold) if _agrees(sections, n, others)]
    return _on_trend(kept, _TREND_PERIODS * sections.period)


def merged(
    found: Sequence[DataPoint], old: Sequence[DataPoint], period: float
) -> tuple[DataPoint, ...]:
    """The points that were added by hand, and those `found` that are not on top of them."""
    kept = [point for point in old if not point.automatic]
    free = (n for n in found if all(n.cdp != k.cdp or abs(n.time - k.time) > period for k in kept))
    return tuple(sorted([*kept, *free]))


def point_near(sections: CrsSections, cdp: float, time: float) -> DataPoint | None:
    """On the event within half a period, or else just there. None where nothing is coherent."""
    point = _near(sections, cdp, [time])[0]
    return point and point._replace(automatic=False)


def update_attributes(sections: CrsSections, points: Sequence[DataPoint]) -> tuple[DataPoint, ...]:
    """The same events, with the attributes that these sections give them."""
    found = {}
    for cdp, group in groupby(points, lambda point: point.cdp):
        old = list(group)
        for was, now in zip(old, _near(sections, cdp, [n.time for n in old]), strict=True):
            point = now._replace(automatic=was.automatic) if now else was
            found[point[:2]] = point
    return tuple(sorted(found.values()))


def _near(sections: CrsSections, cdp: float, times: list[float]) -> list[DataPoint | None]:
    row = int(np.abs(sections.cdps - cdp).argmin())
    peaks, found = _peaks(sections, row, 0.0), list[DataPoint | None]()
    for time, there in zip(times, _points(sections, row, np.array(times)), strict=True):
        point = next((n for n in peaks if abs(n.time - time) < sections.period / 2), there)
        usable = point.m_nip > 0 and point.coherence > 0 and 0 < point.time <= sections.time.end
        found.append(point if usable else None)
    return found


def _peaks(sections: CrsSections, row: int, threshold: float) -> list[DataPoint]:
    """Clean data are as coherent on a wavelet's tails as at its centre, so the envelope decides."""
    time, period = sections.time, sections.period / sections.time.step
    stack, coherence = (
        sections.values[name][row] for name in (Attribute.STACK, Attribute.COHERENCE)
    )
    envelope = np.abs(scipy.signal.hilbert(stack.astype(np.float64), 2 * time.size))[: time.size]
    nearby = scipy.ndimage.maximum_filter1d(envelope, round(_LOCAL_PERIODS * period) | 1)
    height = np.maximum(_MIN_LOCAL * nearby, _MIN_GLOBAL * envelope.max())
    separation = max(_MIN_SEPARATION * period, 1)
    peaks: Ints = scipy.signal.find_peaks(envelope, height, distance=separation)[0]
    peaks = peaks[(coherence[peaks] > threshold) & (peaks < time.size - period)]
    before, at, after = (envelope[peaks + lag] for lag in (-1, 0, 1))
    shift = (before - after) / np.minimum(2 * (before - 2 * at + after), -1e-300)
    found = _points(sections, row, time.start + time.step * (peaks + shift))
    return [point for point in found if point.m_nip > 0 and point.time > sections.period]


def _points(sections: CrsSections, row: int, times: Floats) -> list[DataPoint]:
    samples = np.array([sections.time.nearest(time) for time in times], np.int64)
    p, m_nip, _ = sections.wavefronts(np.full_like(samples, row), samples)
    columns = times, p, m_nip, sections.values[Attribute.COHERENCE][row, samples]
    return [
        DataPoint(int(sections.cdps[row]), *(significant(value, 6) for value in values))  # type: ignore[arg-type]
        for values in zip(*columns, strict=True)
    ]


def _agrees(sections: CrsSections, point: DataPoint, others: list[list[DataPoint]]) -> bool:
    """Whether most neighbours have the event where their mean dip leads, at this velocity."""
    ratios = []
    for peaks in others:
        for other in peaks:
            delay = (point.p + other.p) * (other.cdp - point.cdp) * sections.metres
            if abs(other.time - point.time - delay) < sections.period / 4:
                ratios.append(other.velocity / point.velocity - 1)
                break
    return 2 * len(ratios) > len(others) and bool(abs(np.median(ratios)) < _EVENT_TOLERANCE)


def _on_trend(points: list[DataPoint], window: float) -> list[DataPoint]:
    """The points whose velocity is near the median of the nearest ones within `window` (s)."""
    cdps, times, velocities = np.reshape([(n.cdp, n.time, n.velocity) for n in points], (-1, 3)).T
    kept = []
    for point in points:
        level = np.flatnonzero(np.abs(times - point.time) < window)
        nearest = level[np.argsort(np.abs(cdps[level] - point.cdp), kind="stable")[:_TREND_POINTS]]
        if abs(point.velocity / np.median(velocities[nearest]) - 1) < _TREND_TOLERANCE:
            kept.append(point)
    return kept
