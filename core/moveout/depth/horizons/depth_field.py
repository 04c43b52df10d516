"""Depth against time along a line, with whole realisations of its error."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.data.inverted_field import standardised
from moveout.runtime import cached_property, scipy
from moveout.velocity.realisations import drifting

_ASSUMED_LENGTHS = 2.0, 1.0  # In spreads and in record lengths: how far an error is taken to last.
_ASSUMED_NODES, _ASSUMED_KNOTS = 200, 20
_DISTORTION_COLUMNS = 512
_GEOLOGY = 0.007  # A₀: rock's own velocity may well vary by so much within a spread.


@dataclass(frozen=True, eq=False)
class DepthField:
    """`depth` and its standard error `sigma` (m), and `rms` velocity (m/s) with its relative error
    `sigma_rms`, as [column, time] under the `cdps`. They are linear between.

    `draws`[node, knot, draw] are the errors of depth in realisations, over `sigma`, under the CDP
    numbers `nodes` at the times `knots`. Each column has the `elevations` (m) of its time zero, or
    NaN, and the depth of any sea `floors`. `datum` names that level.

    There are `metres` to a CDP number, and `spread` m to the longest offset.
    `period` is the wavelet's, and `statics` the rms of the residual ones, in s.
    """

    cdps: Floats
    time: Axis
    depth: Samples
    sigma: Samples
    rms: Samples
    sigma_rms: Samples
    nodes: Floats
    knots: Floats
    draws: Samples
    elevations: Floats
    floors: Floats
    metres: float
    spread: float
    period: float
    datum: str
    replacement: float = 0.0
    """The velocity of the line's elevation statics, in m/s, or zero if it has none."""
    statics: float = 0.0
    migrated: bool = False

    @property
    def has_errors(self) -> bool:
        """False for plainly interpolated picks."""
        return bool(self.sigma.any())

    @cached_property
    def interval(self) -> Samples:
        return np.asarray(2 * np.gradient(self.depth, self.time.step, axis=1), np.float32)

    @cached_property
    def heterogeneity(self) -> Samples:
        """S = μ4 / μ2², where μn is the mean of v_intⁿ down to each time. It is 1 in one layer."""
        squared = np.square(self.interval, dtype=np.float64).clip(1)
        count = np.arange(1, self.time.size + 1)
        ratio = count * (squared**2).cumsum(axis=1) / squared.cumsum(axis=1) ** 2
        return np.asarray(ratio, np.float32)

    @cached_property
    def distortion(self) -> Samples:
        """The relative error that changes of velocity within a spread are likely to have made.

        A change with the wavenumber k shows in the moveout at depth z some (k z / 2)² times over,
        and inverted (Lynn and Claerbout, 1982). So what varies that fast along the line, and did
        not at half the time, is taken for error. This is its local rms A, times A² / (A² + A₀²).
        """
        even = np.linspace(self.cdps[0], self.cdps[-1], _DISTORTION_COLUMNS)
        rows = _fractions(even, self.cdps).round().astype(np.int64)
        logs, length = np.log(self.rms[rows]), max(float(np.ptp(even)) * self.metres, self.metres)
        logs = scipy.signal.detrend(logs - logs[:, np.arange(self.time.size) // 2], axis=0)
        wavenumbers = np.pi * np.arange(len(even))[:, None] / length
        gain = (wavenumbers * self.depth.mean(axis=0) / 2) ** 2

        def smoothed(values: Floats, kept: Floats) -> Floats:
            return np.asarray(scipy.fft.idct(scipy.fft.dct(values, axis=0) * kept, axis=0))

        power = smoothed(smoothed(logs, gain / (1 + gain)) ** 2, 1 / (1 + gain)).clip(0)
        sizes = power**1.5 / (power + _GEOLOGY**2)
        return np.asarray(sizes[_fractions(self.cdps, even).round().astype(np.int64)], np.float32)

    def at(self, values: Samples, cdps: Floats, times: Floats) -> Floats:
        """Any of its [column, time] arrays at these points. The edges hold beyond."""
        places = _fractions(cdps, self.cdps), (times - self.time.start) / self.time.step
        return np.asarray(scipy.ndimage.map_coordinates(values, places, float, 1, "nearest"))

    def along(self, values: Floats, cdps: Floats) -> Floats:
        """Any of its arrays that have one value a column."""
        return np.interp(cdps, self.cdps, values)

    def surface(self, cdp: int | None) -> tuple[float, float]:
        """The elevation of time zero, or NaN, and the velocity that leads from it to another."""
        here = np.array([float(cdp or 0)])
        velocity = self.replacement or self.at(self.interval, here, 0 * here)[0]
        return float(self.along(self.elevations, here)[0]), float(velocity)

    def errors_at(self, cdps: Floats, times: Floats) -> Floats:
        """[point, draw], in m."""
        node, across = np.divmod(_fractions(cdps, self.nodes), 1)
        knot, down = np.divmod(_fractions(times, self.knots), 1)
        mixed = np.zeros((len(cdps), self.draws.shape[2]))
        for step, share in (0, 1 - across), (1, across):
            rows = np.minimum(node + step, len(self.nodes) - 1).astype(np.int64)
            for later, part in (0, 1 - down), (1, down):
                columns = np.minimum(knot + later, len(self.knots) - 1).astype(np.int64)
                mixed += (share * part)[:, None] * self.draws[rows, columns]
        return standardised(mixed) * self.at(self.sigma, cdps, times)[:, None]

    def time_of(self, cdp: float, depths: Floats) -> Floats:
        times = self.time.values
        return np.interp(depths, self.at(self.depth, np.full(len(times), cdp), times), times)


def assumed_draws(cdps: Floats, time: Axis, spread: float) -> tuple[Floats, Floats, Samples]:
    """Nodes, knots and draws for a field that has only its standard errors. `spread` is in CDPs."""
    nodes = np.linspace(cdps[0], cdps[-1], min(len(cdps), _ASSUMED_NODES))
    knots, random = np.linspace(time.start, time.end, _ASSUMED_KNOTS), np.random.default_rng(0)
    across, down = _ASSUMED_LENGTHS
    layers = np.array([drifting(nodes / (across * spread), random) for _ in knots])
    mixing = np.linalg.cholesky(np.exp(-np.abs(knots - knots[:, None]) / (down * np.ptp(knots))))
    return nodes, knots, np.einsum("jk,knd->njd", mixing, layers).astype(np.float32)


def _fractions(values: Floats, among: Floats) -> Floats:
    return np.interp(values, among, np.arange(len(among)))
