"""Zero the traces that the user has killed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from moveout.data import CmpIndex, Gather, Mask
from moveout.preprocess.step import TraceEdit


@dataclass(frozen=True)
class Kill(TraceEdit):
    """Traces that count as dead. Press K and click them, or have the bad ones found."""

    label = "Killed traces"
    traces: frozenset[int] = frozenset()
    """Their places in the file, from 0."""

    def killed_in(self, gather: Gather) -> Mask:
        return np.array([trace in self.traces for trace in gather.traces.tolist()], bool)

    def apply(self, gather: Gather) -> Gather:
        killed = self.killed_in(gather)
        return (
            replace(gather, samples=gather.samples * ~killed[:, None]) if killed.any() else gather
        )

    def affected_since(self, other: Self, index: CmpIndex) -> Mask:
        return index.holding(self.traces ^ other.traces)

    def __str__(self) -> str:
        return f"{len(self.traces)} killed" if self.traces else ""


STEP = Kill
