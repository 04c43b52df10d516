"""A field of interval velocity with its errors, as the inversion leaves it."""

from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from moveout.data.along_line import AlongLine
from moveout.data.arrays import Floats, Samples
from moveout.runtime import cached_property

DRAWS = 100
"""So many realisations of a field are kept. Each has a mirror image, which is as likely."""
_UNKNOWN_RISE = 0.5  # The standard error of d ln v / d ln t where nothing was measured.


class Row(IntEnum):
    """What a profile holds at each of its knots. The errors are relative."""

    INTERVAL = 0
    SIGMA_RMS = 1
    SIGMA_INTERVAL = 2
    SIGMA_DEPTH = 3
    GAIN = 4
    """How far a hand pick here would lower the standard errors around it, in all."""
    RIVAL = 5
    """The RMS velocity of another trend that fits too, and NaN where there is none."""


@dataclass(frozen=True)
class Profile:
    """The field under one CMP: a float32 for each `Row` at knots `step` s apart, from time zero.

    The square of interval velocity is linear between knots. `sea_floor` is its time, or zero.
    `solved_for` is a checksum of the hand picks nearest to it, as they were when it was solved.
    """

    step: float = 0.0
    data: bytes = field(default=b"", repr=False)
    sea_floor: float = 0.0
    solved_for: int = 0
    draw_data: bytes = field(default=b"", repr=False)

    @classmethod
    def of(cls, step: float, values: Floats | Samples, sea_floor: float) -> "Profile":
        return cls(step, values.astype("<f4").tobytes(), sea_floor)

    def with_draws(self, draws: Floats) -> "Profile":
        return replace(self, draw_data=standardised(draws).astype("<f2").tobytes())

    @property
    def draws(self) -> Floats:
        """[knot, draw]: the error of depth in each realisation of the field, in standard errors.

        It is empty for a field that was stored without them.
        """
        return np.frombuffer(self.draw_data, "<f2").reshape(-1, DRAWS).astype(np.float64)

    def __bool__(self) -> bool:
        return bool(self.data)

    @cached_property
    def values(self) -> Samples:
        return np.frombuffer(self.data, "<f4").reshape(len(Row), -1)

    @cached_property
    def knots(self) -> Floats:
        return self.step * np.arange(self.values.shape[1], dtype=np.float64)

    def scaled(self, factor: float) -> "Profile":
        values = self.values.astype(np.float64)
        values[[Row.INTERVAL, Row.RIVAL]] *= factor
        return replace(self, data=values.astype("<f4").tobytes())


class InvertedField(AlongLine[Profile]):
    """Profiles on one time axis, between which the square of interval velocity is linear."""

    EMPTY = Profile()

    @property
    def knots(self) -> Floats:
        return self[self.cdps[0]].knots

    def interval(self, cdp: float, times: Floats) -> Floats:
        return np.sqrt(np.interp(times, self.knots, self._squared(cdp)))

    def rms(self, cdp: float, times: Floats) -> Floats:
        return rms_velocity(self._squared(cdp), self[self.cdps[0]].step, times)

    def row(self, row: Row, cdp: float, times: Floats) -> Floats:
        values = sum(weight * self[at].values[row] for at, weight in self.weights(cdp).items())
        found = np.interp(times, self.knots, values)
        if row in (Row.GAIN, Row.RIVAL):
            return found
        # Below the last knot the interval velocity is merely held, and ever less is known of it.
        beyond = (times / self.knots[-1]).clip(1)
        share = 1 if row == Row.SIGMA_INTERVAL else 1 - 1 / beyond
        return np.asarray(np.hypot(found, _UNKNOWN_RISE * np.log(beyond) * share))

    def errors_of(self, cdp: float, times: Floats, velocities: Floats) -> Floats:
        """The standard errors (m/s) of any RMS `velocities`: the field's own, and their misfit."""
        rms = self.rms(cdp, times)
        return np.hypot(rms * self.row(Row.SIGMA_RMS, cdp, times), velocities - rms)

    def nearest(self, cdp: float) -> Profile:
        weights = self.weights(cdp)
        return self[max(weights, key=weights.__getitem__)]

    def sea_floor(self, cdp: float) -> float:
        """Its time, or zero where none was found."""
        times = {self[at].sea_floor: weight for at, weight in self.weights(cdp).items()}
        return float(np.average([*times], weights=[*times.values()])) if all(times) else 0.0

    def _squared(self, cdp: float) -> Floats:
        near = self.weights(cdp).items()
        rows = [weight * self[at].values[Row.INTERVAL].astype(float) ** 2 for at, weight in near]
        return np.asarray(sum(rows))


def rms_velocity(squared: Floats, step: float, times: Floats) -> Floats:
    """sqrt(∫ u dt / t), where u is linear between its values `squared`[..., knot]."""
    cells = (times / step).clip(1e-6)
    below = np.minimum(cells.astype(np.int64), squared.shape[-1] - 1)
    above, part = np.minimum(below + 1, squared.shape[-1] - 1), cells - below
    whole = squared.cumsum(axis=-1) - (squared + squared[..., :1]) / 2
    first, rise = squared[..., below], squared[..., above] - squared[..., below]
    return np.asarray(np.sqrt((whole[..., below] + part * (first + part * rise / 2)) / cells))


def standardised(draws: Floats) -> Floats:
    """With an rms of 1 along the last axis."""
    return np.asarray(draws / np.sqrt(np.square(draws).mean(axis=-1, keepdims=True)).clip(1e-30))
