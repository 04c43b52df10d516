"""Where a field is in doubt: rival trends, and the places that a hand pick would help most."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, InvertedField, Pick, PickSet, Row
from moveout.runtime import scipy

_NODES_A_PICK, _KNOTS_A_PICK = 3, 14  # A hand pick decides the path about so far away.
_APART = 5, 9  # Nodes and knots between places that are worth a pick each.


@dataclass(frozen=True)
class Rival:
    """A second trend that fits the data too, from CDP `first` to `last` and `top` to `bottom` (s).

    Each of `choices` is a CDP, a pick on the field and one on the rival. There are enough to decide
    all of it, and the first is where the two differ most.
    """

    first: int
    last: int
    top: float
    bottom: float
    choices: tuple[tuple[int, Pick, Pick], ...]

    def hand_picks(self, picks: PickSet) -> list[tuple[int, Pick]]:
        """Those that hold the field away from it, each with its CDP."""
        reach = int(np.diff(picks.field.cdps).max(initial=0))
        near = (at for at in picks.cdps if self.first - reach <= at <= self.last + reach)
        return [
            (at, p) for at in near for p in picks[at].manual if self.top <= p.time <= self.bottom
        ]

    def decided(self, picks: PickSet, for_other: bool, gap: float) -> PickSet:
        """With hand picks on the rival or else on the field, in place of any within `gap` s."""
        functions = {cdp: picks[cdp] for cdp, *_ in self.choices}
        for cdp, pick in self.hand_picks(picks) if for_other else ():
            functions[cdp] = functions.get(cdp, picks[cdp]).removing(pick)
        for cdp, *pair in self.choices:
            functions[cdp] = functions[cdp].adding(pair[for_other], gap)
        return picks.updated(functions)


@dataclass(frozen=True)
class Doubt:
    """The field's `velocity` and its standard error `sigma`, in m/s, at a `cdp` and `time` (s)."""

    cdp: int
    time: float
    velocity: float
    sigma: float


def rivals_of(field: InvertedField) -> list[Rival]:
    if not field.cdps:
        return []
    knots, others = field.knots, _grid(field, Row.RIVAL)
    own = np.array([field.rms(cdp, knots) for cdp in field.cdps])
    labels, count = scipy.ndimage.label(np.isfinite(others))
    found = []
    for label in range(1, count + 1):
        inside = labels == label
        apart = np.abs(np.log(np.where(inside, others, own) / own))
        # Its ends only lead to and from the events that it rests on.
        apart = scipy.ndimage.uniform_filter1d(apart, 7, mode="constant") * inside
        nodes, rows = np.flatnonzero(inside.any(axis=1)), np.flatnonzero(inside.any(axis=0))
        worst = int(apart.sum(axis=1).argmax())
        choices = [
            (field.cdps[node], _pick(knots, own[node], knot), _pick(knots, others[node], knot))
            for node in sorted(
                nodes[(nodes - worst) % _NODES_A_PICK == 0].tolist(), key=worst.__ne__
            )
            for knot in _decisive(apart[node])
        ]
        top, bottom = knots[rows[[0, -1]]].tolist()
        first, last = field.cdps[nodes[0]], field.cdps[nodes[-1]]
        found.append(Rival(first, last, top, bottom, tuple(choices)))
    return found


def _decisive(apart: Floats) -> list[int]:
    """The knot at which two trends differ most, and others down the stretch where they differ."""
    most = int(apart.argmax())
    every = np.arange(most % _KNOTS_A_PICK, len(apart), _KNOTS_A_PICK)
    return [
        most,
        *(knot for knot in every[apart[every] > apart[most] / 3].tolist() if knot != most),
    ]


def _pick(knots: Floats, velocities: Floats, knot: int) -> Pick:
    return Pick(round(float(knots[knot]), 5), round(float(velocities[knot]), 1))


def doubtful_places(field: InvertedField) -> list[Doubt]:
    """Where one hand pick would cut the field's uncertainty most, best first."""
    if not field.cdps:
        return []
    gain = _grid(field, Row.GAIN)
    best = (gain == scipy.ndimage.maximum_filter(gain, _APART, mode="constant")) & (gain > 0)
    places = []
    for node, knot in np.argwhere(best)[np.argsort(-gain[best], kind="stable")].tolist():
        cdp, time = field.cdps[node], field.knots[knot : knot + 1]
        velocity = float(field.rms(cdp, time)[0])
        sigma = velocity * float(field[cdp].values[Row.SIGMA_RMS, knot])
        places.append(Doubt(cdp, round(float(time[0]), 5), velocity, sigma))
    return places


def _grid(field: InvertedField, row: Row) -> Floats:
    return np.array([field[cdp].values[row] for cdp in field.cdps], np.float64)
