"""Fit interval velocity to the peaks of spectra, and say how well they fix it.

The unknown is m = ln v_int, at knots in time under nodes along the line. The fit is the most
probable m given the peaks and a prior, by Gauss-Newton with reweighting. Two errors that many peaks
share are solved for beside m, so that the fit neither follows them nor takes the peaks' agreement
for precision: an event's own bias, and the moveout that statics leave.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from moveout.data import Floats
from moveout.runtime import scipy
from moveout.velocity.normal_equations import NormalEquations, Pair, Sparse, leverage
from moveout.velocity.peaks import Peaks
from moveout.velocity.unknowns import Unknowns, autoregression, differences, scaled

# Down a record, m usually rises by the first and wanders by the second. Geology is alike over so
# many longest offsets, and its changes along the line over so much of the record.
_RISE, _WANDER, _SAME_GEOLOGY, _LAYER = 0.6, 0.22, 4.0, 0.25
# Near the surface, velocity follows a power of time, and m wanders by so much in each unit of ln t.
_SOIL_WANDER = 0.4
_LATER = 0.3  # Of that power, below the last event: compaction slows with depth.
_OVER_FASTEST = 0.1  # In ln v.
_DIP = 2.0  # Knots. A step in m may move so far over a longest offset.
# Student's t has tails that let the field have steps, and peaks be far out. Its degrees of freedom
# for the steps in time, for anything else, and for the clearest peaks.
_OF_STEPS, _FREEDOM, _OF_CLEAREST = 1.5, 3, 30
_STILL_WATER, _SEA_FLOOR, _BOUNDARY = 0.03, 4, 8  # Times the usual wander.
# In longest offsets: how far an event's bias lasts, and the moveout that statics leave.
_BIAS_LENGTH, _STATICS_LENGTH = 3.0, 1.0
_STATICS_SUM = 0.5  # What that moveout adds up to along the line, over its own size.
_GATES = 0.03, 0.01, 0.0, 0.0, 0.0  # In ln v, for each step: how far off peaks are sought.
_PRIOR_COUNT = 3  # How many measurements the usual value of a scale is worth.

_Equations = tuple[Sparse, Floats]
"""The derivatives by the unknowns, and the misfits, both over their standard errors."""


class Known(NamedTuple):
    """RMS velocities that are given and not measured, with their errors in ln v."""

    place: Floats
    time: Floats
    velocity: Floats
    sigma: Floats


class Conditions(NamedTuple):
    """`water`[node] is the time of the sea floor, or zero. Few rocks are over `fastest` m/s.

    m may jump at the times of `boundaries`[node, boundary], unless those are NaN. `longest` is the
    longest offset, in m. `soil` goes from 0, for a line into rock, to 1 for one in the top hundred
    metres, whose velocity rises as time to the `power` until the time `last`.
    """

    water: Floats
    boundaries: Floats
    fastest: float
    longest: float
    soil: float = 0.0
    power: float = 0.0
    last: float = 0.0


@dataclass(frozen=True)
class Scales:
    """The usual sizes of errors and of changes along the line. A fit corrects them to its data."""

    noise: float = 1.0
    """Times what the peaks' own errors lead one to expect, as is `bias`."""
    bias: float = 0.5
    statics: float = 0.0002
    """The moveout that they leave at the longest offset, in s."""
    level: float = 0.02
    """The change of m over the longest offset that all times share. `layers` is the rest."""
    layers: float = 0.015


