"""From the file to the gathers that are scanned and stacked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from threading import Condition

import numpy as np
from cachetools import LRUCache

from moveout.data import Floats, Gather, Ints, Mask, Samples, Survey, signal_time
from moveout.geometry.sorts import Sort, sorted_by
from moveout.preprocess.kill import Kill
from moveout.preprocess.step import Step, TraceEdit
from moveout.preprocess.steps import Preprocessing
from moveout.runtime import run_chunks

_MOST_BYTES = 500 << 20
_ROOM = 1.5  # Times what one gather is collected from, since the next ones share most of it.

Steps = tuple[Step, ...]


class GatherCache:
    """The gathers last preprocessed, up to a number of bytes. Any thread may use it."""

    def __init__(self, size: int = 32 << 20) -> None:
        self._gathers, self._lock = _cache_of(size), Condition()
        self._least, self._begun = size, set[object]()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return GatherCache, ()  # A cluster's worker starts with an empty one.

    def get(self, key: object, make: Callable[[], Gather]) -> Gather:
        """Threads that want the same gather at once wait for the first to make it."""
        with self._lock:
            self._lock.wait_for(lambda: key not in self._begun)
            if (gather := self._gathers.get(key)) is not None:
                return gather
            self._begun.add(key)
        try:
            gather = make()
            return gather
        finally:
            with self._lock:
                if gather is not None and gather.samples.nbytes <= self._gathers.maxsize:
                    self._gathers[key] = gather
                self._begun.remove(key)
                self._lock.notify_all()

    def make_room(self, size: float) -> None:
        """Grow, if gathers of so many bytes are needed together."""
        with self._lock:
            wanted = min(self._least + int(_ROOM * size), _MOST_BYTES)
            if wanted > 1.1 * self._gathers.maxsize:
                before, self._gathers = self._gathers, _cache_of(wanted)
                self._gathers.update(before)


def _cache_of(size: int) -> LRUCache[object, Gather]:
    return LRUCache(size, lambda gather: gather.samples.nbytes)


@dataclass(frozen=True)
class Flow:
    """A survey with its preprocessing. Every gather that is scanned or stacked comes from one.

    A step that works on whole shots, say, is given those. The traces that were asked for are then
    collected from them.
    """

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

    def check(self) -> None:
        """Refuse steps that the survey's sampling or headers do not allow."""
        self.preprocessing.check_against(self.survey.time)
        for sort in filter(None, (step.works_on for step in self.preprocessing.active)):
            sorted_by(self.survey, sort)

    def before(self, kind: type[Step]) -> "Flow":
        """What a step of that kind is given, or would be."""
        return replace(self, preprocessing=self.preprocessing.before(kind))

    def with_step(self, step: Step) -> "Flow":
        return replace(self, preprocessing=self.preprocessing.with_step(step))

    def gather(self, cdp: int) -> Gather:
        (cached, edits), width = self._split(), self.preprocessing.supergather

        def make() -> Gather:
            self.preprocessing.check_against(self.survey.time)
            return self._prepared(cached, *self.survey.members(cdp, width), cdp)

        return _applied(edits, self.cache.get((cdp, self.survey, width, cached), make))

    def signal(self, cdp: int) -> Gather:
        """That gather without the times that hold only noise, which would mislead an estimate."""
        return self.gather(cdp).within(signal_time(self.survey))

    def sorted_gather(self, sort: Sort, number: int) -> Gather:
        """Gather `number`, from 0, of the line in that sort."""
        self.preprocessing.check_against(self.survey.time)
        return self._sorted(self.preprocessing.active, sort, number)

    def traces(self, traces: Ints) -> Gather:
        """Any of the line's live traces, by their places in the file."""
        self.preprocessing.check_against(self.survey.time)
        offsets = self.survey.index.place_of(traces)[1]
        return self._prepared(self.preprocessing.active, traces, offsets, None)

    def affected_since(self, other: "Flow") -> Mask:
        """The CMPs, each on its own, whose gathers may differ from `other`'s."""
        (cached, edits), (other_cached, other_edits) = self._split(), other._split()
        differs = self.survey is not other.survey or cached != other_cached
        affected = np.full(len(self.survey.cdps), differs)
        for kind in {type(edit) for edit in (*edits, *other_edits)}:
            mine, theirs = (each.preprocessing.running(kind) or kind() for each in (self, other))
            affected |= mine.affected_since(theirs, self.survey.index)
        return affected

    def _split(self) -> tuple[Steps, list[TraceEdit]]:
        """The steps whose result is cached, and the edits that are left until last."""
        steps, edits = self.preprocessing.active, list[TraceEdit]()
        while steps and isinstance(last := steps[-1], TraceEdit):
            steps, edits = steps[:-1], [last, *edits]
        # A kill can wait, unless a later step mixes traces.
        for n, step in enumerate(steps):
            if isinstance(step, Kill) and not any(later.works_on for later in steps[n:]):
                return steps[:n] + steps[n + 1 :], [step, *edits]
        return steps, edits

    def _prepared(self, steps: Steps, traces: Ints, offsets: Floats, cdp: int | None) -> Gather:
        """`cdp` is None for traces from all along the line."""
        mixed = max((n + 1 for n, step in enumerate(steps) if step.works_on), default=0)
        if mixed:
            samples, live, damaged = self._collected(steps[:mixed], traces)
            empty = Gather(
                samples, offsets, self.survey.time, cdp or 0, damaged, traces, self.survey
            )
            gather = empty.with_samples(samples, live)
        else:
            gather = self.survey.gather_of(traces, offsets, cdp or 0)
        for step in steps[mixed:]:
            by_cmp = cdp is None and step.varies_by_cmp and str(step)
            gather = _cmp_by_cmp(step, gather) if by_cmp else step.apply(gather)
        return gather

    def _collected(self, steps: Steps, traces: Ints) -> tuple[Samples, Ints, int]:
        """Their samples and live spans, from the gathers that the last of `steps` works on."""
        sort = steps[-1].works_on or Sort.CMP
        sorting, size = sorted_by(self.survey, sort), self.survey.time.size
        numbers, places = sorting.find(traces)
        samples, live = np.empty((len(traces), size), np.float32), np.empty((len(traces), 2), int)
        needed, damaged = np.unique(numbers), list[int]()
        self.cache.make_room(4 * size * np.diff(sorting.starts)[needed].sum())

        def make(number: int) -> Gather:
            return steps[-1].apply(self._sorted(steps[:-1], sort, number))

        def collect(part: slice) -> None:
            for number in needed[part].tolist():
                key, rows = (sort, number, self.survey, steps), numbers == number
                whole = self.cache.get(key, partial(make, number))
                samples[rows], live[rows] = whole.samples[places[rows]], whole.live[places[rows]]
                damaged.append(whole.damaged * (rows.sum() == whole.fold))

        run_chunks(collect, len(needed), -(-len(needed) // 2))
        return samples, live, int(sum(damaged))

    def _sorted(self, steps: Steps, sort: Sort, number: int) -> Gather:
        sorting = sorted_by(self.survey, sort)
        rows = sorting.rows(number)
        cdp = int(sorting.cdps[rows.start]) if sort == Sort.CMP else None
        return self._prepared(steps, sorting.traces[rows], sorting.offsets[rows], cdp)


def _applied(steps: Iterable[Step], gather: Gather) -> Gather:
    for step in steps:
        gather = step.apply(gather)
    return gather


def _cmp_by_cmp(step: Step, gather: Gather) -> Gather:
    cdps = gather.survey.index.place_of(gather.traces)[0]
    samples, live = np.empty_like(gather.samples), np.empty_like(gather.live)
    for cdp in np.unique(cdps).tolist():
        rows = np.flatnonzero(cdps == cdp)
        done = step.apply(replace(gather.select(rows), cdp=cdp))
        samples[rows], live[rows] = done.samples, done.live
    return gather.with_samples(samples, live)
