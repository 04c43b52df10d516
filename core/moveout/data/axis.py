"""A regularly sampled axis."""

from dataclasses import dataclass

import numpy as np

from moveout.data.arrays import Floats


@dataclass(frozen=True)
class Axis:
    start: float
    step: float
    size: int

    @property
    def end(self) -> float:
        """The last value on the axis."""
        return self.start + self.step * (self.size - 1)

    @property
    def values(self) -> Floats:
        return self.start + self.step * np.arange(self.size, dtype=np.float64)

    def nearest(self, value: float) -> int:
        """The index of the sample nearest to `value`."""
        return min(max(round((value - self.start) / self.step), 0), self.size - 1)

    def odd_samples(self, length: float) -> int:
        """`length` as the nearest odd number of samples; a tie goes to the longer."""
        return 2 * int(length / self.step / 2 + 1e-6) + 1
