"""What a fit solves for at each node, and the sparse matrices that lead from that to the data."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints
from moveout.runtime import cached_property, scipy
from moveout.velocity.normal_equations import Sparse


@dataclass(frozen=True, eq=False)
class Unknowns:
    """`nodes` are places along the line, and each has so many `knots`, `step` s apart from zero.

    With v_int² linear between knots, ∫ v_int² dt is a quadratic B-spline with coefficients c. A
    step is taken in ln c / 2, since then both a measured v_rms and the prior on v_int touch only a
    few unknowns. A node's unknowns are those steps, a bias at each knot, its level, and the running
    sum and the value of the moveout that statics leave.
    """

    nodes: Floats
    knots: int
    step: float

    LEVEL, STATICS_SUM = -3, -2

    @property
    def size(self) -> int:
        return 2 * self.knots + 3

    @property
    def count(self) -> int:
        return self.size * len(self.nodes)

    @property
    def biases(self) -> Sparse:
        """Picks them out of one node's unknowns."""
        return scipy.sparse.eye_array(self.knots, self.size, k=self.knots, format="csr")

    def of_each_node(self, unknown: int) -> Sparse:
        columns = np.full((len(self.nodes), 1), unknown % self.size)
        return self._rows(columns + self._firsts[:, None], np.ones(columns.shape))

    @cached_property
    def level(self) -> Sparse:
        """[node and knot, unknown]: the node's level at each of its knots."""
        return self.of_each_node(self.LEVEL)[np.arange(len(self.nodes)).repeat(self.knots)]

    def within(self, times: Floats) -> Floats:
        return times.clip(1e-3 * self.step, (self.knots - 1.001) * self.step)

    def integrals(self, logs: Floats) -> Floats:
        """c, in the places of its unknowns, for ln v_int `logs`[node, knot]."""
        padded = np.zeros((len(self.nodes), self.size))
        padded[:, : self.knots] = self._coefficients(logs)
        return padded.ravel()

    def splines(self, places: Floats, times: Floats) -> Sparse:
        """From `integrals` to ∫ v_int² dt at those places and times."""
        knot, f = np.divmod(self.within(times) / self.step, 1)
        # The coefficient before the first is minus the first.
        values = np.c_[(1 - f) ** 2 / 2 * np.where(knot, 1, -1), 0.5 + f - f * f, f * f / 2]
        columns = (knot.astype(np.int64)[:, None] + [-1, 0, 1]).clip(0)
        return self._between_nodes(places, columns, values)

    def bias(self, places: Floats, times: Floats, factors: Floats) -> Sparse:
        """To the bias at those places and times, times the `factors`."""
        knot = np.rint(self.within(times) / self.step).astype(np.int64)
        return self._between_nodes(places, self.knots + knot[:, None], factors[:, None])

    def statics(self, places: Floats, factors: Floats) -> Sparse:
        """To the moveout that statics leave at those places, times the `factors`."""
        columns = np.full((len(places), 1), self.size - 1)
        return self._between_nodes(places, columns, factors[:, None])

    def to_logs(self, logs: Floats) -> Sparse:
        """From a step in the unknowns to the one that it makes in `logs`."""
        own = self._own_shares(logs).ravel()
        at = (self._firsts[:, None] + np.arange(self.knots)).ravel()
        return self._rows(np.c_[at - (at % self.size > 0), at], np.c_[1 - own, own])

    def dense_to_logs(self, logs: Floats) -> Floats:
        """The same as [node, knot, knot], from the node's first unknowns."""
        own = self._own_shares(logs)[:, :, None]
        return np.asarray(np.eye(self.knots) * own + np.eye(self.knots, k=-1) * (1 - own))

    @property
    def _firsts(self) -> Ints:
        return self.size * np.arange(len(self.nodes))

    def _coefficients(self, logs: Floats) -> Floats:
        squared = np.exp(2 * logs)
        return np.asarray(self.step * (squared.cumsum(axis=1) - squared[:, :1] / 2))

    def _own_shares(self, logs: Floats) -> Floats:
        coefficients = self._coefficients(logs)
        return np.asarray(coefficients / np.diff(coefficients, prepend=0))

    def _between_nodes(self, places: Floats, columns: Ints, values: Floats) -> Sparse:
        """A row for each place, with its `values` shared between the nodes on either side."""
        left, share = np.divmod(np.interp(places, self.nodes, range(len(self.nodes)))[:, None], 1)
        first = self.size * left.astype(np.int64)
        second = np.minimum(first + self.size, self.count - self.size)
        entries = np.c_[values * (1 - share), values * share]
        return self._rows(np.c_[first + columns, second + columns], entries)

    def _rows(self, columns: Ints, values: Floats) -> Sparse:
        starts, shape = columns.shape[1] * np.arange(len(columns) + 1), (len(columns), self.count)
        return scipy.sparse.csr_array((values.ravel(), columns.ravel(), starts), shape)


def scaled(rows: Sparse, factors: Floats) -> Sparse:
    """Each of these compressed rows times its factor."""
    data = rows.data * np.repeat(factors, np.diff(rows.indptr))
    return scipy.sparse.csr_array((data, rows.indices, rows.indptr), rows.shape)


def differences(count: int) -> Sparse:
    eye = scipy.sparse.eye_array(count, format="csr")
    return eye[1:] - eye[:-1]


def autoregression(correlations: Floats) -> Sparse:
    """What whitens a series of unit variance whose neighbours have these correlations."""
    eye, fresh = scipy.sparse.eye_array(len(correlations) + 1, format="csr"), 1 - correlations**2
    later = scaled(eye[1:] - scaled(eye[:-1], correlations), fresh**-0.5)
    return scipy.sparse.vstack([eye[[0]], later], "csr")
