"""The unit and the digits in which a line's times are shown. Files and options keep to seconds."""

import re
from dataclasses import dataclass

from moveout.data.axis import Axis
from moveout.data.near_surface import FINE_INTERVAL

_FINEST_INTERVAL = 0.0001  # Under this, a tenth of a millisecond does not tell samples apart.
# In s: records are short if they end by the first, or if finely sampled, by the second.
_SHORT, _SHORT_IF_FINE = 0.3, 2.1
_SECONDS = r"(?<![\w.])(\d+(?:\.\d+)?(?:e-\d+)?) s\b"


@dataclass(frozen=True)
class TimeUnit:
    """One of it is so many `seconds`. With `decimals`, neighbouring samples read differently."""

    symbol: str = "s"
    seconds: float = 1.0
    decimals: int = 3

    @classmethod
    def of(cls, time: Axis) -> "TimeUnit":
        """Milliseconds for short records."""
        is_fine = time.step < FINE_INTERVAL
        if time.end <= (_SHORT_IF_FINE if is_fine else _SHORT):
            return cls("ms", 0.001, 1 + (time.step < _FINEST_INTERVAL))
        return cls(decimals=3 + is_fine)

    @property
    def in_milliseconds(self) -> bool:
        return self.seconds < 1

    @property
    def title(self) -> str:
        """For an axis or a column."""
        return f"Time ({self.symbol})"

    def number(self, time: float, rough: bool = False) -> str:
        """`rough` has a digit less, for a place that is described and not measured."""
        return f"{time / self.seconds:z.{self.decimals - rough}f}"

    def text(self, time: float, rough: bool = False) -> str:
        return f"{self.number(time, rough)} {self.symbol}"

    def exact(self, time: float) -> str:
        """With the digits that it has, as for a setting."""
        return f"{time / self.seconds:zg} {self.symbol}"

    def reworded(self, text: str) -> str:
        """With the times that it gives in seconds in this unit."""
        if not self.in_milliseconds:
            return text
        return re.sub(_SECONDS, lambda found: self.exact(float(found[1])), text)

    def shift(self, time: float) -> str:
        """A moveout or a delay, which is in ms on any line."""
        return f"{1000 * time:z.{self.decimals if self.in_milliseconds else self.decimals - 3}f} ms"
