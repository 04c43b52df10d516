"""Things that are picked at some CMPs and interpolated between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from typing import Generic, Self, TypeVar

import numpy as np

from moveout.data.arrays import Ints, Mask

Item = TypeVar("Item")


class AlongLine(Generic[Item]):
    """Never changed once made, so that workers and undo steps can hold on to one."""

    EMPTY: Item

    def __init__(self, items: Mapping[int, Item] | None = None) -> None:
        self._items = {cdp: item for cdp, item in (items or {}).items() if item}
        self.cdps = tuple(sorted(self._items))

    def __getitem__(self, cdp: int) -> Item:
        """What is picked at `cdp`, which is empty if nothing is."""
        return self._items.get(cdp, self.EMPTY)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and self._items == other._items)

    def __hash__(self) -> int:
        return hash(self.cdps)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._items})"

    def updated(self, items: Mapping[int, Item]) -> Self:
        return type(self)({**self._items, **items}) if items else self

    def mapped(self, change: Callable[[Item], Item]) -> Self:
        return type(self)({cdp: change(item) for cdp, item in self._items.items()})

    def differing_from(self, other: Self) -> dict[int, Item]:
        """What `other` must be updated with to equal this."""
        if other is self:
            return {}
        mine, theirs = self._items, other._items
        suspects = (cdp for cdp in {*mine, *theirs} if mine.get(cdp) is not theirs.get(cdp))
        return {cdp: self[cdp] for cdp in suspects if self[cdp] != other[cdp]}

    def neighbours(self, cdp: int) -> tuple[int | None, int | None]:
        """The nearest picked CMPs before and after `cdp`."""
        before, after = bisect_left(self.cdps, cdp), bisect_right(self.cdps, cdp)
        return (
            self.cdps[before - 1] if before else None,
            self.cdps[after] if after < len(self.cdps) else None,
        )

    def weights(self, cdp: float) -> dict[int, float]:
        """The weight of each picked CMP in linear interpolation. The end ones hold beyond."""
        cdp = min(max(cdp, self.cdps[0]), self.cdps[-1])
        place = bisect_left(self.cdps, cdp)
        if self.cdps[place] == cdp:
            return {self.cdps[place]: 1.0}
        left, right = self.cdps[place - 1 : place + 1]
        weight = (cdp - left) / (right - left)
        return {left: 1 - weight, right: weight}

    def affected_since(self, other: Self, cdps: Ints, margin: int = 0) -> Mask:
        """Which of `cdps` interpolate differently, or lie within `margin` of one that does."""
        affected = np.zeros(len(cdps), bool)
        for changed in self.differing_from(other):
            before, after = self.neighbours(changed)
            first = 0 if before is None else np.searchsorted(cdps, before - margin, "right")
            stop = None if after is None else np.searchsorted(cdps, after + margin)
            affected[first:stop] = True
        return affected
