"""From the file to the gathers that are scanned and stacked."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from threading import Lock

import numpy as np
from cachetools import LRUCache

from moveout.data import Gather, Mask, Survey
from moveout.preprocess.step import Step, TraceEdit
from moveout.preprocess.steps import Preprocessing


class GatherCache:
    """The gathers last preprocessed, up to a number of bytes. Any thread may use it."""

    def __init__(self, size: int = 32 << 20) -> None:
        self._gathers = LRUCache[object, Gather](size, lambda gather: gather.samples.nbytes)
        self._lock = Lock()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return GatherCache, ()  # A cluster's worker starts with an empty one.

    def get(self, key: object) -> Gather | None:
        with self._lock:
            return self._gathers.get(key)

    def put(self, key: object, gather: Gather) -> None:
        with self._lock:
            if gather.samples.nbytes <= self._gathers.maxsize:
                self._gathers[key] = gather


@dataclass(frozen=True)
class Flow:
    """A survey with its preprocessing. Every gather that is scanned or stacked comes from one."""

    survey: Survey
    preprocessing: Preprocessing = field(default_factory=Preprocessing)
    cache: GatherCache = field(default_factory=GatherCache, compare=False)

    @property
    def single(self) -> "Flow":
        """The same for each CMP on its own, as it is stacked."""
        return replace(self, preprocessing=replace(self.preprocessing, supergather=1))

    @property
    def remark(self) -> str:
        """For the headers of outputs."""
        return f"Traces: {', '.join(self.preprocessing.summary) or 'as in the input'}"

    def without(self, *kinds: type[Step]) -> "Flow":
        return replace(self, preprocessing=self.preprocessing.without(*kinds))

    def gather(self, cdp: int) -> Gather:
        (cached, edits), width = self._split(), self.preprocessing.supergather
        key = cdp, self.survey, width, cached
        if (gather := self.cache.get(key)) is None:
            self.preprocessing.check_against(self.survey.time)
            gather = _applied(cached, self.survey.gather(cdp, width))
            self.cache.put(key, gather)
        return _applied(edits, gather)

    def affected_since(self, other: "Flow") -> Mask:
        """The CMPs, each on its own, whose gathers may differ from `other`'s."""
        (cached, edits), (other_cached, other_edits) = self._split(), other._split()
        differs = self.survey is not other.survey or cached != other_cached
        affected = np.full(len(self.survey.cdps), differs)
        for kind in {type(edit) for edit in (*edits, *other_edits)}:
            mine, theirs = self.preprocessing.get(kind), other.preprocessing.get(kind)
            affected |= mine.affected_since(theirs, self.survey.index)
        return affected

    def _split(self) -> tuple[tuple[Step, ...], list[TraceEdit]]:
        """The steps whose result is cached, and the edits that end the list."""
        steps, edits = self.preprocessing.steps, list[TraceEdit]()
        while steps and isinstance(last := steps[-1], TraceEdit):
            steps, edits = steps[:-1], [last, *edits]
        return steps, edits


def _applied(steps: Iterable[Step], gather: Gather) -> Gather:
    for step in steps:
        gather = step.apply(gather)
    return gather
