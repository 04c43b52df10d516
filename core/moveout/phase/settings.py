"""What the user chooses about the phase correction."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.errors import InputError, require_positive


class Estimator(StrEnum):
    ONE_SYSTEM = "one-system"
    TWO_SYSTEM = "two-system"
    WINDOWED = "windowed"
    CONSTANT = "constant"


PhasePick = tuple[float, float, float]
"""CDP, time in s, and angle in degrees."""


@dataclass(frozen=True)
class PhaseSettings:
    """`seconds` and `cmps` are the smoothing lengths; None is estimated from the section.

    `rotation` (degrees) is added to the estimate, after `picks` have bent that through themselves.
    """

    estimator: Estimator = Estimator.ONE_SYSTEM
    by_trace: bool = False
    seconds: float | None = None
    cmps: float | None = None
    rotation: float = 0.0
    reversed_polarity: bool = False
    picks: tuple[PhasePick, ...] = ()
    from_image: bool = False
    applied: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "estimator", Estimator(self.estimator))
        require_positive("smoothing length in time", self.seconds)
        require_positive("smoothing length along the line", self.cmps)
        if not abs(self.rotation) <= 360:
            raise InputError(f"The rotation is {self.rotation:g}°.", "Give -360 to 360.")

    @property
    def for_estimate(self) -> "PhaseSettings":
        return PhaseSettings(self.estimator, self.by_trace, self.seconds, self.cmps)
