"""From the file to the gathers that are scanned and stacked."""

from dataclasses import dataclass, field, replace
from threading import Lock

import numpy as np
from cachetools import LRUCache

from moveout.data import Gather, InnerMutes, Mask, Mutes, PickSet, Survey, TopMutes
from moveout.data.mutes import apply_mutes
from moveout.nmo.correction import undo_nmo
from moveout.preprocess.conditioning import Conditioning, condition


@dataclass(frozen=True)
class TraceEdits:
    """`killed` are places of traces in the file. `applied_nmo` is taken out of them on reading."""

    top_mute: Mutes = field(default_factory=TopMutes)
    inner_mute: Mutes = field(default_factory=InnerMutes)
    killed: frozenset[int] = frozenset()
    applied_nmo: PickSet = field(default_factory=PickSet)

    @property
    def steps(self) -> list[str]:
        """What is done, in words."""
        steps = {
            "NMO removed": self.applied_nmo.cdps,
            "top mute": self.top_mute.cdps,
            "inner mute": self.inner_mute.cdps,
            f"{len(self.killed)} killed": self.killed,
        }
        return [step for step, done in steps.items() if done]


class GatherCache:
    """The gathers last conditioned, up to a number of bytes. Any thread may use it."""

    def __init__(self, size: int = 32 << 20) -> None:
        self._gathers = LRUCache[object, Gather](size, lambda gather: gather.samples.nbytes)
        self._lock = Lock()

    def get(self, key: object) -> Gather | None:
        with self._lock:
            return self._gathers.get(key)

    def put(self, key: object, gather: Gather) -> None:
        with self._lock:
            if gather.samples.nbytes <= self._gathers.maxsize:
                self._gathers[key] = gather


@dataclass(frozen=True)
class Flow:
    """Inverse NMO, conditioning, kills and mutes, in that order."""

    survey: Survey
    conditioning: Conditioning = field(default_factory=Conditioning)
    edits: TraceEdits = field(default_factory=TraceEdits)
    cache: GatherCache = field(default_factory=GatherCache, compare=False)

    @property
    def single(self) -> "Flow":
        """The same for each CMP on its own, as it is stacked."""
        return replace(self, conditioning=replace(self.conditioning, supergather=1))

    @property
    def unmuted(self) -> "Flow":
        return replace(
            self, edits=replace(self.edits, top_mute=TopMutes(), inner_mute=InnerMutes())
        )

    @property
    def steps(self) -> list[str]:
        return [*self.conditioning.steps, *self.edits.steps]

    @property
    def remark(self) -> str:
        """For the headers of outputs."""
        return f"Traces: {', '.join(self.steps) or 'as in the input'}"

    def gather(self, cdp: int) -> Gather:
        gather, edits = self._conditioned(cdp), self.edits
        if (killed := self.killed_in(gather)).any():
            gather = replace(gather, samples=gather.samples * ~killed[:, None])
        return apply_mutes(gather, edits.top_mute, edits.inner_mute)

    def killed_in(self, gather: Gather) -> Mask:
        return np.array([trace in self.edits.killed for trace in gather.traces.tolist()], bool)

    def affected_since(self, other: "Flow") -> Mask:
        """The CMPs, each on its own, whose gathers may differ from `other`'s."""
        mine, theirs, index = self.edits, other.edits, self.survey.index
        if self.single._recipe != other.single._recipe:
            return np.ones(len(index.cdps), bool)
        return (
            mine.top_mute.affected_since(theirs.top_mute, index.cdps)
            | mine.inner_mute.affected_since(theirs.inner_mute, index.cdps)
            | index.holding(mine.killed ^ theirs.killed)
        )

    @property
    def _recipe(self) -> tuple[object, ...]:
        return self.survey, self.conditioning, self.edits.applied_nmo

    def _conditioned(self, cdp: int) -> Gather:
        key = (cdp, *self._recipe)
        if (gather := self.cache.get(key)) is None:
            gather = self.survey.gather(cdp, self.conditioning.supergather)
            if (applied := self.edits.applied_nmo).cdps:
                times = gather.time.values
                gather = undo_nmo(
                    gather, applied.velocity_at(cdp, times), applied.eta_at(cdp, times)
                )
            gather = condition(gather, self.conditioning)
            self.cache.put(key, gather)
        return gather