class FieldFit:
    """`logs`[node, knot] is m, from the start that is given. Places are in longest offsets.

    `belonging` says of each peak, from 0 to 1, whether it lies on the field.
    """

    def __init__(
        self,
        unknowns: Unknowns,
        logs: Floats,
        peaks: Peaks,
        places: Floats,
        known: Known,
        conditions: Conditions,
        scales: Scales,
    ) -> None:
        self.unknowns, self.logs, self.scales = unknowns, logs, scales
        self._peaks, self._known, self._usual = peaks, known, scales
        self._conditions = conditions
        self._water, boundaries, self._fastest, longest = conditions[:4]
        middles = np.arange(unknowns.knots - 1)[:, None] + 0.5
        apart = np.abs(boundaries[:, None] / unknowns.step - middles)
        self._jumps = np.nan_to_num(1 - apart).max(axis=2, initial=0)
        self._at_peaks = unknowns.splines(places, peaks.time)
        self._at_known = unknowns.splines(known.place, known.time)
        # Moveout is x² / (2 v² t). A peak's own v would tie this term to its noise.
        moveout = self._at_peaks @ unknowns.integrals(logs) / longest**2
        self._by_statics = unknowns.statics(places, moveout)
        self._by_bias = unknowns.bias(places, peaks.time, peaks.sigma * peaks.weight)
        self._latent = np.zeros(unknowns.count)
        self._fixed = _fixed_priors(unknowns)
        self._run()

    def _run(self) -> None:
        for number, gate in enumerate(_GATES):
            to_logs = self.unknowns.to_logs(self.logs)
            parts = {
                "noise": self._measured(gate),
                "known": self._given(),
            }
            parts |= self._priors(to_logs, settled=not gate)
            jacobian = scipy.sparse.vstack([rows for rows, _ in parts.values()], "csr")
            misfit = np.concatenate([misfit for _, misfit in parts.values()])
            normal = NormalEquations(jacobian.T @ jacobian, self.unknowns.size)
            change = normal.solve(jacobian.T @ misfit).ravel()
            # The equations are linear in v², so a step in that lands where they point.
            step = (to_logs @ change).reshape(self.logs.shape)
            self.logs = self.logs + np.log((1 + 2 * step).clip(0.5, 2.5)) / 2
            self._latent += change
            if not gate:
                self._normal, self._covariance = normal, normal.covariance()
                if number + 1 < len(_GATES):
                    self._rescale(parts, change)

    def covariances(self, reach: int) -> dict[Pair, Floats]:
        """[knot, knot], of m under a node and under each of so many before, by Laplace's method."""
        blocks = self._normal.far_covariance(self._covariance, self.unknowns.knots, reach)
        chain = self.unknowns.dense_to_logs(self.logs)
        return {(j, n): chain[j] @ block @ chain[n].T for (j, n), block in blocks.items()}

    def draws(self, count: int, random: np.random.Generator) -> Floats:
        """[node, knot, draw]: errors of m that have those covariances, along the whole fit."""
        unknowns = self.unknowns
        drawn = self._normal.draws(random.standard_normal((len(self.logs), unknowns.size, count)))
        return unknowns.dense_to_logs(self.logs) @ drawn[:, : unknowns.knots]

    def _residuals(self, splines: Sparse, times: Floats, velocities: Floats) -> _Equations:
        """The derivatives of the field's ln v_rms, and what ln `velocities` have over it."""
        rows = splines.copy()
        rows.data *= self.unknowns.integrals(self.logs)[rows.indices]
        integral = rows.sum(axis=1)
        ratio = velocities**2 * self.unknowns.within(times) / integral
        return scaled(rows, 1 / integral), np.log(ratio) / 2

    def _measured(self, gate: float) -> _Equations:
        peaks = self._peaks
        rows, off = self._residuals(self._at_peaks, peaks.time, peaks.velocity)
        off -= self._by_statics @ self._latent
        # Judged before its bias is taken off, which could otherwise explain any weak peak.
        reach = np.maximum(np.maximum(peaks.width / 2, 3 * peaks.sigma), gate)
        self.belonging = np.exp(-((off / reach) ** 2) / 2)
        off -= self._by_bias @ self._latent
        noise = np.hypot(self.scales.noise * peaks.sigma / np.sqrt(peaks.gathers), gate / 4)
        # The field is first drawn to the clearest peaks, and then lets go of any that conflict.
        freedom = _FREEDOM + (_OF_CLEAREST - _FREEDOM) * peaks.weight**6 * bool(gate)
        weight = np.sqrt(peaks.weight * self.belonging) * _student(off, noise, freedom)
        return scaled(rows + self._by_statics + self._by_bias, weight), weight * off

    def _given(self) -> _Equations:
        rows, off = self._residuals(self._at_known, self._known.time, self._known.velocity)
        return scaled(rows, 1 / self._known.sigma), off / self._known.sigma

    def _priors(self, to_logs: Sparse, settled: bool) -> dict[str, _Equations]:
        unknowns, fixed, water = self.unknowns, self._fixed, self._water[:, None]
        knots, step, nodes = unknowns.knots, unknowns.step, unknowns.nodes
        middles = step * (np.arange(knots - 1) + 0.5)
        wet, shallow = middles + step < water, (middles - step < water) & (water > 0)
        soil, power, last = self._conditions[4:]
        spans = soil * np.diff(np.log(np.arange(knots) + 1.0))  # In ln t.
        rise = (1 - soil) * _RISE / knots + spans * np.where(middles < last, power, _LATER * power)
        off = (np.where(wet, 0, rise) - np.diff(self.logs)).ravel()
        size = np.hypot(_WANDER / math.sqrt(knots), _SOIL_WANDER * np.sqrt(spans))
        size = size * np.select([wet, shallow], [_STILL_WATER, _SEA_FLOOR], 1)
        size *= 1 + (_BOUNDARY - 1) * self._jumps
        lengths = np.gradient(nodes) if len(nodes) > 1 else np.ones(1)
        share = (lengths / min(lengths.sum(), _SAME_GEOLOGY)).clip(0, 1).repeat(knots - 1)
        down = np.sqrt(share) * _student(off, size.ravel(), _OF_STEPS)
        layers = fixed["across"] @ (self.logs.ravel() - unknowns.level @ self._latent)
        across = np.full(len(layers), 1 / self.scales.layers)
        if settled:  # Any sooner, the jumps between the paths that it starts from would stay.
            slopes = scipy.ndimage.maximum_filter(np.abs(np.gradient(self.logs, axis=1)), 3)
            steps = ((slopes[1:] + slopes[:-1]).ravel() / 2 - 2 * _RISE / knots).clip(0)
            # Peaks that scatter more than noise explains would use that freedom for their scatter.
            dip = _DIP / max(self.scales.noise, 1) ** 2
            across = _student(layers, np.hypot(self.scales.layers, dip * steps))
        over = self.logs.ravel() - math.log(self._fastest)
        limited = (over > 0) * np.sqrt(share.mean()) / _OVER_FASTEST
        parts = {
            "fastest": (scaled(to_logs, limited), -limited * over),
            "down": (scaled(fixed["down"], down) @ to_logs, down * off),
            "layers": (
                scaled(fixed["across"], across) @ (to_logs - unknowns.level),
                -across * layers,
            ),
        }
        for name in ("bias", "statics", "level"):
            rows = fixed[name] / getattr(self.scales, name)
            parts[name] = rows, -(rows @ self._latent)
        return parts

    def _rescale(self, parts: dict[str, _Equations], change: Floats) -> None:
        """MacKay's rule: a scale² is its equations' Σ misfit² over their number less leverage."""
        numbers: dict[str, float] = {
            "noise": float(self._peaks.weight @ self.belonging),
            "statics": 2 * len(self._water),
        }
        for name, scale in vars(self.scales).items():
            rows, misfit = parts[name]
            free = max(numbers.get(name, len(misfit)) - leverage(self._covariance, rows), 0)
            squares = scale**2 * np.square(misfit - rows @ change).sum()
            squares += _PRIOR_COUNT * getattr(self._usual, name) ** 2
            self.scales = replace(self.scales, **{name: math.sqrt(squares / (free + _PRIOR_COUNT))})


