"""The velocity functions of a line, and the named sets of them that a project holds."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from moveout.data.along_line import AlongLine
from moveout.data.arrays import Floats, Ints, Mask
from moveout.data.inverted_field import InvertedField, Profile, Row
from moveout.data.picks import ETA_RANGE, Pick, VelocityFunction
from moveout.errors import InputError
from moveout.runtime import cached_property

_FIRST_NAME = "Stacking"
_LONGEST_NAME = 60
_BEND_REACH = 1.4  # Times a hand pick's time.
_NO_FIELD = InvertedField()


class PickSet(AlongLine[VelocityFunction]):
    """With a `field`, velocities are that field's, bent through the picks made by hand.

    Without one they are the picks', plainly interpolated.
    """

    EMPTY = VelocityFunction()

    def __init__(
        self,
        items: Mapping[int, VelocityFunction] | None = None,
        field: InvertedField | None = None,
    ) -> None:
        super().__init__(items)
        self.field = field if field is not None and self.cdps else _NO_FIELD

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and isinstance(other, PickSet) and self.field == other.field

    def __hash__(self) -> int:
        return hash(self.cdps)

    @property
    def is_inverted(self) -> bool:
        return bool(self.field.cdps)

    @property
    def plain(self) -> "PickSet":
        """The picks without the field."""
        return PickSet(self._items) if self.is_inverted else self

    @cached_property
    def standing_alone(self) -> "PickSet":
        """The picks that velocities rest on: all of them, or with a field, those made by hand."""
        if not self.is_inverted:
            return self
        return PickSet({cdp: each.manual for cdp, each in self._items.items() if each.has_manual})

    def checksums(self, nodes: Sequence[int]) -> dict[int, int]:
        """For each of these CDPs, that of the hand picks to which it is the nearest."""
        middles, sums = np.add(nodes[1:], nodes[:-1]) / 2, dict.fromkeys(nodes, 0)
        for cdp in (cdp for cdp in self.cdps if nodes and self[cdp].has_manual):
            checksum = self[cdp].manual.checksum * (2 * cdp + 1) % 2**32
            sums[nodes[int(np.searchsorted(middles, cdp))]] += checksum
        return sums

    @cached_property
    def unsolved(self) -> list[int]:
        """The CDPs of the profiles whose hand picks have changed since they were solved."""
        sums = self.checksums(self.field.cdps)
        return [cdp for cdp, now in sums.items() if self.field[cdp].solved_for != now]

    def updated(
        self, items: Mapping[int, VelocityFunction], profiles: Mapping[int, Profile] | None = None
    ) -> "PickSet":
        if not (items or profiles):
            return self
        return PickSet({**self._items, **items}, self.field.updated(profiles or {}))

    def affected_since(self, other: "PickSet", cdps: Ints, margin: int = 0) -> Mask:
        if self.is_inverted != other.is_inverted:
            return np.ones(len(cdps), bool)
        bend = int(np.diff(self.field.cdps).max(initial=0))
        by_picks = super().affected_since(other, cdps, margin + bend)
        return by_picks | self.field.affected_since(other.field, cdps, margin)

    @classmethod
    def from_plain(cls, rows: Iterable[Sequence[Any]]) -> "PickSet":
        """From rows of CDP, time, velocity, η and whether the pick is automatic."""
        picks = defaultdict(list)
        for cdp, time, velocity, eta, automatic in rows:
            picks[cdp].append(Pick(time, velocity, eta, bool(automatic)))
        return cls({cdp: VelocityFunction(found) for cdp, found in picks.items()})

    def to_plain(self) -> list[tuple[int, float, float, float, bool]]:
        return [(c, p.time, p.velocity, p.eta, p.automatic) for c in self.cdps for p in self[c]]

    def scaled(self, factor: float) -> "PickSet":
        functions = {cdp: function.scaled(factor) for cdp, function in self._items.items()}
        return PickSet(functions, self.field.mapped(lambda profile: profile.scaled(factor)))

    @property
    def has_eta(self) -> bool:
        return any(function.has_eta for function in self._items.values())

    @property
    def count(self) -> int:
        return sum(map(len, self._items.values()))

    @cached_property
    def places(self) -> Floats:
        """The CDPs and the times of all picks, as two rows."""
        pairs = [(cdp, pick.time) for cdp, picks in self._items.items() for pick in picks.picks]
        return np.array(pairs, np.float64).reshape(-1, 2).T

    def function_at(self, cdp: int) -> VelocityFunction:
        """The field at `cdp`, or else its picks, or else what its neighbours imply."""
        if self.is_inverted:
            times = np.union1d(self.field.knots, self[cdp].manual.times)
            rows = np.transpose([times, self.velocity_at(cdp, times)]).tolist()
            return VelocityFunction(Pick(*row) for row in rows)
        return self[cdp] or self.between(cdp)

    def between(self, cdp: int) -> VelocityFunction:
        """What the CMPs on either side imply at `cdp`, at the times of their picks."""
        near = PickSet({at: self[at] for at in self.neighbours(cdp) if at is not None})
        if not near.cdps:
            return VelocityFunction()
        times = np.unique(np.concatenate([near[at].times for at in near.cdps]))
        columns = times, near.velocity_at(cdp, times), near.eta_at(cdp, times).clip(*ETA_RANGE)
        return VelocityFunction(Pick(*row) for row in np.transpose(columns).tolist())

    def velocity_at(self, cdp: int, times: Floats) -> Floats:
        """Velocities at any CMP: 1/v² is linear between picked ones. There must be a pick."""
        if self.is_inverted:
            return self.field.rms(cdp, times) * np.exp(self._bend(cdp, times))
        weights = self.weights(cdp)
        if len(weights) == 1:
            return self[next(iter(weights))].at(times)
        sloth = sum(weight / self[at].at(times) ** 2 for at, weight in weights.items())
        return 1 / np.sqrt(sloth)

    def eta_at(self, cdp: int, times: Floats) -> Floats:
        eta = np.zeros(len(times))
        for at, weight in self.weights(cdp).items() if self.cdps else ():
            if self[at].has_eta:
                eta += weight * self[at].eta_at(times)
        return eta

    def sigmas(self, cdp: int) -> dict[Pick, float]:
        """The field's standard error, in m/s, at each pick of that CMP. Empty with no field."""
        if not self.is_inverted:
            return {}
        relative = self.field.row(Row.SIGMA_RMS, cdp, self[cdp].times).tolist()
        return {pick: pick.velocity * each for pick, each in zip(self[cdp], relative, strict=True)}

    @cached_property
    def anchors(self) -> "AlongLine[bool]":
        """The CMPs between which velocities are interpolated."""
        return AlongLine(dict.fromkeys([*self.field.cdps, *self.standing_alone.cdps], True))

    def _bend(self, cdp: int, times: Floats) -> Floats:
        """In ln v, what takes the field exactly through the hand picks, and fades away from them.

        It is small once the field has been solved for them. Until then it shows a dragged pick.
        """
        bend = np.zeros(len(times))
        for at, weight in self.anchors.weights(cdp).items():
            if self[at].has_manual:
                picked, velocities = self[at].manual.times, self[at].manual.velocities
                off = np.log(velocities / self.field.rms(at, picked))
                ends = picked[0] / _BEND_REACH - 1e-6, picked[-1] * _BEND_REACH + 1e-3
                bend += weight * np.interp(times, np.r_[ends[0], picked, ends[1]], np.r_[0, off, 0])
        return bend


