"""What the user says of a file of velocities."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.settings.declaration import Settings, setting
from moveout.settings.units import LengthUnit, Unit

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}


class VelocityType(StrEnum):
    RMS = "rms"
    INTERVAL = "interval"
    INTERVAL_ABOVE = "interval-above"
    INTERVAL_BELOW = "interval-below"
    AVERAGE = "average"


class Domain(StrEnum):
    TWO_WAY = "two-way"
    ONE_WAY = "one-way"
    DEPTH = "depth"


VELOCITY_TYPES = {
    VelocityType.RMS: "RMS or stacking",
    VelocityType.INTERVAL: "Interval",
    VelocityType.INTERVAL_ABOVE: "Interval, above each row",
    VelocityType.INTERVAL_BELOW: "Interval, below each row",
    VelocityType.AVERAGE: "Average",
}
DOMAINS = {Domain.TWO_WAY: "Two-way time", Domain.ONE_WAY: "One-way time", Domain.DEPTH: "Depth"}


@dataclass(frozen=True)
class PickOptions(Settings):
    """None leaves a matter to the file."""

    pick_type: VelocityType | None = setting("velocity type", choices=VELOCITY_TYPES, default=None)
    """What the file's velocities are. Others than RMS are converted."""
    pick_domain: Domain | None = setting("domain", choices=DOMAINS, label="Against", default=None)
    """What they are listed against."""
    pick_units: LengthUnit | None = setting(
        "velocity unit", choices={unit: f"{unit}/s" for unit in LengthUnit}, default=None
    )
    """For picks whose heading does not say."""
    pick_times: str | None = setting(
        "time unit", choices={"s": "s", "ms": "ms", "us": "µs"}, default=None
    )
    """For picks where it is not plain."""
    pick_line: str | None = setting("line", Unit("", "NAME"), parse=str, default=None)
    """Which line to take from a file of several."""
    pick_columns: str | None = setting("columns", Unit("", "NAMES"), default=None)
    """A table's columns in their order, as in cdp,skip,time_ms,vrms."""
