"""What the user chooses about automatic picks and the stack."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats
from moveout.errors import InputError
from moveout.settings import NOT_NEGATIVE, Settings, setting
from moveout.settings.units import CMPS, COUNT, METRES_PER_SECOND, PERCENT, SECONDS
from moveout.spectra import MEASURE_LABELS, SEMBLANCE


@dataclass(frozen=True)
class PickSettings(Settings):
    every: int = setting(
        "step of the analysis grid",
        CMPS,
        label="Every",
        heading="Analysis grid",
        estimated=True,
        default=25,
    )
    """Every Nth CMP is picked automatically, and visited by PgUp and PgDn."""
    measure: str = setting(
        "spectrum",
        choices=MEASURE_LABELS,
        heading="Automatic picks",
        option="method",
        default=SEMBLANCE,
    )
    """The spectrum whose peaks are followed."""
    spacing: float = setting(
        "spacing of picks", SECONDS, label="Spacing", step=0.02, estimated=True, default=0.1
    )
    """The least time between picks. Longer gives fewer, and steadier interval velocities."""
    corridor: float | None = setting(
        "corridor", PERCENT, step=1, decimals=1, start=10, default=None
    )
    """How far picks may lie from the guide, or with no guide, from the manual picks."""
    water_velocity: float | None = setting(
        "water velocity", METRES_PER_SECOND, (1000, 6000), label="Water", start=1500, default=None
    )
    """For a marine line. Unset: that of the sea floor's reflection."""


@dataclass(frozen=True)
class StackSettings(Settings):
    smooth_seconds: float = setting(
        "smoothing in time",
        SECONDS,
        NOT_NEGATIVE,
        label="Smooth",
        heading="Velocity field",
        decimals=2,
        default=0.0,
    )
    """How far up and down the field is smoothed, for the stack and exports. Picks stay put."""
    smooth_cmps: int = setting(
        "smoothing along the line", CMPS, (0, 5000), label="Sideways", step=5, default=0
    )
    """How far to each side the field is smoothed, for the stack and exports. Picks stay put."""
    panels: int = setting(
        "number of panels",
        COUNT,
        (2, 41),
        label="Panels",
        heading="Trial stacks",
        option=None,
        step=2,
        default=11,
    )
    """How many trial stacks stand side by side. More are narrower, and closer in velocity."""
    panel_cmps: int = setting(
        "number of CMPs in a panel",
        CMPS,
        (1, 101),
        label="Each of",
        option=None,
        step=2,
        default=11,
    )
    """How many CMPs around the current one each trial stacks. More show dips, and take longer."""
    percent_step: float = setting(
        "step between percentage stacks",
        PERCENT,
        label="Step",
        option=None,
        step=0.5,
        decimals=1,
        default=2.0,
    )
    """The change of velocity from one percentage stack to the next."""

    def check(self) -> None:
        if self.percentages[0] < 10:
            raise InputError("The slowest stack is under 10 %.", "Take fewer or smaller steps.")

    @property
    def percentages(self) -> Floats:
        return 100 + self.percent_step * (np.arange(self.panels, dtype=float) - self.panels // 2)