@dataclass(frozen=True)
class PickSets:
    """`active` is the one being edited. `guide` is drawn beside it, and can bound a corridor."""

    named: Mapping[str, PickSet] = field(default_factory=lambda: {_FIRST_NAME: PickSet()})
    active: str = _FIRST_NAME
    guide: str | None = None

    @property
    def names(self) -> list[str]:
        return sorted(self.named, key=str.casefold)

    @property
    def picks(self) -> PickSet:
        return self.named[self.active]

    @property
    def guide_picks(self) -> PickSet:
        return self.named[self.guide] if self.guide else PickSet()

    @property
    def count(self) -> int:
        return sum(picks.count for picks in self.named.values())

    def with_picks(self, picks: PickSet) -> "PickSets":
        return replace(self, named={**self.named, self.active: picks})

    def choosing(self, name: str) -> "PickSets":
        """Choosing the guide swaps the two, which is how they are compared."""
        return replace(self, active=name, guide=self.active if name == self.guide else self.guide)

    def adding(self, name: str, picks: PickSet) -> "PickSets":
        name = checked_name(name, self.named, "pick set")
        return replace(self, named={**self.named, name: picks}, active=name)

    def renaming(self, name: str) -> "PickSets":
        return self.deleting(allow_last=True).adding(name, self.picks).guided_by(self.guide)

    def guided_by(self, name: str | None) -> "PickSets":
        return replace(self, guide=name)

    def deleting(self, allow_last: bool = False) -> "PickSets":
        """Without the active set."""
        rest = {name: picks for name, picks in self.named.items() if name != self.active}
        if not rest and not allow_last:
            return PickSets()
        active = next((name for name in rest if name != self.guide), self.guide or "")
        return PickSets(rest, active, None if active == self.guide else self.guide)

    def free_name(self, wanted: str) -> str:
        wanted = wanted.encode(errors="replace").decode()  # A file's name need not be Unicode.
        wanted = " ".join(wanted.split())[: _LONGEST_NAME - 4] or _FIRST_NAME
        numbered = (f"{wanted} {number}" for number in range(2, len(self.named) + 2))
        return next(name for name in (wanted, *numbered) if name not in self.named)


def checked_name(name: str, taken: Container[str], kind: str) -> str:
    name = " ".join(name.split())
    if name in taken:
        raise InputError(f"There is already a {kind} called “{name}”.", "Give another name.")
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError("The name is empty or too long.", f"Give 1 to {_LONGEST_NAME} letters.")
    return name
