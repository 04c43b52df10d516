"""A gather of traces."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from moveout.data.arrays import Floats, Ints, Mask, Samples, TraceHeaders
from moveout.data.axis import Axis
from moveout.errors import InputError
from moveout.runtime import cached_property

if TYPE_CHECKING:
    from moveout.data.survey import Survey


@dataclass(frozen=True, eq=False)
class Gather:
    """Some traces, usually of one CMP: finite `samples[trace, time]`, and offsets in m.

    Zeros at the start or end of a trace are a mute, and a trace of zeros is dead. `damaged`
    counts the traces that were zeroed on reading because they held NaN or infinity.
    """

    samples: Samples
    offsets: Floats
    time: Axis
    cdp: int = 0
    damaged: int = 0
    traces: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """The place of each trace in its file, if it came from one."""
    origin: "Survey | None" = None

    @property
    def survey(self) -> "Survey":
        """The one that it was read from."""
        if self.origin is None:
            raise InputError("This gather has no trace headers.", "Read it from a survey.")
        return self.origin

    @cached_property
    def headers(self) -> TraceHeaders:
        """The trace headers under SU's names, as in `headers["fldr"]`. They are read on demand."""
        return self.survey.read_headers(self.traces)

    def select(self, rows: Ints) -> "Gather":
        some = replace(self, offsets=self.offsets[rows], traces=self.traces[rows])
        return some.with_samples(self.samples[rows], self.live[rows])

    def within(self, time: Axis) -> "Gather":
        """Only the samples of `time`, which is a part of its own axis."""
        if time == self.time:
            return self
        first = self.time.nearest(time.start)
        live = (self.live - first).clip(0, time.size)
        live[live[:, 0] >= live[:, 1]] = 0
        samples = np.ascontiguousarray(self.samples[:, first : first + time.size])
        return replace(self, time=time).with_samples(samples, live)

    def with_samples(self, samples: Samples, live: Ints | None = None) -> "Gather":
        """After a process that keeps the mutes. Zeros that it leaves are not taken for one."""
        gather = replace(self, samples=samples)
        vars(gather)["live"] = self.live if live is None else live
        return gather

    @property
    def fold(self) -> int:
        return len(self.offsets)

    @cached_property
    def live(self) -> Ints:
        """For each trace, its first live sample and one past its last; (0, 0) if it is dead."""
        recorded = self.samples != 0
        spans = np.stack(
            [recorded.argmax(axis=1), self.time.size - recorded[:, ::-1].argmax(axis=1)], axis=1
        ).astype(np.int64)
        spans[~recorded.any(axis=1)] = 0
        return spans

    @property
    def warnings(self) -> list[str]:
        notes = []
        if self.damaged:
            notes.append(f"Traces with NaN or infinity count as dead: {self.damaged}.")
        if np.count_nonzero(self.live[:, 1]) < 3:
            notes.append("Fewer than three live traces give no spectrum. Try a supergather.")
        return notes

    def is_live_at(self, times: Floats) -> Mask:
        """Whether each trace is live at its time, of `times[..., trace]`."""
        first, stop = self.time.start + self.time.step * self.live.T
        live: Mask = (times >= first) & (times < stop)
        return live

    def live_mask(self) -> Mask:
        index = np.arange(self.time.size)
        return (index >= self.live[:, :1]) & (index < self.live[:, 1:])
