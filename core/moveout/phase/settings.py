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

    @property
    def solves(self) -> bool:
        """Whether it smooths by solving a system, and so takes differences."""
        return self in (Estimator.ONE_SYSTEM, Estimator.TWO_SYSTEM)


class Differences(StrEnum):
    FIRST = "first"
    SECOND = "second"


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
        heading="Estimate",
        option=None,
        default=False,
    )
    """The section whose phase is estimated: the stack, or the migrated image."""
    applied: bool = setting(
        "apply to stack and image", heading="Correction", option=None, default=False
    )
    """Shows the Stack and Image panes corrected."""
    differences: Differences = setting(
        "order of differences",
        choices={each: each.capitalize() for each in Differences},
        label="Differences",
        heading="Estimate",
        default=Differences.FIRST,
    )
    """The one-system and two-system forms smooth slopes with first, and curvature with second."""
    smooth_ratio: float = setting(
        "second system's length ratio",
        limits=(0.1, 10),
        label="λq / λp",
        step=0.1,
        decimals=2,
        default=1.0,
    )
    """The two-system form's second smoothing lengths, as a multiple of its first."""
    show_untrusted: bool = setting("show an untrusted estimate", option=None, default=False)
    """Draws the estimate even if the section holds no phase information."""
    apply_untrusted: bool = setting(
        "apply an untrusted estimate", heading="Correction", default=False
    )
    """Rotates by the estimate even if the section holds no phase information."""

    @property
    def for_estimate(self) -> "PhaseSettings":
        """Without what only bends, turns or shows the estimate."""
        plain = replace(self, rotation=0, reversed_polarity=False, picks=(), applied=False)
        return replace(plain, show_untrusted=False, apply_untrusted=False)
