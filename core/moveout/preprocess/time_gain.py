"""Gain by a power of time."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Gather
from moveout.preprocess.step import Step
from moveout.settings import setting


@dataclass(frozen=True)
class TimeGain(Step):
    """Multiplies by time to this power. About 2 makes up for spreading and absorption."""

    label, example, is_gain = "Time gain", "2", True
    power: float = setting("time gain's power", limits=(0, 4), step=0.5, decimals=1, default=2.0)
    """The power of time."""

    def apply(self, gather: Gather) -> Gather:
        # Against the longest time, so that no sample can overflow.
        elapsed = np.abs(gather.time.values)
        gain = ((elapsed / elapsed.max()) ** self.power).astype(np.float32)
        return gather.with_samples(gather.samples * gain)

    def __str__(self) -> str:
        return f"gain t^{self.power:g}" if self.power else ""


STEP = TimeGain
