"""The smooth line that a crooked line's bins lie along. Places are x + iy, in m."""

from collections.abc import Sequence

import numpy as np

from moveout.data import Coordinates, Floats, Positions
from moveout.errors import InputError
from moveout.geometry.binning import receiver_interval
from moveout.geometry.offsets import bearing
from moveout.runtime import cached_property, scipy

_VERTICES = 1500  # Of the polyline that stands for the curve.
_FITTED = 20_000  # Midpoints. More would not change a line this smooth.
_KNOT_SPACING, _MAX_KNOTS = 0.75, 40  # The first is in longest offsets.
_STIFFNESS = 0.01  # Only enough to carry the line over gaps.
_PASSES = 4
_CELLS = 400  # Along the track, in finding the order of its stations.
_MAX_STRAY, _MAX_GAP = 2, 6  # In cells.
_MAX_WINDING = 4  # Length over extent. A track that winds more is the rows of a 3-D survey.
_MAX_WIDTH = 0.3  # Of the longest offset. A right-angled bend throws midpoints 0.25 off the line.


class CentreLine:
    """A natural cubic spline through `points`, which runs on straight beyond them."""

    def __init__(self, points: Positions | Sequence[tuple[float, float]]) -> None:
        given = np.asarray(points)
        self.points: Positions = given @ [1, 1j] if given.ndim == 2 else given
        if len(self.points) < 2 or not np.diff(self.points).all():
            raise InputError("The centre line needs two or more distinct points.", "Move one.")

    @property
    def plain(self) -> tuple[tuple[float, float], ...]:
        return tuple((round(p.real, 6), round(p.imag, 6)) for p in self.points.tolist())

    @property
    def is_straight(self) -> bool:
        return len(self.points) == 2

    @cached_property
    def vertices(self) -> Positions:
        if self.is_straight:
            return self.points
        chords = _lengths(self.points)
        curve = scipy.interpolate.CubicSpline(chords, self.points, bc_type="natural")
        return np.asarray(curve(np.linspace(0, chords[-1], _VERTICES)))

    @cached_property
    def distances(self) -> Floats:
        return _lengths(self.vertices)

    @cached_property
    def _tangents(self) -> Positions:
        return np.asarray(np.exp(1j * np.angle(np.gradient(self.vertices))))

    def locate(self, places: Positions) -> Positions:
        """The distance along the line + i times the distance to its left."""
        nearest = np.zeros(len(places), np.int64)
        if not self.is_straight:
            nearest = scipy.spatial.KDTree(_pairs(self.vertices)).query(_pairs(places))[1]
        local = (places - self.vertices[nearest]) / self._tangents[nearest]
        return np.asarray(self.distances[nearest] + local)

    def at(self, along: Floats) -> Positions:
        inside = along.clip(0, self.distances[-1])
        beyond = (along - inside) * np.where(along < 0, self._tangents[0], self._tangents[-1])
        return np.asarray(np.interp(inside, self.distances, self.vertices) + beyond)

    def reversed(self) -> "CentreLine":
        return CentreLine(self.points[::-1])


def straight_line(midpoints: Positions) -> CentreLine:
    """Their principal axis, eastward or else northward."""
    middle, direction = midpoints.mean(), bearing(midpoints)
    along = ((midpoints - middle) / direction).real
    return CentreLine(middle + direction * np.array([along.min(), max(along.max(), 1e-3)]))


def fitted_line(places: Coordinates) -> CentreLine | None:
    """The principal curve of the midpoints (Hastie and Stuetzle, 1989), running eastward.

    By turns, each midpoint m gets its distance s along the line, and the spline c(s) is fitted to
    make Σ |m - c(s)|² least. None if the stations are not on one track, as in a 3-D survey.
    """
    interval = receiver_interval(places) or 1.0
    some = places.of(np.random.default_rng(0).permutation(len(places.sources))[:_FITTED])
    midpoints, line = some.midpoints, straight_line(places.midpoints)
    if np.quantile(np.abs(line.locate(midpoints).imag), 0.98) <= interval / 4:
        return line
    tracks = (_track(ends, some, interval) for ends in (some.receivers, some.sources))
    if (track := next((each for each in tracks if each is not None), None)) is None:
        return None
    longest = float(np.abs(some.receivers - some.sources).max())
    line = CentreLine(track)
    spacing = max(_KNOT_SPACING * longest, 6 * interval)
    for _ in range(_PASSES):
        along = line.locate(midpoints).real
        count = int(np.clip(round(np.ptp(along) / spacing), 1, _MAX_KNOTS)) + 1
        line = _least_squares(midpoints, along, count)
    if np.quantile(np.abs(line.locate(midpoints).imag), 0.9) > _MAX_WIDTH * longest:
        return None
    return (
        line.reversed() if (np.diff(line.points[[0, -1]]) / bearing(midpoints)).real < 0 else line
    )


def _least_squares(midpoints: Positions, along: Floats, count: int) -> CentreLine:
    knots, middle = np.linspace(along.min(), along.max(), count), midpoints.mean()
    basis = scipy.interpolate.CubicSpline(knots, np.eye(count), bc_type="natural")(along)
    bends = np.diff(np.eye(count), 2, axis=0)
    normal = basis.T @ basis + _STIFFNESS * len(along) / count * bends.T @ bends
    return CentreLine(middle + np.linalg.solve(normal, basis.T @ (midpoints - middle)))


def _track(ends: Positions, places: Coordinates, interval: float) -> Positions | None:
    """Points in order along the longest path of the stations' minimum spanning tree.

    None if many stations lie off that path, or if it has a gap that no trace spans.
    """
    extent = float(np.hypot(np.ptp(ends.real), np.ptp(ends.imag)))
    size = max(2 * interval, extent / _CELLS)
    _, cell, counts = np.unique((ends / size).round(), return_inverse=True, return_counts=True)
    if not 2 <= len(counts) <= _MAX_WINDING * _CELLS * 1.5:
        return None
    centres = (np.bincount(cell, ends.real) + 1j * np.bincount(cell, ends.imag)) / counts
    graph = scipy.sparse.csgraph
    tree = graph.minimum_spanning_tree(np.abs(centres - centres[:, None]))
    first = int(graph.dijkstra(tree, False, 0).argmax())
    reach, before = graph.dijkstra(tree, False, first, True)
    path = [int(reach.argmax())]
    while path[-1] != first:
        path.append(before[path[-1]])
    track = np.asarray(centres, np.complex128)[path]
    finder, steps = scipy.spatial.KDTree(_pairs(track)), np.abs(np.diff(track))
    if np.quantile(finder.query(_pairs(ends))[0], 0.95) > _MAX_STRAY * size:
        return None
    low, high = np.sort([finder.query(_pairs(e))[1] for e in (places.sources, places.receivers)], 0)
    gaps = np.flatnonzero(steps > _MAX_GAP * max(size, np.median(steps)))
    if steps.sum() > _MAX_WINDING * extent or not all(
        ((low <= n) & (n < high)).any() for n in gaps
    ):
        return None
    # Thinned, since the spline would follow every jog between neighbouring cells.
    return np.asarray(
        track[np.unique(np.linspace(0, len(track) - 1, _MAX_KNOTS).round().astype(int))]
    )


def _lengths(points: Positions) -> Floats:
    return np.append(0, np.abs(np.diff(points)).cumsum())


def _pairs(places: Positions) -> Floats:
    return np.column_stack([places.real, places.imag])
