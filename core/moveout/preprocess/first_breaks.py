"""Mute the direct wave and the refractions, and all that comes before them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from moveout.data import Axis, Floats, Gather, significant
from moveout.preprocess.filtering import smooth_step
from moveout.preprocess.step import Step
from moveout.settings import NOT_NEGATIVE, setting
from moveout.settings.units import METRES_PER_SECOND, SHORT_TIME

_TAPER = 5  # Samples, so that later filters do not ring on the edge.


@dataclass(frozen=True)
class FirstBreaks(Step):
    """Mutes the first breaks: all that is earlier than the delay plus offset over the velocity."""

    label, example, words = "First-break mute", "2000,0.1", ("auto",)
    velocity: float = setting("first breaks' velocity", METRES_PER_SECOND, label="Velocity")
    """That of the refraction. Lower mutes more of the far traces."""
    delay: float = setting("first-break mute's delay", SHORT_TIME, NOT_NEGATIVE, label="Delay")
    """Where the mute ends at zero offset."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(2000, significant(25 * time.step))

    def times(self, offsets: Floats) -> Floats:
        return self.delay + np.abs(offsets) / self.velocity

    def apply(self, gather: Gather) -> Gather:
        time, live = gather.time, gather.live.copy()
        edges = (self.times(gather.offsets) - time.start) / time.step
        samples = gather.samples.copy()
        top = int(min(max(edges.max(initial=0) + _TAPER + 1, 0), time.size))
        samples[:, :top] *= smooth_step(np.arange(top) - edges[:, None], 0, _TAPER)
        live[:, 0] = np.maximum(live[:, 0], np.floor(edges.clip(-1, time.size)) + 1)
        live[live[:, 0] >= live[:, 1]] = 0
        return gather.with_samples(samples, live)

    def __str__(self) -> str:
        return "first breaks muted"


STEP = FirstBreaks