def _student(misfit: Floats, scale: Floats | float, freedom: Floats | float = _FREEDOM) -> Floats:
    """The weight, in place of 1 / scale, with which least squares maximises Student's t."""
    return np.sqrt((freedom + 1) / (freedom * scale**2 + misfit**2))


def _fixed_priors(unknowns: Unknowns) -> dict[str, Sparse]:
    """What would make each part of the model white noise. "down" and "across" act on m."""
    sparse, knots, gaps = scipy.sparse, unknowns.knots, np.diff(unknowns.nodes)
    along = differences(len(unknowns.nodes))
    walk = scaled(along, gaps**-0.5)
    layered = autoregression(np.full(knots - 1, math.exp(-1 / (_LAYER * knots))))
    level, moveout, total = map(unknowns.of_each_node, (unknowns.LEVEL, -1, unknowns.STATICS_SUM))
    # What statics leave is a curvature, so it averages out: its running sum stays small.
    statics = [
        autoregression(np.exp(-gaps / _STATICS_LENGTH)) @ moveout,
        30 * (along @ total - scaled(abs(along), gaps / 2) @ moveout),
        total / _STATICS_SUM,
    ]
    lasting = autoregression(np.exp(-gaps / _BIAS_LENGTH))
    return {
        "down": sparse.kron(sparse.eye_array(len(unknowns.nodes)), differences(knots), "csr"),
        "across": sparse.kron(walk, layered, "csr"),
        "level": sparse.vstack([level[[0]], walk @ level], "csr"),
        "bias": sparse.kron(lasting, unknowns.biases, "csr"),
        "statics": sparse.vstack(statics, "csr"),
    }
