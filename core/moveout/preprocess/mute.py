"""The top and inner mutes that the user has picked."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from moveout.data import CmpIndex, Gather, InnerMutes, Mask, Mutes, TopMutes
from moveout.preprocess.step import TraceEdit

_SLACK = 1e-6  # Keeps a sample that lies exactly on the edge.


@dataclass(frozen=True)
class Muting(TraceEdit):
    """The mutes that are picked on the gather, after pressing M or I."""

    label, varies_by_cmp = "Picked mutes", True
    top: TopMutes = field(default_factory=TopMutes)
    inner: InnerMutes = field(default_factory=InnerMutes)

    def apply(self, gather: Gather) -> Gather:
        if not self.top.cdps and not self.inner.cdps:
            return gather
        samples = gather.samples.copy()
        for trace, edge in enumerate(_edges(self.top, gather)):
            samples[trace, : max(math.ceil(edge - _SLACK), 0)] = 0
        for trace, edge in enumerate(_edges(self.inner, gather)):
            samples[trace, int(edge + 1 + _SLACK) :] = 0
        return replace(gather, samples=samples)

    def affected_since(self, other: Self, index: CmpIndex) -> Mask:
        by_top = self.top.affected_since(other.top, index.cdps)
        return by_top | self.inner.affected_since(other.inner, index.cdps)

    def scaled(self, factor: float) -> Self:
        return replace(self, top=self.top.scaled(factor), inner=self.inner.scaled(factor))

    def __str__(self) -> str:
        mutes = {"top mute": self.top, "inner mute": self.inner}
        return ", ".join(name for name, picked in mutes.items() if picked.cdps)


def _edges(mutes: Mutes, gather: Gather) -> list[float]:
    """On each trace, in samples. Empty if nothing is picked."""
    if not mutes.cdps:
        return []
    time = gather.time
    edges = (mutes.times(gather.cdp, gather.offsets, time.end) - time.start) / time.step
    return list(edges.clip(-1, time.size).tolist())


STEP = Muting
