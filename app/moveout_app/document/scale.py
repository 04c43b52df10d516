"""The units, digits and steps that suit a line, from a 20 m spread to a 6 km streamer."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from moveout.data import Survey, TimeUnit, round_step
from moveout.data.near_surface import SHORT_SPREAD
from moveout.settings import Setting

_CENTIMETRES = 60  # m. Along a shorter spread, lengths are read to two decimals.


class _Finer(NamedTuple):
    """On a near-surface line: a step over the usual one, its least, and the decimals added."""

    factor: float
    least: float
    decimals: int


_FINER = {
    "s": _Finer(0.1, 0, 2),
    "Hz": _Finer(5, 0, 0),
    "m": _Finer(0.01, 0.05, 2),
    "m/s": _Finer(0.2, 1, 0),
    "/s": _Finer(20, 0, 0),
}
_MOST_DECIMALS = 3


@dataclass(frozen=True)
class Scale:
    """The default is that of a line with kilometres of offset and seconds of record."""

    time: TimeUnit = field(default_factory=TimeUnit)
    length_decimals: int = 0

    @classmethod
    def of(cls, survey: Survey) -> "Scale":
        longest = survey.index.longest or SHORT_SPREAD  # A section has no offsets to go by.
        return cls(TimeUnit.of(survey.time), int(longest < SHORT_SPREAD) + (longest < _CENTIMETRES))

    @property
    def has_short_spread(self) -> bool:
        return self.length_decimals > 0

    def rounded_time(self, time: float) -> float:
        """That of a click, to a digit more than is shown."""
        return round(time, 5 if self.time.in_milliseconds else 4)

    def suited(self, setting: Setting) -> Setting:
        """With the unit, the step, the decimals and the first value that its field should have."""
        unit = setting.unit
        applies = self.has_short_spread if unit.has_length else self.time.in_milliseconds
        if not applies or not (finer := _FINER.get(unit.symbol)):
            return setting
        step = finer.factor * (setting.step or unit.step)
        decimals = unit.decimals if setting.decimals is None else setting.decimals
        decimals = min(decimals + finer.decimals, _MOST_DECIMALS)
        if unit.symbol == "s" and not unit.in_milliseconds:
            unit, step, decimals = replace(unit, in_milliseconds=True), 1000 * step, 1
        # A velocity to start from is that of water or the like, which no scale changes.
        start = setting.start and setting.start * (finer.factor if unit.symbol in ("s", "m") else 1)
        step = max(round_step(step, 1), finer.least)
        return replace(setting, unit=unit, step=step, decimals=decimals, start=start)
