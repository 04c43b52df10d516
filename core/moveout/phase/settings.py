"""What the user chooses about the phase correction."""

from dataclasses import dataclass, replace
from enum import StrEnum

from moveout.settings import Settings, setting
from moveout.settings.units import CMPS, DEGREES, SECONDS


class Estimator(StrEnum):
    ONE_SYSTEM = "one-system"
    TWO_SYSTEM = "two-system"
    WINDOWED = "windowed"
    CONSTANT = "constant"


PhasePick = tuple[float, float, float]
"""CDP, time in s, and angle in degrees."""


@dataclass(frozen=True)
class PhaseSettings(Settings):
    estimator: Estimator = setting(
        "kurtosis",
        choices={each: each.capitalize() for each in Estimator},
        heading="Estimate",
        option="method",
        default=Estimator.ONE_SYSTEM,
    )
    """How kurtosis is made local. Constant gives one angle for the section, or for each trace."""
    trace_by_trace: bool = setting("trace by trace", default=False)
    """No smoothing along the line, so noisier."""
    smooth_seconds: float | None = setting(
        "smoothing length in time", SECONDS, label="Smooth", start=0.5, default=None
    )
    """Longer is surer, and follows less. Unset: 6 to 16 dominant periods."""
    smooth_cmps: float | None = setting(
        "smoothing length along the line",
        CMPS,
        label="Sideways",
        step=5,
        decimals=1,
        start=20,
        default=None,
    )
    """Longer is surer, and follows less. Unset: from the section."""
    rotation: float = setting(
        "rotation",
        DEGREES,
        (-360, 360),
        label="Rotate",
        heading="Correction",
        option="rotate",
        default=0.0,
    )
    """A constant rotation, added to the estimate."""
    reversed_polarity: bool = setting("reverse polarity", option="reverse_polarity", default=False)
    """Turns the result by 180°, which kurtosis cannot tell from none."""
    picks: tuple[PhasePick, ...] = ()
    """They bend the estimate through themselves."""
    from_image: bool = setting(
        "section",
        choices={False: "Stack", True: "Image"},
        label="From",
        heading="Line",
        option=None,
        default=False,
    )
    """The section whose phase is estimated: the stack, or the migrated image."""
    applied: bool = setting("apply to stack and image", option=None, default=False)
    """Shows the Stack and Image panes corrected."""

    @property
    def for_estimate(self) -> "PhaseSettings":
        """Without what only bends or turns the estimate."""
        return replace(self, rotation=0, reversed_polarity=False, picks=(), applied=False)
